import { adopt } from '../../operations/adopt.js';
import type { Flags } from '../flags.js';
import { runOptionsFrom, saveAnswers } from '../run-options.js';
import type { Session } from '../session.js';
import { sourceAndTarget } from '../source-from-flags.js';
import { nameOfSource, printChanges, tally } from '../summary.js';

export async function run(args: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const { source, target } = await sourceAndTarget(args, flags, session);
  const outcome = await adopt(source, target, await runOptionsFrom(flags, session, source), reporter);
  await saveAnswers(flags.saveAnswers, outcome);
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
  output.json({ ok: true, ...outcome });
  return 0;
}
