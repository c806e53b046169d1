import { hunksBetween } from '../base/diff.js';
import { wordLines } from '../tree/words.js';
import type { Texts } from './keys.js';

/** Below this, a few edits already touch every line, unless the user's file is much longer. */
const LEAST_LINES = 4;
const LONG = 10;
/** The shares of the lines and of the pairs of words that may be left. */
const MOST_LEFT = { lines: 0.25, phrases: 0.4 };
/** More may be left of a sample, such as its imports, if that is this small a part of the user's file. */
const MOST_LEFT_OF_SAMPLE = { lines: 0.5, phrases: 0.7, part: 0.12 };
const IS_DATA =
  /\.(xml|[a-z]+proj|plist|properties|[ct]sv|lock|conf|mod|tf|tfvars)$|(^|\/)(CODEOWNERS|\.gitattributes)$/i;

/** Pairs of words also survive when lines are wrapped anew or added to. */
function phrasesOf(lines: string[][]): string[] {
  const words = lines.flat();
  return words.flatMap((word, index) => (index === 0 ? [] : `${words[index - 1]} ${word}`));
}

function shareLeft(before: string[], after: string[]): number {
  const [old, present] = [new Set(before), new Set(after)];
  return [...old].filter((each) => present.has(each)).length / old.size;
}

/** Each line may have another value, and still start as it did. */
function isEditedInPlace(before: string[][], after: string[][]): boolean {
  const [old = [], present = []] = [before, after].map((lines) => lines.map(([first = '']) => first));
  const changed = hunksBetween(old, present).reduce((sum, { start, end }) => sum + end - start, 0);
  return present.length <= 2 * old.length && changed <= 0.4 * old.length;
}

/** Whether the user has replaced nearly all of a text file, with something other than the config's next version. */
export function isRewritten({ base = '', ours, theirs }: Texts, path: string): boolean {
  const [was = [], mine = [], next = []] = [base, ours, theirs].map(wordLines);
  if (IS_DATA.test(path) || was.length === 0 || (was.length < LEAST_LINES && mine.length < LONG)) return false;
  const joined = (lines: string[][]): string[] => lines.map((words) => words.join(' '));
  const isGone = (lines: string[][]): boolean => {
    const words = new Set(mine.flat());
    const phrases = lines.filter((line) => line.length > 1).flatMap((line) => phrasesOf([line]));
    const lone = lines.filter((line) => line.length === 1).flat();
    const left = shareLeft([...phrases, ...lone], [...phrasesOf(mine), ...words]);
    const linesLeft = shareLeft(joined(lines), joined(mine));
    const limits = shareLeft(joined(mine), joined(lines)) <= MOST_LEFT_OF_SAMPLE.part ? MOST_LEFT_OF_SAMPLE : MOST_LEFT;
    return linesLeft <= limits.lines && left <= limits.phrases;
  };
  return isGone(was) && !isEditedInPlace(was, mine) && (next.length === 0 || isGone(next));
}
