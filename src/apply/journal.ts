import {
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fsyncSync,
  openSync,
  rmdirSync,
  rmSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import {
  inspect,
  makePrivateFolder,
  namesIn,
  readOwnJson,
  removeFile,
  removeTree,
  uniqueName,
  writePrivateFile,
} from '../base/disk.js';
import { throwIfCancelled, usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { DiskTree } from '../tree/disk-tree.js';
import { parentOf } from '../tree/item.js';
import { changedDuringRun } from './conflicts.js';
import { readState, sameContentState } from './disk-state.js';
import { DiskWriter } from './disk-writer.js';
import { type DiskWrite, toDiskWrites, type Write } from './disk-writes.js';
import { planReversal, type Reversal } from './reversal.js';
import type { Transaction, Writing } from './transaction.js';

interface JournalData {
  version: 1;
  project: string;
  /** The outermost folder that the run made to hold the project. */
  madeFolder?: string;
  /** The name that a file has, in its folder, while it is being written. */
  temporary: string;
  steps: DiskWrite[];
  undoes?: Undoing;
  /** The run was a setup, so undoing it takes the whole project back. */
  isSetup?: boolean;
  /** The files in which the run has noted steps that are due. */
  due?: string[];
}

/** A run that is taken back, by the name of its folder. */
export interface Undoing {
  run: string;
  reversal: Reversal;
}

export type JournalMark = [folder: string, committed: number];

const JOURNAL = 'journal.json';
/** Holds the number of steps that are final. Any further ones were cut short, and get reversed. */
const COMMITTED = 'committed';
const MILLISECONDS_BETWEEN_SIGNAL_CHECKS = 25;

/** One run's writes to a project, noted with a copy of all that they replace before any of them happens. */
export class Journal {
  /** The run has got past its all-or-nothing write, even if that wrote nothing. */
  hasCommitted = false;
  private committed: number;

  private constructor(
    private readonly folder: string,
    readonly data: JournalData,
  ) {
    this.committed = readOwnJson<number>(join(folder, COMMITTED)) ?? 0;
  }

  static begin(runsFolder: string, project: string): Journal {
    const number = String(Number(namesIn(runsFolder).at(-1) ?? 0) + 1).padStart(8, '0');
    const temporary = `.projectsetup-${uniqueName()}.tmp`;
    return new Journal(join(runsFolder, number), { version: 1, project, temporary, steps: [] });
  }

  /** Only one who holds the lock may `tidy`. */
  static last(runsFolder: string, tidy = false): Journal | undefined {
    for (const name of namesIn(runsFolder).reverse()) {
      const journal = Journal.open(join(runsFolder, name));
      if (journal) return journal;
      // It ended while making copies, before it had touched the project.
      if (tidy && !existsSync(join(runsFolder, name, JOURNAL))) removeTree(join(runsFolder, name));
    }
    return undefined;
  }

  private static open(folder: string): Journal | undefined {
    const data = readOwnJson<JournalData>(join(folder, JOURNAL));
    if (data && data.version !== 1)
      throw usageError('A newer projectsetup last ran in this folder.', { hint: 'Upgrade projectsetup.' });
    return data && new Journal(folder, data);
  }

  static isPast([folder, committed]: JournalMark): boolean {
    return (readOwnJson<number>(join(folder, COMMITTED)) ?? 0) > committed;
  }

  get mark(): JournalMark {
    return [this.folder, this.committed];
  }

  get isInterrupted(): boolean {
    return this.committed < this.data.steps.length;
  }

  /** What a rollback would do. */
  get cutShort(): Writing | undefined {
    return this.isInterrupted ? this.reversalFrom(this.committed, true) : undefined;
  }

  /** Whether the file at `path` still is as this run left it. */
  hasLeft(path: string): boolean {
    const last = this.data.steps.findLast((step) => step.path === path);
    return last !== undefined && sameContentState(last.after, readState(join(this.data.project, path)));
  }

  /** After an error the caller rolls back. */
  async write(writes: Write[], signal?: AbortSignal): Promise<void> {
    const { project, steps } = this.data;
    const added = toDiskWrites(project, writes);
    if (added.length === 0) return;

    makePrivateFolder(this.folder);
    const backups = new Map<string, string>();
    for (const [index, { path, before }] of added.entries()) {
      if (before?.kind !== 'file') continue;
      const backup = this.backupOf(steps.length + index);
      saveCopy(join(project, path), backup);
      backups.set(join(project, path), backup);
    }
    for (const { path, before, after } of added) steps.push({ path, before, after });
    this.save(backups.size > 0);

    const writer = new DiskWriter(project, this.data.temporary, backups);
    let lastCheck = Date.now();
    const newFolders = new Set(added.flatMap(({ path, after }) => (after?.kind === 'folder' ? path : [])));
    for (const write of added) {
      if (!newFolders.has(parentOf(write.path))) this.refuseIfSaved(write);
      writer.change(write);
      if (Date.now() - lastCheck < MILLISECONDS_BETWEEN_SIGNAL_CHECKS) continue;
      await noticeSignals(signal);
      lastCheck = Date.now();
    }
    writer.finish();
    await noticeSignals(signal);
  }

  /** Counts what is at `paths` now as this run's own, so that an undo takes it back. */
  adopt(paths: string[]): void {
    const last = new Map(this.data.steps.map((step) => [step.path, step]));
    const steps = paths.flatMap((path) => last.get(path) ?? []);
    for (const step of steps) step.after = readState(join(this.data.project, step.path));
    if (steps.length > 0) this.save(false);
  }

  commit(): void {
    this.hasCommitted = true;
    if (!this.isInterrupted) return;
    writePrivateFile(join(this.folder, COMMITTED), String(this.data.steps.length));
    this.committed = this.data.steps.length;
  }

  /** A run that has only noted steps in the record and struck them again would stand between an undo and the run before. */
  forgetIfIdle(): void {
    const { steps, undoes } = this.data;
    const [first, last] = [steps[0], steps.at(-1)];
    const isOnlyRecord = steps.every(({ path }) => path === RECORD_FILE);
    if (first && last && isOnlyRecord && !undoes && !this.isInterrupted && sameContentState(first.before, last.after))
      this.forgetFrom(0, { restored: [], left: [], earlierVersions: {} });
  }

  /** Reverses what has not been committed. Safe to repeat, so that it may itself be cut short. */
  rollBack(): Reversal {
    const { project, steps, temporary } = this.data;
    const disk = new DiskTree(project, true);
    for (const folder of new Set(steps.slice(this.committed).map(({ path }) => parentOf(path)))) {
      if (disk.get(folder)?.kind === 'folder') removeTree(join(project, folder, temporary));
    }
    const { changes, reversal } = this.reversalFrom(this.committed, true);
    const writer = new DiskWriter(project, temporary);
    const writes = changes.map(({ path, after }) => ({ path, item: after }));
    for (const write of toDiskWrites(project, writes)) writer.change(write);
    writer.finish();
    return this.forgetFrom(this.committed, reversal);
  }

  /** The transaction that takes the whole run back. */
  planUndo(): Transaction & { undoes: Undoing } {
    const { reversal, ...writing } = this.reversalFrom(0, false);
    return { ...writing, undoes: { run: basename(this.folder), reversal } };
  }

  /** Once an undo is committed, its run and the undo itself go, so that the next one goes further back. */
  finishUndo(): Reversal | undefined {
    if (!this.data.undoes) return undefined;
    const { run, reversal } = this.data.undoes;
    const told = Journal.open(join(this.folder, '..', run))?.forgetFrom(0, reversal) ?? reversal;
    // The journal goes last: until then, a kill must not make the next undo go further back.
    for (const index of this.data.steps.keys()) removeFile(this.backupOf(index));
    rmSync(join(this.folder, JOURNAL));
    return told;
  }

  private reversalFrom(first: number, wasCutShort: boolean): Writing & { reversal: Reversal } {
    const backed = this.data.steps.map((step, index) => ({ ...step, backup: this.backupOf(index) }));
    return planReversal(this.data.project, backed.slice(first), wasCutShort);
  }

  /** The journal may hold the only copy of what a file was before the run, so that is set aside first. */
  forgetFrom(first: number, reversal: Reversal): Reversal {
    const { project, steps, madeFolder } = this.data;
    const aside = join(this.folder, '../../set-aside', uniqueName());
    const earlierVersions = Object.entries(reversal.earlierVersions).map(([path, backup]) => {
      makePrivateFolder(dirname(join(aside, path)));
      copyFileSync(backup, join(aside, path));
      return [path, join(aside, path)];
    });
    const wasUsed = steps.splice(first).length > 0;
    if (first > 0 && wasUsed) this.save(false);
    if (first === 0) {
      if (madeFolder && !this.hasCommitted) removeEmptyFolders(project, madeFolder);
      removeFile(join(this.folder, JOURNAL));
      removeTree(this.folder);
    }
    return { ...reversal, earlierVersions: Object.fromEntries(earlierVersions) };
  }

  /** Copying and writing many files takes long enough for a person to save one of them. */
  private refuseIfSaved({ path, before }: DiskWrite): void {
    if (before && before.kind !== 'file') return;
    const stats = inspect(`${this.data.project}/${path}`);
    if (before ? stats?.mtimeMs !== before.modified : stats?.isFile()) throw changedDuringRun([path]);
  }

  private save(flush: boolean): void {
    writePrivateFile(join(this.folder, JOURNAL), JSON.stringify(this.data), flush);
  }

  private backupOf(step: number): string {
    return join(this.folder, `${step}.before`);
  }
}

/** Signal handlers only run between turns of the event loop. */
async function noticeSignals(signal: AbortSignal | undefined): Promise<void> {
  await new Promise(setImmediate);
  await new Promise(setImmediate);
  throwIfCancelled(signal);
}

/** The copy has to survive a power cut, as the original is about to go. */
function saveCopy(path: string, backup: string): void {
  copyFileSync(path, backup, constants.COPYFILE_FICLONE);
  chmodSync(backup, 0o600);
  const descriptor = openSync(backup, 'r+');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** From `folder` up to `outermost`. The working folder stays, or the user's shell would be left nowhere. */
export function removeEmptyFolders(folder: string, outermost: string): void {
  if (existsSync(folder)) {
    if (namesIn(folder).length > 0 || folder === process.cwd()) return;
    rmdirSync(folder);
  }
  if (folder !== outermost && basename(folder) !== '') removeEmptyFolders(dirname(folder), outermost);
}
