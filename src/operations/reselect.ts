import type { ProjectView } from '../apply/project-view.js';
import type { Proposal } from '../apply/transaction.js';
import { cancellation, SetupError, usageError } from '../base/errors.js';
import { getDotted } from '../base/objects.js';
import { listSome } from '../base/wording.js';
import {
  allQuestionsOf,
  forkOf,
  type LoadedConfig,
  type LoadedTask,
  lineageOf,
  type RouteNode,
} from '../config/model.js';
import { findRoute, followRoute, matchRoute, splitRoutes } from '../interview/find-route.js';
import { givenAnswer } from '../interview/given.js';
import type { Interview } from '../interview/interview.js';
import type { Reporter } from '../secrets/reporter.js';
import { ConfigPool } from './config-pool.js';
import { type FollowedConfig, followedBy, loadFollowed, whichOne } from './followed.js';
import type { UpdateRunOptions } from './options.js';
import { Repeats } from './repeatable.js';
import { confirm } from './trust.js';
import { Update } from './update/update.js';

/** `add` and `remove`: updates at the same commit, with another selection. */
class Reselection {
  private readonly chosen: Set<RouteNode>;

  constructor(
    private readonly project: ProjectView,
    private readonly followed: FollowedConfig,
    readonly config: LoadedConfig,
    private readonly options: UpdateRunOptions & { pool: ConfigPool },
    private readonly reporter: Reporter,
  ) {
    this.chosen = new Set(
      followed.setup.select.flatMap((route) => followRoute(config, route) ?? []).flatMap(lineageOf),
    );
  }

  knows(text: string): boolean {
    return splitRoutes(this.config, [text]).some(
      (each) => matchRoute(this.config, each).length > 0 || this.config.tasks.has(each),
    );
  }

  async *add(texts: string[], force: boolean): AsyncGenerator<Proposal> {
    const { config, project, options, reporter } = this;
    const wanted = texts.length > 0 ? splitRoutes(config, texts) : await this.offer();
    const repeatableOf = (text: string) =>
      [config.tasks.get(text), matchRoute(config, text)[0]?.task].find((task) => task?.repeatable);
    const nodes = wanted.filter((text) => !repeatableOf(text)).map((text) => findRoute(config, text));
    const { setup, index } = this.followed;
    const due = project.dueOf(setup);
    const repeated = wanted.flatMap((text) => repeatableOf(text) ?? []);
    if (nodes.length > 0 || wanted.length === 0 || due.some(({ repeat }) => !repeat))
      yield this.addNodes(nodes, force, repeated);
    yield* new Repeats(project, index, config, options, reporter).run(repeated.map(({ key }) => key));
  }

  async *remove(texts: string[]): AsyncGenerator<Proposal> {
    const { config, chosen } = this;
    const nodes = splitRoutes(config, texts).map((text) => {
      const inProject = matchRoute(config, text).filter((node) => chosen.has(node));
      const node = inProject.length === 1 ? (inProject[0] as RouteNode) : findRoute(config, text);
      const { kind, nodes: siblings } = forkOf(config, node);
      if (!chosen.has(node)) throw usageError(`"${node.route}" is not part of this project.`);
      if (kind === 'allOf') throw usageError(`"${node.route}" is always included, so it cannot be removed.`);
      const others = siblings.filter((other) => other !== node).map((other) => other.route);
      if (kind === 'oneOf')
        throw usageError(`"${node.route}" needs another in its place.`, { hint: `Add one of: ${listSome(others)}.` });
      return node;
    });
    for (const node of nodes) this.unchoose(node);
    const declined = nodes.map(({ route }) => route);
    yield this.update(declined, this.options, (interview) => {
      for (const { task, route } of nodes) {
        const needing = interview.todos.find((todo) => todo.task.requires.includes(task.key));
        if (needing) throw usageError(`"${needing.task.key}" requires "${route}".`, { hint: 'Remove them together.' });
      }
    });
    yield* new Repeats(this.project, this.followed.index, config, this.options, this.reporter).run([]);
  }

  /** The flags that answer the questions of `repeated` tasks change none of the project's answers. */
  private async addNodes(nodes: RouteNode[], force: boolean, repeated: LoadedTask[]): Promise<Proposal> {
    const apart = repeated[0] && { names: this.namesAnsweredFor(repeated, nodes), answers: {} };
    let options = { ...this.options, given: { ...this.options.given, apart } };
    for (const node of nodes.filter((each) => this.chosen.has(each)))
      this.reporter.log('warn', `"${node.route}" is already part of this project.`);
    for (const node of nodes.flatMap(lineageOf)) {
      const rival = this.rivalOf(node);
      if (rival) {
        const agrees =
          force ||
          (await confirm(
            `Switch from ${rival.task.name} to ${node.task.name}? Its unedited files are removed.`,
            options,
          ));
        if (agrees === false) throw cancellation();
        if (!agrees)
          throw usageError(`"${node.route}" would replace "${rival.route}".`, {
            hint: 'Add --force to switch. Files that you edited are kept.',
          });
        // Here --force was given for the switch, not for the user's own files.
        options = { ...options, onConflict: undefined };
        this.unchoose(rival);
      }
      this.chosen.add(node);
    }
    return this.update([], options, (interview) => {
      const reached = new Set([...interview.reached].map(({ route }) => route));
      const missed = nodes.find(({ route }) => !reached.has(route));
      if (missed) throw usageError(`"${missed.route}" is not offered with this project's answers.`);
    });
  }

