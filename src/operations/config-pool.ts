import { remembering } from '../base/remembering.js';
import type { LoadOptions } from '../config/load-config.js';
import type { LoadedConfig } from '../config/model.js';
import type { Reporter } from '../secrets/reporter.js';
import type { LoggedCommit } from '../source/commit-log.js';
import { isTrusted } from '../source/history.js';
import { type ConfigFolder, type OpenOptions, openSource } from '../source/open-source.js';
import type { Source } from '../source/source.js';
import { configIn } from './open-config.js';

/** Fetches each config once, however many projects follow it. */
export class ConfigPool {
  protected readonly openExtended: LoadOptions['openExtended'];
  protected readonly once = remembering();

  constructor(
    protected readonly reporter: Reporter,
    private readonly offline = false,
  ) {}

  /** Whether a source that only a record names may run. */
  trusts(source: Source): boolean {
    return isTrusted(source);
  }

  open(source: Source, options: OpenOptions = {}): Promise<ConfigFolder> {
    return this.once(['open', source], () => openSource(source, { ...options, offline: this.offline }, this.reporter));
  }

  /** Each caller gets the config with module state of its own. */
  async load(folder: ConfigFolder, pins?: Record<string, string>): Promise<LoadedConfig> {
    let isFirst = false;
    const config = await this.once(['load', folder, pins], () => {
      isFirst = true;
      return configIn(folder, { offline: this.offline, pins, openExtended: this.openExtended }, this.reporter);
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
}
