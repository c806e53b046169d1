import { join } from 'node:path';
import { carryOut } from '../apply/carry-out.js';
import { Project } from '../apply/project.js';
import { removeTree } from '../base/disk.js';
import type { ErrorData } from '../base/error-data.js';
import { describeError, failure, messageOf, toSetupError } from '../base/errors.js';
import { listSome } from '../base/wording.js';
import type { LoadedConfig } from '../config/model.js';
import type { Asker } from '../interview/asker.js';
import { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import { Interview } from '../interview/interview.js';
import { MissingAnswers } from '../interview/open-points.js';
import type { ConfigPool } from '../operations/config-pool.js';
import { setUp } from '../operations/set-up.js';
import { makePlan, type Plan } from '../plan/make-plan.js';
import { TemplateStore } from '../plan/template-store.js';
import { Reporter } from '../secrets/reporter.js';
import { EMPTY_TREE } from '../tree/disk-tree.js';
import { portabilityProblems } from '../tree/portability.js';
import { AwkwardAsker } from './awkward-answers.js';
import { BlankAnswers } from './blank-answers.js';
import { SyntaxCheck } from './check-files.js';
import { onlyTheAuthorHas } from './lint-config.js';
import { type Reads, ReadWatcher } from './reads.js';
import { Steadiness } from './steadiness.js';
import { tryUpdate } from './update-case.js';
import { DecidingAsker, following } from './walks.js';

/** What `setup.folder` is in every case. */
export const CASE_FOLDER = 'my-project';

export interface CaseSettings {
  given: Given;
  /** A shell command to run in each project, after really setting it up. */
  run?: string;
  install?: boolean;
}

export interface Case {
  values: [id: string, value: string][];
  /** It is the first to make one of its decisions, so it also gets the checks that are too slow for all. */
  isNovel: boolean;
}

export interface CaseResult {
  error?: ErrorData;
  warnings: string[];
  milliseconds: number;
  /** What only counts over all cases. */
  seen?: { reads?: Reads; removals: [written: string, hasMatched: boolean][]; files: string[] };
}

/** Tries cases one after another, each with fresh module state. */
export class CaseRunner {
  private readonly templates = new TemplateStore('many plans');
  private readonly syntax = new SyntaxCheck();
  private readonly steadiness = new Steadiness();
  private readonly repeated = new Set<string>();
  /** The config's files that an earlier result has named. */
  private readonly told = new Set<string>();
  private readonly blanks: BlankAnswers;
  private readonly facts: Facts;
  private readonly project: string;

  /** `scratch` is an empty folder of its own. */
  constructor(
    private readonly config: LoadedConfig,
    private readonly settings: CaseSettings,
    private readonly scratch: string,
    private readonly signal: AbortSignal,
    /** For `--since`: the config as it was. */
    private readonly earlier?: { config: LoadedConfig; pool: ConfigPool },
  ) {
    this.project = join(scratch, 'real', CASE_FOLDER);
    this.facts = new Facts(this.project);
    this.blanks = new BlankAnswers(config);
  }

  async run({ values, isNovel }: Case): Promise<CaseResult> {
    const started = performance.now();
    const reporter = new Reporter({ signal: this.signal });
    const deciding = (): DecidingAsker => new DecidingAsker(following(new Map(values)));
    const { config: current, earlier, project, settings } = this;
    let [error, seen] = [undefined as ErrorData | undefined, undefined as CaseResult['seen']];
    try {
      if (earlier)
        await tryUpdate({
          earlier: earlier.config,
          pool: earlier.pool,
          current,
          given: settings.given,
          asker: deciding(),
          project,
          reporter,
        });
      else seen = await this.trySetup(deciding, isNovel, reporter);
    } catch (thrown) {
      error = describeError(toSetupError(thrown), reporter.secrets);
    }
    return { error, seen, warnings: reporter.warnings, milliseconds: performance.now() - started };
  }

  private async trySetup(
    deciding: () => DecidingAsker,
    isNovel: boolean,
    reporter: Reporter,
  ): Promise<CaseResult['seen']> {
    const first = await this.plan(this.settings.given, deciding(), reporter);
    const { interview, overlaps, files } = first;
    const warnings = [
      ...this.flawsIn(first),
      ...this.blanks.warnings(files, interview.scope.answers),
      ...overlaps.map(({ path, tasks }) => `Tasks "${tasks[0]}" and "${tasks[1]}" both write ${path}.`),
      ...first.displacements.map(
        ({ task, path, key }) =>
          `Task "${task}" throws out "${key}" in ${path}, as it merges a value of another kind there. Give both the same kind, or use "modify" to replace it.`,
      ),
      ...this.config.origin.modules.undeclaredPackages.map(onlyTheAuthorHas),
    ];
    for (const warning of warnings) reporter.log('warn', warning);
    interview.warnAboutUnusedAnswers();
    const same: Given = { file: interview.answerSet, set: interview.questioner.realSecrets, yes: true, stored: {} };
    const unsteady =
      !isNovel && this.steadiness.hasSeenAllOf(first)
        ? []
        : this.steadiness.differences(first, await this.plan(same, undefined, reporter.silenced()));
    if (unsteady.length > 0)
      reporter.log(
        'warn',
        `Two plans of one case differ in ${listSome(unsteady, 5)}, which spoils updates. Use setup.now, or a hidden question.`,
      );
    await this.tryRepeatables(interview, same, reporter);
    const reads = isNovel ? await this.watchReads(deciding(), reporter) : undefined;
    if (isNovel) await this.tryAwkwardAnswers(new AwkwardAsker(deciding()), reporter);
    if (this.settings.run !== undefined) await this.tryForReal(same, this.settings.run, reporter);
    const used = [...files.values()].flatMap(({ template }) => template?.path ?? []);
    const news = [...used, ...this.templates.included, ...interview.config.origin.modules.loadedFiles].filter(
      (path) => !this.told.has(path) && this.told.add(path),
    );
    return { reads, removals: [...first.removals], files: news };
  }

  /** Throws for JSON and YAML that does not parse. */
  private flawsIn({ files }: Plan): string[] {
    return [...this.syntax.run(files), ...portabilityProblems([...files.keys()], 'win32')];
  }

  /** In a plan of its own, as watching changes what the answers are made of. */
  private async watchReads(asker: DecidingAsker, reporter: Reporter): Promise<Reads | undefined> {
    const watcher = new ReadWatcher(this.config);
    const planned = await this.plan(this.settings.given, asker, reporter.silenced(), watcher).catch(() => undefined);
    return planned && watcher.result(planned.interview);
  }

  private async tryAwkwardAnswers(asker: AwkwardAsker, reporter: Reporter): Promise<void> {
    const own = new Reporter({ signal: this.signal });
    const problems = await this.plan(this.settings.given, asker, own)
      .then((plan) => this.flawsIn(plan))
      .catch((error) => [own.secrets.redact(messageOf(error))]);
    const names = [...asker.typed.keys()].map((name) => `"${name}"`).join(' or ');
    const tried = [...new Set(asker.typed.values())].map((text) => `“${text}”`).join(' or ');
    for (const problem of [...own.warnings, ...problems].filter((each) => !reporter.warnings.includes(each)))
      reporter.log(
        'warn',
        `With an answer such as ${tried || 'an awkward password'}: ${problem} A "pattern" on ${names || 'the question'} that refuses it would prevent this.`,
      );
  }

  private async plan(
    given: Given,
    asker: (Asker & { varies: boolean }) | undefined,
    reporter: Reporter,
    watcher?: ReadWatcher,
  ): Promise<Plan & { interview: Interview }> {
    const { project, templates, facts } = this;
    const interview = await new Interview(await this.config.fresh(), {
      given,
      facts,
      asker,
      reporter,
      onMiss: watcher?.onMiss,
    }).conduct();
    watcher?.noteAnswered(interview);
    if (asker) asker.varies = false;
    const { plan } = await makePlan(interview, {
      project,
      tree: EMPTY_TREE,
      reporter,
      templates,
      scratch: this.scratch,
    });
    return { ...plan, interview };
  }

  /** `add` runs these on a finished project, so each is planned after the tasks of every selection that allows it. */
  private async tryRepeatables(
    { scope: { chosen }, select }: Interview,
    same: Given,
    reporter: Reporter,
  ): Promise<void> {
    for (const { key, repeatable, requires } of this.config.tasks.values()) {
      const attempt = JSON.stringify([key, select]);
      if (!repeatable || chosen.has(key) || !requires.every((each) => chosen.has(each)) || this.repeated.has(attempt))
        continue;
      const { set, file } = this.settings.given;
      try {
        this.syntax.run(
          (
            await this.plan(
              { ...same, set: { ...file?.answers, ...set, ...same.set }, extraTasks: [key] },
              undefined,
              reporter.silenced(),
            )
          ).files,
        );
        this.repeated.add(attempt);
      } catch (error) {
        if (!(error instanceof MissingAnswers)) throw error;
        reporter.log(
          'warn',
          `The repeatable task "${key}" was not tested. It needs ${error.points.map(({ flag }) => flag).join(' ')}.`,
        );
      }
    }
  }

  private async tryForReal(given: Given, command: string, reporter: Reporter): Promise<void> {
    const { runProgram } = await import('../base/run-program.js');
    const project = new Project(this.project);
    const options = { given, install: this.settings.install, stores: false };
    try {
      const config = await this.config.fresh();
      await carryOut((view) => setUp(config, view, options, reporter), project.root, {}, reporter);
      const { problem, output } = await runProgram([command], { cwd: project.root, signal: this.signal, shell: true });
      if (problem) throw failure(`"${command}" ${problem}.`, { details: output });
    } finally {
      project.forget();
      removeTree(project.root);
    }
  }
}
