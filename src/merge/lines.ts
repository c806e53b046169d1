import { hunksBetween } from '../base/diff.js';
import { splitLines } from '../base/text.js';
import { DIVIDER, NAMED_DIVIDER, OUR_MARKER, THEIR_MARKER } from './markers.js';

export interface Merged {
  text: string;
  conflicts: number;
  /** What was decided where both sides changed a version. */
  decisions?: string[];
}

/** Lines on which both sides agree, or a clash. */
export type Chunk = string[] | { ours: string[]; theirs: string[]; base?: string[]; bothAdd?: boolean };

/** Replaces the lines from `start` up to `end` of the base. */
interface LineEdit {
  start: number;
  end: number;
  lines: string[];
  isOurs: boolean;
}

/** Conflicts with no more lines than this between them read better as one. */
const NEAR = 3;
const WORD = /^[\w@.][\w@./*-]*\n$/;
const SETTING = /^([\w.-]+ ?[=:] ?)(?:[\w@./:+-]*|"[^"\\$]*"|'[^'\\]*')\n$/;

function editsBetween(base: string[], other: string[], isOurs: boolean): LineEdit[] {
  return hunksBetween(base, other).map(({ start, end, from, to }) => ({
    start,
    end,
    lines: other.slice(from, to),
    isOurs,
  }));
}

/**
 * As in git, changes that touch clash. The exception is lines that stand on their own, and are replaced one for one:
 * the words of a list, or settings that keep their name. Neither can be part of a statement or a sentence next to it.
 */
function collide(a: LineEdit, b: LineEdit, base: string[]): boolean {
  if (a.end < b.start || b.end < a.start) return false;
  if (a.start < b.end && b.start < a.end) return true;
  const standsAlone = ({ start, end, lines }: LineEdit): boolean =>
    lines.length === end - start &&
    lines.every((line, index) => {
      const old = base[start + index] as string;
      return (
        (WORD.test(old) && WORD.test(line)) || (SETTING.test(old) && SETTING.exec(old)?.[1] === SETTING.exec(line)?.[1])
      );
    });
  const lines = new Set(a.lines);
  return !standsAlone(a) || !standsAlone(b) || b.lines.some((line) => lines.has(line));
}

function applyEdits(base: string[], start: number, end: number, edits: LineEdit[]): string[] {
  let position = start;
  const lines = edits.flatMap((edit) => {
    const kept = base.slice(position, edit.start);
    position = edit.end;
    return kept.concat(edit.lines);
  });
  return lines.concat(base.slice(position, end));
}

export function mergeChunks(base: string[], ours: string[], theirs: string[]): Chunk[] {
  const edits = [...editsBetween(base, ours, true), ...editsBetween(base, theirs, false)];
  const groups: LineEdit[][] = [];
  for (const edit of edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
    const group = groups.at(-1);
    const rival = group?.findLast(({ isOurs }) => isOurs !== edit.isOurs);
    if (rival && collide(rival, edit, base)) group?.push(edit);
    else groups.push([edit]);
  }
  const chunks: Chunk[] = [];
  let position = 0;
  for (const group of groups) {
    const start = (group[0] as LineEdit).start;
    const end = group.reduce((furthest, edit) => Math.max(furthest, edit.end), start);
    const side = (isOurs: boolean): string[] =>
      applyEdits(
        base,
        start,
        end,
        group.filter((edit) => edit.isOurs === isOurs),
      );
    const [mine, other] = [side(true), side(false)];
    const [myText, theirText] = [mine.join(''), other.join('')];
    // Where both only add, the user may have taken the config's lines already, and gone on from there.
    const holdsTheirs =
      start === end &&
      base.length > 0 &&
      /\w/.test(theirText) &&
      (myText.startsWith(theirText) || `\n${myText}`.endsWith(`\n${theirText}`));
    chunks.push(base.slice(position, start));
    if (group.length === 1) chunks.push(group[0]?.lines ?? []);
    else
      chunks.push(
        myText === theirText || holdsTheirs
          ? mine
          : { ours: mine, theirs: other, base: base.slice(start, end), bothAdd: start === end },
      );
    position = end;
  }
  return [...chunks, base.slice(position)];
}

/** Puts markers around the clashes, without the lines that their sides share at either end. */
function marked(chunks: Chunk[]): Merged {
  let [text, conflicts] = ['', 0];
  let between: string[] = [];
  let open: { ours: string; theirs: string } | undefined;
  const close = (): void => {
    const divider = open && /^={7}$/m.test(open.ours + open.theirs) ? NAMED_DIVIDER : DIVIDER;
    if (open) text += `${OUR_MARKER}\n${open.ours}${divider}\n${open.theirs}${THEIR_MARKER}\n`;
    text += between.join('');
  };
  for (const chunk of chunks) {
    if (Array.isArray(chunk)) {
      for (const line of chunk) between.push(line);
      continue;
    }
    const { ours, theirs } = chunk;
    const shortest = Math.min(ours.length, theirs.length);
    let [head, tail] = [0, 0];
    while (head < shortest && ours[head] === theirs[head]) between.push(ours[head++] as string);
    while (head + tail < shortest && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
    const middle = (lines: string[]): string => lines.slice(head, lines.length - tail).join('');
    const shared = between.join('');
    if (open && (between.length <= NEAR || !/[\p{L}\p{N}]/u.test(shared)))
      open = { ours: open.ours + shared + middle(ours), theirs: open.theirs + shared + middle(theirs) };
    else {
      close();
      open = { ours: middle(ours), theirs: middle(theirs) };
      conflicts++;
    }
    between = ours.slice(ours.length - tail);
  }
  close();
  return { text, conflicts };
}

const isOpenEnded = (text: string): boolean => text !== '' && !text.endsWith('\n');

export function linesOf(text: string): string[] {
  return splitLines(isOpenEnded(text) ? `${text}\n` : text);
}

/** A three-way merge of texts with `\n` line ends. */
export function mergeLines(baseText: string, oursText: string, theirsText: string): Merged {
  const { text, conflicts } = marked(mergeChunks(linesOf(baseText), linesOf(oursText), linesOf(theirsText)));
  // The final line end is merged on its own, so that adding one does not count as changing the last line.
  const decider = isOpenEnded(oursText) === isOpenEnded(baseText) ? theirsText : oursText;
  return {
    text:
      isOpenEnded(decider) && !(conflicts > 0 && text.endsWith(`${THEIR_MARKER}\n`)) ? text.replace(/\n$/, '') : text,
    conflicts,
  };
}

/** The runs of lines that `after` only adds to `before`, each with the index of its first line in `after`. */
export function addedBlocks(before: string, after: string): { text: string; at: number }[] {
  const lines = linesOf(after);
  const added = hunksBetween(linesOf(before), lines).filter(({ start, end }) => start === end);
  return added.map(({ from, to }) => ({ text: lines.slice(from, to).join(''), at: from }));
}

/** Marks every difference between two texts as a conflict. */
export function markDifferences(oursText: string, theirsText: string): Merged {
  const [ours, theirs] = [linesOf(oursText), linesOf(theirsText)];
  let position = 0;
  const chunks = hunksBetween(ours, theirs).flatMap(({ start, end, from, to }): Chunk[] => {
    const same = ours.slice(position, start);
    position = end;
    return [same, { ours: ours.slice(start, end), theirs: theirs.slice(from, to) }];
  });
  return chunks.length === 0 ? { text: oursText, conflicts: 0 } : marked([...chunks, ours.slice(position)]);
}
