import type { ProjectView } from '../../apply/project-view.js';
import type { Proposal } from '../../apply/transaction.js';
import { isStepId } from '../../interview/find-route.js';
import type { Reporter } from '../../secrets/reporter.js';
import { ConfigPool } from '../config-pool.js';
import { followedBy, loadFollowed, whichOne } from '../followed.js';
import type { UpdateRunOptions } from '../options.js';
import { Update } from './update.js';

/** Updates a project from each config that it follows. */
export async function* updateProject(
  project: ProjectView,
  given: UpdateRunOptions,
  reporter: Reporter,
): AsyncGenerator<Proposal> {
  const options = { ...given, pool: given.pool ?? new ConfigPool(reporter, given.offline) };
  const all = followedBy(project, options);
  const { select, skip, file } = options.given;
  if (all.length > 1 && (select || skip?.some((text) => !isStepId(text)) || file?.select)) throw whichOne(all);
  // All are loaded first, so that one that cannot be had stops the run before any write.
  const configs = [];
  for (const followed of all)
    configs.push({ followed, config: await loadFollowed(followed, project.root, false, options) });
  for (const { followed, config } of configs) {
    const repeats = project.dueOf(followed.setup).flatMap(({ repeat }) => repeat ?? []);
    yield new Update(project, followed, config, options, reporter).propose();
    for (const repeat of repeats)
      yield (await import('../repeatable.js')).runRepeatable(
        repeat,
        config,
        followed.index,
        project,
        options,
        reporter,
      );
  }
}
