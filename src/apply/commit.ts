import { SetupError, toSetupError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { type PlainObject, sameData } from '../base/objects.js';
import type { CommandOutcome } from '../base/outcome.js';
import type { Command } from '../plan/command.js';
import type { LiveHooks } from '../plan/live-hooks.js';
import type { Staging } from '../plan/workspace.js';
import { addLateAnswers } from '../record/describe.js';
import type { RecordedSetup } from '../record/format.js';
import { recordItem } from '../record/print.js';
import { Tracked } from '../record/tracked.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource } from '../source/history.js';
import { askGitForList, repositoryAround } from '../source/local-git.js';
import { type Change, changesDisk, withChanges } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import { type Item, parentOf, sameContent } from '../tree/item.js';
import { haveSameWords } from '../tree/words.js';
import type { CommandWatch } from './command-watch.js';
import { changedDuringRun, type OnConflict, refuseConflicts, settleConflicts } from './conflicts.js';
import { asRecorded, type Due, type Step } from './due.js';
import { GitSync } from './git-sync.js';
import type { Project } from './project.js';
import { StepRunner } from './steps.js';
import { compareStaging, madeBy, stampOf, type Transaction, type Writing, writingOf } from './transaction.js';

export interface CommitOptions {
  hooks?: LiveHooks;
  /** For what hooks stage after the write. */
  onConflict?: OnConflict;
  /** Set for a temporary clone, in which nobody edits, and in which the command cannot be run again. */
  inClone?: { afterFailure: string };
  reporter: Reporter;
}

/** What came of a transaction. */
export interface Result {
  changes: Change[];
  commands: CommandOutcome[];
  /** The steps that have not succeeded. */
  left: Step[];
  answers?: PlainObject;
  /** From a step. The files are written even so. */
  error?: SetupError;
}

/** The only way to the journal. Someone may have saved a file while a hook ran or a prompt waited. */
export async function write({ changes, read }: Writing, project: Project, signal?: AbortSignal): Promise<void> {
  refuseConflicts(changes);
  const now = new DiskTree(project.root, true);
  const writes = changes.filter(changesDisk);
  const changed = writes.filter(({ path }) => read.get(path) !== stampOf(now.get(path))).map(({ path }) => path);
  if (changed.length > 0) throw changedDuringRun(changed);
  if (!project.journal.hasCommitted) project.create();
  await project.journal.write(
    writes.map(({ path, after, from }) => ({ path, item: after, from })),
    signal,
  );
}

/** Applies a transaction: its files and the record, all or nothing, and then its steps. The caller holds the lock. */
export function commit(transaction: Transaction, project: Project, options: CommitOptions): Promise<Result> {
  return new Commit(transaction, project, options).run();
}

class Commit {
  private readonly changes: Change[];
  private readonly steps: StepRunner;
  /** What the record is to say, and what it says. */
  private readonly setup: RecordedSetup | undefined;
  private recorded: RecordedSetup | undefined;
  private error: SetupError | undefined;
  private watch: CommandWatch | undefined;
  /** The record's file, as this run last wrote it. */
  private written: Item | undefined;

  constructor(
    private readonly transaction: Transaction,
    private readonly project: Project,
    private readonly options: CommitOptions,
  ) {
    const { setup, record, written = [], changes, due = { steps: [], done: [] }, otherDue } = transaction;
    this.changes = [...written, ...changes];
    this.setup = setup && structuredClone({ ...setup, due: record && asRecorded(otherDue) });
    this.recorded = record?.setups[record.index];
    const write = (staging: Staging): Promise<void> => this.writeStaged(staging);
    this.steps = new StepRunner(due, {
      ...options,
      root: project.root,
      write,
      note: () => this.noteDue(),
      look: (command) => this.look(command),
    });
  }

  async run(): Promise<Result> {
    const { transaction, project, setup, recorded: earlier, steps, changes } = this;
    const isSameSetup = sameData({ ...setup, due: undefined }, { ...earlier, due: undefined });
    // Finishing a run belongs to that run, so that one undo takes back both.
    if (isSameSetup && !changes.some(changesDisk) && steps.left.steps.some(({ isOverdue }) => isOverdue))
      project.continueLastRun();
    project.journal.data.undoes = transaction.undoes;
    project.journal.data.isSetup ||= transaction.isSetup;
    const git = new GitSync(project, changes, this.options.reporter);
    if (setup) project.journal.data.due = [...(project.journal.data.due ?? []), project.due.nameOf(setup)];
    if (setup) project.due.promise(setup, this.due, project.journal.mark);
    await this.writeWithRecord(transaction, this.options.reporter.signal);

    await this.attempt(async () => {
      this.noteDue();
      project.due.settlePromise();
      if (setup) project.due.leave(earlier ?? setup, setup);
      await git.afterWrite(transaction.undoes !== undefined);
      if (
        setup &&
        transaction.record &&
        steps.left.steps.some(({ command, hook, skipped, heldBy }) => (command || hook) && !skipped && !heldBy)
      )
        this.watch = new (await import('./command-watch.js')).CommandWatch(
          project.root,
          setup,
          changes,
          this.options.reporter.secrets,
          this.options.inClone !== undefined,
        );
      await steps.run();
    });
    await this.attempt(() => this.recordWhatIsLeft());
    if (!transaction.undoes) await this.attempt(() => git.afterSteps(changes));
    const left = steps.left.steps;
    const error =
      this.error &&
      withWayOn(this.error, left, steps.current, earlier !== undefined, this.options.inClone?.afterFailure);
    return { changes, commands: steps.commands, left, answers: setup?.answers, error };
  }

  private get due(): Due[] {
    return [this.steps.left, ...(this.transaction.otherDue ?? [])].filter(({ steps }) => steps.length > 0);
  }

  private noteDue(): void {
    if (this.setup) this.project.due.write(this.setup, this.due);
  }

  /** The files stay, whatever fails after their write. */
  private async attempt(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (thrown) {
      this.error ??= toSetupError(thrown);
      this.project.journal.rollBack();
    }
  }

  /** The record follows each step at once, so that a later one which commits finds it final. */
  private async look(command: Command | undefined): Promise<void> {
    const { project, setup, watch } = this;
    if (!watch || !setup) return;
    const { paths, formatted } = await watch.look(command);
    const record = new DiskTree(project.root, true).get(RECORD_FILE);
    const isRespelled = this.written && !sameContent(this.written, record) && haveSameWords(this.written, record);
    project.journal.adopt([...formatted, ...(isRespelled ? [RECORD_FILE] : [])]);
    if (paths.length === 0 || sameData(setup, this.recorded)) return;
    const status =
      repositoryAround(project.root) &&
      askGitForList(
        ['status', '--porcelain', '-z', '--no-renames', '--ignored', '--', RECORD_FILE, ...paths.slice(0, 100)],
        project.root,
      );
    if (!status || status.some((line) => line[1] !== ' '))
      return this.writeWithRecord(writingOf([], new DiskTree(project.root, true)));
    project.noteAsLeft(setup);
    this.recorded = this.recorded && {
      ...this.recorded,
      asLeft: setup.asLeft,
      moved: setup.moved,
      secretFiles: setup.secretFiles,
    };
  }

  private async writeStaged(staging: Staging): Promise<void> {
    const { onConflict, reporter } = this.options;
    const [disk, made] = [new DiskTree(this.project.root, true), madeBy(this.changes)];
    const tracked = this.setup && new Tracked(this.setup);
    const isUntouched = (path: string): boolean =>
      !!tracked?.isExpendable(path, disk.get(path)) && !tracked.shared.has(path);
    for (const path of staging.files.keys()) if (tracked?.isIgnored(path)) staging.files.delete(path);
    const writing = compareStaging(
      staging,
      disk,
      (path) => this.transaction.wasEmpty || made.has(path) || isUntouched(path),
    );
    if (writing.changes.some(({ conflict }) => conflict)) await settleConflicts(writing.changes, onConflict);
    this.saveWhatMayBeEdited(writing.changes, staging);
    await this.writeWithRecord(writing, reporter.signal);
    this.changes.push(...writing.changes);
  }

  /** A slow command may as well have made the change, and then a conflict would fail a setup that nobody watches. */
  private saveWhatMayBeEdited(changes: Change[], { files }: Staging): void {
    for (const { path, status, before } of changes) {
      const isReplaced = ['overwritten', 'removed'].includes(status) && files.get(path)?.basis === 'own';
      if (!isReplaced || before?.kind !== 'file' || !this.watch?.mayBeEdited(path, before)) continue;
      this.options.reporter.log(
        'warn',
        `${path} changed while a step ran, and a hook now replaces it. If that was your edit, it is in ${this.project.setAside(path)}`,
      );
    }
  }

  private async recordWhatIsLeft(): Promise<void> {
    const { project, setup } = this;
    const { store, record } = this.transaction;
    const answers = { ...store?.answers, ...this.options.hooks?.toStore };
    if (store && Object.keys(answers).length > 0) rememberSource(store.source, answers);
    if (!setup || !record) return;
    const running = { ...setup };
    setup.due = asRecorded(this.due);
    this.noteDue();
    await this.writeWithRecord(writingOf([], new DiskTree(project.root, true)));
    project.due.leave(running, setup);
  }

  private async writeWithRecord({ changes, read }: Writing, signal?: AbortSignal): Promise<void> {
    const { project, setup } = this;
    const { record, due } = this.transaction;
    const all = [...changes];
    if (setup && !due?.repeat) addLateAnswers(setup, this.options.hooks?.lateAnswers ?? []);
    if (setup && record && !sameData(setup, this.recorded)) {
      // Only files at the root can be a formatter's settings.
      const atRoot = changes.filter(({ path }) => parentOf(path) === '');
      const after = recordItem(
        record.setups.toSpliced(record.index, 1, setup),
        withChanges(new DiskTree(project.root, true), atRoot),
        project.root,
      );
      this.written = after;
      all.push({ path: RECORD_FILE, status: 'updated', before: undefined, after });
    }
    await write({ changes: all, read }, project, signal);
    project.journal.commit();
    this.recorded = setup && { ...setup };
  }
}

function withWayOn(
  error: SetupError,
  left: Step[],
  failed: Step | undefined,
  wasFollowed: boolean,
  other?: string,
): SetupError {
  const next = wasFollowed ? '"projectsetup update" in the project' : 'the same command';
  if (error.kind === 'cancelled')
    return new SetupError('cancelled', `Cancelled. The files are written; ${next} runs what is left.`);
  const rest = left.flatMap((step) => (step !== failed && step.command ? `\n  ${step.label}` : [])).join('');
  const skip = failed && left.includes(failed) ? ` To go on without this step, add --skip ${failed.id}` : '';
  const kept = `The files were written and are kept.${rest && ` These commands did not run:${rest}`}`;
  const wayOn = other ?? `${kept}\nOnce that is fixed, ${next} goes on from here.${skip}`;
  error.hint = [error.hint, wayOn].filter(Boolean).join('\n');
  return error;
}
