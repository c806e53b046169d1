// The record's `asLeft`: the files that a run left other than the config made them, without the user having a hand in it.

/** A command changed only the layout of the file. */
export const FORMATTED = 'formatted';
/** A command changed it otherwise. */
export const CHANGED = 'changed';
/** A command removed it. */
export const REMOVED = 'removed';
/** The project did not have it when it was adopted. */
export const MISSING = 'missing';

const MOVED = 'moved, ';
const UNSURE = 'unsure';

export interface AsLeft {
  how: string;
  /** Of the file as it was left, unless that already held edits of the user's. */
  hash?: string;
  /** It was a command, and not the user, that moved it. */
  isMoved?: boolean;
  /** The step took so long that a person may have made the change meanwhile. It goes with `hash`. */
  isUnsure?: boolean;
}

export function readAsLeft(entry: string | undefined): AsLeft | undefined {
  const [how, hash, note] = entry?.replace(MOVED, '').split(' ') ?? [];
  return how === undefined ? undefined : { how, hash, isMoved: entry?.startsWith(MOVED), isUnsure: note === UNSURE };
}

export function spellAsLeft({ how, hash, isMoved, isUnsure }: AsLeft): string {
  return (isMoved ? MOVED : '') + [how, hash, hash && isUnsure && UNSURE].filter(Boolean).join(' ');
}
