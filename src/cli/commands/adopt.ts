import type { Outcome } from '../../base/outcome.js';
import { adopt } from '../../operations/adopt.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import { runOptionsFrom } from '../run-options.js';
import type { Session } from '../session.js';
import { sourceAndTarget } from '../source-from-flags.js';
import { nameOfSource, printChanges, tally } from '../summary.js';

export async function run(args: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const { source, target } = await sourceAndTarget(args, flags, session);
  const options = await runOptionsFrom(flags, session, source);
  const print = (outcome: Outcome): void => {
    printChanges(outcome, output);
    output.say(
      `\nAgainst what the config makes: ${tally(outcome.files) || 'no files'}. Updates treat the differences as your own edits.`,
    );
    if (outcome.dryRun) output.say('Nothing was written.');
    else
      output.say(
        ['green', 'Adopted. '],
        `This project now follows ${nameOfSource(outcome.source)}. Only the record was written.`,
      );
  };
  return runJob(
    [target],
    { operation: (project) => adopt(source, project, options, reporter), options, print },
    flags,
    session,
  );
}
