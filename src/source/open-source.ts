import { join } from 'node:path';
import { isFolder, pathInside, realPath } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import type { Reporter } from '../secrets/reporter.js';
import type { ResolvedRef } from './refs.js';
import { describeSource, type GitSource, type Source } from './source.js';

/** A config's files, ready to load. */
export interface ConfigFolder {
  source: Source;
  dir: string;
  /** Only for a git source. */
  commit?: string;
  /** Whether its ref names one tag. Undefined when the remote was not asked. */
  isAtTag?: boolean;
}

export interface OpenOptions {
  offline?: boolean;
  /** Also fetches the list of recent commits, while that is cheap. */
  withHistory?: boolean;
  /** Called once the commit is known, before anything is downloaded. It throws to refuse. */
  approve?: (commit: string | undefined) => Promise<void>;
}

export async function openSource(source: Source, options: OpenOptions, reporter: Reporter): Promise<ConfigFolder> {
  const { offline = false, approve } = options;
  if ('dir' in source) {
    if (!isFolder(source.dir)) {
      throw usageError(`There is no folder ${source.dir}.`, { hint: "Point --dir at the config's folder." });
    }
    await approve?.(undefined);
    return { source, dir: source.dir };
  }
  const { findCommit } = await import('./fetch.js');
  const wanted = await findCommit(source, offline, reporter);
  await approve?.(wanted.commit);
  return openCommit(source, wanted, options, reporter);
}

/** For a source whose ref has been resolved. */
export async function openCommit(
  source: GitSource,
  wanted: ResolvedRef,
  options: OpenOptions,
  reporter: Reporter,
): Promise<ConfigFolder> {
  const { fetchCommit } = await import('./fetch.js');
  const { root, commit } = await fetchCommit(source, wanted, options, reporter);
  const dir = realPath(join(root, source.subdir ?? ''));
  if (!isFolder(dir) || pathInside(realPath(root), dir) === undefined) {
    const repository = describeSource({ ...source, subdir: undefined });
    throw usageError(`${repository} has no folder "${source.subdir}".`, {
      hint: 'Name the folder that holds the config with --subdir.',
    });
  }
  return { source, dir, commit, isAtTag: namesTag(source, wanted) };
}

export function namesTag({ ref }: GitSource, { name }: ResolvedRef): boolean | undefined {
  return name === undefined ? undefined : name.startsWith('refs/tags/') && !ref?.startsWith('semver:');
}
