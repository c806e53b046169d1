// Windows runs a .cmd or .bat file through cmd.exe, which reads its arguments as commands of its own.

import { win32 } from 'node:path';
import { isFile } from './disk.js';
import type { Variables } from './environment.js';
import { failure } from './errors.js';
import { quoteCommand } from './escaping.js';

export interface Launch {
  file: string;
  args: string[];
  env: Variables;
  windowsVerbatimArguments?: boolean;
}

/** What cmd.exe does by itself, with no file of that name. */
const BUILT_IN =
  /^(assoc|cd|chdir|cls|copy|date|del|dir|echo|erase|exit|ftype|md|mkdir|mklink|move|rd|ren|rename|rmdir|set|start|time|type|ver|vol)$/i;

function variable(env: Variables, name: string): string | undefined {
  return Object.entries(env).findLast(([each]) => each.toUpperCase() === name)?.[1];
}

function findProgram(name: string, cwd: string, env: Variables): string | undefined {
  const folders = /[\\/]/.test(name) ? [cwd] : [cwd, ...(variable(env, 'PATH') ?? '').split(';').filter(Boolean)];
  const endings = (variable(env, 'PATHEXT') ?? '.COM;.EXE;.BAT;.CMD').split(';').filter(Boolean);
  const names = [...(name.includes('.') ? [name] : []), ...endings.map((ending) => name + ending)];
  return folders
    .flatMap((folder) => names.map((each) => win32.resolve(cwd, folder.replaceAll('"', ''), each)))
    .find(isFile);
}

/** cmd.exe reports that as exit code 1, like any other failure. */
export function isMissingOnWindows(name: string, cwd: string, env: Variables): boolean {
  return process.platform === 'win32' && !BUILT_IN.test(name) && findProgram(name, cwd, env) === undefined;
}

/** How to start `file` so that it gets `args` as they are. */
export function launchOf(file: string, args: string[], cwd: string, env: Variables): Launch {
  const script = process.platform === 'win32' ? findProgram(file, cwd, env) : undefined;
  if (!script || !/\.(cmd|bat)$/i.test(script)) return { file, args, env };
  if (args.some((arg) => /[\r\n]/.test(arg)))
    throw failure(`${file} is a script for cmd.exe, which cannot be given an argument of several lines.`);
  const line = quoteCommand([script, ...args], 'cmd');
  return {
    file: variable(env, 'COMSPEC') ?? 'cmd.exe',
    args: ['/d', '/v:off', '/s', '/c', `"${line}"`],
    env,
    windowsVerbatimArguments: true,
  };
}
