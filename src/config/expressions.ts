import { errorAt, messageOf, usageError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import { isPlainObject } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';

export type Part = string | { expression: string };

type Compiled = (data: object) => unknown;

const compiled = new Map<string, Compiled>();
const MAX_CLOSINGS = 20;

export function compileExpression(expression: string): Compiled {
  let evaluator = compiled.get(expression);
  if (!evaluator) {
    try {
      evaluator = new Function('__data', `with (__data) { return (${expression}\n); }`) as Compiled;
    } catch (error) {
      throw usageError(`"${expression.trim()}" is not a JavaScript expression (${messageOf(error)}).`, {
        hint: 'To keep "{{" as text, write "\\{{".',
      });
    }
    compiled.set(expression, evaluator);
  }
  return evaluator;
}

export function evaluate(expression: string, data: object): unknown {
  try {
    return compileExpression(expression)(data);
  } catch (error) {
    throw errorAt(`in "${expression.trim()}"`, explainUnknownName(error, data), 'usage');
  }
}

/** Adds the nearest known name to "x is not defined". */
export function explainUnknownName(error: unknown, data: object): unknown {
  const name = error instanceof ReferenceError ? /^(\S+) is not defined/.exec(error.message)?.[1] : undefined;
  if (name === undefined) return error;
  const known: string[] = [];
  for (const key in data) known.push(key);
  return usageError(
    `"${name}" is not declared by any question or helper.${name === 'answers' ? ' Write the name of an answer by itself.' : didYouMean(name, known)}`,
    { cause: error },
  );
}

/** Reads the expression that starts at `start`. It may hold `}}` itself, so each closing is tried in turn. */
export function readExpression(text: string, start: number): { expression: string; end: number } {
  let firstError: unknown;
  let close = text.indexOf('}}', start);
  for (let tried = 0; close !== -1 && tried < MAX_CLOSINGS; tried++) {
    const expression = text.slice(start, close);
    try {
      compileExpression(expression);
      return { expression, end: close + 2 };
    } catch (error) {
      firstError ??= error;
    }
    close = text.indexOf('}}', close + 1);
  }
  const unclosed = `"{{" is never closed in "${text.slice(0, 80)}".`;
  throw firstError ?? usageError(unclosed, { hint: 'To keep it as text, write "\\{{".' });
}

/** Splits text at its `{{ expressions }}`. Those after a backslash or a dollar sign are text. */
export function parseParts(text: string): Part[] {
  const parts: Part[] = [];
  let literal = '';
  let position = 0;
  for (let open = text.indexOf('{{'); open !== -1; open = text.indexOf('{{', position)) {
    const before = open > position ? text[open - 1] : undefined;
    if (before === '\\' || before === '$') {
      literal += `${text.slice(position, before === '\\' ? open - 1 : open)}{{`;
      position = open + 2;
      continue;
    }
    const { expression, end } = readExpression(text, open + 2);
    parts.push(literal + text.slice(position, open), { expression });
    literal = '';
    position = end;
  }
  return [...parts, literal + text.slice(position)].filter((part) => part !== '');
}

/** Values are inserted once and never read again, so an answer that holds `{{` stays text. */
export function expandText(
  text: string,
  data: object,
  toText: (value: unknown, expression: string) => string = asText,
): string {
  if (!text.includes('{{')) return text;
  return parseParts(text)
    .map((part) => (typeof part === 'string' ? part : toText(evaluate(part.expression, data), part.expression)))
    .join('');
}

/** Expands all text in `value`. Text that is just one expression gives that value, of whatever type. */
export function expandValue(value: unknown, data: object): unknown {
  if (Array.isArray(value)) return value.map((item) => expandValue(item, data));
  if (isPlainObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [expandText(key, data), expandValue(item, data)]),
    );
  }
  if (typeof value !== 'string' || !value.includes('{{')) return value;
  const [first, ...rest] = parseParts(value);
  return typeof first === 'object' && rest.length === 0 ? evaluate(first.expression, data) : expandText(value, data);
}

/** A `when` may be written with or without its braces. */
export function conditionExpression(when: string): string {
  return /^\s*\{\{([\s\S]*)\}\}\s*$/.exec(when)?.[1] ?? when;
}
