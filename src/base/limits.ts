import { usageError } from './errors.js';

export const MAX_ROUTE_DEPTH = 64;
export const MAX_ROUTE_ENTRIES = 200_000;
export const MAX_FILES = 200_000;
export const MAX_TEXT_BYTES = 32 * 1024 * 1024;

export function checkTextSize(size: number, name: string, hint?: string): void {
  if (size > MAX_TEXT_BYTES) throw usageError(`${name} is larger than the limit of 32 MB.`, { hint });
}

export function checkFileCount(count: number): void {
  if (count > MAX_FILES) throw usageError('This is more than the limit of 200,000 files.');
}
