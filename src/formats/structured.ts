import { usageError } from '../base/errors.js';
import { isPlainObject, own, sameData, sortKeys } from '../base/objects.js';
import { lineEndOf, withLineEnds } from '../base/text.js';
import { type DataFormat, formatOf, guessFormat, parseData } from './data-file.js';

/** Writes `after` into the JSON or YAML text that parses to `before`, keeping comments, order, indentation and line ends. */
export function rewriteData(
  text: string,
  format: DataFormat,
  before: unknown,
  after: unknown,
  name: string,
  donor?: string,
): string {
  // What JSON cannot hold, such as undefined, is left out as it would be when written.
  const wanted = format === 'json' ? JSON.parse(JSON.stringify(after)) : after;
  if (sameData(before, wanted)) return text;
  const rewrite: (text: string, before: unknown, after: unknown, name: string, donor?: string) => string =
    format === 'json'
      ? importSync(import('./rewrite-json.js')).rewriteJson
      : importSync(import('./rewrite-yaml.js')).rewriteYaml;
  return withLineEnds(rewrite(withLineEnds(text, '\n'), before, wanted, name, donor), lineEndOf(text));
}

export function mergeInto(text: string, data: object, path: string): string {
  const format = formatOf(path) ?? (text.trim() === '' ? 'json' : guessFormat(text));
  const before = parseData(text, format, path);
  if (before !== undefined && (typeof before !== 'object' || Array.isArray(before) !== Array.isArray(data))) {
    throw usageError(`${path} does not hold ${Array.isArray(data) ? 'a list' : 'an object'} to merge into.`);
  }
  return rewriteData(text, format, before, mergeData(before, data), path);
}

/** Objects merge deeply, arrays as a union, and anything else is replaced. */
export function mergeData(existing: unknown, addition: unknown, key = ''): unknown {
  if (Array.isArray(addition)) {
    const union = Array.isArray(existing) ? [...existing] : [];
    return union.concat(
      addition.filter((item) => item !== undefined && !union.some((present) => sameData(present, item))),
    );
  }
  if (!isPlainObject(addition)) return addition;
  const current = isPlainObject(existing) ? existing : {};
  const merged = new Map(Object.entries(current));
  for (const [name, value] of Object.entries(addition)) {
    if (value !== undefined) merged.set(name, mergeData(own(current, name), value, name));
  }
  return keepsSorted(key, Object.keys(current)) ? sortKeys(merged) : Object.fromEntries(merged);
}

/** Package managers sort dependencies, so an install would otherwise show up as an edit. */
export function keepsSorted(key: string, names: string[]): boolean {
  const isDependencies = /^(dev|peer|optional)?dependencies$/i.test(key);
  return isDependencies && names.every((name, index) => index === 0 || (names[index - 1] as string) < name);
}
