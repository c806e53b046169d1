import type { ChoiceData, Limits } from '../base/error-data.js';
import { unlessEmpty } from '../base/objects.js';
import type { LoadedConfig, LoadedFork, LoadedTask, Origin } from '../config/model.js';
import type { Condition, Question } from '../config/types.js';
import type { Option } from '../interview/asker.js';
import { spellOption, storable, withOwnSpellings } from '../interview/convert.js';
import { Facts } from '../interview/facts.js';
import { choiceDataOf } from '../interview/open-points.js';
import { initialOf, limitsOf, toStaticOption, typeOf } from '../interview/prepare-question.js';
import type { Reporter } from '../secrets/reporter.js';
import { CASE_FOLDER } from './case-runner.js';
import { allWalks, walkerFor } from './walks.js';

export interface QuestionOutline extends Limits {
  name: string;
  type: string;
  message?: string;
  /** Unless a function makes them. */
  choices?: string[];
  options?: ChoiceData[];
  /** As written, so it may hold `{{ }}`. */
  default?: unknown;
  /** The fields that are functions, and so only known in a run. */
  computed?: string[];
  when?: string;
}

export interface TaskOutline {
  key: string;
  name: string;
  description?: string;
  requires: string[];
  questions: QuestionOutline[];
}

export interface NodeOutline extends TaskOutline {
  route: string;
  default: boolean;
  when?: string;
  routes?: ForkOutline;
}

export interface ForkOutline {
  kind: LoadedFork['kind'];
  message?: string;
  entries: NodeOutline[];
}

export interface Outline {
  questions: QuestionOutline[];
  routes: ForkOutline;
  repeatable: TaskOutline[];
  /** Of routes, confirms and choices. */
  combinations: number;
  /** False when there are too many to walk, so that conditions were left out of the count. */
  exact: boolean;
}

const MOST_WALKED = 5000;

export async function describeRoutes(config: LoadedConfig, reporter: Reporter): Promise<Outline> {
  const questions = config.questions.map((question) => outlineQuestion(question, config.origin));
  const routes = outlineFork(config.routes as LoadedFork);
  const estimate = combinationsOf(questions) * combinationsBelow(routes);
  // Text answers do not add combinations, so one that is missing must not cut a walk short.
  const walker = walkerFor(config, { lenient: true }, new Facts(CASE_FOLDER), reporter.silenced());
  const walks = estimate > MOST_WALKED * 100 ? undefined : await allWalks(walker, MOST_WALKED);
  const repeatable = [...config.tasks.values()].filter((task) => task.repeatable).map(outlineTask);
  return { questions, routes, repeatable, combinations: walks?.length ?? estimate, exact: walks !== undefined };
}

function outlineFork({ kind, message, nodes }: LoadedFork): ForkOutline {
  const outlined = nodes.map(({ task, route, default: isDefault, when, routes }) => ({
    route,
    ...outlineTask(task),
    default: isDefault,
    when: describeCondition(when),
    routes: routes && outlineFork(routes),
  }));
  return { kind, message, entries: outlined };
}

function outlineTask({ key, name, description, requires, questions, origin }: LoadedTask): TaskOutline {
  return {
    key,
    name,
    description,
    requires,
    questions: questions.map((question) => outlineQuestion(question, origin)),
  };
}

function outlineQuestion(question: Question, { legacy }: Origin): QuestionOutline {
  const { name, message, choices, when, hidden } = question;
  const offered = Array.isArray(choices) ? withOwnSpellings(choices.map(toStaticOption)) : undefined;
  const computed = (['message', 'default', 'choices', 'source', 'filter', 'validate'] as const).filter(
    (field) => typeof question[field] === 'function',
  );
  return {
    name,
    type: hidden ? 'hidden' : typeOf(question),
    message: typeof message === 'string' ? message : undefined,
    choices: offered?.filter(({ separator }) => !separator).map(spellOption),
    options: offered && choiceDataOf(offered),
    default: defaultOf(question, offered ?? [], legacy),
    ...limitsOf(question),
    computed: unlessEmpty(computed),
    when: describeCondition(when),
  };
}

/** With what Enter gives where the author wrote no default. */
function defaultOf(question: Question, options: Option[], legacy: boolean): unknown {
  const [type, written] = [typeOf(question), question.default];
  if (typeof written === 'function' || type === 'password') return undefined;
  const isKnown = !String(written).includes('{{') && (type === 'confirm' || options.length > 0);
  const initial = isKnown ? initialOf(question, written, options, { legacy, isPreferred: false }) : written;
  return initial === undefined ? undefined : storable(initial, options);
}

function describeCondition(when: Condition | undefined): string | undefined {
  if (when === undefined) return undefined;
  const text = String(when).replace(/\s+/g, ' ');
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

function combinationsOf(questions: QuestionOutline[]): number {
  const ways = ({ type, choices = [] }: QuestionOutline): number =>
    ({ confirm: 2, checkbox: 2 ** choices.length, hidden: 1 })[type] ?? (choices.length || 1);
  return questions.reduce((product, question) => product * ways(question), 1);
}

function combinationsBelow({ kind, entries }: ForkOutline): number {
  const each = entries.map(
    ({ questions, routes }) => combinationsOf(questions) * (routes ? combinationsBelow(routes) : 1),
  );
  if (kind === 'oneOf') return each.reduce((sum, ways) => sum + ways, 0) || 1;
  return Math.min(
    Number.MAX_VALUE,
    each.reduce((product, ways) => product * (kind === 'manyOf' ? ways + 1 : ways), 1),
  );
}
