import { join, posix } from 'node:path';
import { namesIn, umask } from '../base/disk.js';
import { SetupError } from '../base/errors.js';
import { DiskTree } from '../tree/disk-tree.js';
import { hashOfItem, type Item, joinPath, parentOf } from '../tree/item.js';
import { checkPortability } from '../tree/portability.js';
import { foldPath, withoutAliases } from '../tree/spellings.js';
import { type DiskState, readState, sameState } from './disk-state.js';

/** Something to put at a path, or undefined to remove what is there. */
export interface Write {
  path: string;
  item: Item | undefined;
  /** Where a file that is moved was, whose permissions it keeps. */
  from?: string;
}

export interface DiskWrite {
  path: string;
  before: DiskState;
  after: DiskState;
}

/** Orders writes so that they can each be reversed, with the folders that they need. Reads the disk only. */
export function toDiskWrites(project: string, writes: Write[]): (DiskWrite & { item?: Item })[] {
  const ordered: (DiskWrite & { item?: Item })[] = [];
  const states = new Map<string, DiskState>([['', { kind: 'folder' }]]);
  const newFolders = new Set<string>();
  /** Where names ignore case, another spelling of a removed path goes with it. */
  let isGone = (_path: string): boolean => false;
  // Nothing is looked up through a link or a file, so no write can reach outside the project.
  const stateOf = (path: string): DiskState => {
    if (!states.has(path)) {
      const parent = parentOf(path);
      const canExist = stateOf(parent)?.kind === 'folder' && !newFolders.has(parent) && !isGone(path);
      states.set(path, canExist ? readState(join(project, path)) : null);
    }
    return states.get(path) as DiskState;
  };
  const isEmpty = (folder: string): boolean =>
    namesIn(join(project, folder)).every((name) => states.get(joinPath(folder, name)) === null);
  const add = (path: string, after: DiskState, item?: Item): void => {
    const before = stateOf(path);
    if (sameState(before, after)) return;
    if (after?.kind === 'folder' && before?.kind !== 'folder') newFolders.add(path);
    ordered.push({ path, before, after, item });
    states.set(path, after);
  };
  const ensureFolder = (folder: string, wanted: string): void => {
    if (stateOf(folder)?.kind === 'folder') return;
    if (stateOf(folder)) throw inTheWay(`"${wanted}" cannot be written, as "${folder}" is not a folder.`);
    ensureFolder(parentOf(folder), wanted);
    add(folder, { kind: 'folder' });
  };

  checkPortability(writes.flatMap(({ path, item }) => (item ? path : [])));
  const origins = new Map(
    writes.flatMap(({ path, from }) => (from === undefined ? [] : [[path, stateOf(from)] as const])),
  );
  const sorted = writes.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  for (const { path } of sorted.filter(({ item }) => !item).reverse()) {
    if (stateOf(path)?.kind !== 'folder' || isEmpty(path)) add(path, null);
  }
  const removed = ordered.map(({ path }) => path);
  const remaining = withoutAliases(new DiskTree(project, true), removed);
  const folded = new Set(removed.map(foldPath));
  isGone = (path) => folded.has(foldPath(path)) && !remaining.get(path);
  for (const { path, item } of sorted) {
    if (!item) continue;
    ensureFolder(parentOf(path), path);
    const before = stateOf(path);
    if (before?.kind === 'folder' && item.kind !== 'folder' && !isEmpty(path)) {
      throw inTheWay(`"${path}" cannot be written, as it is a folder that holds files.`);
    }
    add(path, stateAfter(item, origins.get(path) ?? before), item);
  }
  const links = new Map(
    ordered.flatMap((write) => (write.after?.kind === 'link' ? [[write.path, write] as const] : [])),
  );
  // On Windows a link is to a file or to a folder, so what it leads to has to be there first.
  const hopsFrom = (path: string, left = links.size): number => {
    const after = links.get(path)?.after;
    return after?.kind === 'link' && left > 0 ? 1 + hopsFrom(posix.join(parentOf(path), after.target), left - 1) : 0;
  };
  const rankOf = ({ path, after }: DiskWrite): number => (after?.kind === 'link' ? hopsFrom(path) : 0);
  return ordered.sort((a, b) => rankOf(a) - rankOf(b));
}

function inTheWay(message: string): SetupError {
  return new SetupError('conflict', message, { hint: 'Move it away, then try again.' });
}

function stateAfter(item: Item, before: DiskState): DiskState {
  if (item.kind === 'link') return item;
  if (item.kind === 'folder')
    return { kind: 'folder', mode: item.mode ?? (before?.kind === 'folder' ? before.mode : undefined) };
  // A file that is replaced keeps its permissions, but for the execute bit.
  const usual = before?.kind === 'file' ? before.mode : 0o666 & ~umask();
  const isExecutable = (usual & 0o100) !== 0;
  const flipped = isExecutable ? usual & ~0o111 : usual | ((usual & 0o444) >> 2);
  const mode = item.mode ?? ((item.executable ?? isExecutable) === isExecutable ? usual : flipped);
  return { kind: 'file', hash: hashOfItem(item), mode, modified: item.modified };
}
