import { SetupError, throwIfCancelled, usageError } from '../base/errors.js';
import { asIfIn } from '../base/working-folder.js';
import { authorError } from '../config/author-error.js';
import type { Answers } from '../config/hook-types.js';
import {
  allQuestionsOf,
  forkOf,
  type LoadedConfig,
  type LoadedFork,
  type LoadedTask,
  lineageOf,
  type RouteNode,
  taskOf,
} from '../config/model.js';
import type { Question } from '../config/types.js';
import type { Reporter } from '../secrets/reporter.js';
import type { Asker, Fork } from './asker.js';
import type { Facts } from './facts.js';
import type { AnswerSet, Given } from './given.js';
import { MissingAnswers } from './open-points.js';
import { Questioner } from './questioner.js';
import { Scope } from './scope.js';
import { Selection } from './selection.js';

export interface Todo {
  task: LoadedTask;
  /** The answers to its own questions, or null when it has none. */
  answers: Answers | null;
}

/** A selected route that these answers do not lead to. */
export class NotOffered extends SetupError {}

export interface InterviewOptions {
  given: Given;
  facts: Facts;
  asker?: Asker;
  reporter: Reporter;
  /** Told of each name that the config's code reads while it has no value. */
  onMiss?: (name: string, asking: string | undefined) => void;
}

/** One walk through a config's tree. Afterwards it holds the chosen tasks and the answers, and serves hooks' questions. */
export class Interview {
  readonly scope: Scope;
  readonly questioner: Questioner;
  readonly selection: Selection;
  /** In the order in which they run. */
  readonly todos: Todo[] = [];
  readonly reached = new Set<RouteNode>();
  /** The routes that were offered and not taken. */
  readonly declined: string[] = [];
  private readonly begun = new Set<string>();
  /** Tasks whose only place is a oneOf that went another way. */
  private readonly ruledOut = new Map<string, RouteNode>();

  constructor(
    readonly config: LoadedConfig,
    private readonly options: InterviewOptions,
  ) {
    const { given, facts, asker, reporter } = options;
    this.scope = new Scope(config, facts, (message) => reporter.log('warn', message), options.onMiss);
    this.questioner = new Questioner(this.scope, given, asker, reporter);
    this.selection = new Selection(config, given, asker, this.questioner.open, reporter);
  }

  conduct(): Promise<this> {
    // Old configs take the working folder to be the project, as in `default: () => basename(process.cwd())`.
    return this.config.origin.legacy ? asIfIn(this.options.facts.target, () => this.askAndWalk()) : this.askAndWalk();
  }

  private async askAndWalk(): Promise<this> {
    const { config } = this;
    try {
      await this.questioner.askAll(config.questions, { origin: config.origin });
      if (config.routes) await this.walk(config.routes, '');
      for (const key of this.options.given.extraTasks ?? []) await this.take(taskOf(config, key));
    } catch (error) {
      // What went wrong after a made-up answer may be that answer's fault.
      this.throwIfIncomplete();
      throw error;
    }
    this.throwIfIncomplete();
    const missed = this.selection.demanded.find((node) => !this.reached.has(node));
    if (missed) {
      throw new NotOffered('usage', `"${missed.route}" is not offered with these answers.`, {
        hint: 'A "when" on its route does not hold. "projectsetup routes" shows the conditions.',
      });
    }
    return this;
  }

  /** A hook's further questions. Asked through Yeoman's API, their answers stay out of the shared object. */
  async prompt(questions: Question[], task: LoadedTask, viaGenerator = false): Promise<Answers> {
    const origin = viaGenerator ? { ...task.origin, legacy: true } : task.origin;
    const shared = this.scope.answers;
    const before = new Set(Object.keys(shared));
    const answers = await this.questioner.askForHook(questions, { origin, task: task.key, fromHook: true });
    for (const name of viaGenerator ? Object.keys(answers) : []) if (!before.has(name)) delete shared[name];
    this.throwIfIncomplete();
    return answers;
  }

  /** The ends of the routes taken. Each implies its ancestors. */
  get select(): string[] {
    const parents = new Set([...this.reached].map((node) => node.parent));
    return [...this.reached].filter((node) => !parents.has(node)).map((node) => node.route);
  }

  /** The tasks that run only because others require them. */
  get required(): string[] {
    const onRoutes = new Set([...this.reached].map((node) => node.task));
    return this.todos.filter(({ task }) => !onRoutes.has(task)).map(({ task }) => task.key);
  }

  /** Repeats this interview, but for its secrets. */
  get answerSet(): Required<AnswerSet> {
    return { select: this.select, answers: this.questioner.repeatable };
  }

  /** The flags that repeat this interview, but for its secrets and hidden answers. */
  get flags(): string[] {
    const parentOf = (route: string): RouteNode | undefined => this.config.nodes.get(route)?.parent;
    const chosen = [...this.reached].filter((node) => forkOf(this.config, node).kind !== 'allOf');
    const implied = new Set(chosen.flatMap((node) => lineageOf(node).filter((each) => each !== node)));
    const settledForks = new Set(chosen.map((node) => node.parent));
    // Choosing nothing at a fork is said by skipping everything.
    const skipped = this.declined.filter((route) => !settledForks.has(parentOf(route)));
    const listed = (flag: string, routes: string[]): string[] => routes.flatMap((route) => [flag, route]);
    return [
      ...listed(
        '--select',
        chosen.flatMap((node) => (implied.has(node) ? [] : node.route)),
      ),
      ...listed('--skip', skipped),
      ...this.questioner.flags,
    ];
  }

