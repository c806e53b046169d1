import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { encodeText, lineEndOf, withLineEnds } from '../base/text.js';
import type { Change } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import { type FileItem, hasHash, type Item, itemOnDisk, parentOf, textOf } from '../tree/item.js';
import { withoutAliases } from '../tree/spellings.js';
import { readState, sameContentState, sameState } from './disk-state.js';
import type { DiskWrite } from './disk-writes.js';
import { type Writing, writingOf } from './transaction.js';

export interface Reversal {
  restored: string[];
  /** Changed since we wrote them. */
  left: string[];
  /** For those of them that replaced a file: where that one is now. */
  earlierVersions: Record<string, string>;
}

export interface Backed extends DiskWrite {
  /** Where the file that it replaced is kept. */
  backup: string;
}

export function describeLeft({ left, earlierVersions }: Reversal): string[] {
  return left.map((path) =>
    Object.hasOwn(earlierVersions, path) ? `${path} (what it was before is in ${earlierVersions[path]})` : path,
  );
}

/** The changes that take `writes` back, as far as the project still is as they left it. Reads the disk only. */
export function planReversal(root: string, writes: Backed[], wasCutShort: boolean): Writing & { reversal: Reversal } {
  const byPath = new Map<string, Backed[]>();
  for (const write of writes) byPath.set(write.path, [write, ...(byPath.get(write.path) ?? [])]);
  const disk = withoutAliases(new DiskTree(root, true), byPath.keys());
  const changes = new Map<string, Change>();
  const left = new Set<string>();
  const isGoing = (path: string): boolean => changes.has(path) && !changes.get(path)?.after;
  // What is in a folder comes before the folder.
  for (const path of [...byPath.keys()].sort().reverse()) {
    const before = disk.get(path);
    const onDisk = before ? readState(join(root, path)) : null;
    const written = byPath.get(path)?.[0]?.after;
    const isCheckedOut =
      !wasCutShort &&
      onDisk?.kind === 'file' &&
      written?.kind === 'file' &&
      onDisk.hash !== written.hash &&
      hasHash(before, written.hash);
    const current = isCheckedOut ? { ...onDisk, hash: written.hash } : onDisk;
    const holdsOthers = disk.list(path).some((name) => !isGoing(`${path}/${name}`));
    let reached: Backed | undefined;
    for (const write of byPath.get(path) ?? []) {
      const state = reached ? reached.before : current;
      if (sameState(state, write.before)) continue;
      const isAsWeLeftIt = sameContentState(state, write.after) || (wasCutShort && state === null);
      const hasCopy = write.before?.kind !== 'file' || existsSync(write.backup);
      if (isAsWeLeftIt && hasCopy && (!holdsOthers || write.before?.kind === 'folder')) reached = write;
      else if (!(holdsOthers && write.before === null && write.after?.kind === 'folder')) left.add(path);
    }
    if (!reached || sameState(current, reached.before)) continue;
    const after = isCheckedOut ? withLineEndsOf(before, itemOf(reached)) : itemOf(reached);
    // Permissions that were set after the run stay.
    if (
      after?.kind === 'file' &&
      current?.kind === 'file' &&
      written?.kind === 'file' &&
      !wasCutShort &&
      !sameState(current, written)
    )
      after.mode = current.mode;
    changes.set(path, { path, before, after, status: after ? 'updated' : 'removed' });
  }
  for (const { path, after } of [...changes.values()].reverse()) {
    const parent = changes.has(parentOf(path)) ? changes.get(parentOf(path))?.after : disk.get(parentOf(path));
    if (after && parent?.kind !== 'folder' && changes.delete(path)) left.add(path);
  }

  const isFile = ({ path, before, after }: Change): boolean =>
    !left.has(path) && before?.kind !== 'folder' && after?.kind !== 'folder';
  const restored = [...changes.values()].filter(isFile).map(({ path }) => path);
  const backups = [...left].flatMap((path) => {
    const first = byPath.get(path)?.findLast(({ before }) => before?.kind === 'file');
    return first && existsSync(first.backup) ? [[path, first.backup]] : [];
  });
  const reversal = { restored: restored.sort(), left: [...left].sort(), earlierVersions: Object.fromEntries(backups) };
  return { ...writingOf([...changes.values()], new DiskTree(root, true)), reversal };
}

function itemOf({ before, backup }: Backed): Item | undefined {
  if (before?.kind !== 'file') return before ?? undefined;
  return { ...(itemOnDisk(backup, statSync(backup)) as FileItem), mode: before.mode, modified: before.modified };
}

/** Line ends that a checkout has changed since the run stay. */
function withLineEndsOf(model: Item | undefined, item: Item | undefined): Item | undefined {
  const [wanted, decoded] = [textOf(model), textOf(item)];
  return wanted && decoded && item?.kind === 'file'
    ? { ...item, content: encodeText(withLineEnds(decoded.text, lineEndOf(wanted.text)), decoded, '') }
    : item;
}
