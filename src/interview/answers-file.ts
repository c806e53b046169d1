import { usageError } from '../base/errors.js';
import { isPlainObject } from '../base/objects.js';
import {
  anything,
  type Infer,
  listOf,
  mapOf,
  nullable,
  number,
  optional,
  strictObject,
  text,
  union,
} from '../base/schema.js';
import { schemaProblems } from '../base/schema-problems.js';
import { dataFormatOf, guessFormat, parseData } from '../formats/data-file.js';
import type { AnswerSet } from './given.js';

export const answersFileSchema = strictObject({
  $schema: optional(text),
  select: optional(nullable(union(listOf(union(text, number)), text))),
  answers: optional(nullable(mapOf(anything))),
});

const EXAMPLE =
  'An answers file looks like { "select": ["kind/api"], "answers": { "name": "shop" } }. --save-answers writes one.';

/** Reads `{ select, answers }`, or a project's record. `pickSetup` chooses among a record's entries. */
export function parseAnswers(text: string, name: string, pickSetup: (record: unknown) => AnswerSet): AnswerSet {
  // Each question converts its own answer, so `3.10` and `007` can stay as they were written.
  const data = parseData(
    text,
    dataFormatOf(name) ?? guessFormat(text),
    name,
    (_path, value, spelling) => String(value) !== spelling,
  );
  if (data === undefined) throw usageError(`${name} is empty.`, { hint: EXAMPLE });
  if (isPlainObject(data) && 'setups' in data) {
    const { select, answers } = pickSetup(data);
    return { select, answers };
  }
  const problems = schemaProblems(answersFileSchema, data, '');
  if (problems.length > 0) {
    throw usageError(`${name} is not an answers file:`, {
      details: problems,
      hint: EXAMPLE,
    });
  }
  const { select, answers } = data as Infer<typeof answersFileSchema>;
  return {
    select: select === null ? [] : select === undefined ? undefined : [select].flat().map(String),
    answers: answers ?? {},
  };
}

export async function formatAnswers({ select, answers }: AnswerSet, fileName: string): Promise<string> {
  if (dataFormatOf(fileName) === 'yaml') return (await import('../formats/yaml.js')).formatYaml({ select, answers });
  return `${JSON.stringify({ select, answers }, null, 2)}\n`;
}
