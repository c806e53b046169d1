import type { Reversal } from '../apply/journal.js';
import type { Project } from '../apply/project.js';
import { usageError } from '../base/errors.js';
import type { Reporter } from '../secrets/reporter.js';

/** Reverses the last run's file changes. Run again, it goes one run further back. */
export function undo(project: Project, reporter: Reporter): Promise<Reversal> {
  return project.change(reporter, async () => {
    // A run that was killed is the last run, and taking the lock has just reversed it.
    const reversal = project.recovered ?? project.lastRun()?.undo();
    if (!reversal) {
      throw usageError(`There is no run to undo in ${project.root}.`, {
        hint: 'Undo works in the project folder, on the machine that made the run, for 30 days.',
      });
    }
    project.unfinished = undefined;
    return reversal;
  });
}
