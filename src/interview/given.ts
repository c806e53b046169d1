import { getDotted, type PlainObject } from '../base/objects.js';
import type { Origin, RouteNode } from '../config/model.js';
import type { Scope } from './scope.js';

/** A selection and its answers, as an answers file holds them. */
export interface AnswerSet {
  /** The whole selection. */
  select?: string[];
  answers: PlainObject;
}

/** What a project was made with. */
export interface Earlier {
  select: string[];
  /** What was offered and not taken. Without it, nothing counts as new. */
  declined?: string[];
  answers: PlainObject;
}

export interface TakenDefault {
  /** The answer's name, or a fork's message. */
  name: string;
  value: unknown;
}

/** All that is settled before anyone is asked. Flags beat the file, which beats what was answered earlier. */
export interface Given {
  select?: string[];
  skip?: string[];
  /** Answers by dotted name. */
  set?: PlainObject;
  file?: AnswerSet;
  earlier?: Earlier;
  /** Ask again, with the earlier answers as defaults. */
  askAgain?: boolean;
  /** Answers to use for secrets that are not at hand, by name. */
  standIns?: Record<string, string>;
  /** Secrets that were given before and are needed again. An empty answer would blank them. */
  neededSecrets?: string[];
  /** The answers that the record left out. Those that are no passwords were defaults made from one. */
  earlierSecrets?: string[];
  /** Tasks to run besides those that the routes lead to. */
  extraTasks?: string[];
  /** A task that has earlier `answers` of its own to these names. Where the project has one too, the flags are for the task, which may run later. */
  apart?: { task?: string; names: string[]; answers: PlainObject };
  /** Take what Enter would give for all that is open. */
  yes?: boolean;
  /** With `yes`: only a default that the author wrote is taken, and this is told of each. All else stays open. */
  onDefault?: (taken: TakenDefault) => void;
  /** Gives the entries of a fork to preselect, in place of its defaults. */
  suggest?: (kind: 'oneOf' | 'manyOf', nodes: RouteNode[], scope: Scope) => RouteNode[];
  /** Goes on past an answer that is refused, for those who show the problem themselves. */
  lenient?: boolean;
  /** Keeps the defaults of `hidden` questions from one interview to the next, while the answers before them stay. */
  hiddenAnswers?: Map<string, unknown>;
  /** This user's last answers to `store` questions. */
  stored?: PlainObject;
}

/** What `--set`, or else the answers file, says for a question. */
export function givenAnswer({ set = {}, file }: Given, name: string): unknown {
  return getDotted(set, name) ?? getDotted(file?.answers ?? {}, name);
}

export interface Asking {
  origin: Origin;
  task?: string;
  fromHook?: boolean;
}

/** Whether the question has an answer of its own, whatever the project's is. */
export function isApart({ apart, earlierSecrets }: Given, name: string, { task, fromHook }: Asking): boolean {
  return (
    apart?.task !== undefined &&
    task === apart.task &&
    (apart.names.includes(name) || (!!fromHook && !earlierSecrets?.includes(name)))
  );
}

/** What counts for one question. */
export function givenFor(given: Given, name: string, asking: Asking): Given {
  const { apart, earlier } = given;
  if (!apart || !earlier) return given;
  if (isApart(given, name, asking)) return { ...given, earlier: { ...earlier, answers: apart.answers } };
  if (!apart.names.includes(name)) return given;
  return getDotted(earlier.answers, name) === undefined ? given : { ...given, set: undefined, file: undefined };
}
