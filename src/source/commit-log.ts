import { readOwnJson, writePrivateFile } from '../base/disk.js';
import type { Reporter } from '../secrets/reporter.js';
import { historyPath } from './cache.js';
import { startDraft } from './cache-entry.js';
import { type GitOptions, tryGit } from './git.js';
import { NEUTRAL_SETTINGS, startRepository } from './scratch-repository.js';
import type { Source } from './source.js';

export interface LoggedCommit {
  commit: string;
  subject: string;
}

type History = (LoggedCommit & { parents: string[] })[];

const MOST_COMMITS = 100;
const LOG = ['log', '--no-show-signature', '--topo-order', '--format=%H %P;%s', `--max-count=${MOST_COMMITS}`];

/** The commits after `from` up to `to`, newest first. Empty when they cannot be had: they are only for the report. */
export async function commitsBetween(
  source: Source,
  from: string,
  to: string,
  reporter: Reporter,
): Promise<LoggedCommit[]> {
  const history =
    'dir' in source
      ? parseLog(await tryGit([...LOG, `${from}..${to}`, '--', '.'], { cwd: source.dir, reporter }))
      : (readOwnJson<History>(historyPath(source.url, to)) ?? (await fetchHistory(source.url, to, reporter)));
  // Children come before their parents, so one pass finds all that `from` already had.
  const known = new Set([from]);
  for (const { commit, parents } of history) if (known.has(commit)) for (const parent of parents) known.add(parent);
  return history.filter(({ commit }) => !known.has(commit)).map(({ commit, subject }) => ({ commit, subject }));
}

/** Deepens a scratch repository by commits without their files, and keeps their list in the cache. */
export async function saveHistory(url: string, commit: string, options: GitOptions): Promise<History> {
  // The URL stays out of the repository's own settings, as it may hold a token.
  const config = [...NEUTRAL_SETTINGS, `remote.history.url=${url}`];
  const fetch = ['fetch', '--progress', '--verbose', '--no-tags', '--no-recurse-submodules', '--filter=tree:0'];
  await tryGit([...fetch, `--depth=${MOST_COMMITS}`, 'history', commit], { ...options, config });
  const history = parseLog(await tryGit([...LOG, commit], options));
  if (history.length > 0) writePrivateFile(historyPath(url, commit), JSON.stringify(history));
  return history;
}

async function fetchHistory(url: string, commit: string, reporter: Reporter): Promise<History> {
  const draft = startDraft();
  try {
    return await saveHistory(url, commit, await startRepository(draft.files, commit, reporter));
  } finally {
    draft.discard();
  }
}

function parseLog(output = ''): History {
  return [...output.matchAll(/^([\da-f]+) ([\da-f ]*);(.*)$/gm)].map(([, commit = '', parents = '', subject = '']) => ({
    commit,
    parents: parents.split(' '),
    subject,
  }));
}
