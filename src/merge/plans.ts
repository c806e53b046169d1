import { basename } from 'node:path';
import { isRepeatable } from '../plan/edits.js';
import { FORMATTED, MISSING, REMOVED } from '../record/as-left.js';
import { ONCE, SECRET } from '../record/record.js';
import { type Change, KEPT_BY_CHOICE } from '../tree/changes.js';
import { hashOfItem, type Item, modeOf, sameContent, type Tree } from '../tree/item.js';
import { withoutAliases } from '../tree/spellings.js';
import type { Staged } from '../tree/stage.js';
import { differInDatesOrQuotes } from '../tree/words.js';
import { besideMoves, besideName } from './beside.js';
import { mergeOverCommands } from './command-changes.js';
import { replay } from './edits.js';
import { mergeFile } from './file.js';
import { OwnFilesMerge } from './own-files.js';
import type { Versions } from './plan-versions.js';
import { MergeResult, type Settle } from './result.js';
import { droppedIn, findSuccessors } from './successors.js';

const NOT_REPEATABLE = 'the config cannot make these lines again as it first did, as with a random value';

/** Decides, path by path, what an update does. Nothing that the user wrote is ever dropped. */
export class PlanMerge {
  private readonly ours: Tree;
  private readonly result: MergeResult;
  private readonly ownFiles: OwnFilesMerge;
  /** The old and new names of ignored files that the config renames. */
  private readonly leftOut = new Set<string>();

  constructor(private readonly versions: Versions) {
    const { paths, theirs, tracked } = versions;
    this.ours = withoutAliases(
      versions.ours,
      paths.filter((path) => !theirs.get(path)?.item),
    );
    this.result = new MergeResult(
      this.ours,
      theirs,
      (path) => theirs.get(path)?.secret === true || tracked.holdsSecret(path),
    );
    this.ownFiles = new OwnFilesMerge(versions, this.ours, this.result);
  }

  run(): Change[] {
    const { ours, result } = this;
    const { paths, tracked, theirs } = this.versions;
    const generated = (path: string): Item | undefined =>
      theirs.get(path)?.basis === 'own' ? theirs.get(path)?.item : undefined;
    const dropped = droppedIn(this.versions);
    const renames = findSuccessors(this.versions, ours);
    for (const [path, from] of renames) this.carryIgnoring(path, from, renames);
    const renamed = new Set(renames.values());
    // Two files cannot have one place.
    for (const [path, place] of tracked.moved)
      if (theirs.has(place) && renames.get(place) !== path) tracked.moved.delete(path);

    // Removals first: a file may be about to take the place of a folder.
    for (const path of dropped.toReversed()) if (!renamed.has(path)) this.drop(path);
    for (const path of renamed) if (ours.get(path)) result.remove(path, true);
    result.tidy();
    for (const path of paths) {
      const staged = theirs.get(path);
      const edits = tracked.edits.get(path);
      const from = renames.get(path) ?? path;
      if (tracked.isIgnored(path) || this.leftOut.has(path)) {
        if (staged?.item && staged.item.kind !== 'folder')
          result.keep(tracked.placeOf(path), 'this project ignores it');
      } else if (from !== path && tracked.hashes.get(from) === ONCE) this.moveOnce(path, from);
      else if (staged?.item && tracked.isProjects(path, staged)) this.extendOnce(path, staged);
      else if (generated(path)) this.generate(path, staged as Staged, from);
      else if (staged && !tracked.hashes.has(path)) this.ownFiles.edit(path, staged);
      else if (edits && !edits.from && ours.get(path)?.kind === 'file')
        result.keep(path, 'it is your file, so what the config once added stays');
    }
    result.tidy();
    return result.changes;
  }

  /** A file that is ignored under one of its names stays where it is, and is ignored under the new one. */
  private carryIgnoring(path: string, from: string, renames: Map<string, string>): void {
    const { tracked } = this.versions;
    if (!tracked.isIgnored(from) && !tracked.isIgnored(path)) return;
    if (!tracked.isIgnored(path)) tracked.ignored.push(path);
    this.leftOut.add(path).add(from);
    renames.delete(path);
  }

