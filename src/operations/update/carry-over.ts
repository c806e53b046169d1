// The record's names and answers, as the config has renamed and converted them since.
import type { Due } from '../../apply/due.js';
import {
  getDotted,
  isPlainObject,
  own,
  type PlainObject,
  sameData,
  setDotted,
  unlessEmpty,
} from '../../base/objects.js';
import { authorError } from '../../config/author-error.js';
import { allQuestionsOf, type LoadedConfig, type LoadedTask, type Origin } from '../../config/model.js';
import type { Migration } from '../../config/types.js';
import { followRoute } from '../../interview/find-route.js';
import { bareKey, namesOf, tasksOnceCalled } from '../../interview/old-names.js';
import type { RecordedSetup } from '../../record/format.js';
import { tasksOf } from '../../record/record.js';

function currentKey(config: LoadedConfig, key: string): string {
  const [task, another] = tasksOnceCalled(config, key);
  return task && !another ? task.key : key;
}

/** The bare keys of those that the project has had, and that the config no longer has under that id. */
function lostMigrations(setup: RecordedSetup, { migrations }: LoadedConfig): Set<string> {
  const ids = new Set(migrations.map(({ key }) => key));
  return new Set(setup.migrations?.filter((id) => !ids.has(id)).map(bareKey));
}

/** Its routes stay as they are, as the interview follows those. */
export function withCurrentKeys(setup: RecordedSetup, config: LoadedConfig): RecordedSetup {
  const declined = new Set(setup.declined?.flatMap((route) => route.split('/').at(-1)));
  const renamed = [...tasksOf(setup)].flatMap((key) =>
    config.tasks.has(key) || key.includes('/') ? [] : tasksOnceCalled(config, key),
  );
  const ids = new Set(config.migrations.map(({ key }) => key));
  const lost = lostMigrations(setup, config);
  const movedMigrations = [...ids].filter((id) => lost.has(bareKey(id)));
  const hasMoved = (id: string): boolean =>
    !ids.has(id) && movedMigrations.some((each) => bareKey(each) === bareKey(id));
  const done = [...(setup.migrations ?? []).filter((id) => !hasMoved(id)), ...movedMigrations];
  return {
    ...setup,
    required: [...(setup.required ?? []), ...renamed.map(({ key }) => key).filter((key) => !declined.has(key))],
    askedAfter:
      setup.askedAfter &&
      Object.fromEntries(Object.entries(setup.askedAfter).map(([name, key]) => [name, currentKey(config, key)])),
    migrations: unlessEmpty([...done, ...foreignMigrations(setup, config).map(({ key }) => key)]),
  };
}

/** Those of extended configs that made nothing in the project. They are about files that it never had, so they count as done. */
function foreignMigrations(setup: RecordedSetup, config: LoadedConfig): LoadedTask[] {
  const { origins, migrations, tasks } = config;
  const prefixOf = (key: string): string => key.slice(0, key.lastIndexOf(':') + 1);
  const lost = lostMigrations(setup, config);
  const homes = homesOf(setup, config);
  const used = new Set([
    '',
    ...[...tasksOf(setup)].flatMap((key) => {
      const prefix = tasks.get(key)?.origin.prefix ?? prefixOf(key);
      const isAliasRenamed = !origins.some((origin) => origin.prefix === prefix);
      return isAliasRenamed ? tasksOnceCalled(config, key).map(({ origin }) => origin.prefix) : [prefix, prefixOf(key)];
    }),
    // One that has taken over a task and a migration of the project's goes on with that history. An equal id alone may be chance.
    ...migrations.flatMap(({ key, origin }) => (lost.has(bareKey(key)) && homes.has(origin) ? origin.prefix : [])),
  ]);
  return migrations.filter(({ key, origin }) => !used.has(origin.prefix) && !setup.migrations?.includes(key));
}

/** The configs that have the project's tasks now. */
function homesOf(setup: RecordedSetup, config: LoadedConfig): Set<Origin> {
  return new Set([...tasksOf(setup)].flatMap((key) => tasksOnceCalled(config, key).map(({ origin }) => origin)));
}

