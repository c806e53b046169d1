import { refuseConflicts, settleConflicts } from '../apply/conflicts.js';
import type { ProjectView } from '../apply/project-view.js';
import type { Proposal } from '../apply/transaction.js';
import { usageError } from '../base/errors.js';
import { own, sortKeys, unlessEmpty } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';
import { compare } from '../merge/compare.js';
import { isRepeatable } from '../plan/edits.js';
import type { Plan } from '../plan/make-plan.js';
import { CHANGED } from '../record/as-left.js';
import { describeSetup } from '../record/describe.js';
import type { RecordedSetup } from '../record/format.js';
import { ignoredBy } from '../record/ignored.js';
import type { Tracked } from '../record/tracked.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { matcherFor } from '../tree/globs.js';
import type { Staged } from '../tree/stage.js';
import type { ConfigPool } from './config-pool.js';
import { conflictsLeft } from './conflicts-left.js';
import { type FollowedConfig, followedBy, loadFollowed } from './followed.js';
import type { UpdateRunOptions } from './options.js';
import { planFollowed } from './plan-followed.js';
import { amending } from './proposal.js';

interface Found {
  followed: FollowedConfig;
  plan: Plan;
  tracked: Tracked;
  /** The config's paths, each with where its file goes. */
  places: Map<string, string>;
}

/** Puts back the config's version of the files and folders that `wanted` names, at the commit that the project is at. */
export async function* restore(
  wanted: string[],
  project: ProjectView,
  options: UpdateRunOptions & { pool: ConfigPool },
  reporter: Reporter,
): AsyncGenerator<Proposal> {
  const placesIn = (plan: Plan, tracked: Tracked, patterns = wanted): Map<string, string> => {
    const matches = matcherFor(
      patterns.map((each) => each || '**'),
      () => [...plan.files.keys(), ...tracked.moved.values()],
    );
    const made = [...plan.files].filter(([, { item }]) => item).map(([path]) => path);
    // Asked for by its old name alone, a moved file comes back under that.
    return new Map(
      made.flatMap((path) =>
        [tracked.placeOf(path), path]
          .filter(matches)
          .slice(0, 1)
          .map((place) => [path, place]),
      ),
    );
  };
  const needsSecrets = (plan: Plan, tracked: Tracked): boolean =>
    [...placesIn(plan, tracked).keys()].some((path) => plan.files.get(path)?.secret);
  const all: Found[] = [];
  for (const followed of followedBy(project, options)) {
    const config = await loadFollowed(followed, project.root, true, options);
    const { plan, tracked } = await planFollowed(project, followed.setup, config, options, reporter, needsSecrets);
    all.push({ followed, plan, tracked, places: placesIn(plan, tracked) });
  }
  const isKnown = (path: string): boolean =>
    all.some(({ plan, tracked }) => placesIn(plan, tracked, [path]).size > 0 || tracked.ignored.includes(path));
  for (const path of wanted.filter((each) => !isKnown(each))) {
    throw usageError(
      `The config makes no "${path}" in this project.${didYouMean(
        path,
        all.flatMap(({ plan }) => [...plan.files.keys()]),
      )}`,
      {
        hint: 'For a file that you have moved and that no update has followed yet, give its old name. If it is new in the config, run "projectsetup update" first.',
      },
    );
  }
  const written = new Set<string>();
  // All are compared first, so that a refusal comes before any write.
  const prepared: [Found, Change[]][] = [];
  for (const found of all.toReversed()) prepared.unshift([found, await changesFor(found, written, project, options)]);
  if (!options.dryRun) refuseConflicts(prepared.flatMap(([, changes]) => changes));
  for (const [found, changes] of prepared) {
    const fields = recordOf(found, changes, wanted, project.root, reporter);
    const { transaction, about } = amending(project, found.followed.index, 'restore', changes, fields);
    yield { transaction, about: { ...about, ignored: fields.ignored ?? [] } };
  }
}

