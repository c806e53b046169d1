import { lintConfig } from '../../authoring/lint-config.js';
import { count } from '../../base/wording.js';
import { loadAuthorsConfig } from '../authors-config.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';

export async function run([source]: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter, output } = session;
  const config = await loadAuthorsConfig(source, flags, session);
  for (const warning of lintConfig(config)) reporter.log('warn', warning);
  const { warnings } = reporter;
  const size = `${count(config.tasks.size, 'task')}, ${count(warnings.length, 'warning')}`;
  output.say([warnings.length > 0 ? 'yellow' : 'green', `${config.origin.file} is valid: `], `${size}.`);
  output.json({ ok: true, file: config.origin.file, warnings });
  return 0;
}
