import { carryOut } from '../apply/carry-out.js';
import type { ProjectView } from '../apply/project-view.js';
import type { Proposal, Transaction } from '../apply/transaction.js';
import type { Outcome } from '../base/outcome.js';
import type { Reporter } from '../secrets/reporter.js';
import type { Source } from '../source/source.js';
import type { Change } from '../tree/changes.js';
import type { Tree } from '../tree/item.js';
import type { RunOptions } from './options.js';
import { setUpOrUpdate } from './set-up.js';

export interface Preview {
  outcome: Outcome;
  files: Change[];
}

/** A project as a setup or update would leave it: the changes, and the config's files that need none. */
function filesAfter({ changes, setup }: Transaction, project: Tree): Change[] {
  const changed = new Set(changes.map(({ path }) => path));
  const others = Object.keys({ ...setup?.files, ...setup?.edited }).flatMap((path): Change[] => {
    const item = changed.has(path) ? undefined : project.get(path);
    const secret = setup?.secretFiles?.includes(path);
    return item ? [{ path, before: item, after: item, status: 'identical', secret }] : [];
  });
  return [...changes, ...others].sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** A dry run of `new`, with the contents. */
export async function preview(
  source: Source,
  target: string,
  options: RunOptions,
  reporter: Reporter,
): Promise<Preview> {
  let files: Change[] | undefined;
  const review = ({ transaction }: Proposal, project: ProjectView): void => {
    files ??= filesAfter(transaction, project.read());
  };
  const dry = { ...options, dryRun: true, review };
  const outcome = await carryOut((project) => setUpOrUpdate(source, project, dry, reporter), target, dry, reporter);
  return { outcome, files: files ?? [] };
}
