import type { Answers, ExecOptions, Files, Log, Packages, SetupData } from './hook-types.js';
import type { Config, Question, Task } from './types.js';

export type { Config, Question, Task };

export interface HookParameters {
  /** All answers, in one object that every hook shares. */
  answers: Answers;
  /** The same object as `answers`. */
  config: Answers;
  /** As in templates. */
  setup: SetupData;
  task: Task;
  /** Every chosen task, with its own answers. */
  todos: { task: Task; config: Answers | null }[];
  /** The config's folder. */
  dir: string;
  /** The project's folder, which is also the working folder. */
  target: string;
  files: Files;
  /** Queues a command, without a shell. In `afterAll` it runs at once. */
  exec(command: string | string[], options?: ExecOptions): Promise<void>;
  /** Adds packages to package.json and queues one install. In `afterAll` it runs at once. */
  install(packages?: Packages): Promise<void>;
  /** Runs a command that only reads, now, and gives its output. */
  capture(command: string | string[], options?: Omit<ExecOptions, 'onUpdate'>): string;
  prompt(questions: Question | Question[]): Promise<Answers>;
  log: Log;
  /** True when this plan will only be looked at or merged. */
  preview: boolean;
  /** The Yeoman 4 API that generator-projectsetup configs use. */
  // biome-ignore lint/suspicious/noExplicitAny: old hooks are untyped JavaScript.
  generator: any;
}

export interface Hooks {
  beforeAll?(parameters: HookParameters): unknown;
  run?(parameters: HookParameters): unknown;
  afterAll?(parameters: HookParameters): unknown;
}

/** Gives an editor the config's types. */
export function defineConfig(config: Config): Config {
  return config;
}

/** Gives an editor the types of a task, or of the hooks that an entry exports by default. */
export function defineTask(task: Task): Task;
export function defineTask(hooks: Hooks): Hooks;
export function defineTask(definition: Task | Hooks): Task | Hooks {
  return definition;
}
