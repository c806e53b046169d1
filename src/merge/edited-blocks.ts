// Lines that the config once injected into a file of the user's, and that the user has edited since.

import { injectionsOf } from '../plan/edits.js';
import { findLines, holdsOnce } from '../plan/inject.js';
import { type Item, textOf } from '../tree/item.js';
import type { Edit } from '../tree/stage.js';
import { wordLines } from '../tree/words.js';
import { anchorOf, withText } from './edits.js';
import { linesOf } from './lines.js';

/** A plan's version of the file, and the edits that made it. */
interface Version {
  item: Item;
  edits: Edit[];
}

type Span = [start: number, end: number];

/**
 * The earlier plan no longer finds its lines and injects them again, so a merge takes them for deleted, and the config's side
 * of the conflict has both versions. This takes the user's version out of both plans, which puts it into the conflict.
 * Undefined unless it stands right beside the injection, and the user has only added to its lines.
 */
export function withoutEditedBlocks(
  path: string,
  base: Version,
  ours: Item,
  theirs: Version,
): [Item, Item] | undefined {
  const [baseLines = [], theirLines = []] = [base, theirs].map(({ item }) => linesOf(textOf(item)?.text ?? ''));
  const [earlier = [], current = []] = [base, theirs].map(({ edits }) =>
    injectionsOf(edits).filter(({ inserted }) => inserted),
  );
  const isIn = (all: typeof earlier, { text }: (typeof earlier)[number]): boolean =>
    all.some((each) => each.text === text);
  let hasFound = false;
  for (const old of earlier.filter((each) => !isIn(current, each))) {
    const [next, rival] = current.filter((each) => !isIn(earlier, each) && anchorOf(each) === anchorOf(old));
    const [was, now] = [findLines(baseLines, old.text), next && !rival ? findLines(theirLines, next.text) : undefined];
    if (!was || !now) continue;
    const sidesOf = ({ start, length }: typeof was): Span[] => [
      [Math.max(start - was.length, 0), start],
      [start + length, start + length + was.length],
    ];
    const fitting = sidesOf(was).map((span) => onlyExtends(linesOf(old.text), baseLines.slice(...span)));
    if (fitting.filter(Boolean).length !== 1) continue;
    const [inBase, inTheirs] = [was, now].map((each) => sidesOf(each)[fitting.indexOf(true)]) as [Span, Span];
    const edited = baseLines.slice(...inBase).join('');
    if (edited !== theirLines.slice(...inTheirs).join('') || !holdsOnce(textOf(ours)?.text ?? '', edited)) continue;
    baseLines.fill('', ...inBase).fill('', was.start, was.start + was.length);
    theirLines.fill('', ...inTheirs);
    hasFound = true;
  }
  const withLines = ({ item }: Version, lines: string[]): Item =>
    withText(item, path, (text) => (text.endsWith('\n') ? lines.join('') : lines.join('').replace(/\r?\n$/, '')));
  return hasFound ? [withLines(base, baseLines), withLines(theirs, theirLines)] : undefined;
}

/** Line by line, so that no neighbouring line of the user's is taken for a part of the block. */
function onlyExtends(original: string[], lines: string[]): boolean {
  const extendsLine = (old: string, line: string): boolean => {
    const [[wanted], [words = []]] = [wordLines(old), wordLines(line)];
    return wanted ? wanted.every((word) => words.includes(word)) : old.trim() === line.trim();
  };
  return (
    wordLines(original.join('')).flat().length > 1 &&
    original.length === lines.length &&
    original.every((old, index) => extendsLine(old, lines[index] as string))
  );
}
