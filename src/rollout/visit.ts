import { failure, throwIfCancelled } from '../base/errors.js';
import { listSome } from '../base/wording.js';
import { originalOf } from '../merge/beside.js';
import { isManifest } from '../operations/update/manifests.js';
import type { Reporter } from '../secrets/reporter.js';
import { branchFor } from './addresses.js';
import { BranchHistory } from './branch-history.js';
import { runCheck } from './check.js';
import type { Clone, Tip } from './clone.js';
import type { Forges } from './forge/forges.js';
import type { NamedConfig } from './named-config.js';
import {
  asOnBranch,
  matchToCommit,
  recordedMigrations,
  takeRecordedDefaults,
  warnOfEarlierMigrations,
} from './on-branch.js';
import { noteIn, type Story, subjectOf } from './report/request-text.js';
import { RequestKeeper } from './request-keeper.js';
import type { Turn } from './request-limit.js';
import { conflictsIn, gravestOf, type ProjectResult, pathIn, type RepositoryResult } from './results.js';
import type { Seal } from './seal.js';
import type { Survey } from './worker/messages.js';
import type { Workers } from './worker/workers.js';

const OTHERS_WORK = "The branch holds other people's commits.";

/** What all visits of one rollout share. */
export interface Tour {
  config: NamedConfig;
  branch: string;
  dryRun: boolean;
  /** A shell command to run in each updated clone. */
  check?: string;
  forges: Forges;
  workers: Workers;
  reporter: Reporter;
}

/** The rollout in one repository. It fills `result` as it goes, so that an error hides nothing that was done. */
export class Visit {
  private readonly history: BranchHistory;
  private keeper: RequestKeeper | undefined;

  constructor(
    private readonly url: string,
    private readonly clone: Clone,
    private readonly tour: Tour,
    private readonly result: RepositoryResult,
    private readonly turn: Turn,
  ) {
    this.history = new BranchHistory(clone, tour.config);
  }

  async run(): Promise<void> {
    const { clone, result, tour } = this;
    const { projects, others, sharesName } = await this.survey();
    this.adopt(projects);
    if (projects.length + others.length === 0) await clone.refuseMissingDefault();
    if (projects.length === 0 && others.length > 0) result.reason = `It follows ${listSome([...new Set(others)], 3)}.`;
    if (result.status === 'failed' || result.status === 'not-following') return;
    // Two configs on one branch would each take the other's work for a person's, and tell only half of it.
    if (sharesName) clone.branch = branchFor(`${tour.config.name}-${tour.config.subdir ?? this.history.configId}`);
    result.branch = clone.branch;
    const hasChanges = projects.some((project) => project.hasChanges);
    const hosted = await tour.forges.hosting(this.url, hasChanges && !tour.dryRun);
    this.keeper =
      hosted && (await RequestKeeper.find(hosted, clone.branch).catch((error) => this.goOnWithoutRequest(error)));
    try {
      const tip = await this.tipIfNeeded(hasChanges);
      // A working copy may have changed without a commit.
      const mayBeDeclined = !('dir' in tour.config.source);
      if (!hasChanges) await this.tidyUp(tip);
      else if (mayBeDeclined && this.keeper?.wasDeclined(this.history.stateOf(projects), tip))
        this.decline('Its request was closed');
      else await (tour.dryRun ? this.preview(tip) : this.deliver(tip));
    } finally {
      result.request = this.keeper?.result(result.status === 'declined');
    }
  }

  /** Most updates need no history, so it is only fetched for one that does, as to follow a file that was moved. */
  private async survey(): Promise<Survey> {
    const { clone, tour } = this;
    const survey = await tour.workers.run({ clone: clone.root });
    if (!survey.needsHistory) return survey;
    await clone.fetchHistory();
    return tour.workers.run({ clone: clone.root });
  }

  private async tipIfNeeded(hasChanges: boolean): Promise<Tip | undefined> {
    const { clone, keeper, tour } = this;
    const isNeeded = (hasChanges && !tour.dryRun) || (keeper ? keeper.open : await clone.hasBranch());
    return isNeeded ? clone.tip() : undefined;
  }

  /** A project that needs answers was no part of what was declined. */
  private decline(how: string): void {
    const status = this.result.projects.some((project) => project.status === 'needs-answers')
      ? 'needs-answers'
      : 'declined';
    Object.assign(this.result, { status, reason: `${how}, and the config has not changed since.` });
  }

  /** An impact report is worth having without the links. */
  private goOnWithoutRequest(error: Error): undefined {
    throwIfCancelled(this.tour.reporter.signal);
    if (!this.tour.dryRun) throw error;
    this.tour.reporter.log('warn', `The open requests could not be looked up. ${error.message}`);
    return undefined;
  }

