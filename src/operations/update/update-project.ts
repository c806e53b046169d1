import { Project } from '../../apply/project.js';
import type { Outcome } from '../../base/outcome.js';
import type { Reporter } from '../../secrets/reporter.js';
import { ConfigPool } from '../config-pool.js';
import { followedBy, loadFollowed, whichOne } from '../followed.js';
import type { UpdateOptions } from '../options.js';
import { SetupUpdate } from './update-setup.js';

/** Updates a project from each config that it follows. */
export function updateProject(target: string, options: UpdateOptions, reporter: Reporter): Promise<Outcome> {
  const project = new Project(target);
  const pool = options.pool ?? new ConfigPool(reporter, options.offline);
  return project.work(options.dryRun, reporter, async () => {
    const all = followedBy(project, options);
    const { select, skip, file } = options.given;
    if (all.length > 1 && (select || skip || file?.select)) throw whichOne(all);
    const outcomes: Outcome[] = [];
    // All are loaded first, so that one that cannot be had stops the run before any write.
    const configs = [];
    for (const followed of all) configs.push({ followed, config: await loadFollowed(followed, false, options, pool) });
    for (const { followed, config } of configs) {
      outcomes.push(await new SetupUpdate(project, followed, config, { ...options, pool }, reporter).run());
    }
    return outcomes.reduce(combineOutcomes);
  });
}

/** The first config's outcome, with what the second did added. */
export function combineOutcomes(first: Outcome, second: Outcome): Outcome {
  const both = <Item>(a: Item[] | undefined, b: Item[] | undefined): Item[] | undefined =>
    (a || b) && [...(a ?? []), ...(b ?? [])];
  return {
    ...first,
    files: [...first.files, ...second.files],
    commands: [...first.commands, ...second.commands],
    commits: both(first.commits, second.commits),
    migrations: both(first.migrations, second.migrations),
    offered: both(first.offered, second.offered),
    unanswered: both(first.unanswered, second.unanswered),
  };
}
