// What a run reports. These types ship with the package, and `--json` prints them.

export type FileStatus =
  | 'created'
  | 'overwritten'
  | 'edited'
  | 'removed'
  | 'identical'
  | 'kept'
  | 'updated'
  | 'merged'
  | 'renamed'
  | 'conflict'
  | 'differs'
  | 'missing'
  | 'resolved'
  | 'restored'
  | 'ignored';

export interface FileOutcome {
  path: string;
  status: FileStatus;
  /** Why it was kept, or what is in conflict. */
  reason?: string;
  /** The earlier path of a renamed file. */
  from?: string;
  /** How many pairs of conflict markers it holds. */
  hunks?: number;
  /** What was decided where you and the config both changed a version. */
  decisions?: string[];
  /** A unified diff, under `--diff`. */
  diff?: string;
}

export interface CommandOutcome {
  args: string[];
  /** From the project's root. */
  cwd: string;
  status: 'planned' | 'done' | 'failed' | 'skipped';
}

/** A step after the write that has not succeeded yet. */
export interface DueOutcome {
  /** What `--skip` takes to leave it out. */
  id: string;
  label: string;
  /** The conflict that holds it back. */
  reason?: string;
}

export interface Outcome {
  /** `update` also when a setup found its source in the record. */
  action: 'setup' | 'update' | 'adopt' | 'resolve' | 'restore' | 'ignore' | 'promote';
  target: string;
  dryRun: boolean;
  source: { url?: string; ref?: string; subdir?: string; dir?: string; commit?: string };
  /** The commit or tag that keeps later commits of the config from arriving. */
  pinned?: string;
  /** The further configs that the run was about, in a project that follows several. */
  otherConfigs?: Pick<Outcome, 'source' | 'pinned'>[];
  select: string[];
  /** As given, without secrets. */
  answers: Record<string, unknown>;
  files: FileOutcome[];
  commands: CommandOutcome[];
  warnings: string[];
  outro?: string;
  /** What is left to run. In a dry run: what earlier runs left, and what a conflict would hold back. */
  due?: DueOutcome[];
  /** For an update: the config's commits since last time, newest first. */
  commits?: { commit: string; subject: string }[];
  /** For an update: the ids of the migrations that ran. */
  migrations?: string[];
  /** For an update: new choices that nobody was there to be asked about. */
  offered?: string[];
  /** For `ignore` and `restore`: the globs that the project ignores now. */
  ignored?: string[];
  /** For a check: the questions that an update would have to ask. */
  unanswered?: string[];
}
