import { encodeText } from '../../base/text.js';
import { originalOf } from '../../merge/beside.js';
import { type Hunk, piecesOf, type Side } from '../../merge/hunks.js';
import { holdsMarkers } from '../../merge/markers.js';
import type { Change } from '../../tree/changes.js';
import { type Item, sameContent, textOf } from '../../tree/item.js';

/** A conflict that an update is about to write. */
export interface Clashing {
  change: Change;
  /** None where the file cannot hold markers. */
  hunks: Hunk[];
  /** What the config wants there, in that case. */
  beside?: Item;
}

/** Gives a side for each hunk, or one for the whole file. Undefined leaves that conflict. */
export type SideTaker = (clashing: Clashing) => (Side | undefined)[];

/** Settles conflicts before they are written, as `resolve` would afterwards. */
export function takeSides(changes: Change[], sidesOf: SideTaker): void {
  for (const change of changes.filter(({ status, blocked }) => status === 'conflict' && !blocked)) {
    const { path, before, after } = change;
    const decoded = change.hunks && holdsMarkers(after) ? textOf(after) : undefined;
    const beside = changes.find((other) => other.path !== path && originalOf(other.path) === path);
    if (decoded && after?.kind === 'file') {
      const pieces = piecesOf(decoded.text, path);
      const hunks = pieces.filter((piece) => typeof piece !== 'string');
      const sides = sidesOf({ change, hunks });
      const left = hunks.filter((_, index) => !sides[index]).length;
      const text = pieces
        .map((each) => (typeof each === 'string' ? each : each[sides[hunks.indexOf(each)] ?? 'text']))
        .join('');
      const itemOf = (content: string): Item => ({ ...after, content: encodeText(content, decoded, path) });
      // A marker at the very end has given the file a line end.
      const unended = itemOf(text.replace(/\r?\n$/, ''));
      const isUnended = [before, change.sides?.theirs].some((side) => sameContent(side, unended));
      Object.assign(change, { after: isUnended ? unended : itemOf(text), hunks: left || undefined });
      if (left === 0) Object.assign(change, { status: 'resolved', reason: undefined, sides: undefined });
    } else if (beside?.after && !beside.before && before?.kind !== 'folder') {
      const [side] = sidesOf({ change, hunks: [], beside: beside.after });
      if (!side) continue;
      Object.assign(change, { status: 'resolved', reason: undefined, after: side === 'ours' ? after : beside.after });
      changes.splice(changes.indexOf(beside), 1);
    }
  }
}
