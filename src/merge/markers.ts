import { SetupError } from '../base/errors.js';
import { count, listSome } from '../base/wording.js';
import type { RecordedSetup } from '../record/format.js';
import { branchesOf } from '../record/record.js';
import { type Item, type Tree, textOf } from '../tree/item.js';

export const OUR_MARKER = '<<<<<<< project';
export const THEIR_MARKER = '>>>>>>> config';
export const DIVIDER = '=======';
/** For a hunk that has a line like the divider, such as a heading's underline. */
export const NAMED_DIVIDER = '======= config follows';
const MARKED = new RegExp(`^${OUR_MARKER}\\r?$[^]*^${THEIR_MARKER}\\r?$`, 'm');

export function holdsMarkers(item: Item | undefined): boolean {
  return MARKED.test(textOf(item)?.text ?? '');
}

export function countHunks(item: Item | undefined): number {
  return holdsMarkers(item) ? (textOf(item)?.text.match(new RegExp(`^${OUR_MARKER}\\r?$`, 'gm'))?.length ?? 0) : 0;
}

/** The config's files in which the merge of two branches has left git's own markers. */
export function markedByGit(setup: RecordedSetup, project: Tree): string[] {
  const paths = branchesOf(setup).length > 0 ? Object.keys({ ...setup.files, ...setup.edited }) : [];
  return paths.filter(
    (path) => /^<{7} [\s\S]*^>{7} /m.test(textOf(project.get(path))?.text ?? '') && !holdsMarkers(project.get(path)),
  );
}

/** Merging over markers would nest them. */
export function refuseLeftMarkers(setup: RecordedSetup, project: Tree): void {
  const { conflicts = [], due = [] } = setup;
  const details = markedByGit(setup, project);
  if (details.length > 0)
    throw new SetupError('conflict', `git has left conflict markers in ${count(details.length, 'file')}:`, {
      details,
      hint: 'Finish that merge first.',
    });
  const marked = conflicts.filter((path) => holdsMarkers(project.get(path)));
  if (marked.length === 0) return;
  const steps = due.flatMap((each) => each.steps).map(({ label }) => label);
  const then = steps.length > 0 ? `\nResolving also runs what is still due: ${listSome(steps)}.` : '';
  throw new SetupError(
    'conflict',
    `Conflict markers from the last update are still in ${count(marked.length, 'file')}:`,
    {
      details: marked,
      hint: `In the project, settle them with "projectsetup resolve". If that update ran in this folder, "projectsetup undo" takes it back.${then}`,
    },
  );
}
