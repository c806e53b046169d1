// A file that the config's own commands have changed, as a formatter does. Those changes are not the user's.
import { hunksBetween } from '../base/diff.js';
import { encodeText, splitLines } from '../base/text.js';
import { withEndsOf, withPlainEnds } from '../formats/line-ends.js';
import { formatOf } from '../formats/table.js';
import { type Item, textOf } from '../tree/item.js';
import { mergeFile } from './file.js';
import { withSide } from './hunks.js';
import { linesOf, mergeChunks } from './lines.js';

const INDENTATION_COUNTS = /\.(pyi?|ya?ml|sass|pug|haml|coffee|nim|hs|elm|md)$|(^|\/)makefile$/i;

const plainTextOf = (item: Item): string => withPlainEnds(textOf(item)?.text ?? '');
const fileOf = (text: string): Item => ({ kind: 'file', content: Buffer.from(text) });

/** For a file that nobody has edited. What a command added stays, and where that clashes the config wins. */
export function mergeOverCommands(path: string, base: Item, ours: Item, theirs: Item): { item: Item; lost?: boolean } {
  const [merged, decoded] = [mergeFile(path, base, ours, theirs), textOf(ours)];
  if (!merged || !decoded) return { item: theirs, lost: true };
  const item: Item = { kind: 'file', content: merged.content };
  if (merged.conflicts === 0) return { item };
  if (formatOf(path, decoded.text)) {
    const text = withSide(textOf(item)?.text ?? '', 'theirs', path);
    return { item: { kind: 'file', content: encodeText(text, decoded, path) }, lost: true };
  }
  const chunks = mergeChunks(linesOf(plainTextOf(base)), linesOf(plainTextOf(ours)), linesOf(plainTextOf(theirs)));
  const lines = chunks.flatMap((chunk) =>
    Array.isArray(chunk) ? chunk : [...chunk.theirs, ...(chunk.bothAdd ? chunk.ours : [])],
  );
  return {
    item: { kind: 'file', content: encodeText(withEndsOf(decoded.text, lines.join('')), decoded, path) },
    lost: chunks.some((chunk) => !Array.isArray(chunk) && !chunk.bothAdd),
  };
}

/** The config's two versions, with each line that the formatter has only respelled as the user's file has it. */
export function asFormatted(path: string, base: Item, ours: Item, theirs: Item): [base: Item, theirs: Item] {
  if ([base, ours, theirs].some((item) => textOf(item)?.encoding !== 'utf8')) return [base, theirs];
  const [was, mine, next] = [base, ours, theirs].map((item) => splitLines(plainTextOf(item))) as [
    string[],
    string[],
    string[],
  ];
  const bare = (line: string): string =>
    (INDENTATION_COUNTS.test(path) ? (/^[ \t]*/.exec(line)?.[0] ?? '') : '') +
    line.replace(/\s|[;,]\s*$/g, '').replaceAll("'", '"');
  /** `lines`, with those that equal one of `models` taken from `spellings` at that one's place. */
  const respelled = (
    lines: string[],
    models: string[],
    spellings: string[],
    key: (line: string) => string,
  ): string[] => {
    const result = [...lines];
    let [at, there] = [0, 0];
    for (const { start, end, to } of [
      ...hunksBetween(lines.map(key), models.map(key)),
      { start: lines.length, end: 0, to: 0 },
    ]) {
      while (at < start) result[at++] = (spellings[there++] as string).replace(/\n?$/, '\n');
      [at, there] = [end, to];
    }
    return result;
  };
  const formatted = respelled(was, mine, mine, bare);
  return [fileOf(formatted.join('')), fileOf(respelled(next, was, formatted, (line) => line).join(''))];
}
