import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readOwnJson, walk } from '../base/disk.js';
import { hashFile, shortHash } from '../base/hash.js';
import { isPlainObject, type PlainObject } from '../base/objects.js';
import { parseData, readDataText } from '../formats/data-file.js';

const NPM_FILES = ['package-lock.json', 'npm-shrinkwrap.json', 'yarn.lock', '.npmrc'];
const LOCAL_SPEC = /^(file:|\.\.?\/|~?\/)/;

/** The part of a config's package.json that decides what gets installed. */
export interface Manifest {
  names: string[];
  /** Changes whenever an install could give something else. */
  key: string;
  /** The files to run npm on, in a folder of ours. */
  files: Record<string, string | Buffer>;
}

export function readManifest(dir: string): Manifest | undefined {
  const path = join(dir, 'package.json');
  if (!existsSync(path)) return undefined;
  const name = "the config's package.json";
  const manifest = parseData(readDataText(path, name), 'json', name);
  if (!isPlainObject(manifest)) return undefined;

  const names: string[] = [];
  const fingerprint: unknown[] = [process.platform, process.arch, process.versions.modules, manifest.overrides];
  const installable: PlainObject = {
    private: true,
    overrides: manifest.overrides,
    allowScripts: manifest.allowScripts,
  };
  for (const section of ['dependencies', 'optionalDependencies']) {
    const declared = isPlainObject(manifest[section]) ? Object.entries(manifest[section]) : [];
    // The running CLI stands in for `projectsetup`.
    const specs = declared
      .filter(([packageName]) => packageName !== 'projectsetup')
      .map(([packageName, spec]) => {
        const local = localPath(String(spec), dir);
        names.push(packageName);
        fingerprint.push(packageName, spec, local && contentsOf(local));
        return [packageName, local ? `file:${local}` : spec];
      });
    installable[section] = Object.fromEntries(specs);
  }
  if (names.length === 0) return undefined;

  const files: Manifest['files'] = { 'package.json': JSON.stringify(installable) };
  for (const file of NPM_FILES.filter((each) => existsSync(join(dir, each)))) {
    const content = readFileSync(join(dir, file));
    files[file] = content;
    fingerprint.push(file, shortHash(content));
  }
  return { names, files, key: shortHash(JSON.stringify(fingerprint)) };
}

function localPath(spec: string, dir: string): string | undefined {
  if (!LOCAL_SPEC.test(spec)) return undefined;
  if (spec.startsWith('file:///')) return fileURLToPath(spec);
  return resolve(dir, spec.replace(/^file:/, '').replace(/^~(?=\/)/, homedir));
}

/** Of a local package, and the local packages that it depends on. */
function contentsOf(path: string, seen = new Set<string>()): unknown {
  if (!existsSync(path) || seen.has(path)) return null;
  seen.add(path);
  if (!statSync(path).isDirectory()) return hashFile(path);
  const specs = Object.values(
    readOwnJson<{ dependencies?: PlainObject }>(join(path, 'package.json'))?.dependencies ?? {},
  );
  const inner = specs.flatMap((spec) => localPath(String(spec), path) ?? []).map((each) => contentsOf(each, seen));
  const files = walk(path, (name) => name === 'node_modules' || name === '.git')
    .filter(([, item]) => item.isFile())
    .map(([file]) => [file, hashFile(join(path, file))]);
  return [files, inner];
}
