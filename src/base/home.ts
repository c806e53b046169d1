import { accessSync, constants, existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';

export const RECORD_FILE = '.projectsetup.json';

const caches = new Map<string, string>();

/** Holds what can be fetched or built again, and so is a temporary folder where the home is read-only. */
export function cacheFolder(...names: string[]): string {
  const folder = lastingCacheFolder();
  if (!caches.has(folder)) caches.set(folder, canBeMade(folder) ? folder : temporaryCache());
  return join(caches.get(folder) as string, ...names);
}

export function lastingCacheFolder(): string {
  return platformFolder('cache', 'XDG_CACHE_HOME', '.cache', 'Library/Caches');
}

/** One that exists is used even if it is read-only, as it may hold all that is needed. */
function canBeMade(folder: string): boolean {
  let present = folder;
  while (!existsSync(present) && dirname(present) !== present) present = dirname(present);
  try {
    if (present !== folder) accessSync(present, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function temporaryCache(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'projectsetup-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** Holds what cannot: journals, trusted sources, stored answers. */
export function stateFolder(...names: string[]): string {
  return join(platformFolder('state', 'XDG_STATE_HOME', '.local/state', 'Library/Application Support'), ...names);
}

function platformFolder(kind: string, xdgVariable: string, onLinux: string, onMac: string): string {
  const { env, platform } = process;
  if (env.PROJECTSETUP_HOME) return resolve(env.PROJECTSETUP_HOME, kind);
  if (platform === 'win32') return join(env.LOCALAPPDATA ?? join(homedir(), 'AppData/Local'), 'projectsetup', kind);
  if (platform === 'darwin') return join(homedir(), onMac, 'projectsetup');
  const xdg = env[xdgVariable];
  return join(xdg && isAbsolute(xdg) ? xdg : join(homedir(), onLinux), 'projectsetup');
}
