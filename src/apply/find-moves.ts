// Where a file of the config's has gone, when the project no longer has it under that name.

import { extname } from 'node:path';
import { RECORD_FILE } from '../base/home.js';
import { groupBy } from '../base/objects.js';
import { originalOf } from '../merge/beside.js';
import { LEAST_SIMILARITY, similarity, tellingLinesOf } from '../merge/renames.js';
import type { Tracked } from '../record/tracked.js';
import { FileHistory } from '../source/file-history.js';
import { repositoryAround } from '../source/local-git.js';
import {
  type FileItem,
  fileNameOf,
  hashOfItem,
  type Item,
  parentOf,
  sizeOf,
  type Tree,
  textOf,
  walkTree,
} from '../tree/item.js';

export interface Sought {
  path: string;
  /** What the config made there. */
  content: Item | undefined;
}

export interface Search {
  root: string;
  project: Tree;
  tracked: Tracked;
  /** Paths that cannot be it. */
  isTaken?(path: string): boolean;
}

const MOST_BYTES = 2 ** 20;
/** Fewer lines are alike by chance. */
const LEAST_LINES = 3;

/** `doubts` are the files that several could be. */
export function findMoves(
  sought: Sought[],
  { root, project, tracked, isTaken }: Search,
): { moves: Map<string, string>; doubts: Map<string, string[]> } {
  const git = repositoryAround(root) === undefined ? undefined : new FileHistory(root);
  const placed = new Set(tracked.moved.values());
  const isInOtherProject = (folder: string): boolean =>
    folder !== '' && (!!project.get(`${folder}/${RECORD_FILE}`) || isInOtherProject(parentOf(folder)));
  const isFree = (path: string): boolean =>
    !tracked.hashes.has(path) &&
    !tracked.edits.has(path) &&
    !tracked.shared.has(path) &&
    !placed.has(path) &&
    !isTaken?.(path) &&
    path !== RECORD_FILE &&
    originalOf(path) === path &&
    !/\.(bak|orig|old|rej|disabled)$|~$/.test(path) &&
    project.get(path)?.kind === 'file' &&
    !isInOtherProject(parentOf(path));
  const all = git?.files() ?? walkTree(project, '', (name) => name === '.git' || name === 'node_modules');
  const byKind = groupBy(all, extname);
  const lines = new Map<string, Set<string>>();
  const linesAt = (path: string): Set<string> =>
    lines.get(path) ?? (lines.set(path, tellingLinesOf(project.get(path))).get(path) as Set<string>);
  const free = new Map<string, string[]>();

  const candidatesFor = ({ path, content }: Sought): string[] => {
    const last = tracked.placeOf(path);
    const renamed = git?.renameOf(last);
    if (renamed && isFree(renamed)) return [renamed];
    const kind = extname(path);
    if (!free.has(kind)) {
      const isSmall = (each: string): boolean => sizeOf(project.get(each) as FileItem) <= MOST_BYTES;
      free.set(
        kind,
        (byKind.get(kind) ?? []).filter((each) => isFree(each) && isSmall(each)),
      );
    }
    const old = tellingLinesOf(content);
    const hashes = [tracked.hashes.get(path), tracked.asLeft.get(path)?.hash, content && hashOfItem(content)];
    const saysSomething = old.size > 0 || !textOf(content);
    const pool = free.get(kind) ?? [];
    const equal = pool.filter(
      (each) =>
        hashes.includes(hashOfItem(project.get(each) as Item)) &&
        (saysSomething || fileNameOf(each) === fileNameOf(path)),
    );
    const alike =
      equal.length > 0 || old.size < LEAST_LINES
        ? equal
        : pool.filter((each) => similarity(old, linesAt(each)) >= LEAST_SIMILARITY);
    const apart = alike.filter((each) => git?.mayContinue(last, each) ?? true);
    const namesakes = apart.filter((each) => fileNameOf(each) === fileNameOf(path));
    return namesakes.length === 1 ? namesakes : apart;
  };
  const found = sought
    .map((each) => ({ path: each.path, places: candidatesFor(each) }))
    .filter(({ places }) => places.length > 0);
  const claims = groupBy(
    found.flatMap(({ places }) => places),
    (place) => place,
  );
  const isClear = ({ places }: (typeof found)[number]): boolean =>
    places.length === 1 && claims.get(places[0] as string)?.length === 1;
  return {
    moves: new Map(found.filter(isClear).map(({ path, places }) => [path, places[0] as string])),
    doubts: new Map(found.filter((each) => !isClear(each)).map(({ path, places }) => [path, places])),
  };
}
