import { join } from 'node:path';
import { inspect, namesIn } from '../base/disk.js';
import { type Entry, entryOnDisk, parentOf, type Tree } from './item.js';

/** The project as it is on disk. */
export class DiskTree implements Tree {
  private readonly seen: Map<string, Entry | undefined> | undefined;

  /** A tree that `remembers` looks at each path once. It does not suit hooks, which may write by themselves. */
  constructor(
    private readonly root: string,
    remembers: boolean,
  ) {
    this.seen = remembers ? new Map() : undefined;
  }

  get(path: string): Entry | undefined {
    if (this.seen?.has(path)) return this.seen.get(path);
    const absolute = join(this.root, path);
    const stats = path === '' || this.get(parentOf(path))?.kind === 'folder' ? inspect(absolute) : undefined;
    const entry = stats && entryOnDisk(absolute, stats);
    this.seen?.set(path, entry);
    return entry;
  }

  list(folder: string): string[] {
    return this.get(folder)?.kind === 'folder' ? namesIn(join(this.root, folder)) : [];
  }
}

export const EMPTY_TREE: Tree = { get: () => undefined, list: () => [] };
