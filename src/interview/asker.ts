import type { Limits } from '../base/error-data.js';
import { SetupError } from '../base/errors.js';
import type { QuestionType } from '../config/types.js';

export interface Option {
  /** Text between choices. It cannot be chosen. */
  separator?: boolean;
  name: string;
  value: unknown;
  /** What names it in a flag or a form, where its value or name would also name another. */
  spelling?: string;
  short?: string;
  description?: string;
  key?: string;
  checked?: boolean;
  disabled?: boolean | string;
}

/** A question with all its functions and expressions worked out. */
export interface Prompt {
  name: string;
  type: Exclude<QuestionType, 'list'>;
  message: string;
  /** What Enter gives. */
  initial: unknown;
  options: Option[];
  /** The task that asks, if any. */
  task?: string;
  search?(term: string | undefined): Promise<Option[]>;
  /** What `search` has given so far. */
  found?: Option[];
  limits?: Limits;
  transform?(value: string, isFinal: boolean): string;
  /** Options that only change how a terminal shows it. */
  appearance: Record<string, unknown>;
  /** Why `value` would be refused, or undefined. */
  check(value: unknown): Promise<string | undefined>;
}

export interface Branch {
  route: string;
  name: string;
  description?: string;
  preselected: boolean;
  /** Why it cannot be chosen. */
  disabled?: string;
}

/** A oneOf or manyOf node, as it is offered. */
export interface Fork {
  kind: 'oneOf' | 'manyOf';
  /** The route of the entry that it hangs from; '' at the root. */
  route: string;
  message: string;
  branches: Branch[];
}

/** Whoever answers what flags and files leave open: a terminal, a form, or the route tester. */
export interface Asker {
  /** Gives the routes of the chosen branches. */
  choose(fork: Fork): Promise<string[]>;
  ask(prompt: Prompt): Promise<unknown>;
  /** Gives a new value for a secret that the project already has, or undefined to keep that. */
  offerToReplace?(prompt: Omit<Prompt, 'check'>): Promise<unknown>;
  /**
   * Runs questions among which a person can go back. Each step back starts `attempt` again, and what comes before that step
   * is then answered unseen. After Ctrl-C, the answers are offered to the next series with the same `subject`.
   */
  series?<Result>(attempt: (isAgain: boolean) => Promise<Result>, subject?: string): Promise<Result>;
}

/** Ends an attempt at a series. As a cancellation, it passes all code between the question and the series unchanged. */
export class WentBack extends SetupError {
  constructor() {
    super('cancelled', 'Cancelled.');
  }
}

export function choosable(options: Option[]): Option[] {
  return options.filter((option) => !option.separator && !option.disabled);
}

/** The flags that settle a fork this way. Choosing nothing is said by skipping everything. */
export function forkFlags({ branches }: Fork, chosen: string[]): string[] {
  return chosen.length > 0
    ? chosen.flatMap((route) => ['--select', route])
    : branches.flatMap(({ route }) => ['--skip', route]);
}

/** What Enter gives at a fork. */
export function defaultRoutes({ kind, branches }: Fork): string[] {
  const open = branches.filter((branch) => !branch.disabled);
  const preselected = open.filter((branch) => branch.preselected);
  return (kind === 'manyOf' ? preselected : [...preselected, ...open].slice(0, 1)).map((branch) => branch.route);
}
