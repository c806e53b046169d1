import { join } from 'node:path';
import { carryOut, type Operation } from '../../apply/carry-out.js';
import { Project } from '../../apply/project.js';
import { inspect, pathInside } from '../../base/disk.js';
import { describeError, failure, toSetupError } from '../../base/errors.js';
import { escapeJson } from '../../base/escaping.js';
import { RECORD_FILE } from '../../base/home.js';
import type { Outcome } from '../../base/outcome.js';
import { MissingAnswers } from '../../interview/open-points.js';
import { conflictsLeft, describeLeftConflict } from '../../operations/conflicts-left.js';
import { projectsBelow } from '../../operations/find-projects.js';
import type { UpdateRunOptions } from '../../operations/options.js';
import { updateFollowed } from '../../operations/update/update-project.js';
import { TemplateStore } from '../../plan/template-store.js';
import type { RecordedSetup } from '../../record/format.js';
import { pinOf, readSetups, sourceOf } from '../../record/record.js';
import type { Reporter } from '../../secrets/reporter.js';
import { commitOfFolder } from '../../source/local-git.js';
import { describeSource, type GitSource } from '../../source/source.js';
import { type Change, changesDisk } from '../../tree/changes.js';
import { DiskTree } from '../../tree/disk-tree.js';
import { nameOf } from '../addresses.js';
import { isNamed } from '../named-config.js';
import { conflictsIn, type ProjectResult } from '../results.js';
import { clashesIn } from './clashes.js';
import type { GatedPool } from './gated-pool.js';
import { outdatingManifests, refreshLockFiles, warnOfOtherLocks } from './lock-refresh.js';
import type { Job, Survey, WorkerStart } from './messages.js';

const MOST_COMMITS = 100;

/** Previews or makes the update of each project in a clone that follows the named config. */
export class CloneUpdater {
  private readonly templates = new TemplateStore('many plans');

  constructor(
    private readonly start: WorkerStart,
    private readonly pool: GatedPool,
    private readonly reporter: Reporter,
  ) {}

  async run({ clone, write, relock = [] }: Job): Promise<Survey> {
    const survey: Survey = { projects: [], others: [], sharesName: false, needsHistory: false };
    const { config } = this.start;
    await refreshLockFiles(
      clone,
      clone,
      relock.map((path) => ({ path, status: 'edited' })),
      { path: '.', commands: [] },
      this.reporter,
    );
    for (const root of write?.map((path) => join(clone, path)) ?? projectsBelow(clone)) {
      const result = emptyResult(pathInside(clone, root) || '.');
      this.reporter.warnings.length = 0;
      try {
        if (!inspect(join(root, RECORD_FILE))?.isFile()) throw failure(`${RECORD_FILE} is not a plain file.`);
        const setups = readSetups(new DiskTree(root, true), root);
        const index = setups.findIndex((setup) => isNamed(config, sourceOf(setup, root)));
        survey.sharesName ||= setups.some(
          ({ source: { url } }, other) => other !== index && url !== undefined && nameOf(url) === config.name,
        );
        if (index === -1) {
          survey.others.push(...setups.map(({ source }) => source.dir ?? describeSource(source as GitSource)));
          continue;
        }
        await this.update(root, setups[index] as RecordedSetup, index, write && clone, result, survey);
      } catch (thrown) {
        noteError(thrown, result, this.reporter);
      } finally {
        if (write) new Project(root).forget();
      }
      result.warnings = [...this.reporter.warnings];
      // A clone's path means nothing to the reader.
      survey.projects.push(withoutPath(this.reporter.secrets.redactAll(result), clone));
    }
    return survey;
  }

