import { escapeMarkup } from '../../base/escaping.js';
import { placeInCode } from './in-code.js';
import { JAVASCRIPT } from './languages.js';
import { filled, type Placer, type Slot } from './slots.js';

/** A script of another type, such as text/template, holds markup. */
const SCRIPT =
  /(<script\b(?![^>]*\btype=(?![^>]*(?:module|javascript|json|importmap)))[^>]*>)([\s\S]*?)(?=<\/script)|[^<]+|</gi;
/** Stands for `<` while an answer is escaped, as `</script>` would end the script also inside a string. */
const OPENER = '\uf8ff';

/** A browser reads no entities in a script. */
export const placeInHtml: Placer = (text, slots, path) => {
  const asMarkup = (part: string): string => filled(part, slots, (slot) => escapeMarkup(slot.text));
  const inScripts: Slot[] = slots.map(({ text }) => ({
    text: text.replaceAll('<', OPENER),
    isAuthors: false,
  }));
  const placed = text.replace(SCRIPT, (all, tag: string | undefined, code: string) =>
    tag === undefined
      ? asMarkup(all)
      : asMarkup(tag) + placeInCode(code, inScripts, path, JAVASCRIPT).replaceAll(OPENER, '\\u003c'),
  );
  for (const [index, slot] of slots.entries()) if (inScripts[index]?.doubt) slot.doubt = inScripts[index].doubt;
  return placed;
};
