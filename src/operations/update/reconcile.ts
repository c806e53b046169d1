import { keepAll, overwriteAll, settleConflicts } from '../../apply/conflicts.js';
import type { Interview } from '../../interview/interview.js';
import { Tracked } from '../../record/tracked.js';
import { type Change, changesDisk, compare } from '../../tree/changes.js';
import type { Tree } from '../../tree/item.js';
import type { ConfigPool } from '../config-pool.js';
import type { UpdateOptions } from '../options.js';
import { type Base, planBase } from './base-plan.js';
import { type Migrated, planMigrations } from './migrations.js';
import { asFirstFound, planOver, type Replanned, type Replanning } from './replan.js';

export interface Reconciled {
  migrated: Migrated;
  /** The project as the new plan saw it. */
  view: Tree;
  theirs: Replanned;
  /** From the project on disk to the result. */
  changes: Change[];
}

/** Migrates, plans the new and the old config, and merges. Nothing is written. */
export async function reconcile(
  interview: Interview,
  disk: Tree,
  replanning: Replanning,
  options: UpdateOptions,
  pool: ConfigPool,
): Promise<Reconciled> {
  const { setup } = replanning;
  const { solveConflicts, dryRun } = options;
  const existing = solveConflicts === overwriteAll ? 'overwrite' : solveConflicts === keepAll ? 'keep' : undefined;

  const migrated = await planMigrations(interview, disk, replanning);
  const recorded = new Tracked(setup);
  const migrations = compare(migrated.stage.files, disk, (path) => recorded.isUntouched(path, disk.get(path)));
  if (!dryRun || existing) {
    for (const path of await settleConflicts(migrations, solveConflicts)) migrated.stage.files.delete(path);
  }
  const follow = (path: string): string => (migrated.stage.files.has(path) ? migrated.follow(path) : path);

  const tracked = new Tracked(setup, follow, replanning.others);
  const view = asFirstFound(migrated.stage, {
    files: Object.fromEntries(tracked.hashes),
    edited: Object.fromEntries(tracked.edits),
  });
  const theirs = await planOver(interview, view, replanning);
  const paths = tracked
    .pathsAtStake(theirs.files)
    .filter((path) => !theirs.runner.workspace.skippedEdits.has(path) || theirs.files.has(path));

  let merged: Change[] = [];
  if (paths.length > 0) {
    const earlierNames = new Map(
      [...recorded.hashes.keys(), ...recorded.edits.keys()].map((path) => [follow(path), path]),
    );
    const asked = paths.map((path) => earlierNames.get(path) ?? path);
    const found = await planBase([...new Set(asked)], interview.config, disk, replanning, pool);
    const base: Base = new Map([...found].map(([path, staged]) => [follow(path), staged]));
    const { PlanMerge } = await import('../../merge/plans.js');
    merged = new PlanMerge({ paths, tracked, base, ours: migrated.stage, theirs: theirs.files, existing }).run();
  }
  return { migrated, view, theirs, changes: combine(migrations, merged) };
}

/** One change per path, from what is on disk to what the last of them leaves. */
function combine(migrations: Change[], merged: Change[]): Change[] {
  const moved = new Set(migrations.filter(changesDisk).map(({ from }) => from));
  const byPath = new Map<string, Change>();
  for (const change of migrations.filter(({ status }) => status !== 'identical')) {
    const isMove = change.from !== undefined && change.status === 'created';
    byPath.set(change.path, {
      ...change,
      status: isMove ? 'renamed' : change.status,
      unlisted: moved.has(change.path) && !change.after,
    });
  }
  for (const change of merged) {
    const earlier = byPath.get(change.path);
    if (earlier && changesDisk(earlier) && !changesDisk(change)) continue;
    const status =
      earlier?.status === 'renamed' && change.after && change.status !== 'conflict' ? 'renamed' : change.status;
    byPath.set(
      change.path,
      earlier
        ? { ...change, status, before: earlier.before, from: change.from ?? earlier.from, conflict: earlier.conflict }
        : change,
    );
  }
  return [...byPath.values()];
}
