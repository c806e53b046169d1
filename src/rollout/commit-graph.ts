import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { uniqueName } from '../base/disk.js';
import type { Reporter } from '../secrets/reporter.js';
import type { LoggedCommit } from '../source/commit-log.js';
import { type GitOptions, git, tryGit } from '../source/git.js';
import { NEUTRAL_SETTINGS, startRepository } from '../source/scratch-repository.js';

/** The commits that can be reached from a repository's own branches and tags. A forge also serves those of anybody's fork. */
export class CommitGraph {
  private constructor(
    private readonly options: GitOptions,
    private readonly commits: Set<string>,
  ) {}

  /** Fetches the commits without their files, into a new folder below `scratch`. Those of `alsoTip` count too. */
  static async fetch(
    url: string,
    isSha256: boolean,
    alsoTip: string | undefined,
    scratch: string,
    reporter: Reporter,
  ): Promise<CommitGraph> {
    const folder = join(scratch, uniqueName());
    mkdirSync(folder);
    const started = await startRepository(folder, url, isSha256, reporter);
    const options = { ...started, config: [...NEUTRAL_SETTINGS, `remote.config.url=${url}`] };
    const refs = [
      '+refs/heads/*:refs/own/heads/*',
      '+refs/tags/*:refs/own/tags/*',
      ...(alsoTip ? [`+${alsoTip}:refs/own/named`] : []),
    ];
    const fetch = [
      'fetch',
      '--progress',
      '--verbose',
      '--no-tags',
      '--no-recurse-submodules',
      '--filter=tree:0',
      '--update-shallow',
    ];
    await git([...fetch, 'config', ...refs], options);
    // Without the remote, git cannot fetch a commit just because it is asked about it.
    return CommitGraph.of(started, ['--glob=refs/own']);
  }

  static inWorkingCopy(root: string, reporter: Reporter): Promise<CommitGraph> {
    return CommitGraph.of({ cwd: root, reporter }, ['--branches', '--tags', '--ignore-missing', 'HEAD']);
  }

  private static async of(options: GitOptions, tips: string[]): Promise<CommitGraph> {
    return new CommitGraph(
      options,
      new Set((await git(['rev-list', ...tips, '--'], options)).split('\n').filter(Boolean)),
    );
  }

  has(commit: string): boolean {
    return this.commits.has(commit);
  }

  /** The one commit whose id starts so. */
  find(start: string): string | undefined {
    const [only, another] = this.has(start) ? [start] : [...this.commits].filter((commit) => commit.startsWith(start));
    return another ? undefined : only;
  }

  /** Those after `from` up to `to`, newest first. */
  async between(from: string, to: string): Promise<LoggedCommit[]> {
    const log = await git(
      ['log', '--no-show-signature', '--no-mailmap', '--topo-order', '--format=%H %s', `${from}..${to}`, '--'],
      this.options,
    );
    return [...log.matchAll(/^([\da-f]+) ([^\n]*)/gm)].flatMap(([, commit = '', subject = '']) =>
      this.has(commit) ? { commit, subject } : [],
    );
  }

  async follows(commit: string, earlier: string): Promise<boolean> {
    return (await tryGit(['rev-list', '--count', `${commit}..${earlier}`, '--'], this.options))?.trim() === '0';
  }
}
