import type { Operation } from '../../apply/carry-out.js';
import { updateProject } from '../../operations/update/update-project.js';
import type { Flags } from '../flags.js';
import { runJob } from '../run-job.js';
import type { Session } from '../session.js';
import { updateOptionsFrom } from '../update-options.js';
import { namedProjects } from '../which-projects.js';

export async function run(projects: string[], flags: Flags, session: Session): Promise<number> {
  const options = await updateOptionsFrom(flags, session);
  const operation: Operation = (project) => updateProject(project, options, session.reporter);
  return runJob(namedProjects(projects, flags, session), { operation, options }, flags, session);
}
