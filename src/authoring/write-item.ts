import { chmodSync, copyFileSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Item, isOnDisk } from '../tree/item.js';

/** For a scratch folder, which needs no journal. Undefined removes the file. */
export function writeItem(path: string, item: Item | undefined): void {
  rmSync(path, { force: true });
  if (!item) return;
  mkdirSync(item.kind === 'folder' ? path : dirname(path), { recursive: true });
  if (item.kind === 'link') symlinkSync(item.target, path);
  if (item.kind !== 'file') return;
  if (isOnDisk(item.content)) copyFileSync(item.content.path, path);
  else writeFileSync(path, item.content);
  chmodSync(path, item.executable ? 0o755 : 0o644);
}
