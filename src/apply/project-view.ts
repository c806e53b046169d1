import type { RecordedSetup } from '../record/format.js';
import { readSetups } from '../record/record.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import type { Tree } from '../tree/item.js';
import { Stage } from '../tree/stage.js';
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
    if (this.imagined.length === 0) return disk;
    const stage = new Stage(disk);
    for (const { path, after, conflict } of this.imagined.filter(changesDisk)) if (!conflict) stage.set(path, after);
    return stage;
  }

  setups(tree = this.read()): RecordedSetup[] {
    return this.imaginedSetups ?? readSetups(tree, this.root);
  }

  dueOf(setup: RecordedSetup): Due[] {
    return this.project.due.read(setup);
  }

  imagine(changes: Change[], setups: RecordedSetup[] | undefined): void {
    for (const change of changes) this.imagined.push(change);
    this.imaginedSetups = setups ?? this.imaginedSetups;
  }
}
