import type * as z from 'zod/mini';
import { isPlainObject } from './objects.js';
import { didYouMean, listSome } from './wording.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
  nonoptional: 'an object',
};

function placeOf(root: string, path: readonly PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return (root + steps.join('')).replace(/^\./, '');
}

/** What is wrong with `value`, one sentence each, starting with the place. */
export function schemaProblems(schema: z.ZodMiniType, value: unknown, root: string): string[] {
  if (isValid(schema, value)) return [];
  const issues = schema.safeParse(value, { reportInput: true, error: describe }).error?.issues ?? [];
  return issues.map((issue) => {
    const place = placeOf(root, issue.path);
    return place ? `${place}: ${issue.message}` : issue.message;
  });
}

/** Only yes or no. zod builds a copy and visits every absent field, which a tree of 1,000 tasks would feel at start. */
function isValid(schema: z.core.$ZodType, value: unknown): boolean {
  const def = (schema as z.ZodMiniType).def as z.core.$ZodTypes['_zod']['def'];
  if ((def.type === 'string' || def.type === 'boolean') && !def.checks?.length) return typeof value === def.type;
  if (def.type === 'unknown') return value !== undefined;
  if (def.type === 'optional') return value === undefined || isValid(def.innerType, value);
  if (def.type === 'union') return def.options.some((option) => isValid(option, value));
  if (def.type === 'literal') return def.values.includes(value as string);
  if (def.type === 'array' && !def.checks?.length)
    return Array.isArray(value) && value.every((item) => isValid(def.element, item));
  if (def.type === 'object' && isPlainObject(value)) {
    const { shape, catchall } = def;
    for (const key in shape) if (!isValid(shape[key] as z.core.$ZodType, value[key])) return false;
    return !catchall || Object.keys(value).every((key) => Object.hasOwn(shape, key) || isValid(catchall, value[key]));
  }
  return (schema as z.ZodMiniType).safeParse(value).success;
}

function describe(issue: z.core.$ZodRawIssue): string {
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys((issue.inst as unknown as z.ZodMiniObject).shape);
    const advice = (key: string): string => didYouMean(key, known) || ` The fields are ${listSome(known)}.`;
    return issue.keys.map((key) => `unknown field "${key}".${advice(key)}`).join(' ');
  }
  const expected = expectation(issue as Issue);
  return issue.input === undefined ? `is missing; give ${expected}.` : `must be ${expected}.`;
}

function expectation(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type':
      return TYPE_NAMES[issue.expected] ?? issue.expected;
    case 'invalid_value':
      return issue.values.map((value) => JSON.stringify(value)).join(' or ');
    case 'invalid_union':
      return [...new Set(issue.errors.flatMap((issues) => issues.slice(0, 1).map(expectation)))].join(' or ');
    case 'too_small':
      return 'something, not empty';
    default:
      return (issue as { params?: { expected?: string } }).params?.expected ?? 'something else';
  }
}
