import { removeTree } from './disk.js';

const leftovers = new Set<string>();

// A signal ends the process without running `finally` blocks.
function removeLeftovers(): void {
  for (const path of leftovers) removeTree(path);
}

/** Removes `path` when the returned function is called, or else when the process exits. */
export function removeLater(path: string): () => void {
  if (leftovers.size === 0) process.on('exit', removeLeftovers);
  leftovers.add(path);
  return () => {
    removeTree(path);
    leftovers.delete(path);
    if (leftovers.size === 0) process.off('exit', removeLeftovers);
  };
}

/** Lends `use` an empty private folder, by its real path. */
export async function withTemporaryFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  const { default: tmp } = await import('tmp-promise');
  const { name } = tmp.dirSync({ prefix: 'projectsetup', keep: true, mode: 0o700 });
  const remove = removeLater(name);
  try {
    return await use(name);
  } finally {
    remove();
  }
}
