import { lineEndOf, splitLines, withLineEnds } from '../base/text.js';

export function withPlainEnds(text: string): string {
  return text.replace(text.includes('\n') ? /\r\n/g : /\r/g, '\n');
}

/** Gives `changed`, which has `\n` line ends, those of `original`. Where these are mixed, each line that stays keeps its own. */
export function withEndsOf(original: string, changed: string): string {
  if (!original.includes('\r')) return changed;
  if (!original.includes('\n')) return withLineEnds(changed, '\r');
  if (!/(?<!\r)\n/.test(original)) return withLineEnds(changed, '\r\n');
  const [old, lines, usual] = [splitLines(original), splitLines(changed), lineEndOf(original)];
  let [text, position] = ['', 0];
  for (const { start, end, from, to } of importSync(import('../base/diff.js')).hunksBetween(
    old.map(withPlainEnds),
    lines,
  )) {
    text += old.slice(position, start).join('') + withLineEnds(lines.slice(from, to).join(''), usual);
    position = end;
  }
  return text + old.slice(position).join('');
}
