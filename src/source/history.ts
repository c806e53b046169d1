import { namesIn, readOwnJson, writePrivateFile } from '../base/disk.js';
import { shortHash } from '../base/hash.js';
import { stateFolder } from '../base/home.js';
import type { PlainObject } from '../base/objects.js';
import { identityOf, type Source, withoutCredentials } from './source.js';

/** What we keep about a source that the user typed or agreed to. */
interface Memory {
  source: Source;
  usedAt: number;
  /** The last answers to its `store` questions. */
  stored: PlainObject;
}

function pathOf(source: Source): string {
  return stateFolder('sources', `${shortHash(identityOf(source))}.json`);
}

export function rememberSource(source: Source, stored: PlainObject = {}): void {
  const memory: Memory = {
    source: 'dir' in source ? source : { ...source, url: withoutCredentials(source.url) },
    usedAt: Date.now(),
    stored: { ...storedAnswers(source), ...stored },
  };
  writePrivateFile(pathOf(source), JSON.stringify(memory));
}

export function isTrusted(source: Source): boolean {
  return readOwnJson<Memory>(pathOf(source)) !== undefined;
}

export function storedAnswers(source: Source): PlainObject {
  return readOwnJson<Memory>(pathOf(source))?.stored ?? {};
}

/** Newest first. */
export function earlierSources(): Source[] {
  return namesIn(stateFolder('sources'))
    .flatMap((name) => (name.endsWith('.json') && readOwnJson<Memory>(stateFolder('sources', name))) || [])
    .sort((a, b) => b.usedAt - a.usedAt)
    .map((memory) => memory.source);
}
