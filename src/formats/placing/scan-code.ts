// Finds the strings and comments in source code, well enough to tell which one a slot is in.

import type { Language, Quoting } from './languages.js';

export interface Stretch {
  start: number;
  end: number;
  /** For a string, or the part of one between two expressions. */
  quoting?: Quoting;
  /** For a comment: what opens a line comment, or closes a block. */
  lineOpener?: string;
  closer?: string;
}

const BEFORE_REGEXP = /(^|[(,=:[!&|?{;+*%~^-]|=>|\b(return|typeof|case))\s*$/;
const REGEXP = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//y;
/** After any other word, a quote is an apostrophe in JSX. */
const BEFORE_STRING = /(^|\W|\b(from|import|return|case|typeof|in|of|else))$/;

export function scanCode(text: string, language: Language): Stretch[] {
  const stretches: Stretch[] = [];
  const before = (at: number): string => text.slice(Math.max(0, at - 20), at);

  /** Gives the end of the string that opens at `start`, or undefined if none does. */
  const string = (start: number, written: Quoting): number | undefined => {
    const quoting = withPrefix(written, language.hasPrefixes ? before(start) : '');
    const { open, close, escapes, spansLines, nests } = quoting;
    const skips = written.escapes === 'backslash' || escapes === 'quote only' || (escapes === 'shell' && open === '"');
    const known = stretches.length;
    let from = start;
    for (let at = start + open.length; at < text.length && (spansLines || text[at] !== '\n'); at++) {
      if (skips && text[at] === '\\') at++;
      else if (escapes === 'doubled' && text.startsWith(close + close, at)) at++;
      else if (text.startsWith(close, at)) {
        stretches.push({ start: from, end: at + close.length, quoting });
        return at + close.length;
      } else if (nests && text.startsWith('${', at)) {
        stretches.push({ start: from, end: at, quoting });
        at = code(at + 2, true);
        from = at;
      }
    }
    stretches.length = known;
    return undefined;
  };

  /** Gives where it ends: at the text's end, or at the brace that closes an expression. */
  const code = (start: number, isNested: boolean): number => {
    let depth = 0;
    for (let at = start; at < text.length; ) {
      const [here, character] = [at, text[at] as string];
      const startsHere = (mark: string | undefined): boolean => mark !== undefined && text.startsWith(mark, here);
      const lineOpener =
        language.isShell && /\S/.test(text[at - 1] ?? '') ? undefined : language.lineComments.find(startsHere);
      const closer = startsHere(language.blockComment?.[0]) ? language.blockComment?.[1] : undefined;
      const quoting = language.quotings.find(({ open }) => startsHere(open));
      if (lineOpener || closer) {
        const end = text.indexOf(closer ?? '\n', at + (closer ? 2 : 0));
        at = end === -1 ? text.length : end + (closer?.length ?? 0);
        stretches.push({ start: here, end: at, lineOpener, closer });
      } else if (quoting && (!language.hasRegExps || character === '`' || BEFORE_STRING.test(before(at)))) {
        at = string(at, quoting) ?? at + 1;
      } else if (character === '/' && language.hasRegExps && BEFORE_REGEXP.test(before(at))) {
        REGEXP.lastIndex = at;
        at += REGEXP.exec(text)?.[0].length ?? 1;
      } else {
        depth += Number(character === '{') - Number(character === '}');
        if (isNested && depth < 0) return at;
        at += character === '\\' && language.isShell ? 2 : 1;
      }
    }
    return text.length;
  };
  code(0, false);
  return stretches;
}

function withPrefix(quoting: Quoting, before: string): Quoting {
  const letters = /\b[rfbu]{1,2}$/i.exec(before)?.[0].toLowerCase() ?? '';
  const format = letters.includes('f') ? { starts: /[{}]/g, escapeStart: (brace: string) => brace + brace } : {};
  return { ...quoting, ...(letters.includes('r') && { escapes: 'none', starts: undefined }), ...format };
}
