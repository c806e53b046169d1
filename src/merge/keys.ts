import { type Merged, markDifferences, mergeLines } from '../base/merge-lines.js';
import { isPlainObject, own, sameData, sortKeys } from '../base/objects.js';
import { type DataFormat, parseData } from '../formats/data-file.js';
import { keysInOrder } from '../formats/rewrite-json.js';
import { keepsSorted, rewriteData } from '../formats/structured.js';

type Side = 'ours' | 'theirs';

/** Merges by key into the user's own text. Where both changed one value, only that value is marked. Throws on bad syntax. */
export function mergeByKey(
  baseText: string,
  oursText: string,
  theirsText: string,
  format: DataFormat,
  name: string,
): Merged {
  const [base, ours, theirs] = [baseText, oursText, theirsText].map((text) => parseData(text, format, name));
  const textFavouring = (side: Side): string =>
    rewriteData(oursText, format, ours, mergeValues(base, ours, theirs, side, ''), name, theirsText);
  return markDifferences(textFavouring('ours'), textFavouring('theirs'));
}

/** Undefined stands for an absent value. `side` wins where both changed the same one. */
export function mergeValues(base: unknown, ours: unknown, theirs: unknown, side: Side, key: string): unknown {
  if (sameData(base, theirs) || sameData(ours, theirs)) return ours;
  if (sameData(base, ours)) return theirs;
  if (isPlainObject(ours) && isPlainObject(theirs)) {
    const before = isPlainObject(base) ? base : {};
    const merged = keysInOrder(Object.keys(ours), { ...theirs, ...ours })
      .map((name): [string, unknown] => [
        name,
        mergeValues(own(before, name), own(ours, name), own(theirs, name), side, name),
      ])
      .filter(([, value]) => value !== undefined);
    return keepsSorted(key, Object.keys(ours)) ? sortKeys(merged) : Object.fromEntries(merged);
  }
  if (Array.isArray(ours) && Array.isArray(theirs))
    return mergeLists(Array.isArray(base) ? base : [], ours, theirs, side);
  return side === 'ours' ? ours : theirs;
}

function mergeLists(base: unknown[], ours: unknown[], theirs: unknown[], side: Side): unknown[] {
  const [baseLines = '', oursLines = '', theirsLines = ''] = [base, ours, theirs].map((list) =>
    list.map((item) => `${JSON.stringify(item)}\n`).join(''),
  );
  const byPosition = mergeLines(baseLines, oursLines, theirsLines);
  if (byPosition.conflicts === 0)
    return byPosition.text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));

  const lacks = (list: unknown[]) => (item: unknown) => !list.some((other) => sameData(other, item));
  const [ourNew = [], theirNew = []] = [ours, theirs].map((list) => list.filter(lacks(base)));
  // One side changed an item that the other changed or removed.
  const clashes = base.some((item) => lacks(ours)(item) && lacks(theirs)(item)) && ourNew.length + theirNew.length > 0;
  // In `--a 2` and `--b 2`, the shared value belongs to both.
  const overlapsPartly = ourNew.some(lacks(theirNew)) && theirNew.some(lacks(ourNew)) && !theirNew.every(lacks(ourNew));
  if (!clashes && !overlapsPartly) {
    const kept = ours.filter((item) => lacks(base)(item) || !lacks(theirs)(item));
    return [...kept, ...theirNew.filter(lacks(ourNew))];
  }
  if (ours.length === base.length && theirs.length === base.length) {
    return base.map((item, index) => mergeValues(item, ours[index], theirs[index], side, ''));
  }
  return side === 'ours' ? ours : theirs;
}
