import { fileURLToPath } from 'node:url';
import { realPath, toPosix } from '../base/disk.js';
import { isLocalPath, repositoryOf } from '../source/source.js';

export interface Address {
  /** Empty for a repository on this disk. Over HTTP it has its port. */
  host: string;
  /** Without `.git`. */
  path: string;
  isHttp: boolean;
}

export function addressOf(url: string): Address {
  const bare = (path: string): string => path.replace(/\/*(\.git)?\/*$/, '').replace(/^\/+/, '');
  try {
    if (isLocalPath(url) || url.startsWith('file:')) {
      return { host: '', path: bare(toPosix(realPath(isLocalPath(url) ? url : fileURLToPath(url)))), isHttp: false };
    }
    const [, scpHost, scpPath = ''] = /^(?:[^/@]*@)?([^/:]+):(?!\/\/)(.*)$/.exec(url) ?? [];
    if (scpHost) return { host: scpHost.toLowerCase(), path: bare(scpPath), isHttp: false };
    const { protocol, host, hostname, pathname } = new URL(url);
    const isHttp = /^https?:$/.test(protocol);
    return { host: (isHttp ? host : hostname).toLowerCase(), path: bare(decodeURIComponent(pathname)), isHttp };
  } catch {
    return { host: '?', path: repositoryOf(url), isHttp: false };
  }
}

/** Equal for the ssh and the https address of one repository. */
export function keyOf(url: string): string {
  const { host, path } = addressOf(url);
  // On this disk, `app` and `app.git` may be two repositories.
  if (host === '') return `${path}${/[^\\/]\.git[\\/]*$/.test(url) ? '.git' : ''}`;
  return `${host}:${path.toLowerCase()}`;
}

export function nameOf(url: string): string {
  return addressOf(url).path.split('/').at(-1) || 'config';
}

/** For a table: `acme/shop` of a long address. */
export function shortNameOf(repository: string): string {
  const { host, path } = addressOf(repository);
  return host === '' ? repository : path;
}

export function branchFor(configName: string): string {
  return `projectsetup/${configName.replace(/[^\p{L}\p{N}._-]+|\.{2,}|^\.|\.(lock)?$/gu, '-')}`;
}
