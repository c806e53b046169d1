import { readOwnJson, writePrivateFile } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { shortHash } from '../base/hash.js';
import { cacheFolder } from '../base/home.js';

const FAILURE = 'exports.__JITI_ERROR__ = ';

/**
 * Turns TypeScript or an ES module into the body of a CommonJS function, keeping line numbers.
 * With `awaitImports` the body is that of an async function.
 */
export function transpile(source: string, filename: string, shownName: string, awaitImports: boolean): string {
  const key = shortHash(JSON.stringify([PACKAGE_VERSION, filename, awaitImports, source]));
  const cachePath = cacheFolder('transpiled', `${key}.json`);
  const cached = readOwnJson<string>(cachePath);
  if (typeof cached === 'string') return cached;

  const { createJiti } = importSync(import('jiti/static'));
  const code = createJiti(filename, { fsCache: false, moduleCache: false }).transform({
    source,
    filename,
    ts: /\.[cm]?ts$/.test(filename),
    async: awaitImports,
    retainLines: true,
  });
  if (code.startsWith(FAILURE)) {
    const { line, message } = JSON.parse(code.slice(FAILURE.length));
    throw usageError(`${shownName}:${line}: ${message.trim()}`);
  }
  try {
    writePrivateFile(cachePath, JSON.stringify(code));
  } catch {
    // Without a cache it is only slower.
  }
  return code;
}
