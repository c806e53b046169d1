import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readOwnJson } from '../base/disk.js';
import type { Packages } from '../config/hook-types.js';
import { LOCK_FILES, managerDeclaredIn, managerNamedIn } from '../source/lock-files.js';
import { type Tree, textOf } from '../tree/item.js';

const MARKERS: [file: string, manager: string][] = [
  ...LOCK_FILES,
  ['pnpm-workspace.yaml', 'pnpm'],
  ['.yarnrc.yml', 'yarn'],
];

/** By the project's own signs, then those of a workspace around it, then the tool that started us. */
export function packageManagerOf(project: Tree, root: string): string {
  return (
    managerDeclaredIn(textOf(project.get('package.json'))?.text ?? '') ??
    MARKERS.find(([file]) => project.get(file))?.[1] ??
    workspaceManager(dirname(root)) ??
    managerNamedIn(process.env.npm_config_user_agent) ??
    'npm'
  );
}

/** A stray lock file in a parent folder says nothing, unless that folder is a workspace. */
function workspaceManager(folder: string): string | undefined {
  const manifest = readOwnJson<{ workspaces?: unknown }>(join(folder, 'package.json'));
  if (manifest?.workspaces || existsSync(join(folder, 'pnpm-workspace.yaml'))) {
    return (
      managerDeclaredIn(JSON.stringify(manifest ?? {})) ?? MARKERS.find(([file]) => existsSync(join(folder, file)))?.[1]
    );
  }
  return dirname(folder) === folder ? undefined : workspaceManager(dirname(folder));
}

/** What to merge into package.json. A list holds `name` or `name@range`. */
export function manifestAdditions(packages: Packages): Record<string, Record<string, string>> {
  const additions: Record<string, Record<string, string>> = {};
  for (const section of ['dependencies', 'devDependencies'] as const) {
    const listed = packages[section] ?? {};
    const ranges = Array.isArray(listed)
      ? listed.map((spec) => [spec.replace(/(?<=.)@.*/, ''), /.@(.+)/.exec(spec)?.[1] ?? 'latest'])
      : Object.entries(listed).map(([name, range]) => [name, String(range)]);
    if (ranges.length > 0) additions[section] = Object.fromEntries(ranges);
  }
  return additions;
}

/** The packages that are listed without a range. */
export function bareNames({ dependencies, devDependencies }: Packages): string[] {
  return [dependencies, devDependencies].flatMap((listed) =>
    Array.isArray(listed) ? listed.filter((spec) => !/.@/.test(spec)) : [],
  );
}
