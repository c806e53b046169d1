import type { ChildProcess, SpawnOptions, SpawnSyncOptions, SpawnSyncReturns, StdioOptions } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { resolve } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import spawn from 'cross-spawn';
import { inheritedIn } from '../base/environment.js';
import { messageOf } from '../base/errors.js';
import { killTree } from '../base/processes.js';
import type { Command } from '../plan/command.js';
import { submit } from '../plan/commands.js';
import { relativeToProject } from '../plan/project-path.js';
import type { Workspace } from '../plan/workspace.js';

type Flags = Record<string, unknown>;

/** The generator's commands. As in Yeoman, a spawn runs at once and an install waits for the files. */
export class Spawning {
  private readonly installs = new Set<string>();

  constructor(private readonly workspace: Workspace) {}

  spawnCommand(file: string, args: string[] = [], given?: SpawnOptions | null): unknown {
    const options = withInherited(given);
    const { reporter } = this.workspace;
    if (this.noteInPreview(file, args, options)) return this.finishedChild();
    const isRelayed = this.needsRelay(options);
    const stdio: StdioOptions = isRelayed ? ['ignore', 'pipe', 'pipe'] : (options.stdio ?? 'inherit');
    const child = this.workspace.hookWork.outside(() => spawn(file, args ?? [], { ...options, stdio }));
    if (isRelayed) this.relay(child);
    const stop = (): void => killTree(child.pid);
    reporter.signal?.addEventListener('abort', stop);
    const ended = new Promise((done) => {
      child.on('close', done).on('error', (error) => {
        if (child.listenerCount('error') === 1) reporter.log('warn', `Could not run ${file}: ${messageOf(error)}`);
        done(undefined);
      });
    });
    if (!options.detached)
      this.workspace.background.push(ended.finally(() => reporter.signal?.removeEventListener('abort', stop)));
    return child;
  }

  spawnCommandSync(
    file: string,
    args: string[] = [],
    given?: SpawnSyncOptions | null,
  ): Partial<SpawnSyncReturns<unknown>> {
    const options = withInherited(given);
    if (this.noteInPreview(file, args, options)) {
      const empty = options.encoding && options.encoding !== 'buffer' ? '' : Buffer.alloc(0);
      return { status: 0, signal: null, stdout: empty, stderr: empty, output: [null, empty, empty] };
    }
    if (!this.needsRelay(options)) return spawn.sync(file, args ?? [], { stdio: 'inherit', ...options });
    const result = spawn.sync(file, args ?? [], { maxBuffer: 2 ** 28, ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    const text = `${result.stdout ?? ''}${result.stderr ?? ''}`;
    if (text !== '') this.workspace.reporter.report({ type: 'output', text });
    return { ...result, stdout: null, stderr: null };
  }

  /** A failed install was only a message in Yeoman, so it is optional here. */
  install(
    tool: string,
    packages?: string | string[] | null,
    flags?: Flags | null,
    options?: SpawnOptions | null,
  ): void {
    const names = typeof packages === 'string' ? packages.split(' ').filter(Boolean) : (packages ?? []);
    const verb = tool === 'yarn' && names.length > 0 ? 'add' : 'install';
    const command = this.toCommand(tool, [verb, ...names, ...toArguments(flags ?? {})], options ?? {});
    const identity = JSON.stringify([command.args, command.cwd]);
    if (this.installs.has(identity)) return;
    this.installs.add(identity);
    void submit(this.workspace, { ...command, install: true, optional: true });
  }

  private toCommand(
    file: string,
    args: string[] | null,
    { cwd, env, shell }: SpawnOptions | SpawnSyncOptions,
  ): Command {
    const line = [file, ...(args ?? [])].map(String);
    const inShell = process.platform === 'win32' ? ['cmd', '/d', '/s', '/c'] : ['sh', '-c'];
    const all = shell ? [...inShell, line.join(' ')] : line;
    // What it only inherits may hold tokens, and is inherited anyway.
    const own = Object.entries(env ?? {}).filter(([name, value]) => value !== process.env[name]);
    return {
      args: all,
      cwd: relativeToProject(resolve(String(cwd ?? '.')), this.workspace.roots) ?? String(cwd),
      env: own.length > 0 ? (Object.fromEntries(own) as Record<string, string>) : undefined,
      harmlessArgs: this.workspace.harmlessOf(all),
      task: this.workspace.current?.key ?? '',
    };
  }

  /** A real run notes the command too, so that a later one does not take it for due. */
  private noteInPreview(file: string, args: string[], options: SpawnOptions | SpawnSyncOptions): boolean {
    const { effects, commands } = this.workspace;
    if (!effects?.run) commands.push({ ...this.toCommand(file, args, options), optional: true, hasRun: !!effects });
    return !effects;
  }

  /** What a hook waits on in a preview: a command that succeeds and prints nothing. */
  private finishedChild(): unknown {
    const child = Object.assign(new EventEmitter(), {
      stdin: new PassThrough().resume(),
      stdout: Readable.from([]),
      stderr: Readable.from([]),
      exitCode: 0,
      kill: () => false,
      unref: () => {},
    });
    this.workspace.track(
      new Promise(setImmediate).then(() => {
        child.emit('exit', 0, null);
        child.emit('close', 0, null);
      }),
    );
    return child;
  }

  private needsRelay({ stdio = 'inherit' }: SpawnOptions | SpawnSyncOptions): boolean {
    return stdio === 'inherit' && !this.workspace.reporter.sharesOutput;
  }

  /** Whole lines only, so that a secret is never split between two reports. */
  private relay(child: ChildProcess): void {
    for (const stream of [child.stdout, child.stderr]) {
      let rest = '';
      const report = (text: string): void => void (text && this.workspace.reporter.report({ type: 'output', text }));
      stream?.setEncoding('utf8').on('end', () => report(rest && `${rest}\n`));
      stream?.on('data', (chunk: string) => {
        const text = rest + chunk;
        rest = text.slice(text.lastIndexOf('\n') + 1);
        report(text.slice(0, text.length - rest.length));
      });
    }
  }
}

function withInherited<Options extends SpawnOptions | SpawnSyncOptions>(given: Options | null | undefined): Options {
  return { ...given, env: given?.env ?? inheritedIn(String(given?.cwd ?? '.')) } as Options;
}

/** `{ saveDev: true }` is `--save-dev`. */
function toArguments(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (typeof value === 'boolean') return value ? `${name.length === 1 ? '-' : '--'}${name}` : `--no-${name}`;
    return [value ?? []].flat().map((item) => `--${name}=${item}`);
  });
}
