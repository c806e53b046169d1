import type { ProjectView } from '../apply/project-view.js';
import type { Proposal } from '../apply/transaction.js';
import type { LoadedConfig } from '../config/model.js';
import { conductInterview } from '../interview/conduct.js';
import { Facts } from '../interview/facts.js';
import type { Interview } from '../interview/interview.js';
import { describeSetup } from '../record/describe.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource, storedAnswers } from '../source/history.js';
import { identityOf, type Source } from '../source/source.js';
import { changesDisk } from '../tree/changes.js';
import { chooseSteps } from './choose-steps.js';
import { findFollowed } from './followed.js';
import { openConfig } from './open-config.js';
import type { RunOptions } from './options.js';
import { planOnto } from './plan-onto.js';
import { aboutPlan, storeOf } from './proposal.js';

export async function interviewFor(
  config: LoadedConfig,
  root: string,
  options: RunOptions,
  reporter: Reporter,
): Promise<Interview> {
  const { asker, facts = new Facts(root) } = options;
  const given = { stored: storedAnswers(config.folder.source), ...options.given };
  const introduce = (interview: Interview, isAgain: boolean): void => {
    const intro = interview.announcement('intro');
    if (intro && !isAgain) reporter.log('info', intro);
  };
  const subject = identityOf(config.folder.source);
  const interview = await conductInterview(config, { given, facts, asker, reporter }, subject, introduce);
  options.onInterview?.(interview);
  return interview;
}

/** Sets up a project. Where it already follows this source, that is an update which asks everything again. */
export async function* setUpOrUpdate(
  source: Source,
  project: ProjectView,
  options: RunOptions,
  reporter: Reporter,
): AsyncGenerator<Proposal> {
  const followed = options.record === false ? undefined : findFollowed(project, source);
  const config = options.config ?? (await openConfig(followed?.source ?? source, options, reporter));
  if (!options.dryRun) rememberSource(source);
  if (!followed) return yield setUp(config, project, options, reporter);

  const { updateFollowed } = await import('./update/update-project.js');
  if (options.asker && !options.given.yes)
    reporter.log('info', 'This project already follows that config, so this is an update.');
  yield* updateFollowed(
    project,
    followed,
    config,
    { ...options, given: { ...options.given, askAgain: true } },
    reporter,
  );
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
  const due = chooseSteps(plan, { isNew: () => !earlier, earlier, tasks, config: interview.config }, options, reporter);
  const record = setups && { setups, index: setups.length };
  const transaction = { ...writing, setup, record, due, isSetup: true, store: storeOf(interview, options) };
  return { transaction, about: aboutPlan('setup', plan, root), hooks };
}
