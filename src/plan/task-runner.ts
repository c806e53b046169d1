import { format } from 'node:util';
import { cancellation, throwIfCancelled } from '../base/errors.js';
import type { LogLevel } from '../base/events.js';
import { authorError } from '../config/author-error.js';
import type { HookParameters, Hooks } from '../config/define.js';
import type { Log } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import type { Question } from '../config/types.js';
import { legacyQuestion } from '../yeoman/old-config.js';
import { runAction } from './actions.js';
import { commandsFor } from './commands.js';
import { filesFor } from './files.js';
import type { Workspace } from './workspace.js';

const HOOK_NAMES = ['beforeAll', 'run', 'afterAll'] as const;

const PATIENCE_MILLISECONDS = 500;

/** A hook that reads files without awaiting, as in `forEach(async …)`, stages its results only after it has returned. */
async function fileRequestsEnded(): Promise<void> {
  const isReading = (): boolean =>
    process.getActiveResourcesInfo().some((name) => /^(FSReq|CloseReq|FileHandleCloseReq)/.test(name));
  for (const deadline = Date.now() + PATIENCE_MILLISECONDS; isReading() && Date.now() < deadline; ) {
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
}

/** Runs tasks' actions and hooks, in the documented order, on one workspace. */
export class TaskRunner {
  private readonly hooks = new Map<LoadedTask, Hooks>();
  private readonly parameters = new Map<LoadedTask, HookParameters>();
  private generator: unknown;

  constructor(
    readonly workspace: Workspace,
    readonly tasks: LoadedTask[],
  ) {}

  /** For all the tasks that the workspace's interview chose. */
  static ofChosen(workspace: Workspace): TaskRunner {
    return new TaskRunner(
      workspace,
      workspace.interview.todos.map((todo) => todo.task),
    );
  }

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
  }

  /** The tasks that have an `afterAll`, in the order in which those run. */
  get finishers(): LoadedTask[] {
    return this.tasks.filter((task) => typeof this.hooks.get(task)?.afterAll === 'function').reverse();
  }

  async call(task: LoadedTask, name: keyof Hooks): Promise<void> {
    const hooks = this.hooks.get(task);
    if (typeof hooks?.[name] !== 'function') return;
    this.workspace.reporter.log('debug', `${task.key}: ${name}`);
    await this.guard(task, `Task "${task.key}", in ${name}`, async () => {
      await hooks[name]?.(this.parametersFor(task));
      await fileRequestsEnded();
      await this.workspace.settle();
    });
  }

  private async load(task: LoadedTask): Promise<void> {
    const { entry, origin } = task;
    await origin.dependencies?.ready();
    if (entry === undefined) return;
    if (origin.legacy) origin.dependencies?.linkIntoConfig();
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
    const { workspace } = this;
    const { interview } = workspace;
    const files = filesFor(workspace, task);
    const logAt =
      (level: LogLevel) =>
      (...parts: unknown[]) =>
        workspace.reporter.log(level, format(...parts));
    const log: Log = Object.assign(logAt('info'), { info: logAt('info'), warn: logAt('warn'), debug: logAt('debug') });
    const generator = (): unknown => {
      this.generator ??= importSync(import('../yeoman/generator.js')).createGenerator(workspace);
      return this.generator;
    };
    let todos: HookParameters['todos'] | undefined;
    const parameters: HookParameters = {
      answers: interview.scope.answers,
      config: interview.scope.answers,
      task: task.definition,
      get todos() {
        todos ??= interview.todos.map((todo) => ({ task: todo.task.definition, config: todo.answers }));
        return todos;
      },
      dir: task.origin.dir,
      get target() {
        return workspace.target;
      },
      files,
      ...commandsFor(workspace, task, files),
      prompt(questions) {
        const list = [questions].flat();
        return interview.prompt(task.origin.legacy ? (list.map(legacyQuestion) as Question[]) : list, task);
      },
      log,
      get preview() {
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
