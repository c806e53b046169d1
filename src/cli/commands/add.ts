import { addRoutes } from '../../update/reselect.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';
import { updateOptionsFrom } from '../update-options.js';
import { reportUpdate } from '../update-report.js';

export async function run(routes: string[], flags: Flags, session: Session): Promise<number> {
  // As a selection, --select would settle a whole manyOf, and so take out what it does not name.
  const options = await updateOptionsFrom({ ...flags, select: undefined }, session);
  const outcome = await addRoutes(
    [...routes, ...(flags.select ?? [])],
    '.',
    { ...options, force: flags.force },
    session.host,
  );
  return reportUpdate(outcome, session.output);
}
