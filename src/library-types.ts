import type { ProgressEvent } from './base/events.js';
import type { CommandOutcome, FileStatus } from './base/outcome.js';

/** Each stands for the command-line option of the same name. */
export interface CommonOptions {
  /** A git URL, path or shorthand. */
  source?: string;
  /** A config's folder, instead of `source`. */
  dir?: string;
  branch?: string;
  subdir?: string;
  offline?: boolean;
  select?: string[];
  skip?: string[];
  answers?: Record<string, unknown>;
  /** Takes the default for all that is open. Default: true. With false, an open question is an error. */
  yes?: boolean;
  onProgress?: (event: ProgressEvent) => void;
  /** Aborting rolls back, and rejects with an error of kind `cancelled`. */
  signal?: AbortSignal;
}

export interface WriteOptions {
  /** The project's folder. */
  target: string;
  force?: boolean;
  skipExisting?: boolean;
  dryRun?: boolean;
  /** False skips the package install. */
  install?: boolean;
}

export interface PlanOptions extends CommonOptions {
  /** Default: an empty folder named `my-project`. */
  target?: string;
}

export interface SetupOptions extends CommonOptions, WriteOptions {
  /** False writes no record. */
  record?: boolean;
}

export interface UpdateOptions extends CommonOptions, WriteOptions {
  /** Runs the config that the record names, even if this user has not used it before. */
  trust?: boolean;
}

export interface PlannedFile {
  status: FileStatus;
  /** Of a text file. */
  text?: string;
  /** Of a symbolic link. */
  linkTarget?: string;
  executable: boolean;
}

export interface PlanResult {
  select: string[];
  answers: Record<string, unknown>;
  /** By path from the project's root. An empty folder ends in `/`. */
  files: Record<string, PlannedFile>;
  commands: CommandOutcome[];
  warnings: string[];
}
