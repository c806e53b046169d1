import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { usageError } from '../base/errors.js';
import { lineAt, lookalikeNote } from '../base/text.js';
import type { DataPath, KeepSpelling } from './data-file.js';

export function parseJsonTree(text: string, name: string): Node | undefined {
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
