import { refuseConflicts } from '../apply/conflicts.js';
import { Project } from '../apply/project.js';
import { cancellation, usageError } from '../base/errors.js';
import type { Outcome } from '../base/outcome.js';
import { listSome } from '../base/wording.js';
import { forkOf, type LoadedConfig, lineageOf, type RouteNode } from '../config/model.js';
import { findRoute, followRoute, matchRoute, splitRoutes } from '../interview/find-route.js';
import type { Interview } from '../interview/interview.js';
import { readRecord } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { ConfigPool } from './config-pool.js';
import { type FollowedConfig, followedBy, loadFollowed, whichOne } from './followed.js';
import type { UpdateOptions } from './options.js';
import { runRepeatable } from './repeatable.js';
import { confirm } from './trust.js';
import { combineOutcomes } from './update/update-project.js';
import { SetupUpdate } from './update/update-setup.js';

/** `add` and `remove`: updates at the same commit, with another selection. */
class Reselection {
  private readonly chosen: Set<RouteNode>;

  constructor(
    private readonly project: Project,
    private readonly followed: FollowedConfig,
    readonly config: LoadedConfig,
    private readonly options: UpdateOptions & { pool: ConfigPool },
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

  async add(texts: string[], force: boolean): Promise<Outcome> {
    const { config, project, options, reporter } = this;
    const wanted = texts.length > 0 ? splitRoutes(config, texts) : await this.offer();
    const repeatableOf = (text: string) =>
      [config.tasks.get(text), matchRoute(config, text)[0]?.task].find((task) => task?.repeatable);
    const nodes = wanted.filter((text) => !repeatableOf(text)).map((text) => findRoute(config, text));
    const outcomes = nodes.length > 0 || wanted.length === 0 ? [await this.addNodes(nodes, force)] : [];
    for (const task of wanted.flatMap((text) => repeatableOf(text) ?? [])) {
      const setup = readRecord(project.root)?.setups[this.followed.index] ?? this.followed.setup;
      outcomes.push(await runRepeatable(task.key, await config.fresh(), project, setup, options, reporter));
    }
    return outcomes.reduce(combineOutcomes);
  }

  remove(texts: string[]): Promise<Outcome> {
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
    return this.update(declined, this.options, (interview) => {
      for (const { task, route } of nodes) {
        const needing = interview.todos.find((todo) => todo.task.requires.includes(task.key));
        if (needing) throw usageError(`"${needing.task.key}" requires "${route}".`, { hint: 'Remove them together.' });
      }
    });
  }

  private async addNodes(nodes: RouteNode[], force: boolean): Promise<Outcome> {
    let { options } = this;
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
        options = { ...options, solveConflicts: refuseConflicts };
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
  ): Promise<Outcome> {
    const { answers, declined = [] } = this.followed.setup;
    const earlier = {
      select: [...this.chosen].map(({ route }) => route),
      declined: [...declined, ...declining],
      answers,
    };
    const given = { ...options.given, earlier };
    return new SetupUpdate(
      this.project,
      this.followed,
      this.config,
      { ...options, given, onInterview },
      this.reporter,
    ).run();
  }
}

function reselect(
  texts: string[],
  target: string,
  options: UpdateOptions,
  reporter: Reporter,
  act: (reselection: Reselection) => Promise<Outcome>,
): Promise<Outcome> {
  const project = new Project(target);
  const pool = new ConfigPool(reporter, options.offline);
  return project.work(options.dryRun, reporter, async () => {
    const all = followedBy(project, options);
    const candidates: Reselection[] = [];
    for (const followed of all) {
      candidates.push(
        new Reselection(
          project,
          followed,
          await loadFollowed(followed, true, options, pool),
          { ...options, pool },
          reporter,
        ),
      );
    }
    const knowing = candidates.filter((candidate) => texts.every((text) => candidate.knows(text)));
    if (knowing.length > 1) throw whichOne(all);
    return act((knowing[0] ?? candidates[0]) as Reselection).catch((error) => {
      if (/^There is no route/.test(error.message))
        error.hint += '\nIf it is new in the config, run "projectsetup update" first.';
      throw error;
    });
  });
}

export function addRoutes(
  texts: string[],
  target: string,
  options: UpdateOptions & { force?: boolean },
  reporter: Reporter,
): Promise<Outcome> {
  return reselect(texts, target, options, reporter, (reselection) => reselection.add(texts, options.force ?? false));
}

export function removeRoutes(
  texts: string[],
  target: string,
  options: UpdateOptions,
  reporter: Reporter,
): Promise<Outcome> {
  return reselect(texts, target, options, reporter, async (reselection) => reselection.remove(texts));
}
