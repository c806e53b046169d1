import { splitLines } from '../base/text.js';
import { type Item, textOf } from '../tree/item.js';

/** A file's lines without indentation or a closing comma, as a merge may change both. */
export function bareLines(item: Item | undefined): string[] {
  return splitLines(textOf(item)?.text ?? '').map((line) => line.trim().replace(/,$/, ''));
}
