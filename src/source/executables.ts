// Which of a config's files are programs. git knows that on every system, and the disk does not.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, pathInside, readOwnJson, writePrivateFile } from '../base/disk.js';
import { askGit } from './local-git.js';
import { isCached, topAround } from './top-around.js';

/** Undefined where git has no word on a file, so that the disk decides. */
export type IsExecutable = (path: string) => boolean | undefined;

const noteOf = (files: string): string => join(files, '../executables.json');

function modesIn(listing: string): [path: string, isExecutable: boolean][] {
  return [...listing.matchAll(/(?:^|\0)100(\d+) [^\t]*\t([^\0]*)/g)].map(([, mode, path = '']) => [
    path,
    mode === '755',
  ]);
}

/** `listing` is from `git ls-files -z --stage`. */
export function noteExecutables(files: string, listing: string): void {
  writePrivateFile(noteOf(files), JSON.stringify(modesIn(listing).flatMap(([path, is]) => (is ? path : []))));
}

/** In a working copy whose disk has execute bits, a `chmod` counts at once, as any other edit does. */
export function executablesAround(dir: string): IsExecutable {
  const top = topAround(dir);
  const isWorkingCopy = inspect(join(top, '.git')) !== undefined;
  const noted = isWorkingCopy || !isCached(top) ? undefined : readOwnJson<string[]>(noteOf(top));
  const listing =
    isWorkingCopy && ignoresModes(top) ? askGit(['ls-files', '-z', '--stage', '--recurse-submodules'], top) : '';
  const modes = new Map(noted?.map((path) => [path, true]) ?? modesIn(listing ?? ''));
  if (!noted && modes.size === 0) return () => undefined;
  return (path) => {
    const inner = pathInside(top, path);
    return inner === undefined ? undefined : (modes.get(inner) ?? (noted ? false : undefined));
  };
}

function ignoresModes(top: string): boolean {
  const settings = join(top, '.git/config');
  return (
    process.platform === 'win32' ||
    (!!inspect(settings) && /^\s*filemode\s*=\s*false/im.test(readFileSync(settings, 'utf8')))
  );
}
