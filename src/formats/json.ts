import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { usageError } from '../base/errors.js';
import { lineAt, lookalikeNote } from '../base/text.js';
import type { DataPath, KeepSpelling } from './data-file.js';
import { type Extent, layOut, type MemberExtent } from './layout.js';
import type { Syntax } from './table.js';

function parseJsonTree(text: string, name: string): Node | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return root;
  const problem = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
  const line = lineAt(text, first.offset);
  throw usageError(`${name}:${line}: not valid JSON: ${problem.toLowerCase()}.${lookalikeNote(text, line)}`);
}

export function parseJson(text: string, name: string, keepSpelling?: KeepSpelling): unknown {
  const toValue = (node: Node, path: DataPath): unknown => {
    const children = node.children ?? [];
    if (node.type === 'array') return children.map((child, index) => toValue(child, [...path, index]));
    if (node.type === 'object') {
      const pairs = children.map((property) => property.children as [Node, Node]);
      return Object.fromEntries(pairs.map(([key, value]) => [key.value, toValue(value, [...path, key.value])]));
    }
    if (node.type !== 'number') return node.value;
    const spelling = text.slice(node.offset, node.offset + node.length);
    return keepSpelling?.(path, node.value, spelling) ? spelling : node.value;
  };
  const root = parseJsonTree(text, name);
  return root && toValue(root, []);
}

function extentOf(node: Node): Extent {
  const [start, end] = [node.offset, node.offset + node.length];
  if (node.type !== 'object' && node.type !== 'array')
    return { kind: 'scalar', start, end, data: node.value, meaning: JSON.stringify(node.value) };
  const parts = (node.children ?? []).map((child): MemberExtent => {
    if (node.type === 'array') return { keys: [], head: [child.offset, child.offset], value: extentOf(child) };
    const [key, value] = child.children as [Node, Node];
    return { keys: [key.value], head: [child.offset, (child.colonOffset as number) + 1], value: extentOf(value) };
  });
  return { kind: node.type === 'array' ? 'list' : 'map', isFlow: true, start, end, parts };
}

export const JSON_SYNTAX: Syntax = {
  parse(text, name) {
    const root = parseJsonTree(text, name);
    const end = text.length;
    return layOut(text, root ? extentOf(root) : { kind: 'scalar', start: end, end, data: null, meaning: '' });
  },
  write: (data, { sample }) => `${JSON.stringify(data, null, /^([ \t]+)["[{]/m.exec(sample)?.[1] ?? '  ')}\n`,
};
