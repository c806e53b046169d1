import { format } from 'node:util';
import { cancellation, throwIfCancelled } from '../base/errors.js';
import type { LogLevel } from '../base/events.js';
import { authorError } from '../config/author-error.js';
import type { HookParameters, Hooks } from '../config/define.js';
import type { Log } from '../config/hook-types.js';
import { type LoadedTask, sharedModulesOf } from '../config/model.js';
import type { Question } from '../config/types.js';
import { runAction } from './actions.js';
import { commandsFor } from './commands.js';
import { filesFor } from './files.js';
import type { Workspace } from './workspace.js';

const HOOK_NAMES = ['beforeAll', 'run', 'afterAll'] as const;

/** Runs tasks' actions and hooks, in the documented order, on one workspace. */
export class TaskRunner {
  private readonly hooks = new Map<LoadedTask, Hooks>();
  private readonly parameters = new Map<LoadedTask, HookParameters>();
  /** The entries that have read a secret, which their module, or one that they share, may have kept. */
  private readonly tainted = new Set<string | undefined>();
  /** The tasks that have read `target` or `preview`. */
  private readonly lookedOutside = new Set<LoadedTask>();
  private generator: unknown;

  constructor(
    readonly workspace: Workspace,
    readonly tasks: LoadedTask[],
  ) {}

  get hasHooks(): boolean {
    return this.tasks.some((task) => task.entry !== undefined);
  }

  /** Steps 1 and 2 of a run: every `beforeAll`, then each task's actions and `run`. */
  async stage(): Promise<void> {
    for (const task of this.tasks) await this.load(task);
    for (const task of this.tasks) await this.call(task, 'beforeAll');
    for (const task of this.tasks) {
      for (const action of task.actions) {
        const what = action.type === 'copy' ? `Task "${task.key}"` : `Task "${task.key}", ${action.type}`;
        await this.guard(task, what, () => runAction(action, task, this.workspace, this.parametersFor(task)));
      }
      await this.call(task, 'run');
    }
    if (this.hooks.size > 0) await this.awaitLeftWork();
    if (this.workspace.options.isMigration) for (const task of this.lookedOutside) this.warnIfIdle(task);
  }

  /** The keys of the tasks that have an `afterAll`, in the order in which those run. */
  get afterAll(): string[] {
    return this.tasks
      .flatMap((task) => (typeof this.hooks.get(task)?.afterAll === 'function' ? task.key : []))
      .reverse();
  }

  get hasReadSecret(): boolean {
    return this.tainted.size > 0;
  }

  /** Gives `hook` a turn as that task. */
  async call(task: LoadedTask, name: keyof Hooks | 'end', hook?: () => unknown): Promise<void> {
    const hooks = this.hooks.get(task);
    if (name !== 'end' && typeof hooks?.[name] !== 'function') return;
    const { workspace, tainted } = this;
    const { reporter, secretReads, hookWork, interview } = workspace;
    reporter.log('debug', `${task.key}: ${name}`);
    const hasRead = secretReads.since();
    const watchChanges = secretReads.watchChanges(interview.scope.answers);
    const mayBeHanded =
      tainted.has(task.entry) || (tainted.size > 0 && sharedModulesOf(interview.config, task.origin).length > 0);
    workspace.isTainted = () => mayBeHanded || hasRead();
    await this.guard(task, `Task "${task.key}", in ${name}`, async () => {
      await hookWork.follow(task.key, () => (name === 'end' ? hook?.() : hooks?.[name]?.(this.parametersFor(task))));
      await hookWork.ended('files', reporter.signal);
      await workspace.settle();
    });
    if (!workspace.isTainted()) return;
    tainted.add(task.entry);
    watchChanges();
  }

  /** What hooks started and did not await may still stage files. */
  async awaitLeftWork(): Promise<void> {
    const { workspace } = this;
    const { reporter, secretReads, hookWork } = workspace;
    const hasRead = secretReads.since();
    workspace.isTainted = () => hasRead() || this.hasReadSecret;
    for (const key of await hookWork.ended('all', reporter.signal)) {
      throwIfCancelled(reporter.signal);
      reporter.log(
        'warn',
        `Task "${key}" left work running that its hook did not await. Files that it stages later may be missing.`,
      );
    }
    await workspace.settle();
  }

