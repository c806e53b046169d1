import type { ProjectView } from '../apply/project-view.js';
import type { Proposal } from '../apply/transaction.js';
import { SetupError, usageError } from '../base/errors.js';
import { hashOf } from '../base/hash.js';
import { RECORD_FILE } from '../base/home.js';
import { own, unlessEmpty } from '../base/objects.js';
import { encodeText } from '../base/text.js';
import { didYouMean, listSome } from '../base/wording.js';
import { originalOf } from '../merge/beside.js';
import { type Hunk, piecesOf, type Side, withSide } from '../merge/hunks.js';
import { countHunks, markedByGit, refuseMovedMarkers } from '../merge/markers.js';
import type { RecordedSetup } from '../record/format.js';
import type { Clash } from '../record/merge-records.js';
import { branchesOf } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { isTrusted } from '../source/history.js';
import type { Change } from '../tree/changes.js';
import { type Matcher, matcherFor } from '../tree/globs.js';
import { hashOfItem, type Item, type Tree, textOf } from '../tree/item.js';
import type { ConfigPool } from './config-pool.js';
import { type Conflict, conflictsLeft, describeLeftConflict } from './conflicts-left.js';
import { followedBy, loadFollowed, requireFollowed } from './followed.js';
import type { UpdateRunOptions } from './options.js';
import { amending } from './proposal.js';
import { resolveRecord } from './resolve-record.js';

/** A person who settles conflicts. Undefined leaves one for later. */
export interface Settler {
  /** Gives the file's text, with what was settled. */
  hunks(path: string, pieces: (string | Hunk)[], isSecret: boolean): Promise<string>;
  /** For a file that cannot be merged. The change is from the user's version to the config's. */
  whole(change: Change): Promise<Side | undefined>;
  clash(clash: Clash): Promise<Side>;
}

export interface ResolveOptions extends UpdateRunOptions {
  pool: ConfigPool;
  /** From the project's root. None means all. */
  paths: string[];
  side?: Side;
  settler?: Settler;
}

/** Settles what updates and git have left in conflict, and then runs what that has held back. */
export async function* resolve(
  project: ProjectView,
  options: ResolveOptions,
  reporter: Reporter,
): AsyncGenerator<Proposal> {
  const { paths, side, settler, pool } = options;
  const decide = async (clash: Clash): Promise<Side> => {
    const taken = side ?? (await settler?.clash(clash));
    if (taken) return taken;
    const [ours, theirs] = [clash.ours, clash.theirs].map((value) => JSON.stringify(value));
    throw new SetupError(
      'conflict',
      `The two branches differ on ${clash.what}: --mine has ${ours}, and --theirs ${theirs}.`,
      {
        hint: `Run this in a terminal, or take one: projectsetup resolve ${RECORD_FILE} --mine, or --theirs.`,
      },
    );
  };
  const record = await resolveRecord(project, decide, pool);
  const other = paths.find((path) => path !== RECORD_FILE && path !== '');
  if (record && other !== undefined)
    throw usageError(`${RECORD_FILE} has git's conflict markers, and comes before ${other}.`, {
      hint: 'Run "projectsetup resolve" without a path first.',
    });
  if (record) yield record;

  const all = requireFollowed(project);
  const known = all.flatMap(({ setup }) => [
    ...(setup.conflicts ?? []),
    ...conflictsLeft(setup, project.read()).map(({ path }) => path),
  ]);
  const matcherOf = (named: string[]): Matcher =>
    matcherFor(
      named.map((path) => originalOf(path) || '**'),
      () => known,
    );
  for (const path of paths.filter((each) => each !== RECORD_FILE && each !== '' && !known.some(matcherOf([each])))) {
    throw usageError(`"${path}" holds no conflict that an update has left.${didYouMean(path, known)}`, {
      details: [...new Set(known)].map((each) => `In conflict: ${each}`),
    });
  }
  for (const { index } of all) yield settleFiles(project, index, matcherOf(paths), options);
  yield* runHeldBack(project, options, reporter);
}

