import type { Due } from '../../apply/due.js';
import type { ProjectView } from '../../apply/project-view.js';
import { type Proposal, writingOf } from '../../apply/transaction.js';
import { cancellation, toSetupError } from '../../base/errors.js';
import { type PlainObject, sameData } from '../../base/objects.js';
import type { Outcome } from '../../base/outcome.js';
import { listSome } from '../../base/wording.js';
import { allQuestionsOf, type LoadedConfig, type RouteNode } from '../../config/model.js';
import type { Asker } from '../../interview/asker.js';
import { Facts } from '../../interview/facts.js';
import type { Given } from '../../interview/given.js';
import type { Interview } from '../../interview/interview.js';
import { namesOf } from '../../interview/old-names.js';
import { MissingAnswers } from '../../interview/open-points.js';
import { holdsMarkers, refuseLeftMarkers } from '../../merge/markers.js';
import type { Plan } from '../../plan/make-plan.js';
import { changedAt, describeSetup, isAtTag } from '../../record/describe.js';
import type { RecordedSetup } from '../../record/format.js';
import { branchesOf, recordedSource, tasksOf } from '../../record/record.js';
import type { Reporter } from '../../secrets/reporter.js';
import { otherStandInsFor, standInsFor } from '../../secrets/stand-ins.js';
import { storedAnswers } from '../../source/history.js';
import { changesDisk } from '../../tree/changes.js';
import { chooseSteps } from '../choose-steps.js';
import { ConfigPool } from '../config-pool.js';
import { refuseFilesBeside, warnOfFilesBeside } from '../conflicts-left.js';
import { warnOfFlaws } from '../flaws.js';
import type { FollowedConfig } from '../followed.js';
import type { UpdateRunOptions } from '../options.js';
import { aboutPlan, storeOf } from '../proposal.js';
import { confirm } from '../trust.js';
import { blockersOf, waitsForOthers } from './blockers.js';
import {
  convertAnswers,
  doubtfulMigrations,
  droppedAnswers,
  dueWithCurrentKeys,
  withCurrentKeys,
} from './carry-over.js';
import { checkDirection } from './direction.js';
import { changesDependencies, isManifest } from './manifests.js';
import { noteWhatGitLacks } from './out-of-git.js';
import { type Reconciled, reconcile } from './reconcile.js';
import { earlierOf, interviewAgain, planOver, type UpdateContext } from './replan.js';
import { needsRealSecrets } from './secret-needs.js';
import { takeSides } from './take-sides.js';

interface Prepared extends Reconciled {
  due: Due;
}

/** Proposes to bring one config of a project up to date with `config`. */
export class Update {
  private context: UpdateContext;
  private readonly setups: RecordedSetup[];
  private readonly due: Due[];

  constructor(
    project: ProjectView,
    private readonly followed: FollowedConfig,
    private readonly config: LoadedConfig,
    private readonly options: UpdateRunOptions,
    reporter: Reporter,
  ) {
    const { index } = followed;
    const setup = withCurrentKeys(followed.setup, config);
    const disk = project.read();
    this.setups = project.setups(disk);
    this.due = project.dueOf(followed.setup);
    const { pool = new ConfigPool(reporter, options.offline), facts = new Facts(project.root) } = options;
    Object.assign(facts.fixed, structuredClone(setup.setup));
    const others = this.setups.toSpliced(index, 1);
    this.context = {
      root: project.root,
      disk,
      setup,
      others,
      facts,
      pool,
      options,
      reporter,
      due: dueWithCurrentKeys(
        this.due.find(({ repeat }) => !repeat),
        config,
      ),
    };
  }

