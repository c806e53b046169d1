// Reads conflict markers back.
import { SetupError } from '../base/errors.js';
import { splitLines } from '../base/text.js';
import { DIVIDER, NAMED_DIVIDER, OUR_MARKER, THEIR_MARKER } from './markers.js';

export const SIDES = ['ours', 'theirs'] as const;
export type Side = (typeof SIDES)[number];

export interface Hunk extends Record<Side, string> {
  /** With its markers. */
  text: string;
  line: number;
}

/** The text between the hunks, and the hunks. Line ends stay as they are. */
export function piecesOf(text: string, path: string): (string | Hunk)[] {
  const lines = splitLines(text);
  const bare = lines.map((line) => line.replace(/\r?\n$/, ''));
  const pieces: (string | Hunk)[] = [];
  let position = 0;
  for (const [start, line] of bare.entries()) {
    if (start < position || (line !== OUR_MARKER && line !== THEIR_MARKER)) continue;
    const end = bare.indexOf(THEIR_MARKER, start);
    const inner = end === -1 ? [] : bare.slice(start + 1, end);
    const divider = inner.includes(NAMED_DIVIDER) ? NAMED_DIVIDER : DIVIDER;
    const middle = start + 1 + inner.indexOf(divider);
    if (middle === start || inner.indexOf(divider) !== inner.lastIndexOf(divider) || inner.includes(OUR_MARKER)) {
      throw new SetupError(
        'conflict',
        `${path}:${start + 1}: there is no telling where the two sides of this conflict end.`,
        {
          hint: 'Edit that place by hand, then run "projectsetup resolve" again.',
        },
      );
    }
    const between = (from: number, to: number): string => lines.slice(from, to).join('');
    pieces.push(between(position, start), {
      ...{ ours: between(start + 1, middle), theirs: between(middle + 1, end) },
      ...{ text: between(start, end + 1), line: start + 1 },
    });
    position = end + 1;
  }
  return [...pieces, lines.slice(position).join('')];
}

export function withSide(text: string, side: Side, path: string): string {
  return piecesOf(text, path)
    .map((piece) => (typeof piece === 'string' ? piece : piece[side]))
    .join('');
}
