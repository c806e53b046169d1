import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { namesIn, removeTree, walk } from '../base/disk.js';
import { failure, usageError } from '../base/errors.js';
import { listSome } from '../base/wording.js';
import type { Reporter } from '../secrets/reporter.js';
import { objectsOf } from './cache.js';
import { saveHistory } from './commit-log.js';
import { noteExecutables } from './executables.js';
import { type GitOptions, GitRefusal, git, tryGit } from './git.js';
import { KeptObjects } from './kept-objects.js';
import { isNeeded, noteLeftOut, outermostOf } from './left-out.js';
import { isFullCommit, type ResolvedRef } from './refs.js';
import { NEUTRAL_SETTINGS, startRepository } from './scratch-repository.js';
import { type GitSource, isLocalPath, withoutCredentials } from './source.js';

export const LFS_OFF = ['filter.lfs.smudge=', 'filter.lfs.clean=', 'filter.lfs.process=', 'filter.lfs.required=false'];

const FETCH = ['fetch', '--progress', '--verbose', '--no-tags', '--no-recurse-submodules'];
/** Trying again would only ask for the password twice. */
const UNREACHABLE =
  /Could not read from remote|unable to access|Authentication failed|could not read (Username|Password)/;

/** Fills `folder` with the files of one commit, without any `.git`, and gives the commit's full hash. */
export async function checkOut(
  { url, subdir }: GitSource,
  wanted: ResolvedRef,
  folder: string,
  withHistory: boolean,
  reporter: Reporter,
): Promise<string> {
  const { options, commit, keep } = await fetchFiles({ url, subdir }, wanted, folder, reporter);

  const remoteSettings = [...NEUTRAL_SETTINGS, ...credentialSettings(url)];
  let origin: Promise<string> | undefined;
  const addOrigin = (): Promise<string> => {
    origin ??= git(['remote', 'add', '--', 'origin', withoutCredentials(url)], options);
    return origin;
  };
  if (existsSync(join(folder, '.gitmodules'))) {
    await addOrigin();
    // git refuses submodules on this disk, as a remote could name any folder. A local config may have them.
    const local = isLocalPath(url) || url.startsWith('file:') ? ['protocol.file.allow=always'] : [];
    const submodules = { ...options, config: [...remoteSettings, ...LFS_OFF, ...local] };
    await fetchSubmodules(subdir, submodules);
  }

  const repositories: string[] = [];
  const files = walk(folder, (name, path) => name === '.git' && repositories.push(path) > 0)
    .filter(([, item]) => item.isFile())
    .map(([path]) => path);
  const pointers = lfsPointers(folder, files);
  if (pointers.length > 0) {
    await addOrigin();
    const roots = repositories.map((path) => join(folder, dirname(path)));
    await pullLfs(pointers, roots, { ...options, config: remoteSettings }).catch((error) =>
      goWithoutLfs(error, pointers, subdir, { ...options, config: remoteSettings }),
    );
  }
  if (withHistory) await saveHistory(url, commit, options);
  noteExecutables(folder, await git(['ls-files', '-z', '--stage', '--recurse-submodules'], options));
  keep?.();
  for (const path of repositories) removeTree(join(folder, path));
  return commit;
}

/** Starts again from nothing if the objects that were kept turn out to be damaged. */
async function fetchFiles(
  { url, subdir }: GitSource,
  wanted: ResolvedRef,
  folder: string,
  reporter: Reporter,
  borrows = true,
): Promise<{ options: GitOptions; commit: string; keep?: () => void }> {
  const isSha256 = wanted.isSha256 || wanted.commit.length === 64;
  const options = await startRepository(folder, url, isSha256, reporter);
  const kept = new KeptObjects(objectsOf(url), folder);
  if (borrows && isFullCommit(wanted.commit)) kept.lend(wanted.commit.length);
  try {
    const alone = await fetchAlone(url, wanted, options);
    if (alone || !kept.isLent) {
      const commit = alone ?? (await fetchAmongAll(url, wanted, options));
      // What worked without them shows that they were at fault, and not the connection.
      if (alone && !borrows) kept.discard();
      const keep = alone === undefined ? undefined : kept.prepareToKeep(commit);
      await writeFiles(commit, kept.isLent ? undefined : subdir, {
        ...options,
        config: [...NEUTRAL_SETTINGS, ...LFS_OFF],
      });
      return { options, commit, keep };
    }
  } catch (error) {
    if (!kept.isLent || !(error instanceof GitRefusal) || UNREACHABLE.test(error.message)) throw error;
  }
  for (const name of namesIn(folder)) removeTree(join(folder, name));
  return fetchFiles({ url, subdir }, wanted, folder, reporter, false);
}

/** With `subdir`, what lies outside it and cannot be written here, such as a name that is too long, is left out. */
async function writeFiles(commit: string, subdir: string | undefined, options: GitOptions): Promise<void> {
  const { cwd, reporter } = options;
  const checkout = ['checkout', '--progress', '--force', '--detach', commit];
  if (subdir === undefined) return void (await git(checkout, options));
  if ((await tryGit(checkout, options)) !== undefined) return;
  await git(['read-tree', commit], options);
  await git(['update-ref', '--no-deref', 'HEAD', commit], options);
  const missing: string[] = [];
  for (const path of new Set(
    (await git(['ls-files', '-z'], options))
      .split('\0')
      .filter(Boolean)
      .map((each) => outermostOf(each, subdir)),
  )) {
    const write = isNeeded(path, subdir) ? git : tryGit;
    if ((await write(['checkout', '--force', '--', `:(literal)${path}`], options)) !== undefined) continue;
    reporter.log('warn', `git could not write ${path} here. It lies outside ${subdir}, so it is left out.`);
    if (namesIn(join(cwd, posix.dirname(path))).includes(posix.basename(path))) removeTree(join(cwd, path));
    missing.push(path);
  }
  noteLeftOut(cwd, missing);
}

