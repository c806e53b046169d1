// Node runs the file at a URL only once. So each plan gets copies of the config's ES modules, under new names.

import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { escapeRegExp } from '../../base/escaping.js';
import { cacheFolder } from '../../base/home.js';
import { removeLater } from '../../base/temporary.js';

/** The values that copies are handed. It is shared by all versions of projectsetup in a process. */
const HANDED = 'projectsetup.modules';
const shared = globalThis as Record<symbol, unknown[] | undefined>;

const originals = new Map<string, string>();
let folderUrl: string | undefined;

/** Gives the expression by which a copy gets `value`. */
export function handOver(value: unknown): string {
  const handed = shared[Symbol.for(HANDED)] ?? [];
  shared[Symbol.for(HANDED)] = handed;
  return `globalThis[Symbol.for("${HANDED}")][${handed.push(value) - 1}]`;
}

export function newCopyUrl(original: string): string {
  if (!folderUrl) {
    const path = realpathSync.native(makeFolder());
    removeLater(path);
    folderUrl = pathToFileURL(path).href;
  }
  const url = `${folderUrl}/${originals.size}.mjs`;
  originals.set(url, original);
  return url;
}

function makeFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'projectsetup-'));
  } catch {
    mkdirSync(cacheFolder('drafts'), { recursive: true, mode: 0o700 });
    return mkdtempSync(cacheFolder('drafts', 'modules-'));
  }
}

export function writeCopy(url: string, code: string): void {
  // Stacks and debuggers then name the original. V8 takes no quotes there.
  const name = originals.get(url)?.replaceAll("'", '%27');
  writeFileSync(fileURLToPath(url), `${code}\n//# sourceURL=${name}\n`);
}

/** Node's own messages, and a test runner's stacks, name the copy. */
export function withOriginalNames(text: string, shown = (url: string): string => url): string {
  if (!folderUrl) return text;
  const path = fileURLToPath(`${folderUrl}/`);
  const copy = new RegExp(`(?:${escapeRegExp(`${folderUrl}/`)}|${escapeRegExp(path)})(\\d+\\.mjs)`, 'g');
  return text.replace(copy, (all, name) => shown(originals.get(`${folderUrl}/${name}`) ?? all));
}
