// A rendered text with the places marked at which answers were printed, and what a file type has to say of each.

/** One answer, as it was printed. */
export interface Slot {
  text: string;
  /** The author wrote it, as a choice or a default, so whatever looks like syntax is meant so. */
  isAuthors: boolean;
  /** Set when it may not read back, and was left as it is. */
  doubt?: string;
}

/** Gives `text` with the slots filled in. In it, each slot is a word that `SLOT` matches. */
export type Placer = (text: string, slots: Slot[], path: string) => string;

export const SLOT = /Zq(\d+)slotqZ/g;

export function wordFor(index: number): string {
  return `Zq${index}slotqZ`;
}

export function slotsIn(text: string, slots: Slot[]): Slot[] {
  return [...text.matchAll(SLOT)].flatMap(([, index]) => slots[Number(index)] ?? []);
}

export function filled(
  text: string,
  slots: Slot[],
  spell: (slot: Slot, offset: number) => string = (slot) => slot.text,
): string {
  return text.replace(SLOT, (word, index, offset) => (slots[index] ? spell(slots[index] as Slot, offset) : word));
}

/** Leaves a slot as it is, with a reason for a warning. */
export function doubted(slot: Slot, reason: string): string {
  slot.doubt = reason;
  return slot.text;
}

/** For what looks like syntax: only a user's text gets a warning. */
export function maybeSyntax(slot: Slot, what: string): string {
  return slot.isAuthors ? slot.text : doubted(slot, `reads as ${what} there`);
}

/** Further lines of a value in a comment must be comments too. */
export function inLineComment({ text }: Slot, opener: string): string {
  return text.replace(new RegExp(`(\\r\\n?|[\\n\\u2028\\u2029])(?![ \\t]*${opener}|(?<=\\r)\\n)`, 'g'), `$1${opener} `);
}
