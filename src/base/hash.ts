import { createHash, hash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';

let chunk: Buffer | undefined;

export function hashOf(content: Uint8Array | string): string {
  return hash('sha256', content);
}

/** Enough of a hash to name a folder. */
export function shortHash(content: Buffer | string): string {
  return hashOf(content).slice(0, 16);
}

/** Reads in pieces: a file that is only copied may be any size. */
export function hashFile(path: string): string {
  chunk ??= Buffer.allocUnsafe(1024 * 1024);
  const digest = createHash('sha256');
  const descriptor = openSync(path, 'r');
  try {
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      digest.update(chunk.subarray(0, size));
    }
  } finally {
    closeSync(descriptor);
  }
  return digest.digest('hex');
}
