// The submodules and LFS folders that a checkout went without. They are noted beside its files.
import { join } from 'node:path';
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
