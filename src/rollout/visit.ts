import { posix } from 'node:path';
import { inheritedIn } from '../base/environment.js';
import { failure, throwIfCancelled } from '../base/errors.js';
import { shortHash } from '../base/hash.js';
import { RECORD_FILE } from '../base/home.js';
import { guardingVariables } from '../base/script-guard.js';
import { listSome } from '../base/wording.js';
import type { Reporter } from '../secrets/reporter.js';
import { changesDisk } from '../tree/changes.js';
import { keyOf } from './addresses.js';
import type { Clone, Tip } from './clone.js';
import type { Forges } from './forge/forges.js';
import type { NamedConfig } from './named-config.js';
import { type Story, subjectOf } from './report/request-text.js';
import { RequestKeeper } from './request-keeper.js';
import {
  conflictsIn,
  gravestOf,
  type ProjectFile,
  type ProjectResult,
  pathIn,
  type RepositoryResult,
} from './results.js';
import type { Seal } from './seal.js';
import { patienceInSeconds, tookTooLong, type Workers } from './worker/workers.js';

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
  private keeper: RequestKeeper | undefined;

  constructor(
    private readonly url: string,
    private readonly clone: Clone,
    private readonly tour: Tour,
    private readonly result: RepositoryResult,
  ) {}

  async run(): Promise<void> {
    const { clone, result, tour } = this;
    const { projects, others } = await tour.workers.run({ clone: clone.root });
    this.adopt(projects);
    if (projects.length === 0 && others.length > 0) result.reason = `It follows ${listSome([...new Set(others)], 3)}.`;
    if (result.status === 'failed' || result.status === 'not-following') return;
    const hasChanges = projects.some((project) => project.hasChanges);
    const hosted = await tour.forges.hosting(this.url, hasChanges && !tour.dryRun);
    this.keeper =
      hosted && (await RequestKeeper.find(hosted, tour.branch).catch((error) => this.goOnWithoutRequest(error)));
    try {
      const tip = tour.dryRun || !(hasChanges || this.keeper?.open) ? undefined : await clone.tip();
      if (!hasChanges) await this.tidyUp(tip);
      else if (this.keeper?.wasDeclined(stateOf(projects), tip)) {
        Object.assign(result, {
          status: 'declined',
          reason: 'Its request was closed, and the config has not changed since.',
        });
      } else if (!tour.dryRun) await this.deliver(tip);
      else if (tour.check !== undefined && this.adopt(await this.write(projects))) await this.check(projects);
    } finally {
      result.request = this.keeper?.result(result.status === 'declined');
    }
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

  private async tidyUp(tip: Tip | undefined): Promise<void> {
    if (this.result.status !== 'current' || !this.isOursAlone(tip)) return;
    await this.keeper?.closeAsObsolete();
  }

  private async deliver(tip: Tip | undefined): Promise<void> {
    const { clone, result, tour } = this;
    const base = await clone.defaultBranch();
    const found = result.projects;
    const state = stateOf(found);
    const parents = await this.parentsFor(tip, base.commit);
    const isOnTop = parents.at(-1) !== base.commit;
    let onBranch = found;
    if (isOnTop) {
      await clone.checkOut(parents[0] as string);
      onBranch = (await tour.workers.run({ clone: clone.root })).projects;
      const lacking = found.filter(
        ({ path, hasChanges }) => hasChanges && !onBranch.some((each) => each.path === path),
      );
      if (lacking.length > 0) {
        throw failure(
          `${tour.branch} holds other people's commits, and lacks the project in ${listSome(lacking.map(({ path }) => path))}.`,
          {
            hint: `Merge ${base.name} into that branch, or delete it.`,
          },
        );
      }
    }
    const isThere = !isOnTop && this.isOursAlone(tip) && tip.parents[0] === base.commit && tip.seal.state === state;
    const writes = !isThere && gravestOf(onBranch) !== 'failed' && onBranch.some(({ hasChanges }) => hasChanges);
    if (writes) onBranch = await this.write(onBranch);
    const shown = isOnTop ? found.map((project) => asOnBranch(project, onBranch)) : onBranch;
    if (!this.adopt(shown) || (writes && !onBranch.some(({ hasChanges }) => hasChanges))) return;

    let commit = tip?.commit as string;
    if (writes) {
      const seal: Seal = { config: this.configId, state, kind: isOnTop || parents.length > 1 ? 'added' : 'alone' };
      const made = await clone.commit(parents, subjectOf(tour.branch, onBranch), seal);
      commit = made.commit;
      matchToCommit(onBranch, made.paths);
      await this.check(onBranch);
    }
    const hasConflicts = gravestOf(onBranch) === 'conflict';
    const story: Story = {
      state,
      commit,
      hasConflicts,
      onBranch,
      projects: shown,
      branch: tour.branch,
      configName: tour.config.name,
      hasOthersWork: isOnTop,
    };
    if (writes) {
      await this.keeper?.warnOfConflicts(story);
      await clone.push(commit, tip?.commit);
    }
    Object.assign(result, {
      commit,
      pushed: writes,
      reason: isOnTop ? "The branch holds other people's commits." : undefined,
    });
    await this.keeper?.tell(story, base.name);
  }

  /** The last is the one to update. Only our own lone commit is ever left out of the branch's history. */
  private async parentsFor(tip: Tip | undefined, base: string): Promise<string[]> {
    if (!tip || this.isOursAlone(tip)) return [base];
    const merge =
      (await this.clone.mergeOf(tip.commit, base)) ?? (this.keeper?.wasMergedAt(tip.commit) ? 'squashed' : undefined);
    return merge === 'merged' ? [base] : merge === 'squashed' ? [tip.commit, base] : [tip.commit];
  }

  private get configId(): string {
    const { urls, subdir } = this.tour.config;
    return shortHash(`${keyOf(urls[0] as string)} ${subdir ?? ''}`).slice(0, 8);
  }

  private isOursAlone(tip: Tip | undefined): tip is Tip & { seal: Seal } {
    return tip?.seal?.kind === 'alone' && tip.seal.config === this.configId;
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
    const { runProgram } = await import('../base/run-program.js');
    const { root: cwd } = this.clone;
    const timeout = AbortSignal.timeout(patienceInSeconds() * 1000);
    const signal = AbortSignal.any([timeout, ...(reporter.signal ? [reporter.signal] : [])]);
    const { problem, output } = await runProgram([check], {
      cwd,
      signal,
      shell: true,
      env: guardingVariables(inheritedIn(cwd)),
    }).catch((error) => {
      throw timeout.aborted ? tookTooLong(`"${check}"`) : error;
    });
    if (problem) throw failure(`"${check}" ${problem} after the update.`, { details: output });
  }
}

