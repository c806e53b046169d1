import { groupBy } from '../base/objects.js';
import { fileNameOf, hashOfItem, type Item, joinPath, parentOf, textOf } from '../tree/item.js';
import { foldPath } from '../tree/spellings.js';
import { wordLines } from '../tree/words.js';

export interface Dropped {
  path: string;
  /** What the config made there, as the record has it. */
  hash: string;
  /** That content, or else the nearest thing to it. Left out for a file in which nothing needs carrying over. */
  content?: Item;
  /** Only its permissions need carrying over, so a file with edits comes first. */
  canYield?: boolean;
}

export const LEAST_SIMILARITY = 0.5;
/** A line or a name that more files have than this says nothing about which is which. */
const MOST_HOLDERS = 8;
const HEADER =
  /^(?:\s*(?:\/\*[\s\S]*?\*\/|<!--[\s\S]*?-->|\/\/.*|#[ !].*(?=\n#)|#[ !].*(?:copyright|licen[cs]e|spdx).*))+/i;

/** Which dropped file each added one continues: by a name that differs only in case, by equal content, then by shared lines. */
export function findRenames(dropped: Dropped[], added: [string, Item][]): Map<string, string> {
  const renames = new Map<string, string>();
  const open = new Set(dropped);
  const pairBy = (keyOf: (path: string, hash: () => string) => string, accepts = (_: Item): boolean => true): void => {
    const groups = groupBy([...open].reverse(), ({ path, hash }) => keyOf(path, () => hash));
    for (const [path, item] of open.size > 0 ? added : []) {
      const group = renames.has(path) ? undefined : groups.get(keyOf(path, () => hashOfItem(item)));
      const from = group && accepts(item) ? group.pop() : undefined;
      if (from && open.delete(from)) renames.set(path, from.path);
    }
  };
  pairBy(foldPath);
  // Of equal files, those belong together whose paths end alike.
  for (const depth of [3, 2]) pairBy((path, hash) => `${hash()} ${path.split('/').slice(-depth).join('/')}`);
  pairBy((path, hash) => `${hash()} ${fileNameOf(path)}`, saysSomething);
  pairBy((_, hash) => hash(), saysSomething);
  const unpaired = (): [string, Item][] => (open.size > 0 ? added.filter(([path]) => !renames.has(path)) : []);
  for (const { path, from } of likelyPairs([...open], unpaired()))
    if (!renames.has(path) && open.delete(from)) renames.set(path, from.path);

  // Any two packages have an empty __init__.py, so such a file only goes where another of its folder goes.
  const left = new Map([...open].map((from) => [from.path, from]));
  const empty = unpaired().filter(([, item]) => !saysSomething(item));
  const moves = empty.length > 0 ? folderMoves(dropped, added) : undefined;
  for (const [path, item] of empty) {
    const from = (moves?.get(parentOf(path)) ?? [])
      .flatMap(({ old, witness }) => (witness !== path && left.get(joinPath(old, fileNameOf(path)))) || [])
      .find((each) => open.has(each) && each.hash === hashOfItem(item));
    if (from && open.delete(from)) renames.set(path, from.path);
  }
  return renames;
}

/** For each new folder, the old ones that had one of its files, the `witness`, in the same place. */
function folderMoves(dropped: Dropped[], added: [string, Item][]): Map<string, { old: string; witness: string }[]> {
  const splitsOf = (path: string): { folder: string; rest: string }[] =>
    path.split('/').map((_, index, names) => ({
      folder: names.slice(0, index).join('/'),
      rest: names.slice(index).join('/'),
    }));
  const byRest = groupBy(
    dropped.flatMap(({ path }) => splitsOf(path)),
    ({ rest }) => rest,
  );
  const moves = added.flatMap(([witness]) =>
    splitsOf(witness).flatMap(({ folder, rest }) => {
      const holders = byRest.get(rest) ?? [];
      return holders.length > MOST_HOLDERS ? [] : holders.map(({ folder: old }) => ({ folder, old, witness }));
    }),
  );
  return groupBy(moves, ({ folder }) => folder);
}

function saysSomething(item: Item): boolean {
  const text = textOf(item)?.text;
  return text === undefined || /[\p{L}\p{N}]/u.test(text.replace(/export \{\}/, ''));
}

/** Those that share enough lines, the likeliest first. */
function likelyPairs(dropped: Dropped[], added: [string, Item][]): { path: string; from: Dropped }[] {
  const sources = dropped
    .filter(({ content }) => content)
    .map((from) => ({ from, lines: tellingLinesOf(from.content) }));
  if (sources.length === 0) return [];
  const signsOf = (path: string, lines: Set<string>): string[] => [
    `/${fileNameOf(path)}`,
    `/${path.split('/').slice(-2).join('/')}`,
    ...lines,
  ];
  const holders = groupBy(
    sources.flatMap((source) => signsOf(source.from.path, source.lines).map((sign) => ({ sign, source }))),
    ({ sign }) => sign,
  );
  const scored = added.flatMap(([path, item]) => {
    const lines = saysSomething(item) ? tellingLinesOf(item) : new Set<string>();
    const telling = signsOf(path, lines)
      .map((sign) => holders.get(sign) ?? [])
      .filter(({ length }) => length <= MOST_HOLDERS);
    return [...new Set(telling.flat().map(({ source }) => source))].flatMap(({ from, lines: old }) => {
      const score = similarity(old, lines);
      return score < LEAST_SIMILARITY
        ? []
        : { path, from, score: score + (fileNameOf(path) === fileNameOf(from.path) ? 0.2 : 0) };
    });
  });
  return scored.sort((a, b) => Number(!!a.from.canYield) - Number(!!b.from.canYield) || b.score - a.score);
}

/** Only lines with words count, and not a header comment, which unrelated files share. */
export function tellingLinesOf(item: Item | undefined): Set<string> {
  const text = textOf(item)?.text ?? '';
  const body = text.replace(HEADER, '');
  return new Set(wordLines(/\w/.test(body) ? body : text).map((words) => words.join(' ')));
}

/** By lines and by their length, so that neither a few short lines nor one long one is enough. */
export function similarity(a: Set<string>, b: Set<string>): number {
  const shared = [...a].filter((line) => b.has(line));
  const sizeOf = (lines: Iterable<string>): number => [...lines].reduce((sum, line) => sum + line.length, 0);
  return Math.min(
    shared.length / Math.max(a.size, b.size, 1),
    (1.25 * sizeOf(shared)) / Math.max(sizeOf(a), sizeOf(b), 1),
  );
}
