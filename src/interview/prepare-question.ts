import { isPlainObject } from '../base/objects.js';
import { expandValue } from '../config/expressions.js';
import type { Origin } from '../config/model.js';
import type { Choice, Question } from '../config/types.js';
import { choosable, type Option, type Prompt } from './asker.js';
import { callQuestionFunction } from './call-question.js';
import { matchOption } from './convert.js';
import type { Scope } from './scope.js';

export type Prepared = Omit<Prompt, 'check'> & { hasDefault: boolean };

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
    return options;
  };

  const message = String((await workOut(question.message)) ?? `${name}:`);
  const options = await toOptions(await workOut(question.choices));
  const written = await workOut(question.default);
  const offersChoices = options.length > 0 && type !== 'checkbox';
  const usePreferred = preferred !== undefined && (!offersChoices || matchOption(preferred, choosable(options)));
  const wanted = usePreferred ? preferred : written;
  const indexFirst = !usePreferred && (origin.legacy || question.type === 'list');

  const search = async (term: string | undefined): Promise<Option[]> =>
    source
      ? toOptions(await source(term, { signal: new AbortController().signal }))
      : options.filter((option) => option.name.toLowerCase().includes(term?.toLowerCase() ?? ''));
  let initial: unknown = wanted ?? undefined;
  if (type === 'confirm') initial = origin.legacy ? wanted !== false : (wanted ?? true);
  else if (type === 'checkbox') initial = initialTicks(wanted, options, origin.legacy, Boolean(usePreferred));
  else if (type === 'search') initial ??= choosable(await search(undefined))[0]?.value;
  else if (offersChoices && ['select', 'rawlist', 'expand'].includes(type)) {
    initial = initialChoice(wanted, options, { indexFirst, lenient: origin.legacy, firstByDefault: type !== 'expand' });
  }
  return {
    name,
    type,
    message,
    options,
    initial,
    hasDefault: wanted !== undefined && wanted !== null,
    search,
    // inquirer 7 passed the answers second and the flags third; now the flags come second.
    transform: transformer && ((value, isFinal) => transformer(value, { ...scope.answers, isFinal }, { isFinal })),
    appearance: Object.fromEntries(
      APPEARANCE.flatMap((key) => (question[key] === undefined ? [] : [[key, question[key]]])),
    ),
  };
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
