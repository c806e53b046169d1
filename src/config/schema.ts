import {
  anything,
  custom,
  flag,
  listOf,
  literal,
  looseObject,
  mapOf,
  notEmpty,
  number,
  optional,
  pairOf,
  type Schema,
  strictObject,
  text,
  union,
} from '../base/schema.js';

const name = notEmpty(text);
const anyObject = mapOf(anything);
const callable = custom((value) => typeof value === 'function', 'a function');
const regularExpression = custom((value) => value instanceof RegExp, 'a RegExp');
const pattern = union(name, regularExpression);
const condition = union(name, flag, callable);
const globs = union(flag, name, listOf(name));
const content = union(text, callable);
const oldNames = optional(union(name, listOf(name)));
const packages = union(mapOf(union(text, number)), listOf(name));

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

export const questionSchema = looseObject({
  name,
  type: optional(text),
  message: optional(content),
  default: optional(anything),
  choices: optional(union(listOf(anything), callable)),
  source: optional(callable),
  when: optional(condition),
  filter: optional(callable),
  validate: optional(callable),
  transformer: optional(callable),
  required: optional(flag),
  pattern: optional(pattern),
  patternError: optional(text),
  min: optional(number),
  max: optional(number),
  step: optional(union(number, literal('any'))),
  store: optional(flag),
  hidden: optional(flag),
  renamedFrom: oldNames,
});

const ACTION_FIELDS = {
  copy: {
    from: name,
    to: optional(text),
    render: optional(globs),
    filters: optional(mapOf(condition)),
    delimiters: optional(pairOf(name)),
    data: optional(anyObject),
    once: optional(globs),
    merge: optional(globs),
    raw: optional(globs),
    rename: optional(mapOf(text)),
  },
  write: { to: name, content, once: optional(flag) },
  inject: {
    to: name,
    content,
    before: optional(pattern),
    after: optional(pattern),
    at: optional(literal('start', 'end')),
    again: optional(flag),
  },
  merge: { to: name, data: optional(union(anyObject, listOf(anything), callable)), from: optional(name) },
  modify: { path: name, handler: callable },
  move: { from: name, to: name },
  remove: { path: name },
  mkdir: { path: name },
  chmod: { path: name, mode: union(name, number) },
  symlink: { path: name, target: name },
  install: { dependencies: optional(packages), devDependencies: optional(packages) },
  exec: {
    command: union(name, notEmpty(listOf(union(text, number)))),
    cwd: optional(text),
    env: optional(mapOf(union(text, number, flag))),
    optional: optional(flag),
    onUpdate: optional(flag),
  },
};

export const actionSchemas: Record<string, Schema> = Object.fromEntries(
  Object.entries(ACTION_FIELDS).map(([type, fields]) => [
    type,
    strictObject({
      type: literal(type),
      when: optional(condition),
      each: optional(union(name, listOf(anything), callable)),
      ...fields,
    }),
  ]),
);

/** The schemas that others hold lists of. */
export interface Parts {
  question: Schema;
  action: Schema;
  routes: Schema;
}

/**
 * Validation passes `anything` for the parts and checks them one by one, which gives better messages and bounds
 * the depth. The JSON Schema passes the real ones.
 */
export function schemasWith({ question, action, routes }: Parts) {
  const questions = optional(listOf(question));
  const actions = optional(listOf(action));
  const task = looseObject({
    key: name,
    name,
    description: optional(text),
    questions,
    compute: optional(callable),
    template: optional(name),
    actions,
    entry: optional(name),
    requires: optional(listOf(name)),
    repeatable: optional(flag),
    renamedFrom: oldNames,
  });
  const entry = strictObject({
    key: name,
    routes: optional(routes),
    default: optional(flag),
    when: optional(condition),
  });
  const entries = optional(listOf(entry));
  const node = strictObject({ message: optional(text), oneOf: entries, manyOf: entries, allOf: entries });
  const extended = union(name, strictObject({ source: name, subdir: optional(name) }));
  const config = strictObject({
    $schema: optional(text),
    tasks: listOf(task),
    routes,
    questions,
    intro: optional(text),
    outro: optional(text),
    helpers: optional(anyObject),
    extends: optional(mapOf(extended)),
    migrations: optional(
      listOf(strictObject({ id: name, actions, entry: optional(name), answers: optional(callable) })),
    ),
    engines: optional(looseObject({ projectsetup: optional(name) })),
  });
  return { config, task, node };
}

export const shallowSchemas = schemasWith({ question: anything, action: anything, routes: anything });
