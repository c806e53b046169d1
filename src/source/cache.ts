import { join } from 'node:path';
import { inspect, namesIn, readOwnJson, removeTree, writePrivateFile } from '../base/disk.js';
import { shortHash } from '../base/hash.js';
import { cacheFolder } from '../base/home.js';
import { filesOf } from './cache-entry.js';
import { isFullCommit } from './refs.js';
import { repositoryOf, withoutCredentials } from './source.js';

/** What a ref pointed to when it was last fetched, for `--offline`. */
interface RefNote {
  url: string;
  ref: string;
  commit: string;
}

export interface CachedCommit {
  url: string;
  commit: string;
  refs: string[];
  bytes: number;
}

const PARTS = ['configs', 'dependencies', 'transpiled', 'compiled', 'drafts'];

function repositoryFolder(url: string): string {
  return cacheFolder('configs', shortHash(repositoryOf(url)));
}

function notePath(url: string, ref: string): string {
  return join(repositoryFolder(url), 'refs', `${shortHash(ref)}.json`);
}

export function entryOf(url: string, commit: string): string {
  return join(repositoryFolder(url), commit);
}

export function objectsOf(url: string): string {
  return join(repositoryFolder(url), 'git');
}

export function historyPath(url: string, commit: string): string {
  return join(repositoryFolder(url), 'history', `${commit}.json`);
}

export function cachedCommit(url: string, ref = 'HEAD'): string | undefined {
  if (isFullCommit(ref)) return ref;
  const noted = readOwnJson<RefNote>(notePath(url, ref))?.commit;
  if (noted || !/^[\da-f]{4,}$/.test(ref)) return noted;
  return namesIn(repositoryFolder(url)).find((name) => name.startsWith(ref));
}

export function noteRef(url: string, ref: string | undefined, commit: string): void {
  const note: RefNote = { url: withoutCredentials(url), ref: ref ?? 'HEAD', commit };
  const path = notePath(url, note.ref);
  if (readOwnJson<RefNote>(path)?.commit !== commit) writePrivateFile(path, JSON.stringify(note));
}

export function listCache(): CachedCommit[] {
  return namesIn(cacheFolder('configs')).flatMap((name) => {
    const folder = cacheFolder('configs', name);
    const notes = namesIn(join(folder, 'refs')).flatMap(
      (file) => readOwnJson<RefNote>(join(folder, 'refs', file)) ?? [],
    );
    return namesIn(folder)
      .filter(isFullCommit)
      .map((commit) => ({
        url: notes[0]?.url ?? 'unknown',
        commit,
        refs: notes.filter((note) => note.commit === commit && note.ref !== commit).map((note) => note.ref),
        bytes: sizeOf(filesOf(join(folder, commit))),
      }));
  });
}

/** Removes our own folders only, whatever else was put beside them. Gives the bytes freed. */
export function cleanCache(): number {
  let bytes = 0;
  for (const part of PARTS) {
    bytes += sizeOf(cacheFolder(part));
    removeTree(cacheFolder(part));
  }
  return bytes;
}

function sizeOf(folder: string): number {
  return namesIn(folder).reduce((sum, name) => {
    const stats = inspect(join(folder, name));
    return sum + (stats?.isDirectory() ? sizeOf(join(folder, name)) : (stats?.size ?? 0));
  }, 0);
}
