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

type Test = (value: unknown) => boolean;

const tests = new WeakMap<z.core.$ZodType, Test>();

/** For a schema with checks that is used very often. `test` must pass nothing that the schema refuses. */
export function withQuickTest<Schema extends z.core.$ZodType>(schema: Schema, test: Test): Schema {
  tests.set(schema, test);
  return schema;
}

/** Only yes or no. zod builds a copy and visits every absent field, which a tree of 1,000 tasks would feel at start. */
function isValid(schema: z.core.$ZodType, value: unknown): boolean {
  let test = tests.get(schema);
  if (!test) {
    test = testFor(schema);
    tests.set(schema, test);
  }
  return test(value);
}

function testFor(schema: z.core.$ZodType): Test {
  const def = (schema as z.ZodMiniType).def as z.core.$ZodTypes['_zod']['def'];
  const parses: Test = (value) => (schema as z.ZodMiniType).safeParse(value).success;
  if (def.checks?.length) return parses;
  if (def.type === 'string' || def.type === 'boolean') return (value) => typeof value === def.type;
  if (def.type === 'unknown') return (value) => value !== undefined;
  if (def.type === 'optional') return (value) => value === undefined || isValid(def.innerType, value);
  if (def.type === 'union') return (value) => def.options.some((option) => isValid(option, value));
  if (def.type === 'literal') return (value) => def.values.includes(value as string);
  if (def.type === 'array') {
    const isItem: Test = (item) => isValid(def.element, item);
    return (value) => Array.isArray(value) && value.every(isItem);
  }
  if (def.type !== 'object') return parses;
  const { shape, catchall } = def;
  const fields = new Map(Object.entries(shape));
  const required = [...fields].flatMap(([key, field]) => (isValid(field, undefined) ? [] : key));
  return (value) => {
    if (!isPlainObject(value)) return parses(value);
    let missing = required.length;
    for (const key in value) {
      const field = fields.get(key) ?? catchall;
      if (field && !isValid(field, value[key])) return false;
      if (required.includes(key)) missing--;
    }
    return missing === 0;
  };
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
