// An error as plain data. These types ship with the package, and the page uses them too.

export type ErrorKind = 'failed' | 'usage' | 'conflict' | 'cancelled';

export interface ErrorData {
  kind: ErrorKind;
  exitCode: number;
  message: string;
  details: string[];
  hint?: string;
}
