import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { failure } from './errors.js';
import { killTree } from './processes.js';

/** With a worker on every core, V8's optimizer takes more than it gives, but for very hot code. Only Node 20 has this flag. */
const LATER_OPTIMIZING = process.versions.node.startsWith('20.') ? ['--interrupt-budget=1000000'] : [];

/** A process of ours that runs a config's code, as hooks change the working folder, print and may even exit. */
export class WorkerProcess {
  isAlive = true;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private errorOutput = '';
  private onEnd: (() => void) | undefined;

  constructor(kind: 'case-worker' | 'rollout-worker', start: object, signal: AbortSignal | undefined) {
    this.child = fork(join(import.meta.dirname, 'cli.cjs'), [`--${kind}`], {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      execArgv: kind === 'case-worker' ? LATER_OPTIMIZING : [],
    });
    this.child.stderr?.on('data', (chunk) => {
      this.errorOutput = (this.errorOutput + chunk).slice(-2000);
    });
    const kill = (): void => this.kill();
    signal?.addEventListener('abort', kill);
    this.ended = new Promise((resolve) => {
      // A program that a hook has left running may hold the error output open.
      const end = (): void => {
        this.isAlive = false;
        signal?.removeEventListener('abort', kill);
        this.onEnd?.();
        resolve();
      };
      this.child
        .on('error', () => {})
        .on('close', end)
        .on('exit', () => setTimeout(end, 200).unref());
    });
    this.send(start);
  }

  send(message: object): void {
    this.child.send(message, () => {});
  }

  /** Sends `message`, and gives the first reply that `handles` leaves. Rejects if the process ends first. */
  ask<Reply>(message: object, handles: (reply: never) => boolean = () => false): Promise<Reply> {
    this.errorOutput = '';
    return new Promise((resolve, reject) => {
      const hear = (reply: unknown): void => {
        if (handles(reply as never)) return;
        this.child.off('message', hear);
        this.onEnd = undefined;
        resolve(reply as Reply);
      };
      this.onEnd = () => {
        const details = this.errorOutput.split('\n').filter((line) => line.trim() !== '' && !/^\s+at /.test(line));
        reject(failure("The config's code ended the process, or waited for something that never came.", { details }));
      };
      if (!this.isAlive) this.onEnd();
      this.child.on('message', hear);
      this.send(message);
    });
  }

  kill(): void {
    if (this.isAlive) killTree(this.child.pid);
  }

  stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    // After a disconnect, a child is reported as exited but never as closed.
    return Promise.race([this.ended, new Promise<void>((resolve) => this.child.once('exit', () => resolve()))]);
  }
}
