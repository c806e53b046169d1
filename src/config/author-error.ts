import { sep } from 'node:path';
import { toPosix } from '../base/disk.js';
import type { ErrorKind } from '../base/error-data.js';
import { errorAt, SetupError } from '../base/errors.js';
import { escapeRegExp } from '../base/escaping.js';

/** The innermost line of the config's own code that `error` passed through, as `tasks/lib.ts:12`. */
function lineInConfig(error: unknown, dir: string): string | undefined {
  const frame = new RegExp(
    `^\\s+at .*?${escapeRegExp(dir + sep)}(?!node_modules)(.+\\.[cm]?[jt]s):(\\d+):\\d+\\)?$`,
    'm',
  );
  const [, file, line] = frame.exec((error as Error | undefined)?.stack ?? '') ?? [];
  return file && `${toPosix(file)}:${line}`;
}

/** For an error from a timer or a promise that nothing awaits, where only the stack tells whose it is. */
export function strayError(error: unknown): SetupError {
  const place = /^\s+at .*?([^\s(\\/]+:\d+):\d+\)?$/m.exec((error as Error | undefined)?.stack ?? '')?.[1];
  const isOurs = error instanceof SetupError || place === undefined;
  return errorAt(`In code that nothing awaits${isOurs ? '' : ` (${place})`}`, error);
}

/** Says which part of the config threw, with file and line where the stack has them. */
export function authorError(what: string, error: unknown, dir: string, kind?: ErrorKind): SetupError {
  const line = lineInConfig(error, dir);
  return errorAt(line ? `${what} (${line})` : what, error, kind);
}
