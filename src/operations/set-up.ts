import { type ConflictSolver, keepAll, overwriteAll, settleConflicts } from '../apply/conflicts.js';
import { finish, flushStage, settleStage, type Writing, writesOf } from '../apply/finish.js';
import type { Project } from '../apply/project.js';
import { fileOutcomes, outcomeOf, plannedCommands } from '../apply/report.js';
import { namesIn } from '../base/disk.js';
import { SetupError, toSetupError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import { authorError } from '../config/author-error.js';
import type { LoadedConfig } from '../config/model.js';
import type { Asker } from '../interview/asker.js';
import { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import { Interview } from '../interview/interview.js';
import { makePlan } from '../plan/make-plan.js';
import { TaskRunner } from '../plan/task-runner.js';
import { RECORD_FILE, Workspace } from '../plan/workspace.js';
import { describeSetup, readRecord, recordItem } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource, storedAnswers } from '../source/history.js';
import { identityOf } from '../source/source.js';
import { type Change, compare } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import type { Staged } from '../tree/stage.js';

export interface RunOptions {
  given: Given;
  asker?: Asker;
  solveConflicts: ConflictSolver;
  dryRun?: boolean;
  diff?: boolean;
  install?: boolean;
  record?: boolean;
  offline?: boolean;
  /** False keeps the answers to `store` questions from becoming this user's defaults. */
  stores?: boolean;
  /** The `setup` values of a preview that this run is to match. */
  facts?: Facts;
  /** Called when the walk through the tree is done. Hooks may still add answers. */
  onInterview?: (interview: Interview) => void;
}

export async function interviewFor(
  config: LoadedConfig,
  root: string,
  options: RunOptions,
  reporter: Reporter,
): Promise<Interview> {
  const given = { stored: storedAnswers(config.folder.source), ...options.given };
  const interview = new Interview(config, {
    given,
    facts: options.facts ?? new Facts(root),
    asker: options.asker,
    reporter,
  });
  const intro = announcement(interview, 'intro');
  if (intro) reporter.log('info', intro);
  await interview.conduct();
  options.onInterview?.(interview);
  return interview;
}

function announcement({ config, scope }: Interview, field: 'intro' | 'outro'): string | undefined {
  try {
    return config[field] && scope.text(config[field], config.origin);
  } catch (error) {
    throw authorError(`The ${field}`, error, config.origin.dir, 'usage');
  }
}

/** Makes a project from a config. Unless it is a dry run, the caller holds the project's lock. */
export async function setUp(
  config: LoadedConfig,
  project: Project,
  options: RunOptions,
  reporter: Reporter,
): Promise<Outcome> {
  const interview = await interviewFor(config, project.root, options, reporter);
  const tasks = interview.todos.map((todo) => todo.task);
  const tree = new DiskTree(project.root, options.dryRun || tasks.every((task) => task.entry === undefined));
  const workspace = new Workspace(interview, { project: project.root, tree, reporter, install: options.install });
  return applyTasks(new TaskRunner(workspace, tasks), project, options, reporter);
}

/** Plans the runner's tasks over the project as it is, and then shows or applies the plan. */
export async function applyTasks(
  runner: TaskRunner,
  project: Project,
  options: RunOptions,
  reporter: Reporter,
): Promise<Outcome> {
  const { workspace } = runner;
  const { interview } = workspace;
  const { source } = interview.config.folder;
  const { solveConflicts, dryRun = false } = options;
  const writing: Writing = { project, solveConflicts, wasEmpty: namesIn(project.root).length === 0, made: new Set() };
  const changes: Change[] = [];
  const generated = new Map<string, Staged>();
  const noteGenerated = (): void => {
    for (const [path, staged] of workspace.stage.files)
      if (!generated.has(path) || staged.basis === 'own') generated.set(path, staged);
  };
  if (!dryRun) {
    project.create();
    workspace.effects = {
      async flush() {
        noteGenerated();
        changes.push(...(await flushStage(workspace, writing)));
      },
    };
  }

  const plan = await makePlan(runner);
  // Before anything is written, as it may fail, and it may fix a `setup` value for the record.
  const outro = options.given.extraTasks ? undefined : announcement(interview, 'outro');
  const report = async (all: Change[], commands: Outcome['commands']): Promise<Outcome> => {
    interview.warnAboutUnusedAnswers();
    const files = await fileOutcomes(all, options.diff ?? false);
    return outcomeOf(interview, { action: 'setup', target: project.root, dryRun, files, commands, outro }, reporter);
  };
  if (dryRun) {
    const planned = compare(plan.files, new DiskTree(project.root, true), () => false);
    if (solveConflicts === keepAll || solveConflicts === overwriteAll) await settleConflicts(planned, solveConflicts);
    return report(planned, plannedCommands(plan.commands, workspace.skipsInstall));
  }

  noteGenerated();
  const settled = await settleStage(workspace, writing);
  const all = changes.concat(settled);
  const others = options.record === false ? undefined : (readRecord(project.root)?.setups ?? []);
  const setup = others && describeSetup({ interview, files: generated, project: project.root, changes: all }, reporter);
  const recordWrites = () => (setup ? [{ path: RECORD_FILE, item: recordItem([...others, setup]) }] : []);
  await project.journal.write([...writesOf(settled), ...recordWrites()], reporter.signal);
  project.journal.commit();

  const progress = setup && { source: identityOf(source), done: [] };
  const finished = await finish(runner, {
    ...writing,
    commands: plan.commands,
    finishers: runner.finishers,
    progress,
    isSetup: true,
  }).catch((error) => {
    if (toSetupError(error).kind !== 'cancelled') throw error;
    throw new SetupError(
      'cancelled',
      'Cancelled. The files are written; setting up again runs the commands that are left.',
    );
  });
  if (setup && JSON.stringify(setup.answers) !== JSON.stringify(interview.questioner.saved)) {
    // An `afterAll` asked something.
    setup.answers = interview.questioner.saved;
    await project.journal.write(recordWrites(), reporter.signal);
    project.journal.commit();
  }
  const { toStore } = interview.questioner;
  if (options.stores !== false && Object.keys(toStore).length > 0) rememberSource(source, toStore);
  return report(all.concat(finished.changes), finished.commands);
}
