import { usageError } from '../base/errors.js';

export function parseShard(text: string | undefined): { index: number; of: number } | undefined {
  if (text === undefined) return undefined;
  const [, index = 0, of = 0] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index < 1 || index > of) throw usageError(`--shard takes i/n with i from 1 to n, such as 2/4, not "${text}".`);
  return { index, of };
}
