import { doubted, filled, inLineComment, maybeSyntax, type Placer, type Slot, slotsIn } from './slots.js';

const LINE =
  /^([ \t]*(?:export[ \t]+)?[\w.-]+[ \t]*=[ \t]*)("(?:\\"|[^"])*"|'[^']*'|[^#\r\n]*?)(?=[ \t]*(?:#|$))|#.*|[^\s#].*/gm;

export const placeInEnv: Placer = (text, slots) =>
  text.replace(LINE, (all, head: string | undefined, written: string) => {
    if (all.startsWith('#')) return filled(all, slots, (slot) => inLineComment(slot, '#'));
    if (head === undefined) return filled(all, slots, (slot) => maybeSyntax(slot, 'a setting'));
    return filled(head, slots) + spell(written, slots);
  });

function spell(written: string, slots: Slot[]): string {
  const quote = /^(["'])[\s\S]*\1$/.exec(written)?.[1];
  const inner = quote ? written.slice(1, -1) : written;
  const [meant, around, inside] = [filled(inner, slots), filled(inner, slots, () => ''), slotsIn(inner, slots)];
  const breaks = { '"': /"|\\[nr\\]|\\$/, "'": /'|\\$/ }[quote as '"'] ?? /[#\r\n]/;
  const isQuotedByAuthor = !quote && inside.every(({ isAuthors }) => isAuthors) && /^(["']).*\1$/.test(meant);
  const isBroken =
    !isQuotedByAuthor && (inside.some((slot) => breaks.test(slot.text)) || (!quote && /^[\s"'`]|\s$/.test(meant)));
  if (!isBroken)
    return filled(written, slots, (slot) =>
      quote !== "'" && /\$[\w{]/.test(slot.text)
        ? maybeSyntax(slot, 'a variable, to readers that expand them')
        : slot.text,
    );
  // Only single quotes mean plain text to shells, dotenv and Docker Compose alike.
  if (!/'|\\$/.test(meant) && (quote === "'" || !/[$\\]/.test(around))) return `'${meant}'`;
  if (
    inside.every((slot) => !/["\\$]/.test(slot.text)) &&
    !around.includes('"') &&
    (quote !== "'" || !/[$\\]/.test(around))
  )
    return `"${meant}"`;
  return filled(written, slots, (slot) =>
    doubted(slot, 'holds characters that no quotes in a .env file keep for every reader'),
  );
}
