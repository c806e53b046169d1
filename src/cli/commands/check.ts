import type { Outcome } from '../../base/outcome.js';
import { count } from '../../base/wording.js';
import { updateProject } from '../../operations/update/update-project.js';
import { changesDisk } from '../../tree/changes.js';
import type { Flags } from '../flags.js';
import { forEachProject, type ProjectJob } from '../many-projects.js';
import type { Session } from '../session.js';
import { nameOfSource, printChanges } from '../summary.js';
import { updateOptionsFrom } from '../update-options.js';

function drift({ files, unanswered = [] }: Outcome): string | undefined {
  const { length } = files.filter(changesDisk);
  if (length > 0) return `an update would change ${count(length, 'file')}`;
  return unanswered.length > 0 ? `an update would ask ${count(unanswered.length, 'question')}` : undefined;
}

export async function run(projects: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const options = { ...(await updateOptionsFrom(flags, session)), check: true, dryRun: true };
  const job: ProjectJob = {
    run: (project) => updateProject(project, options, reporter),
    print(outcome) {
      const found = drift(outcome);
      if (!found) return output.say(['green', 'Up to date'], ` with ${nameOfSource(outcome.source)}.`);
      printChanges({ ...outcome, files: outcome.files.filter(changesDisk), commands: [] }, output);
      for (const question of outcome.unanswered ?? []) output.show('  ', ['yellow', 'question'.padEnd(12)], question);
      return output.say(['yellow', 'Behind'], ` ${nameOfSource(outcome.source)}: ${found}.`);
    },
    exitCodeOf: (outcome) => (drift(outcome) ? 4 : 0),
    sumUp: (outcome) => drift(outcome) ?? 'up to date',
  };
  return forEachProject(projects, job, session);
}
