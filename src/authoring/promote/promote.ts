import { Project } from '../../apply/project.js';
import { ProjectView } from '../../apply/project-view.js';
import { pathInside, realPath } from '../../base/disk.js';
import { throwIfCancelled, usageError } from '../../base/errors.js';
import { groupBy } from '../../base/objects.js';
import { withTemporaryFolder } from '../../base/temporary.js';
import { didYouMean, listSome } from '../../base/wording.js';
import type { LoadedConfig } from '../../config/model.js';
import { Facts } from '../../interview/facts.js';
import type { Given } from '../../interview/given.js';
import { refuseLeftMarkers } from '../../merge/markers.js';
import type { ConfigPool } from '../../operations/config-pool.js';
import { type FollowedConfig, followedBy, loadFollowed } from '../../operations/followed.js';
import type { UpdateRunOptions } from '../../operations/options.js';
import { planFollowed } from '../../operations/plan-followed.js';
import { planBase } from '../../operations/update/base-plan.js';
import type { RecordedSetup } from '../../record/format.js';
import { ONCE } from '../../record/record.js';
import type { Tracked } from '../../record/tracked.js';
import type { Reporter } from '../../secrets/reporter.js';
import { realLines, STAND_IN, withRealLines } from '../../secrets/stand-ins.js';
import type { Change } from '../../tree/changes.js';
import { DiskTree } from '../../tree/disk-tree.js';
import { matcherFor } from '../../tree/globs.js';
import { type Item, modeOf, sameContent, textOf } from '../../tree/item.js';
import type { Staged } from '../../tree/stage.js';
import { type Left, Promotion, type Surroundings, type Versions } from './promotion.js';
import { type Chosen, isProof, whatHolds } from './proof.js';
import { type RepeatedLine, repeatedLines } from './repeated-lines.js';
import { secretsIn } from './secrets-in.js';
import { alwaysAskedWith } from './shared-answers.js';
import { trialConfig } from './trial-config.js';
import { typedValuesOf } from './typed-values.js';

type Options = UpdateRunOptions & { pool: ConfigPool };

export interface Promoted {
  /** In the config's folder. */
  changes: Change[];
  left: Left[];
  setup: RecordedSetup;
}

