import { escapeJson, escapeMarkup } from '../../base/escaping.js';
import { JAVASCRIPT, JSON_LIKE, type Language, type Quoting, TOML } from './languages.js';
import { type Stretch, scanCode } from './scan-code.js';
import { doubted, filled, inLineComment, maybeSyntax, type Slot, slotsIn } from './slots.js';

const IN_TAG = /<[a-z][\w.:-]*\s(?:[^<>;]|=>)*?(?<=\s)[\w:-]+=$|<[a-z][\w.:-]*\s+[\w:-]+=$/i;
const IN_DOCKER_LIST = /^\s*(CMD|ENTRYPOINT|RUN|COPY|SHELL|VOLUME)\s+\[\s*("[^"]*"\s*,\s*)*$/;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export function placeInCode(text: string, slots: Slot[], path: string, language: Language): string {
  const hasMarkup = language === JAVASCRIPT && /x$|\.(vue|svelte|astro)$/.test(path);
  const outside = (slot: Slot): string => {
    const risky =
      language === JSON_LIKE
        ? /$^/
        : hasMarkup
          ? /[<>{}]/
          : language.isShell
            ? /['"`\n<>\\#&;|$()]/
            : /['"`\n<>{}\\#]|\/[/*]/;
    return risky.test(slot.text) ? maybeSyntax(slot, 'code') : slot.text;
  };
  const spell = ({ start, end, quoting, lineOpener, closer }: Stretch): string => {
    const written = text.slice(start, end);
    if (lineOpener) return filled(written, slots, (slot) => inLineComment(slot, lineOpener));
    if (!quoting)
      return filled(written, slots, (slot) =>
        slot.text.includes(closer as string) ? doubted(slot, 'ends the comment that it is in') : slot.text,
      );
    if (hasMarkup && !quoting.nests && IN_TAG.test(text.slice(Math.max(0, start - 1000), start)))
      return filled(written, slots, (slot) =>
        slot.text.replace(new RegExp(`${quoting.close}|&(?=#?\\w+;)`, 'g'), escapeMarkup),
      );
    if (
      language.isShell &&
      quoting.open === '"' &&
      IN_DOCKER_LIST.test(text.slice(text.lastIndexOf('\n', start) + 1, start))
    )
      return filled(written, slots, (slot) => escapeJson(slot.text));
    // TOML has another kind of string that can hold anything.
    if (
      language === TOML &&
      quoting.open === "'" &&
      slotsIn(written, slots).some((slot) => /['\p{Cc}]/u.test(slot.text))
    )
      return JSON.stringify(filled(written.slice(1, -1), slots));
    return filled(written, slots, (slot, offset) => {
      const following = written.slice(offset).replace(/^\w+?slotqZ/, '');
      const spelled = inString(slot, quoting, following);
      // With the template's own text, it may add up to `${`.
      const edges = [written.charAt(offset - 1) + spelled.charAt(0), spelled.slice(-1) + following.charAt(0)];
      return quoting.nests && edges.includes('${') ? doubted(slot, 'starts an expression there') : spelled;
    });
  };
  let [result, position] = ['', 0];
  for (const stretch of scanCode(text, language, hasMarkup)) {
    result += filled(text.slice(position, stretch.start), slots, outside) + spell(stretch);
    position = stretch.end;
  }
  return result + filled(text.slice(position), slots, outside);
}

function inString(slot: Slot, quoting: Quoting, following: string): string {
  const { close, escapes, spansLines, starts, escapeStart = (start: string) => `\\${start}` } = quoting;
  const { text, isAuthors } = slot;
  const quote = close[0] as string;
  // Inside three quotes, one or two are text.
  const isLong = close === quote.repeat(3);
  const closes = (value: string): boolean => (isLong ? value + following.slice(0, 2) : value).includes(close);
  if (
    isAuthors &&
    !closes(escapes === 'doubled' ? text.replaceAll(close + close, '') : text.replace(/\\./gs, '')) &&
    !/\\$/.test(text.replaceAll('\\\\', '')) &&
    (spansLines || !text.includes('\n'))
  )
    return escapes === 'backslash' && /\\[^\\'"]/.test(text.replaceAll('\\\\', ''))
      ? doubted(slot, 'holds a backslash, which starts an escape there')
      : text;
  const withoutStarts = (value: string): string => (starts ? value.replace(starts, escapeStart) : value);
  switch (escapes) {
    case 'none': {
      const fits =
        !closes(text) &&
        (spansLines || !text.includes('\n')) &&
        (!starts || quoting.escapeStart || text.search(starts) === -1);
      return fits && !(text.endsWith('\\') && following === close && quote !== '`')
        ? withoutStarts(text)
        : doubted(slot, 'does not fit into the raw string that it is in');
    }
    case 'doubled':
      return withoutStarts(text.replaceAll(close, close + close));
    case 'quote only':
      return text.replace(/'|\\(?=['\\]|$)/g, '\\$&');
    case 'shell':
      if (quote === "'") return text.replaceAll("'", "'\\''");
      if (/\$(\{\w+\}|[A-Z_]{2,})/.test(text)) maybeSyntax(slot, 'a variable');
      return text.replace(/["`]|\\(?=["`$\\\n]|$)|\$(?!\{\w+\}|[A-Z_]{2,}|\s)/g, '\\$&');
    case 'backslash': {
      const escaped = text.replaceAll('\\', '\\\\');
      const controls = spansLines ? /(?![\n\t])\p{Cc}/gu : /\p{Cc}/gu;
      return withoutStarts(closes(text) ? escaped.replaceAll(quote, `\\${quote}`) : escaped).replace(
        controls,
        (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
      );
    }
  }
}
