import { SetupError, usageError } from '../base/errors.js';
import { count } from '../base/wording.js';
import { type Change, KEPT_BY_CHOICE } from '../tree/changes.js';

/** What to do with a file that would be lost: one choice for all, or a function that gives the paths to keep. */
export type OnConflict = 'overwrite' | 'keep' | ((conflicts: Change[]) => Promise<Set<string>>);

export function describeConflict({ after, reason }: Change): string {
  return reason ?? (after ? 'would be replaced' : 'would be removed');
}

export function refuseConflicts(changes: Change[]): void {
  const conflicts = changes.filter(({ conflict }) => conflict);
  if (conflicts.length === 0) return;
  throw new SetupError('conflict', `${count(conflicts.length, 'existing file')} would be lost, so none was touched:`, {
    details: conflicts.map((change) => `${change.path} (${describeConflict(change)})`),
    hint: 'Add --skip-existing to keep yours, --force to replace them, or --diff to compare.',
  });
}

/** Marks the changes that are not to be made, and gives their paths. Conflicts that stay make `commit` refuse. */
export async function settleConflicts(changes: Change[], choice: OnConflict | undefined): Promise<Set<string>> {
  const conflicts = changes.filter((change) => change.conflict);
  const link =
    choice !== 'keep' && conflicts.find(({ before, after }) => before?.kind === 'link' && after?.kind === 'folder');
  if (link) {
    throw usageError(`The config writes into "${link.path}", which is a link that leads out of the project.`, {
      hint: 'Add --skip-existing to leave those files out, or move the link away.',
    });
  }
  if (!choice || conflicts.length === 0) return new Set();
  const all = choice === 'keep' ? conflicts.map(({ path }) => path) : [];
  const kept = typeof choice === 'function' ? await choice(conflicts) : new Set(all);
  // A file whose move is called off stays where it is, which may in turn call off a move onto it.
  const sources = new Map(changes.map(({ path, from }) => [path, from]));
  for (const path of kept) kept.add(sources.get(path) ?? path);
  const links = conflicts.filter(({ path, before }) => before?.kind === 'link' && kept.has(path));
  for (const { path } of changes) if (links.some((link) => path.startsWith(`${link.path}/`))) kept.add(path);
  for (const change of changes) {
    change.conflict = false;
    if (kept.has(change.path)) Object.assign(change, { status: 'kept', reason: KEPT_BY_CHOICE });
  }
  return kept;
}

export function changedDuringRun(paths: string[]): SetupError {
  return new SetupError('conflict', 'These files changed during the run, so none was written:', {
    details: paths,
    hint: 'Run it again.',
  });
}
