import { messageOf, toSetupError } from '../base/errors.js';
import { nearest } from '../base/wording.js';
import { authorError } from '../config/author-error.js';
import { parseParts } from '../config/expressions.js';
import type { LoadedConfig, LoadedTask } from '../config/model.js';
import { shallowSchemas } from '../config/schema.js';
import { splitCommand } from '../plan/command.js';
import { ownWorkOf } from './config-files.js';
import { lintComparisons } from './lint-comparisons.js';
import { lintCopies } from './lint-copies.js';
import { lintQuestions } from './lint-questions.js';
import { lintTags } from './lint-tags.js';

/** What is likely a mistake in a config that loads. */
export async function lintConfig(config: LoadedConfig): Promise<string[]> {
  const own = [...config.tasks.values()].filter(({ origin }) => origin === config.origin);
  // First, as it also tells which modules there are.
  const inModules = await brokenModules(config);
  return [
    ...new Set([
      ...unreachable(config, own),
      ...own.flatMap(misspeltFields),
      ...inModules,
      ...ownWorkOf(config).flatMap(brokenCommands),
      ...lintCopies(config),
      ...lintTags(config),
      ...lintQuestions(config),
      ...lintComparisons(config),
      ...rivalDefaults(config),
    ]),
  ];
}

export function onlyTheAuthorHas(name: string): string {
  return `The package "${name}" comes from your own node_modules, which users do not get. Add it to "dependencies" in the config's package.json.`;
}

async function brokenModules(config: LoadedConfig): Promise<string[]> {
  const problems: string[] = [];
  for (const { dependencies } of config.origins) {
    try {
      await dependencies?.ready();
    } catch (thrown) {
      const { kind, message, details } = toSetupError(thrown);
      if (kind === 'cancelled') throw thrown;
      return [[message, ...details.filter((line) => /error/i.test(line)).slice(0, 4)].join('\n  ')];
    }
  }
  const { modules, dir } = config.origin;
  for (const { key, entry } of ownWorkOf(config))
    if (entry)
      await modules.check(entry).catch((error) => problems.push(authorError(`Task "${key}"`, error, dir).message));
  return [...problems, ...modules.undeclaredPackages.map(onlyTheAuthorHas)];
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

function brokenCommands({ key, actions }: LoadedTask): string[] {
  return actions.flatMap((action) => {
    if (action.type !== 'exec' || typeof action.command !== 'string') return [];
    try {
      splitCommand(
        parseParts(action.command)
          .map((part) => (typeof part === 'string' ? part : '…'))
          .join(''),
      );
      return [];
    } catch (error) {
      return `Task "${key}": ${messageOf(error)}`;
    }
  });
}
