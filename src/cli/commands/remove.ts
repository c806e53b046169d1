import type { Operation } from '../../apply/carry-out.js';
import { reselect } from '../../operations/reselect.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { updateOptionsFrom } from '../update-options.js';

export async function run(routes: string[], flags: Flags, session: Session): Promise<number> {
  const options = await updateOptionsFrom(flags, session);
  const operation: Operation = (project) => reselect('remove', routes, project, options, session.reporter);
  return runJob([], { operation, options }, flags, session);
}
