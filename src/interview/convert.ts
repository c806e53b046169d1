import { asText } from '../base/escaping.js';
import { isPlainObject, sameData } from '../base/objects.js';
import { didYouMean, listSome } from '../base/wording.js';
import { choosable, type Option, type Prompt } from './asker.js';

/** An answer that its question does not take. The message says why. */
export class Refusal extends Error {}

const NUMBER = /^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|0x[\da-f]+|0o[0-7]+)$/i;

const MOST_TERMS = 3;

function show(value: unknown): string {
  return JSON.stringify(value) ?? 'nothing';
}

/** Gives a typed, flagged, filed or default answer the type that its question asks for. */
export async function convert(value: unknown, prompt: Omit<Prompt, 'check'>): Promise<unknown> {
  switch (prompt.type) {
    case 'confirm':
      return toBoolean(value);
    case 'number':
      return toNumber(value);
    case 'checkbox': {
      const picked = toList(value, prompt.options).map((item) => findOption(item, prompt.options));
      return prompt.options.filter((option) => picked.includes(option)).map((option) => option.value);
    }
    case 'search': {
      const isIt = (option: Option): boolean => option.value === value || sameData(option.value, value);
      const offered = choosable(prompt.found ?? []).find(isIt);
      if (offered) return offered.value;
      const found = [...((await prompt.search?.(String(value))) ?? []), ...((await prompt.search?.(undefined)) ?? [])];
      // A label may hold more than its source searches in, as in "redis (latest)".
      const words = typeof value === 'string' ? (value.match(/[^\s()<>[\],:]+/g) ?? []).slice(0, MOST_TERMS) : [];
      for (const word of words.filter((each) => each !== value))
        if (!matchOption(value, found)) found.push(...((await prompt.search?.(word)) ?? []));
      return findOption(value, found).value;
    }
    case 'select':
    case 'rawlist':
    case 'expand':
      return findOption(value, prompt.options).value;
    default:
      // A default of another type, such as 3000 or false, is kept as the author wrote it.
      if (value !== undefined && sameData(value, prompt.initial)) return value;
      if (typeof value === 'object' && value !== null) throw new Refusal(`${show(value)} is not text.`);
      return String(value ?? '');
  }
}

function toBoolean(value: unknown): boolean {
  const word = String(value).trim().toLowerCase();
  if (['true', 'yes', 'y', 'on', '1'].includes(word)) return true;
  if (['false', 'no', 'n', 'off', '0'].includes(word)) return false;
  throw new Refusal(`${show(value)} is neither true nor false.`);
}

function toNumber(value: unknown): number | undefined {
  const text = typeof value === 'object' && value !== null ? 'an object' : String(value ?? '').trim();
  if (text === '') return undefined;
  if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
  const advice = /\d[\s,'_.]\d/.test(text) ? ' Write it without grouping, and with a point for decimals.' : '';
  throw new Refusal(`${show(value)} is not a number.${advice}`);
}

function toList(value: unknown, options: Option[]): unknown[] {
  if (Array.isArray(value)) return value;
  if (value === undefined || value === null) return [];
  if (typeof value !== 'string' || matchOption(value, options)) return [value];
  if (!value.trimStart().startsWith('[')) return value.split(',').flatMap((item) => item.trim() || []);
  try {
    return JSON.parse(value);
  } catch {
    throw new Refusal(`${show(value)} is not a JSON list.`);
  }
}

export function nameOfValue(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** By value first, so that one choice's name cannot hide another's value. Of two that fit alike, the enabled one counts. */
export function matchOption(value: unknown, options: Option[]): Option | undefined {
  const text = nameOfValue(value);
  const tests: ((option: Option) => boolean)[] = [
    (option) => sameData(option.value, value),
    (option) => nameOfValue(option.value) === text,
    (option) => option.spelling === text,
    (option) => option.name === text,
    (option) => option.short === text || option.key === text,
    (option) => typeof option.value === 'number' && NUMBER.test(text) && option.value === Number(text),
    (option) => typeof option.value === 'boolean' && String(option.value) === text.toLowerCase(),
  ];
  const real = options.filter((option) => !option.separator);
  for (const test of tests) {
    const match = real.find((option) => !option.disabled && test(option)) ?? real.find(test);
    if (match) return match;
  }
  return undefined;
}

function findOption(value: unknown, options: Option[]): Option {
  const match = matchOption(value, options);
  // A checkbox that is both ticked and disabled is one that cannot be unticked.
  if (match && (!match.disabled || match.checked)) return match;
  if (match)
    throw new Refusal(`${show(value)} is not available${match.disabled === true ? '' : `: ${match.disabled}`}.`);
  const names = [...new Set(choosable(options).map(spellOption))];
  const problem =
    value === undefined ? 'A choice is needed.' : `${show(value)} is not a choice.${didYouMean(String(value), names)}`;
  throw new Refusal(`${problem} The choices are: ${listSome(names) || 'none'}.`);
}

/** How to name a choice on the command line. */
export function spellOption({ value, name, spelling }: Option): string {
  return isSimple(value) ? String(value) : (spelling ?? name);
}

/** A search finds its choices by name. */
export function spellFound({ name, spelling }: Option): string {
  return spelling ?? name;
}

function isSimple(value: unknown): boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}

function isData(value: unknown): boolean {
  return Array.isArray(value) || isPlainObject(value)
    ? Object.values(value).every(isData)
    : value === null || isSimple(value);
}

/** Gives a spelling of its own to each choice whose name would stand for another choice. */
export function withOwnSpellings(options: Option[]): Option[] {
  const holders = new Map<string, Option>();
  const open = choosable(options);
  for (const option of open.toReversed()) holders.set(option.name, option);
  for (const option of open.toReversed()) if (isSimple(option.value)) holders.set(String(option.value), option);
  for (const [index, option] of open.entries()) {
    const { name, value } = option;
    const other = holders.get(name)?.value;
    if (other !== value && !(isData(value) && sameData(other, value)))
      option.spelling = `${name} (${isData(value) ? nameOfValue(value) : index + 1})`;
  }
  return options;
}

/** An accepted answer as `--set` takes it. */
export function spellAnswer(given: unknown, { type, options, found = [] }: Omit<Prompt, 'check'>): string {
  const spell = (value: unknown): string => {
    const option = options.find((each) => !each.separator && each.value === value);
    return option ? spellOption(option) : asText(value);
  };
  const searched = found.find(({ value }) => value === given);
  if (searched) return spellFound(searched);
  if (type !== 'checkbox' || !Array.isArray(given)) return spell(given);
  const items = given.map(spell);
  const isPlain = items.every((item) => /^[^\s,[]([^,]*\S)?$/.test(item) && !item.endsWith(','));
  return isPlain && (items.length === 1 || !matchOption(items.join(','), options))
    ? items.join(',')
    : JSON.stringify(items);
}

/** An answer as JSON can hold it. A choice whose value is code goes by its name. */
export function storable(value: unknown, options: Option[]): unknown {
  if (isData(value)) return structuredClone(value);
  const option = options.find((each) => !each.separator && each.value === value);
  if (option) return spellFound(option);
  return Array.isArray(value)
    ? value.map((item) => storable(item, options))
    : JSON.parse(JSON.stringify(value) ?? 'null');
}
