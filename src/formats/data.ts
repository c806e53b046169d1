// The tree as plain data, to compare it with what an action brings.

import { escapeRegExp } from '../base/escaping.js';
import { isPlainObject, sortKeys } from '../base/objects.js';
import { movedValue } from './graft.js';
import { type Collection, keyOf, type Member, memberAt, readsAsMeant, type Value } from './syntax.js';
import type { Syntax } from './table.js';

export function kindOf(data: unknown): Value['kind'] {
  return Array.isArray(data) ? 'list' : isPlainObject(data) ? 'map' : 'scalar';
}

export function dataOf(value: Value): unknown {
  if (value.kind === 'scalar')
    return value.target?.kind === 'scalar' ? value.target.data : value.data === undefined ? value.meaning : value.data;
  const items = value.members.map((member) => dataOf(member.value));
  return value.kind === 'list'
    ? items
    : Object.fromEntries(value.members.map((member, index) => [keyOf(member), items[index]]));
}

/** Equal for equal data, whatever the order of keys. */
export function dataKey(data: unknown): string {
  return JSON.stringify(data, (_, value) => (isPlainObject(value) ? sortKeys(Object.entries(value)) : value)) ?? '';
}

/** Whether merging `data` into `value` would change nothing. */
export function holds(value: Value, data: unknown): boolean {
  if (value.kind === 'scalar')
    return value.target
      ? holds(value.target, data)
      : kindOf(data) === 'scalar' && dataKey(value.data) === dataKey(data);
  if (value.kind !== kindOf(data)) return false;
  if (Array.isArray(data)) {
    const present = new Set(value.members.map((member) => dataKey(dataOf(member.value))));
    return data.every((item) => present.has(dataKey(item)));
  }
  return Object.entries(data as object).every(([key, inner]) => {
    const member = memberAt(value, key) ?? inheritedAt(value, key);
    return member !== undefined && holds(member.value, inner);
  });
}

/** What a map has under `key` through YAML's `<<`. */
export function inheritedAt(map: Collection, key: string, inheritance = memberAt(map, '<<')): Member | undefined {
  const merged = inheritance?.value;
  for (const each of merged?.kind === 'list' ? merged.members.map(({ value }) => value) : merged ? [merged] : []) {
    const parent = each.kind === 'scalar' ? each.target : each;
    const found = parent?.kind === 'map' && (memberAt(parent, key) ?? inheritedAt(parent, key));
    if (found) return found;
  }
  return undefined;
}

/** A copy of `value` to stand in `member`, without the anchors that the original keeps. */
export function copyFor(value: Value, member: Member): Value {
  const bare = (each: Value): Value => {
    const strip = (text: string): string =>
      each.anchor === undefined
        ? text
        : text.replace(new RegExp(`&${escapeRegExp(each.anchor)} ?`), '').replace(/ +$/, '');
    if (each.kind === 'scalar')
      return { ...each, anchor: undefined, text: strip(each.text), meaning: each.anchor ? undefined : each.meaning };
    const members = each.members.map((inner) => ({ ...inner, value: bare(inner.value) }));
    return { ...each, anchor: undefined, open: strip(each.open), members };
  };
  const copy = bare(value);
  if (copy.kind === 'scalar' || copy.isFlow) return { ...copy, pre: ' ' };
  return movedValue({ ...copy, pre: '', omits: undefined }, copy.members[0]?.indent ?? '', `${member.indent}  `);
}

export function withAnchor(value: Value, anchor: string | undefined): Value {
  if (anchor === undefined) return value;
  if (value.kind === 'scalar') return { ...value, anchor, text: `&${anchor} ${value.text}`, meaning: undefined };
  if (value.isFlow) return { ...value, anchor, open: `&${anchor} ${value.open}` };
  return { ...value, anchor, pre: '', omits: undefined, open: ` &${anchor}${value.open}` };
}

/** Package managers sort dependencies, so an install would otherwise show up as an edit. */
export function isSorted(name: string, members: Member[]): boolean {
  return (
    /dependencies$/i.test(name) &&
    members.every((member, index) => index === 0 || keyOf(members[index - 1] as Member) < keyOf(member))
  );
}

/** Whether `text`, which was printed from `root`, parses to that again. */
export function readsBack(syntax: Syntax, text: string, root: Member, name: string): boolean {
  try {
    return readsAsMeant(root.value, syntax.parse(text, name).value);
  } catch {
    return false;
  }
}
