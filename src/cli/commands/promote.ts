import type { Operation } from '../../apply/carry-out.js';
import { writingOf } from '../../apply/transaction.js';
import { promote } from '../../authoring/promote/promote.js';
import { usageError } from '../../base/errors.js';
import { quoteCommand } from '../../base/escaping.js';
import type { Outcome } from '../../base/outcome.js';
import { diffOf } from '../../tree/diff.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { diffColour, nameOfFolder, printChanges } from '../summary.js';
import { updateOptionsFrom } from '../update-options.js';
import { currentProject, pathsInProject } from '../which-projects.js';

export async function run(typed: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const options = await updateOptionsFrom(flags, session);
  const { source } = options;
  if (!source || !('dir' in source))
    throw usageError('Say where your working copy of the config is.', {
      hint: 'projectsetup promote <path> --dir <config>',
    });
  const folder = currentProject(session);
  const { changes, left, setup } = await promote(pathsInProject(typed, folder), folder, options, reporter);
  const before = new Map(changes.map((change) => [change.path, change.before]));
  const operation: Operation = async () => ({
    transaction: writingOf(changes, { get: (path) => before.get(path) }),
    about: { action: 'promote', source, select: setup.select, answers: setup.answers },
  });
  // The expressions that were put in are worth a look, so the diff is always shown.
  const diffs = changes.map((change) => diffOf(change));
  const print = (outcome: Outcome): void => {
    printChanges({ ...outcome, files: outcome.files.map((file) => ({ ...file, diff: undefined })) }, output);
    for (const diff of flags.quiet && !flags.diff ? [] : diffs) output.content(`\n${diff}`, diffColour);
    for (const { path, reason, diff } of left) {
      output.show(['yellow', '\nLeft alone'], ` in ${path}: ${reason}.`);
      if (diff) output.content(diff, diffColour);
    }
    const config = nameOfFolder(source.dir);
    if (changes.length === 0)
      output.say(left.length > 0 ? '\nNo template was changed.' : 'There are no edits to promote.');
    else if (outcome.dryRun) output.say('\nDry run: nothing was written.');
    else
      output.say(
        ['green', '\nPromoted. '],
        `Planned again, ${config} makes these lines as you have them. "${quoteCommand(['projectsetup', 'undo', config])}" takes it back.`,
      );
  };
  // With nothing to write, the config's last run must stay the one that undo finds.
  const dryRun = options.dryRun || changes.length === 0;
  const job = {
    operation,
    options: { dryRun, diff: options.diff },
    print,
    more: () => ({ left, dryRun: Boolean(options.dryRun) }),
  };
  return runJob(
    [source.dir],
    { ...job, exitCodeOf: () => (left.length > 0 && !options.dryRun ? 3 : 0) },
    flags,
    session,
  );
}
