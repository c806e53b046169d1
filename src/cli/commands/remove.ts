import type { Operation } from '../../apply/carry-out.js';
import type { Outcome } from '../../base/outcome.js';
import { reselect } from '../../operations/reselect.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { updateOptionsFrom } from '../update-options.js';
import { printUpdate } from '../update-report.js';
import { currentProject } from '../which-projects.js';

export async function run(routes: string[], flags: Flags, session: Session): Promise<number> {
  const options = await updateOptionsFrom(flags, session);
  const operation: Operation = (project) => reselect('remove', routes, project, options, session.reporter);
  const print = (outcome: Outcome): void => printUpdate(outcome, session.output, true);
  return runJob([currentProject(session)], { operation, options, print }, flags, session);
}
