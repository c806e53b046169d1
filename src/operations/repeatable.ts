import type { ProjectView } from '../apply/project-view.js';
import { type Proposal, writingOf } from '../apply/transaction.js';
import { usageError } from '../base/errors.js';
import { getDotted, type PlainObject, sameData, setDotted } from '../base/objects.js';
import { type LoadedConfig, type LoadedTask, taskOf } from '../config/model.js';
import { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import type { Interview } from '../interview/interview.js';
import { makePlan } from '../plan/make-plan.js';
import type { RecordedSetup } from '../record/format.js';
import { tasksOf } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { standInsFor } from '../secrets/stand-ins.js';
import { storedAnswers } from '../source/history.js';
import { chooseSteps } from './choose-steps.js';
import type { RunOptions } from './options.js';
import { aboutPlan, storeOf } from './proposal.js';
import { planOnto } from './set-up.js';
import { interviewAgain } from './update/replan.js';

/**
 * Runs one task with fresh answers over the project as it is. Its files belong to the project, so none is recorded.
 * With the `answers` of an earlier run of it, only the steps which that left due are proposed.
 */
export async function runRepeatable(
  { task: key, answers: repeated }: { task: string; answers?: PlainObject },
  config: LoadedConfig,
  index: number,
  project: ProjectView,
  options: RunOptions,
  reporter: Reporter,
): Promise<Proposal> {
  const { root } = project;
  const setup = project.setups()[index] as RecordedSetup;
  const allDue = project.dueOf(setup);
  const { questions = [], requires = [] } = config.tasks.get(key) ?? {};
  const lacking = requires.find((required) => !repeated && !tasksOf(setup).has(required));
  if (lacking)
    throw usageError(`"${key}" requires "${lacking}", which this project does not have.`, {
      hint: `Add it first: projectsetup add ${lacking}`,
    });

  const ownNames = questions.map(({ name }) => name);
  const answers = structuredClone(repeated ?? setup.answers);
  for (const name of repeated ? [] : ownNames) setDotted(answers, name, undefined);
  const secrets = setup.secrets?.filter((name) => !ownNames.includes(name)) ?? [];
  const extraTasks = config.tasks.has(key) ? [key] : [];
  const given: Given = {
    stored: storedAnswers(config.folder.source),
    ...options.given,
    earlier: { select: setup.select, answers },
    extraTasks,
  };
  const context = { setup, reporter, facts: new Facts(root, setup.setup) };
  const tasksIn = (interview: Interview): LoadedTask[] => extraTasks.map((each) => taskOf(interview.config, each));
  const preview = (interview: Interview): ReturnType<typeof makePlan> =>
    makePlan(interview, {
      tasks: tasksIn(interview),
      project: root,
      tree: project.read(),
      reporter: reporter.silenced(),
    });

  let interview = await interviewAgain(
    await config.fresh(),
    { ...given, standIns: standInsFor(secrets) },
    context,
    options.asker,
  );
  const store = storeOf(interview, options);
  if (interview.questioner.standInsUsed.size > 0) {
    const { plan } = await preview(interview);
    const { saved, realSecrets } = interview.questioner;
    const again = { ...given, earlier: { select: setup.select, answers: saved }, set: realSecrets };
    const secretsGiven =
      plan.readsSecret || plan.hasEnd ? { neededSecrets: secrets } : { standIns: standInsFor(secrets) };
    interview = await interviewAgain(await config.fresh(), { ...again, ...secretsGiven }, context, options.asker);
  }
  const ownAnswers = (all: PlainObject): unknown[] => ownNames.map((name) => getDotted(all, name));
  const earlier = allDue.find(
    ({ repeat }) =>
      repeat?.task === key && sameData(ownAnswers(repeat.answers), ownAnswers(interview.questioner.saved)),
  );
  const tasks = tasksIn(interview);
  const { plan, hooks, writing } =
    earlier || repeated
      ? { ...(await preview(interview)), writing: writingOf([], project.read()) }
      : await planOnto(project, interview, { tasks }, options, reporter);
  const steps = chooseSteps(
    plan,
    { isNew: (cause) => !earlier && !repeated && cause.startsWith('task '), earlier, tasks },
    options,
    reporter,
  );
  const due = { ...steps, repeat: { task: key, answers: plan.choices.answers } };
  const otherDue = allDue.filter((each) => each !== earlier);
  const transaction = { ...writing, setup, record: { setups: project.setups(), index }, due, otherDue, store };
  return { transaction, about: aboutPlan('update', plan, root), hooks };
}
