import { ConfigPool } from '../operations/config-pool.js';
import type { UpdateRunOptions } from '../operations/options.js';
import type { Flags } from './flags.js';
import { runOptionsFrom } from './run-options.js';
import type { Session } from './session.js';
import { sourceFromFlags } from './source-from-flags.js';

export async function updateOptionsFrom(
  flags: Flags,
  session: Session,
): Promise<UpdateRunOptions & { pool: ConfigPool }> {
  const source = sourceFromFlags(flags.source, flags);
  const options = await runOptionsFrom(flags, session, source);
  if (flags.ask && (flags.yes || !session.interactive))
    session.reporter.log(
      'warn',
      '--ask asks nothing without a terminal, or with --yes. Use --set to change an answer.',
    );
  const given = { ...options.given, askAgain: flags.ask };
  return {
    ...options,
    given,
    source,
    branch: flags.branch,
    subdir: flags.subdir,
    trust: flags.trust,
    pool: new ConfigPool(session.reporter, flags.offline),
  };
}
