import { lstatSync } from 'node:fs';
import { usageError } from '../base/errors.js';
import { type Entry, sameContent, type Tree } from '../plan/entry.js';
import type { Staged } from '../plan/stage.js';
import type { FileOutcome } from './outcome.js';

/** What a plan means for one path of the project as it is. */
export interface Change extends FileOutcome {
  before: Entry | undefined;
  after: Entry | undefined;
  /** It would replace or remove something that we did not make. */
  conflict?: boolean;
  secret?: boolean;
  /** The old name of a renamed file, which the report gives with the new one. */
  unlisted?: boolean;
}

export function changesDisk({ status }: FileOutcome): boolean {
  return status !== 'identical' && status !== 'kept';
}

/** `isOurs` tells the files that we made ourselves, and so may replace. */
export function compare(files: Map<string, Staged>, project: Tree, isOurs: (path: string) => boolean): Change[] {
  checkPortability(files, process.platform);
  const movedAway = new Set([...files.values()].flatMap(({ entry, movedFrom }) => (entry && movedFrom) ?? []));
  const changes: Change[] = [];
  for (const [path, { entry: after, basis, secret, movedFrom }] of files) {
    const before = project.get(path);
    if (!before && !after) continue;
    const change: Change = { path, before, after, secret, status: 'created', from: movedFrom };
    changes.push(change);
    if (!before) continue;
    const isDeliberate = (basis === 'edit' && movedFrom === undefined) || movedAway.has(path);
    if (sameContent(before, after)) {
      // The user's own execute bit stays, unless an action is about just that.
      const gainsMode = needsMode(before, after as Entry, isDeliberate);
      change.status = gainsMode ? 'edited' : 'identical';
      continue;
    }
    change.status = after ? (isDeliberate ? 'edited' : 'overwritten') : 'removed';
    change.conflict = !isDeliberate && before.kind !== 'folder' && !isOurs(path);
  }
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}

function needsMode(before: Entry, after: Entry, mayRevoke: boolean): boolean {
  if (process.platform === 'win32' || after.kind === 'link') return false;
  if (before.kind !== 'file' || after.kind !== 'file') return after.mode !== undefined;
  if (after.mode !== undefined)
    return Buffer.isBuffer(before.content) || (lstatSync(before.content.path).mode & 0o777) !== after.mode;
  return after.executable !== undefined && after.executable !== before.executable && (after.executable || mayRevoke);
}

const WINDOWS_REFUSES = /(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.[^/]*)?(\/|$)|[<>:"|?*\p{Cc}]|[. ](\/|$)/iu;

/** The names that `platform` cannot hold, or not side by side. */
export function portabilityProblems(files: Map<string, Staged>, platform: string): string[] {
  if (platform !== 'win32' && platform !== 'darwin') return [];
  const problems: string[] = [];
  const byFoldedName = new Map<string, string>();
  for (const [path, { entry }] of files) {
    if (!entry) continue;
    if (platform === 'win32' && WINDOWS_REFUSES.test(path)) problems.push(`Windows does not allow the name "${path}".`);
    const folded = path.normalize().toLowerCase();
    const twin = byFoldedName.get(folded);
    if (twin) problems.push(`"${twin}" and "${path}" would be one file on Windows and macOS.`);
    byFoldedName.set(folded, path);
  }
  return problems;
}

function checkPortability(files: Map<string, Staged>, platform: string): void {
  const problems = portabilityProblems(files, platform);
  if (problems.length > 0) throw usageError('Some files cannot be written on this system:', { details: problems });
}
