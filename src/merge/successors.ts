import { groupBy } from '../base/objects.js';
import { ONCE } from '../record/record.js';
import { hashOfItem, hasOwnMode, type Item, type Tree } from '../tree/item.js';
import type { Versions } from './plan-versions.js';
import { findRenames } from './renames.js';

export function droppedIn({ paths, tracked, base, theirs }: Versions): string[] {
  const isMade = (path: string): boolean => theirs.get(path)?.basis === 'own' && !!theirs.get(path)?.item;
  return paths.filter((path) => tracked.hashes.has(path) && !isMade(path) && base.get(path) !== null);
}

/** Which dropped file each of the config's new ones continues. Unless `evenUnedited`, one with nothing to carry over has to be equal. */
export function findSuccessors(versions: Versions, ours: Tree, evenUnedited = false): Map<string, string> {
  const { paths, tracked, base, theirs } = versions;
  const dropped = droppedIn(versions);
  const isOnce = (path: string): boolean => tracked.hashes.get(path) === ONCE;
  // A file that the user kept instead of ours was never ours to move.
  const open = new Set(dropped.filter((path) => !tracked.shared.has(path) && (!isOnce(path) || base.get(path)?.once)));
  const isNew = (path: string): boolean =>
    theirs.get(path)?.basis === 'own' && theirs.get(path)?.item?.kind === 'file' && !tracked.hashes.has(path);
  const renames = new Map<string, string>();
  const pair = (path: string, from: string): unknown => open.delete(from) && renames.set(path, from);
  // The user may have made the same move already.
  for (const from of open) if (isNew(tracked.placeOf(from))) pair(tracked.placeOf(from), from);

  const added = (): string[] => paths.filter((path) => isNew(path) && !ours.get(path) && !renames.has(path));
  const bySource = groupBy(open, (path) => base.get(path)?.source);
  for (const [source, [path = '', another]] of groupBy(added(), (each) => theirs.get(each)?.source)) {
    const [from, rival] = (source !== undefined && bySource.get(source)) || [];
    if (from !== undefined && rival === undefined && another === undefined) pair(path, from);
  }
  const describe = (path: string) => {
    const [before, mine] = [base.get(path)?.item, ours.get(tracked.placeOf(path))];
    const hash = isOnce(path) && before ? hashOfItem(before) : (tracked.hashes.get(path) as string);
    const canYield = tracked.isUntouched(path, mine) && !tracked.moved.has(path);
    const isAsMade = !evenUnedited && canYield && !hasOwnMode(mine, tracked.modes.get(path));
    return { path, hash, content: isAsMade ? undefined : (before ?? mine), canYield };
  };
  for (const once of [false, true]) {
    const candidates = added().filter((path) => !once || theirs.get(path)?.once);
    const found = findRenames(
      [...open].filter((path) => isOnce(path) === once).map(describe),
      candidates.map((path) => [path, theirs.get(path)?.item as Item]),
    );
    for (const [path, from] of found) pair(path, from);
  }
  return renames;
}
