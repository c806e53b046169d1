import { messageOf } from '../base/errors.js';
import { nearest } from '../base/wording.js';
import { parseParts } from '../config/expressions.js';
import type { LoadedConfig, LoadedTask } from '../config/model.js';
import { shallowSchemas } from '../config/schema.js';
import { splitCommand } from '../plan/command.js';
import { delimiterOptions } from '../plan/render.js';
import { findSources, withoutEjs } from '../plan/sources.js';
import { TemplateStore } from '../plan/template-store.js';
import { matcherFor } from '../tree/globs.js';
import { lintQuestions } from './lint-questions.js';

/** What is likely a mistake in a config that loads. */
export function lintConfig(config: LoadedConfig): string[] {
  const own = [...config.tasks.values()].filter(({ origin }) => origin === config.origin);
  const withWork = [...own, ...config.migrations];
  return [
    ...new Set([
      ...unreachable(config, own),
      ...own.flatMap(misspeltFields),
      ...withWork.flatMap(brokenCode),
      ...lintQuestions(config),
      ...rivalDefaults(config),
    ]),
  ];
}

function unreachable(config: LoadedConfig, tasks: LoadedTask[]): string[] {
  const reachable = new Set([
    ...[...config.nodes.values()].map(({ task }) => task),
    ...tasks.filter(({ repeatable }) => repeatable),
  ]);
  for (const task of reachable) for (const key of task.requires) reachable.add(config.tasks.get(key) as LoadedTask);
  return tasks
    .filter((task) => !reachable.has(task))
    .map(({ key }) => `Task "${key}" can never run: no route leads to it, and no task requires it.`);
}

function rivalDefaults(config: LoadedConfig): string[] {
  return [config.routes, ...[...config.nodes.values()].map(({ routes }) => routes)].flatMap((fork) => {
    const defaults = fork?.kind === 'oneOf' ? fork.nodes.filter((node) => node.default && node.when === undefined) : [];
    return defaults.length > 1
      ? `${defaults.map(({ route }) => route).join(' and ')} are both the default of one oneOf.`
      : [];
  });
}

function misspeltFields({ key, definition, origin }: LoadedTask): string[] {
  const known = Object.keys(shallowSchemas.task.shape);
  return (origin.legacy ? [] : Object.keys(definition)).flatMap((field) => {
    if (['when', 'default', 'routes'].includes(field))
      return `Task "${key}" has "${field}", which only works on its entry in "routes".`;
    if (['beforeAll', 'run', 'afterAll'].includes(field))
      return `Task "${key}" has "${field}", but hooks only run from an "entry" file.`;
    const meant = known.includes(field) ? undefined : nearest(field, known);
    return meant ? `Task "${key}" has the field "${field}", which only hooks will see. Did you mean "${meant}"?` : [];
  });
}

function brokenCode({ key, actions, entry: hooks, origin: { dir, modules } }: LoadedTask): string[] {
  const templates = new TemplateStore();
  const problems: string[] = [];
  const attempt = (check: () => void): void => {
    try {
      check();
    } catch (error) {
      problems.push(`Task "${key}": ${messageOf(error)}`);
    }
  };
  if (hooks) attempt(() => modules.checkSyntax(hooks));
  for (const action of actions) {
    const command = action.type === 'exec' && action.command;
    if (typeof command === 'string')
      attempt(() =>
        splitCommand(
          parseParts(command)
            .map((part) => (typeof part === 'string' ? part : '…'))
            .join(''),
        ),
      );
    if (action.type !== 'copy' || action.from.includes('{{')) continue;
    attempt(() => {
      const { items } = findSources(action.from, dir, templates);
      const isRendered = matcherFor(action.render, () => items.map(([name]) => name));
      const delimiters = delimiterOptions(action.delimiters);
      for (const [name, item] of items) {
        attempt(() => parseParts(name.replace(/(^|\/)\{\{\s*if\s/g, '$1{{')));
        if (item.kind !== 'file' || !(withoutEjs(name) !== name || isRendered(name))) continue;
        attempt(() => templates.check(item, { dir, to: withoutEjs(name), delimiters }));
      }
    });
  }
  return problems;
}
