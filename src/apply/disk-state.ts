import {
  chmodSync,
  chownSync,
  constants,
  copyFileSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  statSync,
  symlinkSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { inspect, isFolder, patiently, toPosix, umask } from '../base/disk.js';
import { codeOf, failure } from '../base/errors.js';
import { hashFile } from '../base/hash.js';

/** What is at a path, as the journal stores it. Null is nothing. */
export type DiskState =
  | { kind: 'file'; hash: string; mode: number; modified?: number }
  | { kind: 'link'; target: string }
  | { kind: 'folder'; mode?: number }
  | null;

export function readState(path: string): DiskState {
  const stats = inspect(path);
  if (!stats) return null;
  if (stats.isSymbolicLink()) return { kind: 'link', target: toPosix(readlinkSync(path)) };
  if (stats.isDirectory()) return { kind: 'folder', mode: stats.mode & 0o7777 };
  if (!stats.isFile()) throw failure(`${path} is not a file, a folder or a link.`);
  return { kind: 'file', hash: hashFile(path), mode: stats.mode & 0o7777, modified: stats.mtimeMs };
}

export function sameContentState(a: DiskState, b: DiskState): boolean {
  const contentOf = (state: DiskState): string | undefined =>
    state?.kind === 'file' ? state.hash : state?.kind === 'link' ? state.target : undefined;
  return a?.kind === b?.kind && contentOf(a) === contentOf(b);
}

export function sameState(a: DiskState, b: DiskState): boolean {
  // Windows only keeps whether a file can be written.
  const keptBits = process.platform === 'win32' ? 0o200 : 0o7777;
  const modeOf = (state: DiskState): number | undefined =>
    state?.kind === 'link' || state?.mode === undefined ? undefined : state.mode & keptBits;
  return sameContentState(a, b) && modeOf(a) === modeOf(b);
}

/**
 * Turns what is at `path` from one state into another. A file is built as `temporary`, and renamed
 * unless that is its place. `content` is its bytes, or the path to copy them from.
 */
export function changeState(
  path: string,
  from: DiskState,
  to: DiskState,
  content: Uint8Array | string | undefined,
  temporary: string,
): void {
  if (from?.kind === 'folder' && to?.kind !== 'folder') rmdirSync(path);
  else if (from && from.kind !== 'folder' && (!to || to.kind === 'folder')) patiently(() => unlinkSync(path));
  if (!to) return;
  if (to.kind === 'folder') {
    if (from?.kind !== 'folder') mkdirSync(path);
    if (to.mode !== undefined) chmodSync(path, to.mode);
    return;
  }
  if (to.kind === 'link') makeLink(to.target, temporary, path);
  else {
    if (typeof content === 'string')
      copyFileSync(content, temporary, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    else writeFileSync(temporary, content as Uint8Array, { mode: to.mode, flag: 'wx' });
    if (from?.kind === 'file' && process.getuid?.() === 0) {
      const { uid, gid } = statSync(path);
      if (uid !== 0 || gid !== 0) chownSync(temporary, uid, gid);
    }
    if (typeof content === 'string' || (to.mode & (umask() | 0o7000)) !== 0) chmodSync(temporary, to.mode);
    if (to.modified !== undefined) utimesSync(temporary, new Date(), to.modified / 1000);
  }
  if (temporary === path) return;
  // Windows does not rename over a file that is read-only.
  const isLocked = process.platform === 'win32' && from?.kind === 'file' && (from.mode & 0o200) === 0 && inspect(path);
  if (isLocked) chmodSync(path, from.mode | 0o200);
  try {
    patiently(() => renameSync(temporary, path));
  } catch (error) {
    if (isLocked) chmodSync(path, from.mode);
    throw error;
  }
}

function makeLink(target: string, temporary: string, path: string): void {
  try {
    symlinkSync(target, temporary, isFolder(resolve(dirname(path), target)) ? 'dir' : 'file');
  } catch (error) {
    if (process.platform !== 'win32' || codeOf(error) !== 'EPERM') throw error;
    throw failure('Windows does not let this user make links.', {
      hint: 'Turn on Developer Mode, or run as administrator.',
    });
  }
}
