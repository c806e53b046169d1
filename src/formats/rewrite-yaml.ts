import {
  Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  type ScalarTag,
  stringify,
  type ToStringOptions,
  visit,
} from 'yaml';
import { mergeLines } from '../base/merge-lines.js';
import { isPlainObject, own, sameData } from '../base/objects.js';
import { keysInOrder, pairItems } from './rewrite-json.js';
import { parseYaml, parseYamlDocuments } from './yaml.js';

/** A number as it was written. Printed from its value, `3.10` or `0755` would come out as something else. */
class Spelled {
  constructor(
    readonly text: string,
    readonly value: number,
  ) {}
}

const SPELLED: ScalarTag = {
  tag: '!spelled',
  default: true,
  identify: (value) => value instanceof Spelled,
  resolve: (text) => text,
  stringify: ({ value }) => (value as Spelled).text,
};

/** A node of the donor, with the data that it stands for. */
interface Offer {
  node?: unknown;
  data?: unknown;
}

/**
 * Changes YAML text (with `\n` line ends) from `before` to `after`, keeping all else as it was written. New values that
 * the `donor` text has too are taken from there, with their comments, tags and spelling.
 */
export function rewriteYaml(text: string, before: unknown, after: unknown, name: string, donor?: string): string {
  const style = styleOf(text);
  const document = parseVerbatim(text, name);
  if (!document || before === undefined) {
    const fresh = new Document();
    fresh.contents = createNode(fresh, after);
    return (text.trim() === '' ? '' : `${text.trimEnd()}\n`) + fresh.toString(style);
  }
  const printedBefore = document.toString(style);
  const create = (value: unknown, offer: Offer): unknown =>
    offer.node !== undefined && sameData(offer.data, value) ? offer.node : createNode(document, value);

  const rewrite = (node: unknown, old: unknown, value: unknown, offer: Offer): unknown => {
    if (sameData(old, value)) return node;
    if (isAlias(node)) return rewrite(copyOf(node.resolve(document)), old, value, offer);
    if (isMap(node) && isPlainObject(old) && isPlainObject(value)) {
      const [pairs, offered] = [pairsOf(node), pairsOf(offer.node)];
      const inheritance = pairs.get('<<');
      if (node.items.length === 0) node.flow = false;
      node.items = keysInOrder([...pairs.keys()], value).flatMap((key): Pair[] => {
        const pair = pairs.get(key);
        const inner = {
          node: offered.get(key)?.value,
          data: isPlainObject(offer.data) ? own(offer.data, key) : undefined,
        };
        if (pair) return [Object.assign(pair, { value: rewrite(pair.value, own(old, key), value[key], inner) })];
        if (inheritance && sameData(own(old, key), value[key])) return [];
        const inherited = [inheritance?.value]
          .flatMap((each) => (isSeq(each) ? each.items : each))
          .map((each) => (isAlias(each) ? pairsOf(each.resolve(document)).get(key) : undefined))
          .find(Boolean);
        if (inherited)
          return [document.createPair(key, rewrite(copyOf(inherited.value), own(old, key), value[key], inner))];
        return [
          Object.assign(offered.get(key) ?? document.createPair(key, null), { value: create(value[key], inner) }),
        ];
      });
      if (inheritance) node.items.splice([...pairs.keys()].indexOf('<<'), 0, inheritance);
      return node;
    }
    if (isSeq(node) && Array.isArray(old) && Array.isArray(value)) {
      const { items } = node;
      const offers = isSeq(offer.node)
        ? offer.node.items.map((each, index) => ({ node: each, data: (offer.data as unknown[])[index] }))
        : [];
      node.items = pairItems(old, value).map((index, position) => {
        const inner = offers.find(({ data }) => sameData(data, value[position])) ?? offers[position] ?? {};
        return index === undefined
          ? create(value[position], inner)
          : rewrite(items[index], old[index], value[position], inner);
      });
      return node;
    }
    const created = create(value, offer) as Node;
    if (!isNode(node)) return created;
    const keepsQuotes =
      isScalar(node) && isScalar(created) && typeof value === 'string' && node.type?.startsWith('QUOTE');
    const { comment = created.comment, commentBefore, spaceBefore, anchor } = node as Node & { anchor?: string };
    return Object.assign(
      created,
      { comment, commentBefore, spaceBefore, anchor },
      keepsQuotes ? { type: node.type } : {},
    );
  };
  const offer = donor === undefined ? {} : { node: parseVerbatim(donor, name)?.contents, data: parseYaml(donor, name) };
  document.contents = rewrite(document.contents, before, after, offer) as Document['contents'];
  const printedAfter = document.toString(style);

  // Printing tidies spaces and wrapping everywhere. A merge takes only the real changes over to the text as written.
  const merged = mergeLines(printedBefore, text, printedAfter);
  try {
    if (merged.conflicts === 0 && sameData(parseYaml(merged.text, name), parseYaml(printedAfter, name)))
      return merged.text;
  } catch {
    // The merged lines do not fit together.
  }
  return printedAfter;
}

function parseVerbatim(text: string, name: string): Document | undefined {
  const [document] = parseYamlDocuments(text, name, [SPELLED]);
  if (!document) return undefined;
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'number' && !node.tag && node.source) node.value = new Spelled(node.source, node.value);
    },
  });
  return document as Document;
}

/** Text such as `NO` and `22:22` gets quotes, as many tools still read YAML 1.1. */
function createNode(document: Document, value: unknown): Node {
  const created = document.createNode(value, { aliasDuplicateObjects: false });
  visit(created, {
    Scalar(key, node) {
      if (key === 'key' || typeof node.value !== 'string') return;
      if (stringify(node.value, { compat: 'yaml-1.1' }) !== stringify(node.value)) node.type = 'QUOTE_DOUBLE';
    },
  });
  return created;
}

/** What an alias stands for, to be changed on its own. */
function copyOf(node: unknown): unknown {
  if (!isNode(node)) return node;
  const copy = node.clone() as Node;
  visit(copy, { Value: (_, inner) => void Object.assign(inner, { anchor: undefined }) });
  return copy;
}

function pairsOf(node: unknown): Map<string, Pair> {
  // As the parsed data names them.
  const nameOf = ({ key }: Pair): string => {
    if (!isScalar(key)) return String(key ?? '');
    return key.source === '<<' ? '<<' : String(key.value instanceof Spelled ? key.value.value : (key.value ?? ''));
  };
  return new Map(isMap(node) ? node.items.map((pair) => [nameOf(pair), pair]) : []);
}

function styleOf(text: string): ToStringOptions {
  const [, outer = '', inner = '  '] = /^( *)[^\s#-].*:\n(\1 +)[^\s#-]/m.exec(text) ?? [];
  return {
    indent: inner.length - outer.length,
    indentSeq: !/^( *)[^\s#-].*:\n\1- /m.test(text),
    lineWidth: 0,
    flowCollectionPadding: /[[{] \S/.test(text.replace(/\$\{\{.*?\}\}/g, '')),
  };
}
