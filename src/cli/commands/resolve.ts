import { RECORD_FILE } from '../../base/home.js';
import type { Outcome } from '../../base/outcome.js';
import { count } from '../../base/wording.js';
import { type ResolveOptions, resolve } from '../../operations/resolve.js';
import { changesDisk } from '../../tree/changes.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { printChanges, tally } from '../summary.js';
import { updateOptionsFrom } from '../update-options.js';
import { exitCodeOfUpdate, printConflicts, undoCommand } from '../update-report.js';
import { currentProject, pathsInProject } from '../which-projects.js';

export async function run(typed: string[], flags: Flags, session: Session): Promise<number> {
  const { output, reporter } = session;
  const folder = currentProject(session);
  const common = await updateOptionsFrom(flags, session);
  const side = flags.mine ? 'ours' : flags.theirs ? 'theirs' : undefined;
  const asks = session.interactive && !side && !flags.yes && !common.dryRun;
  const settler = asks ? new (await import('../resolve-prompt.js')).TerminalSettler(session) : undefined;
  const options: ResolveOptions = { ...common, paths: pathsInProject(typed, folder), side, settler };
  const print = (outcome: Outcome): void => {
    const { files, commands, dryRun, due, outro } = outcome;
    if (asks) output.say();
    printChanges(outcome, output);
    const { length } = files.filter(({ status }) => status === 'resolved');
    if (files.length + commands.length === 0 && !due)
      output.say('Nothing is in conflict.', [
        'dim',
        flags.theirs ? ' For the config\'s version of a file, run "projectsetup restore <path>".' : '',
      ]);
    else if (dryRun) output.say('Dry run: nothing was written.');
    else if (length > 0)
      output.say(['green', `Resolved ${count(length, 'file')}. `], `"${undoCommand(outcome)}" takes it back.`);
    else if (files.some(changesDisk) && exitCodeOfUpdate(outcome) === 0)
      output.say(['green', 'Done: '], `${tally(files)}. "${undoCommand(outcome)}" takes it back.`);
    if (!dryRun && files.some(({ path }) => path === RECORD_FILE))
      output.say(`Now "git add" ${RECORD_FILE} and any other file above.`);
    if (outro && !dryRun) output.say(`\n${outro.trimEnd()}`);
    printConflicts(outcome, output);
  };
  return runJob(
    [folder],
    { operation: (project) => resolve(project, options, reporter), options, print },
    flags,
    session,
  );
}
