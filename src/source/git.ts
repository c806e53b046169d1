import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { simpleGit } from 'simple-git';
import { inheritedIn, type Variables } from '../base/environment.js';
import { diskFull, failure, messageOf, throwIfCancelled } from '../base/errors.js';
import { killTree } from '../base/processes.js';
import type { Reporter } from '../secrets/reporter.js';

/** git ran and refused, or went silent. The message is git's own. */
export class GitRefusal extends Error {}

export interface GitOptions {
  cwd: string;
  reporter: Reporter;
  /** Settings for this call, as `key=value`. */
  config?: string[];
  /** The settings that bring in the user's `includeIf` files. */
  includes?: string[];
  env?: Variables;
}

// simple-git guards against settings from strangers. These come from us, or from the user's own environment.
const OWN_SETTINGS = {
  allowUnsafeConfigEnvCount: true,
  allowUnsafeConfigPaths: true,
  allowUnsafeCredentialHelper: true,
  allowUnsafeFilter: true,
  allowUnsafeFsMonitor: true,
  allowUnsafeHooksPath: true,
  allowUnsafeInclude: true,
  allowUnsafeProtocolOverride: true,
  allowUnsafeSshCommand: true,
  allowUnsafeTemplateDir: true,
  allowUnsafeUrlRewrite: true,
  allowAbbreviatedOptions: true,
};

/** Runs the user's own git, with their keys, helpers and proxies, and gives what it printed. */
export async function git(
  args: string[],
  { cwd, reporter, config: own = [], includes = [], env: added }: GitOptions,
): Promise<string> {
  const config = [...includes, ...own];
  throwIfCancelled(reporter.signal);
  reporter.log('debug', `git ${args.join(' ')}`);
  const env = { ...inheritedIn(cwd), ...added };
  // Some of git's refusals can only be told apart by their words.
  env.LANGUAGE = 'en';
  if (!reporter.interactive) env.GIT_TERMINAL_PROMPT ??= '0';
  const watch = watchGit(reporter, args);
  const client = simpleGit({
    baseDir: cwd,
    config,
    allowEnvironment: Object.keys(env),
    allowConfig: ['**', '*', '*.*', '*.*.*', ...config.map((setting) => setting.split('=')[0] as string)],
    unsafe: OWN_SETTINGS,
    completion: { onClose: true, onExit: false },
    errors: (error, { exitCode, stdErr }) =>
      exitCode === 0 ? error : Buffer.from(Buffer.concat(stdErr).toString() || `git exited with code ${exitCode}`),
  })
    .env(env)
    .outputHandler((_command, stdout, stderr) => {
      stdout.on('data', watch.heard);
      stderr.on('data', (chunk) => {
        watch.heard();
        const [, phase, percent] =
          /((?:Counting|Compressing|Receiving|Unpacking) objects|Resolving deltas|Updating files): +(\d+)%[^%]*$/.exec(
            String(chunk),
          ) ?? [];
        if (phase) reporter.report({ type: 'progress', message: phase, done: Number(percent), total: 100 });
      });
    });
  try {
    return await Promise.race([client.raw(args), watch.stopped]);
  } catch (error) {
    throwIfCancelled(reporter.signal);
    if (/spawn git ENOENT/.test(messageOf(error))) {
      throw failure('git is not installed, or not on the PATH.', { hint: 'Install git, or use a folder with --dir.' });
    }
    // Not a refusal, or it would be taken for a commit that is gone.
    if (/No space left on device|Disk quota exceeded|Out of diskspace/i.test(messageOf(error)))
      throw diskFull(cwd, error);
    throw new GitRefusal(reporter.secrets.redact(withoutProgress(messageOf(error))));
  } finally {
    watch.end();
  }
}

/** For a question to git whose refusal is an answer too. */
export async function tryGit(args: string[], options: GitOptions): Promise<string | undefined> {
  try {
    return await git(args, options);
  } catch (error) {
    if (error instanceof GitRefusal) return undefined;
    throw error;
  }
}

/** Ends git with its helpers (ssh, the HTTP client) on cancelling or after a silence; simple-git would orphan them. */
function watchGit(reporter: Reporter, args: string[]): { heard(): void; end(): void; stopped: Promise<never> } {
  // At a terminal, git may be waiting for a password.
  const seconds = Number(process.env.PROJECTSETUP_GIT_TIMEOUT) || (reporter.interactive ? 120 : 60);
  const children: ChildProcess[] = [];
  const onSpawn = (message: unknown): void => void children.push((message as { process: ChildProcess }).process);
  let reject: (error: Error) => void;
  const stopped = new Promise<never>((_, rejectStopped) => {
    reject = rejectStopped;
  });
  const stop = (): void => {
    reject(new Error(`No answer for ${seconds} seconds. PROJECTSETUP_GIT_TIMEOUT sets how long to wait.`));
    const isOurs = (child: ChildProcess): boolean => args.every((arg) => child.spawnargs?.includes(arg));
    for (const child of children) if (child.exitCode === null && isOurs(child)) killTree(child.pid);
  };
  const timer = setTimeout(stop, seconds * 1000);
  subscribe('child_process', onSpawn);
  reporter.signal?.addEventListener('abort', stop);
  return {
    stopped,
    heard: () => void timer.refresh(),
    end() {
      clearTimeout(timer);
      unsubscribe('child_process', onSpawn);
      reporter.signal?.removeEventListener('abort', stop);
    },
  };
}

function withoutProgress(output: string): string {
  return output
    .split(/[\r\n]+/)
    .filter((line) => line.trim() !== '' && !/\d+% \(|^remote: (Enumerating|Total)/.test(line))
    .join('\n');
}