  /** A migration is recorded as done, so it gets no second try. */
  private warnIfIdle(task: LoadedTask): void {
    const { stage, commands, reporter } = this.workspace;
    const work = [...commands, ...[...stage.files.values()].flatMap((staged) => [staged, ...staged.edits])];
    if (work.some((each) => each.task === task.key)) return;
    reporter.log(
      'warn',
      `Migration "${task.key}" changed nothing. In a migration, "preview" is always true and "target" is an empty folder: use "files".`,
    );
  }

  private async load(task: LoadedTask): Promise<void> {
    const { entry, origin } = task;
    await origin.dependencies?.ready();
    if (entry === undefined) return;
    if (origin.legacy) origin.dependencies?.link(true);
    await this.guard(task, `Task "${task.key}", loading its entry`, async () => {
      const exported = (await origin.modules.load(entry)) as (Hooks & { default?: Hooks }) | undefined;
      const hooks = [exported, exported?.default].find((each) => HOOK_NAMES.some((name) => each?.[name]));
      for (const name of origin.legacy ? [] : Object.keys(hooks ?? {})) {
        const meant = HOOK_NAMES.find((known) => known !== name && known.toLowerCase() === name.toLowerCase());
        if (meant)
          this.workspace.reporter.log('warn', `The entry of "${task.key}" exports "${name}". Did you mean "${meant}"?`);
      }
      if (hooks) this.hooks.set(task, hooks);
      else if (!origin.legacy)
        this.workspace.reporter.log('warn', `The entry of "${task.key}" exports none of ${HOOK_NAMES.join(', ')}.`);
    });
  }

  /** Names the task in errors, and does not wait for the author's code once the run is cancelled. */
  private async guard(task: LoadedTask, what: string, work: () => unknown): Promise<void> {
    const { signal } = this.workspace.reporter;
    throwIfCancelled(signal);
    this.workspace.current = task;
    let onAbort = (): void => {};
    const cancelled = new Promise((_, reject) => {
      onAbort = () => reject(cancellation());
    });
    signal?.addEventListener('abort', onAbort);
    try {
      await Promise.race([(async () => work())(), cancelled]);
    } catch (error) {
      throw authorError(what, error, task.origin.dir);
    } finally {
      signal?.removeEventListener('abort', onAbort);
    }
  }

  /** One object per task, as hooks may keep things on it. */
  private parametersFor(task: LoadedTask): HookParameters {
    const known = this.parameters.get(task);
    if (known) return known;
    const { workspace, lookedOutside } = this;
    const { interview } = workspace;
    const files = filesFor(workspace, task);
    const logAt =
      (level: LogLevel) =>
      (...parts: unknown[]) =>
        workspace.reporter.log(level, format(...parts));
    const log: Log = Object.assign(logAt('info'), { info: logAt('info'), warn: logAt('warn'), debug: logAt('debug') });
    const generator = (): unknown => {
      this.generator ??= interview.config.yeoman.createGenerator(workspace);
      return this.generator;
    };
    let todos: HookParameters['todos'] | undefined;
    const parameters: HookParameters = {
      answers: interview.scope.answers,
      config: interview.scope.answers,
      get setup() {
        return interview.scope.data(task.origin).setup;
      },
      task: task.definition,
      get todos() {
        todos ??= interview.todos.map((todo) => ({ task: todo.task.definition, config: todo.answers }));
        return todos;
      },
      dir: task.origin.dir,
      get target() {
        lookedOutside.add(task);
        return workspace.target;
      },
      files,
      ...commandsFor(workspace, task),
      prompt(questions) {
        const list = [questions].flat();
        return interview.prompt(
          task.origin.legacy ? (list.map(interview.config.yeoman.readQuestion) as Question[]) : list,
          task,
        );
      },
      log,
      get preview() {
        lookedOutside.add(task);
        return workspace.effects === undefined;
      },
      get generator() {
        return generator();
      },
    };
    this.parameters.set(task, parameters);
    return parameters;
  }
}
