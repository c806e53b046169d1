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

const TAG = /<(\/?)([a-z][\w.:-]*(?=[\s/>])|(?=>))/iy;
/** After a value, `<` compares or starts a type's arguments. */
const BEFORE_TAG = /(^|[^\w)\]\s]|\breturn|\n)\s*$/;
const HOLDS_NO_MARKUP = /^(script|style|area|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const HERE_DOCUMENT = /(?<!<)<<-?[ \t]*['"\\]?([a-z_]\w*)/iy;

/** With `hasMarkup`, the text between tags is no code, and a quote in it starts no string. */
export function scanCode(text: string, language: Language, hasMarkup = false): Stretch[] {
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

  const matchAt = (pattern: RegExp, at: number): string[] => {
    pattern.lastIndex = at;
    return pattern.exec(text) ?? [];
  };

  /** Gives the end of the element that opens at `start`, or undefined if none does. */
  const element = (start: number): number | undefined => {
    const known = stretches.length;
    let [depth, opened] = [0, [] as string[]];
    for (let at = start; at < text.length; ) {
      const [tag, slash, name = ''] = opened.length > 0 ? [] : matchAt(TAG, at);
      const quoting = opened.length > 0 && language.quotings.find(({ open }) => open === text[at]);
      if (tag) [opened, at] = [[slash as string, name], at + tag.length];
      else if (at === start) break;
      else if (quoting) at = string(at, { ...quoting, spansLines: true }) ?? at + 1;
      // Svelte closes a block with `{/if}`.
      else if (text[at] === '{' && !/^\{\/\w/.test(text.slice(at, at + 3))) at = code(at + 1, true) + 1;
      else if (text[at++] === '>' && opened.length > 0) {
        if (!HOLDS_NO_MARKUP.test(opened[1] as string) && (opened[0] || text[at - 2] !== '/'))
          depth += opened[0] ? -1 : 1;
        if (depth <= 0) return at;
        opened = [];
      }
    }
    stretches.length = known;
    return undefined;
  };

  /** Gives where it ends: at the text's end, or at the brace that closes an expression. */
  const code = (start: number, isNested: boolean): number => {
    let [depth, documentEnd] = [0, undefined as string | undefined];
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
      } else if (character === '<' && hasMarkup && BEFORE_TAG.test(before(at))) {
        at = element(at) ?? at + 1;
      } else if (character === '\n' && documentEnd) {
        at += new RegExp(`^[^]*?\\n\\t*${documentEnd}(?=\\r?\\n|$)`).exec(text.slice(at))?.[0].length ?? 1;
        documentEnd = undefined;
      } else if (character === '/' && language.hasRegExps && BEFORE_REGEXP.test(before(at))) {
        at += matchAt(REGEXP, at)[0]?.length ?? 1;
      } else {
        if (character === '<' && language.isShell) documentEnd ??= matchAt(HERE_DOCUMENT, at)[1];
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
