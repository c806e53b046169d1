import type { LoadedConfig } from '../config/model.js';
import type { Reporter } from '../secrets/reporter.js';
import type { LoggedCommit } from '../source/commit-log.js';
import { type ConfigFolder, type OpenOptions, openSource } from '../source/open-source.js';
import type { Source } from '../source/source.js';
import { configIn } from './open-config.js';

/** Fetches each config once, however many projects follow it. */
export class ConfigPool {
  private readonly results = new Map<string, Promise<unknown>>();

  constructor(
    private readonly reporter: Reporter,
    private readonly offline = false,
  ) {}

  open(source: Source, options: OpenOptions = {}): Promise<ConfigFolder> {
    return this.once(['open', source], () => openSource(source, { ...options, offline: this.offline }, this.reporter));
  }

  /** Each caller gets the config with module state of its own. */
  async load(folder: ConfigFolder, pins?: Record<string, string>): Promise<LoadedConfig> {
    let isFirst = false;
    const config = await this.once(['load', folder, pins], () => {
      isFirst = true;
      return configIn(folder, { offline: this.offline, pins }, this.reporter);
    });
    return isFirst ? config : config.fresh();
  }

  async commits(source: Source, from: string | undefined, to: string | undefined): Promise<LoggedCommit[]> {
    if (!from || !to || from === to || (this.offline && 'url' in source)) return [];
    const { commitsBetween } = await import('../source/commit-log.js');
    return this.once(['log', source, from, to], () => commitsBetween(source, from, to, this.reporter).catch(() => []));
  }

  /** Whether `commit` came after `earlier`. Undefined when that cannot be learnt. */
  async follows(source: Source, commit: string, earlier: string): Promise<boolean | undefined> {
    const { follows } = await import('../source/commit-log.js');
    return this.once(['follows', source, commit, earlier], () =>
      follows(source, commit, earlier, this.offline, this.reporter).catch(() => undefined),
    );
  }

  private once<Result>(what: unknown[], work: () => Promise<Result>): Promise<Result> {
    const key = JSON.stringify(what);
    if (!this.results.has(key)) this.results.set(key, work());
    return this.results.get(key) as Promise<Result>;
  }
}
