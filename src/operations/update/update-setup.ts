import { finish, madeBy, writesOf } from '../../apply/finish.js';
import type { Project } from '../../apply/project.js';
import { fileOutcomes, outcomeOf, plannedCommands } from '../../apply/report.js';
import { insistUnchanged } from '../../apply/unchanged.js';
import { toSetupError } from '../../base/errors.js';
import { own, sameData, sortKeys } from '../../base/objects.js';
import type { Outcome } from '../../base/outcome.js';
import { withTemporaryFolder } from '../../base/temporary.js';
import type { LoadedConfig } from '../../config/model.js';
import type { Given } from '../../interview/given.js';
import type { Interview } from '../../interview/interview.js';
import { MissingAnswers } from '../../interview/open-points.js';
import { holdsMarkers, refuseLeftMarkers } from '../../merge/markers.js';
import { RECORD_FILE } from '../../plan/workspace.js';
import type { RecordedEdits, RecordedSetup } from '../../record/format.js';
import { describeSetup, readRecord, recordedSource, recordItem } from '../../record/record.js';
import type { Reporter } from '../../secrets/reporter.js';
import { otherStandInsFor, standInsFor } from '../../secrets/stand-ins.js';
import { storedAnswers } from '../../source/history.js';
import { identityOf } from '../../source/source.js';
import { type Change, changesDisk } from '../../tree/changes.js';
import { DiskTree } from '../../tree/disk-tree.js';
import type { ConfigPool } from '../config-pool.js';
import type { FollowedConfig } from '../followed.js';
import type { UpdateOptions } from '../options.js';
import { type FollowUp, followUpOf } from './follow-up.js';
import { type Reconciled, reconcile } from './reconcile.js';
import { earlierOf, interviewAgain, planOver, type Replanning } from './replan.js';
import { needsRealSecrets } from './secret-needs.js';

interface Prepared extends Reconciled {
  interview: Interview;
  followUp: FollowUp;
}

/** Brings one entry of a project's record up to date with `config`. Unless it is a dry run, the caller holds the lock. */
export class SetupUpdate {
  private readonly setup: RecordedSetup;
  private readonly disk: DiskTree;
  /** This is the retry of a setup whose commands did not all run. */
  private readonly resumes: boolean;

  constructor(
    private readonly project: Project,
    private readonly followed: FollowedConfig,
    private readonly config: LoadedConfig,
    private readonly options: UpdateOptions & { pool: ConfigPool; mayResume?: boolean },
    private readonly reporter: Reporter,
  ) {
    this.setup = followed.setup;
    this.disk = new DiskTree(project.root, true);
    this.resumes = options.mayResume === true && project.unfinished?.source === identityOf(followed.source);
  }

  async run(): Promise<Outcome> {
    const { project, setup, config, options, reporter } = this;
    refuseLeftMarkers(setup, this.disk);
    const source = recordedSource(config.folder, project.root);
    const commits = options.check
      ? undefined
      : options.pool.commits(config.folder.source, setup.source.commit, source.commit);
    const others = readRecord(project.root)?.setups.filter((_, index) => index !== this.followed.index);
    if (!this.resumes && project.unfinished?.source === identityOf(this.followed.source)) {
      reporter.log('warn', 'Some commands of the setup never ran. Setting up again from the same source runs them.');
    }
    const unchanged: Outcome = {
      ...{ action: 'update', target: project.root, dryRun: options.dryRun ?? false, source },
      ...{ select: setup.select, answers: setup.answers, files: [], commands: [], warnings: reporter.warnings },
    };
    try {
      const given = {
        stored: storedAnswers(config.folder.source),
        earlier: earlierOf(setup),
        standIns: standInsFor(setup.secrets),
        ...options.given,
      };
      const interview = await interviewAgain(
        config,
        given,
        { root: project.root, setup, reporter },
        options.check ? undefined : options.asker,
      );
      options.onInterview?.(interview);
      const offered = interview.selection.unoffered;
      if (this.isUnchanged(interview)) {
        await this.write({ ...setup, source, declined: setup.declined && interview.declined }, []);
        return { ...unchanged, offered };
      }
      const prepared = await withTemporaryFolder((scratch) =>
        this.prepare(interview, given, {
          root: project.root,
          setup,
          reporter,
          scratch,
          install: options.install,
          others,
        }),
      );
      return { ...(await this.apply(prepared)), commits: await commits, offered };
    } catch (error) {
      if (!options.check || !(error instanceof MissingAnswers)) throw error;
      return { ...unchanged, unanswered: error.points.map((point) => point.message) };
    }
  }

  /** The same commits with the same answers need no plan. */
  private isUnchanged(interview: Interview): boolean {
    const { set = {}, file, askAgain } = this.options.given;
    const hasNewAnswers = Object.keys(set).length > 0 || file !== undefined || askAgain === true;
    return (
      !this.resumes &&
      !this.setup.conflicts &&
      !hasNewAnswers &&
      this.isSameCommit &&
      sameData(interview.select, this.setup.select)
    );
  }

