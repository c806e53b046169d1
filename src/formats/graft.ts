// Fits what was written in one file into another: its text stays, and only its indentation follows the new place.
import { type Collection, commentsIn, commentsOf, type Member, type Value } from './syntax.js';

/** One level of indentation in the file that it comes from, and in the one that it goes to. */
export type Units = [from: string, to: string];

export function unitOf({ value, indent }: Member): string {
  return value.kind !== 'scalar' && value.isFlow ? (value.members[0]?.indent.slice(indent.length) ?? '') : '';
}

export function reindent(text: string, from: string, to: string, [oldUnit, newUnit]: Units = ['', '']): string {
  const changesUnit = oldUnit !== '' && newUnit !== '' && oldUnit !== newUnit;
  if (from === to && !changesUnit) return text;
  // An empty line stays empty.
  return text.replace(/\n([ \t]+|(?=[^\n]))/g, (whole, indent: string) => {
    if (!indent.startsWith(from)) return whole;
    return `\n${to}${changesUnit ? indent.slice(from.length).replaceAll(oldUnit, newUnit) : indent.slice(from.length)}`;
  });
}

export function movedValue(value: Value, from: string, to: string, units?: Units): Value {
  const move = (text: string): string => reindent(text, from, to, units);
  // The text that follows a gap is on its line, so that line is not empty.
  const moveStart = (text: string): string => move(`${text}.`).slice(0, -1);
  const pre = moveStart(value.pre);
  if (value.kind === 'scalar') return { ...value, pre, text: value.isRigid ? value.text : move(value.text) };
  const members = value.members.map((member) => ({
    ...member,
    ...{ lead: move(member.lead), gap: moveStart(member.gap), head: move(member.head), trail: move(member.trail) },
    indent: moveStart(`\n${member.indent}`).slice(1),
    value: movedValue(member.value, from, to, units),
  }));
  return { ...value, pre, members, open: move(value.open), close: move(value.close) };
}

export function isOneLine({ isFlow, members, close }: Collection): boolean {
  return isFlow && members.length > 0 && !members[0]?.gap.includes('\n') && !close.includes('\n');
}

/** `member`, laid out as those of `holder` are. It needs one at least. */
export function graft(member: Member, holder: Collection, units?: Units): Member {
  const [first, second] = holder.members as [Member, Member?];
  // One without text of its own says nothing of the layout.
  if (!holder.isFlow && (member.gap === '' || first.gap === '')) return member;
  const { indent } = first;
  const isPlain = isOneLine(holder) && member.lead.trim() === '';
  const space = second?.gap ?? (holder.kind === 'map' ? first.value.pre : member.gap === '' ? ' ' : member.gap);
  const gap = isPlain ? (/^ ?$/.test(space) ? space : ' ') : `\n${indent}`;
  // A file may indent its outer levels in one way, and its inner ones in another.
  const local: Units | undefined = units?.[1] ? [unitOf(member) || units[0], unitOf(first) || units[1]] : units;
  const value = movedValue(member.value, member.indent, indent, local);
  const moved = {
    ...member,
    indent,
    gap,
    comma: '',
    lead: isPlain ? '' : reindent(member.lead, member.indent, indent, units),
  };
  // A list may be written with dashes in one file, and with brackets in the other.
  if (holder.kind === 'list' && (member.head === '-') !== (first.head === '-'))
    return { ...moved, head: first.head, value: { ...value, pre: holder.isFlow ? '' : ' ' } };
  return { ...moved, value: isPlain ? onOneLine(value, gap, member.head) : value };
}

/** Only where no comment is in the way. */
export function onOneLine(value: Value, space: string, head: string): Value {
  // YAML needs the space after a bare key.
  const pre = value.pre === ' ' && head.endsWith('":') ? space : value.pre;
  if (
    value.kind === 'scalar' ||
    !value.isFlow ||
    isOneLine(value) ||
    value.members.some((each) => commentsOf(each).length > 0)
  )
    return { ...value, pre };
  if (commentsIn(value.open + value.close).length > 0) return value;
  const members = value.members.map((member, index) => ({
    ...member,
    ...{ lead: '', gap: index === 0 ? '' : space, trail: '', value: onOneLine(member.value, space, member.head) },
  }));
  return { ...value, pre, members, open: value.open.trimEnd(), close: value.close.trim(), trailingComma: false };
}

/** `holder` with other members. On one line, the first keeps the distance to the bracket. */
export function withMembers(holder: Collection, members: Member[]): Collection {
  const [first, second] = holder.members;
  if (members.length === 0 && holder.isFlow && commentsIn(holder.open + holder.close).length === 0)
    return { ...holder, members, open: holder.open.trimEnd(), close: holder.close.trim() };
  if (!first || !holder.isFlow || first.gap.includes('\n')) return { ...holder, members };
  const spaced = members.map((member, index) => {
    if (/\S|\n/.test(member.gap + first.gap)) return member;
    if (index === 0) return { ...member, gap: first.gap };
    const wasFirst = member.gap === first.gap && member.head === first.head && member.value === first.value;
    return wasFirst ? { ...member, gap: second?.gap ?? members[0]?.gap ?? '' } : member;
  });
  return { ...holder, members: spaced };
}

/** `member` with another value, which is indented for it already. */
export function withValue(member: Member, value: Value): Member {
  const isInline = (each: Value): boolean =>
    /^[ \t]*$/.test(each.pre) && (each.kind === 'scalar' ? each.text !== '' : each.isFlow);
  const pre = isInline(member.value) && isInline(value) ? member.value.pre : value.pre;
  const endsLine = value.kind === 'scalar' ? value.endsLine : !value.isFlow;
  const changed = { ...member, value: pre === value.pre ? value : { ...value, pre } };
  return endsLine && member.gap !== '' ? withComments({ ...changed, trail: '' }, commentsIn(member.trail)) : changed;
}

/** Puts comments on lines of their own above `member`. */
export function withComments(member: Member, comments: string[], place: 'first' | 'last' = 'last'): Member {
  if (comments.length === 0) return member;
  const lines = comments.map((comment) => `\n${member.indent}${comment}`).join('');
  const gap =
    member.gap.startsWith('\n') ||
    (member.gap === '' && member.head === '' && member.value.kind !== 'scalar' && !member.value.isFlow)
      ? member.gap
      : `\n${member.indent}${member.gap}`;
  return { ...member, gap, lead: place === 'first' ? lines + member.lead : member.lead + lines };
}

/** Puts comments on lines of their own at the end of `holder`. */
export function withClosingComments(holder: Collection, comments: string[]): Collection {
  if (comments.length === 0) return holder;
  const indent = holder.members.at(-1)?.indent ?? '';
  const lines = comments.map((comment) => `\n${indent}${comment}`).join('');
  return {
    ...holder,
    close: lines + (holder.isFlow && !holder.close.includes('\n') ? `\n${indent}` : '') + holder.close,
  };
}
