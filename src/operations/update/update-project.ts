import type { ProjectView } from '../../apply/project-view.js';
import type { Proposal } from '../../apply/transaction.js';
import { usageError } from '../../base/errors.js';
import type { LoadedConfig } from '../../config/model.js';
import { isStepId } from '../../interview/find-route.js';
import type { Reporter } from '../../secrets/reporter.js';
import { skippedSteps } from '../choose-steps.js';
import { ConfigPool } from '../config-pool.js';
import { type FollowedConfig, followedBy, loadFollowed, whichOne } from '../followed.js';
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
  const due = all.flatMap(({ setup }) => (skip ? project.dueOf(setup) : [])).flatMap(({ steps }) => steps);
  const unknown = skippedSteps(options.given).find((id) => !due.some((step) => step.id === id));
  if (unknown)
    throw usageError(`No step "${unknown}" is due in ${project.root}.`, {
      details: due.map(({ id, label }) => `${id}  ${label}`),
    });
  // All are loaded first, so that one that cannot be had stops the run before any write.
  const configs = [];
  for (const followed of all)
    configs.push({ followed, config: await loadFollowed(followed, project.root, false, options) });
  for (const { followed, config } of configs) yield* updateFollowed(project, followed, config, options, reporter);
}

export async function* updateFollowed(
  project: ProjectView,
  followed: FollowedConfig,
  config: LoadedConfig,
  options: UpdateRunOptions,
  reporter: Reporter,
): AsyncGenerator<Proposal> {
  const repeats = project.dueOf(followed.setup).filter(({ repeat }) => repeat);
  yield new Update(project, followed, config, options, reporter).propose();
  if (repeats.length === 0 || options.check) return;
  const { Repeats } = await import('../repeatable.js');
  yield* new Repeats(project, followed.index, config, options, reporter).run([]);
}