  private moveOnce(path: string, from: string): void {
    const mine = this.ours.get(from);
    if (mine) this.result.write(path, mine, 'renamed', undefined, from);
    else if (!this.ours.get(path)) this.result.keep(path, `you deleted it as ${from}`);
  }

  /** An open conflict moves with its file. */
  private moveFilesBeside(from: string, to: string): void {
    const { ours, result, versions } = this;
    for (const [old, next] of besideMoves(from, to, ours))
      if (!versions.tracked.hashes.has(old) && result.write(next, ours.get(old) as Item, 'renamed', undefined, old))
        result.remove(old, true);
  }

  private drop(path: string): void {
    const { tracked, base, whyDropped } = this.versions;
    const { result } = this;
    if (tracked.isIgnored(path) || this.leftOut.has(path)) {
      if (this.ours.get(path)?.kind === 'file') result.keep(path, `${whyDropped}, but this project ignores it`);
      return;
    }
    if (tracked.hashes.get(path) === ONCE) {
      // An equal name is too little to move it on, but worth a word.
      const namesake = this.versions.paths.find(
        (each) => !tracked.hashes.has(each) && basename(each) === basename(path),
      );
      if (namesake && this.ours.get(path))
        result.keep(path, `it stays where it is, though the config now makes ${namesake}`);
      return;
    }
    if (tracked.moved.has(path)) result.keep(tracked.placeOf(path), `${whyDropped}, but you moved it`);
    const mine = this.ours.get(path);
    if (mine?.kind === 'folder') result.tidy();
    if (!mine || !result.tree.get(path) || (mine.kind === 'folder' && result.tree.list(path).length > 0)) return;
    if (tracked.shared.has(path)) result.keep(path, `${whyDropped}, but it was there before or another config has it`);
    else if (tracked.isExpendable(path, mine) || sameContent(mine, base.get(path)?.item)) result.remove(path);
    else if (tracked.isUnedited(path, mine))
      result.keep(path, `${whyDropped}, but you or one of its commands changed it`);
    else
      result.keep(
        path,
        `${whyDropped}, but ${tracked.hashes.get(path) === SECRET ? 'it holds a secret' : 'you edited it'}`,
      );
  }

  /** A file that belongs to the project gets no updates, but a task that is added now still makes its edits. */
  private extendOnce(path: string, staged: Staged): void {
    const mine = this.ours.get(path);
    const edits = staged.edits.filter(({ task }) => !this.versions.tracked.tasks.has(task));
    const edited = mine && edits.every(isRepeatable) ? replay(path, mine, edits) : undefined;
    if (!edited) this.result.keep(path, `it is your file, and the edit by "${edits[0]?.task}" could not be made in it`);
    else if (!sameContent(edited, mine)) this.result.write(path, edited, 'edited');
  }

  /** A path that the config did not generate last time. */
  private create(path: string, { item, once }: Staged): void {
    const { tracked, existing } = this.versions;
    const { result } = this;
    const [mine, theirs] = [result.tree.get(path), item as Item];
    const settle: Settle = (status, version, reason) => result.write(path, version, status, reason);
    if (!mine && tracked.edits.has(path)) result.keep(path, 'you deleted it');
    else if (!mine) settle('created', theirs);
    else if (sameContent(mine, theirs)) result.write(path, mine, 'identical');
    else if (once || existing === 'keep') result.keep(path, once ? 'you have your own' : KEPT_BY_CHOICE);
    else if (existing === 'overwrite' && mine.kind !== 'folder') settle('overwritten', theirs);
    else result.merge(path, undefined, mine, theirs, settle);
  }

