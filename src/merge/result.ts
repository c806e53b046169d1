import type { FileStatus } from '../base/outcome.js';
import { encodeText } from '../base/text.js';
import { withEndsOf, withPlainEnds } from '../formats/line-ends.js';
import { isLockFile } from '../source/lock-files.js';
import type { Change } from '../tree/changes.js';
import { type Item, modeOf, parentOf, sameContent, type Tree, textOf } from '../tree/item.js';
import { Stage, type Staged } from '../tree/stage.js';
import { besideName, originalOf } from './beside.js';
import { asFormatted } from './command-changes.js';
import { mergeFile } from './file.js';
import { markDifferences } from './lines.js';

/** Puts a version of one file into the result. */
export type Settle = (status: FileStatus, item: Item, reason?: string) => void;

/** The changes of an update, as they are decided. */
export class MergeResult {
  readonly changes: Change[] = [];
  /** The project with the changes so far. */
  readonly tree: Stage;
  private readonly thinned = new Set<string>();
  private readonly plannedNames = new Map<string, string>();

  constructor(
    private readonly ours: Tree,
    private readonly theirs: Map<string, Staged>,
    private readonly holdsSecret: (path: string) => boolean,
  ) {
    this.tree = new Stage(ours);
  }

  /** The project keeps at `path` what the config makes as `planned`. */
  nameAs(path: string, planned: string): void {
    if (path !== planned) this.plannedNames.set(path, planned);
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
    if (status === 'kept' && isSame && this.tree.files.has(path)) this.unremove(path);
    const planned = this.plannedNames.get(originalOf(path));
    const secret = [path, from, planned ?? originalOf(path)].some(this.holdsSecret);
    this.changes.push({ path, before, after, status, reason, secret, planned, from: from === path ? undefined : from });
    this.tree.set(path, after);
    return true;
  }

  keep(path: string, reason: string): void {
    const mine = this.ours.get(path);
    this.changes.push({ path, before: mine, after: mine, status: 'kept', reason });
  }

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
    if (parentOf(path) !== '') this.thinned.add(parentOf(path));
  }

  /** Removes the folders that removals have left empty. */
  tidy(): void {
    for (const folder of this.thinned) {
      this.thinned.delete(folder);
      const isEmpty = this.tree.get(folder)?.kind === 'folder' && this.tree.list(folder).length === 0;
      if (isEmpty && this.theirs.get(folder)?.item?.kind !== 'folder') this.remove(folder);
    }
  }

  merge(path: string, before: Item | undefined, mine: Item, theirs: Item, settle: Settle, isFormatted = false): void {
    const both = `you and the config both ${before ? 'changed' : 'added'}`;
    let merged = isLockFile(path) ? ('lock' as const) : mergeFile(path, before, mine, theirs);
    if (isFormatted && before && merged !== 'lock' && merged?.conflicts) {
      const [base, next] = asFormatted(path, before, mine, theirs);
      const again = mergeFile(path, base, mine, next);
      if (again && !again.isRewritten) merged = again;
    }
    if (merged === 'lock') settle('kept', mine, `${both} this lock file; an install brings it up to date`);
    else if (!merged) this.putBeside(path, mine, theirs, `${both} it, and it is not text`, settle);
    else if (merged.isRewritten) settle('kept', mine, 'you rewrote it, so it is yours');
    else {
      const { content, conflicts, decisions = [] } = merged;
      const item: Item = { kind: 'file', content };
      if (conflicts > 0) settle('conflict', item, `${both} ${before ? 'the same lines' : 'it'}`);
      else settle(decisions.length > 0 && sameContent(item, mine) ? 'kept' : 'merged', item);
      const change = this.changes.at(-1);
      if (change?.path === path && decisions.length > 0) change.decisions = decisions;
      if (conflicts > 0) this.noteSides(path, conflicts, before, theirs);
    }
  }

  /** Where `theirs` was made from the user's own file, every difference is one that it would lose. */
  mark(path: string, mine: Item, theirs: Item, why: string, settle: Settle): void {
    const [ours, other] = [textOf(mine), textOf(theirs)];
    const marked =
      ours && other?.encoding === ours.encoding && markDifferences(withPlainEnds(ours.text), withPlainEnds(other.text));
    if (!marked) this.putBeside(path, mine, theirs, why, settle);
    else if (marked.conflicts > 0)
      settle('conflict', { kind: 'file', content: encodeText(withEndsOf(ours.text, marked.text), ours, path) }, why);
    if (marked && marked.conflicts > 0) this.noteSides(path, marked.conflicts, undefined, theirs);
  }

  putBeside(path: string, mine: Item, theirs: Item, why: string, settle: Settle): void {
    let beside = besideName(path, 1);
    for (let number = 2; this.tree.get(beside) && !sameContent(this.tree.get(beside), theirs); number++) {
      beside = besideName(path, number);
    }
    settle('conflict', mine, `${why}; the config's is in ${beside}`);
    this.write(beside, theirs, 'created');
  }

  private noteSides(path: string, hunks: number, base: Item | undefined, theirs: Item): void {
    const change = this.changes.at(-1);
    if (change?.path === path && !change.blocked) Object.assign(change, { hunks, sides: { base, theirs } });
  }

  private unremove(path: string): void {
    const index = this.changes.findIndex((change) => change.path === path && change.status === 'removed');
    if (index !== -1) this.changes.splice(index, 1);
  }
}
