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

const LEAST_SHARE_OF_WORDS = 0.75;

/**
 * The earlier plan no longer finds its lines and injects them again, so a merge takes them for deleted, and the config's side
 * of the conflict has both versions. This takes the user's version out of both plans, which puts it into the conflict.
 * Undefined unless it stands right beside the injection, and has most of its words.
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
    const fitting = sidesOf(was).map((span) => isEdited(old.text, baseLines.slice(...span).join('')));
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

function isEdited(original: string, text: string): boolean {
  const [wanted, words] = [new Set(wordLines(original).flat()), new Set(wordLines(text).flat())];
  return wanted.size > 1 && [...wanted].filter((word) => words.has(word)).length >= LEAST_SHARE_OF_WORDS * wanted.size;
}
