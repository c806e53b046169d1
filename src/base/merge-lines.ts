import { diffArrays } from 'diff';
import { splitLines } from './text.js';

export const OUR_MARKER = '<<<<<<< project';
export const THEIR_MARKER = '>>>>>>> config';

export interface Merged {
  text: string;
  conflicts: number;
}

/** Replaces the lines from `start` up to `end` of the base. */
interface Hunk {
  start: number;
  end: number;
  lines: string[];
}

// Past this many changed lines the exact difference takes seconds, and the texts have little in common anyway.
const MAX_EDITS = 5000;

function hunksBetween(base: string[], other: string[]): Hunk[] {
  const changes = diffArrays(base, other, { maxEditLength: MAX_EDITS });
  if (!changes) return [{ start: 0, end: base.length, lines: other }];
  const hunks: Hunk[] = [];
  let position = 0;
  let current: Hunk | undefined;
  for (const { added, removed, value } of changes) {
    if (!added && !removed) current = undefined;
    else if (!current) {
      current = { start: position, end: position, lines: [] };
      hunks.push(current);
    }
    if (!added) position += value.length;
    if (current) current.end = position;
    if (current && added) current.lines = current.lines.concat(value);
  }
  return hunks;
}

/** Changes to neighbouring lines merge, unless their order is unclear or both bring the same line. */
function collide(a: Hunk, b: Hunk): boolean {
  if (a.start < b.end && b.start < a.end) return true;
  if (a.end !== b.start && b.end !== a.start) return false;
  const bothInsert = a.start === a.end && b.start === b.end;
  return bothInsert || a.lines.some((line) => line.trim() !== '' && b.lines.includes(line));
}

function applyHunks(base: string[], start: number, end: number, hunks: Hunk[]): string[] {
  let position = start;
  const lines = hunks.flatMap((hunk) => {
    const kept = base.slice(position, hunk.start);
    position = hunk.end;
    return kept.concat(hunk.lines);
  });
  return lines.concat(base.slice(position, end));
}

/** Puts markers around the lines in which two versions differ, leaving out what they share at either end. */
function mark(ours: string[], theirs: string[]): string {
  let head = 0;
  let tail = 0;
  const shortest = Math.min(ours.length, theirs.length);
  while (head < shortest && ours[head] === theirs[head]) head++;
  while (head + tail < shortest && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  const middle = (lines: string[]): string => lines.slice(head, lines.length - tail).join('');
  const conflict = `${OUR_MARKER}\n${middle(ours)}=======\n${middle(theirs)}${THEIR_MARKER}\n`;
  return ours.slice(0, head).join('') + conflict + ours.slice(ours.length - tail).join('');
}

const isOpenEnded = (text: string): boolean => text !== '' && !text.endsWith('\n');
const linesOf = (text: string): string[] => splitLines(isOpenEnded(text) ? `${text}\n` : text);

/** A three-way merge of texts with `\n` line ends. */
export function mergeLines(baseText: string, oursText: string, theirsText: string): Merged {
  const base = linesOf(baseText);
  const ours = new Set(hunksBetween(base, linesOf(oursText)));
  const hunks = [...ours, ...hunksBetween(base, linesOf(theirsText))].sort(
    (a, b) => a.start - b.start || a.end - b.end,
  );

  const groups: Hunk[][] = [];
  for (const hunk of hunks) {
    const group = groups.at(-1);
    if (group?.some((member) => ours.has(member) !== ours.has(hunk) && collide(member, hunk))) group.push(hunk);
    else groups.push([hunk]);
  }

  let text = '';
  let conflicts = 0;
  let position = 0;
  for (const group of groups) {
    const start = (group[0] as Hunk).start;
    const end = group.reduce((furthest, hunk) => Math.max(furthest, hunk.end), start);
    const sides = [true, false].map((isOurs) => group.filter((hunk) => ours.has(hunk) === isOurs));
    const [mine = [], theirs = []] = sides
      .filter((side) => side.length > 0)
      .map((side) => applyHunks(base, start, end, side));
    const [myText, theirText] = [mine.join(''), theirs.join('')];
    // Where both only add, ours may hold all of theirs and more.
    const holdsTheirs =
      start === end && base.length > 0 && (myText.startsWith(theirText) || `\n${myText}`.endsWith(`\n${theirText}`));
    const agree = group.length === 1 || myText === theirText || holdsTheirs;
    text += base.slice(position, start).join('') + (agree ? myText : mark(mine, theirs));
    if (!agree) conflicts++;
    position = end;
  }
  text += base.slice(position).join('');

  // The final line end is merged on its own, so that adding one does not count as changing the last line.
  const decider = isOpenEnded(oursText) === isOpenEnded(baseText) ? theirsText : oursText;
  return { text: isOpenEnded(decider) && conflicts === 0 ? text.replace(/\n$/, '') : text, conflicts };
}

/** The runs of lines that `after` only adds to `before`, each with the index of its first line in `after`. */
export function addedBlocks(before: string, after: string): { text: string; at: number }[] {
  let shift = 0;
  return hunksBetween(linesOf(before), linesOf(after)).flatMap(({ start, end, lines }) => {
    const at = start + shift;
    shift += lines.length - (end - start);
    return start === end ? { text: lines.join(''), at } : [];
  });
}

/** Marks every difference between two texts as a conflict. */
export function markDifferences(oursText: string, theirsText: string): Merged {
  if (oursText === theirsText) return { text: oursText, conflicts: 0 };
  const ours = linesOf(oursText);
  const hunks = hunksBetween(ours, linesOf(theirsText));
  const marked = hunks.map((hunk) => ({ ...hunk, lines: [mark(ours.slice(hunk.start, hunk.end), hunk.lines)] }));
  return { text: applyHunks(ours, 0, ours.length, marked).join(''), conflicts: hunks.length };
}
