import { hashOf } from '../base/hash.js';
import { encodeText, withLineEnds } from '../base/text.js';
import { hashOfItem, type Item, modeOf, textOf } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { editsHash, madeByCode } from './describe.js';
import type { RecordedEdits, RecordedSetup } from './format.js';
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
    const hash = this.hashes.get(path);
    if (!item || hash === undefined) return false;
    if (hashOfItem(item) === hash) return true;
    const decoded = textOf(item);
    return (
      !!decoded &&
      ['\n', '\r\n'].some((end) => hashOf(encodeText(withLineEnds(decoded.text, end), decoded, path)) === hash)
    );
  }

  /** The paths at which `plan` may differ from what was planned last time. All others need no look. */
  pathsAtStake(plan: Map<string, Staged>): string[] {
    const paths = new Set([...plan.keys(), ...this.hashes.keys(), ...this.edits.keys()]);
    return [...paths].filter((path) => !this.isAsRecorded(path, plan.get(path))).sort();
  }

  private isAsRecorded(path: string, staged: Staged | undefined): boolean {
    const hash = this.hashes.get(path);
    if (this.isProjects(path, staged)) return !staged?.item || staged.edits.every(({ task }) => this.tasks.has(task));
    if (!staged) return false;
    if (staged.item && staged.basis === 'own')
      return hash === hashOfItem(staged.item) && this.modes.get(path) === modeOf(staged.item);
    return !madeByCode(staged) && editsHash(staged) === this.edits.get(path)?.hash;
  }
}
