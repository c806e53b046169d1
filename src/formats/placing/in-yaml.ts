import { isScalar, parseAllDocuments, parseDocument, type Scalar, visit } from 'yaml';
import { escapeJson } from '../../base/escaping.js';
import { doubted, filled, inLineComment, maybeSyntax, type Placer, SLOT, type Slot, slotsIn } from './slots.js';

interface Place {
  node: Scalar;
  start: number;
  end: number;
  isInFlow: boolean;
  isKey: boolean;
}

const NO_TEXT_IN_OLD_YAML = /^(yes|no|on|off|[1-9]\d*(:[0-5]?\d)+)$/i;

export const placeInYaml: Placer = (text, slots) => {
  const places: Place[] = [];
  for (const document of parseAllDocuments(text, { uniqueKeys: false, logLevel: 'silent' })) {
    if (document.errors.length > 0)
      return filled(text, slots, (slot) => doubted(slot, 'stands in YAML that does not parse without it'));
    visit(document, {
      Scalar(key, node, ancestors) {
        const [start = 0, end = 0] = node.range ?? [];
        if (text.slice(start, end).search(SLOT) === -1) return;
        places.push({
          node,
          start,
          end,
          isKey: key === 'key',
          isInFlow: ancestors.some((each) => 'flow' in each && each.flow),
        });
      },
    });
  }
  const between = (start: number, end?: number): string =>
    filled(text.slice(start, end), slots, (slot) => inLineComment(slot, '#'));
  let [result, position] = ['', 0];
  for (const place of places.sort((a, b) => a.start - b.start)) {
    result += between(position, place.start) + spell(place, text, slots);
    position = place.end;
  }
  return result + between(position);
};

function spell(place: Place, text: string, slots: Slot[]): string {
  const { node, start, end, isInFlow, isKey } = place;
  const written = text.slice(start, end);
  const [meant, asIs, inside] = [filled(String(node.value), slots), filled(written, slots), slotsIn(written, slots)];
  if (node.type === 'BLOCK_LITERAL' || node.type === 'BLOCK_FOLDED')
    return inBlock(written, slots, node.type === 'BLOCK_FOLDED');
  if (node.type === 'QUOTE_DOUBLE')
    return filled(written, slots, (slot) =>
      slot.isAuthors && isOneString(`"${slot.text}"`) ? slot.text : escapeJson(slot.text),
    );
  if (node.type === 'QUOTE_SINGLE') {
    if (inside.some((slot) => /[\p{Cc}]/u.test(slot.text))) return JSON.stringify(meant);
    return filled(written, slots, (slot) =>
      slot.isAuthors && isOneString(`'${slot.text}'`) ? slot.text : slot.text.replaceAll("'", "''"),
    );
  }

  const found = read(asIs, isInFlow);
  if (isScalar(found) && found.type === 'PLAIN' && !found.anchor && !found.tag) {
    if (found.value === meant)
      return NO_TEXT_IN_OLD_YAML.test(meant)
        ? filled(written, slots, (slot) => maybeSyntax(slot, 'a switch or a number, to readers of YAML 1.1,'))
        : asIs;
    // As for `port: 8080`, where the answer is text only because the question has no type.
    if (found.source === meant && typeof found.value !== 'string') {
      const isSame = found.value !== null && String(found.value) === meant;
      const shown = JSON.stringify(found.value);
      // An author who offers 3.10 means a version, and not 3.1.
      const explain = (slot: Slot): string =>
        /^\d+\.\d*0$/.test(meant) ? doubted(slot, `reads as ${shown} there`) : maybeSyntax(slot, shown);
      return isSame ? asIs : filled(written, slots, explain);
    }
  }
  const [only] = inside as [Slot];
  const isWhole = inside.length === 1 && only.text === meant;
  const standsAlone = !isKey && !isInFlow && /(^|\n)[ \t]*$/.test(text.slice(Math.max(0, start - 200), start));
  const isValue = found !== undefined && (only.isAuthors ? /^[[{"'!&|>]/ : /^(\[.*\]|\{.*:.*\})$/s).test(meant);
  const isItems = isInFlow && meant.includes(',') && read(`[${meant}]`) !== undefined;
  const isLines = standsAlone && /^(- |[\w.-]+:(\s|$))/.test(meant);
  if (isWhole && (isValue || isItems || isLines || (only.isAuthors && /^\*\w+$/.test(meant))))
    return maybeSyntax(only, 'YAML');
  return JSON.stringify(meant);
}

function isOneString(quoted: string): boolean {
  const found = read(quoted);
  return isScalar(found) && (found.range?.[1] ?? 0) - (found.range?.[0] ?? 0) === quoted.length;
}

/** The one value that `text` is, or undefined. */
function read(text: string, isInFlow = false): unknown {
  const { errors, contents } = parseDocument(isInFlow ? `- [${text}]` : `key: ${text}`, { logLevel: 'silent' });
  const [only, another] =
    (isInFlow
      ? (contents as { items?: { items?: unknown[] }[] })?.items?.[0]?.items
      : (contents as { items?: unknown[] })?.items) ?? [];
  if (errors.length > 0 || another !== undefined) return undefined;
  return isInFlow ? only : (only as { value?: unknown } | undefined)?.value;
}

function inBlock(written: string, slots: Slot[], isFolded: boolean): string {
  return filled(written, slots, (slot, offset) => {
    const lineStart = written.lastIndexOf('\n', offset) + 1;
    const indent = /^ */.exec(written.slice(lineStart))?.[0] ?? '';
    if (lineStart === 0) return inLineComment(slot, '#');
    if (/^[ \t]/.test(slot.text) && written.slice(written.indexOf('\n'), offset).trim() === '')
      return doubted(slot, 'starts with a space, which sets the indentation of its block');
    const [, ...further] = slot.text.split('\n');
    if (slot.isAuthors && further.every((line) => line === '' || line.startsWith(indent))) return slot.text;
    // In folded text, one line break is a space.
    return slot.text.replace(/((?:\r?\n)+)(?=.)|\r?\n$/g, (all, breaks) =>
      breaks ? `${isFolded ? '\n' : ''}${breaks}${indent}` : all + indent,
    );
  });
}
