import widthOf from 'fast-string-width';
import { withoutColours } from '../base/escaping.js';

export { widthOf };

/** Breaks lines between words. `indent` starts each new line, and `taken` columns of the first are in use already. */
export function wrap(text: string, columns: number, indent = '', taken = 0): string {
  let used = taken;
  let hasWord = false;
  return text.replace(/\n|([ \t]*)([^ \t\n]+)/g, (piece, _gap, word?: string) => {
    const breaks = word !== undefined && hasWord && used + widthOf(piece) > columns;
    used = word === undefined ? 0 : breaks ? indent.length + widthOf(word) : used + widthOf(piece);
    hasWord = word !== undefined;
    return breaks ? `\n${indent}${word}` : piece;
  });
}

/** Further lines start below the text, or below the second column of a table. A command stays whole, for copying. */
export function wrapOutput(text: string, columns: number): string {
  return text.replace(/.+/g, (line) => {
    const plain = withoutColours(line);
    if (/^\s+projectsetup new /.test(plain)) return line;
    const [start = ''] = /^ *\S+ {2,}/.exec(plain) ?? [];
    const indent = start.length > 0 && start.length < columns / 3 ? start.length : plain.search(/\S|$/);
    return wrap(line, columns, ' '.repeat(Math.min(indent, columns / 2)));
  });
}

export function rowsOf(text: string, columns: number): number {
  return text.split('\n').reduce((rows, line) => rows + Math.max(1, Math.ceil(widthOf(line) / columns)), 0);
}
