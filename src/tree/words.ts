import { type Item, sameContent, textOf } from './item.js';

/** Scripts that put no spaces between words go by their characters. */
const WORD = /[\u0e00-\u0eff\u3041-\u9fff]|(?:(?![\u0e00-\u0eff\u3041-\u9fff])[\p{L}\p{N}])+/gu;

/** A text's lines as lists of words, so that what a formatter changes does not count. */
export function wordLines(text: string): string[][] {
  return text.split('\n').flatMap((line) => {
    const words = line.toLowerCase().match(WORD);
    return words ? [words] : [];
  });
}

/** In any order, as a formatter may sort imports. */
export function haveSameWords(a: Item, b: Item | undefined): boolean {
  if (sameContent(a, b)) return true;
  const [one, other] = [a, b].map(
    (item) =>
      textOf(item) &&
      wordLines(textOf(item)?.text ?? '')
        .flat()
        .sort()
        .join(' '),
  );
  return one !== undefined && one === other;
}
