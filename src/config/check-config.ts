import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from '../base/disk.js';
import { messageOf } from '../base/errors.js';
import { checkRouteSize } from '../base/limits.js';
import { isPlainObject, isSafeName, own, type PlainObject } from '../base/objects.js';
import { schemaProblems } from '../base/schema-problems.js';
import { didYouMean, listSome, nearest } from '../base/wording.js';
import { compileExpression, conditionExpression, parseParts } from './expressions.js';
import { HANDLERS, type Origin } from './model.js';
import { actionSchemas, QUESTION_TYPES, questionSchema, shallowSchemas } from './schema.js';

const RESERVED_NAME = /^(setup|escapeFn|rethrow|__\w*)(\.|$)/;
const TEXT_FIELDS = ['from', 'to', 'path', 'content', 'command'];

/** The objects in a list, with their places. The schema reports whatever else is there. */
function itemsOf(list: unknown, place: string): { item: PlainObject; place: string }[] {
  if (!Array.isArray(list)) return [];
  return list.map((item, index) => ({ item, place: `${place}[${index}]` })).filter(({ item }) => isPlainObject(item));
}

/** Finds everything that is wrong with one config file, so that its author can fix it all at once. */
export class ConfigCheck {
  private readonly problems: string[] = [];
  private readonly keys: Set<string>;
  private readonly replaceable: Set<string>;
  private entryCount = 0;

  /** `inheritedKeys` are those that `extends` brings, and `renames` leads to them from their earlier keys. */
  constructor(
    private readonly origin: Origin,
    inheritedKeys: Iterable<string>,
    private readonly renames: Map<string, string>,
  ) {
    this.keys = new Set(inheritedKeys);
    const aliases = new Set([...this.keys].map((key) => key.slice(0, key.lastIndexOf(':'))));
    this.replaceable = new Set([...this.keys].filter((key) => key.includes(':') && !aliases.has(key)));
  }

  run(config: unknown): string[] {
    if (!isPlainObject(config)) return ['it must export an object with "tasks" and "routes".'];
    this.add(schemaProblems(shallowSchemas.config, config, ''));
    const tasks = itemsOf(config.tasks, 'tasks');
    for (const { item, place } of tasks) this.checkKey(item.key, place);
    for (const { item, place } of tasks) this.checkTask(item, `${place} ("${String(item.key)}")`);
    this.checkRequirementCycles(tasks.map(({ item }) => item));
    this.checkQuestions(config.questions, 'questions');
    this.checkText(config.intro, 'intro');
    this.checkText(config.outro, 'outro');
    this.checkMigrations(config.migrations);
    if (config.routes !== undefined) this.checkNode(config.routes, 'routes', []);
    return [...new Set(this.problems)];
  }

  private add(problems: string[]): void {
    for (const problem of problems) this.problems.push(problem);
  }

  private report(place: string, problem: string): void {
    this.problems.push(`${place}: ${problem}`);
  }

  private checkKey(key: unknown, place: string): void {
    if (typeof key !== 'string') return;
    // One with the key of an extended config's task replaces that.
    if (this.keys.has(key) && !this.replaceable.delete(key))
      this.report(`${place}.key`, `duplicate key "${key}". Each task needs its own.`);
    if (!this.keys.has(key) && this.renames.has(key))
      this.report(
        `${place}.key`,
        `"${key}" replaces nothing, as that task is now called "${this.renames.get(key)}". Use that key.`,
      );
    if (!this.origin.legacy && /[/,]/.test(key)) this.report(`${place}.key`, `"${key}" cannot hold "/" or ",".`);
    this.keys.add(key);
  }

  private checkReference(key: unknown, place: string): void {
    if (typeof key !== 'string' || this.keys.has(key)) return;
    const inherited = this.renames.get(key) ?? [...this.keys].find((known) => known.endsWith(`:${key}`));
    this.report(place, `no task has the key "${key}".${didYouMean(inherited ?? key, this.keys)}`);
  }

  private checkTask(task: PlainObject, place: string): void {
    this.checkQuestions(task.questions, `${place}.questions`);
    this.checkWork(task, place);
    this.checkSource(task.template, `${place}.template`);
    if (Array.isArray(task.requires)) for (const key of task.requires) this.checkReference(key, `${place}.requires`);
  }

  private checkMigrations(migrations: unknown): void {
    const ids = new Set<unknown>();
    for (const { item: migration, place } of itemsOf(migrations, 'migrations')) {
      if (ids.has(migration.id)) this.report(`${place}.id`, `duplicate id "${migration.id}".`);
      if (!migration.actions && !migration.entry && !migration.answers)
        this.report(place, 'needs "actions", "entry" or "answers".');
      ids.add(migration.id);
      this.checkWork(migration, place);
    }
  }

  private checkWork({ entry, actions }: PlainObject, place: string): void {
    if (typeof entry === 'string' && !this.origin.modules.findEntry(entry)) {
      this.report(`${place}.entry`, `there is no file "${entry}".${this.similarPath(entry)}`);
    }
    if (!Array.isArray(actions)) return;
    for (let index = 0; index < actions.length; index++) this.checkAction(actions[index], `${place}.actions[${index}]`);
  }