  /** With `clone`, it writes. */
  private async update(
    root: string,
    setup: RecordedSetup,
    index: number,
    clone: string | undefined,
    result: ProjectResult,
    survey: Survey,
  ): Promise<void> {
    const { pool, reporter, templates } = this;
    const { source: named } = this.start.config;
    const recorded = sourceOf(setup, root) as GitSource;
    const source = 'dir' in named ? named : { ...recorded, ref: named.ref ?? recorded.ref };
    result.from = setup.source.commit;
    const folder = await pool.open(source);
    const config = await pool.load(folder);
    const to = folder.commit ?? commitOfFolder(folder.dir);
    const commits = await pool.history(result.from, to);
    Object.assign(result, {
      to,
      extends: config.pins,
      behind: commits?.length,
      commits: commits?.slice(0, MOST_COMMITS) ?? [],
    });

    const left = conflictsLeft(setup, new DiskTree(root, true)).filter(({ isBlocked }) => !isBlocked);
    if (left.length > 0) {
      result.status = 'conflict';
      result.files = left.map((each) => ({
        path: each.path,
        status: 'conflict',
        hunks: each.hunks || undefined,
        reason: describeLeftConflict(each) ?? 'an earlier update left markers in it',
      }));
      return;
    }

    const changes: Change[] = [];
    const start = clone && commitOfFolder(clone);
    const defaults = new Map<string, unknown>();
    const options: UpdateRunOptions = {
      given: { yes: true, stored: {}, onDefault: ({ name, value }) => defaults.set(name, value) },
      review({ transaction }) {
        changes.push(...transaction.changes.filter(changesDisk));
      },
      onMissingHistory() {
        survey.needsHistory = true;
      },
      ...{ pool, templates, stores: false, dryRun: !clone, diff: this.start.withDiffs && !clone },
    };
    const operation: Operation = (project) =>
      updateFollowed(project, { index, setup, source }, config, options, reporter);
    const afterFailure =
      'Fix that and roll out again, or run "projectsetup update" in a clone of this repository yourself.';
    const outcome = await carryOut(operation, root, { ...options, inClone: { afterFailure } }, reporter).catch(
      (error) => {
        // A step may well fail over markers. It stays due, and the conflict is what a person has to see.
        if (error.kind !== 'conflict' || !error.outcome) throw error;
        reporter.log('warn', `A step failed, and is still due: ${error.message}`);
        return error.outcome as Outcome;
      },
    );
    const { files, commands, migrations = [], due = [], offered = [], pinned } = outcome;
    Object.assign(result, { commands, migrations, offered, pinned, due: due.map(({ label }) => label) });
    result.defaults = [...defaults].map(([name, value]) => ({ name, value }));
    const movesPin = (pinOf(setup) ?? pinned) !== undefined && 'url' in source && source.ref !== recorded.ref;
    const marked = new Map(changes.filter(({ hunks }) => hunks).map((change) => [change.path, change]));
    result.files = files.map((file) => ({ ...file, clashes: clashesIn(marked.get(file.path)) }));
    result.hasChanges =
      files.some(changesDisk) || migrations.length + due.length > 0 || bringsTask(setup, outcome) || movesPin;
    result.status = conflictsIn(result).length > 0 ? 'conflict' : result.hasChanges ? 'clean' : 'current';
    warnOfOtherLocks(root, changes, reporter);
    if (!clone) return;
    // Another project's conflict may hold steps back.
    if (due.some(({ reason }) => reason === undefined) && result.status !== 'conflict')
      throw failure(`${result.due.join(', ')} did not succeed.`, { details: reporter.warnings });
    await refreshLockFiles(clone, root, outdatingManifests(root, start ?? 'HEAD'), result, reporter);
  }
}

/** A new task may have commands and no files. */
function bringsTask(setup: RecordedSetup, { select, commands }: Outcome): boolean {
  return commands.length > 0 && select.some((route) => !setup.select.includes(route));
}

function emptyResult(path: string): ProjectResult {
  const lists = {
    commits: [],
    files: [],
    commands: [],
    migrations: [],
    due: [],
    defaults: [],
    offered: [],
    unanswered: [],
  };
  return { path, status: 'current', hasChanges: false, ...lists, warnings: [] };
}

function noteError(thrown: unknown, result: ProjectResult, { secrets }: Reporter): void {
  const error = toSetupError(thrown);
  result.hasChanges = false;
  if (error instanceof MissingAnswers) {
    result.status = 'needs-answers';
    result.unanswered = error.points.map(({ message, flag }) => ({ question: message, flag }));
  } else {
    result.status = error.kind === 'conflict' ? 'conflict' : 'failed';
    result.error = describeError(error, secrets);
    if (error.kind === 'conflict')
      result.error.hint =
        `Nothing was changed in this project. Run "projectsetup update" there. ${result.error.hint ?? ''}`.trim();
  }
}

function withoutPath(result: ProjectResult, clone: string): ProjectResult {
  return JSON.parse(JSON.stringify(result).replaceAll(escapeJson(clone), '.'));
}
