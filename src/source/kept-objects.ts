// The git objects of the commits that were fetched before, so that the next commit costs only its difference.
// Each fetch has a repository of its own, which borrows these and hands its packs over. So runs need no lock.

import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, makePrivateFolder, namesIn, removeTree, toPosix } from '../base/disk.js';
import { isFullCommit } from './refs.js';

const MOST_COMMITS = 50;

export class KeptObjects {
  isLent = false;
  private readonly git: string;

  /** `store` has `objects/pack`, and in `commits` an empty file for each commit whose files are all there. */
  constructor(
    private readonly store: string,
    folder: string,
  ) {
    this.git = join(folder, '.git');
  }

  lend(hashLength: number): void {
    const commits = namesIn(join(this.store, 'commits')).filter(isFullCommit);
    if (commits.length >= MOST_COMMITS || commits.some(({ length }) => length !== hashLength)) this.discard();
    else if (commits.length > 0) {
      mkdirSync(join(this.git, 'refs/kept'), { recursive: true });
      mkdirSync(join(this.git, 'objects/info'), { recursive: true });
      writeFileSync(join(this.git, 'objects/info/alternates'), `${toPosix(join(this.store, 'objects'))}\n`);
      writeFileSync(join(this.git, 'shallow'), `${commits.join('\n')}\n`);
      for (const commit of commits) writeFileSync(join(this.git, 'refs/kept', commit), `${commit}\n`);
      this.isLent = true;
    }
  }

  /** Call it right after the fetch of `commit` alone. Gives the function that keeps its packs, once git is done with them. */
  prepareToKeep(commit: string): () => void {
    const [from, to] = [this.git, this.store].map((root) => join(root, 'objects/pack')) as [string, string];
    const packs = namesIn(from).flatMap((name) => /^(.*)\.pack$/.exec(name)?.[1] ?? []);
    return () => {
      try {
        // Another run may have discarded what these packs build on.
        if (packs.length === 0 || (this.isLent && !inspect(to))) return;
        for (const folder of [to, join(this.store, 'commits')]) makePrivateFolder(folder);
        // git sees a pack by its index, so that goes last.
        for (const name of packs.flatMap((pack) => [`${pack}.pack`, `${pack}.idx`]))
          renameSync(join(from, name), join(to, name));
        writeFileSync(join(this.store, 'commits', commit), '');
      } catch {
        // The next fetch is then only larger.
      }
    };
  }

  discard(): void {
    removeTree(this.store);
  }
}
