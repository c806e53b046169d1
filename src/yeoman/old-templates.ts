import { existsSync, readFileSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { pathInside } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { escapeRegExp } from '../base/escaping.js';
import { compileTemplate, type EjsOptions, tagsOf } from '../plan/render.js';

const MAX_DEPTH = 64;

const readPartial = (path: string): string => readFileSync(path, 'utf8').replace(/^\ufeff/, '');

/** Renders as EJS 3 did, with its HTML escaping, and takes EJS 2's `<% include name %>` too. */
export function renderOldTemplate(text: string, data: object, settings: EjsOptions, configDir: string): string {
  if (!tagsOf(settings).some((tag) => text.includes(tag)) && !settings.rmWhitespace) return text;
  const filename = settings.filename as string | undefined;
  const includer = (name: string, found: string | undefined): { template: string } => {
    if (found === undefined) throw usageError(`There is no file "${name}" to include.`);
    return { template: inlineIncludes(readPartial(found), found, settings, 0) };
  };
  const name = filename === undefined ? text : (pathInside(configDir, filename) ?? filename);
  const source = filename === undefined ? text : inlineIncludes(text, filename, settings, 0);
  return compileTemplate(source, name, { includer, ...settings, cache: false })(data);
}

/** The old form pasted the file in, so it saw the variables of loops around it. */
function inlineIncludes(text: string, filename: string, settings: EjsOptions, depth: number): string {
  if (!text.includes('include')) return text;
  const [open, close] = tagsOf(settings);
  const directive = new RegExp(
    `${escapeRegExp(open)}([-_=]?)\\s*include\\s+([^\\s(]\\S*?)\\s*([-_]?)${escapeRegExp(close)}`,
    'g',
  );
  return text.replace(directive, (_, opening: string, written: string, closing: string) => {
    const name = written.replace(/^['"]|['"]$/g, '');
    const path = resolve(dirname(filename), extname(name) ? name : `${name}.ejs`);
    if (!existsSync(path)) throw usageError(`${filename}: there is no file "${name}" to include.`);
    if (depth >= MAX_DEPTH) throw usageError(`${filename}: "${name}" includes itself without end.`);
    const partial = inlineIncludes(readPartial(path), path, settings, depth + 1);
    return `${open}${opening === '_' ? '_' : ''} { ${close}${partial}${open} } ${closing}${close}`;
  });
}
