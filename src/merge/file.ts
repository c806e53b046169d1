import { type DecodedText, encodeText, lineEndOf } from '../base/text.js';
import { withEndsOf, withPlainEnds } from '../formats/line-ends.js';
import { type Format, formatOf } from '../formats/table.js';
import { realLines, withRealLines } from '../secrets/stand-ins.js';
import { type Item, textOf } from '../tree/item.js';
import { mergeByKey, type Texts } from './keys.js';
import { type Merged, markDifferences, mergeLines } from './lines.js';
import { overrulesUser } from './precedence.js';
import { isRewritten } from './rewritten.js';

export interface MergedFile extends Omit<Merged, 'text'> {
  content: Buffer;
  /** The user has made the file their own, so `content` is theirs. */
  isRewritten?: boolean;
}

/** Merges three versions of a file. Undefined when they are not all text. Without a base, both sides added it. */
export function mergeFile(path: string, base: Item | undefined, ours: Item, theirs: Item): MergedFile | undefined {
  const [mine, other] = [textOf(ours), textOf(theirs)];
  const before = base ? textOf(base) : other && { ...other, text: '' };
  if (!mine || !other || !before) return undefined;

  // How a file is saved is merged apart from what it says, so that a checkout with CRLF is no edit.
  const decider = (read: (version: DecodedText) => unknown): DecodedText =>
    base && read(mine) === read(before) && read(other) !== read(mine) ? other : mine;
  const [baseText = '', oursText = '', theirsText = ''] = [before, mine, other].map(({ text }) => withPlainEnds(text));
  const real = realLines(baseText, oursText, theirsText);
  const texts = {
    base: base && withRealLines(baseText, real),
    ours: oursText,
    theirs: withRealLines(theirsText, real),
  };
  const format = formatOf(path, oursText);
  if (!format && texts.base !== oursText && isRewritten(texts, path))
    return { content: encodeText(mine.text, mine, path), conflicts: 0, isRewritten: true };

  const { text, ...result } = mergeText(texts, path, format);
  try {
    const saving = { encoding: decider(({ encoding }) => encoding).encoding, bom: decider(({ bom }) => bom).bom };
    return {
      ...result,
      content: encodeText(withEndsOf(decider((each) => lineEndOf(each.text)).text, text), saving, path),
    };
  } catch {
    // The user's code page cannot hold the new text.
    return undefined;
  }
}

function mergeText(texts: Texts, path: string, format: Format | undefined): Merged {
  const { base = '', ours, theirs } = texts;
  const byLines = mergeLines(base, ours, theirs);
  if (ours === base || theirs === base || ours === theirs) return byLines;
  const fits = format && Math.max(base.length, ours.length, theirs.length) <= format.megabytes[0] * 2 ** 20;
  const merged = fits ? mergeByKey(texts, byLines, path, format) : byLines;
  if (merged.conflicts > 0 || !overrulesUser(texts, merged.text, path, format)) return merged;
  // Unlike the merge by key, this one leaves each side's rules where that side put them.
  return byLines.conflicts > 0 ? byLines : markDifferences(ours, byLines.text);
}
