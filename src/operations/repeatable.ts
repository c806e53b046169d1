import type { Project } from '../apply/project.js';
import { usageError } from '../base/errors.js';
import { setDotted } from '../base/objects.js';
import type { Outcome } from '../base/outcome.js';
import { type LoadedConfig, taskOf } from '../config/model.js';
import type { Given } from '../interview/given.js';
import type { Interview } from '../interview/interview.js';
import { makePlan } from '../plan/make-plan.js';
import { TaskRunner } from '../plan/task-runner.js';
import { Workspace } from '../plan/workspace.js';
import type { RecordedSetup } from '../record/format.js';
import { tasksOf } from '../record/tracked.js';
import type { Reporter } from '../secrets/reporter.js';
import { standInsFor } from '../secrets/stand-ins.js';
import { DiskTree } from '../tree/disk-tree.js';
import { applyTasks, type RunOptions } from './set-up.js';
import { interviewAgain } from './update/replan.js';

/** Runs one task with fresh answers over the project as it is. Nothing is recorded: its files belong to the project. */
export async function runRepeatable(
  key: string,
  config: LoadedConfig,
  project: Project,
  setup: RecordedSetup,
  options: RunOptions,
  reporter: Reporter,
): Promise<Outcome> {
  const task = taskOf(config, key);
  const present = tasksOf(setup);
  const lacking = task.requires.find((required) => !present.has(required));
  if (lacking)
    throw usageError(`"${key}" requires "${lacking}", which this project does not have.`, {
      hint: `Add it first: projectsetup add ${lacking}`,
    });

  const answers = structuredClone(setup.answers);
  const ownNames = task.questions.map(({ name }) => name);
  for (const name of ownNames) setDotted(answers, name, undefined);
  const secrets = setup.secrets?.filter((name) => !ownNames.includes(name)) ?? [];
  const given: Given = { ...options.given, earlier: { select: setup.select, answers }, extraTasks: [key] };
  const context = { root: project.root, setup, reporter };
  const runnerFor = (interview: Interview, runnersReporter = reporter): TaskRunner => {
    const tree = new DiskTree(project.root, false);
    const workspace = new Workspace(interview, {
      project: project.root,
      tree,
      reporter: runnersReporter,
      install: options.install,
    });
    return new TaskRunner(workspace, [taskOf(interview.config, key)]);
  };

  let interview = await interviewAgain(config, { ...given, standIns: standInsFor(secrets) }, context, options.asker);
  if (interview.questioner.standInsUsed.size > 0) {
    const preview = runnerFor(interview, reporter.silenced());
    const { files, commands } = await makePlan(preview);
    const usesSecret =
      [...files.values()].some(({ secret }) => secret) ||
      reporter.secrets.appearIn(JSON.stringify(commands)) ||
      preview.finishers.length > 0;
    const { saved, realSecrets } = interview.questioner;
    const again = { ...given, earlier: { select: setup.select, answers: saved }, set: realSecrets };
    const secretsGiven = usesSecret ? { neededSecrets: secrets } : { standIns: standInsFor(secrets) };
    interview = await interviewAgain(await config.fresh(), { ...again, ...secretsGiven }, context, options.asker);
  }
  return {
    ...(await applyTasks(runnerFor(interview), project, { ...options, given, record: false }, reporter)),
    action: 'update',
  };
}
