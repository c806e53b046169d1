import { basename } from 'node:path';
import { readOwnJson } from '../../base/disk.js';
import { type Item, textOf } from '../../tree/item.js';

/** The values that a project's own manifest suggests as questions. */
export function suggestedValues(project: Map<string, Item>, folder: string): [name: string, value: string][] {
  const read = (path: string): string => textOf(project.get(path))?.text ?? '';
  const toml = read('pyproject.toml') + read('Cargo.toml');
  const manifest = readOwnJson<Record<string, unknown>>(`${folder}/package.json`) ?? {};
  const setting = (name: string): unknown =>
    manifest[name] ?? new RegExp(`^${name}\\s*=\\s*"([^"\\\\]+)"`, 'm').exec(toml)?.[1];
  const author =
    (manifest.author as { name?: unknown } | undefined)?.name ??
    manifest.author ??
    /^authors\s*=[\s[{]*(?:name\s*=\s*)?"([^"]+)"/m.exec(toml)?.[1];
  const [, scope, name] =
    /^(?:@(.*)\/)?(.*)$/.exec(
      String(setting('name') ?? /^module (?:.*\/)?(\S+)/m.exec(read('go.mod'))?.[1] ?? basename(folder)),
    ) ?? [];
  const candidates = {
    name,
    scope,
    description: setting('description'),
    author: typeof author === 'string' && author.replace(/\s*[<(].*/, ''),
  };
  return Object.entries(candidates).filter(
    (pair): pair is [string, string] => typeof pair[1] === 'string' && pair[1].length > 1,
  );
}
