import { type AST, ParseError, parseTOML } from 'toml-eslint-parser';
import { usageError } from '../base/errors.js';
import { isPlainObject, sameData } from '../base/objects.js';
import { writtenIn } from './as-written.js';
import { type CollectionExtent, type Extent, layOut, type MemberExtent } from './layout.js';
import { fileOfSections, sectionOf } from './sections.js';
import { liesBelow, type Member } from './syntax.js';
import type { Syntax } from './table.js';

const keysOf = ({ keys }: AST.TOMLKey): string[] => keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value));

function parse(text: string, name: string): Member {
  const pairOf = ({ key, value, range }: AST.TOMLKeyValue): MemberExtent => {
    return { keys: keysOf(key), head: [range[0], text.indexOf('=', key.range[1]) + 1], value: extentOf(value) };
  };
  const extentOf = (node: AST.TOMLContentNode): Extent => {
    const [start, end] = node.range;
    if (node.type === 'TOMLInlineTable') return { kind: 'map', isFlow: true, start, end, parts: node.body.map(pairOf) };
    if (node.type === 'TOMLValue') {
      const meaning = node.kind === 'string' ? JSON.stringify(node.value) : text.slice(start, end);
      return { kind: 'scalar', start, end, data: node.value, meaning, isRigid: true };
    }
    const parts = node.elements.map(
      (each): MemberExtent => ({ keys: [], head: [each.range[0], each.range[0]], value: extentOf(each) }),
    );
    return { kind: 'list', isFlow: true, start, end, parts };
  };

  const { root, top } = fileOfSections();
  // The tables below an element of `[[list]]` belong to that element.
  const scopes = [{ keys: [] as string[], extent: root }];
  for (const node of statementsOf(text, name)) {
    if (node.type === 'TOMLKeyValue') {
      top.parts.push(pairOf(node));
      continue;
    }
    const path = keysOf(node.key);
    scopes.length = scopes.findLastIndex(({ keys }) => liesBelow(path, keys)) + 1;
    const { keys: outer, extent: holder } = scopes.at(-1) as (typeof scopes)[number];
    const keys = path.slice(outer.length);
    const headEnd = text.indexOf(']', node.key.range[1]) + (node.kind === 'array' ? 2 : 1);
    const table = { head: [node.range[0], headEnd] as [number, number], value: sectionOf(node.body.map(pairOf)) };
    if (node.kind === 'standard') {
      holder.parts.push({ keys, ...table });
      continue;
    }
    if (!sameData(holder.parts.at(-1)?.keys, keys))
      holder.parts.push({ keys, value: { ...sectionOf(), kind: 'list', tail: undefined } });
    ((holder.parts.at(-1) as MemberExtent).value as CollectionExtent).parts.push({ keys: [], ...table });
    scopes.push({ keys: path, extent: table.value });
  }
  return layOut(text, root);
}

function statementsOf(text: string, name: string): AST.TOMLTopLevelTable['body'] {
  try {
    // Without a line end, a `0` at the very end gets an empty range.
    return parseTOML(`${text}\n`, { tomlVersion: '1.1' }).body[0].body;
  } catch (error) {
    throw error instanceof ParseError
      ? usageError(`${name}:${error.lineNumber}: not valid TOML: ${error.message}.`)
      : error;
  }
}

function spell(value: unknown, key: string, quote?: string): string {
  if (value === null || value === undefined) throw usageError(`"${key}" is null, which TOML cannot hold.`);
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return `[${value.map((item) => spell(item, key)).join(', ')}]`;
  if (isPlainObject(value)) return Object.keys(value).length === 0 ? '{}' : `{ ${pairsOf(value).join(', ')} }`;
  if (typeof value !== 'string') return String(value).replace('Infinity', 'inf').replace('NaN', 'nan');
  const written = writtenIn(value);
  if (written !== undefined) return written;
  return quote === "'" && !/['\p{Cc}]/u.test(value)
    ? `'${value}'`
    : JSON.stringify(value).replaceAll('\u007f', '\\u007f');
}

function spellKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : spell(key, key);
}

function pairsOf(data: object, quote?: string): string[] {
  return Object.entries(data).map(([key, value]) => `${spellKey(key)} = ${spell(value, key, quote)}`);
}

export const TOML_SYNTAX: Syntax = {
  parse,
  write: (data, { quote }) => pairsOf(data, quote).join('\n'),
  spellKeys: (keys) => keys.map(spellKey).join('.'),
};
