import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from '../../apply/project.js';
import { describeLeft } from '../../apply/reversal.js';
import { RECORD_FILE } from '../../base/home.js';
import { count } from '../../base/wording.js';
import { undo } from '../../operations/undo.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';

export async function run([folder = '.']: string[], flags: Flags, { reporter, output }: Session): Promise<number> {
  const project = new Project(folder);
  const reversal = await undo(project, reporter, flags.force);
  const { restored, left } = reversal;
  for (const path of output.mode.verbose ? restored : []) output.say('  ', ['green', 'reverted  '], path);
  const { length } = restored.filter((path) => path !== RECORD_FILE);
  output.say(
    ['green', 'Undone. '],
    `${count(length, 'file')}${restored.includes(RECORD_FILE) ? ' and the record' : ''} put back as before the run. What commands did is not undone.`,
  );
  if (restored.includes(RECORD_FILE) && !existsSync(join(project.root, RECORD_FILE)))
    output.say('That run was the setup, so this folder no longer follows a config.');
  if (left.length > 0)
    output.show(
      ['yellow', 'Changed since that run, and left alone:'],
      ...describeLeft(reversal).map((path) => `\n  ${path}`),
    );
  output.json({ ok: true, target: project.root, ...reversal });
  return 0;
}
