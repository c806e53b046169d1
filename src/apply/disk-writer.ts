import { renameSync } from 'node:fs';
import { errorAt } from '../base/errors.js';
import { type Item, isOnDisk, joinPath, parentOf } from '../tree/item.js';
import { changeState } from './disk-state.js';
import type { DiskWrite } from './disk-writes.js';

/**
 * Makes writes so that no file is seen half written: each is built under the name `temporary`, and then renamed.
 * A new folder is built that way as a whole, which spares a rename for each file in it.
 */
export class DiskWriter {
  private building: string | undefined;

  /** `backups` has the copies of files that are replaced or removed, by their full path. */
  constructor(
    private readonly project: string,
    private readonly temporary: string,
    private readonly backups?: Map<string, string>,
  ) {}

  change({ path, before, after, item }: DiskWrite & { item?: Item }): void {
    // A link needs to see what it leads to.
    if (after?.kind === 'link' || !path.startsWith(`${this.building}/`)) this.finish();
    // Windows does not rename a folder while a virus scanner reads a file in it, and macOS none that is read-only.
    if (!before && after?.kind === 'folder' && after.mode === undefined && process.platform !== 'win32')
      this.building ??= path;
    const source = item?.kind === 'file' ? item.content : undefined;
    // A moved file's bytes come from its copy, as the file itself has gone by now.
    const content = source && isOnDisk(source) ? (this.backups?.get(source.path) ?? source.path) : source;
    const { building } = this;
    const aside = this.asideOf(building ?? path) + path.slice((building ?? path).length);
    try {
      changeState(building === undefined ? `${this.project}/${path}` : aside, before, after, content, aside);
    } catch (error) {
      throw errorAt(`Could not write ${path}`, error);
    }
  }

  /** Has to follow the last change. */
  finish(): void {
    const { building } = this;
    if (building === undefined) return;
    this.building = undefined;
    try {
      renameSync(this.asideOf(building), `${this.project}/${building}`);
    } catch (error) {
      throw errorAt(`Could not write ${building}`, error);
    }
  }

  private asideOf(path: string): string {
    return `${this.project}/${joinPath(parentOf(path), this.temporary)}`;
  }
}
