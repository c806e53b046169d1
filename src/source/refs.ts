import { usageError } from '../base/errors.js';
import { didYouMean, listSome } from '../base/wording.js';

export interface ResolvedRef {
  /** Full, or abbreviated when that is how it was asked for. */
  commit: string;
  /** The remote's name for it, unless it was asked for as a commit. */
  name?: string;
  isSha256?: boolean;
}

export function isFullCommit(ref: string): boolean {
  return /^([\da-f]{40}|[\da-f]{64})$/.test(ref);
}

/** Finds `ref` in the output of `git ls-remote`. */
export async function resolveRef(listing: string, ref: string | undefined, where: string): Promise<ResolvedRef> {
  const commits = new Map<string, string>();
  // An annotated tag is listed twice; its second line, ending in ^{}, gives the commit.
  for (const [, commit = '', name = ''] of listing.matchAll(/^([\da-f]+)\t(.+?)(\^\{\})?\r?$/gm)) {
    commits.set(name, commit);
  }
  const namesUnder = (prefix: string): string[] =>
    [...commits.keys()].filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
  const [branches, tags] = [namesUnder('refs/heads/'), namesUnder('refs/tags/')];

  const candidates = ref?.startsWith('semver:')
    ? [`refs/tags/${await newestTag(tags, ref.slice('semver:'.length))}`]
    : ref === undefined || ref === '@'
      ? ['HEAD']
      : [
          `refs/heads/${ref}`,
          `refs/tags/${ref}`,
          ref,
          `refs/${ref}`,
          `refs/remotes/${ref}`,
          `refs/remotes/${ref}/HEAD`,
        ];
  const name = candidates.find((candidate) => commits.has(candidate));
  if (name) return { commit: commits.get(name) as string, name };
  if (ref && /^[\da-f]{4,64}$/i.test(ref))
    return { commit: ref.toLowerCase(), isSha256: [...commits.values()][0]?.length === 64 };

  if (commits.size === 0) throw usageError(`${where} has no commits.`, { hint: 'Commit and push the config first.' });
  const problem =
    ref === undefined
      ? `${where} has no default branch.`
      : `${where} has no branch or tag "${ref}".${didYouMean(ref, [...branches, ...tags])}`;
  throw usageError(problem, {
    details: [`Branches: ${listSome(branches, 30) || 'none'}`, `Tags: ${listSome(tags, 30) || 'none'}`],
    hint: 'Choose one with --branch.',
  });
}

/** The tags may have a prefix, as in `web-v^1.2`. */
async function newestTag(tags: string[], written: string): Promise<string | undefined> {
  const { maxSatisfying, validRange } = await import('../base/versions.js');
  const starts = [0, ...[...written.matchAll(/[\d^~<>=*]/g)].map(({ index }) => index)];
  const start = starts.find((index) => validRange(written.slice(index)));
  if (start === undefined)
    throw usageError(`"${written}" is not a version range.`, {
      hint: 'Try semver:^1.2, or semver:web-v^1.2 for tags with a prefix.',
    });
  const prefix = written.slice(0, start);
  const versions = tags.filter((tag) => tag.startsWith(prefix)).map((tag) => tag.slice(start));
  const newest = maxSatisfying(versions, written.slice(start));
  return newest ? prefix + newest : undefined;
}
