// The record's `asLeft`: the files that a run left other than the config made them, without the user having a hand in it.

/** A command changed only the layout of the file. */
export const FORMATTED = 'formatted';
/** A command changed or moved it. */
export const CHANGED = 'changed';
/** A command removed it. */
export const REMOVED = 'removed';
/** The project did not have it when it was adopted. */
export const MISSING = 'missing';

export interface AsLeft {
  how: string;
  /** Of the file as it was left, unless that already held edits of the user's. */
  hash?: string;
}

export function readAsLeft(entry: string | undefined): AsLeft | undefined {
  const [how, hash] = entry?.split(' ') ?? [];
  return how === undefined ? undefined : { how, hash };
}

export function spellAsLeft({ how, hash }: AsLeft): string {
  return hash ? `${how} ${hash}` : how;
}
