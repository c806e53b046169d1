import { join } from 'node:path';
import { shortHash } from '../base/hash.js';
import type { CommandOutcome } from '../base/outcome.js';
import { inFolder } from '../base/working-folder.js';
import type { LoadedTask } from '../config/model.js';
import { type Command, describeCommand } from '../plan/command.js';
import { stagedFiles } from '../plan/make-plan.js';
import type { TaskRunner } from '../plan/task-runner.js';
import type { Workspace } from '../plan/workspace.js';
import { type Change, changesDisk, compare } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import { Stage } from '../tree/stage.js';
import { CommandRunner } from './command-runner.js';
import { type ConflictSolver, settleConflicts } from './conflicts.js';
import type { Write } from './disk-writes.js';
import type { Project, Unfinished } from './project.js';
import { insistUnchanged } from './unchanged.js';

export interface Writing {
  project: Project;
  solveConflicts: ConflictSolver;
  /** The folder held nothing when the run began, so nothing in it is the user's. */
  wasEmpty: boolean;
  /** The files that this run has made, and so may replace. */
  made: Set<string>;
}

export function writesOf(changes: Change[]): Write[] {
  return changes.filter(changesDisk).map(({ path, after }) => ({ path, item: after }));
}

export function madeBy(changes: Change[]): Set<string> {
  return new Set(
    changes.filter(({ status, from }) => ['created', 'overwritten'].includes(status) && !from).map(({ path }) => path),
  );
}

/** Compares what is staged with the project, and settles the conflicts. */
export async function settleStage(
  workspace: Workspace,
  { project, solveConflicts, wasEmpty, made }: Writing,
): Promise<Change[]> {
  const disk = new DiskTree(project.root, true);
  const changes = compare(stagedFiles(workspace), disk, (path) => wasEmpty || made.has(path));
  await settleConflicts(changes, solveConflicts);
  const { seen, stage } = workspace;
  const isDerived = (path: string): boolean => seen.has(path) && stage.files.get(path)?.basis !== 'own';
  insistUnchanged(changes, (path) => (isDerived(path) ? seen : disk).get(path), project.root);
  seen.clear();
  for (const path of madeBy(changes)) made.add(path);
  return changes;
}

/** Writes what is staged, and starts a new stage over the result. */
export async function flushStage(workspace: Workspace, writing: Writing): Promise<Change[]> {
  const changes = await settleStage(workspace, writing);
  workspace.stage = new Stage(new DiskTree(writing.project.root, false));
  await writing.project.journal.write(writesOf(changes), workspace.reporter.signal);
  return changes;
}

export interface Finishing extends Writing {
  commands: Command[];
  /** Those whose `afterAll` is to run, in order. */
  finishers: LoadedTask[];
  isSetup?: boolean;
  /** Notes what is done, so that a retry goes on from where this one stopped. */
  progress?: Unfinished;
}

/** Steps 4 and 5 of a run: the commands, then the `afterAll` hooks and what they stage. */
export async function finish(
  runner: TaskRunner,
  finishing: Finishing,
): Promise<{ commands: CommandOutcome[]; changes: Change[] }> {
  const { workspace } = runner;
  const { reporter } = workspace;
  const { project, commands, finishers, progress } = finishing;
  const commandRunner = new CommandRunner(project.root, workspace.skipsInstall, reporter);
  const changes: Change[] = [];
  const doneBefore = [...(progress?.done ?? [])];
  const once = async (name: string, work: () => Promise<void>): Promise<void> => {
    const id = shortHash(reporter.secrets.redact(name));
    if (doneBefore.includes(id)) {
      doneBefore.splice(doneBefore.indexOf(id), 1);
      return;
    }
    if (progress) project.unfinished = progress;
    await work();
    progress?.done.push(id);
  };

  for (const [index, command] of commands.entries()) {
    await once(describeCommand(command), () => commandRunner.run(command, commands.slice(index + 1)));
  }

  let turn: Promise<unknown> = Promise.resolve();
  const inTurn = (work: () => Promise<void>): Promise<void> => {
    const result = turn.then(work);
    turn = result.catch(() => {});
    return result;
  };
  const flush = async (): Promise<void> => {
    changes.push(...(await flushStage(workspace, finishing)));
    project.journal.commit();
  };
  workspace.stage = new Stage(new DiskTree(project.root, false));
  workspace.effects = {
    flush: () => inTurn(flush),
    // A command sees what was staged before it.
    run: (command) => inTurn(() => flush().then(() => commandRunner.run(command))),
  };
  for (const task of finishers) {
    await once(`afterAll ${task.key}`, () =>
      inFolder(join(project.root, workspace.workingFolder), () => runner.call(task, 'afterAll')),
    );
  }
  const { onEnd } = workspace;
  if (finishing.isSetup && onEnd) {
    await inFolder(join(project.root, workspace.workingFolder), async () => onEnd());
    await workspace.settle();
  }
  await Promise.all(workspace.background);
  if (workspace.stage.files.size > 0) await inTurn(flush);
  if (progress && commands.length + finishers.length > 0) project.unfinished = undefined;
  return { commands: commandRunner.outcomes, changes };
}
