import { settleConflicts } from '../apply/conflicts.js';
import { WHOLE_SETUP } from '../apply/due.js';
import type { ProjectView } from '../apply/project-view.js';
import { compareStaging, madeBy, type Proposal, type Writing } from '../apply/transaction.js';
import type { LoadedConfig, LoadedTask } from '../config/model.js';
import { Facts } from '../interview/facts.js';
import { Interview } from '../interview/interview.js';
import type { LiveHooks } from '../plan/live-hooks.js';
import { makePlan, type Plan } from '../plan/make-plan.js';
import type { Staging } from '../plan/workspace.js';
import { describeSetup } from '../record/describe.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource, storedAnswers } from '../source/history.js';
import type { Source } from '../source/source.js';
import { type Change, changesDisk } from '../tree/changes.js';
import type { Tree } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { chooseSteps } from './choose-steps.js';
import { findFollowed } from './followed.js';
import { openConfig } from './open-config.js';
import type { RunOptions } from './options.js';
import { aboutPlan, storeOf } from './proposal.js';

export async function interviewFor(
  config: LoadedConfig,
  root: string,
  options: RunOptions,
  reporter: Reporter,
): Promise<Interview> {
  const { asker, facts = new Facts(root) } = options;
  const given = { stored: storedAnswers(config.folder.source), ...options.given };
  const interview = new Interview(config, { given, facts, asker, reporter });
  const intro = interview.announcement('intro');
  if (intro) reporter.log('info', intro);
  await interview.conduct();
  options.onInterview?.(interview);
  return interview;
}

/** Sets up a project. Where it already follows this source, that is an update which asks everything again. */
export async function setUpOrUpdate(
  source: Source,
  project: ProjectView,
  options: RunOptions,
  reporter: Reporter,
): Promise<Proposal> {
  const followed = options.record === false ? undefined : findFollowed(project, source);
  const config = options.config ?? (await openConfig(followed?.source ?? source, options, reporter));
  if (!options.dryRun) rememberSource(source);
  if (!followed) return setUp(config, project, options, reporter);

  const { Update } = await import('./update/update.js');
  if (options.asker && !options.given.yes)
    reporter.log('info', 'This project already follows that config, so this is an update.');
  return new Update(
    project,
    followed,
    config,
    { ...options, given: { ...options.given, askAgain: true } },
    reporter,
  ).propose();
}

export async function setUp(
  config: LoadedConfig,
  project: ProjectView,
  options: RunOptions,
  reporter: Reporter,
): Promise<Proposal> {
  const { root } = project;
  const interview = await interviewFor(config, root, options, reporter);
  const tasks = interview.todos.map(({ task }) => task);
  const { plan, hooks, disk, writing } = await planOnto(
    project,
    interview,
    { tasks, withOutro: true },
    options,
    reporter,
  );
  const changes = [...writing.written, ...writing.changes];
  const setup = describeSetup(plan, { root, changes }, reporter.secrets);
  const setups = options.record === false ? undefined : project.setups(disk);
  // Without a record, only a run that finds all its files in place is the retry of an earlier one.
  const [earlier] = setups || writing.wasEmpty || changes.some(changesDisk) ? [] : project.dueOf(setup);
  const due = chooseSteps(
    plan,
    { isNew: (cause) => !earlier && cause !== WHOLE_SETUP, earlier, tasks },
    options,
    reporter,
  );
  const record = setups && { setups, index: setups.length };
  const transaction = { ...writing, setup, record, due, store: storeOf(interview, options) };
  return { transaction, about: aboutPlan('setup', plan, root), hooks };
}

/** Plans over the project as it is. In a real run, hooks work in the project itself. */
export async function planOnto(
  project: ProjectView,
  interview: Interview,
  what: { tasks: LoadedTask[]; withOutro?: boolean },
  { install, templates, onConflict }: RunOptions,
  reporter: Reporter,
): Promise<{ plan: Plan; hooks: LiveHooks; disk: Tree; writing: Writing & { written: Change[]; wasEmpty: boolean } }> {
  const { root, writeNow } = project;
  const wasEmpty = project.read().list('').length === 0;
  const written: Change[] = [];
  const generated = new Map<string, Staged>();
  const toWriting = (staging: Staging, disk: Tree): Writing => {
    for (const [path, staged] of staging.files)
      if (!generated.has(path) || staged.basis === 'own') generated.set(path, staged);
    const made = madeBy(written);
    return compareStaging(staging, disk, (path) => wasEmpty || made.has(path));
  };
  const write = async (take: () => Staging): Promise<void> => {
    const writing = toWriting(take(), project.read());
    if (writing.changes.some(({ conflict }) => conflict)) await settleConflicts(writing.changes, onConflict);
    await writeNow?.(writing);
    written.push(...writing.changes);
  };
  const tree = project.read(!writeNow || what.tasks.every(({ entry }) => entry === undefined));
  const effects = writeNow && { write };
  const { plan, hooks } = await makePlan(interview, {
    ...what,
    project: root,
    tree,
    reporter,
    install,
    templates,
    effects,
  });
  const disk = project.read();
  const writing = toWriting(plan, disk);
  await settleConflicts(writing.changes, onConflict);
  return { plan: { ...plan, files: generated }, hooks, disk, writing: { ...writing, written, wasEmpty } };
}