/** Those that are left out although a task or a migration of the project may have moved into their config, or they name one of its files. */
export function doubtfulMigrations(setup: RecordedSetup, config: LoadedConfig): string[] {
  const [lost, foreign] = [lostMigrations(setup, config), foreignMigrations(setup, config)];
  const wasHad = ({ key }: LoadedTask): boolean => lost.has(bareKey(key));
  const namesOurFile = ({ actions }: LoadedTask): boolean =>
    actions.some((action) => {
      const { from, path, to } = action as Record<string, unknown>;
      return own(setup.files, String(action.type === 'move' ? from : (path ?? to))) !== undefined;
    });
  const signs = foreign.filter((each) => wasHad(each) || namesOurFile(each));
  const related = new Set([...homesOf(setup, config), ...signs.map(({ origin }) => origin)]);
  return foreign.filter((each) => related.has(each.origin) && !wasHad(each)).map(({ key }) => key);
}

export function dueWithCurrentKeys(due: Due | undefined, config: LoadedConfig): Due | undefined {
  const steps = due?.steps.map((step) => {
    const task = step.cause === `task ${step.task}` ? currentKey(config, step.task as string) : step.task;
    return task === step.task ? step : { ...step, task, cause: `task ${task}`, origin: undefined };
  });
  return due && steps && { ...due, steps };
}

export interface Converted {
  answers: PlainObject;
  /** The names that a migration has read. */
  read: Set<string>;
}

/** Runs the `answers` of the migrations that the project has not had. */
export async function convertAnswers(setup: RecordedSetup, config: LoadedConfig): Promise<Converted> {
  const [answers, read] = [structuredClone(setup.answers), new Set<string>()];
  const used = new Set([
    config.origin,
    ...[...tasksOf(setup)].map((key) => config.tasks.get(key)?.origin),
    ...setup.select.map((route) => followRoute(config, route)?.task.origin),
  ]);
  const questions = allQuestionsOf(config).filter(({ renamedFrom }) => renamedFrom);
  const convert = async ({ key, origin, definition }: LoadedTask): Promise<void> => {
    // It finds a renamed answer under both names.
    const before = structuredClone(answers);
    for (const question of questions) {
      const value = namesOf(question)
        .map((name) => getDotted(answers, name))
        .find((each) => each !== undefined);
      if (value !== undefined) setDotted(before, question.name, value);
    }
    const recorded = structuredClone(before);
    const watched = new Proxy(recorded, { get: (target, name: string) => read.add(name) && target[name] });
    let given: unknown;
    try {
      given = await (definition as unknown as Migration).answers?.(watched);
    } catch (error) {
      throw authorError(`Migration "${key}", in answers`, error, origin.dir);
    }
    const after = { ...recorded, ...(isPlainObject(given) && given !== watched ? given : {}) };
    // That is what a sum gives in a project that was never asked the question.
    const staysUnanswered = (name: string): boolean => before[name] === undefined && Number.isNaN(after[name]);
    for (const name of Object.keys({ ...before, ...after }))
      if (!sameData(before[name], after[name]) && !staysUnanswered(name)) setDotted(answers, name, after[name]);
  };
  for (const migration of config.migrations)
    if (migration.definition.answers && used.has(migration.origin) && !setup.migrations?.includes(migration.key))
      await convert(migration);
  for (const question of questions) if (read.has(question.name)) for (const name of namesOf(question)) read.add(name);
  return { answers, read };
}

/** The recorded answers that `next` has lost, each as `name = value`. `isCarried` tells those that live on under another name. */
export function droppedAnswers(
  recorded: PlainObject,
  next: PlainObject,
  isCarried: (name: string) => boolean,
  prefix = '',
): string[] {
  return Object.entries(recorded).flatMap(([key, value]) => {
    const name = prefix + key;
    const now = getDotted(next, name);
    if (isCarried(name) || value === undefined || (now !== undefined && !isPlainObject(now))) return [];
    if (isPlainObject(value)) return droppedAnswers(value, next, isCarried, `${name}.`);
    return now === undefined ? `${name} = ${JSON.stringify(value)}` : [];
  });
}
