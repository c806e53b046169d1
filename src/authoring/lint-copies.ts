import { messageOf } from '../base/errors.js';
import { parseParts } from '../config/expressions.js';
import type { LoadedConfig } from '../config/model.js';
import { delimiterOptions } from '../plan/render.js';
import { withoutEjs, withRenames } from '../plan/sources.js';
import { TemplateStore } from '../plan/template-store.js';
import { matcherFor } from '../tree/globs.js';
import type { FileItem } from '../tree/item.js';
import { type Copying, copiesIn } from './config-files.js';

interface Pattern {
  key: string;
  /** With its field. */
  name: string;
  matches: boolean;
  problem: string;
}

export function lintCopies(config: LoadedConfig): string[] {
  const problems: string[] = [];
  const report = (key: string, error: unknown): unknown => problems.push(`Task "${key}": ${messageOf(error)}`);
  const templates = new TemplateStore();
  const patterns: Pattern[] = [];
  for (const copying of copiesIn(config, ({ key }, error) => report(key, error))) {
    const { task, action, items } = copying;
    const attempt = (check: () => unknown): void => {
      try {
        check();
      } catch (error) {
        report(task.key, error);
      }
    };
    patterns.push(...patternsOf(copying));
    if (action.render === false && renderedIn(copying).length > 0)
      report(
        task.key,
        `"render: false" does not keep the .ejs files in "${action.from}" from being rendered. Use "raw" for that.`,
      );
    for (const [name] of items) attempt(() => parseParts(name.replace(/(^|\/)\{\{\s*if\s/g, '$1{{')));
    for (const [name, item] of renderedIn(copying))
      attempt(() =>
        templates.check(item, {
          dir: task.origin.dir,
          to: withoutEjs(name),
          delimiters: delimiterOptions(action.delimiters),
        }),
      );
  }
  // Layers often share their options, so a pattern that matches in one of them is no mistake in the others.
  const useful = new Set(patterns.filter(({ matches }) => matches).map(({ name }) => name));
  for (const { name, problem, key } of patterns) if (!useful.has(name)) report(key, problem);
  return problems;
}

export function renderedIn({ action, items }: Pick<Copying, 'action' | 'items'>): [string, FileItem][] {
  const names = (): string[] => items.flatMap(([name]) => [name, withoutEjs(name)]);
  const [isRendered, isRaw] = [matcherFor(action.render, names), matcherFor(action.raw, names)];
  return items.flatMap(([name, item]): [string, FileItem][] =>
    item.kind === 'file' && !isRaw(name) && (name.endsWith('.ejs') || isRendered(name)) ? [[name, item]] : [],
  );
}

function patternsOf({ task, action, items }: Copying): Pattern[] {
  const patternOf = (field: string, text: string, matches: boolean): Pattern => {
    const name = `"${text}" in "${field}"`;
    const problem = `${name} matches ${field === 'rename' ? 'no name' : 'nothing'} in "${action.from}".`;
    return { key: task.key, name, matches, problem };
  };
  const renames = Object.entries(action.rename ?? {});
  const bare = items.map(([name]) =>
    withoutEjs(name)
      .split('/')
      .map((segment) => segment.replace(/^\{\{\s*if\s.*?\}\}/, '')),
  );
  const renamed = bare.map((segments) => segments.map((each) => withRenames(each, renames)).join('/'));
  const written = items.flatMap(([name]) => [name, withoutEjs(name)]);
  const globsIn = (field: string, globs: unknown, names: string[]): Pattern[] =>
    [globs].flat().flatMap((glob) => {
      if (typeof glob !== 'string' || glob.includes('{{')) return [];
      // A name that is made from an answer could be anything.
      const mayMatch = names !== written && renamed.some((name) => couldBe(name, glob));
      return patternOf(field, glob, mayMatch || names.some(matcherFor(glob.replace(/^!/, ''), () => names)));
    });
  const { render, once, merge, raw, filters = {} } = action;
  return [
    ...Object.entries({ render, once, merge }).flatMap(([field, globs]) =>
      globsIn(field, globs, [...written, ...renamed]),
    ),
    ...globsIn('raw', raw, written),
    ...globsIn('filters', Object.keys(filters), written),
    ...renames.map(([pattern], index) =>
      patternOf(
        'rename',
        pattern,
        bare.flat().some((each) => new RegExp(pattern).test(withRenames(each, renames.slice(0, index)))),
      ),
    ),
  ];
}

function couldBe(name: string, glob: string): boolean {
  const [start, ...rest] = name.split(/\{\{.*?\}\}/);
  return (
    rest.length > 0 && glob.startsWith(start as string) && (glob.endsWith(rest.at(-1) as string) || glob.endsWith('*'))
  );
}
