import { escapeMarkup } from '../../base/escaping.js';
import { doubted, filled, maybeSyntax, type Placer, type Slot } from './slots.js';

const PART = /<!--[\s\S]*?-->|<!\[CDATA\[[\s\S]*?\]\]>|<(?:"[^"]*"|'[^']*'|[^>"'])*>|[^<]+/g;
const MARKUP = /^(?:[^<&]|&#?\w+;)*$|^\s*<([\w:.-]+)[^<>]*(\/>|>.*<\/[\w:.-]+>)\s*$/s;

/** Only what has to be escaped is, as these files were once written without any escaping. */
export const placeInXml: Placer = (text, slots) => {
  const escaping =
    (unsafe: RegExp) =>
    (slot: Slot): string => {
      if (/[<&]/.test(slot.text) && MARKUP.test(slot.text) && !/["']/.test(slot.text.match(unsafe)?.join('') ?? ''))
        return maybeSyntax(slot, 'XML');
      return slot.text.replace(unsafe, (character) =>
        /\s/.test(character) ? `&#${character.charCodeAt(0)};` : escapeMarkup(character),
      );
    };
  return text.replace(PART, (part) => {
    if (part.startsWith('<!--'))
      return filled(part, slots, (slot) =>
        slot.text.includes('--') ? doubted(slot, 'holds "--", which a comment in XML cannot') : slot.text,
      );
    if (part.startsWith('<![')) return filled(part, slots, (slot) => slot.text.replaceAll(']]>', ']]]]><![CDATA[>'));
    if (!part.startsWith('<')) return filled(part, slots, escaping(/[<&]|(?<=\]\])>/g));
    return part.replace(/"[^"]*"|'[^']*'|[^"']+/g, (piece) =>
      filled(
        piece,
        slots,
        /^["']/.test(piece)
          ? escaping(new RegExp(`[<&\\n\\t${piece[0]}]`, 'g'))
          : (slot) => maybeSyntax(slot, 'a part of the tag'),
      ),
    );
  });
};
