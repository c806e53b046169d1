import { splitLines } from '../base/text.js';
import { type Entry, textOf } from '../tree/item.js';

/** A file's lines without indentation or a closing comma, as a merge may change both. */
export function bareLines(entry: Entry | undefined): string[] {
  return splitLines(textOf(entry)?.text ?? '').map((line) => line.trim().replace(/,$/, ''));
}
