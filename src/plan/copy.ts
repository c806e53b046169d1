import { existsSync, statSync } from 'node:fs';
import { basename, isAbsolute, resolve } from 'node:path';
import { inspect, toPosix } from '../base/disk.js';
import { errorAt, usageError } from '../base/errors.js';
import { evaluate, readExpression } from '../config/expressions.js';
import type { CopyOptions } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import { globMatcher, isGlob, matcherFor, splitGlob } from '../tree/globs.js';
import { type Item, itemOnDisk, joinPath } from '../tree/item.js';
import { expandPath } from './project-path.js';
import { delimiterOptions } from './render.js';
import type { TemplateStore } from './template-store.js';
import type { Workspace } from './workspace.js';

export interface Sources {
  /** By their path below the folder that is copied. */
  items: [string, Item][];
  /** `from` named one file. */
  single: boolean;
}

export const withoutEjs = (path: string): string => path.replace(/\.ejs$/, '');

export function findSources(from: string, dir: string, templates: TemplateStore): Sources {
  const path = resolve(dir, from);
  const stats = existsSync(path) ? statSync(path) : inspect(path);
  if (stats?.isDirectory()) return { items: templates.list(path, dir), single: false };
  if (stats) return { items: [[basename(path), itemOnDisk(path, stats)]], single: true };
  const { base, glob } = splitGlob(isAbsolute(from) ? toPosix(from) : from, (start) => existsSync(resolve(dir, start)));
  const folder = resolve(dir, base);
  if (!isGlob(glob) || !existsSync(folder)) throw usageError(`There is no "${from}" in the config.`);
  const matches = globMatcher(glob);
  const items = templates.list(folder, dir).filter(([name]) => matches(name));
  if (items.length === 0) throw usageError(`Nothing in the config matches "${from}".`);
  return { items, single: false };
}

export function copy(workspace: Workspace, task: LoadedTask, from: string, to: string, options: CopyOptions): void {
  const { scope } = workspace.interview;
  const { origin } = task;
  const { items, single } = findSources(from, origin.dir, workspace.templates);
  const data = scope.data(origin, options.data);
  const delimiters = delimiterOptions(options.delimiters);
  const names = (): string[] => items.flatMap(([name]) => [name, withoutEjs(name)]);
  const isRendered = matcherFor(options.render, names);
  const isOnce = matcherFor(options.once, names);
  const exclusions = Object.entries(options.filters ?? {})
    .filter(([, condition]) => !scope.test(condition, origin, options.data))
    .map(([glob]) => matcherFor(glob, names));
  const folder = workspace.resolveNew(to);
  const keepsName = !single || /(^|[\\/])\.?$/.test(to) || workspace.stage.get(folder)?.kind === 'folder';
  const isTainted = workspace.isTainted();

  for (const [name, source] of items) {
    if (exclusions.some((excludes) => excludes(name) || excludes(withoutEjs(name)))) continue;
    const plainName = source.kind === 'file' ? withoutEjs(name) : name;
    const [inner, secretName] = scope.secretReads.apart(() => (keepsName ? destinationOf(plainName, data, name) : ''));
    if (inner === undefined) continue;
    const spellings = [name, plainName, inner];
    const path = joinPath(folder, inner);
    const isTemplate = source.kind === 'file' && (plainName !== name || spellings.some(isRendered));
    const [item, readsSecret] = scope.secretReads.apart(() =>
      isTemplate ? workspace.templates.render(source, data, { dir: origin.dir, to: path, delimiters }) : source,
    );
    const secret = item !== source && (isTainted || readsSecret);
    workspace.create(task, path, item, {
      once: spellings.some(isOnce),
      source: `${from} ${name} ${workspace.writtenPath ?? to}`,
      secret,
      secretName: isTainted || secretName,
    });
  }
}

/** Undefined when a condition in the name leaves the file out. */
function destinationOf(name: string, data: object, shownName: string): string | undefined {
  if (!name.includes('{{')) return name;
  try {
    const segments: string[] = [];
    for (let segment of name.split('/')) {
      const opening = /^\{\{\s*if\s/.exec(segment);
      if (opening) {
        const { expression, end } = readExpression(segment, opening[0].length);
        if (!evaluate(expression, data)) return undefined;
        segment = segment.slice(end);
      }
      segments.push(expandPath(segment, data));
    }
    // Values side by side can add up to what none of them is alone.
    if (segments.includes('..')) throw usageError('the name comes out as "..".');
    return segments.at(-1) === '' ? undefined : segments.filter((segment) => segment !== '').join('/');
  } catch (error) {
    throw errorAt(shownName, error);
  }
}
