import { Project } from '../apply/project.js';
import type { Outcome } from '../base/outcome.js';
import { loadConfig } from '../config/load-config.js';
import type { LoadedConfig } from '../config/model.js';
import { readRecord, sourceOf } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource } from '../source/history.js';
import { openSource } from '../source/open-source.js';
import { identityOf, type Source } from '../source/source.js';
import type { FollowedConfig } from './followed.js';
import { type RunOptions, setUp } from './set-up.js';

/** The record's entry for `source`, if the project follows it. */
export function findFollowed(project: Project, source: Source): FollowedConfig | undefined {
  const setups = readRecord(project.root)?.setups ?? [];
  const index = setups.findIndex((setup) => identityOf(sourceOf(setup, project.root)) === identityOf(source));
  const setup = setups[index];
  if (!setup) return undefined;
  return { index, setup, source: 'url' in source ? { ...source, ref: source.ref ?? setup.source.ref } : source };
}

/** Sets up a project. Where it already follows this source, that is an update which asks everything again. */
export function setUpOrUpdate(
  source: Source,
  target: string,
  options: RunOptions & { config?: LoadedConfig },
  reporter: Reporter,
): Promise<Outcome> {
  const project = new Project(target);
  return project.work(options.dryRun, reporter, async () => {
    const followed = options.record === false ? undefined : findFollowed(project, source);
    const config =
      options.config ??
      (await loadConfig(await openSource(followed?.source ?? source, options, reporter), options, reporter));
    if (!options.dryRun) rememberSource(source);
    if (!followed) return setUp(config, project, options, reporter);

    const [{ SetupUpdate }, { ConfigPool }] = [
      await import('./update/update-setup.js'),
      await import('./config-pool.js'),
    ];
    if (options.asker && !options.given.yes)
      reporter.log('info', 'This project already follows that config, so this is an update.');
    const given = { ...options.given, askAgain: true };
    return new SetupUpdate(
      project,
      followed,
      config,
      { ...options, given, pool: new ConfigPool(reporter, options.offline), mayResume: true },
      reporter,
    ).run();
  });
}
