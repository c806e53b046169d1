import { usageError } from '../base/errors.js';
import { sameData } from '../base/objects.js';
import { dataFormatOf, parseData } from '../formats/data-file.js';
import { openDocument } from './edits.js';

export type Handler = (content: unknown, path: string) => unknown;

/** A migration may name one file twice, as by its old and its new name, and means it to be changed once. */
export class Modifications {
  private readonly made = new Map<string, { before: string; after: string; formerName?: string }[]>();

  /** `formerName` is what the migration has called the file, if that is not where it is. */
  make(text: string, path: string, handler: Handler, formerName?: string): string {
    const earlier = this.made.get(path) ?? [];
    const isRepeat = earlier.some((each) => {
      try {
        return each.formerName !== formerName && modifyText(each.before, path, handler) === each.after;
      } catch {
        return false;
      }
    });
    const after = isRepeat ? text : modifyText(text, path, handler);
    if (after !== text) this.made.set(path, [...earlier, { before: text, after, formerName }]);
    return after;
  }
}

/** The text that an author's handler makes of a file. */
export function modifyText(text: string, path: string, handler: Handler): string {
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
