import { usageError } from '../base/errors.js';
import { type LoadedConfig, lineageOf, type RouteNode } from '../config/model.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Asker, type Branch, defaultRoutes, type Fork } from './asker.js';
import { findRoutes, followRoute, isStepId, splitRoutes } from './find-route.js';
import type { Given } from './given.js';
import { routesOnceCalled } from './old-names.js';
import { type OpenPoint, openFork } from './open-points.js';

function withAncestors(nodes: RouteNode[]): Set<string> {
  return new Set(nodes.flatMap(lineageOf).map((node) => node.route));
}

/** Settles each fork: by flags, a file, the record, its defaults or a person. */
export class Selection {
  /** What `--select` and the answers file name. The walk has to reach all of it. */
  readonly demanded: RouteNode[];
  readonly skipped: Set<string>;
  /** Entries that a project has not been offered yet, with nobody here to ask. */
  readonly unoffered: string[] = [];
  private readonly flagged: Set<string>;
  private readonly filed: Set<string> | undefined;
  /** The routes that the project had, under today's names. */
  readonly earlier: Set<string>;
  private readonly declined: Set<string> | undefined;
  /** The forks that no longer offer what the project chose there. */
  private readonly bereft = new Set<string>();

  constructor(
    config: LoadedConfig,
    private readonly given: Given,
    private readonly asker: Asker | undefined,
    private readonly open: OpenPoint[],
    private readonly reporter: Reporter,
  ) {
    this.demanded = findRoutes(config, given.select);
    this.flagged = withAncestors(this.demanded);
    this.skipped = new Set(
      findRoutes(
        config,
        splitRoutes(config, given.skip).filter((text) => !isStepId(text)),
      ).map((node) => node.route),
    );
    this.filed = given.file?.select && withAncestors(findRoutes(config, given.file.select));
    const both = [...this.skipped].find((route) => this.flagged.has(route));
    if (both) throw usageError(`"${both}" is both selected and skipped.`);

    const follow = (route: string): RouteNode[] => {
      // One that the project was offered beside it is another task.
      const nodes = routesOnceCalled(config, route).filter(
        (node) => node.route === route || !given.earlier?.declined?.includes(node.route),
      );
      if (nodes.length === 1) return nodes;
      const isSettled =
        nodes.some((node) => this.flagged.has(node.route) || this.skipped.has(node.route)) || this.filed;
      if (nodes.length > 1 && !isSettled)
        throw usageError(`This project has "${route}", which the config now has in several places.`, {
          details: nodes.map((node) => node.route),
          hint: 'Say which one it is: projectsetup update --select <route>',
        });
      if (nodes.length > 1) return [];
      reporter.log('warn', `The config no longer has "${route}".`);
      const parents = route.includes('/') ? follow(route.slice(0, route.lastIndexOf('/'))) : [];
      this.bereft.add(parents[0]?.route ?? '');
      return parents;
    };
    this.earlier = withAncestors(given.earlier?.select.flatMap(follow) ?? []);
    const declined = given.earlier?.declined?.map((route) => followRoute(config, route)?.route ?? route);
    this.declined = given.earlier ? declined && new Set(declined) : new Set();
  }

  /** `required` are the branches that a task chosen earlier needs. */
  async settle(fork: Fork, required: string[], askLoneChoice: boolean): Promise<string[]> {
    const routesIn = (wanted: Set<string>): string[] =>
      fork.branches.map((branch) => branch.route).filter((route) => wanted.has(route) && !this.skipped.has(route));
    const named = routesIn(this.flagged);
    const filed = this.filed && routesIn(this.filed);
    const earlier = routesIn(this.earlier);
    const offered: Fork = { ...fork, branches: fork.branches.filter((branch) => !this.skipped.has(branch.route)) };
    const isMentioned = offered.branches.length < fork.branches.length;
    const asksAgain = (this.given.askAgain ?? false) && this.canAsk;

    if (fork.kind === 'oneOf') {
      const settled = [named, filed ?? [], required, asksAgain ? [] : earlier].find((routes) => routes.length > 0);
      if (settled && settled.length > 1) {
        throw usageError(`Only one of ${settled.join(' and ')} can be chosen ("${fork.message}").`);
      }
      if (settled) return settled;
      const open = offered.branches.filter((branch) => !branch.disabled);
      if (open.length === 0) throw usageError(`Nothing is left to choose for "${fork.message}".`);
      if (this.bereft.has(fork.route) && earlier.length === 0) return this.replace(offered);
      const isObvious = open.length === 1 && !(askLoneChoice && this.canAsk && !isMentioned);
      if (isObvious || (isMentioned && open.some((branch) => branch.preselected))) return defaultRoutes(offered);
      return this.ask(earlier.length > 0 ? preselect(offered, earlier) : offered);
    }

    if (named.length > 0) return named;
    if (filed) return filed;
    const isNew = ({ route }: Branch): boolean => !this.earlier.has(route) && this.declined?.has(route) === false;
    if (fork.branches.every(isNew)) return isMentioned ? defaultRoutes(offered) : this.ask(offered);
    if (asksAgain && !isMentioned) return this.ask(preselect(offered, earlier));
    const news: Fork = { ...fork, message: `${fork.message} (new)`, branches: offered.branches.filter(isNew) };
    if (news.branches.length === 0) return earlier;
    if (this.canAsk || this.given.yes) return [...earlier, ...(await this.ask(news))];
    this.unoffered.push(...news.branches.map((branch) => branch.route));
    return earlier;
  }

  /** Another choice makes another kind of project, so a rollout takes none, not even the default. */
  private async replace(fork: Fork): Promise<string[]> {
    const { yes, onDefault } = this.given;
    if (this.canAsk) return this.ask(fork);
    const routes = defaultRoutes(fork);
    if (yes && !onDefault) this.reporter.log('warn', `"${routes[0]}" is taken in its place.`);
    else this.open.push(openFork(fork));
    return routes;
  }

  private get canAsk(): boolean {
    return this.asker !== undefined && !this.given.yes;
  }

  private async ask(fork: Fork): Promise<string[]> {
    if (fork.branches.every((branch) => branch.disabled)) return [];
    if (this.canAsk) return (this.asker as Asker).choose(fork);
    const { yes, onDefault } = this.given;
    const routes = defaultRoutes(fork);
    const isGuess = fork.branches.some(({ route, preselected }) => routes.includes(route) && !preselected);
    if (!yes || (onDefault && isGuess)) this.open.push(openFork(fork));
    else if (onDefault && routes.length > 0) onDefault({ name: fork.message, value: routes });
    // Nobody has declined the others.
    if (onDefault && fork.kind === 'manyOf')
      this.unoffered.push(...fork.branches.flatMap(({ route }) => (routes.includes(route) ? [] : route)));
    return routes;
  }
}

function preselect(fork: Fork, routes: string[]): Fork {
  return {
    ...fork,
    branches: fork.branches.map((branch) => ({ ...branch, preselected: routes.includes(branch.route) })),
  };
}
