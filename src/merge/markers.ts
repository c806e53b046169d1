import { SetupError } from '../base/errors.js';
import { count, listSome } from '../base/wording.js';
import type { RecordedSetup } from '../record/format.js';
import { type Item, type Tree, textOf } from '../tree/item.js';
import { OUR_MARKER, THEIR_MARKER } from './lines.js';

const MARKED = new RegExp(`^${OUR_MARKER}\\r?$[^]*^${THEIR_MARKER}\\r?$`, 'm');

export function holdsMarkers(item: Item | undefined): boolean {
  return MARKED.test(textOf(item)?.text ?? '');
}

/** Merging over markers would nest them. */
export function refuseLeftMarkers({ conflicts = [], due = [] }: RecordedSetup, project: Tree): void {
  const marked = conflicts.filter((path) => holdsMarkers(project.get(path)));
  if (marked.length === 0) return;
  const steps = due.flatMap((each) => each.steps).map(({ label }) => label);
  const then = steps.length > 0 ? `\nThe next update then runs what is still due: ${listSome(steps)}.` : '';
  throw new SetupError(
    'conflict',
    `Conflict markers from the last update are still in ${count(marked.length, 'file')}:`,
    {
      details: marked,
      hint: `Resolve them first, or take that update back with "projectsetup undo".${then}`,
    },
  );
}
