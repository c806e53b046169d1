import { SetupError } from '../base/errors.js';
import { count } from '../base/wording.js';
import type { Change } from '../tree/changes.js';

/** Gives the paths to keep. It throws to abort. */
export type ConflictSolver = (conflicts: Change[]) => Promise<Set<string>>;

export const overwriteAll: ConflictSolver = async () => new Set();
export const keepAll: ConflictSolver = async (conflicts) => new Set(conflicts.map(({ path }) => path));

export function describeConflict({ after }: Change): string {
  return after ? 'would be replaced' : 'would be removed';
}

export const refuseConflicts: ConflictSolver = async (conflicts) => {
  throw new SetupError('conflict', `${count(conflicts.length, 'existing file')} would be lost, so none was touched:`, {
    details: conflicts.map((change) => `${change.path} (${describeConflict(change)})`),
    hint: 'Add --skip-existing to keep yours, --force to replace them, or --diff to compare.',
  });
};

/** Marks the changes that are not to be made, and gives their paths. */
export async function settleConflicts(changes: Change[], solve: ConflictSolver): Promise<Set<string>> {
  const conflicts = changes.filter((change) => change.conflict);
  const kept = conflicts.length > 0 ? await solve(conflicts) : new Set<string>();
  // A file whose move is called off stays where it is, which may in turn call off a move onto it.
  const sources = new Map(changes.map(({ path, from }) => [path, from]));
  for (const path of kept) kept.add(sources.get(path) ?? path);
  for (const change of changes) {
    change.conflict = false;
    if (kept.has(change.path)) Object.assign(change, { status: 'kept', reason: 'you chose to keep yours' });
  }
  return kept;
}
