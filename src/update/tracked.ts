import { editsHash, ONCE } from '../apply/record.js';
import type { RecordedEdits, RecordedSetup } from '../apply/record-format.js';
import { hashOf } from '../base/hash.js';
import { encodeText, withLineEnds } from '../base/text.js';
import { type Entry, hashOfEntry, modeOf, textOf } from '../plan/entry.js';
import type { Staged } from '../plan/stage.js';

/** What the record says of each path. */
export class Tracked {
  readonly hashes: Map<string, string>;
  readonly modes: Map<string, string>;
  readonly edits: Map<string, RecordedEdits>;

  /** `follow` gives a path's name after the migrations. */
  constructor(setup: RecordedSetup, follow: (path: string) => string = (path) => path) {
    const toMap = <Value>(byPath: Record<string, Value> = {}): Map<string, Value> =>
      new Map(Object.entries(byPath).map(([path, value]) => [follow(path), value]));
    this.hashes = toMap(setup.files);
    this.modes = toMap(setup.modes);
    this.edits = toMap(setup.edited);
  }

  /** Whether the project's file is still what we generated, but for line ends that a checkout changed. */
  isUntouched(path: string, entry: Entry | undefined): boolean {
    const hash = this.hashes.get(path);
    if (!entry || hash === undefined) return false;
    if (hashOfEntry(entry) === hash) return true;
    const decoded = textOf(entry);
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
    if (hash === ONCE || (hash !== undefined && staged?.once)) return true;
    if (!staged) return false;
    if (staged.entry && staged.basis === 'own')
      return hash === hashOfEntry(staged.entry) && this.modes.get(path) === modeOf(staged.entry);
    const edits = editsHash(staged);
    return edits !== undefined && edits === this.edits.get(path)?.hash;
  }
}
