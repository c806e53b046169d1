import { shortHash } from '../base/hash.js';
import { own } from '../base/objects.js';
import type { SideTaker } from '../operations/update/take-sides.js';
import { hashOfItem } from '../tree/item.js';
import type { FormState, ShownConflict } from './protocol.js';

/** Takes the sides that the form has chosen, and notes the conflicts, which is what the form shows next. */
export class FormSides {
  readonly conflicts = new Map<string, ShownConflict>();

  constructor(private readonly state: FormState) {}

  readonly sidesOf: SideTaker = ({ change: { path, after, secret, reason }, hunks, beside }) => {
    // A side only counts for the very conflict that it was chosen for.
    const contents = secret ? hunks.length : [after, beside].map((item) => item && hashOfItem(item));
    const id = shortHash(JSON.stringify([path, contents]));
    const shown = hunks.map(({ line, ours, theirs }) => (secret ? { line } : { line, ours, theirs }));
    this.conflicts.set(path, { id, path, reason, hunks: shown });
    return (own(this.state.sides ?? {}, id) ?? []).map((side) => side ?? undefined);
  };
}
