import { isAbsolute, join, relative, resolve } from 'node:path';
import { realPath, toPosix } from '../base/disk.js';
import { RECORD_FILE } from '../base/home.js';
import { decodeData, parseData, readDataText } from '../formats/data-file.js';
import { commitOfFolder } from '../source/local-git.js';
import type { ConfigFolder } from '../source/open-source.js';
import { type Source, withoutCredentials } from '../source/source.js';
import { bytesOf, type Item, type Tree } from '../tree/item.js';
import type { RecordedSetup, RecordedSource } from './format.js';

/** Stands in `files` instead of a hash: the file belongs to the project. */
export const ONCE = 'once';
/** Stands in `files` instead of a hash: the file holds a secret, which a hash would help to guess. */
export const SECRET = 'secret';

/** Only the folder's own record counts, never a parent folder's. */
export function readSetups(project: Tree, root: string): RecordedSetup[] {
  const item = project.get(RECORD_FILE);
  if (!item) return [];
  const text =
    item.kind === 'file'
      ? decodeData(bytesOf(item, RECORD_FILE), RECORD_FILE)
      : readDataText(join(root, RECORD_FILE), RECORD_FILE);
  return importSync(import('./format.js')).checkRecord(parseData(text, 'json', RECORD_FILE), RECORD_FILE).setups;
}

export function recordItem(setups: RecordedSetup[]): Item {
  return { kind: 'file', content: Buffer.from(`${JSON.stringify({ version: 1, setups }, null, 2)}\n`) };
}

export function recordedSource({ source, commit, dir }: ConfigFolder, project: string): RecordedSource {
  if ('url' in source) return { url: withoutCredentials(source.url), ref: source.ref, subdir: source.subdir, commit };
  const path = relative(project, dir);
  // On another drive there is no relative path.
  return { dir: isAbsolute(path) ? path : toPosix(path) || '.', commit: commitOfFolder(dir) };
}

export function sourceOf({ source }: RecordedSetup, project: string): Source {
  const { url, ref, subdir, dir } = source;
  return url === undefined ? { dir: realPath(resolve(project, dir as string)) } : { url, ref, subdir };
}

/** The keys of the tasks that a project has. An old-style key may itself hold a slash. */
export function tasksOf({ select, required = [] }: { select: string[]; required?: string[] }): Set<string> {
  return new Set([...select.flatMap((route) => route.split('/')), ...select, ...required]);
}
