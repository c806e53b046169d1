import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Each with its package manager. Of several in one folder, the first is the one in use. */
export const LOCK_FILES: [file: string, manager: string][] = [
  ['pnpm-lock.yaml', 'pnpm'],
  ['yarn.lock', 'yarn'],
  ['bun.lock', 'bun'],
  ['bun.lockb', 'bun'],
  ['npm-shrinkwrap.json', 'npm'],
  ['package-lock.json', 'npm'],
];

/** For a config, which npm installs. So npm's own come first. */
export function lockFileIn(folder: string): string | undefined {
  const present = LOCK_FILES.filter(([name]) => existsSync(join(folder, name)));
  return (present.find(([, manager]) => manager === 'npm') ?? present[0])?.[0];
}

/** Of any package manager. */
export function isLockFile(path: string): boolean {
  return /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|go\.sum|[^/]+\.lockb?)$/.test(path);
}
