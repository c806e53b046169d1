import type { Outcome } from '../../base/outcome.js';
import { restore } from '../../operations/restore.js';
import { changesDisk } from '../../tree/changes.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { printChanges, tally } from '../summary.js';
import { updateOptionsFrom } from '../update-options.js';
import { undoCommand } from '../update-report.js';
import { currentProject, pathsInProject } from '../which-projects.js';

export async function run(typed: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const folder = currentProject(session);
  const paths = pathsInProject(typed, folder);
  const options = await updateOptionsFrom(flags, session);
  const print = (outcome: Outcome): void => {
    const { files, dryRun } = outcome;
    printChanges(outcome, output);
    const hasEdits = files.some(({ status }) => status === 'conflict');
    if (dryRun)
      output.say(
        'Dry run: nothing was written.',
        hasEdits ? ' For your edits, a real run asks, or takes --force.' : '',
      );
    else if (files.some(changesDisk))
      output.say(['green', 'Done: '], `${tally(files)}. "${undoCommand(outcome)}" takes it back.`);
    else
      output.say(
        `No file changed${files.length > 0 ? `: ${tally(files)}` : ''}. The config's next changes there will arrive.`,
      );
  };
  return runJob(
    [folder],
    { operation: (project) => restore(paths, project, options, reporter), options, print },
    flags,
    session,
  );
}
