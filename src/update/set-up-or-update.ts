import type { Outcome } from '../apply/outcome.js';
import { Project } from '../apply/project.js';
import { readRecord } from '../apply/record.js';
import { type RunOptions, setUp } from '../apply/set-up.js';
import type { Host } from '../base/host.js';
import { loadConfig } from '../config/load-config.js';
import { rememberSource } from '../source/history.js';
import { openSource } from '../source/open-source.js';
import type { Source } from '../source/source.js';

export async function setUpOrUpdate(source: Source, target: string, options: RunOptions, host: Host): Promise<Outcome> {
  const project = new Project(target);
  const work = async (): Promise<Outcome> => {
    readRecord(project.root);
    const config = await loadConfig(await openSource(source, options, host), options, host);
    if (!options.dryRun) rememberSource(source);
    return setUp(config, project, options, host);
  };
  return options.dryRun ? work() : project.change(host, work);
}
