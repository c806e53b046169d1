import { join } from 'node:path';
import { Project } from '../../apply/project.js';
import { loadConfig } from '../../config/load-config.js';
import { setUp } from '../../operations/set-up.js';
import type { Flags } from '../flags.js';
import { runOptionsFrom } from '../run-options.js';
import type { Session } from '../session.js';
import { printSetup } from '../summary.js';

export async function run([folder = '.']: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter, output } = session;
  const dir = join(import.meta.dirname, 'starter');
  const config = await loadConfig({ source: { dir }, dir }, {}, reporter);
  const options = { ...(await runOptionsFrom(flags, session)), record: false };
  const project = new Project(folder);
  const outcome = await project.work(options.dryRun, reporter, () => setUp(config, project, options, reporter));
  printSetup(outcome, output);
  output.json({ ok: true, ...outcome });
  return 0;
}
