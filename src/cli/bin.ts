// The executable. It loads the other chunks through V8's code cache, which Node 20 does not offer by itself.
import { closeSync, mkdirSync, openSync, readSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { lastingCacheFolder } from '../base/home.js';

/** A hash of all chunks, filled in by the build. V8 itself only compares the length of the source. */
declare const BUILD_ID: string;

const CHUNK = /^\.\/(?!importer\.)[^/]+\.cjs$/;
const folder = `${lastingCacheFolder()}/compiled/${BUILD_ID}-${process.version}-${process.arch}`;
const requireNatively = createRequire(import.meta.filename);
const modules = new Map<string, { exports: unknown }>();
const uncached = new Map<string, Script>();
let scratch = Buffer.allocUnsafeSlow(1024 * 1024);

function load(specifier: string): unknown {
  if (!CHUNK.test(specifier)) return requireNatively(specifier);
  const name = specifier.slice(2);
  let module = modules.get(name);
  if (!module) {
    module = { exports: {} };
    modules.set(name, module);
    const filename = `${import.meta.dirname}/${name}`;
    const source = read(filename, '(function (exports, require, module, __filename, __dirname) {', '\n})').toString(
      'latin1',
    );
    const cachedData = readCached(name);
    const script = new Script(source, { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) uncached.set(name, script);
    script.runInThisContext()(module.exports, load, module, filename, import.meta.dirname);
  }
  return module.exports;
}

/** The bytes last until the next call. Fresh memory for each file would cost more than reading it. */
function read(path: string, before = '', after = ''): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    for (; ; scratch = Buffer.allocUnsafeSlow(scratch.length * 4)) {
      const start = scratch.write(before);
      const end = start + readSync(descriptor, scratch, start, scratch.length - start, 0);
      if (end + after.length < scratch.length) return scratch.subarray(0, end + scratch.write(after, end));
    }
  } finally {
    closeSync(descriptor);
  }
}

function readCached(name: string): Buffer | undefined {
  try {
    return read(`${folder}/${name}.bin`);
  } catch {
    return undefined;
  }
}

/** At exit, the cache also holds the functions that were compiled on their first call. */
function saveCache(): void {
  try {
    if (uncached.size > 0) mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [name, script] of uncached) {
      writeFileSync(`${folder}/${name}.${process.pid}`, script.createCachedData());
      renameSync(`${folder}/${name}.${process.pid}`, `${folder}/${name}.bin`);
    }
  } catch {
    // Without a cache it is only slower.
  }
}

const args = process.argv.slice(2);
if (args[0] !== 'cache') process.on('exit', saveCache);
// `test` and `rollout` start their workers through here as well.
if (process.send && /^--(case|rollout)-worker$/.test(args[0] ?? '')) load(`./${args[0]?.slice(2)}.cjs`);
else (load('./main.cjs') as typeof import('./main.js')).main(args);
