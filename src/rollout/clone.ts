import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from '../base/disk.js';
import { inheritedIn } from '../base/environment.js';
import { failure } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { listSome } from '../base/wording.js';
import { OUR_MARKER } from '../merge/markers.js';
import type { Reporter } from '../secrets/reporter.js';
import { credentialSettings, LFS_OFF } from '../source/checkout.js';
import { type GitOptions, GitRefusal, git, tryGit } from '../source/git.js';
import { conditionalSettings, NEUTRAL_SETTINGS } from '../source/scratch-repository.js';
import { isLocalPath, withoutCredentials } from '../source/source.js';
import { nameOf } from './addresses.js';
import { readCommit, type Seal, sealedMessage, TRAILER_NAME } from './seal.js';

export interface Tip {
  commit: string;
  parents: string[];
  /** Only if it is just as we made it. */
  seal: Seal | undefined;
}

const STAND_IN_IDENTITY = 'projectsetup <projectsetup@localhost>';
const NEVER_COMMITTED = 'node_modules\n.yarn/install-state.gz\n';

/** A shallow clone of one repository, in which none of its hooks or filters run. */
export class Clone {
  private constructor(
    readonly root: string,
    private readonly url: string,
    public branch: string,
    private readonly options: GitOptions,
  ) {}

