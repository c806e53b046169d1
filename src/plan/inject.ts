import { usageError } from '../base/errors.js';
import { lineEndOf, splitLines, withLineEnds } from '../base/text.js';
import type { InjectOptions } from '../config/hook-types.js';

/** The lines of `text` that hold `content`, whatever their indentation and blank lines at its ends. */
export function findLines(lines: string[], content: string): { start: number; length: number } | undefined {
  const wanted = trimmedLines(content.trim());
  const start = lines.findIndex((_, index) => wanted.every((line, offset) => lines[index + offset]?.trim() === line));
  return start === -1 ? undefined : { start, length: wanted.length };
}

function trimmedLines(text: string): string[] {
  return splitLines(text).map((line) => line.trim());
}

function holdsLines(text: string, content: string): boolean {
  const lines = trimmedLines(content.trim());
  return lines.every((line) => text.includes(line)) && findLines(splitLines(text), content) !== undefined;
}

/** `isNew` says that this run made the file, so that no earlier run can have put the lines there. */
type Placing = InjectOptions & { isNew?: boolean };

/** Adds `content` as whole lines, unless they are there already: anywhere, or with `again` at that very place. */
export function injectLines(
  text: string,
  content: string,
  { before, after, at, again, isNew }: Placing,
  name: string,
): string {
  if (content.trim() === '' || (!again && holdsLines(text, content))) return text;
  const lineEnd = lineEndOf(text);
  const block = withLineEnds(content.endsWith('\n') ? content : `${content}\n`, lineEnd);
  const anchor = before ?? after;
  let position = at === 'start' ? 0 : text.length;
  if (anchor !== undefined) {
    const { start, end } = findAnchor(text, anchor, lineEnd, name);
    const lineStart = start === 0 ? 0 : text.lastIndexOf('\n', start - 1) + 1;
    const nextLine = text.indexOf('\n', Math.max(start, end - 1)) + 1 || text.length;
    position = before === undefined ? nextLine : lineStart;
  }
  if (again && !isNew && standsAt(text, position, content, after !== undefined || at === 'start')) return text;
  const gap = position > 0 && text[position - 1] !== '\n' ? lineEnd : '';
  return text.slice(0, position) + gap + block + text.slice(position);
}

const PIECE_LENGTH = 8192;

/** A text that takes many injects. It is kept in pieces of whole lines, so that most injects need not copy or split all of it. */
export class InjectedText {
  private pieces: string[];
  /** Trimmed. */
  private readonly lines: Set<string>;

  /** `text` has `\n` line ends, and so has all that is injected. */
  constructor(text: string) {
    this.pieces = [text];
    this.lines = new Set(trimmedLines(text));
  }

  /** Gives the text as it is now, whatever is injected later. */
  snapshot(): () => string {
    const { pieces } = this;
    return () => pieces.join('');
  }

  /** Tells whether it added anything. */
  inject(content: string, options: Placing, name: string): boolean {
    const found = this.pieceFor(content, options);
    const [index, pieces] = found === -1 ? [0, [this.pieces.join('')]] : [found, this.pieces];
    const text = injectLines(pieces[index] as string, content, options, name);
    if (text === pieces[index]) return false;
    const cut = text.length > 2 * PIECE_LENGTH ? text.indexOf('\n', text.length / 2) + 1 : 0;
    this.pieces = pieces.toSpliced(index, 1, ...[text.slice(0, cut), text.slice(cut)].filter(Boolean));
    for (const line of trimmedLines(content)) this.lines.add(line);
    return true;
  }

  /** -1 when it takes the whole text to tell. */
  private pieceFor(content: string, { before, after, at, again }: InjectOptions): number {
    const anchor = before ?? after;
    if (again || trimmedLines(content.trim()).every((line) => this.lines.has(line))) return -1;
    if (anchor === undefined) return at === 'start' ? 0 : this.pieces.length - 1;
    const isInOneLine = typeof anchor === 'string' && !anchor.includes('\n');
    return isInOneLine ? this.pieces.findIndex((piece) => piece.includes(anchor)) : -1;
  }
}

function standsAt(text: string, position: number, content: string, follows: boolean): boolean {
  const linesOf = (part: string): string[] => part.split('\n').flatMap((line) => line.trimEnd() || []);
  const wanted = linesOf(content);
  const beside = follows
    ? linesOf(text.slice(position)).slice(0, wanted.length)
    : linesOf(text.slice(0, position)).slice(-wanted.length);
  return beside.join('\n') === wanted.join('\n');
}

/** Of two places that hold the same lines, there is no telling which is ours and which the user's. */
export function holdsOnce(text: string, content: string): boolean {
  const without = withoutInjection(text, content);
  return without !== text && withoutInjection(without, content) === without;
}

/** Takes out again what `injectLines` added. */
export function withoutInjection(text: string, content: string): string {
  const lines = splitLines(text);
  const found = findLines(lines, content);
  if (found) lines.splice(found.start, found.length);
  return lines.join('');
}

function findAnchor(
  text: string,
  anchor: string | RegExp,
  lineEnd: string,
  name: string,
): { start: number; end: number } {
  if (typeof anchor === 'string') {
    const wanted = withLineEnds(anchor, lineEnd);
    const start = text.indexOf(wanted);
    if (start !== -1) return { start, end: start + wanted.length };
  } else {
    const match = new RegExp(anchor.source, anchor.flags.replace(/[gy]/g, '')).exec(text);
    if (match) return { start: match.index, end: match.index + match[0].length };
  }
  const shown = typeof anchor === 'string' ? JSON.stringify(anchor) : anchor;
  throw usageError(`${name} does not hold the anchor ${shown}.`, {
    hint: 'Put that text into the file, or change the anchor.',
  });
}
