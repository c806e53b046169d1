import { Project } from '../../apply/project.js';
import { undo } from '../../apply/undo.js';
import { count } from '../../base/wording.js';
import { RECORD_FILE } from '../../plan/workspace.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';

export async function run([folder = '.']: string[], _flags: Flags, { host, output }: Session): Promise<number> {
  const project = new Project(folder);
  const { restored, left } = await undo(project, host);
  for (const path of output.mode.verbose ? restored : []) output.say('  ', ['green', 'reverted  '], path);
  const { length } = restored.filter((path) => path !== RECORD_FILE);
  output.say(
    ['green', 'Undone. '],
    `${count(length, 'file')} put back as before the run. What commands did is not undone.`,
  );
  if (left.length > 0)
    output.show(['yellow', 'Changed since that run, and left alone:'], ...left.map((path) => `\n  ${path}`));
  output.json({ ok: true, target: project.root, restored, left });
  return 0;
}
