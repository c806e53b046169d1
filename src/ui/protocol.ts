// What the server and the page say to each other.

import type { ErrorData } from '../base/error-data.js';
import type { ProgressEvent } from '../base/events.js';
import type { CommandOutcome, DueOutcome, FileStatus, Outcome } from '../base/outcome.js';

/** What the person has changed. All else takes its default. */
export interface FormState {
  /** The chosen routes, by the route of their fork. */
  routes: Record<string, string[]>;
  answers: Record<string, unknown>;
  /** By the id of a conflict: the side for each of its hunks, or for the whole file. */
  sides?: Record<string, ChosenSide[]>;
}

/** Null leaves it for later. */
export type ChosenSide = 'ours' | 'theirs' | null;

export interface ShownConflict {
  id: string;
  path: string;
  reason?: string;
  /** None where the file cannot be merged. The text of a file that holds a secret is left out. */
  hunks: { line: number; ours?: string; theirs?: string }[];
}

export interface FieldOption {
  value: string;
  label: string;
  description?: string;
  disabled?: boolean;
}

export interface Field {
  /** Which part of the FormState holds its value. */
  part: 'routes' | 'answers';
  name: string;
  control: 'text' | 'number' | 'password' | 'textarea' | 'suggest' | 'switch' | 'radios' | 'checkboxes';
  label: string;
  /** How many forks lead to it. */
  depth: number;
  /** The name of the choice that brought it up. */
  section?: string;
  options: FieldOption[];
  /** Text, or for the other controls the values that are on. A password's is never sent. */
  value: string | string[];
  error?: string;
}

export interface ShownFile {
  path: string;
  status: FileStatus;
  reason?: string;
  /** It would be lost, so the user has to say what to do with it. */
  needsChoice?: boolean;
  /** Changes when the content does. */
  version: string;
}

export interface PreviewReply {
  id: number;
  /** Absent when the config does not load. */
  fields?: Field[];
  error?: ErrorData;
  intro?: string;
  files: ShownFile[];
  commands: CommandOutcome[];
  due?: DueOutcome[];
  /** For an update: the config's new commits, and the conflicts, settled or not. */
  commits?: Outcome['commits'];
  conflicts?: ShownConflict[];
  warnings: string[];
  commandLine: string;
  /** The target already follows this config, so creating updates it. */
  isUpdate: boolean;
  /** Where the files of this preview are served, without access to anything else. */
  filesUrl: string;
}

export interface FileReply {
  text?: string;
  /** Shown instead of a text. */
  note?: string;
  diff?: string;
}

export interface StartReply {
  source: string;
  target: string;
  folder: string;
  holdsFiles: boolean;
  state: FormState;
}

export interface CreateRequest {
  state: FormState;
  /** The preview that the page showed. */
  id?: number;
  /** For each conflict that the page showed: whether to overwrite. */
  overwrite: Record<string, boolean>;
}

/** One line each of the reply to `create`. */
export type CreateEvent =
  ProgressEvent | { type: 'done'; outcome: Outcome } | { type: 'failed'; error: ErrorData; outcome?: Outcome };
