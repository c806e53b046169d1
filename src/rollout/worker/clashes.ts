import { piecesOf } from '../../merge/hunks.js';
import type { Change } from '../../tree/changes.js';
import { textOf } from '../../tree/item.js';

const [MOST_CLASHES, MOST_CHARACTERS] = [20, 1000];

/** The config's side of each clash in a file with markers. */
export function clashesIn(change: Change | undefined): string[] | undefined {
  if (!change || change.secret) return undefined;
  try {
    return piecesOf(textOf(change.after)?.text ?? '', change.path)
      .flatMap((piece) =>
        typeof piece === 'string' ? [] : piece.theirs.replaceAll('\r\n', '\n').trimEnd().slice(0, MOST_CHARACTERS),
      )
      .slice(0, MOST_CLASHES);
  } catch {
    // The file has markers of its own. It is still listed.
    return undefined;
  }
}
