import { shortHash } from '../base/hash.js';
import { RECORD_FILE } from '../base/home.js';
import { keyOf } from './addresses.js';
import type { Clone, Tip } from './clone.js';
import type { NamedConfig } from './named-config.js';
import { type ProjectResult, pathIn } from './results.js';
import type { Seal } from './seal.js';

/** What the commits on a rollout's branch say: which are ours, and for which state of the config. */
export class BranchHistory {
  readonly configId: string;
  /** Every state starts with it. */
  readonly refTag: string;

  constructor(
    private readonly clone: Clone,
    private readonly config: NamedConfig,
  ) {
    const { urls, subdir, source } = config;
    this.configId = shortHash(`${keyOf(urls[0] as string)} ${subdir ?? ''}`).slice(0, 8);
    this.refTag = shortHash(('ref' in source && source.ref) || '').slice(0, 6);
  }

  /** Changes when the config, or one that it extends, moves on for any of the projects. */
  stateOf(projects: ProjectResult[]): string {
    const changed = projects.filter(({ hasChanges }) => hasChanges);
    const states = (changed.length > 0 ? changed : projects).map((project) =>
      JSON.stringify([project.to, project.extends]),
    );
    return this.refTag + shortHash([...new Set(states)].sort().join());
  }

  isOursAlone(tip: Tip | undefined): tip is Tip & { seal: Seal } {
    return tip?.seal?.kind === 'alone' && tip.seal.config === this.configId;
  }

  /** Of the last update on the branch, unless that has been merged. */
  async stateOn(tip: Tip): Promise<string | undefined> {
    if (this.isOursAlone(tip)) return tip.seal.state;
    const { commit: base } = await this.clone.defaultBranch();
    if (await this.clone.mergeOf(tip.commit, base)) return undefined;
    const [config, state] = (await this.clone.sealedCommits(tip.commit, base))[0]?.trailer.split(' ') ?? [];
    return config === this.configId ? state : undefined;
  }

  /** Whether a project that our last commit on the branch updated to this very state is behind again. */
  async wasReverted(state: string, onBranch: ProjectResult[], tip: string, base: string): Promise<boolean> {
    const behind = onBranch.filter(({ hasChanges }) => hasChanges);
    if (behind.length === 0 || 'dir' in this.config.source) return false;
    const [last] = await this.clone.sealedCommits(tip, base);
    if (!last || !this.isFor(state, last.trailer)) return false;
    const changed = await this.clone.changedBetween(`${last.commit}^`, last.commit);
    return behind.some((project) => changed.includes(pathIn(project, RECORD_FILE)));
  }

  /** The last of our commits on the branch that is about another state. */
  async commitBefore(state: string, tip: string, base: string): Promise<string | undefined> {
    return (await this.clone.sealedCommits(tip, base)).find(({ trailer }) => !this.isFor(state, trailer))?.commit;
  }

  private isFor(state: string, trailer: string): boolean {
    return trailer.startsWith(`${this.configId} ${state} `);
  }
}
