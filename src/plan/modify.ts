import { usageError } from '../base/errors.js';
import { sameData } from '../base/objects.js';
import { dataFormatOf, parseData } from '../formats/data-file.js';
import { openDocument } from './edits.js';

/** The text that an author's handler makes of a file. */
export function modifyText(text: string, path: string, handler: (content: unknown, path: string) => unknown): string {
  const isJson = dataFormatOf(path) === 'json';
  const parse = (): unknown => parseData(text, 'json', path);
  const content = isJson ? (parse() ?? {}) : text;
  const result = handler(content, path) ?? content;
  if (result instanceof Promise || (!isJson && typeof result !== 'string')) {
    throw usageError(
      `The handler for ${path} must give the new content, and not ${result instanceof Promise ? 'a promise' : typeof result}.`,
    );
  }
  if (!isJson) return result as string;
  // `(json) => json.list.push(1)` and `(json) => (json.a = {})` change it in place, and give a result only by accident.
  const isAccident =
    (typeof result !== 'object' && typeof result !== 'string') ||
    (!sameData(content, parse()) && holds(content, result));
  if (typeof result === 'string' && !isAccident) return result;
  const document = openDocument(text, path);
  // What JSON cannot hold, such as undefined, is left out as it would be when written.
  document.assign(parse(), JSON.parse(JSON.stringify(isAccident ? content : result)));
  return document.toString();
}

function holds(data: unknown, part: unknown): boolean {
  return (
    data === part ||
    (typeof data === 'object' && data !== null && Object.values(data).some((item) => holds(item, part)))
  );
}
