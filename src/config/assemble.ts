import { checkRouteSize } from '../base/limits.js';
import { HANDLERS, type LoadedConfig, type LoadedFork, type LoadedTask, type Origin, type RouteNode } from './model.js';
import type { Config, Routes, Task } from './types.js';

/** One checked config file, with those that it extends. */
export interface ConfigUnit {
  origin: Origin;
  config: Config;
  extended: Map<string, ConfigUnit>;
}

type Assembled = Omit<LoadedConfig, 'folder' | 'yeoman' | 'pins' | 'fresh'>;

/** The keys that a config gains by extending `unit` under `alias`. */
export function keysBroughtBy(alias: string, unit: ConfigUnit): string[] {
  const inherited = [...unit.extended].flatMap(([inner, innerUnit]) => keysBroughtBy(inner, innerUnit));
  return [alias, ...[...unit.config.tasks.map((task) => task.key), ...inherited].map((key) => `${alias}:${key}`)];
}

/** From the earlier keys of those tasks to their keys now. */
export function renamesBroughtBy(alias: string, { config, extended }: ConfigUnit): [string, string][] {
  const own = config.tasks.flatMap(({ key, renamedFrom = [] }) => [renamedFrom].flat().map((old) => [old, key]));
  const inherited = [...extended].flatMap(([inner, unit]) => renamesBroughtBy(inner, unit));
  return [...own, ...inherited].map(([old, key]) => [`${alias}:${old}`, `${alias}:${key}`]);
}

export function assemble(root: ConfigUnit): Assembled {
  const tasks = new Map<string, LoadedTask>();
  const mounts = new Map<string, ConfigUnit>();
  const migrations: LoadedTask[] = [];
  const origins: Origin[] = [];

  const collect = ({ origin, config, extended }: ConfigUnit): void => {
    origins.push(origin);
    for (const [alias, unit] of extended) {
      const key = origin.prefix + alias;
      mounts.set(key, unit);
      tasks.set(key, { ...loadTask({ key, name: alias, questions: unit.config.questions }, unit.origin), key });
      collect(unit);
    }
    for (const task of config.tasks) tasks.set(origin.prefix + task.key, loadTask(task, origin));
    for (const { id, ...work } of config.migrations ?? [])
      migrations.push(loadTask({ key: id, name: id, ...work }, origin));
  };
  collect(root);

  const nodes = new Map<string, RouteNode>();
  const buildFork = (routes: Routes, origin: Origin, parent: RouteNode | undefined, depth: number): LoadedFork => {
    checkRouteSize(depth, nodes.size);
    const kind = HANDLERS.find((handler) => routes[handler]) ?? 'allOf';
    const fork: LoadedFork = { kind, message: routes.message, nodes: [], origin };
    for (const written of routes[kind] ?? []) {
      const task = tasks.get(origin.prefix + written.key) as LoadedTask;
      const route = parent ? `${parent.route}/${task.key}` : task.key;
      if (nodes.has(route)) continue;
      const node: RouteNode = { task, route, parent, default: written.default ?? false, when: written.when };
      nodes.set(route, node);
      fork.nodes.push(node);
      // An alias brings its config's whole tree, unless the node has routes of its own.
      const mounted = mounts.get(task.key);
      if (written.routes) node.routes = buildFork(written.routes, origin, node, depth + 1);
      else if (mounted) node.routes = buildFork(mounted.config.routes, mounted.origin, node, depth + 1);
    }
    return fork;
  };
  const { questions = [], intro, outro } = root.config;
  const routes = buildFork(root.config.routes, root.origin, undefined, 1);
  return { origin: root.origin, origins, tasks, routes, nodes, questions, intro, outro, migrations };
}

function loadTask(task: Task, origin: Origin): LoadedTask {
  const { template, actions = [], renamedFrom = [] } = task;
  return {
    key: origin.prefix + task.key,
    name: task.name,
    description: task.description,
    definition: origin.legacy ? ((task.definition as Task | undefined) ?? task) : task,
    origin,
    questions: task.questions ?? [],
    compute: task.compute,
    actions: template ? [{ type: 'copy', from: template }, ...actions] : actions.slice(),
    entry: task.entry && origin.modules.findEntry(task.entry),
    requires: task.requires?.map((key) => origin.prefix + key) ?? [],
    repeatable: task.repeatable ?? false,
    renamedFrom: typeof renamedFrom === 'string' ? [renamedFrom] : renamedFrom,
  };
}
