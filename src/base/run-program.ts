import { existsSync } from 'node:fs';
import type { Socket } from 'node:net';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { execa, execaSync } from 'execa';
import { inheritedIn, type Variables } from './environment.js';
import { throwIfCancelled } from './errors.js';
import { killTree } from './processes.js';
import { guardedInClone, wholeScriptVariables, withoutScripts } from './script-guard.js';
import { isMissingOnWindows, type Launch, launchOf } from './windows-commands.js';

export interface ProgramOptions {
  cwd: string;
  env?: Record<string, string | undefined>;
  /** A folder to search after the PATH. */
  programs?: string;
  signal?: AbortSignal;
  /** Hands the terminal to the program. Its output is then not collected. */
  shareTerminal?: boolean;
  /** Only for a command line that the user typed themselves. */
  shell?: boolean;
  onLine?: (line: string) => void;
}

export interface ProgramResult {
  /** Why it failed, to follow the command's name; undefined on success. */
  problem?: string;
  /** The last lines that it printed. */
  output: string[];
}

interface Ending {
  failed: boolean;
  exitCode?: number;
  signal?: string;
  code?: string;
  originalMessage?: string;
}

const KEPT_LINES = 40;
const DRAIN_MILLISECONDS = 500;

/** Runs a program. When cancelled, it ends along with its children. */
export async function runProgram(command: string[], options: ProgramOptions): Promise<ProgramResult> {
  const { cwd, signal, onLine } = options;
  const { file, args, ...launch } = launchFor(command, options);
  throwIfCancelled(signal);
  const output: string[] = [];
  const common = {
    cwd,
    ...launch,
    extendEnv: false,
    shell: options.shell,
    reject: false,
    cleanup: false,
  };
  const child = options.shareTerminal
    ? execa(file, args, { ...common, stdio: 'inherit' })
    : execa(file, args, { ...common, stdin: 'ignore', buffer: false });
  const streams = [child.stdout, child.stderr].filter((stream) => stream !== null && stream !== undefined);
  for (const input of streams) {
    createInterface({ input }).on('line', (line) => {
      if (output.push(line) > KEPT_LINES) output.shift();
      onLine?.(line);
    });
  }
  // A daemon that the program leaves behind would hold its output open for good.
  const exited = new Promise<Ending>((resolve) => {
    child.once('exit', (exitCode, ender) => {
      setTimeout(() => {
        for (const stream of streams) (stream as Socket).unref?.();
        resolve({ failed: exitCode !== 0, exitCode: exitCode ?? undefined, signal: ender ?? undefined });
      }, DRAIN_MILLISECONDS).unref();
    });
  });
  const stop = (): void => killTree(child.pid);
  signal?.addEventListener('abort', stop);
  process.on('exit', stop);
  const ending = await Promise.race([child, exited]);
  process.off('exit', stop);
  signal?.removeEventListener('abort', stop);
  // Ctrl-C reaches the child and us together, and its end may be noticed first.
  if (ending.failed) await new Promise((resolve) => setTimeout(resolve, 20));
  throwIfCancelled(signal);
  return { problem: problemOf(ending, file, options), output };
}

export function runProgramSync(command: string[], options: ProgramOptions): ProgramResult & { stdout: string } {
  const { cwd } = options;
  const { file, args, ...launch } = launchFor(command, options);
  const ending = execaSync(file, args, {
    cwd,
    ...launch,
    extendEnv: false,
    reject: false,
    stdin: 'ignore',
  });
  const output = `${ending.stdout ?? ''}\n${ending.stderr ?? ''}`.trim().split(/\r?\n/).slice(-KEPT_LINES);
  return { problem: problemOf(ending, file, options), output, stdout: ending.stdout ?? '' };
}

function launchFor(command: string[], options: ProgramOptions): Launch {
  const [file = '', ...args] = withoutScripts(command, options.cwd);
  const env = { ...variablesFor(options), ...wholeScriptVariables(command, guardedInClone(options.cwd)) };
  return options.shell ? { file, args, env } : launchOf(file, args, options.cwd, env);
}

function variablesFor({ cwd, env, programs }: ProgramOptions): Variables {
  const variables = { ...inheritedIn(cwd), ...env };
  if (programs === undefined) return variables;
  // Windows spells it in any case.
  const name = 'PATH' in variables ? 'PATH' : (Object.keys(variables).find((each) => /^path$/i.test(each)) ?? 'PATH');
  return { ...variables, [name]: [variables[name] ?? [], programs].flat().join(delimiter) };
}

function problemOf(ending: Ending, file: string, options: ProgramOptions): string | undefined {
  const { cwd, shell } = options;
  if (!ending.failed) return undefined;
  if (!existsSync(cwd)) return `could not start: the folder ${cwd} does not exist`;
  if (ending.code === 'ENOENT' || (!shell && isMissingOnWindows(file, cwd, variablesFor(options))))
    return `could not start: ${file} is not installed, or not on the PATH`;
  if (ending.signal) return `was ended by ${ending.signal}`;
  if (ending.exitCode === undefined) return `could not start: ${ending.originalMessage}`;
  return `exited with code ${ending.exitCode}`;
}