  /** The config's `intro` or `outro`, with the answers so far. */
  announcement(field: 'intro' | 'outro'): string | undefined {
    const { config } = this;
    try {
      return config[field] && this.scope.text(config[field], config.origin);
    } catch (error) {
      throw authorError(`The ${field}`, error, config.origin.dir, 'usage');
    }
  }

  warnAboutUnusedAnswers(): void {
    this.questioner.warnAboutUnused(allQuestionsOf(this.config).map(({ name }) => name));
  }

  private throwIfIncomplete(): void {
    throwIfCancelled(this.options.reporter.signal);
    if (this.questioner.open.length > 0) throw new MissingAnswers(this.questioner.open);
  }

  private async walk(fork: LoadedFork, route: string): Promise<void> {
    const isAll = fork.kind === 'allOf';
    const nodes = isAll ? fork.nodes : await this.choose(fork, route);
    // `setup.has` knows the siblings at once.
    for (const { task, when } of nodes) if (!isAll || when === undefined) this.scope.chosen.add(task.key);
    for (const node of nodes) {
      if (isAll && !(await this.applies(node, fork))) continue;
      if (isAll && this.selection.skipped.has(node.route)) {
        throw usageError(`"${node.route}" is always included, so it cannot be skipped.`);
      }
      this.reached.add(node);
      await this.take(node.task);
      if (node.routes) await this.walk(node.routes, node.route);
    }
  }

  private async applies(node: RouteNode, { origin }: LoadedFork): Promise<unknown> {
    try {
      return await this.scope.test(node.when, origin);
    } catch (error) {
      throw authorError(`The "when" of route "${node.route}"`, error, origin.dir, 'usage');
    }
  }

  private async choose(fork: LoadedFork, route: string): Promise<RouteNode[]> {
    const available: RouteNode[] = [];
    for (const node of fork.nodes)
      if (node.when === undefined || (await this.applies(node, fork))) available.push(node);
    if (available.length === 0) return [];

    const kind = fork.kind as Fork['kind'];
    const message = this.scope.text(
      fork.message ?? (kind === 'oneOf' ? 'Select one' : 'Select one or more'),
      fork.origin,
    );
    const suggested = this.options.given.suggest?.(kind, available, this.scope);
    const branches = available.map((node) => {
      const { task, route: branchRoute } = node;
      const preselected = suggested?.includes(node) ?? node.default;
      const lacking = this.lackingFor(task);
      const disabled = lacking && `needs ${lacking.task.name}`;
      return { route: branchRoute, name: task.name, description: task.description, preselected, disabled };
    });
    const needed = this.neededKeys();
    const required = available.filter((node) => needed.has(node.task.key) && this.standsOnce(node));
    const requiredRoutes = required.map((node) => node.route);
    const routes = new Set(
      await this.selection.settle({ kind, route, message, branches }, requiredRoutes, fork.origin.legacy),
    );

    const unoffered = new Set(this.selection.unoffered);
    for (const node of available.filter((each) => !routes.has(each.route))) {
      if (kind === 'manyOf' && !unoffered.has(node.route)) this.declined.push(node.route);
      if (kind === 'manyOf') continue;
      if (required.includes(node) && this.begun.has(node.task.key)) {
        throw usageError(`A chosen task requires "${node.route}", so "${[...routes][0]}" cannot be chosen.`);
      }
      this.ruledOut.set(node.task.key, node);
    }
    return available.filter((node) => routes.has(node.route));
  }

  /** The keys that the tasks begun so far, and those named by flags, require. */
  private neededKeys(): Set<string> {
    const needed = new Set([...this.todos, ...this.selection.demanded].flatMap(({ task }) => task.requires));
    for (const key of needed) for (const further of taskOf(this.config, key).requires) needed.add(further);
    return needed;
  }

  private standsOnce(node: RouteNode): boolean {
    return [...this.config.nodes.values()].every((other) => other === node || other.task !== node.task);
  }

  /** A requirement of `task` that a oneOf has already decided against. */
  private lackingFor(task: LoadedTask): RouteNode | undefined {
    const needed = new Set(task.requires);
    for (const key of needed) {
      const passedOver = this.ruledOut.get(key);
      if (passedOver && this.standsOnce(passedOver)) return passedOver;
      for (const further of taskOf(this.config, key).requires) needed.add(further);
    }
    return undefined;
  }

  private async take(task: LoadedTask): Promise<void> {
    if (this.begun.has(task.key)) return;
    const lacking = this.lackingFor(task);
    if (lacking) throw usageError(`"${task.key}" requires "${lacking.route}", and another was chosen in its place.`);
    this.begun.add(task.key);
    this.scope.chosen.add(task.key);
    for (const key of task.requires) await this.take(taskOf(this.config, key));
    // A task of an extended config relies on that config's own first questions, also when its tree is not mounted.
    const mount = this.config.tasks.get(task.key.slice(0, Math.max(0, task.key.lastIndexOf(':'))));
    if (mount && mount.origin.prefix === `${mount.key}:`)
      await this.questioner.askAll(mount.questions, { origin: mount.origin, task: task.key });
    const asking = { origin: task.origin, task: task.key };
    const answers = task.questions.length > 0 ? await this.questioner.askAll(task.questions, asking) : null;
    this.todos.push({ task, answers });
    await this.compute(task);
  }

  private async compute({ compute, key, origin }: LoadedTask): Promise<void> {
    if (!compute) return;
    const { scope } = this;
    const hasReadSecret = scope.secretReads.since();
    try {
      const values = (await compute(scope.answers, scope.data(origin))) ?? {};
      Object.assign(scope.answers, values);
      if (hasReadSecret()) for (const name of Object.keys(values)) scope.secretReads.watch(scope.answers, name);
    } catch (error) {
      throw authorError(`Task "${key}", in compute`, error, origin.dir);
    }
  }
}
