import type { Texts } from './keys.js';

/** Below this, a few edits already touch every line. */
const LEAST_LINES = 4;
const MOST_LINES_LEFT = 0.25;
const MOST_PHRASES_LEFT = 0.4;
const IS_DATA =
  /\.(xml|[a-z]+proj|plist|properties|[ct]sv|lock|conf|mod|tf|tfvars)$|(^|\/)(CODEOWNERS|\.gitattributes)$/i;

/** A text's lines as lists of words, so that what a formatter changes does not count. */
export function wordLines(text: string): string[][] {
  return text.split('\n').flatMap((line) => {
    const words = line.match(/[\p{L}\p{N}]+/gu);
    return words ? [words] : [];
  });
}

/** Pairs of words also survive when lines are wrapped anew or added to. */
function phrasesOf(lines: string[][]): string[] {
  const words = lines.flat();
  return words.flatMap((word, index) => (index === 0 ? [] : `${words[index - 1]} ${word}`));
}

function shareLeft(before: string[], after: string[]): number {
  const [old, present] = [new Set(before), new Set(after)];
  return [...old].filter((each) => present.has(each)).length / old.size;
}

/** Whether the user has replaced nearly all of a text file, with something other than the config's next version. */
export function isRewritten({ base = '', ours, theirs }: Texts, path: string): boolean {
  const [was = [], mine = [], next = []] = [base, ours, theirs].map(wordLines);
  if (IS_DATA.test(path) || was.length < LEAST_LINES) return false;
  const joined = (lines: string[][]): string[] => lines.map((words) => words.join(' '));
  const isGone = (lines: string[][]): boolean => {
    const words = new Set(mine.flat());
    const phrases = lines.filter((line) => line.length > 1).flatMap((line) => phrasesOf([line]));
    const lone = lines.filter((line) => line.length === 1).flat();
    const left = shareLeft([...phrases, ...lone], [...phrasesOf(mine), ...words]);
    return shareLeft(joined(lines), joined(mine)) <= MOST_LINES_LEFT && left <= MOST_PHRASES_LEFT;
  };
  return isGone(was) && (next.length === 0 || isGone(next));
}
