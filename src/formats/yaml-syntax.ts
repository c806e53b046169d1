import { Document, isAlias, isMap, isPair, isScalar, isSeq, type Pair, type ParsedNode, stringify, visit } from 'yaml';
import { usageError } from '../base/errors.js';
import { lineAt } from '../base/text.js';
import { type Extent, layOut, type MemberExtent, type ScalarExtent } from './layout.js';
import type { Member } from './syntax.js';
import type { Style, Syntax } from './table.js';
import { parseYamlDocuments } from './yaml.js';

const SPACE = /(?:\s|#.*)*/y;
const SPACE_OR_COMMA = /(?:[\s,]|#.*)*/y;
const PROPERTY = /!<[^>]*>|[&!][^\s,[\]{}]*/y;
const STARTS_WITH_MARKER = /^(?:[ \t]*(?:#.*)?\n|%.*\n)*---(\s|$)/;
/** Plain text that YAML 1.1, which many tools still read, takes for something else. */
const MAY_NOT_BE_TEXT = /^([-+.]?\d[\w:.+-]*|y|yes|n|no|on|off)$/i;

/** Deeper comments after a collection's last member still belong to it. */
function tail(indent: string, outerIndent: string): RegExp | undefined {
  return indent.length > outerIndent.length
    ? new RegExp(`(?:(?:\\n *(?=\\n))*\\n {${indent.length},}#.*)*`, 'y')
    : undefined;
}

function parse(text: string, name: string): Member {
  const documents = parseYamlDocuments(text, name, { merge: false, uniqueKeys: false, resolveKnownTags: false });
  const anchors = new Map<string, Extent | undefined>();
  // Looking through nested aliases for an inherited key would take for ever.
  const expansions = new Map<string, number>();
  let expanded = 0;
  const skip = (pattern: RegExp, from: number): number => {
    pattern.lastIndex = from;
    return from + (pattern.exec(text)?.[0].length ?? 0);
  };

  const partOf = (item: unknown, start: number, isFlow: boolean): MemberExtent => {
    if (!isPair(item)) {
      const headEnd = isFlow ? start : start + 1;
      return { keys: [], head: [start, headEnd], value: extentOf(item as ParsedNode, headEnd) };
    }
    const { key, value } = item as Pair<ParsedNode | null, ParsedNode | null>;
    const keyExtent = extentOf(key, /^\?\s/.test(text.slice(start, start + 2)) ? start + 1 : start);
    const colon = skip(SPACE, keyExtent.end);
    const headEnd = value && text[colon] === ':' ? colon + 1 : keyExtent.end;
    const keys = [isScalar(key) ? String(key.value) : text.slice(keyExtent.start, keyExtent.end)];
    return { keys, head: [start, headEnd], value: extentOf(value, headEnd) };
  };

  const extentOf = (node: ParsedNode | null, from: number): Extent => {
    const { tag, anchor } = node ?? {};
    let afterProperties = from;
    for (const property of [tag, anchor]) if (property) afterProperties = skip(PROPERTY, skip(SPACE, afterProperties));
    if (anchor) anchors.set(anchor, undefined);
    const expandedBefore = expanded;
    const extent = { ...contentOf(node, from, afterProperties), anchor };
    if (anchor) anchors.set(anchor, extent);
    if (anchor) expansions.set(anchor, expanded - expandedBefore);
    return extent;
  };

  const contentOf = (node: ParsedNode | null, from: number, afterProperties: number): Extent => {
    const isEmpty = !node || (isScalar(node) && node.range[0] === node.range[1]);
    const start = isEmpty && afterProperties === from ? from : skip(SPACE, from);
    const scalar = (end: number, data: unknown, meaning: unknown): ScalarExtent => {
      return { kind: 'scalar', start, end, data, meaning: JSON.stringify([node?.tag, node?.anchor, meaning]) };
    };
    if (!node || isEmpty) return scalar(afterProperties, null, null);
    const [first, end] = node.range;
    if (isAlias(node)) {
      if (!anchors.has(node.source))
        throw usageError(`${name}:${lineAt(text, first)}: not valid YAML: there is no anchor "${node.source}".`);
      const inner = expansions.get(node.source) ?? 0;
      if (inner > 1000) throw usageError(`${name}: not valid YAML: its aliases expand past the limit of 1,000.`);
      expanded += inner + 1;
      return { ...scalar(end, undefined, ['*', node.source]), target: anchors.get(node.source) };
    }
    if (isScalar(node)) {
      const { value, type, source = '' } = node;
      const isSpelled =
        typeof value === 'number' || (type === 'PLAIN' && typeof value === 'string' && MAY_NOT_BE_TEXT.test(value));
      const extent = scalar(end, value, isSpelled ? [source] : value);
      if (!type?.startsWith('BLOCK')) return extent;
      return { ...extent, end: text[end - 1] === '\n' ? end - 1 : end, endsLine: true };
    }
    const isFlow = node.flow === true;
    const parts: MemberExtent[] = [];
    let position = isFlow ? first + 1 : afterProperties;
    // In `[a: 1]`, the map has no brackets.
    if (isFlow && (text[first] !== (isMap(node) ? '{' : '[') || text[end - 1] !== (isMap(node) ? '}' : ']')))
      return scalar(first + text.slice(first, end).trimEnd().length, undefined, node.toString());
    for (const item of node.items) {
      parts.push(partOf(item, skip(isFlow ? SPACE_OR_COMMA : SPACE, position), isFlow));
      position = (parts.at(-1) as MemberExtent).value.end;
    }
    const last = isFlow ? end : position;
    // A tagged list is a call, such as `!reference [a, b]`, and not a list of things.
    if (node.tag && (isSeq(node) ? !node.tag.endsWith(':seq') : node.tag.endsWith(':set')))
      return scalar(last, undefined, node.toString());
    const [kind, whenEmpty] = isMap(node) ? (['map', ' {}'] as const) : (['list', ' []'] as const);
    return { kind, isFlow, tag: node.tag, start, end: last, inside: first + 1, parts, whenEmpty, tail };
  };

  // The first document gets a marker like the others, so that it can change places with them.
  const lacksMarker = !STARTS_WITH_MARKER.test(text);
  let position = 0;
  const parts = documents.map(({ contents }, index): MemberExtent => {
    const between = text.slice(position, contents?.range[0]);
    const marker = between.search(/^---(?!\S)/m);
    const start = index === 0 && lacksMarker ? -4 : position + (marker === -1 ? between.lastIndexOf('\n') + 1 : marker);
    const headEnd = start === -4 || marker !== -1 ? start + 3 : start;
    const value = extentOf(contents, Math.max(0, headEnd));
    if (value.kind !== 'scalar') value.holdsHeader = true;
    position = value.end;
    return { keys: [], head: [start, headEnd], value };
  });
  const hasPrefix = lacksMarker && parts.length > 0;
  const stream: Extent = { kind: 'list', isFlow: false, start: 0, end: text.length, parts, holdsHeader: true };
  return layOut(text, { ...stream, omits: hasPrefix ? /^\n---(?=\n)/ : undefined }, hasPrefix ? '\n---\n' : '\n');
}

/** Text such as `NO` and `22:22` gets quotes, as many tools still read YAML 1.1. */
function write(data: object, { sample, isFlow, quote }: Style): string {
  const document = new Document(data, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(key, node) {
      if (key === 'key' || typeof node.value !== 'string') return;
      if (stringify(node.value, { compat: 'yaml-1.1' }) !== stringify(node.value)) node.type = 'QUOTE_DOUBLE';
      if (quote && !node.value.includes('\n')) node.type = quote === "'" ? 'QUOTE_SINGLE' : 'QUOTE_DOUBLE';
    },
  });
  const [, outer = '', inner = '  '] = /^( *)[^\s#-].*:\n(\1 +)[^\s#-]/m.exec(sample) ?? [];
  return document.toString({
    indent: inner.length - outer.length,
    indentSeq: !/^( *)[^\s#-].*:\n\1- /m.test(sample),
    lineWidth: 0,
    collectionStyle: isFlow ? 'flow' : 'any',
    flowCollectionPadding: /[[{] \S/.test(sample.replace(/\$\{\{.*?\}\}/g, '')),
  });
}

export const YAML_SYNTAX: Syntax = { parse, write };
