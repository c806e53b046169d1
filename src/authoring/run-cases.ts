import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeError, throwIfCancelled } from '../base/errors.js';
import { withTemporaryFolder } from '../base/temporary.js';
import { WorkerProcess } from '../base/worker-process.js';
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
    const decided = new Set<string>();
    const novel = cases.map(
      ({ decisions }, index) =>
        decisions.filter(({ id, value }) => !decided.has(`${id} ${value}`) && decided.add(`${id} ${value}`)).length >
          0 || index === 0,
    );
    let done = 0;
    let started = 0;

    const work = async (): Promise<void> => {
      let worker: WorkerProcess | undefined;
      try {
        for (const [index, walk] of queue) {
          throwIfCancelled(reporter.signal);
          if (!worker?.isAlive) {
            const scratch = join(root, String(started++));
            mkdirSync(scratch);
            worker = new WorkerProcess('case-worker', { ...start, scratch }, reporter.signal);
          }
          results[index] = await worker
            .ask<CaseResult>({ values: [...valuesOf(walk)], isNovel: novel[index] })
            .catch((error) => ({ error: describeError(error), warnings: [], milliseconds: 0 }));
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