/** One outside the config's own folder may be out of reach. Its folder then goes, so that a config which does need it fails. */
async function fetchSubmodules(subdir: string | undefined, options: GitOptions): Promise<void> {
  const { cwd, reporter } = options;
  const update = ['submodule', 'update', '--init', '--recursive', '--checkout', '--progress'];
  if ((await tryGit([...update, '--depth=1'], options)) !== undefined) return;
  await tryGit(['submodule', 'deinit', '--all', '--force'], options);
  removeTree(join(cwd, '.git/modules'));
  const entries = (await git(['ls-files', '-z', '--stage'], options)).split('\0');
  const missing: string[] = [];
  for (const path of entries.flatMap((entry) => /^160000 .*?\t(.*)/.exec(entry)?.[1] ?? [])) {
    const fetch = isNeeded(path, subdir) ? git : tryGit;
    if ((await fetch([...update, '--', `:(literal)${path}`], options)) !== undefined) continue;
    reporter.log('warn', `The submodule ${path} could not be fetched. It lies outside ${subdir}, so it is left out.`);
    removeTree(join(cwd, path));
    missing.push(path);
  }
  noteLeftOut(cwd, missing);
}

async function findCommit(revision: string, options: GitOptions): Promise<string | undefined> {
  return (await tryGit(['rev-parse', '--verify', `${revision}^{commit}`], options))?.trim();
}

/** Undefined where the commit cannot be had by itself. */
async function fetchAlone(
  url: string,
  { commit, name }: ResolvedRef,
  options: GitOptions,
): Promise<string | undefined> {
  if (name === undefined && !isFullCommit(commit)) return undefined;
  try {
    await git([...FETCH, '--depth=1', '--', url, name ?? commit], options);
    return await findCommit('FETCH_HEAD', options);
  } catch (error) {
    // Plain file servers have no shallow fetch, and some servers give no commit by its hash.
    if (!/shallow|not our ref|unadvertised|couldn't find remote ref/i.test(String(error))) throw error;
    return undefined;
  }
}

async function fetchAmongAll(url: string, { commit }: ResolvedRef, options: GitOptions): Promise<string> {
  await git([...FETCH, '--', url, '+refs/heads/*:refs/remotes/all/*', '+refs/tags/*:refs/tags/*'], options);
  const found = await findCommit(commit, options);
  if (found) return found;
  const refs = await git(['for-each-ref', '--format=%(refname:short)'], options);
  throw usageError(`${withoutCredentials(url)} has no branch, tag or commit "${commit}".`, {
    details: [
      `Branches and tags: ${listSome(
        refs
          .replace(/^all\//gm, '')
          .trim()
          .split('\n'),
        30,
      )}`,
    ],
    hint: 'Choose one with --branch.',
  });
}

/** Lends a URL's token to submodules and LFS on the same host, without writing it to a file. */
export function credentialSettings(url: string): string[] {
  const site = /^[^/]*\/\/[^/]*\//.exec(url)?.[0];
  if (site === undefined || withoutCredentials(site) === site) return [];
  return [`url.${site.replaceAll('=', '%3D')}.insteadOf=${withoutCredentials(site)}`];
}

function lfsPointers(folder: string, files: string[]): string[] {
  const read = (path: string): string => readFileSync(join(folder, path), 'latin1');
  if (!files.some((path) => path.endsWith('.gitattributes') && read(path).includes('filter=lfs'))) return [];
  return files.filter((path) => isPointer(join(folder, path)));
}

function isPointer(path: string): boolean {
  return statSync(path).size < 1024 && /^version \S+git-lfs\S+\noid sha256:/.test(readFileSync(path, 'latin1'));
}

/** As for a submodule, the folders outside the config's own that still hold pointers go. */
async function goWithoutLfs(
  error: unknown,
  pointers: string[],
  subdir: string | undefined,
  options: GitOptions,
): Promise<void> {
  const { cwd, reporter } = options;
  if (subdir === undefined || reporter.signal?.aborted) throw error;
  const needed = pointers.filter((path) => isNeeded(path, subdir));
  if (needed.length > 0) await pullLfs(needed, [cwd], options, subdir);
  const left = pointers.filter((path) => isPointer(join(cwd, path)));
  if (left.some((path) => isNeeded(path, subdir))) throw error;
  const missing = [...new Set(left.map((path) => outermostOf(path, subdir)))];
  for (const path of missing) {
    reporter.log(
      'warn',
      `The Git LFS files in ${path} could not be fetched. It lies outside ${subdir}, so it is left out.`,
    );
    removeTree(join(cwd, path));
  }
  noteLeftOut(cwd, missing);
}

async function pullLfs(pointers: string[], repositories: string[], options: GitOptions, only = '*'): Promise<void> {
  if ((await tryGit(['lfs', 'version'], options)) === undefined) {
    throw failure(`The config keeps ${listSome(pointers, 3)} in Git LFS, and git-lfs is not installed.`, {
      hint: 'Install git-lfs, then try again.',
    });
  }
  for (const cwd of repositories) {
    await git(['lfs', 'install', '--local', '--skip-repo', '--force'], { ...options, cwd });
    // git-lfs only reports progress to a terminal, and silence would count as a dead server.
    const config = [...(options.config ?? []), 'lfs.forceprogress=true'];
    await git(['lfs', 'pull', `--include=${only}`, '--exclude=', 'origin'], { ...options, cwd, config });
  }
}
