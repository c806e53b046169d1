import { realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const ENDINGS = ['.js', '.json', '.ts', '.mts', '.cts', '.mjs', '.cjs'];

/** Finds a module as `require` would, and TypeScript files too: `./lint`, `./lint.js` for lint.ts, a folder's index. */
export function resolveFile(path: string): string | undefined {
  const candidates = [path, ...ENDINGS.map((ending) => path + ending), path.replace(/\.([cm]?)js$/, '.$1ts')];
  const found = candidates.find(isFile) ?? mainOf(path) ?? ENDINGS.map((end) => join(path, `index${end}`)).find(isFile);
  return found && realpathSync.native(found);
}

function mainOf(folder: string): string | undefined {
  try {
    return isFile(join(folder, 'package.json')) ? createRequire(folder).resolve(folder) : undefined;
  } catch {
    return undefined;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
