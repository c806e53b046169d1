import type * as z from 'zod/mini';
import type { Schema } from './schema.js';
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
export function schemaProblems(schema: Schema, value: unknown, root: string): string[] {
  if (schema.passes(value)) return [];
  const issues =
    schema.inZod(importSync(import('./zod.js'))).safeParse(value, { reportInput: true, error: describe }).error
      ?.issues ?? [];
  return issues.map((issue) => {
    const place = placeOf(root, issue.path);
    return place ? `${place}: ${issue.message}` : issue.message;
  });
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
