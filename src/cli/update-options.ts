import { ConfigPool } from '../operations/config-pool.js';
import type { UpdateOptions } from '../operations/options.js';
import type { Flags } from './flags.js';
import { runOptionsFrom } from './run-options.js';
import type { Session } from './session.js';
import { sourceFromFlags } from './source-from-flags.js';

export async function updateOptionsFrom(flags: Flags, session: Session): Promise<UpdateOptions> {
  const source = sourceFromFlags(flags.source, flags);
  const options = await runOptionsFrom(flags, session, source);
  const given = { ...options.given, askAgain: flags.ask };
  return {
    ...options,
    given,
    source,
    branch: flags.branch,
    trust: flags.trust,
    pool: new ConfigPool(session.reporter, flags.offline),
  };
}
