import {
  type Dirent,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { codeOf } from './errors.js';
import { checkFileCount } from './limits.js';

const isAbsent = (error: unknown): boolean => codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';

/** What is at `path`, without following a link. */
export function inspect(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (isAbsent(error)) return [];
    throw error;
  }
}

/** For a search, which should get past such things as a container's data folder. */
export function unlessForbidden<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (['EACCES', 'EPERM'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** Everything below `root`, sorted, parents first, with `/` in paths. Links are not followed. */
export function walk(root: string, skip: (name: string, path: string) => boolean = () => false): [string, Dirent][] {
  const found: [string, Dirent][] = [];
  let files = 0;
  const visit = (prefix: string): void => {
    const children = readdirSync(join(root, prefix), { withFileTypes: true });
    for (const child of children.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = prefix + child.name;
      if (skip(child.name, path)) continue;
      found.push([path, child]);
      if (child.isDirectory()) visit(`${path}/`);
      else checkFileCount(++files);
    }
  };
  visit('');
  return found;
}

/** The real path, also of something that does not exist yet. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  try {
    return realpathSync.native(absolute);
  } catch (error) {
    if (!isAbsent(error) || dirname(absolute) === absolute) throw error;
    return join(realPath(dirname(absolute)), basename(absolute));
  }
}

export function toPosix(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** `path` as seen from `root` ('' for the root itself), or undefined when it lies outside. */
export function pathInside(root: string, path: string): string | undefined {
  const inner = toPosix(relative(root, resolve(root, path)));
  return inner === '..' || inner.startsWith('../') || isAbsolute(inner) ? undefined : inner;
}

export function uniqueName(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
}

export function makePrivateFolder(path: string): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
}

/** On Windows, a virus scanner or an indexer holds a new file for a moment. */
export function patiently(change: () => void): void {
  for (let wait = 10; ; wait *= 2) {
    try {
      change();
      return;
    } catch (error) {
      if (process.platform !== 'win32' || wait > 1000 || !/^(EPERM|EBUSY|EACCES)$/.test(codeOf(error) ?? ''))
        throw error;
      pause(wait);
    }
  }
}

/** Blocks. For code that cannot await, or that runs while the process exits. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** If it is there. */
export function removeFile(path: string): void {
  try {
    patiently(() => unlinkSync(path));
  } catch (error) {
    if (!isAbsent(error)) throw error;
  }
}

export function removeTree(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** Writes one of our own files so that a reader sees all of it or none. */
export function writePrivateFile(path: string, content: string | Buffer, flush = false): void {
  makePrivateFolder(dirname(path));
  const temporary = `${path}.${uniqueName()}.tmp`;
  writeFileSync(temporary, content, { mode: 0o600, flush });
  patiently(() => renameSync(temporary, path));
}

/** Reads one of our own files. A damaged one counts as absent, so that it gets written anew. */
export function readOwnJson<Data>(path: string): Data | undefined {
  try {
    return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  } catch {
    return undefined;
  }
}

/** Follows links. False also where the path cannot be looked at. */
export function isFolder(path: string): boolean {
  return statFollowing(path)?.isDirectory() ?? false;
}

export function isFile(path: string): boolean {
  return statFollowing(path)?.isFile() ?? false;
}

function statFollowing(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

let knownUmask: number | undefined;

export function umask(): number {
  knownUmask ??= process.umask();
  return knownUmask;
}
