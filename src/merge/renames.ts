import { splitLines } from '../base/text.js';
import { hashOfItem, type Item, textOf } from '../tree/item.js';
import { foldPath } from '../tree/spellings.js';

export interface Dropped {
  path: string;
  /** What the config made there, as the record has it. */
  hash: string;
  /** That content, or else the nearest thing to it. Left out for a file in which nothing needs carrying over. */
  content?: Item;
}

const LEAST_SIMILARITY = 0.5;
const MOST_COMPARISONS = 250_000;

/** Which dropped file each added one continues: by a name that differs only in case, by equal content, then by shared lines, as git decides it. */
export function findRenames(dropped: Dropped[], added: [string, Item][]): Map<string, string> {
  const renames = new Map<string, string>();
  const open = new Set(dropped);
  const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
  const byHash = new Map<string, Dropped[]>();
  for (const each of dropped) byHash.set(each.hash, byHash.get(each.hash)?.concat(each) ?? [each]);

  const byFoldedPath = new Map(dropped.map((each) => [foldPath(each.path), each]));
  for (const [path] of added) {
    const respelled = byFoldedPath.get(foldPath(path));
    if (respelled && open.delete(respelled)) renames.set(path, respelled.path);
  }
  for (const needsSameName of [true, false]) {
    for (const [path, item] of added) {
      const twins = renames.has(path) ? [] : (byHash.get(hashOfItem(item)) ?? []);
      // Empty files are all alike.
      const twin = twins.find(
        (each) => open.has(each) && (needsSameName ? nameOf(each.path) === nameOf(path) : textOf(item)?.text !== ''),
      );
      if (twin && open.delete(twin)) renames.set(path, twin.path);
    }
  }

  const sources = [...open].filter(({ content }) => content).map((each) => ({ each, lines: linesOf(each.content) }));
  if (sources.length === 0 || sources.length * added.length > MOST_COMPARISONS) return renames;
  const scored = added
    .filter(([path]) => !renames.has(path))
    .flatMap(([path, item]) => {
      const lines = linesOf(item);
      return sources.map((source) => ({ path, from: source.each, score: similarity(source.lines, lines) }));
    })
    .filter(({ score }) => score >= LEAST_SIMILARITY);
  for (const { path, from } of scored.sort((a, b) => b.score - a.score)) {
    if (!renames.has(path) && open.delete(from)) renames.set(path, from.path);
  }
  return renames;
}

function linesOf(item: Item | undefined): Set<string> {
  return new Set(splitLines(textOf(item)?.text ?? '').flatMap((line) => line.trim() || []));
}

function similarity(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const line of a) if (b.has(line)) shared++;
  return shared / Math.max(a.size, b.size, 1);
}
