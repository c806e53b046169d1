import { basename } from 'node:path';
import type { ProjectView } from '../apply/project-view.js';
import { pathInside } from '../base/disk.js';
import { codeOf, usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';
import { listSome } from '../base/wording.js';
import type { LoadedConfig } from '../config/model.js';
import type { RecordedSetup } from '../record/format.js';
import { sourceOf } from '../record/record.js';
import { isTrusted, rememberSource } from '../source/history.js';
import {
  checkArgument,
  cleanSubdir,
  describeSource,
  folderSource,
  identityOf,
  repositoryOf,
  type Source,
} from '../source/source.js';
import type { ConfigPool } from './config-pool.js';
import { projectAbove, projectsNear } from './find-projects.js';
import type { UpdateRunOptions } from './options.js';
import { checkRecordedSource, requireTrust } from './trust.js';

/** One config that a project follows. */
export interface FollowedConfig {
  /** Its place in the record. */
  index: number;
  setup: RecordedSetup;
  /** Where to get it now. */
  source: Source;
}

/** The configs of the record that these options are about. */
export function followedBy(project: ProjectView, options: UpdateRunOptions): FollowedConfig[] {
  const all = requireFollowed(project);
  const { source: named, branch, subdir } = options;
  if (named) return [moveTo(pickFor(named, all), named, subdir)];
  for (const { source } of all) checkRecordedSource(source);
  if (branch === undefined && subdir === undefined) return all;
  if (branch !== undefined) checkArgument(branch, 'ref');
  const possible = all.filter(({ source }) => branch === undefined || 'url' in source);
  const there = possible.filter(
    ({ source }) => 'url' in source && subdir !== undefined && source.subdir === cleanSubdir(subdir),
  );
  const [only, another] = there.length > 0 ? there : possible;
  if (!only)
    throw usageError('This project follows a folder, which has no branches.', {
      hint: 'Give a git URL with --source.',
    });
  if (another) throw whichOne(all);
  const { source } = only;
  const moved = moveTo(
    only,
    'url' in source ? { url: source.url, ref: branch, subdir: cleanSubdir(subdir) } : folderSource(source.dir, subdir),
    subdir,
  );
  return all.map((each) => (each === only ? moved : each));
}

export function requireFollowed(project: ProjectView): FollowedConfig[] {
  const all = allFollowed(project);
  if (all.length > 0) return all;
  throw usageError(`There is no ${RECORD_FILE} in ${project.root}.`, { hint: whereToGo(project.root) });
}

function whereToGo(folder: string): string {
  const above = projectAbove(folder);
  if (above) return `It lies in the project at ${above}. Name that folder instead.`;
  const below = projectsNear(folder).map((each) => pathInside(folder, each) as string);
  return below.length > 0
    ? `There are projects below it: ${listSome(below, 3)}. Run this in one of them. With --recursive, update, check and status take them all.`
    : 'Run this in a project that projectsetup has made. To put another under a config, use "projectsetup adopt <source>".';
}

function allFollowed(project: ProjectView): FollowedConfig[] {
  return project.setups().map((setup, index) => ({ index, setup, source: sourceOf(setup, project.root) }));
}

/** The record's config for `source`, if the project follows it. It stays at its ref, unless `source` names another. */
export function findFollowed(project: ProjectView, source: Source): FollowedConfig | undefined {
  const followed = allFollowed(project).find((each) => identityOf(each.source) === identityOf(source));
  return followed && moveTo(followed, source);
}

export function whichOne(all: FollowedConfig[]): Error {
  return usageError('This project follows several configs.', {
    details: all.map(({ source }) => describeSource(source)),
    hint: 'Say which one you mean with --source or --dir.',
  });
}

function pickFor(named: Source, all: FollowedConfig[]): FollowedConfig {
  const nameOf = (source: Source): string =>
    basename('dir' in source ? source.dir : (source.subdir ?? repositoryOf(source.url)));
  const candidates = [
    all.filter(({ source }) => identityOf(source) === identityOf(named)),
    all.filter(({ source }) => nameOf(source) === nameOf(named)),
    all,
  ].find((matches) => matches.length === 1);
  if (!candidates) throw whichOne(all);
  return candidates[0] as FollowedConfig;
}

/** A repository that moved is still followed at the same ref and subfolder. */
function moveTo(followed: FollowedConfig, named: Source, subdir?: string): FollowedConfig {
  const { source } = followed;
  if ('dir' in named || 'dir' in source) return { ...followed, source: named };
  return {
    ...followed,
    source: {
      url: named.url,
      ref: named.ref ?? source.ref,
      subdir: named.subdir ?? (subdir === undefined ? source.subdir : undefined),
    },
  };
}

/** Loads the config as it is now, or `pinned` to the commits that the project is at. */
export async function loadFollowed(
  { setup, source }: FollowedConfig,
  root: string,
  pinned: boolean,
  options: UpdateRunOptions & { pool: ConfigPool },
): Promise<LoadedConfig> {
  const { pool } = options;
  const { commit } = setup.source;
  const wanted = pinned && commit && 'url' in source ? { ...source, ref: commit } : source;
  // Who trusts the recorded config and names a folder in its repository has agreed to that one too.
  const isAgreed = options.source !== undefined || isTrusted(sourceOf(setup, root));
  const approve = isAgreed ? undefined : (found: string | undefined) => requireTrust(source, found, options);
  const folder = await pool.open(wanted, { approve, withHistory: !pinned && !options.check }).catch((error) => {
    if (!options.source && error.kind !== 'cancelled' && !codeOf(error) && !error.hint?.includes('--trust')) {
      error.hint = `${'url' in source && error.hint ? `${error.hint}\n` : ''}If the config has moved, point the project to it: projectsetup update --source <git-url> or --dir <folder>.`;
    }
    throw error;
  });
  if (!options.dryRun && (options.source || (isAgreed && !isTrusted(source)))) rememberSource(source);
  return pool.load({ ...folder, source }, pinned ? setup.extends : undefined);
}
