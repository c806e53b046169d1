import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as z from 'zod/mini';
import { schemaProblems } from '../../src/base/schema-problems.js';
import { actionSchemas, questionSchema, shallowSchemas } from '../../src/config/schema.js';
import { answersFileSchema } from '../../src/interview/answers-file.js';
import { recordSchema } from '../../src/record/format.js';

const value = fc.constantFrom(
  undefined,
  null,
  '',
  'a',
  'end',
  0,
  true,
  /a/,
  () => {},
  [],
  [''],
  ['a', 'b'],
  {},
  { a: 1 },
  { a: 'a' },
  { constructor: Date },
  { [Symbol('a')]: 'a' },
  Array(1),
  Number.NaN,
  new Date(0),
  'a'.repeat(40),
);

const VALID = [
  ['a question', questionSchema, { name: 'a' }],
  ['a task', shallowSchemas.task, { key: 'a', name: 'A' }],
  ['routes', shallowSchemas.node, { oneOf: [{ key: 'a' }] }],
  ['a config', shallowSchemas.config, { tasks: [{ key: 'a', name: 'A' }], routes: {} }],
  ['copy', actionSchemas.copy, { type: 'copy', from: 'a' }],
  ['inject', actionSchemas.inject, { type: 'inject', to: 'a', content: '' }],
  ['exec', actionSchemas.exec, { type: 'exec', command: 'a' }],
  ['an answers file', answersFileSchema, {}],
  ['a record', recordSchema, { version: 1, setups: [] }],
];

test.each(VALID)('the quick check of %s agrees with zod, whatever is changed or left out', (_, schema, valid) => {
  const field = fc.constantFrom(...Object.keys(schema.shape), 'other');
  const verdicts = new Set();
  const property = fc.property(fc.dictionary(field, value, { maxKeys: 2 }), field, (changes, absent) => {
    const { [absent]: _, ...changed } = { ...valid, ...changes };
    const { success } = schema.inZod(z).safeParse(changed);
    verdicts.add(success);
    expect(schemaProblems(schema, changed, '').length === 0).toBe(success);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(verdicts.size).toBe(2);
});
