import { usageError } from '../base/errors.js';
import { didYouMean, listSome } from '../base/wording.js';
import type { LoadedConfig, RouteNode } from '../config/model.js';
import { routesOnceCalled } from './old-names.js';

/** The nodes that `text` could mean: the one with that route, or else those whose route ends so. */
export function matchRoute(config: LoadedConfig, text: string): RouteNode[] {
  const route = text.trim().replace(/^\/|\/$/g, '');
  const exact = config.nodes.get(text) ?? config.nodes.get(route);
  return exact ? [exact] : [...config.nodes.values()].filter((node) => node.route.endsWith(`/${route}`));
}

export function findRoute(config: LoadedConfig, text: string): RouteNode {
  const [node, ...others] = matchRoute(config, text);
  if (node && others.length === 0) return node;
  if (node) {
    const routes = [node, ...others].map((each) => each.route);
    throw usageError(`"${text}" stands more than once in the tree.`, { hint: `Name one: ${listSome(routes)}.` });
  }
  if (config.tasks.get(text)?.repeatable) {
    throw usageError(`"${text}" is not in the tree.`, {
      hint: `Run it in a finished project: projectsetup add ${text}`,
    });
  }
  // An answers file may be older than the config.
  const renamed = followRoute(config, text);
  if (renamed && !config.tasks.has(text.slice(text.lastIndexOf('/') + 1))) return renamed;
  const routes = [...config.nodes.keys()];
  const keys = [...config.nodes.values()].map((each) => each.task.key);
  throw usageError(`There is no route "${text}".${didYouMean(text, [...routes, ...keys])}`, {
    hint: `The routes are: ${listSome(routes, 20)}.`,
  });
}

/** Splits comma-separated lists. */
export function splitRoutes(config: LoadedConfig, texts: string[] = []): string[] {
  return texts.flatMap((text) =>
    config.nodes.has(text) ? [text] : text.split(',').flatMap((part) => part.trim() || []),
  );
}

/** `--skip` also takes the id of a step that is due. */
export function isStepId(text: string): boolean {
  return /^step:[\da-f]{8}\b/.test(text);
}

export function findRoutes(config: LoadedConfig, texts: string[] | undefined): RouteNode[] {
  return splitRoutes(config, texts).map((text) => findRoute(config, text));
}

/** Finds a recorded route, also when its task has since been renamed or moved. */
export function followRoute(config: LoadedConfig, route: string): RouteNode | undefined {
  const [node, another] = routesOnceCalled(config, route);
  return another ? undefined : node;
}