  private get isSameCommit(): boolean {
    const { folder, pins } = this.config;
    const { source, extends: recordedPins = {} } = this.setup;
    const subdir = 'url' in folder.source ? folder.source.subdir : undefined;
    return (
      source.url !== undefined &&
      folder.commit === source.commit &&
      subdir === source.subdir &&
      sameData(pins, recordedPins)
    );
  }

  /** Plans with stand-ins for the secrets, and again with the real ones only if the result would hold them anew. */
  private async prepare(interview: Interview, given: Given, replanning: Replanning): Promise<Prepared> {
    const { options, config } = this;
    const withSameAnswers = async (changes: Given, silent: boolean): Promise<Interview> => {
      const earlier = { select: interview.select, answers: { ...this.setup.answers, ...interview.questioner.saved } };
      const again = { ...changes, earlier, set: interview.questioner.realSecrets, yes: given.yes };
      const asker = silent ? undefined : options.asker;
      return interviewAgain(
        await config.fresh(),
        again,
        { ...replanning, setup: { ...this.setup, setup: { ...interview.scope.facts.fixed } } },
        asker,
      );
    };
    const missingSecrets = (): string[] => [...interview.questioner.standInsUsed];

    try {
      const prepared = await this.reconcile(interview, replanning);
      if (options.check || missingSecrets().length === 0) return prepared;
      const quiet = { ...replanning, reporter: this.reporter.silenced() };
      const planAgain = async () =>
        planOver(await withSameAnswers({ standIns: otherStandInsFor(missingSecrets()) }, true), prepared.view, quiet);
      if (!(await needsRealSecrets(prepared, planAgain))) return prepared;
    } catch (error) {
      // A hook may have choked on a stand-in.
      if (options.check || missingSecrets().length === 0 || toSetupError(error).kind !== 'failed') throw error;
    }
    return this.reconcile(await withSameAnswers({ neededSecrets: missingSecrets() }, false), replanning);
  }

  private async reconcile(interview: Interview, replanning: Replanning): Promise<Prepared> {
    const reconciled = await reconcile(interview, this.disk, replanning, this.options, this.options.pool);
    const { theirs, changes, migrated } = reconciled;
    const { commit } = this.config.folder;
    const hasMoved = changes.some(changesDisk) || (commit !== undefined && commit !== this.setup.source.commit);
    const { commands, finishers } = followUpOf(theirs, this.setup, changes, { hasMoved, resumes: this.resumes });
    // A migration's own install stands in for the plan's.
    const rest = commands.filter(({ install }) => !install || !migrated.commands.some((each) => each.install));
    const all = [...migrated.commands, ...rest].sort((a, b) => Number(b.install ?? false) - Number(a.install ?? false));
    return { ...reconciled, interview, followUp: { commands: all, finishers } };
  }

  private async apply({ interview, theirs, changes, followUp, migrated }: Prepared): Promise<Outcome> {
    const { project, options, reporter, setup } = this;
    const { dryRun = false, solveConflicts } = options;
    const { runner } = theirs;
    const files = await fileOutcomes(
      changes.filter(({ status }) => status !== 'identical'),
      options.diff ?? false,
    );
    const results = { action: 'update' as const, target: project.root, dryRun, files, migrations: migrated.ids };
    if (dryRun) {
      interview.warnAboutUnusedAnswers();
      return outcomeOf(
        interview,
        { ...results, commands: plannedCommands(followUp.commands, runner.workspace.skipsInstall) },
        reporter,
      );
    }

    const next = describeSetup(
      { interview, files: theirs.files, project: project.root, earlier: setup, changes },
      reporter,
    );
    // Edits that could not be made this time are still ours to make.
    const skipped = [...runner.workspace.skippedEdits].map((path): [string, RecordedEdits] => [
      path,
      { ...own(setup.edited, path), hash: undefined },
    ]);
    if (skipped.length > 0) next.edited = sortKeys([...Object.entries(next.edited ?? {}), ...skipped]);
    const conflicts = changes
      .filter(({ status, after, blocked }) => status === 'conflict' && (blocked || holdsMarkers(after)))
      .map(({ path }) => path);
    await this.write({ ...next, conflicts: conflicts.length > 0 ? conflicts : undefined }, changes);

    const progress = this.resumes ? project.unfinished : undefined;
    const finished = await finish(runner, {
      project,
      solveConflicts,
      wasEmpty: false,
      made: madeBy(changes),
      ...followUp,
      progress,
    });
    interview.warnAboutUnusedAnswers();
    const all = finished.changes.length > 0 ? await fileOutcomes([...changes, ...finished.changes], false) : files;
    return outcomeOf(interview, { ...results, files: all, commands: finished.commands }, reporter);
  }

  private async write(next: RecordedSetup, changes: Change[]): Promise<void> {
    if (this.options.dryRun) return;
    const { project } = this;
    const setups = readRecord(project.root)?.setups.with(this.followed.index, next) ?? [next];
    const recordWrites = sameData(next, this.setup) ? [] : [{ path: RECORD_FILE, item: recordItem(setups) }];
    insistUnchanged(changes, (path) => this.disk.get(path), project.root);
    await project.journal.write([...writesOf(changes), ...recordWrites], this.reporter.signal);
    project.journal.commit();
  }
}
