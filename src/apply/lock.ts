import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makePrivateFolder, namesIn, removeFile, uniqueName } from '../base/disk.js';
import { failure, throwIfCancelled } from '../base/errors.js';
import { isRunning } from '../base/processes.js';
import type { Reporter } from '../secrets/reporter.js';

const PATIENCE_MILLISECONDS = 30_000;
const ownClaims = new Set<string>();

function isLive(claim: string): boolean {
  const pid = Number.parseInt(claim, 10);
  // In a container, the run that was killed may well have had our own number.
  return pid === process.pid ? ownClaims.has(claim) : isRunning(pid);
}

/**
 * Waits until no other run works in the project, and gives the function that lets the next one in. Each run files a
 * claim and then looks for others, so a dead run's claim can be ignored without a race over removing it.
 */
export async function lockProject(folder: string, project: string, reporter: Reporter): Promise<() => void> {
  const claim = uniqueName();
  const release = (): void => {
    ownClaims.delete(claim);
    removeFile(join(folder, claim));
  };
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (let attempt = 0; ; attempt++) {
    makePrivateFolder(folder);
    writeFileSync(join(folder, claim), '');
    ownClaims.add(claim);
    const others = namesIn(folder).filter((name) => name !== claim);
    const rival = others.find(isLive);
    if (rival === undefined) {
      for (const dead of others) removeFile(join(folder, dead));
      return release;
    }
    release();
    if (Date.now() > deadline) {
      throw failure(`Another run (process ${Number.parseInt(rival, 10)}) is working in ${project}.`, {
        hint: `Wait for it to end. If that process is not projectsetup, delete ${join(folder, rival)}.`,
      });
    }
    if (attempt === 3) reporter.step(`Waiting for another run in ${project}`);
    await new Promise((resolve) => setTimeout(resolve, 20 + Math.random() * 100));
    throwIfCancelled(reporter.signal);
  }
}
