import { type ChildProcess, fork } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, failure, throwIfCancelled } from '../base/errors.js';
import { killTree } from '../base/processes.js';
import { withTemporaryFolder } from '../base/temporary.js';
import type { Reporter } from '../secrets/reporter.js';
import type { CaseResult } from './case-runner.js';
import { valuesOf, type Walk } from './walks.js';
import type { WorkerStart } from './worker-messages.js';

/** Shares the cases out among `jobs` processes. The results come in the order of `cases`. */
export function runCases(
  cases: Walk[],
  start: Omit<WorkerStart, 'scratch'>,
  jobs: number,
  reporter: Reporter,
): Promise<CaseResult[]> {
  return withTemporaryFolder(async (root) => {
    const results: CaseResult[] = [];
    const queue = cases.entries();
    let done = 0;
    let started = 0;

    const work = async (): Promise<void> => {
      let worker: Worker | undefined;
      try {
        for (const [index, walk] of queue) {
          throwIfCancelled(reporter.signal);
          if (!worker?.isAlive)
            worker = new Worker({ ...start, scratch: join(root, String(started++)) }, reporter.signal);
          results[index] = await worker.run(walk);
          reporter.report({ type: 'progress', message: 'cases', done: ++done, total: cases.length });
        }
      } finally {
        await worker?.stop();
      }
    };
    await Promise.all(Array.from({ length: Math.min(jobs, cases.length) }, work));
    throwIfCancelled(reporter.signal);
    return results;
  });
}

class Worker {
  isAlive = true;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private errorOutput = '';

  constructor(start: WorkerStart, signal: AbortSignal | undefined) {
    mkdirSync(start.scratch);
    this.child = fork(join(import.meta.dirname, 'cli.cjs'), ['--case-worker'], {
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      execArgv: [],
    });
    this.child.stderr?.on('data', (chunk) => {
      this.errorOutput = (this.errorOutput + chunk).slice(-2000);
    });
    const kill = (): void => killTree(this.child.pid);
    signal?.addEventListener('abort', kill);
    this.ended = new Promise((resolve) => {
      this.child
        .on('error', () => {})
        .on('close', () => {
          this.isAlive = false;
          signal?.removeEventListener('abort', kill);
          resolve();
        });
    });
    this.child.send(start);
  }

  run(walk: Walk): Promise<CaseResult> {
    this.errorOutput = '';
    return new Promise((resolve) => {
      const crashed = (): void => {
        const details = this.errorOutput.split('\n').filter((line) => line.trim() !== '' && !/^\s+at /.test(line));
        const error = describeError(
          failure("The config's code ended the process, or waited for something that never came.", { details }),
        );
        resolve({ error, warnings: [], milliseconds: 0 });
      };
      this.child.once('close', crashed).once('message', (result: CaseResult) => {
        this.child.off('close', crashed);
        resolve(result);
      });
      this.child.send({ values: [...valuesOf(walk)] });
    });
  }

  stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    // After a disconnect, a child is reported as exited but never as closed.
    return Promise.race([this.ended, new Promise<void>((resolve) => this.child.once('exit', () => resolve()))]);
  }
}
