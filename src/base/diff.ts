import { diffArrays } from 'diff';

/** Replaces the items from `start` up to `end` of the first list with those from `from` up to `to` of the second. */
export interface Hunk {
  start: number;
  end: number;
  from: number;
  to: number;
}

type Match = [inFirst: number, inSecond: number];

/** The exact difference costs its size squared, so long stretches without a landmark are taken in windows. */
const WINDOW = 600;
const MOST_DEPTH = 16;

/** The difference between two lists of any length, in about linear time. Items that stand once in both are its landmarks. */
export function hunksBetween(first: string[], second: string[]): Hunk[] {
  const matched = new Int32Array(first.length).fill(-1);
  const align = ({ start, end, from, to }: Hunk, depth: number): void => {
    while (start < end && from < to && first[start] === second[from]) matched[start++] = from++;
    while (start < end && from < to && first[end - 1] === second[to - 1]) matched[--end] = --to;
    if (start === end || from === to) return;
    const [mine, other] = [placesOf(first, start, end), placesOf(second, from, to)];
    const isSmall = end - start + (to - from) <= WINDOW;
    const landmarks = isSmall || depth > MOST_DEPTH ? [] : longestRise(uniquePairs(mine, other));
    if (landmarks.length === 0) {
      const shared = (list: string[], low: number, high: number, places: Map<string, number>): number[] =>
        Array.from({ length: high - low }, (_, index) => low + index).filter((index) =>
          places.has(list[index] as string),
        );
      for (const [at, there] of exactMatches(
        first,
        second,
        shared(first, start, end, other),
        shared(second, from, to, mine),
      ))
        matched[at] = there;
      return;
    }
    for (const [at, there] of [...landmarks, [end, to] as Match]) {
      align({ start, end: at, from, to: there }, depth + 1);
      if (at < end) matched[at] = there;
      [start, from] = [at + 1, there + 1];
    }
  };
  align({ start: 0, end: first.length, from: 0, to: second.length }, 0);

  const hunks: Hunk[] = [];
  let [start, from] = [0, 0];
  for (let end = 0; end <= first.length; end++) {
    const to = end === first.length ? second.length : (matched[end] as number);
    if (to === -1) continue;
    if (end > start || to > from) hunks.push({ start, end, from, to });
    [start, from] = [end + 1, to + 1];
  }
  return settled(hunks, first, second);
}

/** The places of the items that two lists have in common: all that lies between their hunks. */
export function matchesBetween(first: string[], second: string[]): Match[] {
  const matches: Match[] = [];
  let [at, there] = [0, 0];
  for (const { start, end, to } of [...hunksBetween(first, second), { start: first.length, end: 0, to: 0 }]) {
    while (at < start) matches.push([at++, there++]);
    [at, there] = [end, to];
  }
  return matches;
}

/** Where each item stands, or -1 for one that stands twice. */
function placesOf(list: string[], start: number, end: number): Map<string, number> {
  const places = new Map<string, number>();
  for (let index = start; index < end; index++)
    places.set(list[index] as string, places.has(list[index] as string) ? -1 : index);
  return places;
}

function uniquePairs(first: Map<string, number>, second: Map<string, number>): Match[] {
  return [...first].map(([item, at]): Match => [at, second.get(item) ?? -1]).filter((pair) => !pair.includes(-1));
}

/** The most pairs that keep their order in both lists. */
function longestRise(pairs: Match[]): Match[] {
  type Link = { pair: Match; previous: Link | undefined };
  const ends: Link[] = [];
  for (const pair of pairs) {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] as Link).pair[1] < pair[1]) low = middle + 1;
      else high = middle;
    }
    ends[low] = { pair, previous: ends[low - 1] };
  }
  const rise: Match[] = [];
  for (let link = ends.at(-1); link; link = link.previous) rise.push(link.pair);
  return rise.reverse();
}

/** Of each window only the first half counts, as its end is aligned without knowing what follows. */
function exactMatches(first: string[], second: string[], mine: number[], other: number[]): Match[] {
  const matches: Match[] = [];
  for (let [at, there] = [0, 0]; at < mine.length && there < other.length; ) {
    const isLast = mine.length - at <= WINDOW && other.length - there <= WINDOW;
    const stop = isLast ? Number.POSITIVE_INFINITY : at + there + WINDOW;
    const [a, b] = [mine.slice(at, at + WINDOW), other.slice(there, there + WINDOW)];
    for (const { added, removed, count } of diffArrays(
      a.map((index) => first[index]),
      b.map((index) => second[index]),
    )) {
      for (let left = count; left > 0 && at + there < stop; left--) {
        if (!added && !removed) matches.push([mine[at] as number, other[there] as number]);
        if (!added) at++;
        if (!removed) there++;
      }
    }
  }
  return matches;
}

/** Among repeated items, an insertion or deletion could stand in several places. As in git, it joins a neighbour or goes last. */
function settled(hunks: Hunk[], first: string[], second: string[]): Hunk[] {
  const result: Hunk[] = [];
  for (const [index, hunk] of hunks.entries()) {
    const [list, low, high] = hunk.start === hunk.end ? [second, hunk.from, hunk.to] : [first, hunk.start, hunk.end];
    const previous = result.at(-1);
    const [above, below] = [hunk.start - (previous?.end ?? 0), (hunks[index + 1]?.start ?? first.length) - hunk.end];
    let [up, down] = [0, 0];
    if (hunk.start === hunk.end || hunk.from === hunk.to) {
      while (up < above && list[low - up - 1] === list[high - up - 1]) up++;
      while (down < below && list[low + down] === list[high + down]) down++;
    }
    const joins = previous !== undefined && up === above;
    const shift = joins ? -up : down;
    const moved = { start: hunk.start + shift, end: hunk.end + shift, from: hunk.from + shift, to: hunk.to + shift };
    if (joins) Object.assign(previous, { end: moved.end, to: moved.to });
    else result.push(moved);
  }
  return result;
}
