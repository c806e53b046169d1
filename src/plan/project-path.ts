import { isAbsolute, posix } from 'node:path';
import { pathInside, realPath } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import { expandText } from '../config/expressions.js';
import { joinPath, parentOf } from '../tree/item.js';
import type { Stage } from '../tree/stage.js';

const MAX_LINKS = 40;
// A plain relative path, which needs no normalizing.
const SIMPLE = /^(?!.*(?:^|\/)\.{0,2}(?:\/|$))[^\\:]*$/;

/** Expands `{{ }}` in a path. An answer may add folders, but never leave the place that the author chose. */
export function expandPath(text: string, data: object): string {
  return expandText(text, data, (value, expression) => {
    const inserted = asText(value);
    if (/(^|[\\/])\.\.([\\/]|$)|^([\\/]|[a-z]:)/i.test(inserted)) {
      throw usageError(`{{${expression}}} gives "${inserted}", which would lead out of its folder.`, {
        hint: 'A value in a path cannot be absolute or hold "..".',
      });
    }
    return inserted;
  });
}

/** `path` from the project's root, or undefined when it lies outside. `roots` are the names that the project goes by. */
export function relativeToProject(path: string, roots: string[]): string | undefined {
  if (typeof path !== 'string' || path.includes('\0')) throw usageError(`${JSON.stringify(path)} is not a path.`);
  if (SIMPLE.test(path)) return path;
  const within = (candidate: string): string | undefined =>
    roots.map((root) => pathInside(root, candidate)).find((inner) => inner !== undefined);
  return within(path) ?? (isAbsolute(path) ? within(realPath(path)) : undefined);
}

/**
 * The one true name of a path in the project: links among its folders are followed, and with `followLast` also a link
 * at its end. Anything that leads out is refused, but with `stopsAtLink` a link that the project has is just not followed.
 */
export function resolveInProject(
  path: string,
  stage: Stage,
  roots: string[],
  followLast: boolean,
  stopsAtLink = false,
): string {
  const start = relativeToProject(path, roots);
  if (start === undefined) {
    throw usageError(`"${path}" lies outside the project.`, { hint: 'A config can only change files inside it.' });
  }
  if (!followLast && stage.holdsFiles(parentOf(start))) return start;

  let remaining = start.split('/');
  let current = '';
  for (let links = 0; remaining.length > 0; ) {
    const next = joinPath(current, remaining.shift() as string);
    const item = remaining.length > 0 || followLast ? stage.get(next) : undefined;
    if (item?.kind !== 'link') {
      current = next;
      continue;
    }
    const led = relativeToProject(isAbsolute(item.target) ? item.target : posix.join(current, item.target), roots);
    if (led === undefined && stopsAtLink && !stage.files.has(next)) return [next, ...remaining].join('/');
    if (led === undefined) throw usageError(`"${path}" leads out of the project through the link "${next}".`);
    if (++links > MAX_LINKS) throw usageError(`"${path}" leads into a loop of links.`);
    remaining = [...led.split('/'), ...remaining];
    current = '';
  }
  return current;
}

/** Brackets are left alone, as in `[id].tsx`. */
export function refuseGlob(target: string): void {
  if (!/\*|\{[^{}]*,[^{}]*\}/.test(target)) return;
  throw usageError(`"${target}" is a glob, but a target is one file or folder.`, {
    hint: 'To change names while copying, use "rename". To do something several times, use "each".',
  });
}
