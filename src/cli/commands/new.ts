import { existsSync } from 'node:fs';
import type { Operation } from '../../apply/carry-out.js';
import { type SetupError, usageError } from '../../base/errors.js';
import { didYouMean } from '../../base/wording.js';
import type { Interview } from '../../interview/interview.js';
import { setUpOrUpdate } from '../../operations/set-up.js';
import type { CommandSpec } from '../command-spec.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import { runOptionsFrom } from '../run-options.js';
import type { Session } from '../session.js';
import { sourceAndTarget } from '../source-from-flags.js';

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
  const operation: Operation = (project) => setUpOrUpdate(source, project, options, session.reporter);
  const onError = async (error: SetupError): Promise<void> => {
    if (interview && error.kind !== 'cancelled')
      await (await import('../retry.js')).offerRetry(error, interview, target, flags);
  };
  return runJob([target], { operation, options, onError }, flags, session);
}
