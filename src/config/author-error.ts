import { fileURLToPath } from 'node:url';
import { pathInside } from '../base/disk.js';
import type { ErrorKind } from '../base/error-data.js';
import { errorAt, SetupError } from '../base/errors.js';
import { withOriginalNames } from './modules/copies.js';

const FRAME = /^\s+at (?:[^\n]*? \()??((?:file:\/\/|\/|[a-z]:\\|\\\\).*?\.[cm]?[jt]sx?)(?:\?\S*)?:(\d+):\d+\)?$/gim;

function stackOf(error: unknown): string {
  return withOriginalNames(String((error as Error | undefined)?.stack ?? '')).replaceAll('at async ', 'at ');
}

/** The innermost line of the config's own code that `error` passed through, as `tasks/lib.ts:12`. */
export function lineInConfig(error: unknown, dir: string): string | undefined {
  for (const [, place = '', line] of stackOf(error).matchAll(FRAME)) {
    const file = pathInside(dir, place.startsWith('file:') ? fileURLToPath(place) : place);
    if (file !== undefined && !file.startsWith('node_modules/')) return `${file}:${line}`;
  }
  return undefined;
}

/** For an error from a timer or a promise that nothing awaits, where only the stack tells whose it is. */
export function strayError(error: unknown): SetupError {
  const place = /^\s+at .*?([^\s(\\/]+:\d+):\d+\)?$/m.exec(stackOf(error))?.[1];
  const isOurs = error instanceof SetupError || place === undefined;
  return errorAt(`In code that nothing awaits${isOurs ? '' : ` (${place})`}`, error);
}

/** Says which part of the config threw, with file and line where the stack has them. */
export function authorError(what: string, error: unknown, dir: string, kind?: ErrorKind): SetupError {
  const line = lineInConfig(error, dir);
  return errorAt(line ? `${what} (${line})` : what, error, kind);
}
