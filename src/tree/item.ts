import { readFileSync, readlinkSync, type Stats } from 'node:fs';
import { toPosix } from '../base/disk.js';
import { failure } from '../base/errors.js';
import { hashFile, hashOf } from '../base/hash.js';
import { checkTextSize, MAX_TEXT_BYTES } from '../base/limits.js';
import { type DecodedText, decodeText } from '../base/text.js';

/** Content that stays on disk until it is written, so that a file of any size can be copied. */
export interface OnDisk {
  path: string;
  size: number;
  modified: number;
}

export interface FileEntry {
  kind: 'file';
  content: Buffer | OnDisk;
  /** Undefined leaves the bit of an existing file as it is. */
  executable?: boolean;
  /** Exact permissions, when they were asked for. */
  mode?: number;
}

export type Entry = FileEntry | { kind: 'link'; target: string } | { kind: 'folder'; mode?: number };

/** Files by their path from the project's root, with `/` between names. Links are never followed. */
export interface Tree {
  get(path: string): Entry | undefined;
  list(folder: string): string[];
}

export const FOLDER: Entry = { kind: 'folder' };

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function joinPath(folder: string, name: string): string {
  return folder === '' || name === '' ? folder + name : `${folder}/${name}`;
}

export function entryOnDisk(path: string, stats: Stats): Entry {
  if (stats.isDirectory()) return FOLDER;
  if (stats.isSymbolicLink()) return { kind: 'link', target: toPosix(readlinkSync(path)) };
  if (!stats.isFile()) throw failure(`${path} is not a file, a folder or a link.`);
  return {
    kind: 'file',
    content: { path, size: stats.size, modified: stats.mtimeMs },
    executable: (stats.mode & 0o100) !== 0,
  };
}

export function sizeOf({ content }: FileEntry): number {
  return Buffer.isBuffer(content) ? content.length : content.size;
}

export function bytesOf(file: FileEntry, name: string): Buffer {
  if (Buffer.isBuffer(file.content)) return file.content;
  checkTextSize(file.content.size, name);
  return readFileSync(file.content.path);
}

/** Undefined for all but a text file of a size that we read. */
export function textOf(entry: Entry | undefined): DecodedText | undefined {
  return entry?.kind === 'file' && sizeOf(entry) <= MAX_TEXT_BYTES ? decodeText(bytesOf(entry, '')) : undefined;
}

const hashes = new WeakMap<object, string>();

export function hashOfEntry(entry: Entry): string {
  if (entry.kind !== 'file') return entry.kind === 'link' ? hashOf(`link to ${entry.target}`) : 'folder';
  const { content } = entry;
  let hash = hashes.get(content);
  if (hash === undefined) {
    hash = Buffer.isBuffer(content) ? hashOf(content) : hashFile(content.path);
    hashes.set(content, hash);
  }
  return hash;
}

export function sameContent(a: Entry | undefined, b: Entry | undefined): boolean {
  if (!a || !b || a.kind !== b.kind) return a === b;
  if (a.kind === 'file' && b.kind === 'file') {
    if (a.content === b.content) return true;
    if (sizeOf(a) !== sizeOf(b)) return false;
  }
  return hashOfEntry(a) === hashOfEntry(b);
}

/** The permissions that the config asks for, as in `755`, when they are not the usual ones. */
export function modeOf(entry: Entry | undefined): string | undefined {
  if (!entry || entry.kind === 'link') return undefined;
  return entry.mode?.toString(8) ?? (entry.kind === 'file' && entry.executable ? '755' : undefined);
}

/** The paths below `folder`, parents first. */
export function walkTree(tree: Tree, folder: string, skip: (name: string) => boolean = () => false): string[] {
  return tree.list(folder).flatMap((name) => {
    const path = joinPath(folder, name);
    if (skip(name)) return [];
    return tree.get(path)?.kind === 'folder' ? [path, ...walkTree(tree, path, skip)] : [path];
  });
}
