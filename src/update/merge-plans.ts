import type { Change } from '../apply/changes.js';
import type { FileStatus } from '../apply/outcome.js';
import { SECRET } from '../apply/record.js';
import { type Entry, hashOfEntry, modeOf, parentOf, sameContent, type Tree } from '../plan/entry.js';
import { Stage, type Staged } from '../plan/stage.js';
import type { Base } from './base-plan.js';
import { onlyAdds, withoutStaleInjections } from './merge-edits.js';
import { mergeFile } from './merge-file.js';
import { findRenames } from './renames.js';
import type { Tracked } from './tracked.js';

export interface Versions {
  paths: string[];
  tracked: Tracked;
  base: Base;
  ours: Tree;
  theirs: Map<string, Staged>;
  /** What to do where the config brings a path that the user has too. Without it, the file gets markers. */
  existing?: 'overwrite' | 'keep';
}

const LOCK_FILE = /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|go\.sum|[^/]+\.lockb?)$/;

/** Decides, path by path, what an update does. Nothing that the user wrote is ever dropped. */
export class PlanMerge {
  private readonly changes: Change[] = [];
  /** The project with the changes so far. */
  private readonly result: Stage;

  constructor(private readonly versions: Versions) {
    this.result = new Stage(versions.ours);
  }

  run(): Change[] {
    const { paths, tracked, theirs, ours, base } = this.versions;
    const generated = (path: string): Entry | undefined =>
      theirs.get(path)?.basis === 'own' ? theirs.get(path)?.entry : undefined;
    const dropped = paths.filter((path) => tracked.hashes.has(path) && !generated(path) && base.get(path) !== null);
    const added = paths.filter(
      (path) => generated(path)?.kind === 'file' && !tracked.hashes.has(path) && !ours.get(path),
    );
    const describe = (path: string) => ({
      path,
      hash: tracked.hashes.get(path) as string,
      content: tracked.isUntouched(path, ours.get(path)) ? undefined : (base.get(path)?.entry ?? ours.get(path)),
    });
    const renames = findRenames(
      dropped.map(describe),
      added.map((path) => [path, generated(path) as Entry]),
    );
    const renamed = new Set(renames.values());

    // Removals first: a file may be about to take the place of a folder.
    for (const path of dropped.toReversed()) if (!renamed.has(path)) this.drop(path);
    for (const path of renamed) if (ours.get(path)) this.remove(path, true);
    for (const path of paths) {
      const staged = theirs.get(path);
      if (generated(path)) this.generate(path, staged as Staged, renames.get(path) ?? path);
      else if (staged && !tracked.hashes.has(path)) this.edit(path, staged);
      else if (tracked.edits.get(path)?.injected && ours.get(path))
        this.keep(path, 'it is your file, so what the config once added stays');
    }
    return this.changes;
  }

  private drop(path: string): void {
    const { tracked, ours, base } = this.versions;
    const mine = ours.get(path);
    if (!mine || (mine.kind === 'folder' && this.result.list(path).length > 0)) return;
    if (tracked.isUntouched(path, mine) || sameContent(mine, base.get(path)?.entry)) this.remove(path);
    else
      this.keep(
        path,
        `the config dropped it, but ${tracked.hashes.get(path) === SECRET ? 'it holds a secret' : 'you edited it'}`,
      );
  }

  /** `from` is where the file was last time. */
  private generate(path: string, staged: Staged, from: string): void {
    const { tracked, ours, base, existing } = this.versions;
    const theirs = staged.entry as Entry;
    const mine = from === path ? this.result.get(path) : ours.get(from);
    const before = base.get(from)?.basis === 'own' ? base.get(from)?.entry : undefined;
    const settle = (status: FileStatus, entry: Entry, reason?: string): void =>
      this.write(path, entry, from === path || status === 'conflict' ? status : 'renamed', reason, from);

    if (!tracked.hashes.has(from) && !before) {
      if (!mine && tracked.edits.has(path)) this.keep(path, 'you deleted it');
      else if (!mine) settle('created', theirs);
      else if (sameContent(mine, theirs) || staged.once) return;
      else if (existing === 'keep') this.keep(path, 'you chose to keep yours');
      else if (existing === 'overwrite' && mine.kind !== 'folder') settle('overwritten', theirs);
      else this.merge(path, undefined, mine, theirs, settle);
      return;
    }

    const keepsContent = before ? sameContent(before, theirs) : tracked.hashes.get(from) === hashOfEntry(theirs);
    const keepsMode = (before ? modeOf(before) : tracked.modes.get(from)) === modeOf(theirs);
    if (keepsContent && keepsMode && from === path) return;
    if (!mine) {
      this.keep(path, from === path ? 'you deleted it' : `you deleted it as ${from}`);
      return;
    }
    // The user's own permissions stay, unless the config changes its mind about them.
    const withMode = (entry: Entry): Entry => {
      if (entry.kind !== 'file' || theirs.kind !== 'file' || mine.kind !== 'file') return entry;
      const mode = keepsMode
        ? { executable: mine.executable }
        : { executable: theirs.executable ?? false, mode: theirs.mode };
      return { kind: 'file', content: entry.content, ...mode };
    };
    const settleWithMode: typeof settle = (status, entry, reason) => settle(status, withMode(entry), reason);
    const isUntouched = tracked.isUntouched(from, mine);
    if (keepsContent || sameContent(mine, theirs)) {
      if (!keepsMode || from !== path) settleWithMode('updated', mine);
    } else if (isUntouched || sameContent(mine, before)) {
      // A merge keeps the user's line ends, and whatever a real run knew that a preview does not.
      const merged = before && !sameContent(mine, before) ? mergeFile(path, before, mine, theirs) : undefined;
      settleWithMode('updated', merged?.conflicts === 0 ? { kind: 'file', content: merged.content } : theirs);
    } else if (before) this.merge(path, before, mine, theirs, settleWithMode);
    else this.putBeside(path, mine, theirs, 'you edited it, and the earlier version is not at hand', settle);
  }