  private checkAction(action: unknown, place: string): void {
    const type = isPlainObject(action) ? String(action.type ?? '') : '';
    const schema = own(actionSchemas, type);
    if (!isPlainObject(action) || !schema) {
      const types = Object.keys(actionSchemas);
      const advice = didYouMean(type, types) || ` The types are ${listSome(types)}.`;
      this.report(`${place}.type`, `${type ? `unknown action "${type}"` : 'is missing'}.${advice}`);
      return;
    }
    this.add(schemaProblems(schema, action, place));
    this.checkCondition(action.when, place);
    if (typeof action.each === 'string')
      this.attempt(`${place}.each`, () => compileExpression(conditionExpression(action.each as string)));
    if (type === 'copy' || type === 'merge') this.checkSource(action.from, `${place}.from`);
    if (type === 'merge' && (action.data === undefined) === (action.from === undefined))
      this.report(place, 'takes either "data" or "from".');
    if (isPlainObject(action.rename))
      for (const pattern of Object.keys(action.rename)) this.attempt(`${place}.rename`, () => new RegExp(pattern));
    if (type === 'inject' && [action.before, action.after, action.at].filter(Boolean).length > 1) {
      this.report(place, 'takes only one of "before", "after" and "at".');
    }
    for (const field in action) if (TEXT_FIELDS.includes(field)) this.checkText(action[field], `${place}.${field}`);
  }

  private checkSource(path: unknown, place: string): void {
    if (typeof path !== 'string' || /[*?[{(]/.test(path) || existsSync(join(this.origin.dir, path))) return;
    this.report(place, `there is no "${path}" in the config.${this.similarPath(path)}`);
  }

  private similarPath(path: string): string {
    let corrected = '';
    for (const segment of path.replace(/^\.\//, '').split('/')) {
      const match = nearest(segment, namesIn(join(this.origin.dir, corrected)));
      if (match === undefined) return '';
      corrected += corrected ? `/${match}` : match;
    }
    return ` Did you mean "${corrected}"?`;
  }

  private checkQuestions(questions: unknown, listPlace: string): void {
    if (!Array.isArray(questions)) return;
    for (const [index, question] of questions.entries()) {
      const place = `${listPlace}[${index}]`;
      this.add(schemaProblems(questionSchema, question, place));
      if (!isPlainObject(question)) continue;
      const { name, type } = question;
      if (
        typeof name === 'string' &&
        name &&
        (!isSafeName(name) || (!this.origin.legacy && RESERVED_NAME.test(name)))
      ) {
        this.report(`${place}.name`, `"${name}" is reserved. Choose another name.`);
      }
      // Other unknown types, such as "string", are text questions, as they were in inquirer 7.
      const meant = typeof type === 'string' ? nearest(type, QUESTION_TYPES) : undefined;
      if (meant !== undefined && meant !== type)
        this.report(`${place}.type`, `unknown type "${type}". Did you mean "${meant}"?`);
      if (['select', 'list', 'rawlist', 'expand'].includes(type as string) && question.choices === undefined) {
        this.report(place, `a ${type} question needs "choices".`);
      }
      this.checkCondition(question.when, place);
      if (typeof question.pattern === 'string')
        this.attempt(`${place}.pattern`, () => new RegExp(question.pattern as string));
      this.checkText(question.message, `${place}.message`);
      this.checkText(question.default, `${place}.default`);
    }
  }

  private checkCondition(when: unknown, place: string): void {
    if (typeof when === 'string') this.attempt(`${place}.when`, () => compileExpression(conditionExpression(when)));
  }

  private checkText(text: unknown, place: string): void {
    if (typeof text === 'string' && text.includes('{{') && !this.origin.legacy)
      this.attempt(place, () => parseParts(text));
  }

  private attempt(place: string, compile: () => unknown): void {
    try {
      compile();
    } catch (error) {
      this.report(place, messageOf(error));
    }
  }

  private checkNode(node: unknown, place: string, ancestors: unknown[]): void {
    if (ancestors.includes(node)) {
      this.report(place, 'is a cycle: these routes hold themselves.');
      return;
    }

    this.add(schemaProblems(shallowSchemas.node, node, place));
    if (!isPlainObject(node)) return;
    const handlers = HANDLERS.filter((handler) => node[handler] !== undefined);
    if (handlers.length === 0) this.report(place, 'needs one of oneOf, manyOf and allOf.');
    if (handlers.length > 1)
      this.report(place, `has ${handlers.join(' and ')}. A node takes only one; nest the other.`);
    this.checkText(node.message, `${place}.message`);
    const lineage = [...ancestors, node];
    for (const handler of handlers) {
      const siblings = new Set<unknown>();
      for (const { item: entry, place: entryPlace } of itemsOf(node[handler], `${place}.${handler}`)) {
        checkRouteSize(lineage.length, ++this.entryCount);
        if (siblings.has(entry.key) && !this.origin.legacy)
          this.report(entryPlace, `"${entry.key}" stands twice in this node.`);
        siblings.add(entry.key);
        this.checkReference(entry.key, `${entryPlace}.key`);
        this.checkCondition(entry.when, entryPlace);
        if (entry.routes !== undefined) this.checkNode(entry.routes, `${entryPlace}.routes`, lineage);
      }
    }
  }

  private checkRequirementCycles(tasks: PlainObject[]): void {
    const requirements = new Map<unknown, unknown[]>();
    for (const { key, requires } of tasks) if (Array.isArray(requires)) requirements.set(key, requires);
    const finished = new Set<unknown>();
    const visit = (key: unknown, trail: unknown[]): void => {
      if (finished.has(key)) return;
      if (trail.includes(key)) {
        this.report('tasks', `"requires" forms a cycle: ${[...trail.slice(trail.indexOf(key)), key].join(' -> ')}.`);
        return;
      }
      for (const required of requirements.get(key) ?? []) visit(required, [...trail, key]);
      finished.add(key);
    };
    for (const key of requirements.keys()) visit(key, []);
  }
}
