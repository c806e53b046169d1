import { askGit, askGitForList } from './local-git.js';

const MOST_RENAMES_IN_A_ROW = 10;

/** What the project's repository knows. Paths are from the project's root. */
export class FileHistory {
  private readonly renames = new Map<string, Map<string, string>>();
  private readonly trees = new Map<string, Set<string>>();
  private deletions: Map<string, string> | undefined;

  constructor(private readonly root: string) {}

  files(): string[] | undefined {
    const listed = askGitForList(['ls-files', '-z', '--cached', '--others', '--exclude-standard'], this.root);
    // A project may lie in a folder that its repository ignores.
    return listed?.length ? [...new Set(listed)] : undefined;
  }

  renameOf(path: string): string | undefined {
    let current = path;
    for (let step = 0; step < MOST_RENAMES_IN_A_ROW; step++) {
      const commit = this.treeAt('HEAD').has(current) ? '' : this.deletionOf(current);
      const next = commit === undefined ? undefined : this.renamesIn(commit).get(current);
      if (next === undefined) break;
      current = next;
    }
    return current === path ? undefined : current;
  }

  /** Whether `other` came when `path` went. One that was there before, or came later, is a copy or another file. */
  mayContinue(path: string, other: string): boolean {
    const deletion = this.treeAt('HEAD').has(path) ? undefined : this.deletionOf(path);
    if (deletion) return this.treeAt(deletion).has(other) && !this.treeAt(`${deletion}^`).has(other);
    return !this.treeAt('HEAD').has(path) || !this.treeAt('HEAD').has(other);
  }

  /** Tells the files that are not as in the commit that added `path`. Undefined without the whole history. */
  changedSinceAdding(path: string): ((other: string) => boolean) | undefined {
    const [shallow, commit] = [
      ['rev-parse', '--is-shallow-repository'],
      ['log', '-1', '--no-show-signature', '--diff-filter=A', '--format=%H', '--', path],
    ].map((args) => askGit(args, this.root)?.trim());
    if (shallow !== 'false' || !commit) return undefined;
    const changed = new Set(
      askGitForList(['diff', '-z', '--name-only', '--no-renames', '--relative', commit, '--'], this.root),
    );
    return (other) => changed.has(other) || !this.treeAt(commit).has(other);
  }

  private deletionOf(path: string): string | undefined {
    if (!this.deletions) {
      const log = [
        'log',
        '-z',
        '--no-show-signature',
        '--no-renames',
        '--diff-filter=D',
        '--name-only',
        '--relative',
        '--format=/%H',
        '--max-count=2000',
      ];
      this.deletions = new Map();
      let commit = '';
      for (const entry of (askGitForList([...log, '--', '.'], this.root) ?? []).map((each) =>
        each.replace(/^\n/, ''),
      )) {
        if (entry.startsWith('/')) commit = entry.slice(1);
        else if (!this.deletions.has(entry)) this.deletions.set(entry, commit);
      }
    }
    return this.deletions.get(path);
  }

  /** Without a commit: those that are not committed yet. */
  private renamesIn(commit: string): Map<string, string> {
    if (!this.renames.has(commit)) {
      const range = commit ? [`${commit}^`, commit] : ['HEAD'];
      const fields =
        askGitForList(
          ['diff', '-z', '--find-renames=70%', '--diff-filter=R', '--name-status', '--relative', ...range, '--'],
          this.root,
        ) ?? [];
      const pairs = fields.flatMap((_, index): [string, string][] =>
        index % 3 === 0 ? [[fields[index + 1] as string, fields[index + 2] as string]] : [],
      );
      this.renames.set(commit, new Map(pairs));
    }
    return this.renames.get(commit) as Map<string, string>;
  }

  private treeAt(commit: string): Set<string> {
    if (!this.trees.has(commit))
      this.trees.set(commit, new Set(askGitForList(['ls-tree', '-z', '-r', '--name-only', commit], this.root)));
    return this.trees.get(commit) as Set<string>;
  }
}
