import { own, sortKeys, unlessEmpty } from '../base/objects.js';
import type { Matcher } from '../tree/globs.js';
import { hasHash, hashOfItem, type Item, modeOf, type Tree } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { type AsLeft, readAsLeft, spellAsLeft } from './as-left.js';
import { editsHash, madeByCode } from './describe.js';
import type { RecordedEdits, RecordedSetup } from './format.js';
import { ignoredBy } from './ignored.js';
import { ONCE, tasksOf } from './record.js';

/** What the record says of each path. */
export class Tracked {
  readonly hashes: Map<string, string>;
  readonly modes: Map<string, string>;
  readonly edits: Map<string, RecordedEdits>;
  readonly tasks: Set<string>;
  /** Not ours to remove: they were there before, or another config of the project has them too. */
  readonly shared: Set<string>;
  /** Those that could not be written last time. */
  readonly blocked: Set<string>;
  /** Where the project keeps a file instead. A merge brings this up to date, and the next two. */
  readonly moved: Map<string, string>;
  readonly asLeft: Map<string, AsLeft>;
  readonly ignored: string[];
  private readonly ignores: Matcher;
  private readonly secretFiles: Set<string>;

  /** `follow` gives a path's name after the migrations. `others` are the record's other entries. */
  constructor(setup: RecordedSetup, follow: (path: string) => string = (path) => path, others: RecordedSetup[] = []) {
    this.tasks = tasksOf(setup);
    this.shared = new Set([...(setup.found ?? []), ...others.flatMap(({ files }) => Object.keys(files))]);
    this.blocked = new Set(setup.conflicts);
    this.secretFiles = new Set([setup, ...others].flatMap(({ secretFiles = [] }) => secretFiles.map(follow)));
    const toMap = <Value>(byPath: Record<string, Value> = {}): Map<string, Value> =>
      new Map(Object.entries(byPath).map(([path, value]) => [follow(path), value]));
    this.hashes = toMap(setup.files);
    this.modes = toMap(setup.modes);
    this.edits = toMap(setup.edited);
    this.moved = new Map([...toMap(setup.moved)].map(([path, place]) => [path, follow(place)]));
    this.asLeft = new Map([...toMap(setup.asLeft)].map(([path, entry]) => [path, readAsLeft(entry) as AsLeft]));
    this.ignored = [...(setup.ignored ?? [])];
    this.ignores = ignoredBy(setup);
  }

  placeOf(path: string): string {
    return this.moved.get(path) ?? path;
  }

  isIgnored(path: string): boolean {
    return this.ignores(path) || this.ignores(this.placeOf(path));
  }

  /** Forgets the moves that the project has taken back, or that lead nowhere. */
  checkMoves(project: Tree): void {
    for (const [path, place] of this.moved)
      if (project.get(path) || project.get(place)?.kind !== 'file') this.moved.delete(path);
  }

  /** What the record is to say of where and how the project keeps `files`. */
  describe(files: RecordedSetup['files']): Pick<RecordedSetup, 'asLeft' | 'moved' | 'ignored'> {
    const ofFiles = <Value>(all: Map<string, Value>): [string, Value][] =>
      [...all].filter(([path]) => own(files, path));
    return {
      asLeft: unlessEmpty(sortKeys(ofFiles(this.asLeft).map(([path, entry]) => [path, spellAsLeft(entry)]))),
      moved: unlessEmpty(sortKeys(ofFiles(this.moved))),
      ignored: unlessEmpty(this.ignored),
    };
  }

  holdsSecret(path: string): boolean {
    return this.secretFiles.has(path);
  }

  /** A file that was created once, or that the user kept instead of ours. */
  isProjects(path: string, staged: Staged | undefined): boolean {
    const hash = this.hashes.get(path);
    return hash === ONCE || (hash !== undefined && staged?.once === true);
  }

  /** Whether the project's file is still what we generated, but for line ends that a checkout changed. */
  isUntouched(path: string, item: Item | undefined): boolean {
    return hasHash(item, this.hashes.get(path));
  }

  /** Whether it is untouched, or only the config's own commands have changed it. */
  isUnedited(path: string, item: Item | undefined): boolean {
    return this.isUntouched(path, item) || hasHash(item, this.asLeft.get(path)?.hash);
  }

  /** Whether nothing of the user's can be lost with it. */
  isExpendable(path: string, item: Item | undefined): boolean {
    return this.asLeft.get(path)?.isUnsure ? this.isUntouched(path, item) : this.isUnedited(path, item);
  }

  /** The paths at which `plan` may differ from what was planned last time. All others need no look. */
  pathsAtStake(plan: Map<string, Staged>): string[] {
    const paths = new Set([...plan.keys(), ...this.hashes.keys(), ...this.edits.keys()]);
    return [...paths].filter((path) => !this.isAsRecorded(path, plan.get(path))).sort();
  }

  private isAsRecorded(path: string, staged: Staged | undefined): boolean {
    const hash = this.hashes.get(path);
    // One that is gone may have come back under another name.
    if (this.isProjects(path, staged)) return !!staged?.item && staged.edits.every(({ task }) => this.tasks.has(task));
    if (!staged) return false;
    if (staged.item && staged.basis === 'own')
      return hash === hashOfItem(staged.item) && this.modes.get(path) === modeOf(staged.item);
    return !madeByCode(staged) && editsHash(staged) === this.edits.get(path)?.hash;
  }
}