async function changesFor(
  { followed, plan, tracked, places }: Found,
  written: Set<string>,
  project: ProjectView,
  { onConflict }: UpdateRunOptions,
): Promise<Change[]> {
  const disk = project.read();
  const files = new Map<string, Staged>();
  const notes: Change[] = [];
  for (const [path, place] of places) {
    const staged = plan.files.get(path) as Staged;
    const before = disk.get(place);
    if (written.has(place)) continue;
    written.add(place);
    const movedTo = tracked.placeOf(path);
    if (movedTo !== place) {
      const moved = disk.get(movedTo);
      notes.push({
        path: movedTo,
        status: 'kept',
        reason: `it is your own from now on, and updates go to ${path}`,
        before: moved,
        after: moved,
      });
    }
    // Code that has edited a file once may well do harm a second time.
    if (staged.basis === 'own' || (staged.basis === 'edit' && staged.edits.every(isRepeatable)))
      files.set(place, staged);
    else
      notes.push({
        path: place,
        status: 'kept',
        reason: 'it is your file, of which the config has no version',
        before,
        after: before,
      });
  }
  const unedited = new Set(
    [...places]
      .filter(([path, place]) => tracked.isUnedited(path, disk.get(place)) && tracked.asLeft.get(path)?.how !== CHANGED)
      .map(([, place]) => place),
  );
  const changes = compare(files, disk, (path) => unedited.has(path));
  for (const change of changes)
    if (change.conflict) change.reason ??= "differs from the config's, and would be replaced";
  await settleConflicts(changes, onConflict);
  for (const change of changes.filter(changesDisk))
    Object.assign(change, { status: 'restored' }, !change.conflict && { reason: undefined });
  const replaced = new Set(
    changes.filter(({ status, conflict }) => status !== 'kept' && !conflict).map(({ path }) => path),
  );
  const beside = conflictsLeft(followed.setup, disk).flatMap((each) => (replaced.has(each.path) ? each.beside : []));
  return [
    ...changes,
    ...notes,
    ...beside.map(
      (path): Change => ({ path, status: 'removed', secret: true, before: disk.get(path), after: undefined }),
    ),
  ];
}

function recordOf(
  { followed: { setup }, plan, tracked, places }: Found,
  changes: Change[],
  wanted: string[],
  root: string,
  reporter: Reporter,
): Partial<RecordedSetup> {
  const made = describeSetup(plan, { root }, reporter.secrets);
  const restored = new Set(changes.filter(({ status }) => status !== 'kept').map(({ path }) => path));
  const [files, modes] = [new Map(Object.entries(setup.files)), new Map(Object.entries(setup.modes ?? {}))];
  for (const [path, place] of [...places].filter(([, each]) => restored.has(each))) {
    const [hash, mode] = [own(made.files, path), own(made.modes, path)];
    if (hash) files.set(path, hash);
    if (mode) modes.set(path, mode);
    tracked.asLeft.delete(path);
    if (place === path) tracked.moved.delete(path);
  }
  const names = [...places].flat();
  const isNamed = matcherFor(
    wanted.map((each) => each || '**'),
    () => names,
  );
  // A rule goes if it is named, or lies within what is named. A wider one gets exceptions.
  const rules = (setup.ignored ?? []).filter(
    (rule) => !wanted.includes(rule) && !isNamed(rule.replace(/^!/, '')) && !places.has(rule),
  );
  const isStillIgnored = ignoredBy({ ignored: rules, files: setup.files });
  const exceptions = wanted
    .filter((path) => names.filter(matcherFor(path, () => names)).some(isStillIgnored))
    .map((path) => `!${path}`);
  const ignored = [...rules, ...exceptions];
  const hashes = sortKeys(files);
  return {
    ...tracked.describe(hashes),
    files: hashes,
    modes: unlessEmpty(sortKeys(modes)),
    ignored: ignored.some((rule) => !rule.startsWith('!')) ? ignored : undefined,
    conflicts: unlessEmpty(setup.conflicts?.filter((path) => !restored.has(path)) ?? []),
  };
}