/** Changes when the config, or one that it extends, moves on for any of the projects. */
function stateOf(projects: ProjectResult[]): string {
  const states = projects.flatMap((project) =>
    project.hasChanges ? JSON.stringify([project.to, project.extends]) : [],
  );
  return shortHash([...new Set(states)].sort().join());
}

/** What the request as a whole changes, with the conflicts that are on its branch now. */
function asOnBranch(project: ProjectResult, onBranch: ProjectResult[]): ProjectResult {
  const now = onBranch.find(({ path }) => path === project.path);
  if (!now) return project;
  const conflicts = conflictsIn(now);
  const others = project.files
    .filter(({ path }) => !conflicts.some((each) => each.path === path))
    .map((file): ProjectFile => (file.status === 'conflict' ? { path: file.path, status: 'resolved' } : file));
  const status = now.status === 'current' && project.status !== 'current' ? 'clean' : now.status;
  const { error, unanswered, due, defaults } = now;
  return {
    ...project,
    status,
    error,
    unanswered,
    due,
    files: [...conflicts, ...others],
    defaults: defaults.length > 0 ? defaults : project.defaults,
  };
}

/** Adds what commands have changed, and says what git has left out. */
function matchToCommit(projects: ProjectResult[], committed: string[]): void {
  const unlisted = new Set(committed);
  for (const project of projects) {
    for (const file of project.files.filter(changesDisk)) {
      if (file.from) unlisted.delete(pathIn(project, file.from));
      const isMissing =
        !unlisted.delete(pathIn(project, file.path)) && file.status === 'created' && !file.path.endsWith('/');
      if (isMissing) project.warnings.push(`git ignores ${file.path}, so it is not in the commit.`);
    }
  }
  for (const path of unlisted) {
    const changed = projects.filter(({ hasChanges }) => hasChanges);
    const project = changed.findLast((each) => path.startsWith(pathIn(each, ''))) ?? changed[0];
    const isBeside = project && conflictsIn(project).some((file) => path.startsWith(`${pathIn(project, file.path)}.`));
    if (project && !isBeside && posix.basename(path) !== RECORD_FILE)
      project.files.push({ path: posix.relative(project.path, path), status: 'edited', reason: 'by a command' });
  }
}
