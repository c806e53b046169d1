// An error as plain data. These types ship with the package, and the page uses them too.

export type ErrorKind = 'failed' | 'usage' | 'conflict' | 'cancelled';

export interface ErrorData {
  kind: ErrorKind;
  exitCode: number;
  message: string;
  details: string[];
  hint?: string;
  /** What a run without a terminal still needs. */
  missing?: Missing[];
}

/** The checks of a question that need no function. */
export interface Limits {
  required?: boolean;
  /** A regular expression. */
  pattern?: string;
  patternFlags?: string;
  min?: number;
  max?: number;
  step?: number | 'any';
}

export interface ChoiceData {
  /** As `--set` or `--select` takes it. */
  value: string;
  name: string;
  description?: string;
  /** True, or the reason. */
  disabled?: boolean | string;
}

export interface Missing extends Limits {
  /** A question is answered with `--set`, and a fork with `--select` and `--skip`. */
  kind: 'question' | 'fork';
  /** The answer's name, or the route that the fork hangs from ('' at the root). */
  name: string;
  /** The question's type, or `oneOf` or `manyOf`. */
  type: string;
  message: string;
  /** What `--yes` would take. It is left out if there is none, or if it may hold a secret. */
  default?: unknown;
  /** The values that can be chosen. */
  choices?: string[];
  options?: ChoiceData[];
}
