import { groupBy } from '../base/objects.js';
import { joinPath, type Tree } from './item.js';

/** Equal for two paths that macOS and Windows take for one. */
export function foldPath(path: string): string {
  return path.normalize().toLowerCase();
}

/**
 * `tree`, in which another spelling of a path that is `going` does not count as there. Where names ignore case, a rename
 * from `readme.md` to `README.md` would otherwise look as if it were done, and only the removal would happen.
 */
export function withoutAliases(tree: Tree, going: Iterable<string>): Tree {
  const spellings = groupBy(going, foldPath);
  const isSpelledSo = (path: string): boolean => {
    let folder = '';
    return path.split('/').every((name) => {
      const isListed = tree.list(folder).includes(name);
      folder = joinPath(folder, name);
      return isListed;
    });
  };
  if (spellings.size === 0) return tree;
  const isAlias = (path: string): boolean =>
    !!spellings.get(foldPath(path))?.some((other) => other !== path) && !isSpelledSo(path);
  return { get: (path) => (isAlias(path) ? undefined : tree.get(path)), list: (folder) => tree.list(folder) };
}
