import * as z from 'zod/mini';
import { withQuickTest } from '../base/schema-problems.js';

const optional = z.optional;
const text = z.string();
const name = withQuickTest(z.string().check(z.minLength(1)), (value) => typeof value === 'string' && value !== '');
const flag = z.boolean();
const anyObject = z.record(z.string(), z.unknown());
const callable = z.custom((value) => typeof value === 'function', { params: { expected: 'a function' } });
const regularExpression = z.custom((value) => value instanceof RegExp, { params: { expected: 'a RegExp' } });
const pattern = z.union([name, regularExpression]);
const condition = z.union([name, flag, callable]);
const globs = z.union([flag, name, z.array(name)]);
const content = z.union([text, callable]);
const oldNames = optional(z.union([name, z.array(name)]));
const packages = z.union([z.record(z.string(), z.union([text, z.number()])), z.array(name)]);

export const QUESTION_TYPES = [
  'input',
  'number',
  'confirm',
  'select',
  'list',
  'rawlist',
  'expand',
  'checkbox',
  'password',
  'editor',
  'search',
] as const;

export const questionSchema = z.looseObject({
  name,
  type: optional(text),
  message: optional(content),
  default: optional(z.unknown()),
  choices: optional(z.union([z.array(z.unknown()), callable])),
  source: optional(callable),
  when: optional(condition),
  filter: optional(callable),
  validate: optional(callable),
  transformer: optional(callable),
  required: optional(flag),
  pattern: optional(pattern),
  patternError: optional(text),
  min: optional(z.number()),
  max: optional(z.number()),
  step: optional(z.union([z.number(), z.literal('any')])),
  store: optional(flag),
  hidden: optional(flag),
  renamedFrom: oldNames,
});

const ACTION_FIELDS = {
  copy: {
    from: name,
    to: optional(text),
    render: optional(globs),
    filters: optional(z.record(z.string(), condition)),
    delimiters: optional(z.tuple([name, name])),
    data: optional(anyObject),
    once: optional(globs),
    merge: optional(globs),
    raw: optional(globs),
    rename: optional(z.record(z.string(), text)),
  },
  write: { to: name, content, once: optional(flag) },
  inject: {
    to: name,
    content,
    before: optional(pattern),
    after: optional(pattern),
    at: optional(z.enum(['start', 'end'])),
    again: optional(flag),
  },
  merge: { to: name, data: optional(z.union([anyObject, z.array(z.unknown()), callable])), from: optional(name) },
  modify: { path: name, handler: callable },
  move: { from: name, to: name },
  remove: { path: name },
  mkdir: { path: name },
  chmod: { path: name, mode: z.union([name, z.number()]) },
  symlink: { path: name, target: name },
  install: { dependencies: optional(packages), devDependencies: optional(packages) },
  exec: {
    command: z.union([name, z.array(z.union([text, z.number()])).check(z.minLength(1))]),
    cwd: optional(text),
    env: optional(z.record(z.string(), z.union([text, z.number(), flag]))),
    optional: optional(flag),
    onUpdate: optional(flag),
  },
};

export const actionSchemas: Record<string, z.ZodMiniType> = Object.fromEntries(
  Object.entries(ACTION_FIELDS).map(([type, fields]) => [
    type,
    z.strictObject({
      type: z.literal(type),
      when: optional(condition),
      each: optional(z.union([name, z.array(z.unknown()), callable])),
      ...fields,
    }),
  ]),
);

/** The schemas that others hold lists of. */
export interface Parts {
  question: z.ZodMiniType;
  action: z.ZodMiniType;
  routes: z.ZodMiniType;
}

/**
 * Validation passes `z.unknown()` for the parts and checks them one by one, which gives better messages and bounds
 * the depth. The JSON Schema passes the real ones.
 */
export function schemasWith({ question, action, routes }: Parts) {
  const questions = optional(z.array(question));
  const actions = optional(z.array(action));
  const task = z.looseObject({
    key: name,
    name,
    description: optional(text),
    questions,
    compute: optional(callable),
    template: optional(name),
    actions,
    entry: optional(name),
    requires: optional(z.array(name)),
    repeatable: optional(flag),
    renamedFrom: oldNames,
  });
  const entry = z.strictObject({
    key: name,
    routes: optional(routes),
    default: optional(flag),
    when: optional(condition),
  });
  const entries = optional(z.array(entry));
  const node = z.strictObject({ message: optional(text), oneOf: entries, manyOf: entries, allOf: entries });
  const extended = z.union([name, z.strictObject({ source: name, subdir: optional(name) })]);
  const config = z.strictObject({
    $schema: optional(text),
    tasks: z.array(task),
    routes,
    questions,
    intro: optional(text),
    outro: optional(text),
    helpers: optional(anyObject),
    extends: optional(z.record(z.string(), extended)),
    migrations: optional(
      z.array(z.strictObject({ id: name, actions, entry: optional(name), answers: optional(callable) })),
    ),
    engines: optional(z.looseObject({ projectsetup: optional(name) })),
  });
  return { config, task, node };
}

export const shallowSchemas = schemasWith({ question: z.unknown(), action: z.unknown(), routes: z.unknown() });
