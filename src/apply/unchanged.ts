import { SetupError } from '../base/errors.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import type { Item } from '../tree/item.js';

function stampOf(item: Item | undefined): string | undefined {
  if (item?.kind === 'file' && !Buffer.isBuffer(item.content)) return `${item.content.size} ${item.content.modified}`;
  return item?.kind === 'link' ? item.target : undefined;
}

/** Someone may save a file while a hook runs or a prompt waits. `seen` gives what the changes were worked out from. */
export function insistUnchanged(changes: Change[], seen: (path: string) => Item | undefined, root: string): void {
  const now = new DiskTree(root, true);
  const changed = changes.filter(
    (change) => changesDisk(change) && stampOf(seen(change.path)) !== stampOf(now.get(change.path)),
  );
  if (changed.length === 0) return;
  throw new SetupError('conflict', 'These files changed during the run, so none was written:', {
    details: changed.map(({ path }) => path),
    hint: 'Run it again.',
  });
}
