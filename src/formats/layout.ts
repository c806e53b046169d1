// From the positions that a parser gives to a tree that also holds the text between them.
import type { Collection, Member, Scalar, Value } from './syntax.js';

export type Extent = ScalarExtent | CollectionExtent;

export interface ScalarExtent extends Omit<Scalar, 'pre' | 'text' | 'target'> {
  start: number;
  end: number;
  target?: Extent;
}

export interface CollectionExtent extends Omit<Collection, 'pre' | 'open' | 'members' | 'close'> {
  start: number;
  end: number;
  /** In a flow collection: after its opening bracket. */
  inside?: number;
  parts: MemberExtent[];
  /** The comments above its first member are the file's header. */
  holdsHeader?: boolean;
  /** Matches the comments after its last member that still belong to it. */
  tail?(indent: string, outerIndent: string): RegExp | undefined;
}

export interface MemberExtent {
  keys: string[];
  /** Left out for one that only groups others, and has no text of its own. */
  head?: [start: number, end: number];
  value: Extent;
}

const BLOCK_COMMENT_OR_LINE_END = /\/\/.*|\/\*[\s\S]*?\*\/|\n/g;
const COMMENT_OR_COMMA = /(?:\/\/|#).*|\/\*[\s\S]*?\*\/|,/g;

/** `prefix` is text that the tree takes to stand before the file, at negative positions. */
export function layOut(file: string, root: Extent, prefix = '\n'): Member {
  const text = prefix + file;
  const built = new Map<Extent | undefined, Value>();
  let position = -prefix.length;
  const peek = (end: number): string => text.slice(position + prefix.length, Math.max(position, end) + prefix.length);
  const take = (end: number): string => {
    const taken = peek(end);
    position += taken.length;
    return taken;
  };
  const find = (pattern: RegExp, token: string, limit: number): number | undefined => {
    const between = peek(limit);
    if (!between.includes(token)) return undefined;
    for (const match of between.matchAll(pattern)) if (match[0] === token) return position + match.index;
    return undefined;
  };
  const lineEnd = (): number => {
    const found = text.indexOf('\n', position + prefix.length);
    return found === -1 ? file.length : found - prefix.length;
  };

  const memberOf = ({ keys, head: range, value }: MemberExtent, lineIndent: string, isFlow: boolean): Member => {
    const before = range ? take(range[0]) : '';
    const lastLine = before.lastIndexOf('\n');
    const split = lastLine !== -1 && !before.slice(lastLine).includes('*/') ? lastLine : 0;
    const [lead, gap] = [before.slice(0, split), before.slice(split)];
    const indent = /^\n([ \t]*)/.exec(gap)?.[1] ?? lineIndent;
    const head = range ? take(range[1]) : '';
    const member = { keys, lead, gap, head, value: valueAt(value, indent), comma: '', trail: '', indent };
    if (!isFlow && (value.kind === 'scalar' || value.isFlow)) member.trail = take(lineEnd());
    return member;
  };

  const flowOf = (extent: CollectionExtent, indent: string, collection: Collection): void => {
    const { parts, end, inside = extent.start + 1 } = extent;
    const restOfLine = (limit: number): string => take(find(BLOCK_COMMENT_OR_LINE_END, '\n', limit) ?? position);
    const limitAt = (index: number): number => parts[index]?.head?.[0] ?? end - 1;
    collection.pre = take(extent.start);
    collection.open = take(inside) + restOfLine(limitAt(0));
    for (const [index, part] of parts.entries()) {
      const member = memberOf(part, collection.members.at(-1)?.indent ?? indent, true);
      member.comma = take((find(COMMENT_OR_COMMA, ',', limitAt(index + 1)) ?? position - 1) + 1);
      member.trail = restOfLine(limitAt(index + 1));
      collection.members.push(member);
      collection.trailingComma = member.comma !== '';
    }
    collection.close = take(end);
  };

  const blockOf = (
    { parts, holdsHeader, tail }: CollectionExtent,
    outerIndent: string,
    collection: Collection,
  ): void => {
    const start = parts[0]?.head?.[0];
    const above = start === undefined ? '' : peek(start);
    let indent = outerIndent;
    if (start !== undefined && !above.includes('\n')) {
      indent = ' '.repeat(start + prefix.length - text.lastIndexOf('\n', start + prefix.length) - 1);
      Object.assign(collection, { pre: take(start), omits: /^\s+/ });
    } else if (holdsHeader) collection.open = take(position + above.lastIndexOf('\n'));
    // An anchor or a tag may stand on a line of its own.
    else
      collection.open =
        take(lineEnd()) + take(position + (/^[\s\S]*\n *[&!].*/.exec(peek(start ?? position))?.[0].length ?? 0));
    collection.members = parts.map((part) => memberOf(part, indent, false));
    const [first] = collection.members;
    if (first && start !== undefined && first.gap === '') first.gap = `\n${indent}`;
    const pattern = tail?.(first?.indent ?? indent, outerIndent);
    if (!pattern) return;
    pattern.lastIndex = position + prefix.length;
    collection.close = take(position + (pattern.exec(text)?.[0].length ?? 0));
  };

  const valueAt = (extent: Extent, indent: string): Value => {
    let value: Value;
    if (extent.kind === 'scalar') {
      const { kind, data, meaning, anchor, isRigid, endsLine } = extent;
      value = {
        kind,
        pre: take(extent.start),
        text: take(extent.end),
        data,
        meaning,
        anchor,
        isRigid,
        endsLine,
        target: built.get(extent.target),
      };
    } else {
      const { kind, isFlow, tag, anchor, omits, whenEmpty } = extent;
      value = { kind, isFlow, tag, anchor, omits, whenEmpty, pre: '', open: '', members: [], close: '' };
      (isFlow ? flowOf : blockOf)(extent, indent, value);
    }
    if (extent.anchor !== undefined) built.set(extent, value);
    return value;
  };

  const isBlock = root.kind !== 'scalar' && !root.isFlow;
  const member = memberOf({ keys: [], head: isBlock ? undefined : [root.start, root.start], value: root }, '', true);
  member.trail = take(file.length);
  return member;
}
