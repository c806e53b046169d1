import { existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { hideCallersVariables } from './environment.js';
import { codeOf, failure } from './errors.js';
import { withTemporaryFolder } from './temporary.js';

let queue: Promise<unknown> = Promise.resolve();
let home: string | undefined;

/** The folder that the program chose, also while a hook runs in another. */
export function callersFolder(): string {
  return home ?? process.cwd();
}

/** As `inFolder`, but a folder that does not exist yet is played by an empty one of its name. */
export function asIfIn<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  if (existsSync(folder)) return inFolder(folder, work);
  return withTemporaryFolder((root) => {
    mkdirSync(join(root, basename(folder)));
    return inFolder(join(root, basename(folder)), work);
  });
}

/** Runs `work` with `folder` as the working folder. A process has only one, so callers take turns. */
export function inFolder<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const turn = queue.then(async () => {
    const previous = process.cwd();
    try {
      process.chdir(folder);
    } catch (error) {
      if (codeOf(error) !== 'ERR_WORKER_UNSUPPORTED_OPERATION') throw error;
      throw failure('Hooks need their own working folder, which a worker thread cannot have.', {
        hint: 'Run this in a process. In vitest, set pool: "forks".',
      });
    }
    home = previous;
    const showVariables = hideCallersVariables();
    try {
      return await work();
    } finally {
      home = undefined;
      showVariables();
      process.chdir(previous);
    }
  });
  queue = turn.catch(() => {});
  return turn;
}
