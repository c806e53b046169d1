import { existsSync } from 'node:fs';
import type { Operation } from '../../apply/carry-out.js';
import { type SetupError, usageError } from '../../base/errors.js';
import type { Outcome } from '../../base/outcome.js';
import { didYouMean } from '../../base/wording.js';
import type { AnswerSet } from '../../interview/given.js';
import type { Interview } from '../../interview/interview.js';
import { findFollowed } from '../../operations/followed.js';
import type { RunOptions } from '../../operations/options.js';
import { setUpOrUpdate } from '../../operations/set-up.js';
import { identityOf, type Source } from '../../source/source.js';
import type { CommandSpec } from '../command-spec.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import { runOptionsFrom } from '../run-options.js';
import type { Session } from '../session.js';
import { sourceAndTarget } from '../source-from-flags.js';
import { printSetup } from '../summary.js';
import { announcementOf, askForTarget, isOccupied } from '../target.js';
import { printUpdate } from '../update-report.js';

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
  const { asker } = options;
  const isNamed = args.length > (flags.dir === undefined ? 1 : 0);
  const isScripted = flags.yes || flags.json || flags.answers !== undefined;
  if (!asker?.series || isNamed || isScripted || !isOccupied(target, source))
    return setUpIn(target, source, options, flags, session);
  const subject = `the target in ${process.cwd()} for ${identityOf(source)}`;
  return asker.series(async () => setUpIn(await askForTarget(asker, source), source, options, flags, session), subject);
}

function setUpIn(target: string, source: Source, given: RunOptions, flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  let interview: Interview | undefined;
  const onInterview = (conducted: Interview): void => {
    interview = conducted;
  };
  const operation: Operation = (project) => {
    if (session.interactive && !given.dryRun && (given.record === false || !findFollowed(project, source)))
      reporter.step(announcementOf(target));
    return setUpOrUpdate(source, project, { ...given, onInterview }, reporter);
  };
  const print = (outcome: Outcome): void => {
    const isSetup = outcome.action === 'setup';
    (isSetup ? printSetup : printUpdate)(outcome, output);
    if (isSetup && session.interactive && interview && !outcome.dryRun && !outcome.due)
      importSync(import('../repeat.js')).printNextSteps(interview, target, flags, output);
  };
  const onError = async (error: SetupError): Promise<void> => {
    if (interview && error.kind !== 'cancelled')
      (await import('../repeat.js')).offerRetry(error, interview, target, flags);
  };
  const answerSet = (): AnswerSet | undefined => interview?.answerSet;
  return runJob([target], { operation, options: given, print, onError, answerSet }, flags, session);
}
