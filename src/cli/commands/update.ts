import { updateProject } from '../../operations/update/update-project.js';
import { changesDisk } from '../../tree/changes.js';
import type { Flags } from '../flags.js';
import { forEachProject, type ProjectJob } from '../many-projects.js';
import { saveAnswers } from '../run-options.js';
import type { Session } from '../session.js';
import { tally } from '../summary.js';
import { updateOptionsFrom } from '../update-options.js';
import { exitCodeOfUpdate, printUpdate } from '../update-report.js';

export async function run(projects: string[], flags: Flags, session: Session): Promise<number> {
  const options = await updateOptionsFrom(flags, session);
  const job: ProjectJob = {
    async run(project) {
      const outcome = await updateProject(project, options, session.reporter);
      await saveAnswers(flags.saveAnswers, outcome);
      return outcome;
    },
    print: (outcome) => printUpdate(outcome, session.output),
    exitCodeOf: exitCodeOfUpdate,
    sumUp: ({ files }) => (files.some(changesDisk) ? tally(files) : 'up to date'),
  };
  return forEachProject(projects, job, session);
}
