import { Project } from '../../apply/project.js';
import { describeLeft } from '../../apply/reversal.js';
import { RECORD_FILE } from '../../base/home.js';
import { count } from '../../base/wording.js';
import { hasRecord } from '../../operations/find-projects.js';
import { undo } from '../../operations/undo.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';
import { nameOfFolder } from '../summary.js';
import { currentProject } from '../which-projects.js';

export async function run([folder]: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter, output } = session;
  const { force, dryRun = false } = flags;
  // After its setup has been undone, a folder must not stand for the project above.
  const isProject = (each: string): boolean => hasRecord(each) || new Project(each).hasHadRuns;
  const project = new Project(folder ?? currentProject(session, isProject));
  const agrees = async (files: number): Promise<boolean> =>
    (await session.terminal()).confirm(
      `The last run in ${nameOfFolder(project.root)} was the setup itself. Take back its ${count(files, 'file')}?`,
      false,
    );
  const reversal = await undo(project, reporter, {
    force,
    dryRun,
    agrees: session.interactive && !flags.yes && !force ? agrees : undefined,
  });
  const { restored, removed, left } = reversal;
  for (const path of output.mode.verbose || dryRun || (session.interactive && restored.length <= 10) ? restored : [])
    output.show(
      '  ',
      removed.includes(path) ? ['yellow', 'removed'.padEnd(12)] : ['green', 'reverted'.padEnd(12)],
      path,
    );
  const { length } = restored.filter((path) => path !== RECORD_FILE);
  const files = count(length, 'file');
  const what = !restored.includes(RECORD_FILE) ? files : length > 0 ? `${files} and the record` : 'The record';
  output.say(
    dryRun ? 'Dry run: ' : ['green', 'Undone. '],
    `${what} ${dryRun ? 'would be ' : ''}put back as before the run. If it ran commands, what they did stays.`,
  );
  if (removed.includes(RECORD_FILE))
    output.say(
      `That run ${length > 0 ? 'was the setup' : 'wrote the record'}, so this folder ${dryRun ? 'would no longer follow' : 'no longer follows'} a config.`,
    );
  if (left.length > 0)
    output.show(
      ['yellow', 'Changed since that run, and left alone:'],
      ...describeLeft(reversal).map((path) => `\n  ${path}`),
    );
  if (left.length > 0 && restored.includes(RECORD_FILE) && !removed.includes(RECORD_FILE))
    output.show('What that run changed there stays, and counts as your edit. "projectsetup status --diff" shows it.');
  output.json({ ok: true, target: project.root, dryRun, ...reversal });
  return 0;
}
