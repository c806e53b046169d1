import { type Escape, escapeMarkup } from '../base/escaping.js';
import { compileExpression } from '../config/expressions.js';

const PLAIN_TAG = /<%([=-]) *((?!this\b)[a-z_$][\w$]*(?:\.[a-z_$][\w$]*)*) *%>/i;
const HARMLESS_OPTIONS = ['escape', 'filename', 'includer', 'cache', 'openDelimiter', 'delimiter', 'closeDelimiter'];

/**
 * Most templates only put names into text. Those are rendered without compiling a function for each, which is a third of
 * a run's work. Undefined for any other template. Should this throw, EJS has to decide.
 */
export function asSubstitutions(
  text: string,
  options: Record<string, unknown>,
): ((data: object) => string) | undefined {
  const { openDelimiter = '<', delimiter = '%', closeDelimiter = '>' } = options;
  if (`${openDelimiter}${delimiter}${closeDelimiter}` !== '<%>') return undefined;
  if (!Object.keys(options).every((name) => HARMLESS_OPTIONS.includes(name))) return undefined;
  // Text, then the tag's sign and its name, and so on.
  const parts = text.split(PLAIN_TAG);
  if (parts.some((part, index) => index % 3 === 0 && (part.includes('<%') || part.includes('%>')))) return undefined;
  const escapeValue = (options.escape as Escape | undefined) ?? escapeMarkup;
  return (data) => {
    let output = parts[0] as string;
    for (let index = 1; index < parts.length; index += 3) {
      const value = compileExpression(parts[index + 1] as string)(data);
      output += parts[index] === '=' ? escapeValue(value) : (value ?? '');
      output += parts[index + 2];
    }
    return output;
  };
}