  private namesAnsweredFor(repeated: LoadedTask[], nodes: RouteNode[]): string[] {
    const { set, file } = this.options.given;
    const declared = repeated.flatMap(({ questions }) => questions.map(({ name }) => name));
    const hooked = repeated.find(({ entry }) => entry);
    const changed = allQuestionsOf(this.config).flatMap(({ name }) => {
      const [flagged, recorded] = [givenAnswer({ set, file }, name), getDotted(this.followed.setup.answers, name)];
      const differs = flagged !== undefined && recorded !== undefined && String(flagged) !== String(recorded);
      return hooked && differs && !declared.includes(name) ? name : [];
    });
    // What a hook asks is only known once it runs.
    if (hooked && changed[0] && nodes.length > 0)
      throw usageError(`The answer to "${changed[0]}" could be meant for the project or for "${hooked.key}".`, {
        hint: `Add "${hooked.key}" in a command of its own.`,
      });
    return [...declared, ...changed];
  }

  private rivalOf(node: RouteNode): RouteNode | undefined {
    const { kind, nodes } = forkOf(this.config, node);
    return kind === 'oneOf' ? nodes.find((other) => other !== node && this.chosen.has(other)) : undefined;
  }

  private unchoose(node: RouteNode): void {
    for (const each of this.chosen) if (lineageOf(each).includes(node)) this.chosen.delete(each);
  }

  private async offer(): Promise<string[]> {
    const { config, chosen, followed } = this;
    const keys = new Set([...[...chosen].map(({ task }) => task.key), ...(followed.setup.required ?? [])]);
    const isOpen = (node: RouteNode): boolean => {
      if (chosen.has(node) || node.task.repeatable || (node.parent && !chosen.has(node.parent))) return false;
      const { kind } = forkOf(config, node);
      return (
        kind === 'oneOf' ||
        (kind === 'manyOf' && (node.when === undefined || !!followed.setup.declined?.includes(node.route)))
      );
    };
    const repeatables = [...config.tasks.values()].filter(
      (task) => task.repeatable && task.requires.every((key) => keys.has(key)),
    );
    const switches = (node: RouteNode): number => Number(this.rivalOf(node) !== undefined);
    const branches = [
      ...repeatables.map(({ key, name, description }) => ({ route: key, name, description, preselected: false })),
      ...[...config.nodes.values()]
        .filter(isOpen)
        .sort((a, b) => switches(a) - switches(b))
        .map((node) => {
          const rival = this.rivalOf(node);
          const name = rival ? `${node.task.name} (instead of ${rival.task.name})` : node.task.name;
          return { route: node.route, name, description: node.task.description, preselected: false };
        }),
    ];
    const { asker, given } = this.options;
    if (branches.length === 0) throw usageError('This project has all that its config offers.');
    if (asker && !given.yes) return asker.choose({ kind: 'manyOf', route: '', message: 'Add what?', branches });
    throw usageError('Name what to add:', {
      details: branches.map(({ route, name }) => `${route.padEnd(24)}  ${name}`),
    });
  }

  private update(
    declining: string[],
    options: typeof this.options,
    onInterview: (interview: Interview) => void,
  ): Promise<Proposal> {
    const { answers, declined = [] } = this.followed.setup;
    const earlier = {
      select: [...this.chosen].map(({ route }) => route),
      declined: [...declined, ...declining],
      answers,
    };
    const given = { ...options.given, earlier };
    return new Update(
      this.project,
      this.followed,
      this.config,
      { ...options, given, onInterview },
      this.reporter,
    ).propose();
  }
}

/** `add` with those routes, or `remove`. */
export async function* reselect(
  verb: 'add' | 'remove',
  texts: string[],
  project: ProjectView,
  given: UpdateRunOptions & { force?: boolean },
  reporter: Reporter,
): AsyncGenerator<Proposal> {
  const options = { ...given, pool: given.pool ?? new ConfigPool(reporter, given.offline) };
  const all = followedBy(project, options);
  const candidates: Reselection[] = [];
  for (const followed of all) {
    const config = await loadFollowed(followed, project.root, true, options);
    candidates.push(new Reselection(project, followed, config, options, reporter));
  }
  const [knowing = candidates[0] as Reselection, another] = candidates.filter((each) =>
    texts.every((text) => each.knows(text)),
  );
  if (another) throw whichOne(all);
  try {
    if (verb === 'add') yield* knowing.add(texts, options.force ?? false);
    else yield* knowing.remove(texts);
  } catch (error) {
    if (error instanceof SetupError && /^There is no route/.test(error.message))
      error.hint += '\nIf it is new in the config, run "projectsetup update" first.';
    throw error;
  }
}
