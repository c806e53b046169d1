// The packages in the config's own repository that it depends on, directly or through each other.

import { cpSync, existsSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { inspect, isFolder, readOwnJson, walk } from '../base/disk.js';
import { hashFile } from '../base/hash.js';
import type { PlainObject } from '../base/objects.js';
import { localPath } from './package-specs.js';

const SECTIONS = ['dependencies', 'optionalDependencies', 'peerDependencies'];

export class LocalPackages {
  /** Each folder or tarball, with its dependencies as npm needs them. */
  private readonly found = new Map<string, Record<string, [name: string, spec: string][]>>();
  private isRespelled = false;

  /** `forNpm` gives a dependency of the package in `folder` as npm spells it. */
  constructor(specs: string[], forNpm: (name: string, spec: string, folder: string) => string) {
    const paths = new Set(specs.flatMap((spec) => localPath(spec, '') ?? []));
    for (const path of paths) {
      const manifest = readOwnJson<Record<string, Record<string, string> | undefined>>(join(path, 'package.json'));
      const sections = SECTIONS.map((section) => [
        section,
        Object.entries(manifest?.[section] ?? {}).map(([name, written]) => {
          const spec = forNpm(name, String(written), path);
          paths.add(localPath(spec, path) ?? path);
          this.isRespelled ||= spec !== written && !/^(file:|\.)/.test(written);
          return [name, spec];
        }),
      ]);
      this.found.set(path, Object.fromEntries(sections));
    }
  }

  has(path: string): boolean {
    return this.found.has(path);
  }

  dependencies(): [path: string, name: string, spec: string][] {
    return [...this.found].flatMap(([path, sections]) =>
      Object.values(sections).flatMap((entries) => entries.map((entry): [string, string, string] => [path, ...entry])),
    );
  }

  /** Changes whenever an install of them could give something else. */
  fingerprint(): unknown {
    return [...this.found].map(([path, sections]) => [Object.values(sections).map(withoutPlaces), contentsOf(path)]);
  }

  /** Where npm cannot read their manifests, it gets corrected copies in `folder`. Gives the function that points a spec there. */
  prepare(folder: string): (spec: string) => string {
    const folders = this.isRespelled
      ? [...this.found.keys()].filter((path) => existsSync(join(path, 'package.json')))
      : [];
    const copyOf = (path: string): string => join(folder, 'local', String(folders.indexOf(path)));
    const pointed = (spec: string): string => {
      const path = localPath(spec, '');
      return path && folders.includes(path) ? `file:${copyOf(path)}` : spec;
    };
    for (const path of folders) {
      cpSync(path, copyOf(path), {
        recursive: true,
        verbatimSymlinks: true,
        filter: (each) => each === path || !isLeftOut(basename(each)),
      });
      const sections = Object.entries(this.found.get(path) ?? {}).map(([section, entries]) => [
        section,
        Object.fromEntries(entries.map(([name, spec]) => [name, pointed(spec)])),
      ]);
      const manifest = {
        ...readOwnJson<PlainObject>(join(path, 'package.json')),
        ...Object.fromEntries(sections),
        devDependencies: undefined,
      };
      writeFileSync(join(copyOf(path), 'package.json'), JSON.stringify(manifest));
    }
    return pointed;
  }
}

/** npm packs a local package, which leaves out its links, some dotfiles and all beyond its `files`. A workspace links it whole. */
export function completeLocalPackages(folder: string): void {
  const lock = readOwnJson<{ packages?: Record<string, { resolved?: string }> }>(join(folder, 'package-lock.json'));
  for (const [place, { resolved = '' }] of Object.entries(lock?.packages ?? {})) {
    const [source, installed] = [localPath(resolved, folder), join(folder, place)];
    if (!source || !isFolder(source) || !inspect(installed)?.isDirectory()) continue;
    cpSync(source, installed, {
      recursive: true,
      verbatimSymlinks: true,
      // What an install script has built stays.
      filter: (each) =>
        each === source ||
        (!isLeftOut(basename(each)) && (inspect(join(installed, relative(source, each)))?.isDirectory() ?? true)),
    });
  }
}

/** Each commit of a config lies in another folder, so a local package counts by its content alone. */
export function withoutPlaces(specs: [name: string, spec: string][]): string[][] {
  return specs.map(([name, spec]) => [name, localPath(spec, '') ? 'local' : spec]);
}

function isLeftOut(name: string): boolean {
  return name === 'node_modules' || name === '.git';
}

function contentsOf(path: string): unknown {
  if (!existsSync(path)) return null;
  if (!statSync(path).isDirectory()) return hashFile(path);
  return walk(path, isLeftOut)
    .filter(([, item]) => item.isFile())
    .map(([file]) => [file, hashFile(join(path, file))]);
}
