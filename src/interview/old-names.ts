// What a config calls today the things that a record knows by an earlier name.
import type { LoadedConfig, LoadedTask, RouteNode } from '../config/model.js';
import type { Question } from '../config/types.js';

/** Without the alias of an extended config. */
export function bareKey(key: string): string {
  return key.slice(key.lastIndexOf(':') + 1);
}

export function namesOf({ name, renamedFrom = [] }: Question): string[] {
  return [name, renamedFrom].flat();
}

/** The task with that key, or else those that were renamed from it, or have moved to another config with it. */
export function tasksOnceCalled({ tasks }: LoadedConfig, key: string): LoadedTask[] {
  const same = tasks.get(key);
  if (same) return [same];
  const all = [...tasks.values()];
  const matches = [
    all.filter(({ origin, renamedFrom }) => renamedFrom.some((old) => old === key || origin.prefix + old === key)),
    all.filter((task) => [bareKey(task.key), ...task.renamedFrom].includes(bareKey(key))),
  ];
  return matches.find(({ length }) => length > 0) ?? [];
}

/** The nodes that a recorded route may be now. Of several, those count that have most of its way above them. */
export function routesOnceCalled(config: LoadedConfig, route: string): RouteNode[] {
  const exact = config.nodes.get(route);
  if (exact) return [exact];
  let nodes: { end: RouteNode; at: RouteNode | undefined }[] = [...config.nodes.values()].map((node) => ({
    end: node,
    at: node,
  }));
  for (const [depth, key] of route.split('/').reverse().entries()) {
    const tasks = tasksOnceCalled(config, key);
    const fitting = nodes.filter(({ at }) => at && tasks.includes(at.task));
    if (fitting.length === 0 && depth > 0) break;
    nodes = fitting.map(({ end, at }) => ({ end, at: at?.parent }));
  }
  return nodes.map(({ end }) => end);
}