  /** Makes it inside the new folder `place`. */
  static async make(address: string, branch: string, place: string, reporter: Reporter): Promise<Clone> {
    mkdirSync(place);
    // A config may use the folder's name.
    const root = join(place, nameOf(address).replace(/^\.*$|^\.git$|[\\:*?"<>|]/gi, '_'));
    // For a plain path, git ignores --depth.
    const url = isLocalPath(address) ? pathToFileURL(address).href : withoutCredentials(address);
    const config = [...NEUTRAL_SETTINGS, ...LFS_OFF, ...credentialSettings(address)];
    const options = { cwd: place, reporter, config, includes: conditionalSettings(url, place, reporter) };
    const clone = [
      'clone',
      '--progress',
      '--origin=origin',
      '--template=',
      '--no-tags',
      '--single-branch',
      '--no-recurse-submodules',
    ];
    await git([...clone, '--depth=1', '--', url, root], options)
      .catch((error) =>
        /dumb http/.test(error.message) ? git([...clone, '--', url, root], options) : Promise.reject(error),
      )
      .catch((error) => {
        throw explained(
          'Could not clone it.',
          error,
          'Check the address and your access: "git clone <url>" must work.',
        );
      });
    return new Clone(root, url, branch, { ...options, cwd: root });
  }

  async defaultBranch(): Promise<{ name: string; commit: string }> {
    const [commit = '', ref = ''] = (await this.git('rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD')).split('\n');
    const name = ref.replace(/^refs\/heads\//, '');
    if (name === ref) throw failure('It has no default branch.');
    if (name.toLowerCase() === this.branch.toLowerCase())
      throw failure(`Its default branch is ${name}, which a rollout never pushes to.`);
    return { name, commit };
  }

  /** Such a clone comes out empty, whatever the repository holds. */
  async refuseMissingDefault(): Promise<void> {
    if (await tryGit(['rev-parse', '--verify', 'HEAD'], this.options)) return;
    if ((await this.git('ls-remote', '--heads', 'origin')) !== '')
      throw failure('Its default branch does not exist.', { hint: 'Make one of its branches the default.' });
  }

  /** Of the rollout's branch on the remote. */
  async tip(): Promise<Tip | undefined> {
    await this.fetch('--depth=1').catch((error) => {
      throw explained(`Could not fetch ${this.branch}.`, error, 'The next run tries again.');
    });
    const commit = (
      await tryGit(['rev-parse', '--verify', `refs/rollout/${this.branch}^{commit}`], this.options)
    )?.trim();
    return commit ? { commit, ...readCommit(await git(['cat-file', 'commit', commit], this.options)) } : undefined;
  }

  async fetchHistory(): Promise<void> {
    await this.fetch('--unshallow').catch((error) => {
      throw explained('Could not fetch its history.', error, 'The next run tries again.');
    });
  }

  /** How `base` holds the work of `tip`: as an ancestor, in a commit that squashed it, or not. */
  async mergeOf(tip: string, base: string): Promise<'merged' | 'squashed' | undefined> {
    const mergeBase = async (): Promise<string | undefined> =>
      (await tryGit(['merge-base', tip, base], this.options))?.trim();
    let common: string | undefined;
    for (const depth of ['--deepen=50', '--unshallow']) {
      await this.fetch(depth);
      common = await mergeBase();
      if (common) break;
    }
    if (common === tip) return 'merged';
    // A branch whose commits cancel each other out is part of anything.
    if (!common || (await this.changedBetween(common, tip)).length === 0) return undefined;
    // The default branch may have gone on since. Before git 2.38 this fails, and the branch counts as open.
    const updates = await this.git(
      'rev-list',
      '--max-count=20',
      `${common}..${base}`,
      '--',
      `:(glob)**/${RECORD_FILE}`,
    );
    for (const commit of [base, ...updates.split('\n').filter(Boolean)]) {
      const merged = (await tryGit(['merge-tree', '--write-tree', commit, tip], this.options))?.trim();
      if (merged === (await this.git('rev-parse', `${commit}^{tree}`))) return 'squashed';
    }
    return undefined;
  }

  /** The files in which git could not merge the two. */
  async conflictsOfMerging(commit: string, base: string): Promise<string[]> {
    const { spawnSync } = await import('node:child_process');
    // It exits with 1 when it has something to list.
    const args = ['merge-tree', '--write-tree', '-z', '--name-only', '--no-messages', base, commit];
    const { status, stdout } = spawnSync('git', args, {
      cwd: this.root,
      env: inheritedIn(this.root),
      encoding: 'utf8',
    });
    return status === 1 ? stdout.split('\0').slice(1).filter(Boolean) : [];
  }

  /** Our commits on the branch, newest first, also those that were amended or rebased since. */
  async sealedCommits(tip: string, base: string): Promise<{ commit: string; trailer: string }[]> {
    const format = ['-z', '--no-show-signature', '--format=%H%n%B', `--grep=^${TRAILER_NAME}: `];
    return (await this.git('log', ...format, `${base}..${tip}`, '--')).split('\0').flatMap((entry) => {
      const trailer = new RegExp(`^${TRAILER_NAME}: (.*)`, 'm').exec(entry)?.[1];
      return trailer === undefined ? [] : { commit: entry.split('\n')[0] as string, trailer };
    });
  }

  /** The package.json files that hold our markers at `commit`. */
  async markedManifestsAt(commit: string): Promise<string[]> {
    const args = ['grep', '-l', '-z', '--no-color', `^${OUR_MARKER}`, commit, '--', ':(glob)**/package.json'];
    const found = (await tryGit(args, this.options)) ?? '';
    return found.split('\0').flatMap((each) => each.slice(commit.length + 1) || []);
  }

  /** Cheaper than `tip`. */
  async hasBranch(): Promise<boolean> {
    return (await this.git('ls-remote', '--heads', '--', this.url, `refs/heads/${this.branch}`)) !== '';
  }

  async changedBetween(from: string, to: string): Promise<string[]> {
    return (await this.git('diff-tree', '-r', '-z', '--name-only', '--no-renames', from, to))
      .split('\0')
      .filter(Boolean);
  }

  async hasEdits(): Promise<boolean> {
    return (await this.git('status', '--porcelain', '--untracked-files=no')) !== '';
  }

  async checkOut(commit: string): Promise<void> {
    await this.git('checkout', '--force', '--detach', commit);
  }

  /** Commits the folder as it is, whatever the config's commands did to HEAD. `forced` go in even where git ignores them. */
  async commit(parents: string[], message: string, seal: Seal, forced: string[]): Promise<string> {
    // In place of the user's own list, which is about their machine.
    const ignored = join(this.root, '.git/never-committed');
    writeFileSync(ignored, NEVER_COMMITTED);
    await git(['add', '--all', '--verbose'], {
      ...this.options,
      config: [...(this.options.config ?? []), `core.excludesFile=${ignored}`],
    });
    const kept = forced.filter((path) => inspect(join(this.root, path)));
    for (let start = 0; start < kept.length; start += 100)
      await this.git('--literal-pathspecs', 'add', '--force', '--verbose', '--', ...kept.slice(start, start + 100));
    await this.unstageRenormalised(parents.at(-1) as string);
    const tree = await this.git('write-tree');
    await this.refuseFiltered(await this.changedBetween(parents.at(-1) as string, tree));

    const known = await tryGit(['var', 'GIT_COMMITTER_IDENT'], {
      ...this.options,
      config: ['user.useConfigOnly=true'],
    });
    const committer = known?.trim() ?? `${STAND_IN_IDENTITY} ${Math.floor(Date.now() / 1000)} +0000`;
    const [, NAME, EMAIL, DATE] = /^(.*) <(.*)> (.*)$/.exec(committer) ?? [];
    const env = Object.fromEntries(
      ['AUTHOR', 'COMMITTER'].flatMap((role) =>
        Object.entries({ NAME, EMAIL, DATE }).map(([part, value]) => [`GIT_${role}_${part}`, value]),
      ),
    );
    const signs =
      (await tryGit(['config', '--bool', '--default=false', 'commit.gpgSign'], this.options))?.trim() === 'true';
    const args = ['commit-tree', ...(signs ? ['-S'] : []), ...parents.flatMap((parent) => ['-p', parent])];
    const sealed = sealedMessage({ tree, parents, committer, message }, seal);
    const commit = (await git([...args, '-m', sealed, tree], { ...this.options, env })).trim();
    await this.checkOut(commit);
    return commit;
  }

  /** Only if the remote's branch is still at `expected`, or still missing. */
  async push(commit: string, expected: string | undefined): Promise<void> {
    const ref = `refs/heads/${this.branch}`;
    const args = [
      'push',
      '--progress',
      '--no-verify',
      '--no-follow-tags',
      '--recurse-submodules=no',
      `--force-with-lease=${ref}:${expected ?? ''}`,
    ];
    await git([...args, '--', this.url, `${commit}:${ref}`], this.options).catch((error) => {
      const hint = /stale info|already exists|failed to lock|cannot lock ref.* but expected/.test(error.message)
        ? 'Somebody pushed to it meanwhile. The next run adds on top of that.'
        : /workflow/i.test(error.message)
          ? 'The update changes a workflow file. The token needs the "workflow" scope, which a job\'s own GITHUB_TOKEN never has.'
          : 'Check that you may push to that branch.';
      throw explained(`Could not push ${this.branch}.`, error, hint);
    });
  }

  /** The rollout's branch is asked for as a pattern, so that it may be missing. */
  private async fetch(depth: string): Promise<void> {
    const flags = [
      '--progress',
      '--verbose',
      '--no-tags',
      '--no-recurse-submodules',
      ...(existsSync(join(this.root, '.git/shallow')) ? [depth] : []),
    ];
    const refs = [`+refs/heads/${this.branch}*:refs/rollout/${this.branch}*`, '+HEAD:refs/rollout/default'];
    await git(['fetch', ...flags, '--', this.url, ...refs], this.options);
  }

  /** git changes the line ends of an untouched file that was committed before its `text` attribute. */
  private async unstageRenormalised(parent: string): Promise<void> {
    const listed = (await this.git('ls-files', '-z', '--eol')).split('\0');
    const converted = new Set(
      listed.flatMap((line) => /^i\/lf +w\/(?:crlf|mixed) [^\t]*\t(.*)/s.exec(line)?.[1] ?? []),
    );
    if (converted.size === 0) return;
    for (const path of (await this.changedBetween(parent, await this.git('write-tree'))).filter((each) =>
      converted.has(each),
    )) {
      const before = (await tryGit(['rev-parse', `${parent}:${path}`], this.options))?.trim();
      if (before === (await this.git('hash-object', '--no-filters', '--', path)))
        await this.git('--literal-pathspecs', 'reset', parent, '--', path);
    }
  }

  /** With its filter off, such a file would be committed in the wrong form. */
  private async refuseFiltered(paths: string[]): Promise<void> {
    const filtered = await this.git('ls-files', '-z', '--', ':(attr:filter=lfs)', ':(attr:filter=git-crypt)');
    const changed = new Set(paths);
    const both = filtered.split('\0').filter((path) => changed.has(path));
    if (both.length > 0) {
      throw failure(`The update changes ${listSome(both, 3)}, which the repository keeps in Git LFS or git-crypt.`, {
        hint: 'Run "projectsetup update" in a clone of this one yourself.',
      });
    }
  }

  private async git(...args: string[]): Promise<string> {
    return (await git(args, this.options)).replace(/\r?\n$/, '');
  }
}

function explained(message: string, error: unknown, hint: string): unknown {
  if (!(error instanceof GitRefusal)) return error;
  return failure(message, {
    details: error.message.split('\n').filter((line) => !line.startsWith('Cloning into')),
    hint,
  });
}
