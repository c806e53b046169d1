import type { LoadOptions } from '../../config/load-config.js';
import { ConfigPool } from '../../operations/config-pool.js';
import type { Reporter } from '../../secrets/reporter.js';
import type { LoggedCommit } from '../../source/commit-log.js';
import type { ConfigFolder } from '../../source/open-source.js';
import type { Source } from '../../source/source.js';
import type { GateCalls } from '../config-gate.js';
import { isNamed, type NamedConfig } from '../named-config.js';

type CallGate = <Name extends keyof GateCalls>(
  name: Name,
  ...args: Parameters<GateCalls[Name]>
) => ReturnType<GateCalls[Name]>;

/** Fetches nothing itself, so that no record can get a config past the gate. */
export class GatedPool extends ConfigPool {
  protected override readonly openExtended: LoadOptions['openExtended'] = (source, pin) =>
    this.call('openExtended', source, pin);

  constructor(
    private readonly config: NamedConfig,
    reporter: Reporter,
    private readonly call: CallGate,
  ) {
    super(reporter);
  }

  override trusts(source: Source): boolean {
    return isNamed(this.config, source);
  }

  override open(source: Source): Promise<ConfigFolder> {
    return this.once(['open', source], () => this.call('open', source));
  }

  /** Undefined when the config's history does not tell. */
  async history(from: string | undefined, to: string | undefined): Promise<LoggedCommit[] | undefined> {
    return (from && to && (await this.once(['log', from, to], () => this.call('commits', from, to)))) || undefined;
  }

  override async commits(_source: Source, from: string | undefined, to: string | undefined): Promise<LoggedCommit[]> {
    return (await this.history(from, to)) ?? [];
  }

  override follows(_source: Source, commit: string, earlier: string): Promise<boolean | undefined> {
    return this.once(['follows', commit, earlier], () => this.call('follows', commit, earlier));
  }
}
