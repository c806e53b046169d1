import { readFileSync, readlinkSync, type Stats, statSync } from 'node:fs';
import { toPosix, umask } from '../base/disk.js';
import { failure } from '../base/errors.js';
import { hashFile, hashOf } from '../base/hash.js';
import { checkTextSize, MAX_TEXT_BYTES } from '../base/limits.js';
import { type DecodedText, decodeText, encodeText, withLineEnds } from '../base/text.js';

/** Content that stays on disk until it is written, so that a file of any size can be copied. */
export interface OnDisk {
  path: string;
  size: number;
  modified: number;
}

export interface FileItem {
  kind: 'file';
  content: Uint8Array | OnDisk;
  /** Undefined leaves the bit of an existing file as it is. */
  executable?: boolean;
  /** Exact permissions, when they were asked for. */
  mode?: number;
  /** The time to give a file that is put back. */
  modified?: number;
}

export type Item = FileItem | { kind: 'link'; target: string } | { kind: 'folder'; mode?: number };

/** Files by their path from the project's root, with `/` between names. Links are never followed. */
export interface Tree {
  get(path: string): Item | undefined;
  list(folder: string): string[];
}

export const FOLDER: Item = { kind: 'folder' };

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function joinPath(folder: string, name: string): string {
  return folder === '' || name === '' ? folder + name : `${folder}/${name}`;
}

export function itemOnDisk(path: string, stats: Stats): Item {
  if (stats.isDirectory()) return FOLDER;
  if (stats.isSymbolicLink()) return { kind: 'link', target: toPosix(readlinkSync(path)) };
  if (!stats.isFile()) throw failure(`${path} is not a file, a folder or a link.`);
  return {
    kind: 'file',
    content: { path, size: stats.size, modified: stats.mtimeMs },
    executable: (stats.mode & 0o100) !== 0,
  };
}

/** Asked this way round, as a clone of a Buffer is no Buffer. */
export function isOnDisk(content: FileItem['content']): content is OnDisk {
  return 'path' in content;
}

export function sizeOf({ content }: FileItem): number {
  return isOnDisk(content) ? content.size : content.length;
}

export function bytesOf({ content }: FileItem, name: string): Buffer {
  if (!isOnDisk(content)) return Buffer.from(content.buffer, content.byteOffset, content.length);
  checkTextSize(content.size, name);
  return readFileSync(content.path);
}

/** Undefined for all but a text file of a size that we read. */
export function textOf(item: Item | undefined): DecodedText | undefined {
  return item?.kind === 'file' && sizeOf(item) <= MAX_TEXT_BYTES ? decodeText(bytesOf(item, '')) : undefined;
}

const hashes = new WeakMap<object, string>();

export function hashOfItem(item: Item): string {
  if (item.kind !== 'file') return item.kind === 'link' ? hashOf(`link to ${item.target}`) : 'folder';
  const { content } = item;
  let hash = hashes.get(content);
  if (hash === undefined) {
    hash = isOnDisk(content) ? hashFile(content.path) : hashOf(content);
    hashes.set(content, hash);
  }
  return hash;
}

export function sameContent(a: Item | undefined, b: Item | undefined): boolean {
  if (!a || !b || a.kind !== b.kind) return a === b;
  if (a.kind === 'file' && b.kind === 'file') {
    if (a.content === b.content) return true;
    if (sizeOf(a) !== sizeOf(b)) return false;
  }
  return hashOfItem(a) === hashOfItem(b);
}

/** The permissions that the config asks for, as in `755`, when they are not the usual ones. */
export function modeOf(item: Item | undefined): string | undefined {
  if (!item || item.kind === 'link') return undefined;
  return item.mode?.toString(8) ?? (item.kind === 'file' && item.executable ? '755' : undefined);
}

/** Whether a file on disk has other permissions than one that is made with `mode`, as `modeOf` spells it. */
export function hasOwnMode(item: Item | undefined, mode?: string): boolean {
  if (item?.kind !== 'file' || !isOnDisk(item.content) || process.platform === 'win32') return false;
  const usual = mode === undefined ? 0o666 & ~umask() : Number.parseInt(mode, 8);
  return (statSync(item.content.path).mode & 0o777) !== usual;
}

/** The paths below `folder`, parents first. */
export function walkTree(tree: Tree, folder: string, skip: (name: string) => boolean = () => false): string[] {
  return tree.list(folder).flatMap((name) => {
    const path = joinPath(folder, name);
    if (skip(name)) return [];
    return tree.get(path)?.kind === 'folder' ? [path, ...walkTree(tree, path, skip)] : [path];
  });
}

/** A file whose content is made when it is first read. Spreading it gives a plain one. */
export function lazyFile(file: Omit<FileItem, 'content'>, make: () => FileItem['content']): FileItem {
  let content: FileItem['content'] | undefined;
  const get = (): FileItem['content'] => {
    content ??= make();
    return content;
  };
  return Object.defineProperty({ ...file }, 'content', { get, enumerable: true }) as FileItem;
}

/** Whether it has that hash, but for line ends that a checkout changed. */
export function hasHash(item: Item | undefined, hash: string | undefined): boolean {
  if (!item || hash === undefined) return false;
  if (hashOfItem(item) === hash) return true;
  const decoded = textOf(item);
  return (
    !!decoded && ['\n', '\r\n'].some((end) => hashOf(encodeText(withLineEnds(decoded.text, end), decoded, '')) === hash)
  );
}
