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
  removeTree,
  uniqueName,
  writePrivateFile,
} from '../base/disk.js';
import { errorAt, throwIfCancelled, usageError } from '../base/errors.js';
import { parentOf } from '../tree/item.js';
import { changeState, readState, sameContentState, sameState } from './disk-state.js';
import { type Step, toSteps, type Write } from './disk-writes.js';

interface JournalData {
  version: 1;
  project: string;
  /** The outermost folder that the run made to hold the project. */
  madeFolder?: string;
  /** The name that a file has, in its folder, while it is being written. */
  temporary: string;
  steps: Step[];
}

export interface Reversal {
  restored: string[];
  /** Changed since we wrote them. */
  left: string[];
  /** For those of them that replaced a file: where that one is now. */
  earlierVersions: Record<string, string>;
}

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
    private readonly data: JournalData,
  ) {
    this.committed = readOwnJson<number>(join(folder, COMMITTED)) ?? 0;
  }

  static begin(runsFolder: string, project: string, madeFolder: string | undefined): Journal {
    const number = String(Number(namesIn(runsFolder).at(-1) ?? 0) + 1).padStart(8, '0');
    const temporary = `.projectsetup-${uniqueName()}.tmp`;
    return new Journal(join(runsFolder, number), { version: 1, project, madeFolder, temporary, steps: [] });
  }

  static last(runsFolder: string): Journal | undefined {
    for (const name of namesIn(runsFolder).reverse()) {
      const folder = join(runsFolder, name);
      const data = readOwnJson<JournalData>(join(folder, JOURNAL));
      if (data && data.version !== 1)
        throw usageError('A newer projectsetup last ran in this folder.', { hint: 'Upgrade projectsetup.' });
      if (data) return new Journal(folder, data);
      // It ended while making copies, before it had touched the project.
      if (!existsSync(join(folder, JOURNAL))) removeTree(folder);
    }
    return undefined;
  }

  get isInterrupted(): boolean {
    return this.committed < this.data.steps.length;
  }

  /** After an error the caller rolls back. */
  async write(writes: Write[], signal?: AbortSignal): Promise<void> {
    const { project, steps } = this.data;
    const added = toSteps(project, writes);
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

    let lastCheck = Date.now();
    for (const { path, before, after, item } of added) {
      const source = item?.kind === 'file' ? item.content : undefined;
      // A moved file's bytes come from its copy, as the file itself has gone by now.
      const content = source && !Buffer.isBuffer(source) ? (backups.get(source.path) ?? source.path) : source;
      try {
        changeState(`${project}/${path}`, before, after, content, this.temporaryFor(path));
      } catch (error) {
        throw errorAt(`Could not write ${path}`, error);
      }
      if (Date.now() - lastCheck < MILLISECONDS_BETWEEN_SIGNAL_CHECKS) continue;
      await noticeSignals(signal);
      lastCheck = Date.now();
    }
    await noticeSignals(signal);
  }

  commit(): void {
    this.hasCommitted = true;
    if (!this.isInterrupted) return;
    writePrivateFile(join(this.folder, COMMITTED), String(this.data.steps.length));
    this.committed = this.data.steps.length;
  }

  /** Reverses what has not been committed. */
  rollBack(): Reversal {
    return this.reverseTo(this.committed, true);
  }

  /** Reverses the whole run. */
  undo(): Reversal {
    return this.reverseTo(0, false);
  }

  /** Safe to repeat, so that it may itself be cut short. */
  private reverseTo(first: number, wasCutShort: boolean): Reversal {
    const { project, steps, madeFolder } = this.data;
    const restored = new Set<string>();
    const left = new Set<string>();
    const isRealFolder = (folder: string): boolean =>
      folder === '' || (isRealFolder(parentOf(folder)) && inspect(join(project, folder))?.isDirectory() === true);

    for (const folder of new Set(steps.slice(first).map(({ path }) => parentOf(path)))) {
      if (isRealFolder(folder)) rmSync(join(project, folder, this.data.temporary), { force: true });
    }
    for (let index = steps.length - 1; index >= first; index--) {
      const { path, before, after } = steps[index] as Step;
      const absolute = join(project, path);
      const isReachable = isRealFolder(parentOf(path)) && existsSync(project);
      const current = isReachable ? readState(absolute) : null;
      if (sameState(current, before)) continue;
      const isAsWeLeftIt = sameContentState(current, after) || (wasCutShort && current === null);
      const holdsOthers = current?.kind === 'folder' && before?.kind !== 'folder' && namesIn(absolute).length > 0;
      if (isReachable && isAsWeLeftIt && !holdsOthers) {
        changeState(absolute, current, before, this.backupOf(index), this.temporaryFor(path));
        if (before?.kind !== 'folder' && after?.kind !== 'folder') restored.add(path);
      } else if (!(holdsOthers && before === null && after?.kind === 'folder')) left.add(path);
    }

    // The journal is about to go, and may hold the only copy of what a file was before the run.
    const earlierVersions = new Map<string, string>();
    const aside = join(this.folder, '../../set-aside', uniqueName());
    for (const [index, { path, before }] of steps.entries()) {
      if (index < first || !left.has(path) || before?.kind !== 'file' || earlierVersions.has(path)) continue;
      makePrivateFolder(dirname(join(aside, path)));
      copyFileSync(this.backupOf(index), join(aside, path));
      earlierVersions.set(path, join(aside, path));
    }

    const wasUsed = steps.length > first;
    steps.length = first;
    if (first > 0 && wasUsed) this.save(false);
    if (first === 0) {
      rmSync(join(this.folder, JOURNAL), { force: true });
      removeTree(this.folder);
      if (madeFolder) removeEmptyFolders(project, madeFolder);
    }
    return {
      restored: [...restored].filter((path) => !left.has(path)).sort(),
      left: [...left].sort(),
      earlierVersions: Object.fromEntries(earlierVersions),
    };
  }

  private save(flush: boolean): void {
    writePrivateFile(join(this.folder, JOURNAL), JSON.stringify(this.data), flush);
  }

  private backupOf(step: number): string {
    return join(this.folder, `${step}.before`);
  }

  private temporaryFor(path: string): string {
    return join(this.data.project, parentOf(path), this.data.temporary);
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