  /** A file of the project that the config only edits. Both plans were made over it as it is now. */
  private edit(path: string, staged: Staged): void {
    const { tracked, ours, base, theirs, existing } = this.versions;
    const mine = ours.get(path);
    const before = base.get(path);
    const settle = (status: FileStatus, entry: Entry, reason?: string): void => this.write(path, entry, status, reason);
    if (!staged.entry) {
      if (!mine || tracked.edits.has(path)) return;
      const isMoved = [...theirs].some(([to, { entry, movedFrom }]) => entry && movedFrom === path && !ours.get(to));
      if (isMoved || existing === 'overwrite') this.remove(path);
      else if (mine.kind !== 'folder') this.keep(path, 'the config removes it, but it is your file');
      return;
    }
    if (!mine) {
      if (!before) settle('created', staged.entry);
      return;
    }
    if (staged.movedFrom !== undefined && !tracked.edits.has(path)) {
      this.keep(path, `the config moves ${staged.movedFrom} here, but you have both`);
      return;
    }
    const planned = withoutStaleInjections(path, before ?? null, mine, staged, tracked.edits.get(path));
    if (sameContent(planned, before?.entry)) return;
    if (sameContent(planned, mine)) {
      if (modeOf(planned) !== modeOf(mine)) settle('edited', planned);
    } else if (before === undefined && tracked.edits.has(path)) {
      // Without the earlier edits, only what cannot double and takes nothing away is safe.
      if (staged.edits.some(({ id }) => id === undefined)) return;
      if (onlyAdds(mine, planned)) settle('edited', planned);
      else this.putBeside(path, mine, planned, 'the earlier version is not at hand', settle);
    } else if (!before?.entry && staged.basis === 'rewrite' && existing !== 'overwrite' && !onlyAdds(mine, planned)) {
      this.merge(path, undefined, mine, planned, settle);
    } else if (!before?.entry || sameContent(before.entry, mine)) settle('edited', planned);
    else this.merge(path, before.entry, mine, planned, settle);
  }

  private merge(path: string, before: Entry | undefined, mine: Entry, theirs: Entry, settle: Settle): void {
    const merged = mergeFile(path, before, mine, theirs);
    const how = before ? 'changed' : 'added';
    if (LOCK_FILE.test(path)) {
      settle('kept', mine, `you and the config both ${how} this lock file; an install brings it up to date`);
    } else if (!merged)
      this.putBeside(path, mine, theirs, `you and the config both ${how} it, and it is not text`, settle);
    else if (merged.conflicts === 0) settle('merged', { kind: 'file', content: merged.content });
    else
      settle(
        'conflict',
        { kind: 'file', content: merged.content },
        `you and the config both ${how} ${before ? 'the same lines' : 'it'}`,
      );
  }

  private putBeside(path: string, mine: Entry, theirs: Entry, why: string, settle: Settle): void {
    let beside = `${path}.from-config`;
    for (let number = 2; this.result.get(beside) && !sameContent(this.result.get(beside), theirs); number++)
      beside = `${path}.from-config-${number}`;
    settle('conflict', mine, `${why}; the config's is in ${beside}`);
    this.write(beside, theirs, 'created', undefined, beside, this.holdsSecret(path));
  }

  private holdsSecret(path: string): boolean {
    return this.versions.theirs.get(path)?.secret === true || this.versions.tracked.hashes.get(path) === SECRET;
  }

  private write(
    path: string,
    after: Entry,
    status: FileStatus,
    reason?: string,
    from = path,
    secret = this.holdsSecret(path),
  ): void {
    const before = this.versions.ours.get(from);
    for (let parent = parentOf(path); parent !== ''; parent = parentOf(parent)) {
      if ((this.result.get(parent)?.kind ?? 'folder') === 'folder') continue;
      this.changes.push({
        path,
        status: 'conflict',
        reason: `not written, as ${parent} is no folder`,
        before: undefined,
        after: undefined,
      });
      if (from !== path && before) this.write(from, before, 'edited');
      return;
    }
    const isSame = from === path && sameContent(before, after);
    if (
      isSame &&
      status === 'merged' &&
      (after.kind !== 'file' ||
        modeOf({ ...after, executable: after.executable ?? !!modeOf(before) }) === modeOf(before))
    )
      return;
    // A kept file that is renamed still has to be written.
    const shown = status === 'kept' && !isSame ? 'renamed' : status;
    this.changes.push({ path, before, after, status: shown, reason, secret, from: from === path ? undefined : from });
    this.result.put(path, { entry: after, task: '', basis: 'own', edits: [] });
  }

  private keep(path: string, reason: string): void {
    const mine = this.versions.ours.get(path);
    this.changes.push({ path, before: mine, after: mine, status: 'kept', reason });
  }

  /** Folders that this leaves empty go too. */
  private remove(path: string, isRenamed = false): void {
    const before = this.versions.ours.get(path);
    this.changes.push({
      path,
      before,
      after: undefined,
      status: 'removed',
      secret: this.holdsSecret(path),
      unlisted: isRenamed,
    });
    this.result.put(path, { entry: undefined, task: '', basis: 'own', edits: [] });
    const parent = parentOf(path);
    if (
      parent !== '' &&
      this.result.list(parent).length === 0 &&
      this.versions.theirs.get(parent)?.entry?.kind !== 'folder'
    )
      this.remove(parent);
  }
}

type Settle = (status: FileStatus, entry: Entry, reason?: string) => void;
