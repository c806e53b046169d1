import { hunksBetween } from '../base/diff.js';
import { type Member, meaningOf, printFile, readsAsMeant, repeatedAnchors, repeatedKeys } from '../formats/syntax.js';
import type { Format } from '../formats/table.js';
import { attachHeaders } from './comments.js';
import { SIDES, type Side, withSide } from './hunks.js';
import { linesOf, type Merged, markDifferences, mergeLines } from './lines.js';
import { undoesRemoval } from './pairing.js';
import { TreeMerge } from './tree-merge.js';

const MOST_TO_PARSE = 2 ** 20;

export interface Texts {
  /** Undefined for a file that both sides added. */
  base: string | undefined;
  ours: string;
  theirs: string;
}

/** Merges a data file by its syntax tree, with `byLines` as the merge to beat. */
export function mergeByKey(texts: Texts, byLines: Merged, path: string, format: Format): Merged {
  const syntax = format.load();
  const parse = (text: string): Member | undefined => {
    try {
      const tree = syntax.parse(text, path);
      return printFile(tree) === text ? tree : undefined;
    } catch {
      return undefined;
    }
  };
  const [ours, theirs] = [parse(texts.ours), parse(texts.theirs)];
  // Such as a Helm chart's template, which only looks like YAML.
  if (!ours || !theirs) return byLines;
  const base = texts.base === undefined ? undefined : parse(texts.base);
  attachHeaders([base, ours, theirs]);
  // An alias goes to the nearest anchor of its name.
  const repeatsAnchor = (tree: Member): boolean =>
    format.name === 'YAML' &&
    repeatedAnchors(tree.value) > Math.max(...[ours, theirs].map(({ value }) => repeatedAnchors(value)));
  const staysStrict = format.name === 'JSON' && isStrictJson(texts.ours) && isStrictJson(texts.theirs);
  const sound = (text: string): Member | undefined => {
    const tree = !staysStrict || isStrictJson(text) ? parse(text) : undefined;
    return tree &&
      !repeatsAnchor(tree) &&
      repeatedKeys(tree.value) <= Math.max(repeatedKeys(ours.value), repeatedKeys(theirs.value))
      ? tree
      : undefined;
  };
  const soundLines = (): Member | undefined => (byLines.conflicts === 0 ? sound(byLines.text) : undefined);
  const favouring = (side: Side) => {
    const merge = new TreeMerge({ base, ours, theirs }, side, path, format.name);
    const tree = merge.run();
    const text = printFile(tree);
    const read = (!staysStrict || isStrictJson(text)) && (text === texts.ours ? ours : parse(text));
    return read && readsAsMeant(tree.value, read.value) ? { ...merge, text, read } : undefined;
  };

  const mine = base || texts.base === undefined ? favouring('ours') : undefined;
  if (mine?.clashes.all === 0) {
    const { text, read, decisions } = mine;
    if (repeatsAnchor(read)) return markDifferences(texts.ours, text);
    const lines = text !== byLines.text && soundLines();
    return {
      text: lines && meaningOf(lines.value) === meaningOf(read.value) ? byLines.text : text,
      conflicts: 0,
      decisions,
    };
  }
  // Lines may know better what belongs together, as when the key above a change was renamed.
  const lines = mine?.clashes.firm ? undefined : soundLines();
  if (lines && !(base && [ours, theirs].some(({ value }) => undoesRemoval(base.value, value, lines.value))))
    return byLines;
  const other = mine && favouring('theirs');
  if (mine && other) return { ...markDifferences(mine.text, other.text), decisions: mine.decisions };
  if (byLines.conflicts > 0 && SIDES.every((side) => sound(withSide(byLines.text, side, path)))) return byLines;
  const narrowed = markDifferences(
    withWhatFits(texts.ours, texts.base, texts.theirs, sound),
    withWhatFits(texts.theirs, texts.base, texts.ours, sound),
  );
  return narrowed.conflicts > 0 ? narrowed : markDifferences(texts.ours, texts.theirs);
}

/** `text` with each of the changes from `base` to `other` that neither clashes with it nor breaks it. */
function withWhatFits(text: string, base = '', other: string, isSound: (text: string) => unknown): string {
  const [was, now] = [linesOf(base), linesOf(other)];
  const hunks = hunksBetween(was, now);
  const keysIn = (lines: string[]): string[] => lines.map((line) => line.split(/[:=]/)[0] as string);
  // What is taken out in one place may be put in at another, and half of such a move would lose it or double it.
  const takesOut = hunks.some(({ start, end, from, to }) => {
    const kept = new Set(keysIn(now.slice(from, to)));
    return keysIn(was.slice(start, end)).some((key) => !kept.has(key));
  });
  if (takesOut || hunks.length * text.length > MOST_TO_PARSE) return text;
  return hunks.reduce((taken, { start, end, from, to }) => {
    const merged = mergeLines(base, taken, [was.slice(0, start), now.slice(from, to), was.slice(end)].flat().join(''));
    return merged.conflicts === 0 && isSound(merged.text) ? merged.text : taken;
  }, text);
}

function isStrictJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
