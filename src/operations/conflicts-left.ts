import { SetupError } from '../base/errors.js';
import { count } from '../base/wording.js';
import { besideName } from '../merge/beside.js';
import { countHunks } from '../merge/markers.js';
import type { RecordedSetup } from '../record/format.js';
import { managedPaths } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import type { Change } from '../tree/changes.js';
import type { Tree } from '../tree/item.js';

export interface Conflict {
  path: string;
  hunks: number;
  /** The files beside it that hold the config's versions. */
  beside: string[];
  /** The config's file could not be written. */
  isBlocked: boolean;
}

/** What earlier updates have left to a person, as far as it is still there. */
export function conflictsLeft(setup: RecordedSetup, project: Tree): Conflict[] {
  const managed = managedPaths(setup);
  const noted = new Set(setup.conflicts);
  return [...new Set([...managed, ...noted])].sort().flatMap((path) => {
    const beside: string[] = [];
    for (
      let name = besideName(path, 1);
      project.get(name) && !managed.has(name);
      name = besideName(path, beside.length + 1)
    )
      beside.push(name);
    const hunks = noted.has(path) ? countHunks(project.get(path)) : 0;
    const isBlocked = hunks === 0 && !managed.has(path);
    return hunks > 0 || beside.length > 0 || isBlocked ? { path, hunks, beside, isBlocked } : [];
  });
}

export function describeLeftConflict({ beside, isBlocked }: Conflict): string | undefined {
  if (isBlocked) return 'something is in the way of writing it; move that away and update again';
  return beside.length > 0 ? `the config's is in ${beside.at(-1)}` : undefined;
}

function withFilesBeside(setup: RecordedSetup, project: Tree): Conflict[] {
  return conflictsLeft(setup, project).filter(({ beside }) => beside.length > 0);
}

/** An update can go on past them, and names them again. */
export function warnOfFilesBeside(setup: RecordedSetup, project: Tree, changes: Change[], reporter: Reporter): void {
  const placeOf = (path: string): string => changes.find(({ from, after }) => after && from === path)?.path ?? path;
  for (const left of withFilesBeside(setup, project)) {
    const conflict = { ...left, beside: left.beside.map(placeOf) };
    const path = placeOf(left.path);
    if (!changes.some((change) => change.path === path && change.status === 'conflict'))
      reporter.log(
        'warn',
        `${path} is still in conflict: ${describeLeftConflict(conflict)}. Settle it with "projectsetup resolve".`,
      );
  }
}

/** With them, a project is not up to date. */
export function refuseFilesBeside(setup: RecordedSetup, project: Tree): void {
  const left = withFilesBeside(setup, project);
  if (left.length === 0) return;
  throw new SetupError('conflict', `An earlier update left ${count(left.length, 'file')} in conflict:`, {
    details: left.map((each) => `${each.path} (${describeLeftConflict(each)})`),
    hint: 'In the project, settle that with "projectsetup resolve".',
  });
}
