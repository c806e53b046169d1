import { Project } from '../apply/project.js';
import { fileOutcomes, outcomeOf } from '../apply/report.js';
import { inspect } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import { loadConfig } from '../config/load-config.js';
import { makePlan } from '../plan/make-plan.js';
import { TaskRunner } from '../plan/task-runner.js';
import { RECORD_FILE, Workspace } from '../plan/workspace.js';
import { describeSetup, readRecord, recordItem } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource } from '../source/history.js';
import { openSource } from '../source/open-source.js';
import type { Source } from '../source/source.js';
import { type Change, compare } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import { interviewFor, type RunOptions } from './set-up.js';
import { findFollowed } from './set-up-or-update.js';

/** Records an existing project as made by a config. Whatever differs then counts as the user's own edits. */
export function adopt(source: Source, target: string, options: RunOptions, reporter: Reporter): Promise<Outcome> {
  const project = new Project(target);
  const { root } = project;
  const { dryRun = false } = options;
  return project.work(dryRun, reporter, async () => {
    if (!inspect(root))
      throw usageError(`There is no project at ${root}.`, { hint: 'To make one, leave out "adopt".' });
    if (findFollowed(project, source))
      throw usageError('This project already follows that config.', { hint: 'Use "projectsetup update".' });
    const config = await loadConfig(await openSource(source, options, reporter), options, reporter);
    const interview = await interviewFor(config, root, options, reporter);
    const tree = new DiskTree(root, true);
    const { files } = await makePlan(TaskRunner.ofChosen(new Workspace(interview, { project: root, tree, reporter })));

    if (!dryRun) {
      const setup = describeSetup({ interview, files, project: root }, reporter);
      // Nothing was injected, so nothing may later be taken for ours.
      for (const edits of Object.values(setup.edited ?? {}))
        Object.assign(edits, { injected: undefined, from: undefined });
      await project.journal.write(
        [{ path: RECORD_FILE, item: recordItem([...(readRecord(root)?.setups ?? []), setup]) }],
        reporter.signal,
      );
      project.journal.commit();
      rememberSource(source);
    }
    const statusOf = ({ status, before }: Change): Change['status'] =>
      status === 'identical' ? status : before ? 'differs' : 'missing';
    const differences = compare(files, tree, () => true).map((change) => ({ ...change, status: statusOf(change) }));
    interview.warnAboutUnusedAnswers();
    const outcomes = await fileOutcomes(differences, options.diff ?? false);
    return outcomeOf(interview, { action: 'adopt', target: root, dryRun, files: outcomes, commands: [] }, reporter);
  });
}
