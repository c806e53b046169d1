import { existsSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import { inspect, toPosix } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { readExpression } from '../config/expressions.js';
import { globMatcher, isGlob, splitGlob } from '../tree/globs.js';
import type { Item } from '../tree/item.js';
import type { TemplateStore } from './template-store.js';

export interface Sources {
  /** By their path below the folder that is copied. */
  items: [string, Item][];
  /** `from` named one file. */
  single: boolean;
  /** The folder that the items' paths start from. */
  folder: string;
}

export const withoutEjs = (path: string): string => path.replace(/\.ejs$/, '');

export function findSources(from: string, dir: string, templates: TemplateStore): Sources {
  const path = resolve(dir, from);
  const stats = existsSync(path) ? statSync(path) : inspect(path);
  if (stats?.isDirectory()) return { items: templates.list(path, dir), single: false, folder: path };
  if (stats)
    return { items: [[basename(path), templates.itemAt(path, stats, dir)]], single: true, folder: dirname(path) };
  const { base, glob } = splitGlob(isAbsolute(from) ? toPosix(from) : from, (start) => existsSync(resolve(dir, start)));
  const folder = resolve(dir, base);
  if (!isGlob(glob) || !existsSync(folder)) throw usageError(`There is no "${from}" in the config.`);
  const matches = globMatcher(glob);
  const items = templates.list(folder, dir).filter(([name]) => matches(name));
  if (items.length === 0) throw usageError(`Nothing in the config matches "${from}".`);
  return { items, single: false, folder };
}

const CONDITION = /^\{\{\s*if\s/;

/** The `{{if }}` at the start of one name in a path, and the rest of that name. */
export function splitName(segment: string): { condition?: string; rest: string } {
  const opening = CONDITION.exec(segment);
  if (!opening) return { rest: segment };
  const { expression, end } = readExpression(segment, opening[0].length);
  return { condition: expression, rest: segment.slice(end) };
}

/** One name of a file or folder, after a `copy`'s `rename`. */
export function withRenames(name: string, renames: [pattern: string, replacement: string][]): string {
  return renames.reduce((text, [pattern, replacement]) => text.replace(new RegExp(pattern), replacement), name);
}
