import type { Outcome } from '../../base/outcome.js';
import { ignore } from '../../operations/ignore.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { printChanges } from '../summary.js';
import { currentProject, pathsInProject } from '../which-projects.js';

export async function run(typed: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const folder = currentProject(session);
  const globs = pathsInProject(typed, folder).map((glob) => glob || '**');
  const print = (outcome: Outcome): void => {
    printChanges(outcome, output);
    if (outcome.dryRun) output.say('Dry run: nothing was written.');
    else
      output.say(
        ['green', 'Done. '],
        `The project now ignores ${outcome.ignored?.join(', ')}. "projectsetup restore" lifts that.`,
      );
  };
  return runJob(
    [folder],
    { operation: (project) => ignore(globs, project, reporter), options: { dryRun: flags.dryRun }, print },
    flags,
    session,
  );
}
