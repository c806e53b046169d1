import { checkRouteSize } from '../base/limits.js';
import { isPlainObject, type PlainObject } from '../base/objects.js';

/**
 * Keeps of a `projectsetup.config.js` only what generator-projectsetup read, with its rule that the first of two
 * tasks or handlers wins. All else in it is the author's own data.
 */
export function readAsLegacy(raw: unknown, warn: (message: string) => void): unknown {
  if (!isPlainObject(raw) || !Array.isArray(raw.tasks)) return raw;
  const keys: string[] = [];
  const routes = legacyNode(raw.routes, keys, warn, 0) ?? { allOf: [] };
  const used = new Set(keys);
  const seen = new Set<string>();
  const tasks = raw.tasks.filter(isPlainObject).flatMap((task) => {
    const key = String(task.key);
    if (seen.has(key)) warn(`Two tasks have the key "${key}". The first one is used.`);
    if (seen.has(key) || !used.has(key)) return [];
    seen.add(key);
    const questions = Array.isArray(task.questions) ? task.questions.map(legacyQuestion) : undefined;
    return [{ key, name: String(task.name ?? key), entry: task.entry || undefined, questions, definition: task }];
  });
  // Unused tasks were never looked at, but their keys are what a mistyped route was meant to say.
  const unused = raw.tasks.filter(isPlainObject).filter((task) => task.key && !used.has(String(task.key)));
  const stubs = [...new Set(unused.map((task) => String(task.key)))].map((key) => ({ key, name: key }));
  return { tasks: [...tasks, ...stubs], routes };
}

function legacyNode(node: unknown, used: string[], warn: (message: string) => void, depth: number): unknown {
  if (!isPlainObject(node)) return undefined;
  checkRouteSize(depth + 1, used.length);
  const [handler, ignored] = Object.keys(node).filter((key) => key === 'oneOf' || key === 'manyOf');
  if (ignored) warn(`A route has both ${handler} and ${ignored}. The first one is used.`);
  if (node.allOf) warn('allOf is not read from a projectsetup.config.js. Rename the file to setup.config.js.');
  if (!handler) return undefined;
  const toEntry = (entry: unknown): unknown => {
    if (!isPlainObject(entry)) return entry;
    used.push(String(entry.key));
    return { key: String(entry.key), routes: legacyNode(entry.routes, used, warn, depth + 1) };
  };
  const entries = node[handler];
  return { message: node.message || undefined, [handler]: Array.isArray(entries) ? entries.map(toEntry) : entries };
}

const OLD_TYPES = ['input', 'number', 'confirm', 'list', 'rawlist', 'expand', 'checkbox', 'password', 'editor'];
const NEWER_FIELDS = ['hidden', 'required', 'pattern', 'patternError', 'min', 'max', 'step', 'source', 'prefill'];

/** A question as inquirer 7 understood it. */
export function legacyQuestion(question: unknown): unknown {
  if (!isPlainObject(question)) return question;
  const kept: PlainObject = {
    ...question,
    type: OLD_TYPES.includes(question.type as string) ? question.type : 'input',
  };
  for (const field of NEWER_FIELDS) delete kept[field];
  if (typeof kept.when !== 'function' && kept.when !== false) delete kept.when;
  if (kept.type === 'confirm') delete kept.filter;
  if (kept.type === 'confirm' || kept.type === 'list') delete kept.validate;
  return { ...kept, store: kept.store === true, message: kept.message || undefined };
}
