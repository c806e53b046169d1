import { messageOf } from '../base/errors.js';
import { nearest } from '../base/wording.js';
import { parseParts } from '../config/expressions.js';
import type { LoadedConfig, LoadedTask } from '../config/model.js';
import { shallowSchemas } from '../config/schema.js';
import { typeOf } from '../interview/prepare-question.js';
import { findSources, withoutEjs } from '../plan/copy.js';
import { matcherFor } from '../plan/globs.js';
import { delimiterOptions } from '../plan/render.js';
import { TemplateStore } from '../plan/template-store.js';

/** What is likely a mistake in a config that loads. */
export function lintConfig(config: LoadedConfig): string[] {
  const own = [...config.tasks.values()].filter(({ origin }) => origin === config.origin);
  const withWork = [...own, ...config.migrations];
  return [
    ...new Set([
      ...unreachable(config, own),
      ...own.flatMap(misspeltFields),
      ...withWork.flatMap(brokenTemplates),
      ...clashingTypes(config),
    ]),
  ];
}

function unreachable(config: LoadedConfig, tasks: LoadedTask[]): string[] {
  const reachable = new Set([
    ...[...config.entries.values()].map(({ task }) => task),
    ...tasks.filter(({ repeatable }) => repeatable),
  ]);
  for (const task of reachable) for (const key of task.requires) reachable.add(config.tasks.get(key) as LoadedTask);
  return tasks
    .filter((task) => !reachable.has(task))
    .map(({ key }) => `Task "${key}" can never run: no route leads to it, and no task requires it.`);
}

function misspeltFields({ key, definition, origin }: LoadedTask): string[] {
  const known = Object.keys(shallowSchemas.task.shape);
  return (origin.legacy ? [] : Object.keys(definition)).flatMap((field) => {
    const meant = known.includes(field) ? undefined : nearest(field, known);
    return meant ? `Task "${key}" has the field "${field}", which only hooks will see. Did you mean "${meant}"?` : [];
  });
}

function brokenTemplates({ key, actions, origin: { dir } }: LoadedTask): string[] {
  const templates = new TemplateStore();
  const problems: string[] = [];
  const attempt = (check: () => void): void => {
    try {
      check();
    } catch (error) {
      problems.push(`Task "${key}": ${messageOf(error)}`);
    }
  };
  for (const action of actions) {
    if (action.type !== 'copy' || action.from.includes('{{')) continue;
    attempt(() => {
      const { items } = findSources(action.from, dir, templates);
      const isRendered = matcherFor(action.render, () => items.map(([name]) => name));
      const delimiters = delimiterOptions(action.delimiters);
      for (const [name, entry] of items) {
        attempt(() => parseParts(name.replace(/(^|\/)\{\{\s*if\s/g, '$1{{')));
        if (entry.kind !== 'file' || !(withoutEjs(name) !== name || isRendered(name))) continue;
        attempt(() => templates.check(entry, { dir, to: withoutEjs(name), delimiters }));
      }
    });
  }
  return problems;
}

function clashingTypes(config: LoadedConfig): string[] {
  const first = new Map<string, { type: string; place: string }>();
  const askers = [{ questions: config.questions, key: undefined }, ...config.tasks.values()];
  return askers.flatMap(({ questions, key }) =>
    questions.flatMap((question) => {
      const here = { type: typeOf(question), place: key === undefined ? 'at the top' : `in task "${key}"` };
      const earlier = first.get(question.name) ?? here;
      first.set(question.name, earlier);
      if (earlier.type === here.type) return [];
      return `The answer "${question.name}" is ${earlier.type} ${earlier.place} and ${here.type} ${here.place}, but is asked only once.`;
    }),
  );
}