  async propose(): Promise<Proposal> {
    const { config, options, context } = this;
    const { root, disk, pool, reporter } = context;
    const { setup } = this.followed;
    refuseLeftMarkers(setup, disk, context.others);
    if (options.check) refuseFilesBeside(setup, disk);
    const source = recordedSource(config.folder, root);
    if (await checkDirection(config, source.commit, context))
      this.context = { ...context, options: { ...options, onConflict: undefined } };
    const commits = options.check ? undefined : pool.commits(config.folder.source, setup.source.commit, source.commit);
    const record = { setups: this.setups, index: this.followed.index };
    const otherDue = this.due.filter(({ repeat }) => repeat);
    const unchanged = (about: Partial<Outcome>, next = setup): Proposal => ({
      transaction: { ...writingOf([], disk), setup: next, record, otherDue: this.due },
      about: { action: 'update', source, select: setup.select, answers: setup.answers, ...about },
    });
    try {
      const converted = await convertAnswers(context.setup, config);
      const given = {
        stored: storedAnswers(config.folder.source),
        standIns: standInsFor(setup.secrets),
        ...options.given,
        earlier: { ...(options.given.earlier ?? earlierOf(setup)), answers: converted.answers },
      };
      const interview = await interviewAgain(config, given, context, options.check ? undefined : options.asker);
      options.onInterview?.(interview);
      const offered = interview.selection.unoffered;
      if (this.isUnchanged(interview)) {
        if (!options.isResolving) refuseFilesBeside(setup, disk);
        return unchanged(
          { offered },
          { ...setup, source, atTag: isAtTag(config.folder, setup), declined: setup.declined && interview.declined },
        );
      }

      if (waitsForOthers(context)) return unchanged({});
      const doubtful = doubtfulMigrations(setup, config);
      if (doubtful.length > 0)
        reporter.log(
          'warn',
          `The migrations ${listSome(doubtful)} are left out, as this project had nothing from their config before. If it needs one, its own config has to repeat that.`,
        );
      await confirmRemovals(interview, options);
      const prepared = await this.prepare(interview, converted.answers);
      const { plan, hooks, changes, migrated, due, tracked } = prepared;
      noteWhatGitLacks(prepared, context);
      if (!options.check)
        warnOfFlaws(
          plan,
          changes.filter(changesDisk).map(({ path }) => path),
          reporter,
        );
      const marked = changes.filter(
        ({ status, after, blocked }) => status === 'conflict' && (blocked || holdsMarkers(after)),
      );
      // A second interview, for the secrets, is offered nothing, and would take what is new for declined.
      plan.choices.declined = interview.declined;
      const next = describeSetup(
        plan,
        { root, earlier: context.setup, changes, kept: (files) => tracked.describe(files) },
        reporter.secrets,
      );
      next.changedAt = changedAt(setup, next);
      const isCarried = (name: string): boolean => interview.questioner.namesUsed.has(name) || converted.read.has(name);
      const dropped = droppedAnswers(setup.answers, next.answers, isCarried);
      if (dropped.length > 0)
        reporter.log(
          'warn',
          `Nothing asks for ${dropped.length > 1 ? 'these answers' : 'this answer'} any more, so the record drops ${dropped.join(', ')}`,
        );
      if (!options.isResolving) warnOfFilesBeside(setup, disk, changes, reporter);
      if (marked.length > 0) next.conflicts = marked.map(({ path }) => path);
      return {
        transaction: {
          ...writingOf(changes, disk),
          setup: next,
          record,
          due,
          otherDue,
          store: storeOf(interview, options),
        },
        about: {
          ...aboutPlan('update', plan, root),
          answers: next.answers,
          migrations: migrated.ids,
          commits: await commits,
          offered,
        },
        hooks,
      };
    } catch (error) {
      if (!options.check || !(error instanceof MissingAnswers)) throw error;
      return unchanged({ unanswered: error.points.map((point) => point.message) });
    }
  }

  /** The same commits with the same answers need no plan. */
  private isUnchanged(interview: Interview): boolean {
    const { set = {}, file, askAgain } = this.options.given;
    const { folder, pins } = this.config;
    const { source, extends: recordedPins = {}, select, conflicts } = this.context.setup;
    const hasNewAnswers = Object.keys(set).length > 0 || file !== undefined || askAgain === true;
    const isSameCommit =
      source.url !== undefined &&
      'url' in folder.source &&
      folder.commit === source.commit &&
      folder.source.subdir === source.subdir;
    return (
      !this.context.due &&
      !conflicts &&
      branchesOf(this.context.setup).length === 0 &&
      !hasNewAnswers &&
      isSameCommit &&
      sameData([pins, interview.select], [recordedPins, select])
    );
  }

