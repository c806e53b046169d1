import { basename } from 'node:path';
import type { Project } from '../apply/project.js';
import { usageError } from '../base/errors.js';
import type { LoadedConfig } from '../config/model.js';
import { RECORD_FILE } from '../plan/workspace.js';
import type { RecordedSetup } from '../record/format.js';
import { readRecord, sourceOf } from '../record/record.js';
import { rememberSource } from '../source/history.js';
import { checkArgument, describeSource, identityOf, repositoryOf, type Source } from '../source/source.js';
import type { ConfigPool } from './config-pool.js';
import type { UpdateOptions } from './options.js';
import { checkRecordedSource, requireTrust } from './trust.js';

/** One config that a project follows. */
export interface FollowedConfig {
  /** Its place in the record. */
  index: number;
  setup: RecordedSetup;
  /** Where to get it now. */
  source: Source;
}

/** The record's entries that these options are about. */
export function followedBy(project: Project, options: UpdateOptions): FollowedConfig[] {
  const setups = readRecord(project.root)?.setups ?? [];
  if (setups.length === 0) {
    throw usageError(`There is no ${RECORD_FILE} in ${project.root}.`, {
      hint: 'Run this in the project\'s own folder. To put a project under a config, use "projectsetup adopt <source>".',
    });
  }
  const all = setups.map((setup, index) => ({ index, setup, source: sourceOf(setup, project.root) }));
  const { source: named, branch } = options;
  if (named) return [moveTo(pickFor(named, all), named)];
  for (const { source } of all) checkRecordedSource(source);
  if (branch === undefined) return all;
  checkArgument(branch, 'ref');
  const [only, another] = all.filter(({ source }) => 'url' in source);
  if (!only)
    throw usageError('This project follows a folder, which has no branches.', {
      hint: 'Give a git URL with --source.',
    });
  if (another) throw whichOne(all);
  return all.map((each) => (each === only ? { ...only, source: { ...only.source, ref: branch } } : each));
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
function moveTo(followed: FollowedConfig, named: Source): FollowedConfig {
  const { source } = followed;
  if ('dir' in named || 'dir' in source) return { ...followed, source: named };
  return {
    ...followed,
    source: { url: named.url, ref: named.ref ?? source.ref, subdir: named.subdir ?? source.subdir },
  };
}

/** Loads the config as it is now, or `pinned` to the commits that the project is at. */
export async function loadFollowed(
  { setup, source }: FollowedConfig,
  pinned: boolean,
  options: UpdateOptions,
  pool: ConfigPool,
): Promise<LoadedConfig> {
  const { commit } = setup.source;
  const wanted = pinned && commit && 'url' in source ? { ...source, ref: commit } : source;
  const approve = options.source ? undefined : (found: string | undefined) => requireTrust(source, found, options);
  const folder = await pool.open(wanted, { approve, withHistory: !pinned && !options.check }).catch((error) => {
    if (!options.source && error.kind !== 'cancelled' && !error.hint?.includes('--trust')) {
      error.hint = `${'url' in source && error.hint ? `${error.hint}\n` : ''}If the config has moved, point to it with --source <git-url> or --dir <folder>.`;
    }
    throw error;
  });
  if (options.source && !options.dryRun) rememberSource(source);
  return pool.load({ ...folder, source }, pinned ? setup.extends : undefined);
}
