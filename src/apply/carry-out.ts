import { toSetupError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import type { Reporter } from '../secrets/reporter.js';
import { type CommitOptions, commit, type Result, write } from './commit.js';
import type { OnConflict } from './conflicts.js';
import { asRecorded } from './due.js';
import { Project } from './project.js';
import { ProjectView } from './project-view.js';
import { Report } from './report.js';
import { commandOutcome } from './steps.js';
import type { Proposal, Transaction, Writing } from './transaction.js';

/** Reads a project and proposes what to do with it. Each further proposal sees the project as the one before leaves it. */
export type Operation = (project: ProjectView) => Promise<Proposal> | AsyncIterable<Proposal>;

export interface CarryOptions extends Pick<CommitOptions, 'inClone'> {
  dryRun?: boolean;
  diff?: boolean;
  onConflict?: OnConflict;
  /** Sees each proposal first, and may throw to refuse it. */
  review?(proposal: Proposal, project: ProjectView): void;
}

/** Commits what an operation proposes, or in a dry run only shows it. An error after a write carries the outcome. */
export function carryOut(
  operation: Operation,
  target: string,
  options: CarryOptions,
  reporter: Reporter,
): Promise<Outcome> {
  const project = new Project(target);
  const { dryRun = false, onConflict, inClone } = options;
  reporter.project = project.root;
  const work = async (view: ProjectView): Promise<Outcome> => {
    const report = new Report(project.root, options, reporter);
    const proposals = operation(view);
    try {
      for await (const proposal of proposals instanceof Promise ? [proposals] : proposals) {
        const { transaction, hooks } = proposal;
        options.review?.(proposal, view);
        const result = dryRun
          ? imagine(transaction, view)
          : await commit(transaction, project, { hooks, onConflict, inClone, reporter });
        await report.add(proposal, result);
        if (result.error) throw result.error;
        hooks?.close();
      }
    } catch (thrown) {
      throw dryRun ? thrown : report.attachTo(toSetupError(thrown));
    }
    return report.outcome as Outcome;
  };
  // A dry run takes no lock, as it must not write.
  if (dryRun) return work(new ProjectView(project, project.lastRun()?.cutShort?.changes));
  const writeNow = (writing: Writing): Promise<void> => write(writing, project, reporter.signal);
  return project.change(reporter, () => work(new ProjectView(project, [], writeNow)));
}

function imagine({ changes, setup, record, due, otherDue }: Transaction, view: ProjectView): Result {
  const setups = setup && record?.setups.toSpliced(record.index, 1, { ...setup, due: asRecorded(otherDue) });
  view.imagine(changes, setups);
  const steps = due?.steps ?? [];
  const commands = steps.flatMap(({ command, skipped, heldBy }) =>
    command && !heldBy ? commandOutcome(command, skipped ? 'skipped' : 'planned') : [],
  );
  return {
    changes,
    commands,
    left: steps.filter(({ isOverdue, heldBy, skipped }) => (isOverdue || heldBy) && skipped !== 'for good'),
  };
}
