import type { Node } from 'jsonc-parser';
import { isPlainObject, own, type PlainObject, sameData } from '../base/objects.js';
import { parseJsonTree } from './json.js';

/** One member of an object or array, with the text around it. */
interface Item {
  /** White space and comments before it. */
  lead: string;
  body: string;
  /** What follows on its line, without the comma. */
  trail: string;
}

interface Layout {
  /** What follows the opening bracket on its line. */
  head: string;
  items: Item[];
  /** What stands before the closing bracket. */
  closing: string;
  trailingComma: boolean;
}

const COMMENT_OR = (character: string): RegExp => new RegExp(`//.*|/\\*[^]*?\\*/|${character}`, 'g');

/** Changes JSON text (with `\n` line ends) from `before` to `after`, keeping all else as it was written. */
export function rewriteJson(text: string, before: unknown, after: unknown, name: string): string {
  const root = parseJsonTree(text, name);
  const unit = /^([ \t]+)["[{]/m.exec(text)?.[1] ?? (text.trim().includes('\n') || !root?.children?.length ? '  ' : '');
  const format = (value: unknown, indent: string): string =>
    JSON.stringify(value, null, unit).replaceAll('\n', `\n${indent}`);
  if (!root) return `${text.trim() === '' ? '' : `${text.trimEnd()}\n`}${format(after, '')}\n`;

  const slice = (node: Node): string => text.slice(node.offset, node.offset + node.length);
  const indentAt = (node: Node): string =>
    /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', node.offset) + 1, node.offset))?.[0] ?? '';

  // Within an object that stands on one line, a value stays on that line.
  const formatAt = (value: unknown, node: Node): string => {
    const container = node.parent?.type === 'property' ? node.parent.parent : node.parent;
    return container && !slice(container).includes('\n') ? JSON.stringify(value) : format(value, indentAt(node));
  };

  const rewrite = (node: Node, old: unknown, value: unknown): string => {
    if (sameData(old, value)) return slice(node);
    const isObject = node.type === 'object' && isPlainObject(value);
    if (!isObject && !(node.type === 'array' && Array.isArray(value))) return formatAt(value, node);
    const children = node.children ?? [];
    if (children.length === 0 && slice(node).slice(1, -1).trim() === '') return formatAt(value, node);

    const layout = readLayout(text, node);
    const lastLead = layout.items.at(-1)?.lead ?? `\n${indentAt(node)}${unit}`;
    const isMultiLine = lastLead.includes('\n');
    const indent = isMultiLine ? (/\n([ \t]*)[^\n]*$/.exec(lastLead)?.[1] ?? '') : '';
    const space = unit === '' && !/[:,] /.test(text) ? '' : ' ';
    const fresh = (label: string, item: unknown): Item => ({
      lead: isMultiLine ? `\n${indent}` : space,
      body: label + (isMultiLine ? format(item, indent) : JSON.stringify(item)),
      trail: '',
    });

    let items: Item[];
    if (isObject) {
      const keys = children.map((property) => property.children?.[0]?.value as string);
      const written = new Map(keys.map((key, index) => [key, index]));
      items = keysInOrder([...written.keys()], value).map((key) => {
        const index = written.get(key);
        if (index === undefined) return fresh(`${JSON.stringify(key)}:${space}`, value[key]);
        const [item, property] = [layout.items[index] as Item, children[index] as Node];
        const valueNode = property.children?.[1] as Node;
        item.body =
          text.slice(property.offset, valueNode.offset) + rewrite(valueNode, own(old as PlainObject, key), value[key]);
        return item;
      });
    } else {
      items = pairItems(old as unknown[], value as unknown[]).map((index, position) => {
        const wanted = (value as unknown[])[position];
        if (index === undefined) return fresh('', wanted);
        const item = layout.items[index] as Item;
        item.body = rewrite(children[index] as Node, (old as unknown[])[index], wanted);
        return item;
      });
    }
    return text[node.offset] + writeLayout(layout, items, isMultiLine, space) + text[node.offset + node.length - 1];
  };
  return text.slice(0, root.offset) + rewrite(root, before, after) + text.slice(root.offset + root.length);
}

/** The keys as written, with each new one after the key that it follows in `value`. */
export function keysInOrder(written: string[], value: PlainObject): string[] {
  const known = new Set(written);
  const following = new Map<string | undefined, string[]>();
  let anchor: string | undefined;
  for (const key of Object.keys(value)) {
    if (known.has(key)) anchor = key;
    else following.set(anchor, [...(following.get(anchor) ?? []), key]);
  }
  const kept = written.filter((key) => Object.hasOwn(value, key));
  return [...(following.get(undefined) ?? []), ...kept.flatMap((key) => [key, ...(following.get(key) ?? [])])];
}

/** For each new item, the index of the old one that it continues: an equal one, or else the one in its place. */
export function pairItems(old: unknown[], wanted: unknown[]): (number | undefined)[] {
  const unused = new Set(old.keys());
  const take = (index: number | undefined): number | undefined =>
    index !== undefined && unused.delete(index) ? index : undefined;
  const findEqual = (item: unknown): number | undefined => {
    for (const index of unused) if (sameData(old[index], item)) return index;
    return undefined;
  };
  return wanted.map((item) => take(findEqual(item))).map((index, position) => index ?? take(position));
}

function readLayout(text: string, node: Node): Layout {
  const children = node.children ?? [];
  const layout: Layout = { head: '', items: [], closing: '', trailingComma: false };
  let position = node.offset + 1;
  for (const child of [...children, undefined]) {
    const written = text.slice(position, child?.offset ?? node.offset + node.length - 1);
    const gap = written.replace(COMMENT_OR(','), (token) => (token === ',' ? '' : token));
    const lineEnd = [...gap.matchAll(COMMENT_OR('\n'))].find((match) => match[0] === '\n')?.index ?? 0;
    const previous = layout.items.at(-1);
    if (previous) previous.trail = gap.slice(0, lineEnd);
    else layout.head = gap.slice(0, lineEnd);
    if (!child) return { ...layout, closing: gap.slice(lineEnd), trailingComma: gap !== written };
    layout.items.push({ lead: gap.slice(lineEnd), body: '', trail: '' });
    position = child.offset + child.length;
  }
  return layout;
}

function writeLayout(layout: Layout, items: Item[], isMultiLine: boolean, space: string): string {
  const kept = new Set(items);
  // The comments of a member that goes are the user's words, so they stay.
  const orphans = layout.items
    .filter((item) => !kept.has(item) && `${item.lead}${item.trail}`.trim() !== '')
    .map(({ lead, trail }) => (lead + trail.trimStart()).trimEnd())
    .join('');
  const firstLead = layout.items[0]?.lead ?? '';
  const members = items.map(({ lead, body, trail }, index) => {
    const comma = index < items.length - 1 || layout.trailingComma ? ',' : '';
    const padding = index === 0 ? /^ */.exec(firstLead)?.[0] : space;
    return `${isMultiLine || lead.trim() !== '' || lead.includes('\n') ? lead : padding}${body}${comma}${trail}`;
  });
  const inner = layout.head + members.join('') + orphans;
  if (inner.trim() === '' && layout.closing.trim() === '') return '';
  const endsInLineComment = orphans.includes('//') && !layout.closing.includes('\n');
  return inner + (endsInLineComment ? '\n' : '') + layout.closing;
}
