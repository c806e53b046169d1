import { type Item, sameContent, textOf } from './item.js';

const LAYOUT = /[\s;,()]/g;
const INDENTATION_COUNTS = /\.(pyi?|ya?ml|sass|pug|haml|coffee|nim|hs|elm|md)$|(^|\/)makefile$/i;

/** A text's lines as lists of words, so that what a formatter changes does not count. */
export function wordLines(text: string): string[][] {
  // Scripts that put no spaces between words go by their characters.
  const word = /[\u0e00-\u0eff\u3041-\u9fff]|(?:(?![\u0e00-\u0eff\u3041-\u9fff])[\p{L}\p{N}])+/gu;
  return text.split('\n').flatMap((line) => {
    const words = line.toLowerCase().match(word);
    return words ? [words] : [];
  });
}

/** In any order, as a formatter may sort imports. */
export function haveSameWords(a: Item, b: Item | undefined): boolean {
  return sameContent(a, b) || readAlike(a, b, (text) => wordLines(text).flat().sort().join(' '));
}

/** Without what a formatter adds or takes away: spaces outside of strings, and the marks in `loose`. */
export function withoutLayout(text: string, loose: RegExp): string {
  return text.replace(/(["'])((?:\\.|(?!\1)[^\\\n])*)\1|[^"']+|./gs, (part, quote, inner) =>
    quote ? `"${inner}"` : part.replace(loose, ''),
  );
}

/** Whether two files differ in nothing but their layout. */
export function isReformatted(a: Item | undefined, b: Item | undefined): boolean {
  return readAlike(a, b, (text) => withoutLayout(text, LAYOUT));
}

/** A line's indentation, in a kind of file where that has a meaning. */
export function meaningfulIndent(line: string, path: string): string {
  return INDENTATION_COUNTS.test(path) ? (/^[ \t]*(?=\S)/.exec(line)?.[0] ?? '') : '';
}

/** Whether they differ only in layout that no person would change to mean something. */
export function isSurelyReformatted(a: Item | undefined, b: Item | undefined, path: string): boolean {
  const withVisibleIndent = (line: string): string => '>'.repeat(meaningfulIndent(line, path).length) + line;
  return readAlike(a, b, (text) => withoutLayout(text.split('\n').map(withVisibleIndent).join('\n'), LAYOUT));
}

/** Whether they differ only in years and dates, and in quotes and escapes, which earlier releases wrote otherwise. */
export function differInDatesOrQuotes(a: Item | undefined, b: Item | undefined): boolean {
  return readAlike(a, b, (text) =>
    text
      .replace(/\b20\d\d(-\d\d-\d\d([T ]\d\d:[\d:.]+Z?)?)?\b/g, '0000')
      .replace(/&(amp|lt|gt|quot|apos|#3[49]);|[&<>"'`\\\r]/g, ''),
  );
}

function readAlike(a: Item | undefined, b: Item | undefined, read: (text: string) => string): boolean {
  const [one, other] = [textOf(a), textOf(b)];
  return one !== undefined && other !== undefined && read(one.text) === read(other.text);
}