  /** `from` is where the file was last time. */
  private generate(path: string, staged: Staged, from: string): void {
    const { tracked, base } = this.versions;
    const { result } = this;
    const theirs = staged.item as Item;
    const place = tracked.moved.get(from);
    const mine = from === path && !place ? result.tree.get(path) : this.ours.get(place ?? from);
    const before = base.get(from)?.basis === 'own' ? base.get(from)?.item : undefined;
    if (!tracked.hashes.has(from) && (!before || tracked.blocked.has(path))) {
      this.create(path, staged);
      return;
    }

    const keepsContent = before ? sameContent(before, theirs) : tracked.hashes.get(from) === hashOfItem(theirs);
    const keepsMode = (before ? modeOf(before) : tracked.modes.get(from)) === modeOf(theirs);
    if (keepsContent && keepsMode && from === path) return;
    const isUnedited = tracked.isUnedited(from, mine);
    const left = tracked.asLeft.get(from);
    if (left) tracked.asLeft.set(path, left);
    if (place && place !== path) tracked.moved.set(path, place);
    if (!mine) {
      const why = { [REMOVED]: "the config's own commands removed it", [MISSING]: 'this project never had it' }[
        left?.how ?? ''
      ];
      result.keep(path, why ?? (from === path ? 'you deleted it' : `you deleted it as ${from}`));
      return;
    }
    // A file that the project has moved stays where it is.
    const [source, target] = [place ?? from, place ?? path];
    const settle: Settle = (status, item, reason) => {
      // The user's own permissions stay, unless the config changes its mind about them.
      const areFiles = item.kind === 'file' && theirs.kind === 'file' && mine.kind === 'file';
      const mode =
        areFiles &&
        (keepsMode
          ? { executable: mine.executable, mode: undefined }
          : { executable: theirs.executable ?? false, mode: theirs.mode });
      const sameName = status === 'kept' && !keepsMode ? 'updated' : status;
      const note = target === path ? reason : [`the config's ${path}`, reason].filter(Boolean).join('; ');
      result.nameAs(target, path);
      result.write(
        target,
        { ...item, ...mode },
        source === target || status === 'conflict' ? sameName : 'renamed',
        note,
        source,
      );
      if (left?.hash)
        tracked.asLeft.set(path, { ...left, hash: isUnedited && status !== 'conflict' ? hashOfItem(item) : undefined });
    };
    if (source !== target) this.moveFilesBeside(source, target);
    const beside = besideName(source, 1);
    // The base would be a version that the project's file has never had, so a merge would lose what that brought.
    const isUnsettled = this.ours.get(beside) && !tracked.hashes.has(beside) && !tracked.isUntouched(from, mine);
    if (isUnsettled && !sameContent(mine, theirs))
      result.putBeside(target, mine, theirs, 'it is still in conflict', settle);
    else if (keepsContent || sameContent(mine, theirs)) {
      if (!keepsMode || source !== target) settle('updated', mine);
    } else if (tracked.isUntouched(from, mine) || sameContent(mine, before)) {
      // A merge keeps the user's line ends, and whatever a real run knew that a preview does not.
      const merged = before && !sameContent(mine, before) ? mergeFile(path, before, mine, theirs) : undefined;
      if (merged?.conflicts && !differInDatesOrQuotes(before, mine))
        result.merge(target, before, mine, theirs, (status, item, reason) =>
          settle(status, item, status === 'conflict' ? NOT_REPEATABLE : reason),
        );
      else settle('updated', merged?.conflicts === 0 ? { kind: 'file', content: merged.content } : theirs);
    } else if (isUnedited && left?.how === FORMATTED) settle('updated', theirs);
    else if (before) {
      const { mayFormat, runAgain } = this.versions.steps;
      const clean = isUnedited ? mergeOverCommands(target, before, mine, theirs, runAgain, left?.isUnsure) : undefined;
      if (clean)
        settle(
          'updated',
          clean.item,
          clean.lost ? "in place of lines that the config's own commands had changed" : undefined,
        );
      else result.merge(target, before, mine, theirs, settle, mayFormat || left !== undefined);
    } else result.putBeside(target, mine, theirs, 'you edited it, and the earlier version is not at hand', settle);
  }
}