/** Works out how the templates in `options.source` have to change, so that they make what the project has at `wanted`. */
export async function promote(wanted: string[], root: string, given: Options, reporter: Reporter): Promise<Promoted> {
  const options = { ...given, dryRun: true, asker: undefined, given: { yes: true } };
  const project = new ProjectView(new Project(root));
  const [followed] = followedBy(project, options) as [FollowedConfig];
  const { setup } = followed;
  const config = await loadFollowed(followed, project.root, false, options);
  const { dir } = config.folder;
  const [disk, templates] = [project.read(), new DiskTree(dir, true)];
  const facts = { ...setup.setup, now: setup.setup?.now ?? new Date().toISOString() };
  const planWith = (loaded: LoadedConfig, more?: Given) =>
    planFollowed(
      project,
      { ...setup, setup: facts },
      loaded,
      { ...options, given: { ...options.given, ...more } },
      reporter.silenced(),
    );
  const { plan, tracked, interview } = await planWith(config);
  refuseLeftMarkers(setup, disk);

  const places = new Map(
    [...plan.files].flatMap(([path, { item }]): [string, string][] =>
      item && item.kind !== 'folder' ? [[tracked.placeOf(path), path]] : [],
    ),
  );
  const matching = (pattern: string): string[] =>
    [...places.keys()].filter(matcherFor(pattern || '**', () => [...places.keys()]));
  const left: Left[] = [];
  for (const pattern of wanted.filter((each) => matching(each).length === 0)) {
    if (!disk.get(pattern))
      throw usageError(`There is no "${pattern}" in this project.${didYouMean(pattern, places.keys())}`);
    left.push({ path: pattern, reason: 'no template makes it; add one for it yourself' });
  }
  const edited = [...new Set(wanted.flatMap(matching))]
    .filter(
      (place) =>
        !tracked.isUnedited(places.get(place) as string, disk.get(place)) ||
        modeOf(disk.get(place)) !== modeOf(plan.files.get(places.get(place) as string)?.item),
    )
    .filter((place) => !isAsPlanned(disk.get(place), plan.files.get(places.get(place) as string)?.item));
  const named = withoutUnnamedOwn(edited, wanted, places, tracked, reporter);
  const context = {
    root: project.root,
    disk,
    setup,
    others: [],
    facts: new Facts(project.root),
    pool: options.pool,
    options,
    reporter,
  };
  const bases = await planBase(
    named.map((place) => places.get(place) as string),
    config,
    context,
  );
  const secretNames = named.length > 0 ? [...interview.questioner.standInsUsed] : [];
  const secrets = await secretsIn(
    secretNames,
    plan,
    (path) => textOf(disk.get(tracked.placeOf(path)))?.text ?? '',
    given,
  );
  const values = typedValuesOf(interview, setup);
  const uses = groupBy(plan.files.values(), ({ template }) => template?.path);
  const repeated: RepeatedLine[] = [];
  for (const task of named.length > 0 ? config.tasks.values() : []) {
    if (!task.repeatable || !task.requires.every((key) => tracked.tasks.has(key))) continue;
    const lines = await repeatedLines(task, plan, async (set) =>
      planWith(await config.fresh(), { set, extraTasks: [task.key] }).then(
        (tried) => ({ plan: tried.plan, answers: tried.interview.scope.answers }),
        () => void throwIfCancelled(reporter.signal),
      ),
    );
    if (!lines)
      reporter.log(
        'warn',
        `The repeatable task "${task.key}" could not be tried. Check that no line of its making is promoted.`,
      );
    repeated.push(...(lines ?? []));
  }
  const surroundingsOf = (path: string, { task }: Staged): Surroundings => {
    const shared = alwaysAskedWith(task, config);
    const unshared = values.flatMap(([name]) => (shared.has(name) || name.startsWith('setup.') ? [] : name));
    return { values, unshared, repeated: repeated.filter((line) => line.path === path) };
  };

  const promotions = named.flatMap((place) => {
    const path = places.get(place) as string;
    const [staged, base, mine] = [plan.files.get(path), bases.get(path)?.item, disk.get(place)];
    const name = staged?.template && pathInside(dir, staged.template.path);
    const source = name ? templates.get(name) : undefined;
    const reasons = {
      'you deleted it; to drop it for everybody, remove its template': !mine,
      'this project ignores it, so it may lack what the config has changed since': tracked.isIgnored(path),
      'it is your own file, which the config only edits': staged?.basis === 'edit',
      'a hook or an action makes it, and no template': !staged?.template,
      'its template is outside that folder, or a link': source?.kind !== 'file' || mine?.kind !== 'file',
      'its template makes several files': (uses.get(staged?.template?.path)?.length ?? 0) > 1,
      'there is no telling what the config first made of it; fetch the commit that the project is at': !base,
    };
    const [reason] = Object.entries(reasons).find(([, holds]) => holds) ?? [];
    if (reason) left.push({ path: place, reason });
    return reason
      ? []
      : new Promotion(
          { path, base, mine, staged, source, name } as Versions,
          surroundingsOf(path, staged as Staged),
          secrets,
        );
  });

  const filesOf = (chosen: Chosen): Map<string, Item | undefined> =>
    new Map([...chosen].flatMap(([promotion, edits]) => promotion.filesWith(edits)));
  const proved = await withTemporaryFolder(async (scratch) => {
    const holds = async (chosen: Chosen): Promise<boolean> => {
      const copy = realPath(trialConfig(dir, filesOf(chosen), scratch));
      const tried = await options.pool
        .load({ source: { dir: copy }, dir: copy }, config.pins)
        .then(planWith)
        .catch(() => throwIfCancelled(reporter.signal));
      return tried !== undefined && isProof(tried.plan, plan, chosen);
    };
    return whatHolds(promotions, holds);
  });

  for (const [{ versions }, edits] of proved)
    if (edits.some(({ isAtEdge }) => isAtEdge))
      reporter.log(
        'warn',
        `New lines stand at the edge of a condition in ${versions.name}. Check that they are on the right side of it.`,
      );
  const changes = [...filesOf(proved)].flatMap(([path, after]): Change[] => {
    const before = templates.get(path);
    if (sameContent(before, after) && modeOf(before) === modeOf(after)) return [];
    return [{ path, before, after, status: !after ? 'removed' : before ? 'edited' : 'created' }];
  });
  return { changes, setup, left: [...left, ...promotions.flatMap((promotion) => promotion.left)] };
}

/** A file that gets no updates also differs by what the config has changed since, and that is not to be taken back. */
function withoutUnnamedOwn(
  edited: string[],
  wanted: string[],
  places: Map<string, string>,
  tracked: Tracked,
  reporter: Reporter,
): string[] {
  const isOnce = (place: string): boolean => tracked.hashes.get(places.get(place) as string) === ONCE;
  const own = edited.filter((place) => isOnce(place) || tracked.isIgnored(places.get(place) as string));
  const unnamed = own.filter((place) => !wanted.includes(place));
  if (unnamed.length > 0) reporter.log('warn', `Left out, as they get no updates: ${listSome(unnamed)}.`);
  for (const place of own.filter((each) => wanted.includes(each) && isOnce(each)))
    reporter.log('warn', `${place} gets no updates. Check that this takes none of the config's later changes back.`);
  return edited.filter((place) => !unnamed.includes(place));
}

/** The plan has stand-ins where the project has its secrets. */
function isAsPlanned(mine: Item | undefined, planned: Item | undefined): boolean {
  if (modeOf(mine) !== modeOf(planned)) return false;
  const [ours = '', made = ''] = [mine, planned].map((item) => textOf(item)?.text);
  return sameContent(mine, planned) || (STAND_IN.test(made) && withRealLines(made, realLines(made, ours, '')) === ours);
}
