import { hunksBetween } from '../../base/diff.js';
import { escapeRegExp } from '../../base/escaping.js';
import { splitLines } from '../../base/text.js';
import { mergeChunks } from '../../merge/lines.js';
import { Spellings } from '../from-project/spellings.js';
import { originsOf, type TemplateLine } from '../template-lines.js';

/** Replaces the lines from `start` up to `end`. */
export interface LineChange {
  start: number;
  end: number;
  lines: string[];
}

/** One edit of the user's, in the file as the config makes it now. */
export interface UserEdit extends LineChange {
  /** The same edit in the template. */
  placed?: LineChange & { hasTags: boolean };
  /** Only the template's tags lie between two places where it would come out the same. */
  isAtEdge?: boolean;
  /** Why it is left alone. */
  reason?: string;
}

export function withLineChanges(lines: string[], changes: LineChange[]): string {
  return changes
    .reduceRight((all, { start, end, lines: next }) => all.toSpliced(start, end - start, ...next), lines)
    .join('');
}

/** What the user did to `base`, moved onto `current`. */
export function editsOf(base: string, mine: string, current: string): UserEdit[] {
  const now = splitLines(current);
  const clashes: UserEdit[] = [];
  const merged = mergeChunks(splitLines(base), splitLines(mine), now).flatMap((chunk) => {
    if (Array.isArray(chunk)) return chunk;
    clashes.push({
      start: 0,
      end: 0,
      lines: chunk.ours,
      reason: 'the config has changed these lines too; update the project first',
    });
    return chunk.theirs;
  });
  const edits = hunksBetween(now, merged).flatMap(({ start, end, from, to }): UserEdit[] =>
    // Lines that are replaced one for one can each be placed or not by themselves.
    end - start === to - from
      ? merged.slice(from, to).map((line, index) => ({ start: start + index, end: start + index + 1, lines: [line] }))
      : [{ start, end, lines: merged.slice(from, to) }],
  );
  return [...edits, ...clashes];
}

export interface Placing {
  output: string[];
  template: TemplateLine[];
  delimiters: [string, string];
  /** The answers that were typed, by their expression. */
  values: [string, string][];
  /** Those of them that some projects with this file do not have. */
  unshared: string[];
  path: string;
}

/** Gives each edit its place in the template, or a reason. */
export function placeEdits(edits: UserEdit[], placing: Placing): void {
  const { output, template, values, path } = placing;
  const origins = originsOf(output, template);
  const text = template.map((line) => line.tags.reduce((rest, tag) => rest.replace(tag, ' '), line.text)).join('');
  // Where the template itself has the word as text, it is not the answer.
  const spellings = new Spellings(
    values.filter((pair) => new Spellings([pair], path).split(text).length === 1),
    path,
  );
  for (const edit of edits.filter(({ reason }) => !reason)) {
    const span = spanOf(edit, origins, template);
    if (typeof span === 'string') edit.reason = span;
    else Object.assign(edit, { isAtEdge: span.isAtEdge }, withTags(edit, span, spellings, placing));
  }
  refuseMovesOutOfConditions(edits, placing);
}

/** Every project would get such a line. */
function refuseMovesOutOfConditions(edits: UserEdit[], { output, template }: Placing): void {
  const placed = edits.filter((edit) => edit.placed && !edit.reason);
  for (const removal of placed.filter((edit) => edit.start < edit.end)) {
    const first = removal.placed?.start ?? 0;
    const { depth = 0 } = template[first] ?? {};
    const lines = output.slice(removal.start, removal.end).map((line) => line.trim());
    const taken = new Set(
      lines.filter((line) => /\w/.test(line) && !removal.lines.some((each) => each.trim() === line)),
    );
    for (const addition of depth > 0 ? placed : []) {
      const [from = 0, to = 0] = [first, addition.placed?.start ?? 0].sort((a, b) => a - b);
      const leavesBlock = template.slice(from, to + 1).some((line) => line.depth < depth);
      if (leavesBlock && addition.lines.some((line) => taken.has(line.trim())))
        for (const edit of [removal, addition]) edit.reason = 'it moves a line out of a condition';
    }
  }
}

interface Span {
  start: number;
  end: number;
  isAtEdge?: boolean;
}

