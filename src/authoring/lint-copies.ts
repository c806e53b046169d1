import { messageOf } from '../base/errors.js';
import { parseParts } from '../config/expressions.js';
import type { LoadedConfig } from '../config/model.js';
import { delimiterOptions } from '../plan/render.js';
import { withoutEjs, withRenames } from '../plan/sources.js';
import { TemplateStore } from '../plan/template-store.js';
import { matcherFor } from '../tree/globs.js';
import type { FileItem } from '../tree/item.js';
import { type Copying, copiesIn } from './config-files.js';

export function lintCopies(config: LoadedConfig): string[] {
  const problems: string[] = [];
  const report = (key: string, error: unknown): unknown => problems.push(`Task "${key}": ${messageOf(error)}`);
  const templates = new TemplateStore();
  for (const copying of copiesIn(config, ({ key }, error) => report(key, error))) {
    const { task, action, items } = copying;
    const attempt = (check: () => unknown): void => {
      try {
        check();
      } catch (error) {
        report(task.key, error);
      }
    };
    for (const problem of idlePatterns(copying)) report(task.key, problem);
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
  return problems;
}

export function renderedIn({ action, items }: Pick<Copying, 'action' | 'items'>): [string, FileItem][] {
  const names = (): string[] => items.flatMap(([name]) => [name, withoutEjs(name)]);
  const [isRendered, isRaw] = [matcherFor(action.render, names), matcherFor(action.raw, names)];
  return items.flatMap(([name, item]): [string, FileItem][] =>
    item.kind === 'file' && !isRaw(name) && (name.endsWith('.ejs') || isRendered(name)) ? [[name, item]] : [],
  );
}

function idlePatterns({ action, items }: Copying): string[] {
  const renames = Object.entries(action.rename ?? {});
  const bare = items.map(([name]) =>
    withoutEjs(name)
      .split('/')
      .map((segment) => segment.replace(/^\{\{\s*if\s.*?\}\}/, '')),
  );
  const renamed = bare.map((segments) => segments.map((each) => withRenames(each, renames)).join('/'));
  const written = items.flatMap(([name]) => [name, withoutEjs(name)]);
  const idleIn = (field: string, globs: unknown, names: string[]): string[] =>
    [globs].flat().flatMap((glob) => {
      // A name that is made from an answer could be anything.
      if (
        typeof glob !== 'string' ||
        glob.includes('{{') ||
        (names !== written && renamed.some((name) => couldBe(name, glob)))
      )
        return [];
      return names.some(matcherFor(glob.replace(/^!/, ''), () => names))
        ? []
        : `"${glob}" in "${field}" matches nothing in "${action.from}".`;
    });
  const { render, once, merge, raw, filters = {} } = action;
  const hasEjs = render === false && renderedIn({ action, items }).length > 0;
  return [
    ...Object.entries({ render, once, merge }).flatMap(([field, globs]) =>
      idleIn(field, globs, [...written, ...renamed]),
    ),
    ...idleIn('raw', raw, written),
    ...idleIn('filters', Object.keys(filters), written),
    ...renames.flatMap(([pattern], index) =>
      bare.flat().some((each) => new RegExp(pattern).test(withRenames(each, renames.slice(0, index))))
        ? []
        : `"${pattern}" in "rename" matches no name in "${action.from}".`,
    ),
    ...(hasEjs
      ? [`"render: false" does not keep the .ejs files in "${action.from}" from being rendered. Use "raw" for that.`]
      : []),
  ];
}

function couldBe(name: string, glob: string): boolean {
  const [start, ...rest] = name.split(/\{\{.*?\}\}/);
  return (
    rest.length > 0 && glob.startsWith(start as string) && (glob.endsWith(rest.at(-1) as string) || glob.endsWith('*'))
  );
}
