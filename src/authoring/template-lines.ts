// Which line of a template made which line of its output.

import { hunksBetween } from '../base/diff.js';
import { escapeRegExp } from '../base/escaping.js';
import { splitLines } from '../base/text.js';

export interface TemplateLine {
  text: string;
  /** It holds nothing but text and whole tags that print one value. */
  isPlain: boolean;
  isInLoop: boolean;
  /** How many blocks it is in. */
  depth: number;
  tags: string[];
  /** Matches what it prints, with a group for each tag. Undefined for a line without tags. */
  pattern?: RegExp;
  /** What it prints, if it has no tags. */
  printed: string;
}

const LOOP = /\b(for|while|do|function|forEach|map|flatMap)\b|=>/;

/** Without `delimiters`, it is a file that is only copied. */
export function linesOfTemplate(text: string, delimiters: [string, string] | undefined): TemplateLine[] {
  const lines = splitLines(text);
  if (!delimiters)
    return lines.map((line) => ({ text: line, printed: line, isPlain: true, isInLoop: false, depth: 0, tags: [] }));
  const [open, close] = delimiters;
  const mark = close[0] as string;
  const unescaped = (literal: string): string => literal.replaceAll(open + mark, open).replaceAll(mark + close, close);
  const tags = [
    ...text.matchAll(new RegExp(`${escapeRegExp(open)}(?!${escapeRegExp(mark)})([^]*?)${escapeRegExp(close)}`, 'g')),
  ];
  const blocks: boolean[] = [];
  let [start, next] = [0, 0];
  return lines.map((line) => {
    const end = start + line.length;
    const result: TemplateLine = {
      text: line,
      printed: unescaped(line),
      isPlain: true,
      isInLoop: blocks.includes(true),
      depth: blocks.length,
      tags: [],
    };
    const literals: string[] = [];
    let position = start;
    for (let tag = tags[next]; tag && tag.index < end; tag = tags[++next]) {
      const { 0: whole, 1: code = '', index } = tag;
      const prints = /^[=-]/.test(code);
      if (!prints || /[-_]$|\binclude\(/.test(code) || index < start || index + whole.length > end)
        result.isPlain = false;
      if (index + whole.length > end) break;
      if (!prints && !code.startsWith('#')) followBlocks(code, blocks);
      literals.push(text.slice(position, index));
      result.tags.push(whole);
      position = index + whole.length;
    }
    if (result.isPlain && result.tags.length > 0)
      result.pattern = new RegExp(
        `^${[...literals, text.slice(position, end)].map((each) => escapeRegExp(unescaped(each))).join('(.*?)')}$`,
      );
    start = end;
    return result;
  });
}

function followBlocks(code: string, blocks: boolean[]): void {
  for (const [, before = '', brace] of code.replace(/(['"`])(?:\\.|(?!\1).)*\1/g, '').matchAll(/([^{}]*)([{}])/g)) {
    if (brace === '{') blocks.push(LOOP.test(before));
    else blocks.pop();
  }
}

/** For each line of `output`, the index of the template's line that printed it, or undefined. */
export function originsOf(output: string[], template: TemplateLine[]): (number | undefined)[] {
  const literal = new Set(template.flatMap(({ isPlain, pattern, printed }) => (isPlain && !pattern ? printed : [])));
  // Of two that fit, the one with more text of its own is the likelier.
  const patterned = template.filter(({ pattern }) => pattern).sort((a, b) => lengthOfText(b) - lengthOfText(a));
  const keyOf = ({ pattern }: TemplateLine): string => `\0${pattern}`;
  const keys = template.map((line, index) =>
    !line.isPlain ? `\0${index}` : line.pattern ? keyOf(line) : line.printed,
  );
  const found = output.map((line) => {
    const maker = literal.has(line) ? undefined : patterned.find(({ pattern }) => pattern?.test(line));
    return maker ? keyOf(maker) : line;
  });
  const origins: (number | undefined)[] = [];
  let there = 0;
  for (const { start, end, to } of [...hunksBetween(found, keys), { start: found.length, end: found.length, to: 0 }]) {
    while (origins.length < start) origins.push(there++);
    while (origins.length < end) origins.push(undefined);
    there = to;
  }
  return origins;
}

function lengthOfText({ text, tags }: TemplateLine): number {
  return text.length - tags.join('').length;
}
