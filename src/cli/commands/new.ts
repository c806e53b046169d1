import { existsSync } from 'node:fs';
import { toSetupError, usageError } from '../../base/errors.js';
import { didYouMean } from '../../base/wording.js';
import type { Interview } from '../../interview/interview.js';
import { setUpOrUpdate } from '../../operations/set-up-or-update.js';
import type { CommandSpec } from '../command-spec.js';
import type { Flags } from '../flags.js';
import { runOptionsFrom, saveAnswers } from '../run-options.js';
import type { Session } from '../session.js';
import { sourceAndTarget } from '../source-from-flags.js';
import { printSetup } from '../summary.js';

export async function run(args: string[], flags: Flags, session: Session, commands: CommandSpec[]): Promise<number> {
  const [first = ''] = args;
  if (flags.dir === undefined && /^[\w-]+$/.test(first) && !existsSync(first) && !existsSync(`${first}.git`)) {
    const advice = didYouMean(first, [...commands.map(({ name }) => name), '--version']);
    throw usageError(`"${first}" is neither a command nor a source.${advice}`, {
      hint: 'The config comes first, then the project: projectsetup <git-url> [folder]. See --help.',
    });
  }

  const { source, target } = await sourceAndTarget(args, flags, session);
  const options = await runOptionsFrom(flags, session, source);
  let interview: Interview | undefined;
  options.onInterview = (conducted) => {
    interview = conducted;
  };
  const outcome = await setUpOrUpdate(source, target, options, session.reporter).catch(async (thrown) => {
    const error = toSetupError(thrown);
    if (interview && error.kind !== 'cancelled')
      await (await import('../retry.js')).offerRetry(error, interview, target, flags);
    throw error;
  });
  await saveAnswers(flags.saveAnswers, outcome);
  if (outcome.action === 'update') return (await import('../update-report.js')).reportUpdate(outcome, session.output);
  printSetup(outcome, session.output);
  session.output.json({ ok: true, ...outcome });
  return 0;
}
