// The submodules that a checkout went without. They are noted beside its files.
import { join } from 'node:path';
import { readOwnJson, writePrivateFile } from '../base/disk.js';

const noteOf = (files: string): string => join(files, '../missing-submodules.json');

export function missingSubmodules(files: string): string[] {
  return readOwnJson<string[]>(noteOf(files)) ?? [];
}

export function noteMissingSubmodules(files: string, paths: string[]): void {
  if (paths.length > 0) writePrivateFile(noteOf(files), JSON.stringify(paths));
}

export function isNeeded(submodule: string, subdir: string | undefined): boolean {
  return subdir === undefined || `${submodule}/`.startsWith(`${subdir}/`) || subdir.startsWith(`${submodule}/`);
}