  /** Plans with stand-ins for the secrets, and again with the real ones only if the result would hold them anew. */
  private async prepare(interview: Interview, answers: PlainObject): Promise<Prepared> {
    const { options, config, context } = this;
    const withSameAnswers = async (changes: Given, asker?: Asker): Promise<Interview> => {
      const { select, questioner } = interview;
      const earlier = { select, answers: { ...answers, ...questioner.saved } };
      const { yes, lenient, onDefault } = options.given;
      return interviewAgain(
        await config.fresh(),
        { ...changes, earlier, set: questioner.realSecrets, yes, lenient, onDefault },
        context,
        asker,
      );
    };
    const missingSecrets = (): string[] => [...interview.questioner.standInsUsed];

    try {
      const prepared = await this.reconcile(interview);
      if (options.check || missingSecrets().length === 0) return prepared;
      const quiet = { ...context, reporter: context.reporter.silenced() };
      const planAgain = async (): Promise<Plan> =>
        (await planOver(await withSameAnswers({ standIns: otherStandInsFor(missingSecrets()) }), prepared.view, quiet))
          .plan;
      if (!(await needsRealSecrets(prepared, planAgain))) return prepared;
    } catch (error) {
      // A hook may have choked on a stand-in.
      if (options.check || missingSecrets().length === 0 || toSetupError(error).kind !== 'failed') throw error;
    }
    const needed = missingSecrets();
    const holders = context.setup.secretFiles ?? [];
    const where = holders.length > 0 ? ` It may be in ${listSome(holders, 3)}.` : '';
    context.reporter.log(
      'info',
      `This update needs ${listSome(needed)} again, which the record does not hold.${where}`,
    );
    const complete = await withSameAnswers({ neededSecrets: needed }, options.asker);
    // Only --set changes a password. One that is typed again is the old one, so that lines which hold it count as unchanged.
    const earlierSecrets = (): Record<string, string> =>
      Object.fromEntries(
        needed.flatMap((name) => {
          const value = complete.questioner.answerTo(name);
          const declared = allQuestionsOf(config).filter((question) => question.name === name);
          return typeof value === 'string' ? [name, ...declared.flatMap(namesOf)].map((each) => [each, value]) : [];
        }),
      );
    this.context = { ...this.context, earlierSecrets };
    return this.reconcile(complete);
  }

  /** What runs afterwards: all of a new task or migration, `onUpdate` commands, and the install when dependencies changed. */
  private async reconcile(interview: Interview): Promise<Prepared> {
    const { setup, due: earlier, reporter } = this.context;
    const reconciled = await reconcile(interview, this.context);
    const { plan, changes, migrated } = reconciled;
    if (this.options.sidesOf) takeSides(changes, this.options.sidesOf);
    const { commit } = this.config.folder;
    const known = tasksOf(setup);
    const tasks = interview.todos.map(({ task }) => task);
    const manifests = changes.filter(isManifest);
    const causes = new Set([
      ...tasks.flatMap(({ key }) => (known.has(key) ? [] : `task ${key}`)),
      ...migrated.ids.map((id) => `migration ${id}`),
    ]);
    if (changes.some(changesDisk) || (commit !== undefined && commit !== setup.source.commit)) causes.add('update');
    if (manifests.some((change) => change.after && changesDependencies(change))) causes.add('dependencies');
    const choice = {
      ...{
        earlier,
        config: interview.config,
        migrations: migrated.commands,
        tasks: [...tasks, ...interview.config.migrations],
      },
      isNew: (cause: string) => causes.has(cause),
      blockers: blockersOf(reconciled, this.context),
    };
    return { ...reconciled, due: chooseSteps(plan, choice, this.options, reporter) };
  }
}

/** `--select` settles a whole many-of choice, which a person may not expect. */
async function confirmRemovals({ selection, reached, config }: Interview, options: UpdateRunOptions): Promise<void> {
  if (!options.given.select?.length || options.dryRun) return;
  const isLost = (node: RouteNode): boolean =>
    selection.earlier.has(node.route) && !reached.has(node) && !selection.skipped.has(node.route);
  const lost = [...config.nodes.values()].filter((node) => isLost(node) && (!node.parent || reached.has(node.parent)));
  const names = lost.map(({ task }) => task.name).join(', ');
  const question = `--select takes out ${names}, with the files that you have not edited. ("projectsetup add" only adds.) Go on?`;
  if (lost.length > 0 && (await confirm(question, options)) === false) throw cancellation();
}
