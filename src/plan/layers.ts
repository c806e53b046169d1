// Files of the config that are merged into what is there, instead of replacing it.

import { usageError } from '../base/errors.js';
import { splitLines } from '../base/text.js';
import type { LoadedTask } from '../config/model.js';
import { withPlainEnds } from '../formats/line-ends.js';
import { formatOf } from '../formats/table.js';
import { type Item, textOf } from '../tree/item.js';
import { delimiterOptions } from './render.js';
import { findSources, withoutEjs } from './sources.js';
import { openText, stageMerge } from './text-edits.js';
import type { Workspace } from './workspace.js';

/** Merges `item` into the file that is staged at `path`. False if there is none, or its format cannot be merged. */
export function layerOnto(workspace: Workspace, task: LoadedTask, path: string, item: Item, name: string): boolean {
  const text = workspace.stage.files.get(path)?.item?.kind === 'file' ? textOf(item)?.text : undefined;
  const format = text === undefined ? undefined : formatOf(path, text);
  if (text === undefined || !format) return false;
  if (format.load().write) {
    stageMerge(
      workspace,
      task,
      path,
      'merge',
      importSync(import('../formats/plain-data.js')).plainDataIn(withPlainEnds(text), format, name),
    );
    return true;
  }
  const below = openText(workspace, path);
  const present = new Set(splitLines(below.text).map((line) => line.trim()));
  const added = splitLines(withPlainEnds(text))
    .filter((line) => line.trim() === '' || !present.has(line.trim()))
    .join('');
  if (added.trim() === '') return true;
  const content = below.encode(`${below.text}${/[^\n]$/.test(below.text) ? '\n' : ''}${added}`);
  workspace.edit(
    task,
    path,
    { ...below.item, content },
    { op: 'inject', text: added, place: { again: true }, inserted: true },
  );
  return true;
}

/** What the `from` of a `merge` holds. Its own name tells its format, or else that of its target does. */
export function dataFromFile(
  workspace: Workspace,
  { origin: { dir } }: LoadedTask,
  from: string,
  to: string,
  data: object,
): object {
  const { items, single } = findSources(from, dir, workspace.templates);
  const source = items[0]?.[1];
  if (!single || source?.kind !== 'file')
    throw usageError(`"${from}" is not one file.`, { hint: 'To merge a folder, use "copy" with "merge".' });
  const name = formatOf(withoutEjs(from), '') ? withoutEjs(from) : to;
  const rendering = { dir, to: name, delimiters: delimiterOptions(), printing: workspace.printing };
  const text = textOf(from.endsWith('.ejs') ? workspace.templates.render(source, data, rendering) : source)?.text;
  const format = text === undefined ? undefined : formatOf(name, text);
  if (text === undefined || !format?.load().write)
    throw usageError(`"${from}" is not a JSON, YAML, TOML, INI or .env file.`);
  return importSync(import('../formats/plain-data.js')).plainDataIn(
    withPlainEnds(text),
    format,
    from,
    formatOf(to, ''),
  );
}
