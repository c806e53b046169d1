import { cpSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  inspect,
  makePrivateFolder,
  namesIn,
  readOwnJson,
  realPath,
  removeTree,
  uniqueName,
  writePrivateFile,
} from '../base/disk.js';
import { errorAt, usageError } from '../base/errors.js';
import { shortHash } from '../base/hash.js';
import { RECORD_FILE, stateFolder } from '../base/home.js';
import { unlessEmpty } from '../base/objects.js';
import { listSome } from '../base/wording.js';
import type { RecordedSetup } from '../record/format.js';
import type { Reporter } from '../secrets/reporter.js';
import { DueStore } from './due.js';
import { Journal, removeEmptyFolders } from './journal.js';
import { lockProject } from './lock.js';
import { describeLeft, type Reversal } from './reversal.js';

const KEPT_RUNS = 10;
const DAY = 24 * 60 * 60 * 1000;
const KEPT_DAYS = 30;

/** A project's folder, and what we keep about it elsewhere. */
export class Project {
  /** Real and absolute. */
  readonly root: string;
  readonly due: DueStore;
  /** The file that lists what we have marked as unmerged in git's index. */
  readonly unmergedNotes: string;
  /** Set when taking the lock has reversed a whole run that was killed, or finished an undo. */
  recovered: Reversal | undefined;
  private readonly state: string;
  private current: Journal | undefined;

  constructor(target: string) {
    this.root = realPath(target);
    if (inspect(this.root)?.isDirectory() === false) throw usageError(`${target} is not a folder.`);
    this.state = stateFolder('projects', shortHash(this.root));
    this.due = new DueStore(this.state, this.root);
    this.unmergedNotes = join(this.state, 'unmerged.json');
  }

  /** Whether a run has ever written here, also one that has been undone. */
  get hasHadRuns(): boolean {
    return inspect(join(this.state, 'runs')) !== undefined;
  }

  /** Keeps what a step did to the files for this clone alone, as that step has also committed the record. */
  noteAsLeft(setup: RecordedSetup): void {
    writePrivateFile(
      this.asLeftNotes(setup),
      JSON.stringify({ asLeft: setup.asLeft, moved: setup.moved, secretFiles: setup.secretFiles }),
    );
  }

  withNotedAsLeft(setup: RecordedSetup): RecordedSetup {
    const noted = inspect(join(this.state, 'as-left')) && readOwnJson<Partial<RecordedSetup>>(this.asLeftNotes(setup));
    return noted
      ? {
          ...setup,
          asLeft: unlessEmpty({ ...setup.asLeft, ...noted.asLeft }),
          moved: unlessEmpty({ ...noted.moved, ...setup.moved }),
          secretFiles: unlessEmpty([...new Set([setup, noted].flatMap(({ secretFiles = [] }) => secretFiles))].sort()),
        }
      : setup;
  }

  private asLeftNotes({ source, files }: RecordedSetup): string {
    return join(this.state, 'as-left', `${shortHash(JSON.stringify([source, files]))}.json`);
  }

  get journal(): Journal {
    this.current ??= Journal.begin(join(this.state, 'runs'), this.root);
    return this.current;
  }

  lastRun(tidy = false): Journal | undefined {
    return Journal.last(join(this.state, 'runs'), tidy);
  }

  continueLastRun(): void {
    const last = this.lastRun();
    if (last?.hasLeft(RECORD_FILE) && !this.current?.data.steps.length) this.current = last;
  }

  /** Copies a file of the project, or all of it, to a place where the user can get it back. */
  setAside(path = ''): string {
    const aside = join(this.state, 'set-aside', uniqueName(), path);
    makePrivateFolder(dirname(aside));
    cpSync(join(this.root, path), aside, { recursive: true, verbatimSymlinks: true });
    return aside;
  }

  /** Drops the journals of a project that was only made to be tested. */
  forget(): void {
    removeTree(this.state);
  }

  create(): void {
    try {
      const made = mkdirSync(this.root, { recursive: true });
      this.journal.data.madeFolder ??= made && realPath(made);
    } catch (error) {
      throw errorAt(`Could not make ${this.root}`, error);
    }
  }

  /** Lets `work` alone write here. If it fails, whatever it has not committed is put back. */
  async change<Result>(reporter: Reporter, work: () => Promise<Result>): Promise<Result> {
    const release = await lockProject(join(this.state, 'claims'), this.root, reporter);
    try {
      this.due.settlePromise();
      this.recover(reporter);
      const result = await work();
      this.current?.forgetIfIdle();
      return result;
    } catch (error) {
      this.rollBack(reporter);
      throw error;
    } finally {
      if (this.current) this.prune();
      this.current = undefined;
      release();
    }
  }

  private recover(reporter: Reporter): void {
    const last = this.lastRun(true);
    if (!last?.isInterrupted) {
      this.recovered = last?.finishUndo();
      return;
    }
    const reversal = last.rollBack();
    if (!last.data.undoes && last.data.steps.length === 0) this.recovered = reversal;
    const left = describeLeft(reversal);
    const exceptions = left.length > 0 ? ` Changed since, and left alone: ${listSome(left)}.` : '';
    reporter.log('warn', `An earlier run was cut short here. Its changes have been put back.${exceptions}`);
  }

  private rollBack(reporter: Reporter): void {
    try {
      if (!this.current?.hasCommitted || this.current.isInterrupted) this.current?.rollBack();
      const madeFolder = this.current?.data.madeFolder;
      if (!madeFolder || this.current?.hasCommitted || this.current?.data.steps.length) return;
      if (namesIn(this.root).length > 0) {
        // Most likely a hook wrote it by itself, but it could be the user's.
        const aside = this.setAside();
        removeTree(this.root);
        reporter.log('warn', `Something else had written to the new folder. That is now in ${aside}.`);
      }
      removeEmptyFolders(this.root, madeFolder);
    } catch (error) {
      reporter.log('warn', `${errorAt('Not all could be put back', error).message}. The next run here tries again.`);
    }
  }

  private prune(): void {
    try {
      for (const name of namesIn(join(this.state, 'runs')).slice(0, -KEPT_RUNS))
        removeTree(join(this.state, 'runs', name));
      const ageOf = (path: string): number => Date.now() - (inspect(path)?.mtimeMs ?? 0);
      if (ageOf(stateFolder('pruned')) < DAY) return;
      writePrivateFile(stateFolder('pruned'), '');
      for (const name of namesIn(stateFolder('projects'))) {
        const folder = stateFolder('projects', name);
        const isOld = ['runs', 'claims'].every((part) => ageOf(join(folder, part)) > KEPT_DAYS * DAY);
        // A run that was cut short still holds the only copy of what it replaced.
        if (isOld && !Journal.last(join(folder, 'runs'))?.isInterrupted) removeTree(folder);
      }
    } catch {
      // Tidying up never fails a run.
    }
  }
}
