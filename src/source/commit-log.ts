import type { Host } from '../base/host.js';
import { startDraft } from './cache-entry.js';
import { NEUTRAL_SETTINGS, startRepository } from './checkout.js';
import { tryGit } from './git.js';
import type { Source } from './source.js';

export interface LoggedCommit {
  commit: string;
  subject: string;
}

const MOST_COMMITS = 100;

/** The commits after `from` up to `to`, newest first. Empty when they cannot be had: they are only for the report. */
export async function commitsBetween(source: Source, from: string, to: string, host: Host): Promise<LoggedCommit[]> {
  const log = ['log', '--no-show-signature', '--format=%H %s', `--max-count=${MOST_COMMITS}`];
  if ('dir' in source) return parseLog(await tryGit([...log, `${from}..${to}`, '--', '.'], { cwd: source.dir, host }));
  const draft = startDraft();
  try {
    const options = await startRepository(draft.files, to, host);
    // Commits only, without their files. The URL stays out of the repository's own settings, as it may hold a token.
    const config = [...NEUTRAL_SETTINGS, `remote.origin.url=${source.url}`];
    const fetch = ['fetch', '--progress', '--verbose', '--no-tags', '--filter=tree:0', `--depth=${MOST_COMMITS}`];
    await tryGit([...fetch, 'origin', to], { ...options, config });
    const all = parseLog(await tryGit([...log, to], options));
    return all.some(({ commit }) => commit === from)
      ? parseLog(await tryGit([...log, `${from}..${to}`], options))
      : all;
  } finally {
    draft.discard();
  }
}

function parseLog(output = ''): LoggedCommit[] {
  return [...output.matchAll(/^([\da-f]+) (.*)$/gm)].map(([, commit = '', subject = '']) => ({ commit, subject }));
}
