import { inspect } from '../base/disk.js';
import type { Reporter } from '../secrets/reporter.js';
import { repositoryAround } from '../source/local-git.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { bytesOf, type Item } from '../tree/item.js';
import type { GitIndex } from './git-index.js';
import type { Project } from './project.js';

/** Keeps the project's repository in step with one transaction. Most need no git at all. */
export class GitSync {
  private readonly conflicts: Change[];

  /** Made before the write, while the user's side of each conflict is still on disk. */
  constructor(
    private readonly project: Project,
    changes: Change[],
    private readonly reporter: Reporter,
  ) {
    const marked = reporter.interactive ? changes.filter(({ sides, secret, from }) => sides && !secret && !from) : [];
    const inMemory = (item: Item | undefined): Item | undefined =>
      item?.kind === 'file' ? { ...item, content: bytesOf(item, '') } : item;
    this.conflicts = marked.map((change) => ({ ...change, before: inMemory(change.before) }));
  }

  async afterWrite(isUndo: boolean): Promise<void> {
    if (!inspect(this.project.unmergedNotes)) return;
    if ((await this.index())?.follow(isUndo && this.reporter.interactive) === false)
      this.reporter.log('warn', 'git still lists settled files as unmerged, as its index is in use. "git add" them.');
  }

  async afterSteps(changes: Change[]): Promise<void> {
    const isExecutable = (item: Item | undefined): boolean => item?.kind === 'file' && item.executable === true;
    const gained = changes.filter(
      (each) => changesDisk(each) && isExecutable(each.after) && (each.from || !isExecutable(each.before)),
    );
    if (gained.length > 0)
      (await this.index())?.warnOfExecuteBits(
        gained.map(({ path }) => path),
        this.reporter,
      );
    if (this.conflicts.length > 0) (await this.index())?.markUnmerged(this.conflicts);
  }

  private async index(): Promise<GitIndex | undefined> {
    const { root, unmergedNotes } = this.project;
    const repository = repositoryAround(root);
    return repository === undefined
      ? undefined
      : new (await import('./git-index.js')).GitIndex(repository, root, unmergedNotes);
  }
}
