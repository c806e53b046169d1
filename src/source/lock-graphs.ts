// The lock files of npm, pnpm, yarn and bun, each read as the package that a dependency leads to.

import { posix } from 'node:path';
import { own } from '../base/objects.js';
import { parseData } from '../formats/data-file.js';

export interface LockedPackage {
  /** Its own, which is another than that of an alias for it. */
  name: string;
  version: string;
  /** Where it was fetched from, which for a git repository holds the commit. */
  resolution: string;
  dependencies(): (LockedPackage | undefined)[];
}

export interface LockGraph {
  all: LockedPackage[];
  /** What the workspace's `member` has under `name`. The root is ''. */
  find(member: string, name: string, spec: string): LockedPackage | undefined;
}

type Table<Row> = Record<string, Row | undefined>;
type Needs<Spec = string> = Partial<
  Record<'dependencies' | 'optionalDependencies' | 'peerDependencies', Record<string, Spec>>
>;

const needsOf = <Spec>(entry: Needs<Spec> | undefined): Record<string, Spec> => ({
  ...entry?.dependencies,
  ...entry?.optionalDependencies,
});

function split(id: string): { name: string; version: string } {
  const [, name = '', version = ''] = /^\/?(@?[^@]+)@([^(]*)/.exec(id) ?? [];
  return { name, version };
}

/** Undefined for a lock file that is too old to tell. */
export function readLockGraph(text: string, file: string): LockGraph | undefined {
  if (file === 'yarn.lock') return yarnGraph(text);
  const data = (parseData(text, file.endsWith('.yaml') ? 'yaml' : 'json', file) ?? {}) as Table<never>;
  if (!data.packages) return undefined;
  return (file === 'bun.lock' ? bunGraph : file === 'pnpm-lock.yaml' ? pnpmGraph : npmGraph)(data as never);
}

function npmGraph({
  packages,
}: {
  packages: Table<Needs & Partial<Record<'name' | 'version' | 'resolved', string>>>;
}): LockGraph {
  const byPath = new Map<string, LockedPackage>();
  const find = (from: string, name: string): LockedPackage | undefined =>
    byPath.get(posix.join(from, 'node_modules', name)) ??
    (from === '' ? undefined : find(from.replace(/\/?[^/]*$/, ''), name));
  for (const [path, entry = {}] of Object.entries(packages)) {
    if (!path.includes('node_modules/')) continue;
    byPath.set(path, {
      name: entry.name ?? (path.split('node_modules/').at(-1) as string),
      version: entry.version ?? '',
      resolution: entry.resolved ?? '',
      dependencies: () => Object.keys({ ...needsOf(entry), ...entry.peerDependencies }).map((name) => find(path, name)),
    });
  }
  return { all: [...byPath.values()], find };
}

interface PnpmLock extends Needs<{ version?: string }> {
  importers?: Table<Needs<{ version?: string }>>;
  packages: Table<Needs>;
  snapshots?: Table<Needs>;
}

function pnpmGraph(lock: PnpmLock): LockGraph {
  const byId = new Map<string, LockedPackage>();
  // For an alias, the version is the other package's whole id.
  const at = (name: string, version = ''): LockedPackage | undefined =>
    byId.get(`${name}@${version}`) ?? byId.get(version.replace(/^\//, ''));
  for (const [id, entry] of Object.entries(lock.snapshots ?? lock.packages)) {
    byId.set(id.replace(/^\//, ''), {
      ...split(id),
      resolution: id,
      dependencies: () => Object.entries(needsOf(entry)).map(([name, version]) => at(name, String(version))),
    });
  }
  return {
    all: [...byId.values()],
    find: (member, name) => at(name, own(needsOf(lock.importers?.[member || '.'] ?? lock), name)?.version),
  };
}

function yarnGraph(text: string): LockGraph {
  const byId = new Map<string, LockedPackage>();
  const bare = (id: string): string => id.replace(/[" ]|(?<=@)npm:/g, '');
  for (const [, ids = '', body = ''] of text.matchAll(/^([^\s#].*):\n((?: .*\n?)+)/gm)) {
    const field = (name: string): string => new RegExp(`^ {2}${name}:? "?([^"\\n]+)`, 'm').exec(body)?.[1] ?? '';
    const sections = body.match(/^ {2}(dependencies|optionalDependencies):\n( {4}.*\n?)+/gm) ?? [];
    const first = split(bare(ids.split(',')[0] as string));
    const locked: LockedPackage = {
      name: /^(@?[^@:]+)@/.exec(first.version)?.[1] ?? first.name,
      version: field('version'),
      resolution: field('resolved') || field('resolution'),
      dependencies: () =>
        [...sections.join('').matchAll(/^ {4}("[^"]+"|[^\s:]+):? (.*)/gm)].map(([, name, spec]) =>
          byId.get(bare(`${name}@${spec?.replace('"', '')}`)),
        ),
    };
    for (const id of ids.split(',')) byId.set(bare(id), locked);
  }
  return { all: [...new Set(byId.values())], find: (_, name, spec) => byId.get(bare(`${name}@${spec}`)) };
}

function bunGraph({
  packages,
  workspaces,
}: {
  packages: Table<unknown[]>;
  workspaces?: Table<{ name?: string }>;
}): LockGraph {
  const byPath = new Map<string, LockedPackage>();
  const find = (from: string, name: string): LockedPackage | undefined =>
    from === ''
      ? byPath.get(name)
      : (byPath.get(`${from}/${name}`) ?? find(from.replace(/\/?(@[^/]+\/)?[^/]*$/, ''), name));
  for (const [path, [id, ...rest] = []] of Object.entries(packages)) {
    const needs = needsOf(rest.find((each) => typeof each === 'object') as Needs | undefined);
    byPath.set(path, {
      ...split(String(id)),
      resolution: String(id),
      dependencies: () => Object.keys(needs).map((name) => find(path, name)),
    });
  }
  return {
    all: [...byPath.values()],
    find: (member, name) => find((member && workspaces?.[member]?.name) || '', name),
  };
}
