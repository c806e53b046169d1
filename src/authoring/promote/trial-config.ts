import { cpSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { inspect, namesIn, uniqueName } from '../../base/disk.js';
import { topAround } from '../../source/top-around.js';
import type { Item } from '../../tree/item.js';
import { writeItem } from '../write-item.js';

/** A copy of the config in `dir` with these files changed. What lies around it in its repository is linked. */
export function trialConfig(dir: string, changed: Map<string, Item | undefined>, scratch: string): string {
  const repository = topAround(dir);
  const top = repository === dir ? dirname(dir) : repository;
  const root = join(scratch, uniqueName());
  const copy = join(root, relative(top, dir));
  cpSync(dir, copy, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => dirname(path) !== dir || !/^(\.git|node_modules)$/.test(basename(path)),
  });
  mkdirSync(join(repository === dir ? copy : root, '.git'));
  for (let folder = dir; folder !== top; ) {
    folder = dirname(folder);
    for (const name of namesIn(folder)) {
      const [original, link] = [join(folder, name), join(root, relative(top, folder), name)];
      if (name !== '.git' && !inspect(link)) linkIfAble(original, link);
    }
  }
  if (inspect(join(dir, 'node_modules'))) linkIfAble(join(dir, 'node_modules'), join(copy, 'node_modules'));
  for (const [path, item] of changed) writeItem(join(copy, path), item);
  return copy;
}

function linkIfAble(original: string, link: string): void {
  try {
    symlinkSync(original, link, statSync(original).isDirectory() ? 'junction' : 'file');
  } catch {
    // If the config needs it, its plan fails, and nothing is promoted.
  }
}
