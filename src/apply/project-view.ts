import type { RecordedSetup } from '../record/format.js';
import { readSetups } from '../record/record.js';
import { type Change, withChanges } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import type { Tree } from '../tree/item.js';
import type { Due } from './due.js';
import type { Project } from './project.js';
import type { Writing } from './transaction.js';

/** A project as operations read it. In a dry run, that is as the earlier transactions would leave it. */
export class ProjectView {
  readonly root: string;
  private imaginedSetups: RecordedSetup[] | undefined;

  constructor(
    private readonly project: Project,
    private readonly imagined: Change[] = [],
    /** Only in a real run, for Yeoman's `fs.commit`. A later failure still rolls it back. */
    readonly writeNow?: (writing: Writing) => Promise<void>,
  ) {
    this.root = project.root;
  }

  /** A tree that `remembers` does not suit hooks in a real run, which may write by themselves. */
  read(remembers = true): Tree {
    const disk = new DiskTree(this.root, remembers);
    return this.imagined.length === 0 ? disk : withChanges(disk, this.imagined);
  }

  setups(tree = this.read()): RecordedSetup[] {
    return this.imaginedSetups ?? readSetups(tree, this.root).map((setup) => this.project.withNotedAsLeft(setup));
  }

  dueOf(setup: RecordedSetup): Due[] {
    return this.project.due.read(setup);
  }

  imagine(changes: Change[], setups: RecordedSetup[] | undefined): void {
    for (const change of changes) this.imagined.push(change);
    this.imaginedSetups = setups ?? this.imaginedSetups;
  }
}
