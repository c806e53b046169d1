import type { Outcome } from '../../base/outcome.js';
import { count } from '../../base/wording.js';
import { updateProject } from '../../operations/update/update-project.js';
import { changesDisk } from '../../tree/changes.js';
import type { Flags } from '../flags.js';
import type { Output } from '../output.js';
import { type Job, runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { nameOfSources, printChanges, printPin } from '../summary.js';
import { updateOptionsFrom } from '../update-options.js';
import { namedProjects } from '../which-projects.js';

function drift({ files, unanswered = [], due = [], migrations = [] }: Outcome): string | undefined {
  const { length } = files.filter(changesDisk);
  if (length > 0) return `an update would change ${count(length, 'file')}`;
  if (due.length > 0) return `${count(due.length, 'step')} still due, which "projectsetup update" runs`;
  if (migrations.length > 0) return `an update would run ${count(migrations.length, 'migration')}`;
  return unanswered.length > 0 ? `an update would ask ${count(unanswered.length, 'question')}` : undefined;
}

function printDrift(outcome: Outcome, found: string, output: Output): void {
  printChanges({ ...outcome, files: outcome.files.filter(changesDisk), commands: [] }, output);
  for (const question of outcome.unanswered ?? []) output.show('  ', ['yellow', 'question'.padEnd(12)], question);
  const which = outcome.otherConfigs ? 'at least one of its configs' : nameOfSources(outcome);
  output.say(['yellow', 'Behind'], ` ${which}: ${found}.`);
}

export async function run(projects: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const options = { ...(await updateOptionsFrom(flags, session)), check: true, dryRun: true };
  const job: Job = {
    options,
    operation: (project) => updateProject(project, options, reporter),
    print(outcome) {
      const found = drift(outcome);
      if (found) printDrift(outcome, found, output);
      else output.say(['green', 'Up to date'], ` with ${nameOfSources(outcome)}.`);
      printPin(outcome, output);
    },
    exitCodeOf: (outcome) => (drift(outcome) ? 4 : 0),
    sumUp: (outcome) => drift(outcome) ?? 'up to date',
  };
  return runJob(namedProjects(projects, flags, session), job, flags, session);
}
