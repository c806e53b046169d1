import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readOwnJson } from '../base/disk.js';

/** Each with its package manager. Of several in one folder, the first is the one in use. */
export const LOCK_FILES: [file: string, manager: string][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['npm-shrinkwrap.json', 'npm'],
  ['package-lock.json', 'npm'],
];

/** For a config. Of several, that of the package manager which it names counts, or else npm's, as npm installs it. */
export function lockFileIn(folder: string): string | undefined {
  const present = LOCK_FILES.filter(([name]) => existsSync(join(folder, name)));
  const manifest = present.length > 1 ? readOwnJson<object>(join(folder, 'package.json')) : undefined;
  const wanted = managerDeclaredIn(JSON.stringify(manifest ?? {})) ?? 'npm';
  return (present.find(([, manager]) => manager === wanted) ?? present[0])?.[0];
}

export function managerNamedIn(text: string | undefined): string | undefined {
  return /^(npm|pnpm|yarn|bun)[@/]/.exec(text ?? '')?.[1];
}

export function managerDeclaredIn(manifest: string): string | undefined {
  const inEngines = /"devEngines"[\s\S]*?"packageManager"\s*:[\s[]*\{[^}]*?"name"\s*:\s*"(\w+)"/.exec(manifest)?.[1];
  return managerNamedIn(/"packageManager"\s*:\s*"(.*?)"/.exec(manifest)?.[1]) ?? managerNamedIn(`${inEngines}@`);
}

/** Of any package manager. */
export function isLockFile(path: string): boolean {
  return /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|go(\.work)?\.sum|Package\.resolved|pylock(\.[^/]+)?\.toml|[^/]+\.lock(b|file|\.json|\.hcl)?)$/.test(
    path,
  );
}
