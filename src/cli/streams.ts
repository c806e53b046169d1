import { fstatSync, writeSync } from 'node:fs';
import { pause } from '../base/disk.js';
import { codeOf } from '../base/errors.js';

export type StreamName = 'stdout' | 'stderr';

const DESCRIPTORS = { stdin: 0, stdout: 1, stderr: 2 };

/** Loads Node's terminal and socket code only when it may be needed, as that takes a tenth of a short run. */
export function isTerminal(name: StreamName | 'stdin'): boolean {
  const descriptor = DESCRIPTORS[name];
  if (process.platform !== 'win32') {
    const stats = fstatSync(descriptor);
    if (!stats.isCharacterDevice() || (name === 'stdin' && !isTerminal('stdout') && !isTerminal('stderr')))
      return false;
  }
  return importSync(import('node:tty')).isatty(descriptor);
}

/** Why output could not be written, which fails the run. */
export let outputFailure: unknown;

/** Has written everything when it returns, so that the process can exit at any moment. */
function writeFully(name: StreamName, content: string | Uint8Array): void {
  const bytes = Buffer.from(content);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(DESCRIPTORS[name], bytes, written);
    } catch (error) {
      // A reader that went away, as `head` does, must not stop a run half way.
      if (!/^(EAGAIN|EPIPE|EOF|ECONNRESET)$/.test(codeOf(error) ?? '')) outputFailure ??= error;
      if (codeOf(error) !== 'EAGAIN') return;
      pause(1);
    }
  }
}

/** Sends all that other code writes to `process[name]` through `write`, without making that stream before its time. */
export function interceptStream(
  name: StreamName,
  write: (chunk: string | Uint8Array) => void,
): (chunk: string | Uint8Array) => void {
  const { get: makeStream } = Object.getOwnPropertyDescriptor(process, name) as { get(): NodeJS.WriteStream };
  let original: ((chunk: string | Uint8Array) => unknown) | undefined;
  const get = (): NodeJS.WriteStream => {
    const stream = makeStream.call(process);
    if (original) return stream;
    original = stream.write.bind(stream);
    stream.on('error', () => {});
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      write(chunk);
      const callback = rest.find((argument) => typeof argument === 'function');
      if (callback) process.nextTick(callback);
      return true;
    };
    return stream;
  };
  Object.defineProperty(process, name, { get, configurable: true, enumerable: true });
  // A Windows console needs Node's own stream to show UTF-8.
  if (process.platform !== 'win32' || !isTerminal(name)) return (chunk) => writeFully(name, chunk);
  get();
  return (chunk) => original?.(chunk);
}
