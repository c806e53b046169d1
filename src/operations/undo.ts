import { commit } from '../apply/commit.js';
import type { Project } from '../apply/project.js';
import { describeLeft, type Reversal } from '../apply/reversal.js';
import { SetupError, usageError } from '../base/errors.js';
import type { Reporter } from '../secrets/reporter.js';

/** Reverses the last run's file changes. Run again, it goes one run further back. */
export function undo(project: Project, reporter: Reporter): Promise<Reversal> {
  return project.change(reporter, async () => {
    // A run that was killed is the last run, and taking the lock has just reversed it.
    if (project.recovered) return project.recovered;
    const transaction = project.lastRun()?.planUndo();
    if (!transaction) {
      throw usageError(`There is no run to undo in ${project.root}.`, {
        hint: 'Undo works in the project folder, on the machine that made the run, for 30 days.',
      });
    }
    if (transaction.changes.length === 0) {
      throw new SetupError('conflict', 'No file is as the last run left it, so nothing was undone.', {
        details: describeLeft(transaction.undoes.reversal),
        hint: 'If that run was on another git branch, switch to it and undo there.',
      });
    }
    await commit(transaction, project, { reporter });
    project.due.clear();
    return project.journal.finishUndo() as Reversal;
  });
}
