import { join } from 'node:path';
import { groupBy } from '../base/objects.js';
import { parseData, readDataText } from '../formats/data-file.js';

export interface LockedVersions {
  /** Every version of each package. */
  all: Map<string, string[]>;
  /** The version that the config itself has of a package, where the lock file tells. */
  direct(name: string, range: string): string | undefined;
}

type Section = Record<string, { version?: string; name?: string } | undefined>;

/** `member` is the config's path from the lock file's `folder`. Undefined for a lock file that cannot be read. */
export function readLockedVersions(folder: string, file: string, member: string): LockedVersions | undefined {
  if (file === 'bun.lockb') return undefined;
  const text = readDataText(join(folder, file), file);
  const described = (pairs: [string, string | undefined][], direct: LockedVersions['direct']): LockedVersions => {
    const groups = groupBy(
      pairs.filter(([, version]) => /^\d+\.\d+\.\d+(-[\w.-]+)?$/.test(version ?? '')),
      ([name]) => name,
    );
    return {
      all: new Map(
        [...groups].map(([name, each]) => [name, [...new Set(each.map(([, version]) => version as string))]]),
      ),
      direct,
    };
  };
  const split = (id: string): [string, string] => {
    const [, name = '', version = ''] = /^\/?(@?[^@]+)@([^(]*)/.exec(id) ?? [];
    return [name, version];
  };
  if (file === 'yarn.lock') {
    const entries = [...text.matchAll(/^(\S.*):\n {2}version:? "?([^"\n]+)/gm)].flatMap(([, ids = '', version = '']) =>
      ids.split(',').map((id) => ({ id: id.replace(/[" ]|npm:/g, ''), version })),
    );
    const direct = (name: string, range: string) =>
      entries.find(({ id }) => id === `${name}@${range.replaceAll(' ', '')}`)?.version;
    return described(
      entries.map(({ id, version }) => [split(id)[0], version]),
      direct,
    );
  }
  const data = (parseData(text, file.endsWith('.yaml') ? 'yaml' : 'json', file) ?? {}) as Record<
    string,
    Record<string, unknown> | undefined
  >;
  if (!data.packages) return data.lockfileVersion && !data.dependencies ? described([], () => undefined) : undefined;
  if (file === 'bun.lock')
    return described(
      Object.values(data.packages).map((entry) => split(String((entry as unknown[])[0]))),
      () => undefined,
    );
  if (file === 'pnpm-lock.yaml') {
    const importer = (data.importers?.[member || '.'] ?? data) as Record<string, Section | undefined>;
    const direct = (name: string) =>
      (importer.dependencies?.[name] ?? importer.optionalDependencies?.[name])?.version?.replace(/\(.*/, '');
    return described(Object.keys(data.packages).map(split), direct);
  }
  const packages = data.packages as Section;
  const installed = Object.entries(packages).filter(([path]) => path.includes('node_modules/'));
  return described(
    installed.map(([path, entry]) => [entry?.name ?? (path.split('node_modules/').at(-1) as string), entry?.version]),
    (name) => (packages[`${member}/node_modules/${name}`] ?? packages[`node_modules/${name}`])?.version,
  );
}
