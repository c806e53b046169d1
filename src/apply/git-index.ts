// What a run means for the index of the project's repository.
import { pathInside, readOwnJson, writePrivateFile } from '../base/disk.js';
import { quoteCommand } from '../base/escaping.js';
import { groupBy } from '../base/objects.js';
import { holdsMarkers } from '../merge/markers.js';
import type { Reporter } from '../secrets/reporter.js';
import { askGit, askGitForList } from '../source/local-git.js';
import type { Change } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import { bytesOf, type Item, joinPath } from '../tree/item.js';

/** A file's entries in the index, each as `<mode> <blob> <stage>`. */
interface Marking {
  path: string;
  merged: string[];
  unmerged: string[];
}

/** Paths are from the project's root. */
export class GitIndex {
  private readonly prefix: string;

  /** `notes` is the file in which we keep what we have marked. */
  constructor(
    private readonly repository: string,
    private readonly root: string,
    private readonly notes: string,
  ) {
    this.prefix = pathInside(repository, root) ?? '';
  }

  /** Gives conflicted files their three sides, so that editors and `git mergetool` see them and git does not commit them. */
  markUnmerged(conflicts: Change[]): void {
    const paths = conflicts.map(({ path }) => path);
    const [index, head] = [this.entries(paths), this.entries(paths, ['ls-tree', '-z', '-r', 'HEAD'])];
    const markings = conflicts.flatMap(({ path, before, sides }): Marking[] => {
      const merged = index.get(path) ?? [];
      const [mode, , blob] = head.get(path)?.[0]?.split(' ') ?? [];
      // What is staged would be lost.
      if (merged.join() !== `${mode} ${blob} 0`) return [];
      const stages = [sides?.base, before, sides?.theirs].map((item) => item && this.store(path, item));
      const unmerged = stages.flatMap((stored, stage) => (stored ? `${mode} ${stored} ${stage + 1}` : []));
      return stages[1] && stages[2] ? [{ path, merged, unmerged }] : [];
    });
    if (markings.length === 0) return;
    writePrivateFile(
      this.notes,
      JSON.stringify([...this.markings().filter(({ path }) => !paths.includes(path)), ...markings]),
    );
    this.set(markings.map(({ path, unmerged }) => [path, unmerged]));
  }

  /** Takes our marking off the files that hold no markers any more, and with `marksAgain` puts it back where they do. */
  follow(marksAgain: boolean): boolean {
    const [markings, disk] = [this.markings(), new DiskTree(this.root, true)];
    const index = this.entries(markings.map(({ path }) => path));
    const changes = markings.flatMap(({ path, merged, unmerged }): [string, string[]][] => {
      const isMarked = holdsMarkers(disk.get(path));
      const [from, to] = isMarked ? [merged, unmerged] : [unmerged, merged];
      return index.get(path)?.join() === from.join() && (marksAgain || !isMarked) ? [[path, to]] : [];
    });
    return changes.length === 0 || this.set(changes);
  }

  /** With `core.fileMode` off, as on Windows, git does not look at the execute bit. */
  warnOfExecuteBits(paths: string[], reporter: Reporter): void {
    if (askGit(['config', '--type=bool', 'core.fileMode'], this.repository)?.trim() !== 'false') return;
    const index = this.entries(paths);
    const unnoticed = paths.filter((path) => !index.get(path)?.[0]?.startsWith('100755'));
    const command = quoteCommand(['git', 'add', '--chmod=+x', '--', ...unnoticed]);
    if (unnoticed.length > 0)
      reporter.log(
        'warn',
        `git does not notice execute bits here. To keep the new ones, run in the project: ${command}`,
      );
  }

  private markings(): Marking[] {
    return readOwnJson<Marking[]>(this.notes) ?? [];
  }

  private entries(paths: string[], command = ['ls-files', '-z', '--stage']): Map<string, string[]> {
    const lines =
      paths.length > 0 ? askGitForList([...command, '--', ...(paths.length > 100 ? ['.'] : paths)], this.root) : [];
    const byPath = groupBy(lines ?? [], (line) => line.slice(line.indexOf('\t') + 1));
    return new Map([...byPath].map(([path, each]) => [path, each.map((line) => line.slice(0, line.indexOf('\t')))]));
  }

  private store(path: string, item: Item): string | undefined {
    const args = ['hash-object', '-w', '--stdin', `--path=${path}`];
    return item.kind === 'file' ? askGit(args, this.root, bytesOf(item, path))?.trim() : undefined;
  }

  private set(files: [path: string, entries: string[]][]): boolean {
    const lines = files.flatMap(([path, entries]) => {
      const nothing = `0 ${'0'.repeat(entries[0]?.split(' ')[1]?.length ?? 0)}`;
      return [nothing, ...entries].map((entry) => `${entry}\t${joinPath(this.prefix, path)}\0`);
    });
    return askGit(['update-index', '-z', '--index-info'], this.repository, lines.join('')) !== undefined;
  }
}