  /** Makes these the repository's projects. False if one of them has failed. */
  private adopt(projects: ProjectResult[]): boolean {
    const error = projects.find(({ status }) => status === 'failed')?.error;
    Object.assign(this.result, { projects, status: gravestOf(projects), error });
    return error === undefined;
  }

  /** The default branch needs nothing, so an open request holds a change that the config has taken back. */
  private async tidyUp(tip: Tip | undefined): Promise<void> {
    const { keeper, result } = this;
    const state = keeper ? keeper.open && noteIn(keeper.open)?.state : tip && (await this.history.stateOn(tip));
    // One that was made with another --branch is an upgrade that still waits.
    if (!tip || result.status !== 'current' || !state?.startsWith(this.history.refTag)) return;
    if (!keeper) {
      if (state !== this.history.stateOf(result.projects))
        result.reason = `${this.clone.branch} holds an earlier update. ${
          this.history.isOursAlone(tip)
            ? 'Delete that branch; it needs no merging.'
            : "Save the other people's commits on it, and delete that branch."
        }`;
    } else if (this.tour.dryRun) result.reason = 'Its open request holds a change that the config has taken back.';
    else if (this.history.isOursAlone(tip)) await keeper.closeAsObsolete();
    else await this.deliver(tip);
  }

  /** Where people have pushed to the branch, the real run would update that, and not the default branch. */
  private async preview(tip: Tip | undefined): Promise<void> {
    const { clone, result, tour } = this;
    const found = result.projects;
    const base = tip && (await clone.defaultBranch());
    const isOnTop = base !== undefined && (await this.parentsFor(tip, base)).at(-1) !== base.commit;
    let onBranch = tip && isOnTop ? await this.surveyBranch(tip.commit, base) : found;
    if (
      tip &&
      isOnTop &&
      (await this.history.wasReverted(this.history.stateOf(found), onBranch, tip.commit, base.commit))
    )
      return this.decline('The update was reverted on its branch');
    if (tour.check !== undefined && gravestOf(onBranch) !== 'failed') onBranch = await this.write(onBranch);
    const unmergeable = tip && isOnTop ? await clone.conflictsOfMerging(tip.commit, base.commit) : [];
    const shown = isOnTop ? found.map((project) => asOnBranch(project, onBranch, unmergeable)) : onBranch;
    if (isOnTop) result.reason = OTHERS_WORK;
    if (this.adopt(shown)) await this.check(shown);
  }

  private async deliver(tip: Tip | undefined): Promise<void> {
    const { clone, result, tour, keeper } = this;
    const base = await clone.defaultBranch();
    const found = result.projects;
    const state = this.history.stateOf(found);
    const parents = await this.parentsFor(tip, base);
    const isOnTop = parents.at(-1) !== base.commit;
    let onBranch = isOnTop ? await this.surveyBranch(parents[0] as string, base) : found;
    const isThere =
      !isOnTop && this.history.isOursAlone(tip) && tip.parents[0] === base.commit && tip.seal.state === state;
    let writes = !isThere && gravestOf(onBranch) !== 'failed' && onBranch.some(({ hasChanges }) => hasChanges);
    if (isOnTop && writes && (await this.history.wasReverted(state, onBranch, parents[0] as string, base.commit)))
      return this.decline('The update was reverted on its branch');
    if (writes && !isOnTop) keeper?.refuseOtherBase(base.name);
    const isNew = keeper ? !keeper.open : !tip;
    if (!isNew) this.turn.pass();
    else if (this.turn.isHopeless()) return this.postpone();

    if (writes) onBranch = await this.write(onBranch);
    if (gravestOf(onBranch) === 'failed' || (writes && !onBranch.some(({ hasChanges }) => hasChanges)))
      return void this.adopt(onBranch);
    if (isOnTop && (await this.refreshLocksAfterResolving(onBranch, parents[0] as string, base.commit))) writes = true;
    if (!writes && !tip) return;
    let commit = tip?.commit as string;
    if (writes) {
      const seal: Seal = {
        config: this.history.configId,
        state,
        kind: isOnTop || parents.length > 1 ? 'added' : 'alone',
      };
      // Without the file beside it, a conflict would not show on the branch.
      const forced = onBranch.flatMap((project) =>
        project.files.flatMap(({ path, from }) => (from || originalOf(path) !== path ? pathIn(project, path) : [])),
      );
      commit = await clone.commit(parents, subjectOf(clone.branch, onBranch), seal, forced);
    } else await clone.checkOut(commit);
    if (writes || isThere) matchToCommit(onBranch, await clone.changedBetween(parents.at(-1) as string, commit));
    const unmergeable = isOnTop ? await clone.conflictsOfMerging(commit, base.commit) : [];
    const shown = isOnTop ? found.map((project) => asOnBranch(project, onBranch, unmergeable)) : onBranch;
    if (isOnTop) for (const project of shown) takeRecordedDefaults(project, clone.root, tour.config);
    this.adopt(shown);
    await this.check(shown);
    if (isNew && !(await this.turn.claim())) return this.postpone();

    const hasConflicts = gravestOf(shown) === 'conflict';
    const story: Story = {
      state,
      commit,
      hasConflicts,
      onBranch,
      projects: shown,
      branch: clone.branch,
      configName: tour.config.name,
      hasOthersWork: isOnTop,
    };
    if (writes) {
      await keeper?.warnOfConflicts(story);
      await clone.push(commit, tip?.commit);
      if (isNew) this.turn.spend();
    }
    Object.assign(result, {
      commit,
      pushed: writes,
      reason: isOnTop ? OTHERS_WORK : undefined,
    });
    await keeper?.tell(story, base.name);
    if (isNew && !writes) this.turn.spend();
  }

