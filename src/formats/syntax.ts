// One tree for every data format. It holds all of a file's text, so printing it gives the file back byte for byte.
import { hashOf } from '../base/hash.js';

interface Written {
  /** Between the key and the value. */
  pre: string;
  anchor?: string;
}

export interface Scalar extends Written {
  kind: 'scalar';
  text: string;
  data: unknown;
  /** Equal for two spellings that every reader takes for the same. Undefined for a text that was merged by lines. */
  meaning: string | undefined;
  /** What an alias stands for. */
  target?: Value;
  /** Its indentation is part of its content. */
  isRigid?: boolean;
  /** Block text, to which a comment behind it would belong. */
  endsLine?: boolean;
}

export interface Collection extends Written {
  kind: 'map' | 'list';
  /** In brackets and with commas, as opposed to a member on each line. */
  isFlow: boolean;
  tag?: string;
  /** Up to the end of its first line. */
  open: string;
  members: Member[];
  close: string;
  trailingComma?: boolean;
  /** The start of its members' text that is left out, as when the first shares its line with a dash. */
  omits?: RegExp;
  /** How it is written without members, if not as nothing. */
  whenEmpty?: string;
}

export type Value = Scalar | Collection;

export interface Member {
  /** None in a list, and several for `a.b`. */
  keys: string[];
  /** The comments and blank lines above it, each after a line end. */
  lead: string;
  /** The line end and indentation before it, or the space after the member on its line. */
  gap: string;
  /** The key with its colon, or a dash. */
  head: string;
  value: Value;
  comma: string;
  /** The rest of its line. */
  trail: string;
  /** Of the line that it starts on. */
  indent: string;
}

const COMMENT = /(?<![^\s,[{])[#;].*|\/\/.*|\/\*[\s\S]*?\*\//g;

/** A file is one member, whose text starts with a line end that the file does not have. */
export function printFile(root: Member): string {
  return printMember(root).slice(1);
}

export function printMember({ lead, gap, head, value, trail }: Member, comma = ''): string {
  return lead + gap + head + value.pre + printValue(value) + comma + trail;
}

export function printValue(value: Value): string {
  if (value.kind === 'scalar') return value.text;
  const { isFlow, open, members, close, omits, whenEmpty } = value;
  if (!isFlow) {
    if (members.length === 0 && whenEmpty) return whenEmpty + (open.trim() && ` ${open.trim()}`) + close;
    const inner = members.map((member) => printMember(member)).join('');
    return open + (omits ? inner.replace(omits, '') : inner) + close;
  }
  let text = open;
  let above = open;
  // Nothing can follow a comment on its line.
  const append = (piece: string, indent: string): void => {
    const endsInComment = !piece.startsWith('\n') && /^(?!\/\*)/.test(commentsIn(above).at(-1) ?? '/*');
    text += endsInComment ? `\n${indent} ${piece}` : piece;
  };
  for (const [index, member] of members.entries()) {
    const hasComma = index < members.length - 1 || value.trailingComma;
    append(printMember(member, hasComma ? member.comma || ',' : member.comma.slice(0, -1)), member.indent);
    above = member.trail;
  }
  append(close, members.at(-1)?.indent ?? '');
  return text;
}

export function commentsIn(layout: string): string[] {
  return layout.length < 2 ? [] : (layout.match(COMMENT) ?? []).map((comment) => comment.trimEnd());
}

/** All comments in and around a member. */
export function commentsOf(member: Member | undefined, found: string[] = []): string[] {
  if (!member) return found;
  const { lead, gap, value, comma, trail } = member;
  const note = (layout: string): void => {
    for (const comment of commentsIn(layout)) found.push(comment);
  };
  for (const layout of [lead, gap, value.pre]) note(layout);
  if (value.kind !== 'scalar') {
    note(value.open);
    for (const inner of value.members) commentsOf(inner, found);
    note(value.close);
  } else if (value.endsLine) note(/^(?:[&!]\S* +)*[|>][\d+-]*( .*)/.exec(value.text)?.[1] ?? '');
  for (const layout of [comma, trail]) note(layout);
  return found;
}

export function keyOf({ keys }: Member): string {
  return keys.join('\0');
}

export function startsWithKeys(keys: string[], start: string[]): boolean {
  return start.every((key, index) => keys[index] === key);
}

/** Whether the table at `keys` lies within the one at `outer`. */
export function liesBelow(keys: string[], outer: string[]): boolean {
  return keys.length > outer.length && startsWithKeys(keys, outer);
}

/** Of a key that stands twice, readers take the last. */
export function memberAt(value: Value | undefined, key: string): Member | undefined {
  return value?.kind === 'map' ? value.members.findLast((member) => keyOf(member) === key) : undefined;
}

const meanings = new WeakMap<Value, string>();

/** Equal for equal data, whatever its layout, comments and order of keys. */
export function meaningOf(value: Value): string {
  if (value.kind === 'scalar') return value.meaning ?? value.text;
  let meaning = meanings.get(value);
  if (meaning === undefined) {
    const parts = value.members.map((member) => [keyOf(member), meaningOf(member.value)]);
    const all = JSON.stringify([value.kind, value.tag, value.anchor, value.kind === 'map' ? parts.sort() : parts]);
    meaning = all.length > 200 ? hashOf(all) : all;
    meanings.set(value, meaning);
  }
  return meaning;
}

/** Whether `read`, the parse of `meant`'s text, is what was meant. Splicing text must never change what is around it. */
export function readsAsMeant(meant: Value, read: Value): boolean {
  if (meant.kind === 'scalar' || read.kind === 'scalar')
    return (
      meant.kind === 'scalar' &&
      read.kind === 'scalar' &&
      (meant.meaning === undefined || meant.meaning === read.meaning)
    );
  const isSame = (member: Member, index: number): boolean => {
    const other = read.members[index] as Member;
    return keyOf(member) === keyOf(other) && readsAsMeant(member.value, other.value);
  };
  const isAlike = meant.kind === read.kind && meant.tag === read.tag && meant.anchor === read.anchor;
  return isAlike && meant.members.length === read.members.length && meant.members.every(isSame);
}

/** How many members repeat a key of their map. */
export function repeatedKeys(value: Value): number {
  if (value.kind === 'scalar') return 0;
  const own = value.kind === 'map' ? value.members.length - new Set(value.members.map(keyOf)).size : 0;
  return value.members.reduce((sum, member) => sum + repeatedKeys(member.value), own);
}

/** How many anchors repeat a name within their document. */
export function repeatedAnchors(value: Value, names = new Set<string>()): number {
  const own = value.anchor !== undefined && names.size === names.add(value.anchor).size ? 1 : 0;
  const members = value.kind === 'scalar' ? [] : value.members;
  return members.reduce((sum, each) => sum + repeatedAnchors(each.value, each.head === '---' ? new Set() : names), own);
}
