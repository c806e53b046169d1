// Loads the built chunks through V8's code cache, which Node 20 does not offer by itself.
import { closeSync, mkdirSync, openSync, readSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { lastingCacheFolder } from '../base/home.js';

/** A hash of all chunks, filled in by the build. V8 itself only compares the length of the source. */
declare const BUILD_ID: string;

const CHUNK = /^\.\/(?!importer\.)[^/]+\.cjs$/;
const WRAPPER = ['(function (exports, require, module, __filename, __dirname) {', '\n})'];
const MOST_KINDS_OF_RUN = 12;

// V8 refuses code that it has cached under other flags.
const flags = process.execArgv.length > 0 ? '-flags' : '';
const folder = `${lastingCacheFolder()}/compiled/${BUILD_ID}-${process.version}-${process.arch}${flags}`;
const requireNatively = createRequire(import.meta.filename);
const builtins = new Map<string, unknown>();
const chunks = new Map<string, { module: { exports: unknown }; script: Script; isCached: boolean }>();
let scratch = Buffer.allocUnsafeSlow(1024 * 1024);

export function loadChunk(specifier: string): unknown {
  // The bundle asks for one once per source file, and Node's own way to it is long.
  if (specifier.startsWith('node:'))
    return builtins.get(specifier) ?? builtins.set(specifier, requireNatively(specifier)).get(specifier);
  if (!CHUNK.test(specifier)) return requireNatively(specifier);
  const name = specifier.slice(2);
  const known = chunks.get(name);
  if (known) return known.module.exports;
  const filename = `${import.meta.dirname}/${name}`;
  // The build makes them ASCII.
  const source = read(filename, ...WRAPPER).toString('latin1');
  const cachedData = readCached(`${name}.bin`);
  const script = new Script(source, { filename, cachedData });
  const module = { exports: {} };
  chunks.set(name, { module, script, isCached: cachedData !== undefined && !script.cachedDataRejected });
  script.runInThisContext()(module.exports, loadChunk, module, filename, import.meta.dirname);
  return module.exports;
}

/**
 * The cache only holds functions that have been called, so a run adds to it if it needed other chunks than the
 * earlier runs of its command. `command` is left out for a run that did not go all the way.
 */
export function saveCodeCache(command: string | undefined): void {
  try {
    const kinds = (command && readCached(`${command}.kinds`)?.toString('latin1').split('\n')) || [];
    const kind = [...chunks.keys()].join(' ');
    const isNewKind = command !== undefined && kinds.length < MOST_KINDS_OF_RUN && !kinds.includes(kind);
    for (const [name, { script, isCached }] of chunks)
      if (isNewKind || !isCached) writeCached(`${name}.bin`, script.createCachedData());
    if (isNewKind) writeCached(`${command}.kinds`, [...kinds, kind].join('\n'));
  } catch {
    // Without a cache it is only slower.
  }
}

/** The bytes last until the next call. Fresh memory for each file would cost more than reading it. */
function read(path: string, before = '', after = ''): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    let end = scratch.write(before);
    for (let size = -1; size !== 0; end += size) {
      if (end + after.length >= scratch.length) scratch = Buffer.concat([scratch], scratch.length * 2);
      size = readSync(descriptor, scratch, end, scratch.length - after.length - end, null);
    }
    return scratch.subarray(0, end + scratch.write(after, end));
  } finally {
    closeSync(descriptor);
  }
}

function readCached(name: string): Buffer | undefined {
  try {
    return read(`${folder}/${name}`);
  } catch {
    return undefined;
  }
}

function writeCached(name: string, content: Buffer | string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(`${folder}/${name}.${process.pid}`, content);
  renameSync(`${folder}/${name}.${process.pid}`, `${folder}/${name}`);
}
