import { type Merged, mergeLines } from '../base/merge-lines.js';
import { sameData } from '../base/objects.js';
import { type DecodedText, encodeText, lineEndOf, withLineEnds } from '../base/text.js';
import { type DataFormat, formatOf, parseData } from '../formats/data-file.js';
import { realLines, withRealLines } from '../secrets/stand-ins.js';
import { type Item, textOf } from '../tree/item.js';
import { mergeByKey, mergeValues } from './keys.js';

/** Merges three versions of a file. Undefined when they are not all text. Without a base, every difference conflicts. */
export function mergeFile(
  path: string,
  base: Item | undefined,
  ours: Item,
  theirs: Item,
): { content: Buffer; conflicts: number } | undefined {
  const [mine, other] = [textOf(ours), textOf(theirs)];
  const before = base ? textOf(base) : other && { ...other, text: '' };
  if (!mine || !other || !before) return undefined;

  // How a file is saved is merged apart from what it says, so that a checkout with CRLF is no edit.
  const changed = <Value>(read: (version: DecodedText) => Value): Value =>
    read(base && read(mine) === read(before) ? other : mine);
  const lineEnd = changed(({ text }) => lineEndOf(text));
  const isAllLf = [before, mine, other].every(({ text }) => lineEndOf(text) === '\n');
  const [baseText = '', oursText = '', theirsText = ''] = [before, mine, other].map(({ text }) =>
    isAllLf ? text : withLineEnds(text, '\n'),
  );
  const real = realLines(baseText, oursText, theirsText);
  const { text, conflicts } = mergeText(
    withRealLines(baseText, real),
    oursText,
    withRealLines(theirsText, real),
    base && formatOf(path),
    path,
  );
  try {
    const format = { encoding: changed(({ encoding }) => encoding), bom: changed(({ bom }) => bom) };
    return { content: encodeText(isAllLf ? text : withLineEnds(text, lineEnd), format, path), conflicts };
  } catch {
    // The user's code page cannot hold the new text.
    return undefined;
  }
}

function mergeText(base: string, ours: string, theirs: string, format: DataFormat | undefined, name: string): Merged {
  const byLines = mergeLines(base, ours, theirs);
  if (!format || ours === base) return byLines;
  try {
    if (byLines.conflicts === 0 && holdsBothChanges(byLines.text, [base, ours, theirs], format, name)) return byLines;
    return mergeByKey(base, ours, theirs, format, name);
  } catch {
    // One version does not parse, so lines are all that we have.
    return byLines;
  }
}

/** Lines can merge cleanly into a missing comma, or a key that stands twice. */
function holdsBothChanges(merged: string, versions: string[], format: DataFormat, name: string): boolean {
  const [base, ours, theirs] = versions.map((text) => parseData(text, format, name));
  const isStrict = (text: string): boolean => format !== 'json' || attempt(() => JSON.parse(text)) !== undefined;
  if (versions.every(isStrict) && !isStrict(merged)) return false;
  const result = attempt(() => parseData(merged, format, name));
  return (['ours', 'theirs'] as const).every((side) => sameData(result, mergeValues(base, ours, theirs, side, '')));
}

function attempt(parse: () => unknown): unknown {
  try {
    return parse();
  } catch {
    return undefined;
  }
}
