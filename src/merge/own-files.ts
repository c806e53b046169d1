import { editsHash } from '../record/describe.js';
import { KEPT_BY_CHOICE } from '../tree/changes.js';
import { type Item, modeOf, sameContent, type Tree, textOf } from '../tree/item.js';
import { reshapedBy, type Staged } from '../tree/stage.js';
import { withoutEditedBlocks } from './edited-blocks.js';
import { newVersion, onlyAdds, outdatedInjections, replay, withoutRepeats, withoutStale } from './edits.js';
import { mergeFile } from './file.js';
import { DIVIDER, OUR_MARKER } from './markers.js';
import type { Versions } from './plan-versions.js';
import type { MergeResult, Settle } from './result.js';

const NOTHING_OF_OURS = new RegExp(`^${OUR_MARKER}\\r?\\n${DIVIDER}`, 'm');
const EARLIER_LINES_GONE =
  'the config changed lines that you removed or edited; if yours still stand outside the markers, keep only one version';

/** The part of an update that is about the project's own files, which the config only edits, moves or removes. */
export class OwnFilesMerge {
  private readonly movedAway: Set<string | undefined>;

  constructor(
    private readonly versions: Versions,
    private readonly ours: Tree,
    private readonly result: MergeResult,
  ) {
    this.movedAway = new Set([...versions.theirs.values()].map(({ item, movedFrom }) => item && movedFrom));
  }

  /** Both plans were made over the file as it is now. */
  edit(path: string, staged: Staged): void {
    const { tracked, base, existing } = this.versions;
    const { result } = this;
    const mine = this.ours.get(path);
    const recorded = tracked.edits.get(path);
    if (!staged.item) {
      // The old name of a moved file goes once the new one is written.
      if (!mine || recorded || this.movedAway.has(path) || mine.kind === 'folder') return;
      if (existing === 'overwrite') result.remove(path);
      else result.keep(path, 'the config removes it, but it is your file');
    } else if (staged.movedFrom !== undefined && recorded?.from !== staged.movedFrom)
      this.move(staged.movedFrom, path, staged.item);
    else if (mine) this.change(path, mine, staged);
    else if (!base.get(path)) result.write(path, staged.item, 'created');
  }

  private move(original: string, path: string, planned: Item): void {
    const { ours, result } = this;
    const [from = original] = [...this.versions.tracked.edits].find(([, edits]) => edits.from === original) ?? [];
    // With a new file under the original name, the plan was made from that one, and not from the one that we moved.
    const item = from !== original && ours.get(original) ? ours.get(from) : planned;
    if (!item) return;
    if (ours.get(path)) result.keep(path, `the config moves ${from} here, but you have both`);
    else if (result.write(path, item, 'renamed', undefined, from)) result.remove(from, true);
  }

  private change(path: string, mine: Item, staged: Staged): void {
    const { tracked, base, existing } = this.versions;
    const { result } = this;
    const recorded = tracked.edits.get(path);
    const settle: Settle = (status, item, reason) => {
      const [left] = status === 'conflict' ? [] : outdatedInjections(item, base.get(path), staged);
      const note =
        left && `the config's earlier "${left.trim().split('\n')[0]}" is still there; take it out if it is not yours`;
      result.write(path, item, status, reason ?? (base.get(path)?.secret ? undefined : note));
    };
    const planned = newVersion(path, mine, staged, recorded);
    const before = base.get(path)?.item;
    if (sameContent(planned, before)) return;
    const losesData = reshapedBy(staged).some((key) => !reshapedBy(base.get(path)).includes(key));
    if (losesData && existing === 'keep') result.keep(path, KEPT_BY_CHOICE);
    else if (losesData && existing !== 'overwrite')
      result.mark(path, mine, planned, 'the config gives a value of yours another shape', settle);
    else if (sameContent(planned, mine)) {
      if (modeOf(planned) !== modeOf(mine)) settle('edited', planned);
    } else if (before && staged.basis === 'edit') {
      const [oldVersion, nextVersion] = withoutRepeats(path, before, mine, planned, staged.edits);
      if (sameContent(oldVersion, mine) && !sameContent(nextVersion, mine)) settle('edited', nextVersion);
      else this.mergeEdits(path, oldVersion, mine, nextVersion, settle);
    } else if (before) result.merge(path, before, mine, planned, settle);
    else if (base.get(path) === undefined && recorded) this.changeWithoutBase(path, mine, staged, settle);
    else if (staged.direct) {
      // The hook saw an empty scratch folder, so this may be just what it appends.
      if (!onlyAdds(planned, mine)) result.putBeside(path, mine, planned, 'a hook writes to it by itself', settle);
    } else if (staged.basis === 'rewrite' && existing !== 'overwrite' && !onlyAdds(mine, planned)) {
      result.mark(path, mine, planned, 'a hook rewrites it', settle);
    } else settle('edited', planned);
  }

  private mergeEdits(path: string, before: Item, mine: Item, planned: Item, settle: Settle): void {
    const [earlier = [], edits = []] = [this.versions.base, this.versions.theirs].map((plan) => plan.get(path)?.edits);
    const narrowed = withoutEditedBlocks(path, { item: before, edits: earlier }, mine, { item: planned, edits });
    const conflicts = ([base, theirs]: [Item, Item]): boolean => !!mergeFile(path, base, mine, theirs)?.conflicts;
    // Which lines are the edited ones is a guess, so it may only shape a conflict, and neither make nor settle one.
    if (narrowed && conflicts([before, planned]) && conflicts(narrowed)) {
      this.result.merge(path, narrowed[0], mine, narrowed[1], settle);
      return;
    }
    const hasEmptySide = (item: Item): boolean => NOTHING_OF_OURS.test(textOf(item)?.text ?? '');
    this.result.merge(path, before, mine, planned, (status, item, reason) =>
      settle(status, item, status === 'conflict' && hasEmptySide(item) ? EARLIER_LINES_GONE : reason),
    );
  }

  /** Without the earlier edits, only what cannot double and takes nothing away is safe. */
  private changeWithoutBase(path: string, mine: Item, staged: Staged, settle: Settle): void {
    const recorded = this.versions.tracked.edits.get(path);
    if (editsHash(staged) === recorded?.hash) return;
    const cleared = withoutStale(path, mine, staged, recorded);
    const edited = replay(path, cleared, staged.edits) ?? mine;
    if (sameContent(edited, mine)) return;
    if (onlyAdds(cleared, edited)) settle('edited', edited);
    else this.result.putBeside(path, mine, edited, 'the earlier version is not at hand', settle);
  }
}
