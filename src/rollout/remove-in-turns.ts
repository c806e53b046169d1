import { readdirSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { removeFile } from '../base/disk.js';

const FILES_IN_A_TURN = 500;

/** Node's own `rm` hands each file to another thread twice, which costs more than removing it. Links are not followed. */
export async function removeInTurns(root: string): Promise<void> {
  const folders = [root];
  let removed = 0;
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else removeFile(join(folder, entry.name));
      if (++removed % FILES_IN_A_TURN === 0) await setImmediate();
    }
  }
  for (const folder of folders.reverse()) rmdirSync(folder);
}
