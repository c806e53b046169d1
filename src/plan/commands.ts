import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { failure, usageError } from '../base/errors.js';
import { quoteCommand } from '../base/escaping.js';
import { unlessEmpty } from '../base/objects.js';
import type { HookParameters } from '../config/define.js';
import type { ExecOptions } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import { type Command, splitCommand } from './command.js';
import { bareNames, manifestAdditions, packageManagerOf } from './packages.js';
import { stageMerge } from './text-edits.js';
import type { Workspace } from './workspace.js';

/** Queues a command, or runs it now when the files are already written. */
export function submit(workspace: Workspace, command: Command): Promise<void> {
  const { effects, hookWork } = workspace;
  const running = hookWork.outside(() => effects?.run?.(command, () => workspace.take()));
  if (!running) {
    workspace.commands.push(command);
    return Promise.resolve();
  }
  // A hook that awaits the command handles its failure; otherwise the run has to.
  let isAwaited = false;
  workspace.track(running.catch((error) => (isAwaited ? undefined : Promise.reject(error))));
  const watched = <Method extends (...args: never[]) => unknown>(method: Method): Method =>
    ((...args: never[]) => {
      isAwaited = true;
      return method.apply(running, args);
    }) as Method;
  return {
    // biome-ignore lint/suspicious/noThenProperty: it stands in for the promise, to see whether it is awaited.
    then: watched(running.then),
    catch: watched(running.catch),
    finally: watched(running.finally),
  } as Promise<void>;
}

export function installCommand(workspace: Workspace, task: string): Command {
  return {
    args: [packageManagerOf(workspace.stage, workspace.project), 'install'],
    cwd: '',
    install: true,
    bareNames: unlessEmpty([...workspace.bareNames]),
    task,
  };
}

export function commandsFor(
  workspace: Workspace,
  task: LoadedTask,
): Pick<HookParameters, 'exec' | 'install' | 'capture'> {
  const toCommand = (command: string | string[], options: ExecOptions = {}): Command => {
    if (Array.isArray(options)) throw usageError('The arguments belong in the command: exec(["git", "init"]).');
    const args = Array.isArray(command) ? command.map(String) : splitCommand(command);
    if (!args[0]) throw usageError('The command is empty.');
    const { cwd = '.', env, optional, onUpdate } = options;
    const variables = env && Object.fromEntries(Object.entries(env).map(([name, value]) => [name, String(value)]));
    const harmlessArgs = workspace.harmlessOf(args);
    return {
      args,
      cwd: workspace.resolve(cwd, true),
      env: variables,
      programs: task.origin.dependencies?.programs,
      optional,
      onUpdate,
      harmlessArgs,
      task: task.key,
    };
  };

  return {
    exec: (command, options) => submit(workspace, toCommand(command, options)),

    install(packages = {}) {
      const additions = manifestAdditions(packages);
      if (Object.keys(additions).length > 0) stageMerge(workspace, task, 'package.json', 'install', additions);
      for (const name of bareNames(packages)) workspace.bareNames.add(name);
      if (workspace.effects?.run) return submit(workspace, installCommand(workspace, task.key));
      workspace.installers.add(task.key);
      return Promise.resolve();
    },

    capture(written, options) {
      const { args, cwd, env, programs, optional } = toCommand(written, options);
      // It reads the real project, also in a preview, where that may not exist yet.
      let folder = join(workspace.project, cwd);
      while (!existsSync(folder)) folder = dirname(folder);
      const { problem, output, stdout } = importSync(import('../base/run-program.js')).runProgramSync(args, {
        cwd: folder,
        env,
        programs,
      });
      if (problem && !optional) throw failure(`${quoteCommand(args)} ${problem}.`, { details: output });
      return problem ? '' : stdout;
    },
  };
}
