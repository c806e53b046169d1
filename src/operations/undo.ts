import { commit } from '../apply/commit.js';
import type { Project } from '../apply/project.js';
import { ProjectView } from '../apply/project-view.js';
import type { Reversal } from '../apply/reversal.js';
import type { Writing } from '../apply/transaction.js';
import { cancellation, SetupError, usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { holdsMarkers } from '../merge/markers.js';
import type { Reporter } from '../secrets/reporter.js';
import { hasRecord } from './find-projects.js';

export interface UndoOptions {
  /** Passes over a run that cannot be reversed. */
  force?: boolean;
  dryRun?: boolean;
  /** Asked before a whole setup is taken back, with the number of files that go. */
  agrees?(files: number): Promise<boolean>;
}

export interface Undone extends Reversal {
  /** Those of `restored` that did not exist before the run. */
  removed: string[];
}

/** Reverses the last run's file changes. Run again, it goes one run further back. */
export async function undo(project: Project, reporter: Reporter, options: UndoOptions = {}): Promise<Undone> {
  let removed: string[] = [];
  const planned = ({ changes }: Writing): void => {
    removed = changes
      .filter(({ before, after }) => !after && before?.kind !== 'folder')
      .map(({ path }) => path)
      .sort();
  };
  const work = () => reverse(project, reporter, options, planned);
  // A dry run takes no lock, as it must not write.
  const reversal = await (options.dryRun ? work() : project.change(reporter, work));
  return { ...reversal, removed };
}

async function reverse(
  project: Project,
  reporter: Reporter,
  { force, dryRun, agrees }: UndoOptions,
  planned: (writing: Writing) => void,
): Promise<Reversal> {
  // A run that was killed is the last run, and taking the lock has just reversed it.
  if (project.recovered) return project.recovered;
  const last = project.lastRun();
  if (!last) {
    throw usageError(`There is no run to undo in ${project.root}.`, {
      hint: 'Undo works on the machine that made the run, for 30 days.',
    });
  }
  const transaction = last.planUndo();
  planned(transaction);
  const { reversal } = transaction.undoes;
  const wroteFiles = last.data.steps.some(({ before, after }) =>
    [before, after].some((state) => state && state.kind !== 'folder'),
  );
  const isInVain = transaction.changes.every(
    ({ before, after }) => wroteFiles && [before, after].every((item) => !item || item.kind === 'folder'),
  );
  if (isInVain && !force) {
    throw new SetupError('conflict', 'No file is as the last run left it, so nothing was undone.', {
      details: reversal.left,
      hint: 'If that run was on another git branch, switch to it and undo there. To give that run up, add --force.',
    });
  }
  const staysAhead = !isInVain && reversal.left.includes(RECORD_FILE) && hasRecord(project.root);
  if (staysAhead && !force) {
    throw new SetupError('conflict', `${RECORD_FILE} has changed since the last run here, so nothing was undone.`, {
      hint: [
        'With only the files put back, the project would pass for updated and never get those changes again.',
        'If that run was on another git branch, switch to it and undo there. If it is committed, use "git revert".',
        'To put the files back even so, add --force.',
      ].join('\n'),
    });
  }
  if (!force && reversal.restored.includes(RECORD_FILE)) refuseForgettingMarkers(project, reversal.left);
  if (staysAhead)
    reporter.log(
      'warn',
      'The record stays as it is, so what is put back counts as your edit. "projectsetup restore" brings the config\'s version.',
    );
  if (dryRun) return { ...reversal, earlierVersions: {} };
  const files = reversal.restored.filter((path) => path !== RECORD_FILE).length;
  // A journal of version 0.1.0 does not say whether it was a setup.
  const isSetup = last.data.isSetup ?? last.data.steps.find(({ path }) => path === RECORD_FILE)?.before === null;
  if (isSetup && files > 0 && (await agrees?.(files)) === false) throw cancellation();
  if (!isInVain) await commit(transaction, project, { reporter });
  project.due.forget(last.data.due);
  if (isInVain) return last.forgetFrom(0, reversal);
  return project.journal.finishUndo() as Reversal;
}

/** Only the record tells `resolve` where to look. */
function refuseForgettingMarkers(project: Project, left: string[]): void {
  if (left.length === 0) return;
  const view = new ProjectView(project);
  const noted = view.setups().flatMap(({ conflicts = [] }) => conflicts);
  const details = left.filter((path) => noted.includes(path) && holdsMarkers(view.read().get(path)));
  if (details.length > 0)
    throw new SetupError(
      'conflict',
      'Nothing was undone, as the conflict markers would stay in what you have edited since:',
      {
        details,
        hint: 'Settle them with "projectsetup resolve", or take them out by hand and undo again. To leave them in, add --force.',
      },
    );
}