  private postpone(): void {
    Object.assign(this.result, { postponed: true, reason: 'It waits for a later run, because of --limit.' });
  }

  /** The projects as a branch with people's work has them. It has to be about the same update as the default branch is. */
  private async surveyBranch(tip: string, base: { name: string; commit: string }): Promise<ProjectResult[]> {
    const { clone, result } = this;
    await this.noticeEarlierMigrations(tip, base.commit);
    await clone.checkOut(tip);
    const { projects } = await this.survey();
    for (const { path, to, hasChanges } of result.projects) {
      const there = projects.find((each) => each.path === path);
      if (!hasChanges || there?.status === 'failed' || there?.to === to) continue;
      const problem = there ? 'follows another ref of the config' : 'is missing';
      throw failure(`${clone.branch} holds other people's commits, and there the project in "${path}" ${problem}.`, {
        hint: there
          ? 'Merge or delete that branch first, or give the same --branch as for it.'
          : `Merge ${base.name} into that branch, or delete it.`,
      });
    }
    return projects;
  }

  /** The default branch has to be checked out. */
  private async noticeEarlierMigrations(tip: string, base: string): Promise<void> {
    const { clone, result, tour } = this;
    const earlier = await this.history.commitBefore(this.history.stateOf(result.projects), tip, base);
    if (!earlier) return;
    const read = (project: ProjectResult): string[] => recordedMigrations(project, clone.root, tour.config);
    const done = result.projects.map(read);
    await clone.checkOut(earlier);
    for (const [index, project] of result.projects.entries())
      warnOfEarlierMigrations(project, done[index] ?? [], read(project));
  }

  /** A package.json that was in conflict has had no lock file made for it, unless the person who resolved it did that. */
  private async refreshLocksAfterResolving(onBranch: ProjectResult[], tip: string, base: string): Promise<boolean> {
    if (gravestOf(onBranch) === 'conflict') return false;
    const manifests = this.result.projects.flatMap((project) =>
      conflictsIn(project)
        .filter(isManifest)
        .map(({ path }) => pathIn(project, path)),
    );
    const [last] = await this.clone.sealedCommits(tip, base);
    if (last) manifests.push(...(await this.clone.markedManifestsAt(last.commit)));
    if (manifests.length === 0) return false;
    await this.tour.workers.run({ clone: this.clone.root, write: [], relock: manifests });
    return this.clone.hasEdits();
  }

  /** The last is the one to update. Only our own lone commit is ever left out of the branch's history. */
  private async parentsFor(
    tip: Tip | undefined,
    { name, commit: base }: { name: string; commit: string },
  ): Promise<string[]> {
    if (!tip || this.history.isOursAlone(tip)) return [base];
    const merge =
      (await this.clone.mergeOf(tip.commit, base)) ??
      (this.keeper?.wasMergedAt(tip.commit, name) ? 'squashed' : undefined);
    return merge === 'merged' ? [base] : merge === 'squashed' ? [tip.commit, base] : [tip.commit];
  }

  /** Really updates those that have changes. If one of them stops half way, none has anything to commit. */
  private async write(previewed: ProjectResult[]): Promise<ProjectResult[]> {
    const write = previewed.flatMap(({ path, hasChanges }) => (hasChanges ? path : []));
    const { projects } = await this.tour.workers.run({ clone: this.clone.root, write });
    const isWhole = projects.every(({ error, unanswered }) => !error && unanswered.length === 0);
    return previewed.map((earlier) => {
      const project = projects.find(({ path }) => path === earlier.path) ?? earlier;
      const diffs = new Map(earlier.files.map(({ path, diff }) => [path, diff]));
      for (const file of project.files) file.diff = diffs.get(file.path);
      return isWhole ? project : { ...project, hasChanges: false };
    });
  }

  /** Over markers, any check would fail. */
  private async check(projects: ProjectResult[]): Promise<void> {
    const { check, reporter } = this.tour;
    if (check === undefined || gravestOf(projects) === 'conflict') return;
    await runCheck(check, this.clone.root, reporter.signal);
  }
}
