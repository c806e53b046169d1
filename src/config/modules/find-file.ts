import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isFile } from '../../base/disk.js';

const FOR_NODE = ['.js', '.json', '.node'];
const FOR_JAVASCRIPT = ['.ts', '.mts', '.cts', '.mjs', '.cjs', '.tsx', '.jsx'];
const FOR_TYPESCRIPT = ['.ts', '.tsx', '.jsx', '.js', '.json', '.mts', '.cts', '.mjs', '.cjs', '.node'];

/**
 * Finds the file for `./lint`, for `./lint.js` when it is lint.ts, and for a folder.
 * JavaScript gets what Node would give it first, and TypeScript what tsx would.
 */
export function findFile(path: string, forTypeScript = false): string | undefined {
  const [, stem, letter = ''] = /^(.*)\.([cm]?)jsx?$/s.exec(path) ?? [];
  const typed = stem === undefined ? [] : [`${stem}.${letter}ts`, `${stem}.${letter}tsx`];
  const found = forTypeScript
    ? findAmong(path, [...typed, path], FOR_TYPESCRIPT)
    : (findAmong(path, [path], FOR_NODE) ?? findAmong(path, typed, FOR_JAVASCRIPT));
  return found && realpathSync.native(found);
}

function findAmong(path: string, first: string[], endings: string[]): string | undefined {
  const files = /[\\/]$/.test(path) ? [] : [...first, ...endings.map((ending) => path + ending)];
  return files.find(isFile) ?? mainOf(path) ?? endings.map((end) => join(path, `index${end}`)).find(isFile);
}

function mainOf(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  try {
    return isFile(manifest) ? createRequire(manifest).resolve('./') : undefined;
  } catch {
    return undefined;
  }
}
