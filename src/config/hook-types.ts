// What hooks and templates get. These types ship with the package.

// biome-ignore lint/suspicious/noExplicitAny: only the author knows the type of an answer.
type Value = any;

export type Answers = Record<string, Value>;

export interface SetupData {
  /** The project folder's name. */
  readonly folder: string;
  readonly user: { readonly name: string; readonly email: string };
  readonly now: Date;
  /** Whether the task with this key is chosen. */
  has(key: string): boolean;
}

/** The answers, `setup` and the helpers. */
export type TemplateData = Answers & { setup: SetupData };

export interface CopyOptions {
  /** Renders these files too, besides those ending in `.ejs`. */
  render?: boolean | string | string[];
  /** Files that match a glob are copied only when its condition holds. */
  filters?: Record<string, boolean | string | ((answers: Answers, data: TemplateData) => unknown)>;
  /** Tags to use instead of `<%` and `%>`, such as `['[%', '%]']`. */
  delimiters?: [open: string, close: string];
  /** More data for these templates. */
  data?: Answers;
  /** These files are created, then belong to the project: updates leave them alone. */
  once?: boolean | string | string[];
  /** These files are merged into one that is staged at their place, if their format allows that. */
  merge?: boolean | string | string[];
  /** These files keep their `.ejs`, and are not rendered. */
  raw?: boolean | string | string[];
  /** Regular expressions for the names of files and folders, each with its replacement: `{ '^_': '.' }`. */
  rename?: Record<string, string>;
}

export interface InjectOptions {
  before?: string | RegExp;
  after?: string | RegExp;
  at?: 'start' | 'end';
  /** Adds the lines even if the file has them somewhere else. */
  again?: boolean;
}

export interface ExecOptions {
  /** Relative to the project. */
  cwd?: string;
  env?: Record<string, string | number | boolean>;
  /** A failure is only a warning. */
  optional?: boolean;
  /** Runs on `update` too. */
  onUpdate?: boolean;
}

export interface Packages {
  dependencies?: Record<string, string> | string[];
  devDependencies?: Record<string, string> | string[];
}

/** The project as it will be: reads see what earlier tasks staged, and nothing is on disk until all succeeded. */
export interface Files {
  read(path: string): string;
  read(path: string, encoding: 'buffer'): Uint8Array;
  exists(path: string): boolean;
  glob(pattern: string | string[]): string[];
  write(to: string, content: string | Uint8Array, options?: { once?: boolean }): void;
  /** Gives a promise only if a condition does. */
  copy(from: string, to?: string, options?: CopyOptions): void | Promise<void>;
  inject(to: string, content: string, options?: InjectOptions): void;
  merge(to: string, data: object): void;
  modify(path: string, handler: (content: Value, path: string) => unknown): void;
  move(from: string, to: string): void;
  remove(path: string): void;
  mkdir(path: string): void;
  chmod(path: string, mode: string | number): void;
  symlink(path: string, target: string): void;
}

export interface Log {
  (...parts: unknown[]): void;
  info(...parts: unknown[]): void;
  warn(...parts: unknown[]): void;
  /** Shown under `--verbose`. */
  debug(...parts: unknown[]): void;
}