function spanOf(
  { start, end, lines }: UserEdit,
  origins: (number | undefined)[],
  template: TemplateLine[],
): Span | string {
  const IN_LOOP = 'it is inside a loop';
  const ELSEWHERE = 'these lines come from an action, a hook, an include, or a line with a condition';
  const isFree = (index: number | undefined): index is number => index !== undefined && !template[index]?.isInLoop;
  const isRepeated = (index: number | undefined): boolean => template[index ?? -1]?.isInLoop === true;
  if (start < end) {
    const indexes = origins.slice(start, end);
    const [first] = indexes;
    if (isFree(first) && indexes.every((index, offset) => index === first + offset && isFree(index)))
      return { start: first, end: first + indexes.length };
    // Of a loop's rounds, only one is found in the template.
    const [above = -1, below = template.length] = [
      origins.slice(0, start).findLast(isFree),
      origins.slice(end).find(isFree),
    ];
    return template.slice(above + 1, below).some(({ isInLoop }) => isInLoop) ? IN_LOOP : ELSEWHERE;
  }
  const [above, below] = [origins[start - 1], origins[start]];
  const places = [
    ...(start === 0
      ? [{ at: 0, depth: 0 }]
      : isFree(above)
        ? [{ at: above + 1, depth: template[above]?.depth ?? 0 }]
        : []),
    ...(start === origins.length
      ? [{ at: template.length, depth: 0 }]
      : isFree(below)
        ? [{ at: below, depth: template[below]?.depth ?? 0 }]
        : []),
  ];
  if (isFree(above) && continuesBlock(lines, above, template)) return { start: above + 1, end: above + 1 };
  // Otherwise a new line at the edge of a condition goes outside, where every project gets it.
  const [best, other] = places.sort((a, b) => a.depth - b.depth);
  if (!best) return isRepeated(above) || isRepeated(below) ? IN_LOOP : ELSEWHERE;
  return { start: best.at, end: best.at, isAtEdge: other !== undefined && other.at !== best.at && other.depth > 0 };
}

/** Whether the lines are indented further than the block that the template's line `last` is in. */
function continuesBlock(lines: string[], last: number, template: TemplateLine[]): boolean {
  const { depth } = template[last] as TemplateLine;
  const upToIt = template.slice(0, last + 1);
  const block = upToIt.slice(upToIt.findLastIndex((line) => line.depth < depth) + 1).filter(({ isPlain }) => isPlain);
  const leastIndent = (texts: string[]): number =>
    texts.reduce((least, text) => (text.trim() === '' ? least : Math.min(least, text.search(/\S/))), Infinity);
  const indent = leastIndent(lines);
  return depth > 0 && indent !== Infinity && indent > leastIndent(block.map(({ text }) => text));
}

/** Then the file is only made where that answer is given, or its author allows for that. */
function isAlwaysPrinted(name: string, template: TemplateLine[]): boolean {
  const printing = new RegExp(`^\\W+(\\w+\\()?${escapeRegExp(name)}\\)?\\s*\\W+$`);
  return template.some(({ isPlain, depth, tags }) => isPlain && depth === 0 && tags.some((tag) => printing.test(tag)));
}

/** The tags of the lines that it replaces come back where their values still stand, and answers become tags. */
function withTags(
  edit: UserEdit,
  { start, end }: Span,
  spellings: Spellings,
  { output, template, delimiters, unshared }: Placing,
): Partial<UserEdit> {
  const [open, close] = delimiters;
  const tags = new Map<string, string>();
  for (const [offset, line] of template.slice(start, end).entries()) {
    const printed = line.pattern?.exec(output[edit.start + offset] ?? '')?.slice(1) ?? [];
    for (const [index, value] of printed.entries()) {
      const tag = line.tags[index] as string;
      if (value === '' || (tags.get(value) ?? tag) !== tag)
        return { reason: `there is no telling where ${tag} belongs in it` };
      tags.set(value, tag);
    }
  }
  const bounded = (value: string): string =>
    `${/^\w/.test(value) ? '(?<![\\p{L}\\p{N}])' : ''}${escapeRegExp(value)}${/\w$/.test(value) ? '(?![\\p{Ll}\\p{N}])' : ''}`;
  const known = new RegExp(
    `(${
      [...tags.keys()]
        .sort((a, b) => b.length - a.length)
        .map(bounded)
        .join('|') || '(?!)'
    })`,
    'u',
  );
  const pieces = edit.lines.join('').split(known);
  const lost = edit.lines.length > 0 && [...tags].find(([value]) => !pieces.includes(value));
  if (lost) return { reason: `it replaces what ${lost[1]} gives, which differs from project to project` };

  const partsOf = pieces.map((piece, index) => (index % 2 === 0 ? spellings.split(piece) : []));
  for (const part of partsOf.flat())
    if (typeof part !== 'string' && unshared.includes(part.name) && !isAlwaysPrinted(part.name, template))
      return {
        reason: `"${part.text}" may be the answer "${part.name}", which other projects with this file are not asked for; edit the template yourself`,
      };

  const mark = close[0] as string;
  const asText = (text: string): string =>
    text.replace(new RegExp(`${escapeRegExp(open)}|${escapeRegExp(close)}`, 'g'), (tag) =>
      tag === open ? open + mark : mark + close,
    );
  let hasTags = tags.size > 0;
  const text = pieces.map((piece, index) => {
    if (index % 2 === 1) return tags.get(piece);
    const parts = partsOf[index] ?? [];
    hasTags ||= parts.length > 1;
    return parts
      .map((part) => (typeof part === 'string' ? asText(part) : `${open}= ${part.expression} ${close}`))
      .join('');
  });
  return { placed: { start, end, lines: splitLines(text.join('')), hasTags } };
}
