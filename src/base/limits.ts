import { usageError } from './errors.js';

const MAX_ROUTE_DEPTH = 64;
const MAX_ROUTE_ENTRIES = 200_000;
const MAX_FILES = 200_000;
export const MAX_TEXT_BYTES = 32 * 1024 * 1024;

export function checkTextSize(size: number, name: string, hint?: string): void {
  if (size > MAX_TEXT_BYTES) throw usageError(`${name} is larger than the limit of 32 MB.`, { hint });
}

/** Entries are counted too, as nodes that are used twice can double the tree at each level. */
export function checkRouteSize(depth: number, entries: number): void {
  if (depth > MAX_ROUTE_DEPTH) throw usageError(`The routes are nested past the limit of ${MAX_ROUTE_DEPTH} levels.`);
  if (entries > MAX_ROUTE_ENTRIES) throw usageError('The routes have more than the limit of 200,000 entries.');
}

export function checkFileCount(count: number): void {
  if (count > MAX_FILES) throw usageError('This is more than the limit of 200,000 files.');
}
