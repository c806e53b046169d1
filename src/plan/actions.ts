import { usageError } from '../base/errors.js';
import { asText, escapeFor } from '../base/escaping.js';
import type { HookParameters } from '../config/define.js';
import { evaluate, expandText, expandValue, parseParts } from '../config/expressions.js';
import type { TemplateData } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import type { Action } from '../config/types.js';
import { splitCommand } from './command.js';
import { expandPath } from './project-path.js';
import type { Workspace } from './workspace.js';

type Tools = Pick<HookParameters, 'files' | 'exec' | 'install'>;

export async function runAction(action: Action, task: LoadedTask, workspace: Workspace, tools: Tools): Promise<void> {
  const { scope } = workspace.interview;
  if (!(await scope.test(action.when, task.origin))) return;
  const hasReadSecret = scope.secretReads.since();
  const call = await prepareCall(action, scope.data(task.origin), tools);
  if (action.type === 'exec' && hasReadSecret()) maskDerivedValues(action, scope.data(task.origin), workspace);
  workspace.isTainted = hasReadSecret;
  await call();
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
      const { from, to = '.', render, filters, delimiters, once } = action;
      return bind(files.copy, path(from), path(to), {
        render,
        filters,
        delimiters,
        once: value(once),
        data: value(action.data),
      });
    }
    case 'write':
      return bind(files.write, path(action.to), await contentOf(action, data), { once: action.once });
    case 'inject': {
      const options = { before: anchor(action.before), after: anchor(action.after), at: action.at };
      return bind(files.inject, path(action.to), await contentOf(action, data), options);
    }
    case 'merge':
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
async function contentOf({ to, content }: Action & { type: 'write' | 'inject' }, data: TemplateData): Promise<string> {
  if (typeof content === 'function') return content(data);
  const escapeValue = escapeFor(expandPath(to, data));
  return expandText(content, data, (value, expression) =>
    /^\s*json\(/.test(expression) ? asText(value) : escapeValue(value),
  );
}
