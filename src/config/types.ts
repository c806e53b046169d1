// What an author writes. These types ship with the package, so they import nothing of ours but each other.
import type { Answers, CopyOptions, ExecOptions, InjectOptions, Packages, TemplateData } from './hook-types.js';

// biome-ignore lint/suspicious/noExplicitAny: only the author knows the type of an answer.
type Value = any;
type Awaitable<Result> = Result | Promise<Result>;

export type FromAnswers<Result> = (answers: Answers, data: TemplateData) => Awaitable<Result>;

/** A function of the answers, or a JavaScript expression in a string. */
export type Condition = boolean | string | FromAnswers<unknown>;

export type QuestionType =
  | 'input'
  | 'number'
  | 'confirm'
  | 'select'
  | 'list'
  | 'rawlist'
  | 'expand'
  | 'checkbox'
  | 'password'
  | 'editor'
  | 'search';

export type Choice =
  | string
  | number
  | boolean
  | { type: 'separator'; line?: string; separator?: string }
  | {
      name?: string;
      value?: Value;
      short?: string;
      description?: string;
      /** The letter of an `expand` choice. */
      key?: string;
      checked?: boolean;
      disabled?: boolean | string | ((answers: Answers) => Awaitable<boolean | string>);
    };

export interface Question {
  /** Where the answer goes. Dots nest it: `owner.name`. */
  name: string;
  /** Default: `input`. A `password` answer is a secret. */
  type?: QuestionType;
  message?: string | FromAnswers<string>;
  default?: string | number | boolean | null | unknown[] | Record<string, unknown> | FromAnswers<unknown>;
  choices?: Choice[] | FromAnswers<Choice[]>;
  /** The choices of a `search` question for what was typed. */
  source?: (term: string | undefined, options: { signal: AbortSignal }) => Awaitable<Choice[]>;
  when?: Condition;
  /** Changes the answer before `validate` and templates see it. */
  filter?: (value: Value, answers: Answers) => unknown;
  /** Gives true, or the message to show. */
  validate?: (value: Value, answers: Answers) => Awaitable<boolean | string>;
  transformer?: (value: Value, answers: Answers, flags: { isFinal: boolean }) => string;
  /** Refuses an empty answer. */
  required?: boolean;
  /** A regular expression that the text must match. */
  pattern?: RegExp | string;
  patternError?: string;
  min?: number;
  max?: number;
  step?: number | 'any';
  /** Offers this user's last answer as the default. */
  store?: boolean;
  /** Never asked: the default is taken once and recorded. */
  hidden?: boolean;
  /** Its earlier names. A project's answer under one of them is carried over. */
  renamedFrom?: string | string[];
  mask?: boolean | string;
  pageSize?: number;
  loop?: boolean;
  /** Other options go to inquirer. */
  [option: string]: unknown;
}

export type Action = {
  when?: Condition;
  /** Runs it once for each item of a list, which is `item`, at `index`. Text is an expression. */
  each?: string | unknown[] | FromAnswers<unknown[] | undefined>;
} & (
  | ({ type: 'copy'; from: string; to?: string } & CopyOptions)
  | { type: 'write'; to: string; content: string | ((data: TemplateData) => Awaitable<string>); once?: boolean }
  | ({ type: 'inject'; to: string; content: string | ((data: TemplateData) => Awaitable<string>) } & InjectOptions)
  | { type: 'merge'; to: string; data: object | ((data: TemplateData) => Awaitable<object>); from?: never }
  | { type: 'merge'; to: string; from: string; data?: never }
  | { type: 'modify'; path: string; handler: (content: Value, path: string) => unknown }
  | { type: 'move'; from: string; to: string }
  | { type: 'remove'; path: string }
  | { type: 'mkdir'; path: string }
  | { type: 'chmod'; path: string; mode: string | number }
  | { type: 'symlink'; path: string; target: string }
  | ({ type: 'install' } & Packages)
  | ({ type: 'exec'; command: string | (string | number)[] } & ExecOptions)
);

export interface Task {
  key: string;
  name: string;
  description?: string;
  questions?: Question[];
  /** Derived values. They join the answers and are not recorded. */
  compute?: FromAnswers<Answers>;
  /** A folder of the config to copy into the project. */
  template?: string;
  actions?: Action[];
  /** A module that exports any of `beforeAll`, `run` and `afterAll`. */
  entry?: string;
  /** Keys of tasks that run before this one. */
  requires?: string[];
  /** `projectsetup add` runs it with fresh answers each time. */
  repeatable?: boolean;
  /** Its earlier keys. A project that has one of them has this task. */
  renamedFrom?: string | string[];
  /** Other fields reach hooks in `task`. */
  [field: string]: unknown;
}

export interface RouteEntry {
  key: string;
  routes?: Routes;
  default?: boolean;
  when?: Condition;
}

export type Routes = { message?: string } & (
  | { oneOf: RouteEntry[]; manyOf?: never; allOf?: never }
  | { manyOf: RouteEntry[]; oneOf?: never; allOf?: never }
  | { allOf: RouteEntry[]; oneOf?: never; manyOf?: never }
);

export interface Migration {
  id: string;
  actions?: Action[];
  /** A module that exports `run`. */
  entry?: string;
  /** Gives the recorded answers that change. Undefined takes one out. */
  answers?: (recorded: Answers) => Awaitable<unknown>;
}

export interface Config {
  tasks: Task[];
  routes: Routes;
  /** Asked first. */
  questions?: Question[];
  intro?: string;
  outro?: string;
  /** Functions and values for expressions and templates. */
  helpers?: Record<string, unknown>;
  /** Other configs by alias: a git URL with `#ref`, or a relative folder. */
  extends?: Record<string, string | { source: string; subdir?: string }>;
  migrations?: Migration[];
  engines?: { projectsetup?: string };
}
