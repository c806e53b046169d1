import { type Due, END_EVENT } from '../apply/due.js';
import type { ProjectView } from '../apply/project-view.js';
import { madeBy, type Proposal, type Transaction, writingOf } from '../apply/transaction.js';
import { usageError } from '../base/errors.js';
import { getDotted, type PlainObject, sameData, setDotted } from '../base/objects.js';
import { type LoadedConfig, taskOf } from '../config/model.js';
import { dataKey } from '../formats/data.js';
import { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import type { Interview } from '../interview/interview.js';
import { MissingAnswers } from '../interview/open-points.js';
import { makePlan } from '../plan/make-plan.js';
import type { RecordedSetup } from '../record/format.js';
import { tasksOf } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { standInsFor } from '../secrets/stand-ins.js';
import { storedAnswers } from '../source/history.js';
import { chooseSteps, skippedSteps, withSkips } from './choose-steps.js';
import type { RunOptions } from './options.js';
import { planOnto } from './plan-onto.js';
import { aboutPlan, storeOf } from './proposal.js';
import { interviewAgain } from './update/replan.js';

type Repeat = NonNullable<Due['repeat']>;

/** Runs repeatable tasks over the project as it is. Their files belong to the project, so none is recorded. */
export class Repeats {
  constructor(
    private readonly project: ProjectView,
    private readonly index: number,
    private readonly config: LoadedConfig,
    private readonly options: RunOptions,
    private readonly reporter: Reporter,
  ) {}

  /** Runs those of `keys` with fresh answers, and then what earlier runs of any have left due. */
  async *run(keys: string[]): AsyncGenerator<Proposal> {
    const overdue = new Set(this.due.flatMap(({ repeat }) => (repeat ? dataKey(repeat) : [])));
    const waiting = (): Due[] => this.due.filter(({ repeat }) => overdue.has(dataKey(repeat)));
    for (const key of keys) {
      const interview = await this.interview(key, undefined);
      const earlier = waiting().find(({ repeat }) => this.isRetryOf(repeat as Repeat, key, interview));
      const tree = this.project.read();
      // With its files in place, only its steps are left.
      if (earlier?.repeat?.files.every((path) => tree.get(path))) continue;
      overdue.delete(dataKey(earlier?.repeat));
      yield this.start(key, await this.withSecrets(key, interview), earlier);
    }
    for (const due of waiting()) yield this.resume(due);
  }

  private get setup(): RecordedSetup {
    return this.project.setups()[this.index] as RecordedSetup;
  }

  private get due(): Due[] {
    return this.project.dueOf(this.setup);
  }

  /** An answer that a hook asked for counts only if a flag gives it again. */
  private isRetryOf({ task, answers }: Repeat, key: string, { questioner }: Interview): boolean {
    const { set, file } = this.options.given;
    const known = [questioner.saved, { ...file?.answers, ...set }, this.setup.answers];
    const isGiven = ([name, value]: [string, unknown]): boolean => {
      const given = known.map((each) => getDotted(each, name)).find((each) => each !== undefined);
      return sameData(given, value) || (typeof given === 'string' && given === String(value));
    };
    return task === key && Object.entries(answers).every(isGiven);
  }

  /** The project's secrets are stand-ins. Without `repeat`, the task's own questions are asked. */
  private async interview(key: string, repeat: Repeat | undefined): Promise<Interview> {
    const { setup, options } = this;
    const { questions, requires } = taskOf(this.config, key);
    const lacking = requires.find((required) => !repeat && !tasksOf(setup).has(required));
    if (lacking)
      throw usageError(`"${key}" requires "${lacking}", which this project does not have.`, {
        hint: `Add it first: projectsetup add ${lacking}`,
      });
    const ownNames = questions.map(({ name }) => name);
    const secrets = repeat?.secrets ?? setup.secrets?.filter((name) => !ownNames.includes(name)) ?? [];
    const flagged = { ...options.given.file?.answers, ...options.given.set };
    const given = repeat
      ? { set: Object.fromEntries(secrets.map((name) => [name, getDotted(flagged, name)])), yes: options.given.yes }
      : options.given;
    return this.conduct(
      key,
      { stored: storedAnswers(this.config.folder.source), ...given, standIns: standInsFor(secrets) },
      repeat?.answers,
    );
  }

  private async withSecrets(key: string, interview: Interview, isResuming = false): Promise<Interview> {
    const { saved, realSecrets, standInsUsed } = interview.questioner;
    if (standInsUsed.size === 0) return interview;
    const { readsSecret, ending } = (await this.preview(key, interview)).plan;
    const secrets =
      readsSecret || ending.length > 0
        ? { neededSecrets: [...standInsUsed] }
        : { standIns: standInsFor([...standInsUsed]) };
    const { given } = this.options;
    return this.conduct(
      key,
      {
        ...(isResuming ? { yes: given.yes } : given),
        set: { ...(isResuming ? {} : given.set), ...realSecrets },
        ...secrets,
      },
      saved,
      interview.questioner.savedBy(key),
    );
  }

  /** `saved` are the answers of an interview that this one repeats, and `own` those of them that the task asked for. */
  private async conduct(key: string, given: Given, saved: PlainObject | undefined, own = saved): Promise<Interview> {
    const { setup, reporter } = this;
    // The record has no secret, so one answer has to serve all questions of such a name.
    const names = taskOf(this.config, key).questions.flatMap(({ name }) => (setup.secrets?.includes(name) ? [] : name));
    const answers = structuredClone(saved ?? setup.answers);
    for (const name of names) setDotted(answers, name, getDotted(setup.answers, name));
    const apart = { task: key, names, answers: own ?? {} };
    const context = { setup, reporter, facts: new Facts(this.project.root, setup.setup) };
    const all = { ...given, earlier: { select: setup.select, answers }, apart, extraTasks: [key] };
    return interviewAgain(await this.config.fresh(), all, context, this.options.asker);
  }

  private preview(key: string, interview: Interview): ReturnType<typeof makePlan> {
    const { project, reporter } = this;
    const tasks = [taskOf(interview.config, key)];
    return makePlan(interview, {
      tasks,
      moved: this.setup.moved,
      project: project.root,
      tree: project.read(),
      reporter: reporter.silenced(),
    });
  }

  private async start(key: string, interview: Interview, replaced: Due | undefined): Promise<Proposal> {
    const { project, options, reporter } = this;
    const { config } = interview;
    const tasks = [taskOf(config, key)];
    const { plan, hooks, writing } = await planOnto(
      project,
      interview,
      { tasks, moved: this.setup.moved },
      options,
      reporter,
    );
    const steps = chooseSteps(plan, { isNew: (cause) => cause.startsWith('task '), tasks, config }, options, reporter);
    const { answers, secrets } = plan.choices;
    const files = [...madeBy([...writing.written, ...writing.changes])].filter(
      (path) => !reporter.secrets.appearIn(path),
    );
    const transaction = {
      ...this.transactionOf({ ...steps, repeat: { task: key, answers, secrets, files } }, replaced),
      ...writing,
    };
    return {
      transaction: { ...transaction, store: storeOf(interview, options) },
      about: aboutPlan('update', plan, project.root),
      hooks,
    };
  }

  /** The task is planned again for its hooks and for corrections. Over its own files that may fail, which leaves the steps as they were noted. */
  private async resume(earlier: Due): Promise<Proposal> {
    const { options, reporter, setup } = this;
    const repeat = earlier.repeat as Repeat;
    const skips = skippedSteps(options.given);
    const plansAgain =
      this.config.tasks.has(repeat.task) &&
      earlier.steps.some(({ id, label }) => !skips.includes(id) && label !== END_EVENT);
    const planAgain = async () => {
      const interview = await this.withSecrets(repeat.task, await this.interview(repeat.task, repeat), true);
      return { ...(await this.preview(repeat.task, interview)), config: interview.config };
    };
    const planned = plansAgain
      ? await planAgain().catch((error) =>
          error instanceof MissingAnswers || error.kind === 'cancelled' ? Promise.reject(error) : undefined,
        )
      : undefined;
    const due = planned
      ? chooseSteps(
          planned.plan,
          { isNew: () => false, earlier, tasks: [taskOf(planned.config, repeat.task)], config: planned.config },
          options,
          reporter,
        )
      : withSkips(
          {
            ...earlier,
            steps: earlier.steps.flatMap((step) => (step.label === END_EVENT ? [] : { ...step, isOverdue: true })),
          },
          options,
        );
    const about = { action: 'update' as const, source: setup.source, select: setup.select, answers: repeat.answers };
    return { transaction: this.transactionOf({ ...due, repeat }, earlier), about, hooks: planned?.hooks };
  }

  private transactionOf(due: Due, replaced: Due | undefined): Transaction {
    const { project, index, setup } = this;
    const otherDue = this.due.filter(({ repeat }) => !replaced || !sameData(repeat, replaced.repeat));
    return { ...writingOf([], project.read()), setup, record: { setups: project.setups(), index }, due, otherDue };
  }
}
