import { join } from 'node:path';
import type { Operation } from '../../apply/carry-out.js';
import { usageError } from '../../base/errors.js';
import { configIn } from '../../operations/open-config.js';
import { setUp } from '../../operations/set-up.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import { runOptionsFrom } from '../run-options.js';
import type { Session } from '../session.js';

export async function run([folder = '.']: string[], flags: Flags, session: Session): Promise<number> {
  const { reporter } = session;
  if (flags.set && flags.from === undefined) throw usageError('--set names a value in the project that --from gives.');
  const dir = join(import.meta.dirname, 'starter');
  const starter = await configIn({ source: { dir }, dir }, {}, reporter);
  const options = { ...(await runOptionsFrom({ ...flags, set: undefined }, session)), record: false };
  const operation: Operation = (project) => setUp(starter, project, options, reporter);
  const job =
    flags.from === undefined
      ? { operation, options }
      : await (await import('../init-from.js')).jobFrom(starter, folder, options, flags, session);
  return runJob([folder], job, flags, session);
}
