import { unlessForbidden } from '../base/disk.js';
import { SetupError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { count, listSome } from '../base/wording.js';
import type { RecordedSetup } from '../record/format.js';
import { branchesOf, managedPaths } from '../record/record.js';
import { type Item, parentOf, sizeOf, type Tree, textOf, walkTree } from '../tree/item.js';

export const OUR_MARKER = '<<<<<<< project';
export const THEIR_MARKER = '>>>>>>> config';
export const DIVIDER = '=======';
/** For a hunk that has a line like the divider, such as a heading's underline. */
export const NAMED_DIVIDER = '======= config follows';
const MOST_BYTES_TO_SEARCH = 2 ** 20;
const MARKER_LINES = [OUR_MARKER, THEIR_MARKER].map((marker) => new RegExp(`^${marker}\\r?$`, 'gm'));

export function holdsMarkers(item: Item | undefined): boolean {
  return countHunks(item) > 0;
}

/** One that a person has only half taken out still counts. */
export function countHunks(item: Item | undefined): number {
  const text = textOf(item)?.text ?? '';
  return Math.max(...MARKER_LINES.map((marker) => text.match(marker)?.length ?? 0));
}

/** The config's files in which the merge of two branches has left git's own markers. */
export function markedByGit(setup: RecordedSetup, project: Tree): string[] {
  const paths = branchesOf(setup).length > 0 ? Object.keys({ ...setup.files, ...setup.edited }) : [];
  return paths.filter(
    (path) => /^<{7} [\s\S]*^>{7} /m.test(textOf(project.get(path))?.text ?? '') && !holdsMarkers(project.get(path)),
  );
}

/** A file that was moved while in conflict would pass for settled. */
export function refuseMovedMarkers(setup: RecordedSetup, project: Tree, others: RecordedSetup[] = []): void {
  const { conflicts = [] } = setup;
  const known = managedPaths(setup);
  const gone = conflicts.filter((path) => known.has(path) && !project.get(path));
  if (gone.length === 0) return;
  for (const path of others.flatMap((other) => other.conflicts ?? [])) known.add(path);
  const readable: Tree = {
    get: (path) => unlessForbidden(() => project.get(path)),
    list: (folder) => unlessForbidden(() => project.list(folder)) ?? [],
  };
  const all = walkTree(readable, '', (name) => name === '.git' || name === 'node_modules');
  const otherProjects = all.flatMap((path) => (path.endsWith(`/${RECORD_FILE}`) ? `${parentOf(path)}/` : []));
  const details = all.filter((path) => {
    const item =
      known.has(path) || otherProjects.some((folder) => path.startsWith(folder)) ? undefined : readable.get(path);
    return item?.kind === 'file' && sizeOf(item) <= MOST_BYTES_TO_SEARCH && unlessForbidden(() => holdsMarkers(item));
  });
  if (details.length > 0)
    throw new SetupError('conflict', `${listSome(gone)} was in conflict and is gone. Its markers may be those in:`, {
      details,
      hint: 'Move the file back and run "projectsetup resolve", or take the markers out by hand.',
    });
}

/** Merging over markers would nest them. */
export function refuseLeftMarkers(setup: RecordedSetup, project: Tree, others: RecordedSetup[] = []): void {
  const { conflicts = [], due = [] } = setup;
  const details = markedByGit(setup, project);
  if (details.length > 0)
    throw new SetupError('conflict', `git has left conflict markers in ${count(details.length, 'file')}:`, {
      details,
      hint: 'Finish that merge first.',
    });
  refuseMovedMarkers(setup, project, others);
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
