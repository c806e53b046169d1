import * as z from 'zod/mini';
import { actionSchemas, questionSchema, schemasWith } from '../src/config/schema.js';
import { answersFileSchema } from '../src/interview/answers-file.js';
import { recordSchema } from '../src/record/format.js';

/** The files of schemas/, by name, made from the validators. */
export function jsonSchemas(): Record<string, object> {
  const action = z.union(Object.values(actionSchemas));
  const { config, node } = schemasWith({ question: questionSchema, action, routes: z.lazy((): z.ZodMiniType => node) });
  const convert = (schema: z.ZodMiniType, title: string): object => ({
    title,
    ...z.toJSONSchema(schema, {
      target: 'draft-7',
      unrepresentable: 'any',
      // Functions and regular expressions cannot stand in JSON or YAML.
      override: ({ zodSchema, jsonSchema }) =>
        void (zodSchema._zod.def.type === 'custom' && Object.assign(jsonSchema, { not: {} })),
    }),
  });
  return {
    'config.schema.json': convert(config, 'A projectsetup config'),
    'answers.schema.json': convert(answersFileSchema, 'A projectsetup answers file'),
    'record.schema.json': convert(recordSchema, "A project's .projectsetup.json"),
  };
}
