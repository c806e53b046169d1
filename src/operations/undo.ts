import { commit } from '../apply/commit.js';
import type { Project } from '../apply/project.js';
import type { Reversal } from '../apply/reversal.js';
import { SetupError, usageError } from '../base/errors.js';
import type { Reporter } from '../secrets/reporter.js';

/** Reverses the last run's file changes. Run again, it goes one run further back. `force` passes over one that cannot be. */
export function undo(project: Project, reporter: Reporter, force = false): Promise<Reversal> {
  return project.change(reporter, async () => {
    // A run that was killed is the last run, and taking the lock has just reversed it.
    if (project.recovered) return project.recovered;
    const last = project.lastRun();
    if (!last) {
      throw usageError(`There is no run to undo in ${project.root}.`, {
        hint: 'Undo works in the project folder, on the machine that made the run, for 30 days.',
      });
    }
    const transaction = last.planUndo();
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
    if (!isInVain) await commit(transaction, project, { reporter });
    project.due.forget(last.data.due);
    if (isInVain) return last.forgetFrom(0, reversal);
    return project.journal.finishUndo() as Reversal;
  });
}
