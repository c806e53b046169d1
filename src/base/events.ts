export type LogLevel = 'debug' | 'info' | 'warn';

/** What a run says while it works. */
export type ProgressEvent =
  /** Something that may take a while has begun: a fetch, an install, a command. */
  | { type: 'step'; message: string }
  | { type: 'progress'; message: string; done: number; total: number }
  | { type: 'log'; level: LogLevel; message: string }
  /** What a command printed. */
  | { type: 'output'; text: string };
