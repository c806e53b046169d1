// The workspace of npm, pnpm, yarn or bun that a folder lies in.
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathInside, readOwnJson, unlessForbidden } from '../base/disk.js';
import { getDotted, isPlainObject, type PlainObject } from '../base/objects.js';
import { parseData, readDataText } from '../formats/data-file.js';
import { globMatcher } from '../tree/globs.js';

const MOST_DEPTH = 6;

export class PackageWorkspace {
  private readonly patterns: string[];

  private constructor(
    readonly root: string,
    readonly manifest: PlainObject,
    /** What pnpm-workspace.yaml holds. */
    readonly settings: PlainObject | undefined,
  ) {
    const listed = settings ? settings.packages : (getDotted(manifest, 'workspaces.packages') ?? manifest.workspaces);
    this.patterns = (Array.isArray(listed) ? listed : []).map((pattern) =>
      String(pattern).replace(/^(!?)\.\/|\/$/g, '$1'),
    );
  }

  /** The nearest at or above `folder`, whether or not that is one of its members. */
  static around(folder: string): PackageWorkspace | undefined {
    const [manifest = {}, path] = [
      readOwnJson<PlainObject>(join(folder, 'package.json')),
      join(folder, 'pnpm-workspace.yaml'),
    ];
    if (existsSync(path)) {
      const settings = parseData(readDataText(path, path), 'yaml', path);
      return new PackageWorkspace(folder, manifest ?? {}, isPlainObject(settings) ? settings : {});
    }
    if (manifest?.workspaces) return new PackageWorkspace(folder, manifest, undefined);
    return dirname(folder) === folder ? undefined : PackageWorkspace.around(dirname(folder));
  }

  has(folder: string): boolean {
    const path = pathInside(this.root, folder);
    const matches = (negated: boolean): boolean =>
      this.patterns.some(
        (pattern) =>
          pattern.startsWith('!') === negated &&
          /[^!]/.test(pattern) &&
          globMatcher(pattern.replace(/^!/, ''), false)(path ?? ''),
      );
    return path === '' || (path !== undefined && matches(false) && !matches(true));
  }

  /** The members' folders, by their package's name. */
  members(): Map<string, string> {
    return new Map(
      this.memberFolders().flatMap((folder): [string, string][] => {
        const name = readOwnJson<{ name?: string }>(join(folder, 'package.json'))?.name;
        return name ? [[name, folder]] : [];
      }),
    );
  }

  memberFolders(): string[] {
    const depth = Math.max(
      0,
      ...this.patterns.map((pattern) => (pattern.includes('**') ? MOST_DEPTH : pattern.split('/').length)),
    );
    const isEntered = (name: string): boolean =>
      name.startsWith('.')
        ? name !== '.git' && this.patterns.some((pattern) => /(^|\/)\./.test(pattern))
        : name !== 'node_modules';
    const below = (folder: string, levels: number): string[] =>
      levels === 0
        ? []
        : (unlessForbidden(() => readdirSync(folder, { withFileTypes: true })) ?? [])
            .filter((child) => child.isDirectory() && isEntered(child.name))
            .flatMap(({ name }) => [join(folder, name), ...below(join(folder, name), levels - 1)]);
    return below(this.root, depth).filter((folder) => this.has(folder));
  }
}
