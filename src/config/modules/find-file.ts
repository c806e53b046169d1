import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isFile } from '../../base/disk.js';

const FOR_JAVASCRIPT = ['.js', '.json', '.ts', '.mts', '.cts', '.mjs', '.cjs', '.tsx', '.jsx', '.node'];
const FOR_TYPESCRIPT = ['.ts', '.tsx', '.jsx', '.js', '.json', '.mts', '.cts', '.mjs', '.cjs', '.node'];

/**
 * Finds the file for `./lint`, for `./lint.js` when it is lint.ts, and for a folder.
 * JavaScript gets what Node would give it first, and TypeScript what tsx would.
 */
export function findFile(path: string, forTypeScript = false): string | undefined {
  const endings = forTypeScript ? FOR_TYPESCRIPT : FOR_JAVASCRIPT;
  const [, stem, letter = ''] = /^(.*)\.([cm]?)jsx?$/s.exec(path) ?? [];
  const typed = stem === undefined ? [] : [`${stem}.${letter}ts`, `${stem}.${letter}tsx`];
  const withEndings = [path, ...endings.map((ending) => path + ending)];
  const files = /[\\/]$/.test(path) ? [] : forTypeScript ? [...typed, ...withEndings] : [...withEndings, ...typed];
  const found = files.find(isFile) ?? mainOf(path) ?? endings.map((end) => join(path, `index${end}`)).find(isFile);
  return found && realpathSync.native(found);
}

function mainOf(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  try {
    return isFile(manifest) ? createRequire(manifest).resolve('./') : undefined;
  } catch {
    return undefined;
  }
}
