import { Document, isMap, isNode, isScalar, isSeq, type Pair, type ToStringOptions } from 'yaml';
import { mergeLines } from '../base/merge-lines.js';
import { isPlainObject, own, sameData } from '../base/objects.js';
import { parseYaml, parseYamlDocuments } from '../base/yaml.js';
import { keysInOrder, pairItems } from './rewrite-json.js';

/** Changes YAML text (with `\n` line ends) from `before` to `after`, keeping all else as it was written. */
export function rewriteYaml(text: string, before: unknown, after: unknown, name: string): string {
  const style = styleOf(text);
  const [parsed] = parseYamlDocuments(text, name);
  if (!parsed || before === undefined) {
    return (
      (text.trim() === '' ? '' : `${text.trimEnd()}\n`) +
      new Document(after, { aliasDuplicateObjects: false }).toString(style)
    );
  }
  const document = parsed as Document;
  const printedBefore = document.toString(style);

  const create = (value: unknown): unknown => document.createNode(value, { aliasDuplicateObjects: false });
  const rewrite = (node: unknown, old: unknown, value: unknown): unknown => {
    if (sameData(old, value)) return node;
    if (isMap(node) && isPlainObject(old) && isPlainObject(value)) {
      const pairs = new Map(
        node.items.map((pair) => [String(isScalar(pair.key) ? (pair.key.source ?? pair.key.value) : pair.key), pair]),
      );
      const inheritance = pairs.get('<<');
      if (node.items.length === 0) node.flow = false;
      node.items = keysInOrder([...pairs.keys()], value).flatMap((key): Pair[] => {
        const pair = pairs.get(key);
        if (pair) return [Object.assign(pair, { value: rewrite(pair.value, own(old, key), value[key]) })];
        return inheritance && sameData(own(old, key), value[key]) ? [] : [document.createPair(key, create(value[key]))];
      });
      if (inheritance) node.items.unshift(inheritance);
      return node;
    }
    if (isSeq(node) && Array.isArray(old) && Array.isArray(value)) {
      const { items } = node;
      node.items = pairItems(old, value).map((index, position) =>
        index === undefined ? create(value[position]) : rewrite(items[index], old[index], value[position]),
      );
      return node;
    }
    if (isScalar(node) && typeof value === 'string' && typeof old === 'string') return Object.assign(node, { value });
    const { comment, commentBefore, spaceBefore } = isNode(node) ? node : ({} as Record<string, undefined>);
    const anchor = (node as { anchor?: string } | null)?.anchor;
    return Object.assign(create(value) as object, { comment, commentBefore, spaceBefore, anchor });
  };
  document.contents = rewrite(document.contents, before, after) as Document['contents'];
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

function styleOf(text: string): ToStringOptions {
  const [, outer = '', inner = '  '] = /^( *)[^\s#-].*:\n(\1 +)[^\s#-]/m.exec(text) ?? [];
  return {
    indent: inner.length - outer.length,
    indentSeq: !/^( *)[^\s#-].*:\n\1- /m.test(text),
    lineWidth: 0,
    flowCollectionPadding: /[[{] \S/.test(text.replace(/\$\{\{.*?\}\}/g, '')),
  };
}
