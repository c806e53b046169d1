import type { ProjectView } from '../../apply/project-view.js';
import type { Proposal } from '../../apply/transaction.js';
import type { Outcome } from '../../base/outcome.js';
import { adopt, adoptAgain } from '../../operations/adopt.js';
import { hasRecord } from '../../operations/find-projects.js';
import { followedBy } from '../../operations/followed.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import { runOptionsFrom } from '../run-options.js';
import type { Session } from '../session.js';
import { sourceAndTarget } from '../source-from-flags.js';
import { nameOfSource, printChanges, printPin, tally } from '../summary.js';
import { currentProject } from '../which-projects.js';

export async function run(args: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  // Within a project, these two need not name its config again.
  const current =
    args.length === 0 && flags.dir === undefined && (flags.force || flags.diff) ? currentProject(session) : undefined;
  const { source, target } =
    current && hasRecord(current)
      ? { source: undefined, target: current }
      : await sourceAndTarget(args, flags, session);
  const options = {
    ...(await runOptionsFrom(flags, session, source)),
    branch: flags.branch,
    subdir: flags.subdir,
    trust: flags.trust,
  };
  async function* operation(project: ProjectView): AsyncGenerator<Proposal> {
    if (source) yield adopt(source, project, options, reporter);
    else for (const followed of followedBy(project, options)) yield adoptAgain(followed, project, options, reporter);
  }
  const print = (outcome: Outcome): void => {
    printChanges(outcome, output);
    output.say(
      `\nAgainst what the config makes: ${tally(outcome.files) || 'no files'}. Updates treat the differences as your own edits.`,
    );
    const answers = Object.entries(outcome.answers).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
    output.say(
      `Choices: ${outcome.select.join(', ') || 'none'}${answers.length > 0 ? `\nAnswers: ${answers.join(', ')}` : ''}`,
    );
    if (outcome.files.some(({ status }) => status === 'missing'))
      output.say('"projectsetup restore <path>" brings in a missing file.');
    if (outcome.dryRun) output.say('Nothing was written.');
    else
      output.say(
        ['green', 'Adopted. '],
        `This project is now at ${nameOfSource(outcome.source)}. Only the record was written.`,
      );
    printPin(outcome, output);
  };
  return runJob([target], { operation, options, print }, flags, session);
}
