import { filesUsedBy } from '../../authoring/config-files.js';
import { lintCommitted } from '../../authoring/lint-committed.js';
import { lintConfig } from '../../authoring/lint-config.js';
import { count } from '../../base/wording.js';
import { loadAuthorsConfig } from '../authors-config.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';

export async function run([source]: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter, output } = session;
  const config = await loadAuthorsConfig(source, flags, session);
  const found = await lintConfig(config);
  for (const warning of [...found, ...(await lintCommitted(config, filesUsedBy(config)))])
    reporter.log('warn', warning);
  const { warnings } = reporter;
  const size = `${count(config.tasks.size, 'task')}, ${count(warnings.length, 'warning')}`;
  const ok = !flags.strict || warnings.length === 0;
  if (ok) output.say([warnings.length > 0 ? 'yellow' : 'green', `${config.origin.file} is valid: `], `${size}.`);
  else output.say(['red', `${config.origin.file} fails --strict: `], `${size}.`);
  output.json({ ok, file: config.origin.file, warnings });
  return ok ? 0 : 1;
}
