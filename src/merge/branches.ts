import { type Item, sameContent } from '../tree/item.js';
import { mergeFile } from './file.js';

/**
 * What the config has made of a file that several branches have updated from `base` to these `versions`. Their changes are
 * no edits of the user's. A version that did not arrive whole in `ours` is left out, so that the update still brings it.
 */
export function asGitMerged(path: string, base: Item, versions: Item[], ours: Item): Item {
  const cleanly = (one: Item, other: Item): Item | undefined => {
    const merged = mergeFile(path, base, one, other);
    return merged?.conflicts === 0 && !merged.isRewritten ? { kind: 'file', content: merged.content } : undefined;
  };
  return versions.reduce((made, version) => {
    const both = sameContent(cleanly(ours, version), ours) && cleanly(made, version);
    return both ? { ...base, ...both } : made;
  }, base);
}
