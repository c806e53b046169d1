import type { FileStatus } from '../base/outcome.js';
import type { Change } from '../tree/changes.js';
import { type Item, modeOf, parentOf, sameContent, type Tree } from '../tree/item.js';
import { Stage, type Staged } from '../tree/stage.js';
import { besideName, originalOf } from './beside.js';
import { mergeFile } from './file.js';

/** Puts a version of one file into the result. */
export type Settle = (status: FileStatus, item: Item, reason?: string) => void;

const LOCK_FILE = /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|go\.sum|[^/]+\.lockb?)$/;

/** The changes of an update, as they are decided. */
export class MergeResult {
  readonly changes: Change[] = [];
  /** The project with the changes so far. */
  readonly tree: Stage;

  constructor(
    private readonly ours: Tree,
    private readonly theirs: Map<string, Staged>,
    private readonly holdsSecret: (path: string) => boolean,
  ) {
    this.tree = new Stage(ours);
  }

  /** `from` is where the file was last time. False when something of the user's is in the way. */
  write(path: string, after: Item, status: FileStatus, reason?: string, from = path): boolean {
    const before = this.ours.get(from);
    for (let parent = parentOf(path); parent !== ''; parent = parentOf(parent)) {
      if ((this.tree.get(parent)?.kind ?? 'folder') === 'folder') continue;
      const why = `not written, as ${parent} is no folder; move that away and update again`;
      this.changes.push({ path, status: 'conflict', reason: why, before: undefined, after: undefined, blocked: true });
      if (from !== path && before) this.write(from, before, 'kept', `${path} could not be written`);
      return false;
    }
    const isSame = from === path && sameContent(before, after);
    const keepsMode =
      after.kind !== 'file' ||
      (after.mode === undefined && (after.executable ?? !!modeOf(before)) === !!modeOf(before));
    if (isSame && keepsMode && status === 'merged') return true;
    if (status === 'kept' && isSame) this.unremove(path);
    const secret = [path, from, originalOf(path)].some(this.holdsSecret);
    this.changes.push({ path, before, after, status, reason, secret, from: from === path ? undefined : from });
    this.tree.set(path, after);
    return true;
  }

  keep(path: string, reason: string): void {
    const mine = this.ours.get(path);
    this.changes.push({ path, before: mine, after: mine, status: 'kept', reason });
  }

  /** Folders that this leaves empty go too. */
  remove(path: string, isRenamed = false): void {
    const before = this.ours.get(path);
    this.changes.push({
      path,
      before,
      after: undefined,
      status: 'removed',
      secret: this.holdsSecret(path),
      unlisted: isRenamed,
    });
    this.tree.set(path, undefined);
    const parent = parentOf(path);
    if (parent !== '' && this.tree.list(parent).length === 0 && this.theirs.get(parent)?.item?.kind !== 'folder')
      this.remove(parent);
  }

  merge(path: string, before: Item | undefined, mine: Item, theirs: Item, settle: Settle): void {
    const both = `you and the config both ${before ? 'changed' : 'added'}`;
    const merged = LOCK_FILE.test(path) ? 'lock' : mergeFile(path, before, mine, theirs);
    if (merged === 'lock') settle('kept', mine, `${both} this lock file; an install brings it up to date`);
    else if (!merged) this.putBeside(path, mine, theirs, `${both} it, and it is not text`, settle);
    else if (merged.conflicts === 0) settle('merged', { kind: 'file', content: merged.content });
    else settle('conflict', { kind: 'file', content: merged.content }, `${both} ${before ? 'the same lines' : 'it'}`);
  }

  putBeside(path: string, mine: Item, theirs: Item, why: string, settle: Settle): void {
    let beside = besideName(path, 1);
    for (let number = 2; this.tree.get(beside) && !sameContent(this.tree.get(beside), theirs); number++) {
      beside = besideName(path, number);
    }
    settle('conflict', mine, `${why}; the config's is in ${beside}`);
    this.write(beside, theirs, 'created');
  }

  private unremove(path: string): void {
    const index = this.changes.findIndex((change) => change.path === path && change.status === 'removed');
    if (index !== -1) this.changes.splice(index, 1);
  }
}
