import type { Limits } from '../base/error-data.js';
import { isPlainObject } from '../base/objects.js';
import { expandValue } from '../config/expressions.js';
import type { Origin } from '../config/model.js';
import type { Choice, Question } from '../config/types.js';
import { choosable, type Option, type Prompt } from './asker.js';
import { callQuestionFunction } from './call-question.js';
import { matchOption, withOwnSpellings } from './convert.js';
import type { Scope } from './scope.js';

export type Prepared = Omit<Prompt, 'check'> & { hasDefault: boolean; defaultHoldsSecret?: boolean };

const TYPES = ['number', 'confirm', 'select', 'rawlist', 'expand', 'checkbox', 'password', 'editor', 'search'];
const APPEARANCE = [
  'mask',
  'pageSize',
  'loop',
  'theme',
  'postfix',
  'waitForUserInput',
  'prefill',
  'expanded',
  'shortcuts',
];

export function typeOf({ type }: Question): Prompt['type'] {
  if (type === 'list') return 'select';
  return TYPES.includes(type as string) ? (type as Prompt['type']) : 'input';
}

export function limitsOf({ required, pattern, min, max, step }: Question): Limits {
  const { source, flags } = typeof pattern === 'object' ? pattern : { source: pattern, flags: '' };
  return { required, pattern: source, patternFlags: flags || undefined, min, max, step };
}

export function toOption(choice: Choice, answers: object): Option {
  if (typeof choice !== 'object' || choice === null) return { name: String(choice), value: choice };
  if ('type' in choice && choice.type === 'separator') {
    return { separator: true, name: choice.separator ?? choice.line ?? '──────────────', value: undefined };
  }
  const { name, short, description, key, checked, disabled, ...rest } = choice as Exclude<
    Choice & object,
    { type: string }
  >;
  const value = 'value' in rest ? rest.value : name;
  // If it is a promise, `prepareQuestion` awaits it.
  const isDisabled = (typeof disabled === 'function' ? disabled(answers) : disabled) as Option['disabled'];
  return { name: String(name ?? value), value, short, description, key, checked, disabled: isDisabled };
}

/** For those who only read a config: there are no answers to call a `disabled` function with. */
export function toEnabledOption(choice: Choice): Option {
  return toOption(typeof choice === 'object' ? { ...choice, disabled: false } : choice, {});
}

/** The same, but a choice that is always disabled stays so. */
export function toStaticOption(choice: Choice): Option {
  const isComputed = typeof (choice as { disabled?: unknown } | null)?.disabled === 'function';
  return isComputed ? toEnabledOption(choice) : toOption(choice, {});
}

/**
 * Works out a question's message, choices and default for the answers so far. `preferred` is an earlier answer to
 * offer instead of the default. A hook's question is `literal`: its text may already hold answers.
 */
export async function prepareQuestion(
  question: Question,
  origin: Origin,
  scope: Scope,
  { preferred, literal }: { preferred: unknown; literal: boolean },
): Promise<Prepared> {
  const { name, source, transformer } = question;
  const type = typeOf(question);
  const workOut = async (field: unknown): Promise<unknown> => {
    if (typeof field === 'function')
      return callQuestionFunction(field as () => unknown, scope.answers, scope.data(origin));
    const isFixed = origin.legacy || literal || !(typeof field === 'object' || String(field).includes('{{'));
    return isFixed ? field : expandValue(field, scope.data(origin));
  };
  const toOptions = async (choices: unknown): Promise<Option[]> => {
    const options = (Array.isArray(choices) ? choices : []).map((choice) => toOption(choice, scope.answers));
    for (const option of options) if (typeof option.disabled === 'object') option.disabled = await option.disabled;
    return withOwnSpellings(options);
  };

  const message = String((await workOut(question.message)) ?? `${name}:`);
  const options = await toOptions(await workOut(question.choices));
  const written = await workOut(question.default);
  const offersChoices = options.length > 0 && type !== 'checkbox';
  const usePreferred = preferred !== undefined && (!offersChoices || matchOption(preferred, choosable(options)));
  const wanted = usePreferred ? preferred : written;

  const found: Option[] = [];
  const search = async (term: string | undefined): Promise<Option[]> => {
    const matches = source
      ? await toOptions(await source(term, { signal: new AbortController().signal }))
      : options.filter((option) => option.name.toLowerCase().includes(term?.toLowerCase() ?? ''));
    for (const match of matches) found.push(match);
    return matches;
  };
  let initial = initialOf(question, wanted, options, { legacy: origin.legacy, isPreferred: Boolean(usePreferred) });
  if (type === 'search') initial ??= choosable(await search(undefined))[0]?.value;
  return {
    name,
    type,
    message,
    options,
    initial,
    hasDefault: wanted !== undefined && wanted !== null,
    search,
    found: type === 'search' ? found : undefined,
    limits: limitsOf(question),
    // inquirer 7 passed the answers second and the flags third; now the flags come second.
    transform: transformer && ((value, isFinal) => transformer(value, { ...scope.answers, isFinal }, { isFinal })),
    appearance: Object.fromEntries(
      APPEARANCE.flatMap((key) => (question[key] === undefined ? [] : [[key, question[key]]])),
    ),
  };
}

/** What Enter gives, for the default or the earlier answer that is `wanted`. */
export function initialOf(
  question: Question,
  wanted: unknown,
  options: Option[],
  { legacy, isPreferred }: { legacy: boolean; isPreferred: boolean },
): unknown {
  const type = typeOf(question);
  if (type === 'confirm') return legacy ? wanted !== false : (wanted ?? true);
  if (type === 'checkbox') return initialTicks(wanted, options, legacy, isPreferred);
  if (options.length === 0 || !['select', 'rawlist', 'expand'].includes(type)) return wanted ?? undefined;
  const indexFirst = !isPreferred && (legacy || question.type === 'list');
  return initialChoice(wanted, options, { indexFirst, lenient: legacy, firstByDefault: type !== 'expand' });
}

function initialChoice(
  wanted: unknown,
  options: Option[],
  rules: { indexFirst: boolean; lenient: boolean; firstByDefault: boolean },
): unknown {
  const open = choosable(options);
  const fallback = rules.firstByDefault ? open[0]?.value : undefined;
  if (wanted === undefined || (wanted === null && !matchOption(wanted, open))) return fallback;
  const byIndex = typeof wanted === 'number' ? open[wanted] : undefined;
  const byValue = rules.lenient ? open.find((option) => option.value === wanted) : matchOption(wanted, open);
  const match = rules.indexFirst ? (byIndex ?? byValue) : (byValue ?? byIndex);
  if (match) return match.value;
  return rules.lenient ? fallback : wanted;
}

function initialTicks(wanted: unknown, options: Option[], lenient: boolean, replacesChecked: boolean): unknown[] {
  const checked = (lenient ? choosable(options) : options).filter((option) => option.checked && !replacesChecked);
  const listed = Array.isArray(wanted) ? wanted : lenient || isPlainObject(wanted) ? [] : [wanted ?? []].flat();
  const kept = lenient || replacesChecked ? listed.filter((value) => matchOption(value, choosable(options))) : listed;
  return [...checked.map((option) => option.value), ...kept];
}
