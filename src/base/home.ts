import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

export const RECORD_FILE = '.projectsetup.json';

/** Holds what can be fetched or built again. */
export function cacheFolder(...names: string[]): string {
  return join(platformFolder('cache', 'XDG_CACHE_HOME', '.cache', 'Library/Caches'), ...names);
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
