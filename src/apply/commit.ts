import { SetupError, toSetupError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import type { PlainObject } from '../base/objects.js';
import { sameData, setDotted } from '../base/objects.js';
import type { CommandOutcome } from '../base/outcome.js';
import type { LiveHooks } from '../plan/live-hooks.js';
import type { RecordedSetup } from '../record/format.js';
import { recordItem } from '../record/record.js';
import { Tracked } from '../record/tracked.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource } from '../source/history.js';
import type { Change } from '../tree/changes.js';
import { changesDisk } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import type { OnConflict } from './conflicts.js';
import { refuseConflicts, settleConflicts } from './conflicts.js';
import type { Due, Step } from './due.js';
import { asRecorded } from './due.js';
import type { Project } from './project.js';
import { StepRunner } from './steps.js';
import type { Transaction, Writing } from './transaction.js';
import { compareStaging, madeBy, stampOf, writingOf } from './transaction.js';

export interface CommitOptions {
  hooks?: LiveHooks;
  /** For what hooks stage after the write. */
  onConflict?: OnConflict;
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
  if (changed.length > 0) {
    const explanation = { details: changed, hint: 'Run it again.' };
    throw new SetupError('conflict', 'These files changed during the run, so none was written:', explanation);
  }
  if (!project.journal.hasCommitted) project.create();
  await project.journal.write(
    writes.map(({ path, after }) => ({ path, item: after })),
    signal,
  );
}

/** Applies a transaction: its files and the record, all or nothing, and then its steps. The caller holds the lock. */
export async function commit(transaction: Transaction, project: Project, options: CommitOptions): Promise<Result> {
  const { record, store, written = [], due = { steps: [], done: [] }, otherDue = [] } = transaction;
  const { hooks, onConflict, reporter } = options;
  const changes = [...written, ...transaction.changes];
  const earlier = record?.setups[record.index];
  const setup = transaction.setup && structuredClone({ ...transaction.setup, due: record && asRecorded(otherDue) });
  let recorded: RecordedSetup | undefined = earlier;

  const writeWithRecord = async (writing: Writing, signal?: AbortSignal): Promise<void> => {
    for (const { name, value, task } of setup && !due.repeat ? (hooks?.lateAnswers ?? []) : []) {
      setDotted(setup?.answers ?? {}, name, value);
      Object.assign(setup ?? {}, { askedAfter: { ...setup?.askedAfter, [name]: task } });
    }
    const all = [...writing.changes];
    if (record && setup && !sameData(setup, recorded)) {
      const after = recordItem(record.setups.toSpliced(record.index, 1, setup));
      all.push({ path: RECORD_FILE, status: 'updated', before: undefined, after });
    }
    await write({ ...writing, changes: all }, project, signal);
    project.journal.commit();
    recorded = structuredClone(setup);
  };
  const allDue = (): Due[] => [runner.left, ...otherDue].filter(({ steps }) => steps.length > 0);
  const runner = new StepRunner(due, {
    ...{ root: project.root, hooks, reporter },
    note: () => setup && project.due.write(setup, allDue()),
    async write(staging) {
      const [disk, made, tracked] = [new DiskTree(project.root, true), madeBy(changes), setup && new Tracked(setup)];
      const isOurs = (path: string): boolean =>
        transaction.wasEmpty ||
        made.has(path) ||
        (!!tracked?.isUntouched(path, disk.get(path)) && !tracked.shared.has(path));
      const writing = compareStaging(staging, disk, isOurs);
      if (writing.changes.some(({ conflict }) => conflict)) await settleConflicts(writing.changes, onConflict);
      await writeWithRecord(writing, reporter.signal);
      changes.push(...writing.changes);
    },
  });

  refuseConflicts(transaction.changes);
  const withoutDue = (each: RecordedSetup | undefined): unknown => ({ ...each, due: undefined });
  // Finishing a run belongs to that run, so that one undo takes back both.
  if (
    due.steps.some(({ isOverdue }) => isOverdue) &&
    !changes.some(changesDisk) &&
    sameData(withoutDue(setup), withoutDue(earlier))
  )
    project.continueLastRun();
  if (transaction.undoes) project.journal.data.undoes = transaction.undoes;
  if (setup) project.due.write(setup, allDue());
  await writeWithRecord(transaction, reporter.signal);

  let error: SetupError | undefined;
  const attempt = (work: () => Promise<void>): Promise<void> =>
    work().catch((thrown) => {
      error ??= toSetupError(thrown);
      project.journal.rollBack();
    });
  await attempt(async () => {
    if (setup && earlier) project.due.leave(earlier, setup);
    await runner.run();
  });
  await attempt(async () => {
    const answers = { ...store?.answers, ...hooks?.toStore };
    if (store && Object.keys(answers).length > 0) rememberSource(store.source, answers);
    if (!setup || !record) return;
    const running = { ...setup };
    setup.due = asRecorded(allDue());
    project.due.write(setup, allDue());
    await writeWithRecord(writingOf([], new DiskTree(project.root, true)));
    project.due.leave(running, setup);
  });
  const { left, commands, current } = runner;
  if (error) error = withWayOn(error, left.steps, current, record !== undefined);
  return { changes, commands, left: left.steps, answers: setup?.answers, error };
}

function withWayOn(error: SetupError, left: Step[], failed: Step | undefined, isRecorded: boolean): SetupError {
  const next = isRecorded ? '"projectsetup update"' : 'the same command';
  if (error.kind === 'cancelled')
    return new SetupError('cancelled', `Cancelled. The files are written; ${next} runs what is left.`);
  const rest = left.flatMap((step) => (step !== failed && step.command ? `\n  ${step.label}` : [])).join('');
  const skip = failed && left.includes(failed) ? ` To go on without this step, add --skip ${failed.id}` : '';
  const kept = `The files were written and are kept.${rest && ` These commands did not run:${rest}`}`;
  error.hint = [error.hint, kept, `Once that is fixed, ${next} goes on from here.${skip}`].filter(Boolean).join('\n');
  return error;
}
