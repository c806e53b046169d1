import { usageError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import type { HookParameters } from '../config/define.js';
import { evaluate, expandText, expandValue, parseParts } from '../config/expressions.js';
import type { TemplateData } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import type { Action } from '../config/types.js';
import type { Scope } from '../interview/scope.js';
import { splitCommand } from './command.js';
import { dataFromFile } from './layers.js';
import { Printer } from './printer.js';
import { expandPath, refuseGlob } from './project-path.js';
import type { Workspace } from './workspace.js';

type Tools = Pick<HookParameters, 'files' | 'exec' | 'install'>;

export async function runAction(action: Action, task: LoadedTask, workspace: Workspace, tools: Tools): Promise<void> {
  const { scope } = workspace.interview;
  const target =
    'to' in action ? action.to : action.type === 'mkdir' || action.type === 'symlink' ? action.path : undefined;
  if (target !== undefined)
    refuseGlob(
      parseParts(target)
        .filter((part) => typeof part === 'string')
        .join('…'),
    );
  const hasListReadSecret = scope.secretReads.since();
  const rounds = await roundsOf(action, task, scope);
  const isListSecret = hasListReadSecret();
  workspace.madeByRounds = action.each === undefined ? undefined : new Set();
  for (const round of stacksUp(action) ? rounds.toReversed() : rounds) {
    if (!(await scope.test(action.when, task.origin, round))) continue;
    const hasReadSecret = scope.secretReads.since();
    const data = scope.data(task.origin, round);
    const written =
      action.type === 'remove'
        ? action.path
        : action.type === 'write' || action.type === 'copy'
          ? action.to
          : undefined;
    // Each item's files are its own, also when an answer changes their names.
    workspace.writtenPath =
      round && action.type !== 'remove'
        ? `${written} ${isListSecret ? round.index : JSON.stringify(round.item)}`
        : written;
    const call = await prepareCall(action, data, tools, { task, workspace, round });
    if (action.type === 'exec' && hasReadSecret()) maskDerivedValues(action, data, workspace);
    workspace.isTainted = () => isListSecret || hasReadSecret();
    await call();
  }
  workspace.writtenPath = undefined;
  workspace.madeByRounds = undefined;
}

/** Each item's lines would go above those of the one before. */
function stacksUp(action: Action): boolean {
  if (action.type !== 'inject') return false;
  return action.at === 'start' || (action.after !== undefined && !/\{\{.*\b(item|index)\b/.test(String(action.after)));
}

type Round = { item: unknown; index: number } | undefined;

/** One for each item of `each`, or just one. */
async function roundsOf({ each }: Action, { origin }: LoadedTask, scope: Scope): Promise<Round[]> {
  if (each === undefined) return [undefined];
  const items = (Array.isArray(each) ? expandValue(each, scope.data(origin)) : await scope.test(each, origin)) ?? [];
  if (Array.isArray(items)) return items.map((item, index) => ({ item, index }));
  throw usageError(`"each" must give a list, and gives ${typeof items === 'string' ? 'text' : typeof items}.`, {
    hint: "To make a list of text, write: names.split(',')",
  });
}

/** A command is printed, so whatever it makes of a secret has to be masked too. */
function maskDerivedValues(
  { command, env = {} }: Action & { type: 'exec' },
  data: TemplateData,
  { reporter, secretReads }: Workspace,
): void {
  for (const part of [command, Object.values(env)].flat().flatMap((text) => parseParts(String(text)))) {
    const [result, isDerived] = secretReads.apart(() => typeof part !== 'string' && evaluate(part.expression, data));
    if (isDerived) reporter.secrets.add(result);
  }
}

/** Works out the action's fields, and gives the one call that it stands for. */
async function prepareCall(
  action: Action,
  data: TemplateData,
  { files, exec, install }: Tools,
  { task, workspace, round }: { task: LoadedTask; workspace: Workspace; round: Round },
): Promise<() => unknown> {
  const path = (text: string): string => expandPath(text, data);
  const value = <Value>(field: Value): Value => expandValue(field, data) as Value;
  const anchor = (field: string | RegExp | undefined) => (typeof field === 'string' ? expandText(field, data) : field);
  const bind =
    <Args extends unknown[]>(method: (...args: Args) => unknown, ...args: Args) =>
    () =>
      method(...args);

  switch (action.type) {
    case 'copy': {
      const { from, to = '.', render, filters, delimiters, once, merge, raw, rename } = action;
      return bind(files.copy, path(from), path(to), {
        render,
        filters,
        delimiters,
        once: value(once),
        merge,
        raw,
        rename,
        data: { ...round, ...value(action.data) },
      });
    }
    case 'write':
      return bind(files.write, path(action.to), await contentOf(action, data, workspace), { once: action.once });
    case 'inject': {
      const options = {
        before: anchor(action.before),
        after: anchor(action.after),
        at: action.at,
        again: action.again,
      };
      return bind(files.inject, path(action.to), await contentOf(action, data, workspace), options);
    }
    case 'merge':
      if (action.from !== undefined) {
        const to = path(action.to);
        return bind(files.merge, to, dataFromFile(workspace, task, path(action.from), to, data));
      }
      return bind(
        files.merge,
        path(action.to),
        typeof action.data === 'function' ? await action.data(data) : value(action.data),
      );
    case 'modify':
      return bind(files.modify, path(action.path), action.handler);
    case 'move':
      return bind(files.move, path(action.from), path(action.to));
    case 'remove':
      return bind(files.remove, namedPath(action.path, data));
    case 'mkdir':
      return bind(files.mkdir, path(action.path));
    case 'chmod':
      return bind(files.chmod, path(action.path), value(action.mode));
    case 'symlink':
      return bind(files.symlink, path(action.path), path(action.target));
    case 'install':
      return bind(install, {
        dependencies: value(action.dependencies),
        devDependencies: value(action.devDependencies),
      });
    case 'exec': {
      const { command, cwd, env, optional, onUpdate } = action;
      const args = Array.isArray(command)
        ? command.map((arg) => expandText(String(arg), data))
        : splitCommand(command, data);
      const variables =
        env && Object.fromEntries(Object.entries(env).map(([name, text]) => [name, asText(value(text))]));
      return bind(exec, args, { cwd: cwd && path(cwd), env: variables, optional, onUpdate });
    }
  }
}

/** `remove: 'src/{{ name }}'` with an empty answer must not take all of src. */
function namedPath(text: string, data: TemplateData): string {
  const expanded = expandPath(text, data);
  if (expanded.split('/').filter(Boolean).length >= text.split('/').filter(Boolean).length) return expanded;
  throw usageError(`"${text}" comes out as "${expanded}", as a value in it is empty.`, {
    hint: 'Give the action a "when".',
  });
}

/** Values are escaped as `<%= %>` would for that file, except for `json()`, which is complete as it is. */
async function contentOf(
  { to, content }: Action & { type: 'write' | 'inject' },
  data: TemplateData,
  workspace: Workspace,
): Promise<string> {
  const printer = new Printer(expandPath(to, data), workspace.printing);
  const withQuote = 'quote' in data ? data : Object.defineProperty(data, 'quote', { value: printer.quote });
  if (typeof content === 'function') return content(withQuote);
  return printer.finish(
    expandText(content, withQuote, (value, expression) =>
      /^\s*json\(/.test(expression) ? asText(value) : printer.print(value),
    ),
  );
}
