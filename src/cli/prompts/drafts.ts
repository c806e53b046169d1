// The answers of a run that was cancelled, kept for the next one.

import { inspect, namesIn, readOwnJson, removeTree, writePrivateFile } from '../../base/disk.js';
import { shortHash } from '../../base/hash.js';
import { stateFolder } from '../../base/home.js';

const KEPT_MILLISECONDS = 7 * 24 * 60 * 60 * 1000;

const pathOf = (subject: string): string => stateFolder('drafts', `${shortHash(subject)}.json`);
const isStale = (path: string): boolean => Date.now() - (inspect(path)?.mtimeMs ?? 0) > KEPT_MILLISECONDS;

export function readDraft<Entry>(subject: string): [string, Entry][] {
  const entries = isStale(pathOf(subject)) ? undefined : readOwnJson<[string, Entry][]>(pathOf(subject));
  return Array.isArray(entries) ? entries : [];
}

/** A draft is a convenience, so one that cannot be written fails nothing. Tells whether there is one now. */
export function writeDraft(subject: string, entries: [string, unknown][]): boolean {
  try {
    for (const path of namesIn(stateFolder('drafts')).map((name) => stateFolder('drafts', name)))
      if (path === pathOf(subject) || isStale(path)) removeTree(path);
    if (entries.length > 0) writePrivateFile(pathOf(subject), JSON.stringify(entries));
    return entries.length > 0;
  } catch {
    return false;
  }
}
