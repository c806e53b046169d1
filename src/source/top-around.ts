import { pathInside, realPath } from '../base/disk.js';
import { cacheFolder } from '../base/home.js';
import { filesOf } from './cache-entry.js';
import { repositoryAround } from './local-git.js';

/** The top of the working copy or the cached commit that holds `dir`. Without either, `dir` itself. */
export function topAround(dir: string): string {
  const [repository, commit] = pathInside(realPath(cacheFolder('configs')), dir)?.split('/') ?? [];
  if (repository && commit) return realPath(filesOf(cacheFolder('configs', repository, commit)));
  return repositoryAround(dir) ?? dir;
}

/** Whether `path` is in a config that was fetched. */
export function isCached(path: string): boolean {
  return pathInside(realPath(cacheFolder('configs')), path) !== undefined;
}
