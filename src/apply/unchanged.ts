import { SetupError } from '../base/errors.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import type { Entry } from '../tree/item.js';

function stampOf(entry: Entry | undefined): string | undefined {
  if (entry?.kind === 'file' && !Buffer.isBuffer(entry.content))
    return `${entry.content.size} ${entry.content.modified}`;
  return entry?.kind === 'link' ? entry.target : undefined;
}

/** Someone may save a file while a hook runs or a prompt waits. `seen` gives what the changes were worked out from. */
export function insistUnchanged(changes: Change[], seen: (path: string) => Entry | undefined, root: string): void {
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
