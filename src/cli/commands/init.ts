import { join } from 'node:path';
import { configIn } from '../../operations/open-config.js';
import { setUp } from '../../operations/set-up.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import { runOptionsFrom } from '../run-options.js';
import type { Session } from '../session.js';

export async function run([folder = '.']: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter } = session;
  const dir = join(import.meta.dirname, 'starter');
  const config = await configIn({ source: { dir }, dir }, {}, reporter);
  const options = { ...(await runOptionsFrom(flags, session)), record: false };
  return runJob(
    [folder],
    { operation: (project) => setUp(config, project, options, reporter), options },
    flags,
    session,
  );
}
