import { pathInside } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import type { Reporter } from '../secrets/reporter.js';
import { askGit, repositoryAround } from '../source/local-git.js';
import { describeSource, type GitSource, parseSource, type Source, withoutCredentials } from '../source/source.js';
import { keyOf, nameOf } from './addresses.js';

/** The config that a rollout is about. Plain data. */
export interface NamedConfig {
  /** What runs. Without a ref, each project stays on the one that it follows. */
  source: Source;
  /** The addresses by which a record may name its repository. */
  urls: string[];
  subdir?: string;
  /** For a folder: the root of its repository. */
  workingCopy?: string;
  name: string;
}

/** `address` is the repository that a folder is a working copy of, if the user has said so. */
export function namedConfig(source: Source, address?: string): NamedConfig {
  if ('url' in source) return { source, urls: [source.url], subdir: source.subdir, name: nameOf(source.url) };
  const workingCopy = repositoryAround(source.dir);
  // Any other remote may be a stranger's fork.
  const remotes = ['upstream', 'origin'].flatMap((remote) => {
    const url = workingCopy && askGit(['config', '--get', `remote.${remote}.url`], workingCopy)?.trim();
    return url ? parseSource(url, {}, workingCopy).url : [];
  });
  const urls = [address ?? [], remotes, workingCopy ?? []].flat();
  if (urls[0] === undefined) {
    throw usageError(`${source.dir} is in no git repository, so there is no telling which projects follow it.`, {
      hint: 'Use a clone of the config.',
    });
  }
  const subdir = (workingCopy && pathInside(workingCopy, source.dir)) || undefined;
  return { source, urls, subdir, workingCopy, name: nameOf(urls[0]) };
}

/** With --dir, the first argument may still be the config. It is if the folder is a copy of it. */
export async function isOriginalOf(dir: string, text: string, reporter: Reporter): Promise<boolean> {
  const { url } = parseSource(text);
  if (repositoryAround(dir) === undefined) return true;
  if (isRepositoryOf(namedConfig({ dir }), url)) return true;
  if (askGit(['remote'], dir)?.trim()) return false;
  const { listRefs } = await import('../source/fetch.js');
  const head = /^(\w+)\tHEAD/.exec(await listRefs({ url }, reporter).catch(() => ''))?.[1];
  return head !== undefined && askGit(['cat-file', '-e', head], dir) !== undefined;
}

export function isRepositoryOf({ urls }: NamedConfig, url: string): boolean {
  return urls.some((each) => keyOf(each) === keyOf(url));
}

export function isNamed(config: NamedConfig, source: Source): source is GitSource {
  return 'url' in source && isRepositoryOf(config, source.url) && source.subdir === config.subdir;
}

export function describeConfig({ source, urls, subdir }: NamedConfig): string {
  return 'url' in source
    ? describeSource(source)
    : `${describeSource({ url: urls[0] as string, subdir })}, as in the working copy`;
}

/** For a worker, which fetches nothing. */
export function withoutSecrets(config: NamedConfig): NamedConfig {
  const { source, urls } = config;
  return {
    ...config,
    urls: urls.map(withoutCredentials),
    source: 'url' in source ? { ...source, url: withoutCredentials(source.url) } : source,
  };
}
