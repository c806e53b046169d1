// The submodules and folders that a checkout went without. They are noted beside its files.
import { join, posix } from 'node:path';
import { readOwnJson, writePrivateFile } from '../base/disk.js';

const noteOf = (files: string): string => join(files, '../left-out.json');

export function leftOutOf(files: string): string[] {
  return readOwnJson<string[]>(noteOf(files)) ?? [];
}

export function noteLeftOut(files: string, paths: string[]): void {
  if (paths.length > 0) writePrivateFile(noteOf(files), JSON.stringify([...leftOutOf(files), ...paths]));
}

export function isNeeded(path: string, subdir: string | undefined): boolean {
  return subdir === undefined || `${path}/`.startsWith(`${subdir}/`) || subdir.startsWith(`${path}/`);
}

/** `subdir` for a path in it, or else the largest folder around `path` that the config can do without. */
export function outermostOf(path: string, subdir: string): string {
  const parent = posix.dirname(path);
  return parent === '.' || subdir.startsWith(`${parent}/`) ? path : outermostOf(parent, subdir);
}
