import { existsSync, lstatSync, mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inspect, makePrivateFolder, namesIn, pause, readOwnJson, removeTree, uniqueName, walk } from '../base/disk.js';
import { cacheFolder } from '../base/home.js';
import { removeLater } from '../base/temporary.js';

const MANIFEST = 'manifest.json';
const DAY = 24 * 60 * 60 * 1000;

/** Each file's size and time of change, as it was stored. */
type Manifest = [path: string, size: number, modified: number][];

/** The folder that holds an entry's files. */
export function filesOf(entry: string): string {
  return join(entry, 'files');
}

/** False when the entry is missing, or a file in it was cut short, changed or removed. */
export function isIntact(entry: string): boolean {
  const manifest = readOwnJson<Manifest>(join(entry, MANIFEST));
  const files = filesOf(entry);
  if (!Array.isArray(manifest)) return false;
  return manifest.every(([path, size, modified]) => {
    const stats = inspect(`${files}/${path}`);
    // Whole seconds: a CI cache restored from an archive keeps no more.
    return stats?.size === size && Math.floor(stats.mtimeMs / 1000) === modified;
  });
}

export interface Draft {
  files: string;
  /** Moves the draft into place in one step. Of two runs doing so, either may win. */
  publish(entry: string): void;
  discard(): void;
}

/** With `keepsPath`, the draft's path goes on leading to the entry, as an install script may have noted where it ran. */
export function startDraft({ keepsPath = false } = {}): Draft {
  removeAbandonedDrafts();
  const draft = cacheFolder('drafts', uniqueName());
  makePrivateFolder(draft);
  const remove = removeLater(draft);
  const files = filesOf(draft);
  mkdirSync(files);
  let isLinked = false;
  return {
    files,
    discard: () => void (isLinked || remove()),
    publish(entry) {
      publish(draft, entry);
      if (!keepsPath || existsSync(draft)) return;
      remove();
      symlinkSync(entry, draft, 'junction');
      isLinked = true;
    },
  };
}

function publish(draft: string, entry: string): void {
  const manifest: Manifest = walk(filesOf(draft))
    .filter(([, item]) => item.isFile())
    .map(([path]) => {
      const { size, mtimeMs } = lstatSync(join(filesOf(draft), path));
      return [path, size, Math.floor(mtimeMs / 1000)];
    });
  writeFileSync(join(draft, MANIFEST), JSON.stringify(manifest));
  makePrivateFolder(dirname(entry));
  for (let attempt = 1; !isIntact(entry); attempt++) {
    try {
      if (existsSync(entry)) {
        renameSync(entry, `${draft}-damaged`);
        removeTree(`${draft}-damaged`);
      }
      renameSync(draft, entry);
      return;
    } catch (error) {
      if (attempt === 8) throw error;
      pause(attempt * 50);
    }
  }
}

function removeAbandonedDrafts(): void {
  for (const name of namesIn(cacheFolder('drafts'))) {
    const path = cacheFolder('drafts', name);
    const stats = inspect(path);
    if (stats?.isSymbolicLink() ? !existsSync(path) : Date.now() - (stats?.mtimeMs ?? Date.now()) > DAY)
      removeTree(path);
  }
}
