// A file that the config's own commands have changed, as a formatter does. Those changes are not the user's.

import { hunksBetween, matchesBetween } from '../base/diff.js';
import { encodeText, splitLines } from '../base/text.js';
import { withEndsOf, withPlainEnds } from '../formats/line-ends.js';
import { repeatedKeys } from '../formats/syntax.js';
import { formatOf } from '../formats/table.js';
import { type Item, textOf } from '../tree/item.js';
import { haveSameWords, isSurelyReformatted, meaningfulIndent, withoutLayout, wordLines } from '../tree/words.js';
import { mergeFile } from './file.js';
import { withSide } from './hunks.js';
import { linesOf, mergeChunks } from './lines.js';

const plainTextOf = (item: Item): string => withPlainEnds(textOf(item)?.text ?? '');
const fileOf = (text: string): Item => ({ kind: 'file', content: Buffer.from(text) });
const bareLine = (line: string, path: string): string =>
  meaningfulIndent(line, path) + withoutLayout(line.replace(/[;,]?\s*$/, ''), /\s/g);

/** Tells what is only a formatter's work, and so may be dropped. */
interface Likeness {
  isAlike: (a: Item, b: Item) => boolean;
  keyOf: (line: string) => string;
}

const BY_WORDS: Likeness = { isAlike: haveSameWords, keyOf: (line) => wordLines(line).join() };
const byLayout = (path: string): Likeness => ({
  isAlike: (a, b) => isSurelyReformatted(a, b, path),
  keyOf: (line) => bareLine(line, path),
});

/**
 * For a file that nobody has edited: what a command did stays, as far as it can. Where it truly clashes, the config's
 * lines win only if a command `runsAgain`. Otherwise this gives undefined. If it `isUnsure` that the changes are a
 * command's, only layout gives way.
 */
export function mergeOverCommands(
  path: string,
  base: Item,
  ours: Item,
  theirs: Item,
  runsAgain: boolean,
  isUnsure = false,
): { item: Item; lost?: boolean } | undefined {
  const [mayLose, likeness] = isUnsure ? [false, byLayout(path)] : [runsAgain, BY_WORDS];
  const [merged, decoded] = [mergeFile(path, base, ours, theirs), textOf(ours)];
  if (!merged || !decoded) return mayLose ? { item: theirs, lost: true } : undefined;
  if (merged.conflicts === 0 && !merged.isRewritten) return { item: { kind: 'file', content: merged.content } };
  if (likeness.isAlike(base, ours) && merged.isRewritten) return { item: theirs };
  const chunks = mergeChunks(linesOf(plainTextOf(base)), linesOf(plainTextOf(ours)), linesOf(plainTextOf(theirs)));
  const settled = chunks.map((chunk) =>
    Array.isArray(chunk) ? chunk : settle(chunk.base ?? [], chunk.ours, chunk.theirs, likeness),
  );
  const lost = settled.includes(undefined);
  if (lost && !mayLose) return undefined;
  const text = settled.flatMap((lines, index) => lines ?? (chunks[index] as { theirs: string[] }).theirs).join('');
  if (isSound(text, path) || !isSound(plainTextOf(theirs), path))
    return { item: { kind: 'file', content: encodeText(withEndsOf(decoded.text, text), decoded, path) }, lost };
  const byKey = withSide(textOf({ kind: 'file', content: merged.content })?.text ?? '', 'theirs', path);
  return mayLose ? { item: { kind: 'file', content: encodeText(byKey, decoded, path) }, lost: true } : undefined;
}

function settle(base: string[], ours: string[], theirs: string[], { isAlike, keyOf }: Likeness): string[] | undefined {
  if (base.length > 0 && isAlike(fileOf(base.join('')), fileOf(ours.join('')))) return theirs;
  const hunks = hunksBetween(base.map(keyOf), ours.map(keyOf));
  if (hunks.every(({ start, end }) => start === end)) {
    const added = (isAbove: boolean): string[] =>
      hunks
        .filter(({ start }) => (start === 0 && base.length > 0) === isAbove)
        .flatMap(({ from, to }) => ours.slice(from, to));
    return [...added(true), ...theirs, ...added(false)];
  }
  // Such as a name that a command has filled in.
  const [was = [], mine = [], next = []] = [base, ours, theirs].map(
    (lines) => lines.join('').match(/\w+|\s+|./gs) ?? [],
  );
  const byWords = mergeChunks(was, mine, next);
  return byWords.every(Array.isArray) ? byWords.flat() : undefined;
}

function isSound(text: string, path: string): boolean {
  try {
    const tree = formatOf(path, text)?.load().parse(text, path);
    return !tree || repeatedKeys(tree.value) === 0;
  } catch {
    return false;
  }
}

/** The config's two versions, with each line that the formatter has only respelled as the user's file has it. */
export function asFormatted(path: string, base: Item, ours: Item, theirs: Item): [base: Item, theirs: Item] {
  if ([base, ours, theirs].some((item) => textOf(item)?.encoding !== 'utf8')) return [base, theirs];
  const [was, mine, next] = [base, ours, theirs].map((item) => splitLines(plainTextOf(item))) as [
    string[],
    string[],
    string[],
  ];
  const bare = (line: string): string => bareLine(line, path);
  /** `lines`, with those that equal one of `models` taken from `spellings` at that one's place. */
  const respelled = (
    lines: string[],
    models: string[],
    spellings: string[],
    key: (line: string) => string,
  ): string[] => {
    const result = [...lines];
    for (const [at, there] of matchesBetween(lines.map(key), models.map(key)))
      result[at] = (spellings[there] as string).replace(/\n?$/, '\n');
    return result;
  };
  const formatted = respelled(was, mine, mine, bare);
  return [fileOf(formatted.join('')), fileOf(respelled(next, was, formatted, (line) => line).join(''))];
}