async function settleFiles(
  project: ProjectView,
  index: number,
  isWanted: Matcher,
  options: ResolveOptions,
): Promise<Proposal> {
  const disk = project.read();
  const setup = project.setups(disk)[index] as RecordedSetup;
  refuseMovedMarkers(setup, disk, project.setups(disk));
  const left = conflictsLeft(setup, disk);
  const changes: Change[] = [];
  for (const conflict of left) {
    const { path, hunks } = conflict;
    const before = disk.get(path);
    const unsettled = {
      path,
      hunks: hunks || undefined,
      reason: describeLeftConflict(conflict),
      before,
      after: before,
    };
    if (!isWanted(path)) changes.push({ ...unsettled, status: 'kept', reason: 'still in conflict' });
    else
      changes.push(
        ...((await settle(conflict, setup, disk, options)) ?? [{ ...unsettled, status: 'conflict' as const }]),
      );
  }
  const byHand = setup.conflicts?.filter((path) => !left.some((each) => each.path === path)) ?? [];
  for (const path of byHand)
    changes.push({ path, status: 'resolved', reason: 'by hand', before: disk.get(path), after: disk.get(path) });
  const settled = new Set(changes.filter(({ status }) => status === 'resolved').map(({ path }) => path));
  const conflicts = unlessEmpty(setup.conflicts?.filter((path) => !settled.has(path)) ?? []);
  return amending(project, index, 'resolve', changes, { conflicts }, disk);
}

/** Undefined when it stays as it is. */
async function settle(
  { path, hunks, beside, isBlocked }: Conflict,
  setup: RecordedSetup,
  disk: Tree,
  { side, settler }: ResolveOptions,
): Promise<Change[] | undefined> {
  if (isBlocked || (!side && !settler)) return undefined;
  const before = disk.get(path);
  const planned = Object.keys(setup.moved ?? {}).find((each) => setup.moved?.[each] === path) ?? path;
  const generated = own(setup.files, planned);
  const secret = setup.secretFiles?.includes(path) === true;
  const reasonFor = (taken: Side | undefined): string | undefined =>
    taken && { ours: 'yours', theirs: "the config's" }[taken];
  const decoded = textOf(before);
  if (hunks > 0 && decoded) {
    let text = side
      ? withSide(decoded.text, side, path)
      : ((await settler?.hunks(path, piecesOf(decoded.text, path), secret)) as string);
    // A marker at the very end has given the file a line end.
    const unended = text.replace(/\r?\n$/, '');
    if (hashOf(encodeText(unended, decoded, path)) === generated) text = unended;
    const after: Item = { kind: 'file', content: encodeText(text, decoded, path) };
    const still = countHunks(after);
    return [
      {
        path,
        before,
        after,
        secret,
        status: still > 0 ? 'conflict' : 'resolved',
        hunks: still || undefined,
        reason: reasonFor(side),
      },
    ];
  }
  const versions = beside.map((name) => disk.get(name) as Item);
  const theirs =
    [...versions, before].find((item) => item && hashOfItem(item) === generated) ?? (versions.at(-1) as Item);
  const taken = side ?? (await settler?.whole({ path, before, after: theirs, secret, status: 'differs' }));
  if (!taken) return undefined;
  if (taken === 'theirs' && before?.kind === 'folder')
    throw new SetupError('conflict', `${path} is a folder of yours, where the config has a file.`, {
      hint: 'Move it away first, or keep it with --mine.',
    });
  return [
    { path, before, after: taken === 'ours' ? before : theirs, secret, status: 'resolved', reason: reasonFor(taken) },
    ...beside.map(
      (name): Change => ({ path: name, before: disk.get(name), after: undefined, secret, status: 'removed' }),
    ),
  ];
}

/** An update at the commit that the project is at runs the steps that are due, and completes a merged record. */
async function* runHeldBack(
  project: ProjectView,
  options: ResolveOptions,
  reporter: Reporter,
): AsyncGenerator<Proposal> {
  const hasWork = (setup: RecordedSetup): boolean => project.dueOf(setup).length > 0 || branchesOf(setup).length > 0;
  if (!project.setups().some(hasWork)) return;
  for (const followed of followedBy(project, options).filter(({ setup }) => hasWork(setup))) {
    const { setup, source } = followed;
    const disk = project.read();
    if (conflictsLeft(setup, disk).some(({ hunks }) => hunks > 0)) continue;
    const marked = markedByGit(setup, disk);
    const mayRun = project.dueOf(setup).length > 0 || options.trust || options.asker || isTrusted(source);
    if (marked.length > 0) {
      reporter.log(
        'warn',
        `git's own conflicts in ${listSome(marked)} are yours to settle. Then run "projectsetup resolve" again.`,
      );
    } else if (!mayRun) reporter.log('warn', 'The next update brings the files of the two branches together.');
    else {
      const { updateFollowed } = await import('./update/update-project.js');
      yield* updateFollowed(
        project,
        followed,
        await loadFollowed(followed, project.root, true, options),
        { ...options, isResolving: true },
        reporter,
      );
    }
  }
}
