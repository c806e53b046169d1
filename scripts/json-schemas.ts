import * as z from 'zod/mini';
import { union, type Schema as Validator, schema as validator } from '../src/base/schema.js';
import { actionSchemas, QUESTION_TYPES, questionSchema, schemasWith } from '../src/config/schema.js';
import { answersFileSchema } from '../src/interview/answers-file.js';
import { recordSchema } from '../src/record/format.js';
import { DESCRIPTIONS } from './field-descriptions.ts';

type Schema = Record<string, unknown> & { properties?: Record<string, Schema>; anyOf?: Schema[]; required?: string[] };

/** The files of schemas/, by name, made from the validators. */
export function jsonSchemas(): Record<string, object> {
  const action = union(...Object.values(actionSchemas));
  const routes: Validator = validator(
    (value) => node.passes(value),
    () => z.lazy(() => node.inZod(z)),
  );
  const { config, node } = schemasWith({ question: questionSchema, action, routes });
  const convert = (schema: Validator, title: string): object => ({
    title,
    ...z.toJSONSchema(schema.inZod(z), {
      target: 'draft-7',
      unrepresentable: 'any',
      // Functions and regular expressions cannot stand in JSON or YAML.
      override: ({ zodSchema, jsonSchema }) =>
        void (zodSchema._zod.def.type === 'custom' && Object.assign(jsonSchema, { not: {} })),
    }),
  });
  return {
    'config.schema.json': forEditors(convert(config, 'A projectsetup config') as Schema) as Schema,
    'answers.schema.json': convert(answersFileSchema, 'A projectsetup answers file'),
    'record.schema.json': convert(recordSchema, "A project's .projectsetup.json"),
  };
}

/** Describes every field, and drops what only code can hold. Undefined if nothing is left. */
function forEditors(schema: Schema): Schema | undefined {
  if (schema.not) return undefined;
  const result = { ...schema };
  const each = (inner: Record<string, Schema>): [string, Schema][] =>
    Object.entries(inner).flatMap(([name, value]) => {
      const kept = forEditors(value);
      return kept ? [[name, kept] as [string, Schema]] : [];
    });
  for (const field of ['items', 'additionalProperties'])
    if (typeof schema[field] === 'object' && !Array.isArray(schema[field]))
      result[field] = forEditors(schema[field] as Schema);
  if (schema.definitions) result.definitions = Object.fromEntries(each(schema.definitions as Record<string, Schema>));
  if (schema.anyOf) result.anyOf = schema.anyOf.flatMap((option) => forEditors(option) ?? []);
  if (!schema.properties) return result;

  const kind = schema.properties.choices ? 'question' : schema.properties.type?.const;
  result.properties = Object.fromEntries(
    each(schema.properties).map(([name, value]) => [
      name,
      { description: DESCRIPTIONS[`${kind}.${name}`] ?? DESCRIPTIONS[name], ...value },
    ]),
  );
  // Other types load as text questions, so they are offered but not insisted on.
  if (kind === 'question')
    result.properties.type = { ...result.properties.type, anyOf: [{ enum: QUESTION_TYPES }, { type: 'string' }] };
  return schema.required?.every((name) => result.properties?.[name]) === false ? undefined : result;
}
