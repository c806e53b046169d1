import { removeRoutes } from '../../operations/reselect.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';
import { updateOptionsFrom } from '../update-options.js';
import { reportUpdate } from '../update-report.js';

export async function run(routes: string[], flags: Flags, session: Session): Promise<number> {
  return reportUpdate(
    await removeRoutes(routes, '.', await updateOptionsFrom(flags, session), session.reporter),
    session.output,
  );
}
