import type { ErrorData, ErrorKind, Missing } from './error-data.js';
import { lastingCacheFolder, stateFolder } from './home.js';
import type { Outcome } from './outcome.js';

const EXIT_CODES = { failed: 1, usage: 2, conflict: 3, cancelled: 130 } as const;

export interface Explanation {
  /** One line per problem, file or line of a command's output. */
  details?: string[];
  /** What to do next. */
  hint?: string;
  cause?: unknown;
}

/** An error that we can explain: what happened, where, and what to do next. */
export class SetupError extends Error {
  override name = 'SetupError';
  readonly kind: ErrorKind;
  readonly exitCode: number;
  details: string[];
  hint: string | undefined;
  /** What the run did before it failed, once its files are written. */
  outcome?: Outcome;
  missing?: Missing[];

  constructor(kind: ErrorKind, message: string, { details = [], hint, cause }: Explanation = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.kind = kind;
    this.exitCode = EXIT_CODES[kind];
    this.details = details;
    this.hint = hint;
  }
}

/** The error as one of ours, with no secret in it. */
export function redacted(thrown: unknown, secrets: { redact(text: string): string }): SetupError {
  const error = toSetupError(thrown);
  const { message, details, hint, missing } = describeError(error, secrets);
  return Object.assign(error, {
    message,
    details,
    hint,
    ...(missing && { missing }),
    stack: secrets.redact(error.stack ?? ''),
  });
}

export function usageError(message: string, explanation?: Explanation): SetupError {
  return new SetupError('usage', message, explanation);
}

export function failure(message: string, explanation?: Explanation): SetupError {
  return new SetupError('failed', message, explanation);
}

export function cancellation(): SetupError {
  return new SetupError('cancelled', 'Cancelled.');
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancellation();
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | null | undefined)?.code;
}

export function toSetupError(error: unknown): SetupError {
  return error instanceof SetupError ? error : (machineFault(error) ?? failure(messageOf(error), { cause: error }));
}

export function diskFull(place: string | undefined, cause: unknown): SetupError {
  const error = failure(`The disk is full${place ? ` at ${place}` : ''}.`, {
    hint: 'Free some space, and try again. "projectsetup cache clean" empties our cache, and PROJECTSETUP_HOME moves it.',
    cause,
  });
  return Object.assign(error, { code: 'ENOSPC' });
}

function machineFault(error: unknown): SetupError | undefined {
  const [code = '', path] = [codeOf(error), (error as { path?: string } | undefined)?.path];
  if (code === 'ENOSPC' || code === 'EDQUOT') return diskFull(path, error);
  const isOurs = (folder: string): boolean =>
    !!path && (path.startsWith(folder) || (folder.startsWith(path) && /mkdir/.test(messageOf(error))));
  const folder = /^(EACCES|EROFS|EPERM)$/.test(code) && [stateFolder(), lastingCacheFolder()].find(isOurs);
  if (!folder) return undefined;
  return failure(`Cannot write to ${folder}, where projectsetup keeps its cache and what undo needs.`, {
    hint: 'Set PROJECTSETUP_HOME to a folder that you can write to.',
    cause: error,
  });
}

/** The error as plain data, without secrets. */
export function describeError(error: SetupError, secrets?: { redact(text: string): string }): ErrorData {
  const redact = (text: string): string => secrets?.redact(text) ?? text;
  const { kind, exitCode, message, details, hint } = error;
  const missing =
    error.missing &&
    JSON.parse(JSON.stringify(error.missing), (_, value) => (typeof value === 'string' ? redact(value) : value));
  const data = { kind, exitCode, message: redact(message), details: details.map(redact), hint: hint && redact(hint) };
  return missing ? { ...data, missing } : data;
}

/** Says where an error happened, keeping the kind and the advice of one of our own. */
export function errorAt(place: string, thrown: unknown, kind: ErrorKind = 'failed'): SetupError {
  const error = thrown instanceof SetupError ? thrown : (machineFault(thrown) ?? thrown);
  if (!(error instanceof SetupError)) return new SetupError(kind, `${place}: ${messageOf(error)}`, { cause: error });
  if (error.kind !== 'cancelled' && !error.message.startsWith(`${place}: `))
    error.message = `${place}: ${error.message}`;
  return error;
}
