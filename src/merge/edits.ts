// Files of the user's that the config only edits. Plans are made over them as they are, with the earlier edits in them.

import { encodeText, splitLines } from '../base/text.js';
import { applyEdit, injectionsOf, isRepeatable } from '../plan/edits.js';
import { holdsOnce, withoutInjection } from '../plan/inject.js';
import { injectionId } from '../record/describe.js';
import type { RecordedEdits } from '../record/format.js';
import { realLines, withRealLines } from '../secrets/stand-ins.js';
import { type Item, textOf } from '../tree/item.js';
import type { Edit, Staged } from '../tree/stage.js';
import { bareLines } from './bare-lines.js';
import { addedBlocks } from './lines.js';

export function withText(item: Item, path: string, change: (text: string) => string): Item {
  const decoded = textOf(item);
  return decoded && item.kind === 'file' ? { ...item, content: encodeText(change(decoded.text), decoded, path) } : item;
}

/** The text that we injected ourselves and that has a successor. The record knows it by its hash and its length. */
function staleInjections(ours: Item, { edits }: Staged, recorded: RecordedEdits | undefined): string[] {
  const current = injectionsOf(edits).map(({ text }) => injectionId(text));
  const earlier = recorded?.injected ?? [];
  if (current.every((id) => earlier.includes(id))) return [];
  const lines = splitLines(textOf(ours)?.text ?? '');
  return earlier
    .filter((id) => !current.includes(id))
    .flatMap((id) => {
      const blockAt = (start: number): string => lines.slice(start, start + Number.parseInt(id, 10)).join('');
      const start = lines.findIndex((_, index) => injectionId(blockAt(index)) === id);
      return start !== -1 && holdsOnce(lines.join(''), blockAt(start)) ? [blockAt(start)] : [];
    });
}

/** The user's file without the injections that are replaced. */
export function withoutStale(path: string, ours: Item, theirs: Staged, recorded: RecordedEdits | undefined): Item {
  const stale = staleInjections(ours, theirs, recorded);
  return stale.length === 0 ? ours : withText(ours, path, (text) => stale.reduce(withoutInjection, text));
}

export function anchorOf({ place }: ReturnType<typeof injectionsOf>[number]): string {
  return String([place.before, place.after, place.at]);
}

/** Earlier injections that `result` holds beside a successor, as there was no telling that we had put them there. */
export function outdatedInjections(result: Item, base: Staged | null | undefined, theirs: Staged): string[] {
  const [earlier, current] = [injectionsOf(base?.edits ?? []), injectionsOf(theirs.edits)];
  const text = textOf(result)?.text ?? '';
  const isIn = (all: typeof earlier, lines: string): boolean => all.some((each) => each.text.includes(lines.trim()));
  const changed = new Set(current.filter((each) => each.inserted && !isIn(earlier, each.text)).map(anchorOf));
  return earlier
    .filter(
      (old) => changed.has(anchorOf(old)) && !isIn(current, old.text) && withoutInjection(text, old.text) !== text,
    )
    .map((old) => old.text);
}

/** Makes those of the edits that are safe to repeat. Undefined when one no longer fits. */
export function replay(path: string, item: Item, edits: Edit[]): Item | undefined {
  try {
    return withText(item, path, (text) => edits.reduce((all, edit) => applyEdit(all, edit, path), text));
  } catch {
    return undefined;
  }
}

/** The new plan's version of the file, without the injections that it replaces. */
export function newVersion(path: string, ours: Item, theirs: Staged, recorded: RecordedEdits | undefined): Item {
  const planned = theirs.item as Item;
  const stale = staleInjections(ours, theirs, recorded);
  if (stale.length === 0) return planned;
  // Taking the old text out first also works when the old and the new overlap.
  const replayed =
    theirs.edits.every(isRepeatable) && replay(path, withoutStale(path, ours, theirs, recorded), theirs.edits);
  return replayed || withText(planned, path, (text) => stale.reduce(withoutInjection, text));
}

/**
 * Code that appends, and an injection with a stand-in, add a second time what the file has from the first run.
 * This takes one such copy out of both plans, so that a changed version takes the old one's place.
 */
export function withoutRepeats(
  path: string,
  base: Item,
  ours: Item,
  theirs: Item,
  edits: Edit[],
): [base: Item, theirs: Item] {
  const [before = '', mine = '', after = ''] = [base, ours, theirs].map((item) => textOf(item)?.text);
  const real = realLines(before, mine, after);
  const added = addedBlocks(mine, after);
  const [baseLines, theirLines] = [splitLines(before), splitLines(after)];
  const blank = (lines: string[], { text, at }: { text: string; at: number }): unknown =>
    lines.fill('', at, at + splitLines(text).length);
  const replaced: string[] = [];
  for (const block of addedBlocks(mine, before)) {
    const original = withRealLines(block.text, real);
    if (original.trim() === '' || withoutInjection(mine, original) === mine) continue;
    const holder = added.find(({ text }) => `\n${text}`.includes(`\n${block.text}`));
    const linesBefore = splitLines(holder?.text.slice(0, `\n${holder.text}`.indexOf(`\n${block.text}`)) ?? '').length;
    const again = holder && { text: block.text, at: holder.at + linesBefore };
    // What the new plan found in place, or no longer adds, stays.
    const isStillWanted = injectionsOf(edits).some(({ text, inserted }) => !inserted && original.includes(text.trim()));
    const isReplaced = !again && added.length > 0 && !isStillWanted;
    if (isReplaced && !holdsOnce(mine, original)) continue;
    blank(baseLines, block);
    if (again) blank(theirLines, again);
    if (isReplaced) replaced.push(original);
  }
  return [
    withText(base, path, () => baseLines.join('')),
    withText(theirs, path, () => replaced.reduce(withoutInjection, theirLines.join(''))),
  ];
}

/** Whether `after` still holds every line of `before`, but for a comma at its end. */
export function onlyAdds(before: Item, after: Item): boolean {
  const remaining = new Set(bareLines(after));
  return textOf(before) !== undefined && bareLines(before).every((line) => remaining.has(line));
}
