import { join } from 'node:path';
import { inspect, namesIn } from '../base/disk.js';
import { type Item, itemOnDisk, parentOf, type Tree } from './item.js';

/** The project as it is on disk. */
export class DiskTree implements Tree {
  private readonly seen: Map<string, Item | undefined> | undefined;

  /** A tree that `remembers` looks at each path once. It does not suit hooks, which may write by themselves. */
  constructor(
    private readonly root: string,
    remembers: boolean,
  ) {
    this.seen = remembers ? new Map() : undefined;
  }

  get(path: string): Item | undefined {
    if (this.seen?.has(path)) return this.seen.get(path);
    const item = path === '' || this.get(parentOf(path))?.kind === 'folder' ? itemAt(join(this.root, path)) : undefined;
    this.seen?.set(path, item);
    return item;
  }

  list(folder: string): string[] {
    return this.get(folder)?.kind === 'folder' ? namesIn(join(this.root, folder)) : [];
  }
}

export function itemAt(absolute: string): Item | undefined {
  const stats = inspect(absolute);
  return stats && itemOnDisk(absolute, stats);
}

export const EMPTY_TREE: Tree = { get: () => undefined, list: () => [] };
