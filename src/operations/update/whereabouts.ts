// What has become of the config's files in the project, where the record cannot know.

import { RECORD_FILE } from '../../base/home.js';
import { listSome } from '../../base/wording.js';
import type { Versions } from '../../merge/plan-versions.js';
import { FORMATTED, MISSING } from '../../record/as-left.js';
import { askGit, repositoryAround } from '../../source/local-git.js';
import { hashOfItem, type Item } from '../../tree/item.js';
import { Stage } from '../../tree/stage.js';
import { isReformatted } from '../../tree/words.js';
import type { UpdateContext } from './replan.js';

/** Looks for the files that the config has changed and that are not where it put them. */
export async function followMoves(
  paths: string[],
  { tracked, base, ours, theirs }: Pick<Versions, 'tracked' | 'base' | 'ours' | 'theirs'>,
  context: UpdateContext,
): Promise<void> {
  const { root, reporter } = context;
  const isLost = (path: string): boolean =>
    /^([\da-f]{64}|secret)$/.test(tracked.hashes.get(path) ?? '') &&
    !ours.get(tracked.placeOf(path)) &&
    !tracked.isIgnored(path) &&
    tracked.asLeft.get(path)?.how !== MISSING;
  const sought = paths.filter(isLost).map((path) => ({ path, content: base.get(path)?.item }));
  if (sought.length === 0) return;
  noticeShallowClone(
    sought.map(({ path }) => path),
    context,
  );
  const { findMoves } = await import('../../apply/find-moves.js');
  const { moves, doubts } = findMoves(sought, {
    root,
    project: ours,
    tracked,
    isTaken: (path) => theirs.get(path)?.basis === 'edit',
  });
  for (const [path, place] of moves) tracked.moved.set(path, place);
  for (const [path, places] of doubts) {
    if (theirs.has(path))
      reporter.log(
        'warn',
        `${path} is gone, and there is no telling whether it became ${listSome(places)}. Its change was left out.`,
      );
  }
}

export interface Missed {
  /** Where the project has the files that a migration did not find under the name that it gave. */
  places: Map<string, string>;
  /** The config's files that the user has moved. */
  moves: [string, string][];
}

/** The user may have moved such a file, or the migration may use a name that this very update brings. */
export async function findMissed(missed: string[], versions: Versions): Promise<Missed> {
  const { findSuccessors } = await import('../../merge/successors.js');
  const { tracked } = versions;
  const withoutStubs = new Stage(versions.ours);
  for (const path of missed) withoutStubs.set(path, undefined);
  const renames = findSuccessors(versions, withoutStubs, true);
  const places = missed.map((path): [string, string] => [path, tracked.placeOf(renames.get(path) ?? path)]);
  return {
    places: new Map(places.filter(([path, place]) => place !== path && withoutStubs.get(place))),
    moves: [...tracked.moved],
  };
}

/** A step that formats the files and makes the first commit cannot also tell the record. That commit shows what it did. */
export async function noticeFormatting(
  paths: string[],
  { tracked, base, ours }: Pick<Versions, 'tracked' | 'base' | 'ours'>,
  context: UpdateContext,
): Promise<void> {
  const { root } = context;
  const formatted = paths.filter((path) => {
    const mine = tracked.holdsSecret(path) || tracked.asLeft.has(path) ? undefined : ours.get(path);
    return mine && !tracked.isUnedited(path, mine) && isReformatted(base.get(path)?.item, mine);
  });
  if (formatted.length === 0 || repositoryAround(root) === undefined) return;
  noticeShallowClone(formatted, context);
  const changed = new (await import('../../source/file-history.js')).FileHistory(root).changedSinceAdding(RECORD_FILE);
  for (const path of formatted.filter((each) => changed?.(each) === false))
    tracked.asLeft.set(path, { how: FORMATTED, hash: hashOfItem(ours.get(path) as Item) });
}

function noticeShallowClone(paths: string[], { root, reporter, options }: UpdateContext): void {
  if (repositoryAround(root) === undefined || askGit(['rev-parse', '--is-shallow-repository'], root)?.trim() !== 'true')
    return;
  options.onMissingHistory?.();
  reporter.log(
    'warn',
    `This is a shallow clone, so git cannot tell what became of ${listSome(paths, 3)}. For a sure result, run "git fetch --unshallow" before you update.`,
  );
}
