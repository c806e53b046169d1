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

/** Whether `commit` came after `earlier`, in one line. Undefined when that cannot be learnt. */
export async function follows(
  source: Source,
  commit: string,
  earlier: string,
  offline: boolean,
  reporter: Reporter,
): Promise<boolean | undefined> {
  if ('dir' in source) {
    const between = await tryGit(['rev-list', '--max-count=1', `${commit}..${earlier}`, '--'], {
      cwd: source.dir,
      reporter,
    });
    return between === undefined ? undefined : between === '';
  }
  const isIn = (history: History): boolean => history.some((each) => each.commit === earlier);
  const recent =
    readOwnJson<History>(historyPath(source.url, commit)) ??
    (offline ? [] : await fetchHistory(source.url, commit, reporter));
  const isCut = recent.length >= MOST_COMMITS;
  const history =
    isIn(recent) || !isCut ? recent : offline ? [] : await fetchHistory(source.url, commit, reporter, true);
  return history.length === 0 ? undefined : isIn(history);
}

/** Deepens a scratch repository by commits without their files, and keeps their list in the cache. */
export async function saveHistory(url: string, commit: string, options: GitOptions, isWhole = false): Promise<History> {
  // The URL stays out of the repository's own settings, as it may hold a token.
  const config = [...NEUTRAL_SETTINGS, `remote.history.url=${url}`];
  const fetch = ['fetch', '--progress', '--verbose', '--no-tags', '--no-recurse-submodules', '--filter=tree:0'];
  await tryGit([...fetch, ...(isWhole ? [] : [`--depth=${MOST_COMMITS}`]), 'history', commit], { ...options, config });
  const history = parseLog(await tryGit([...LOG, ...(isWhole ? ['--max-count=-1'] : []), commit], options));
  if (history.length > 0 && !isWhole) writePrivateFile(historyPath(url, commit), JSON.stringify(history));
  return history;
}

async function fetchHistory(url: string, commit: string, reporter: Reporter, isWhole = false): Promise<History> {
  const draft = startDraft();
  try {
    return await saveHistory(
      url,
      commit,
      await startRepository(draft.files, url, commit.length === 64, reporter),
      isWhole,
    );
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
