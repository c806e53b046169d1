// Merges the records of two git branches, so that what either of them chose stays.
import { isPlainObject, own, type PlainObject, sameData, sortKeys, unlessEmpty } from '../base/objects.js';
import type { RecordedBranch, RecordedSetup } from './format.js';
import { branchesOf } from './record.js';

/** Something that the two branches have settled differently, and that only a person can decide. */
export interface Clash {
  what: string;
  ours: unknown;
  theirs: unknown;
}

export type Decide = (clash: Clash) => Promise<'ours' | 'theirs'>;
type Versions<Value> = [base: Value | undefined, ours: Value, theirs: Value];

const SETS = [
  'select',
  'declined',
  'required',
  'secrets',
  'migrations',
  'ignored',
  'found',
  'secretFiles',
  'conflicts',
  'due',
];
const BY_PATH = ['modes', 'asLeft', 'moved', 'edited'];

function mergeSets<Item>([base = [], ours, theirs]: Versions<Item[]>): Item[] {
  const has = (items: Item[], item: Item): boolean => items.some((each) => sameData(each, item));
  return [
    ...ours.filter((item) => has(theirs, item) || !has(base, item)),
    ...theirs.filter((item) => !has(ours, item) && !has(base, item)),
  ];
}

async function mergeData(
  [base, ours, theirs]: Versions<unknown>,
  name: string,
  onClash: Decide,
  depth = Number.POSITIVE_INFINITY,
): Promise<unknown> {
  if (sameData(ours, theirs) || sameData(base, theirs)) return ours;
  if (sameData(base, ours)) return theirs;
  const [mine = {}, other = {}] = [ours, theirs];
  if (depth > 0 && isPlainObject(mine) && isPlainObject(other)) {
    const entries: [string, unknown][] = [];
    for (const key of Object.keys({ ...mine, ...other })) {
      const versions = [
        isPlainObject(base) ? own(base, key) : undefined,
        own(mine, key),
        own(other, key),
      ] as Versions<unknown>;
      entries.push([key, await mergeData(versions, name ? `${name}.${key}` : key, onClash, depth - 1)]);
    }
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  if (ours === undefined || theirs === undefined) return ours ?? theirs;
  return { ours, theirs }[await onClash({ what: name, ours, theirs })];
}

/** A file that both branches have changed counts as it was before them, so that the next update brings in all that it lacks. */
async function mergeHashes(versions: Versions<RecordedSetup['files']>, newer: Decide): Promise<RecordedSetup['files']> {
  const [base = {}, ours, theirs] = versions;
  const merged = Object.entries((await mergeData(versions, '', newer)) as RecordedSetup['files']);
  const isDisputed = (path: string): boolean => new Set([base, ours, theirs].map((each) => own(each, path))).size === 3;
  return sortKeys(merged.map(([path, hash]) => [path, (isDisputed(path) && own(base, path)) || hash]));
}

/** `isLater` tells whether the first commit came after the second. */
export async function mergeSetups(
  [base, ours, theirs]: Versions<RecordedSetup>,
  decide: Decide,
  isLater: (commit: string, other: string) => Promise<boolean | undefined>,
): Promise<RecordedSetup> {
  const [was, mine, other] = [base, ours, theirs].map((each) => each?.source.commit);
  const theirsIsNewer =
    mine !== other && (was === mine || (was !== other && !!mine && !!other && (await isLater(other, mine)) === true));
  const newer: Decide = async () => (theirsIsNewer ? 'theirs' : 'ours');
  const merged: PlainObject = {};
  for (const field of Object.keys({ ...ours, ...theirs })) {
    const versions = [own(base, field), own(ours, field), own(theirs, field)] as Versions<unknown>;
    if (SETS.includes(field)) merged[field] = mergeSets(versions.map((each) => each ?? []) as Versions<unknown[]>);
    else if (field === 'answers') merged[field] = await mergeData(versions, '', decide);
    else if (field === 'source') merged[field] = await mergeData(versions, '', newer, 0);
    else if (field === 'files') merged[field] = await mergeHashes(versions as Versions<RecordedSetup['files']>, newer);
    else if (BY_PATH.includes(field))
      merged[field] = sortKeys(Object.entries((await mergeData(versions, '', newer, 1)) ?? {}));
    else merged[field] = await mergeData(versions, '', newer);
    const mayBeEmpty = ['select', 'declined', 'answers', 'files'].includes(field);
    if (!mayBeEmpty && typeof merged[field] === 'object') merged[field] = unlessEmpty(merged[field] ?? {});
  }
  const setup = merged as RecordedSetup;
  const stateOf = ({ source, select, answers }: RecordedSetup): RecordedBranch => ({
    commit: source.commit,
    select,
    answers,
  });
  const branches = [ours, theirs].flatMap((each) => [stateOf(each), ...branchesOf(each)]);
  return {
    ...setup,
    declined: setup.declined?.filter((route) => !hasRoute(setup, route)),
    changedAt: undefined,
    mergedFrom: unlessEmpty(
      branches.every((each) => sameData(each, stateOf(setup))) ? [] : [...branches, ...(base ? [stateOf(base)] : [])],
    ),
  };
}

/** Both have taken one route out and put different ones beside it, as two switches of a one-of choice do. */
export function rivalRoutes([base, ours, theirs]: Versions<RecordedSetup>): [ours: string[], theirs: string[]][] {
  const within = (routes: string[], parent: string): string[] => routes.filter((route) => route.startsWith(parent));
  const ancestors = (base?.select ?? []).flatMap((route) =>
    route.split('/').map((_, index, keys) => keys.slice(0, index + 1).join('/')),
  );
  // A route that was taken out of a many-of choice counts as declined.
  const switched = [...new Set(ancestors)].filter((route) =>
    [ours, theirs].every((side) => !hasRoute(side, route) && !side.declined?.includes(route)),
  );
  return switched.flatMap((route) => {
    const parent = route.slice(0, route.lastIndexOf('/') + 1);
    const childOf = (each: string): string => parent + each.slice(parent.length).split('/')[0];
    const newIn = (side: RecordedSetup, other: RecordedSetup): string[] =>
      within(side.select, parent).filter(
        (each) => !hasRoute(other, childOf(each)) && !hasRoute(base as RecordedSetup, childOf(each)),
      );
    const pair: [string[], string[]] = [newIn(ours, theirs), newIn(theirs, ours)];
    return pair.every(({ length }) => length > 0) ? [pair] : [];
  });
}

function hasRoute({ select }: RecordedSetup, route: string): boolean {
  return select.some((each) => `${each}/`.startsWith(`${route}/`));
}
