import { addRoutes } from '../../operations/reselect.js';
import type { Flags } from '../flags.js';
import type { Session } from '../session.js';
import { updateOptionsFrom } from '../update-options.js';
import { reportUpdate } from '../update-report.js';

export async function run(routes: string[], flags: Flags, session: Session): Promise<number> {
  // As a selection, --select or a file's list would settle a whole manyOf, and so take out what it does not name.
  const options = await updateOptionsFrom({ ...flags, select: undefined }, session);
  const { select = [], answers = {} } = options.given.file ?? {};
  const given = { ...options.given, file: { answers } };
  const outcome = await addRoutes(
    [...routes, ...(flags.select ?? []), ...select],
    '.',
    { ...options, given, force: flags.force },
    session.reporter,
  );
  return reportUpdate(outcome, session.output);
}
