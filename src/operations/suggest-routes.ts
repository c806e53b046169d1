// For `adopt`: which choices a project looks to have made, by the files that it has.

import { posix } from 'node:path';
import { expandText } from '../config/expressions.js';
import type { LoadedTask, RouteNode } from '../config/model.js';
import type { Given } from '../interview/given.js';
import type { Scope } from '../interview/scope.js';
import { findSources, withoutEjs, withRenames } from '../plan/sources.js';
import { TemplateStore } from '../plan/template-store.js';
import { matcherFor } from '../tree/globs.js';
import type { Tree } from '../tree/item.js';

export function suggestingFrom(project: Tree): NonNullable<Given['suggest']> {
  const templates = new TemplateStore('many plans');
  return (kind, nodes, scope) => {
    /** The files that it has, less those that it lacks. Undefined where nothing tells. */
    const scoreOf = ({ task, routes }: RouteNode): number | undefined => {
      const paths = pathsOf(task, scope, templates);
      const own = paths.reduce((sum, path) => sum + (project.get(path) ? 1 : -1), 0);
      const below = routes?.nodes.flatMap((node) => scoreOf(node) ?? []) ?? [];
      if (paths.length > 0) return own + Math.max(0, ...below);
      return below.length > 0 ? Math.max(...below) : undefined;
    };
    const scores = new Map(nodes.map((node) => [node, scoreOf(node)]));
    if (kind === 'manyOf')
      return nodes.filter((node) => (scores.get(node) ? (scores.get(node) as number) > 0 : node.default));
    const best = Math.max(...nodes.map((node) => scores.get(node) ?? 0));
    const leading = nodes.filter((node) => (scores.get(node) ?? 0) === best);
    const defaults = (best < 0 ? nodes : leading).filter((node) => node.default);
    return defaults.length > 0 || best < 0 ? defaults : leading.slice(0, 1);
  };
}

/** Those that the task makes whatever its own answers are. */
function pathsOf({ actions, origin }: LoadedTask, scope: Scope, templates: TemplateStore): string[] {
  const written = actions.flatMap((action) => {
    if (action.when !== undefined || action.each !== undefined) return [];
    if (action.type === 'write') return action.to;
    if (action.type !== 'copy' || action.from.includes('{{')) return [];
    const { items, single } = findSources(action.from, origin.dir, templates);
    const { to = '.', filters = {}, rename = {} } = action;
    if (single && !/(^|\/)\.?$/.test(to)) return to;
    const isFiltered = matcherFor(Object.keys(filters).length > 0 && Object.keys(filters), () =>
      items.map(([name]) => name),
    );
    const renamed = (name: string): string => withRenames(name, Object.entries(rename));
    return items.flatMap(([name]) =>
      isFiltered(name) || isFiltered(withoutEjs(name))
        ? []
        : posix.join(to, ...withoutEjs(name).split('/').map(renamed)),
    );
  });
  return written.flatMap((path) => {
    try {
      return expandText(path, scope.data(origin), (value) => {
        if (!value) throw new Error('It is not answered yet.');
        return String(value);
      });
    } catch {
      return [];
    }
  });
}
