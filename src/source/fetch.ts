import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { makePrivateFolder, removeTree } from '../base/disk.js';
import { failure, type SetupError, usageError } from '../base/errors.js';
import { cacheFolder } from '../base/home.js';
import type { Reporter } from '../secrets/reporter.js';
import { cachedCommit, entryOf, noteRef } from './cache.js';
import { filesOf, isIntact, startDraft } from './cache-entry.js';
import { GitRefusal, git } from './git.js';
import { isNeeded, leftOutOf } from './left-out.js';
import { isFullCommit, type ResolvedRef, resolveRef } from './refs.js';
import { conditionalSettings } from './scratch-repository.js';
import { credentialsIn, describeSource, type GitSource, isLocalPath, withoutCredentials } from './source.js';

/** Asks the remote which commit the source's ref means now: one round trip, and nothing is downloaded. */
export async function findCommit(source: GitSource, offline: boolean, reporter: Reporter): Promise<ResolvedRef> {
  const { url, ref } = source;
  for (const credential of credentialsIn(url)) reporter.secrets.add(credential);
  if (ref !== undefined && isFullCommit(ref)) return { commit: ref };
  if (offline) {
    const commit = cachedCommit(url, ref);
    if (commit === undefined) throw notCached(source);
    return { commit };
  }
  reporter.step(`Fetching ${describeSource(source)}`);
  const listing = await listRefs(source, reporter);
  if (['heads', 'tags'].every((kind) => listing.includes(`\trefs/${kind}/${ref}\n`)))
    reporter.log('warn', `"${ref}" is both a branch and a tag. The branch is used; "tags/${ref}" names the tag.`);
  return resolveRef(listing, ref, withoutCredentials(url));
}

/** What `git ls-remote` says of HEAD, the branches, the tags and the source's own ref. */
export function listRefs(source: GitSource, reporter: Reporter): Promise<string> {
  const { url, ref } = source;
  // Not the working folder: a repository there could carry settings that run commands.
  makePrivateFolder(cacheFolder());
  const options = { cwd: cacheFolder(), reporter, includes: conditionalSettings(url, cacheFolder(), reporter) };
  // Such as a pull request's, of which a server may have very many.
  const other = ref && !/[\s~^:?*[\\]/.test(ref) ? [ref, `${ref}/HEAD`] : [];
  return git(['ls-remote', '--', url, 'HEAD', 'refs/heads/*', 'refs/tags/*', ...other], options).catch((error) => {
    throw explain(error, source);
  });
}

/** The repository's files at a commit, from the cache when they are intact there. */
export async function fetchCommit(
  source: GitSource,
  wanted: ResolvedRef,
  { offline = false, withHistory = false }: { offline?: boolean; withHistory?: boolean },
  reporter: Reporter,
): Promise<{ root: string; commit: string }> {
  let commit = cachedCommit(source.url, wanted.commit) ?? wanted.commit;
  const lacksPart = (): boolean =>
    leftOutOf(filesOf(entryOf(source.url, commit))).some((path) => isNeeded(path, source.subdir));
  if (!isIntact(entryOf(source.url, commit)) || lacksPart()) {
    if (offline) throw notCached(source);
    const { checkOut } = await import('./checkout.js');
    const draft = startDraft();
    try {
      commit = await checkOut(source, wanted, draft.files, withHistory, reporter);
      if (lacksPart()) removeTree(entryOf(source.url, commit));
      draft.publish(entryOf(source.url, commit));
    } catch (error) {
      throw explain(error, source);
    } finally {
      draft.discard();
    }
  }
  noteRef(source.url, source.ref, commit);
  return { root: filesOf(entryOf(source.url, commit)), commit };
}

function notCached(source: GitSource): SetupError {
  return failure(`${describeSource(source)} is not in the cache.`, { hint: 'Run once without --offline.' });
}

function explain(error: unknown, source: GitSource): unknown {
  if (!(error instanceof GitRefusal)) return error;
  const { url, ref } = source;
  const details = error.message.split('\n');
  const cached = cachedCommit(url, ref);
  let hint = 'Check the address, your network and your access: "git ls-remote <url>" must work.';
  if (/Permission denied|Authentication failed|could not read (Username|Password)|error: 40[13]/.test(error.message)) {
    hint = 'The server refused the login. Check your ssh key, credential helper or token.';
  }
  if (/unable to create symlink/.test(error.message))
    hint = 'The config holds links. On Windows, turn on Developer Mode.';
  if (cached !== undefined && isIntact(entryOf(url, cached))) {
    hint += `\nAdd --offline to use the cached copy (commit ${cached.slice(0, 7)}).`;
  } else if (isLocalPath(url) && /does not appear to be a git repository/.test(error.message)) {
    if (!existsSync(url)) return usageError(`There is no repository at ${url}.`, { hint: SOURCE_HINT });
    if (!existsSync(join(url, '.git'))) {
      return usageError(`${url} is not a git repository.`, {
        hint: 'To use a config from a folder, put --dir before it.',
      });
    }
  }
  return failure(`Could not fetch ${describeSource(source)}.`, { details, hint });
}

const SOURCE_HINT = 'The config comes first, then the project folder: projectsetup <git-url> [folder]';
