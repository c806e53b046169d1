// Which member of one version continues which of another. In a list that goes by what an item is, never by its index.

import { matchesBetween } from '../base/diff.js';
import { groupBy } from '../base/objects.js';
import { IDENTITIES, NAMES, textAt } from '../formats/identity.js';
import { type Collection, keyOf, type Member, meaningOf, memberAt, type Value } from '../formats/syntax.js';

export type Pairs = Map<Member, Member>;
/** What identifies a plain value in the list at hand, such as a package's name. */
export type NameOf = (text: string) => string | undefined;

const MOST_COMPARISONS = 40_000;
const leaves = new WeakMap<Value, Set<string>>();

/** Each plain value with its place. An action's version is left out. */
function leavesOf(value: Value): Set<string> {
  const visit = (each: Value, place: string): string[] => {
    if (each.kind !== 'scalar')
      return each.members.flatMap((member) => visit(member.value, `${place}/${keyOf(member)}`));
    if (typeof each.data !== 'string') return [`${place}=${meaningOf(each)}`];
    return linesIn(place.endsWith('/uses') ? each.data.replace(/@.*/, '') : each.data).map(
      (line) => `${place}=${line}`,
    );
  };
  if (!leaves.has(value)) leaves.set(value, new Set(visit(value, '')));
  return leaves.get(value) as Set<string>;
}

export function likeness(a: Value, b: Value): number {
  const [one, other] = [leavesOf(a), leavesOf(b)];
  return [...one].filter((leaf) => other.has(leaf)).length / Math.max(one.size, other.size, 1);
}

class Pairing {
  /** From the members of `second` to those of `first`. */
  readonly pairs: Pairs = new Map();
  private readonly taken = new Set<Member>();

  constructor(
    private readonly first: Member[],
    private readonly second: Member[],
    private readonly isWhole = true,
  ) {}

  get open(): [Member[], Member[]] {
    return [this.first.filter((each) => !this.taken.has(each)), this.second.filter((each) => !this.pairs.has(each))];
  }

  add(one: Member, other: Member): void {
    this.pairs.set(other, one);
    this.taken.add(one);
  }

  /** Pairs those with one key in their order, or with `accepts` only where the key stands once on each side. */
  by(keyFor: (member: Member) => string | undefined, accepts?: (one: Value, other: Value) => boolean): void {
    const [first, second] = this.open;
    if (first.length === 0 || second.length === 0) return;
    const groups = groupBy(first, keyFor);
    for (const [key, others] of groupBy(second, keyFor)) {
      const ones = (key !== undefined && groups.get(key)) || [];
      if (
        accepts &&
        (ones.length !== 1 || others.length !== 1 || !accepts((ones[0] as Member).value, (others[0] as Member).value))
      )
        continue;
      for (const [index, one] of ones.slice(0, others.length).entries()) this.add(one, others[index] as Member);
    }
  }

  /** Two files of one YAML document each hold the same document, however it has changed. */
  withLoneDocument(): Pairs {
    const [one, other] = [this.first, this.second].map((members) =>
      members.length === 1 && members[0]?.head === '---' ? members[0] : undefined,
    );
    if (one && other && this.isWhole) this.add(one, other);
    return this.pairs;
  }

  /** Pairs those that are each other's best match, by a clear lead unless any will do. */
  byScore(score: (one: Value, other: Value) => number, takesAny = false): void {
    const [first = [], second = []] = this.open.map((members) =>
      members.filter(({ value }) => value.kind !== 'scalar'),
    );
    if (first.length * second.length > MOST_COMPARISONS) return;
    const scored = first
      .flatMap((one) => second.map((other) => ({ one, other, score: score(one.value, other.value) })))
      .filter((each) => each.score >= 0.5);
    const [ofOne, ofOther] = [groupBy(scored, ({ one }) => one), groupBy(scored, ({ other }) => other)];
    for (const match of scored) {
      const rivals = [...(ofOne.get(match.one) ?? []), ...(ofOther.get(match.other) ?? [])];
      const isFree = !this.taken.has(match.one) && !this.pairs.has(match.other);
      if (isFree && rivals.every((rival) => rival === match || takesAny || rival.score < match.score))
        this.add(match.one, match.other);
    }
  }
}

/** Whether the surest identity that both have is the same. Undefined if they share none. */
function sameIdentity(a: Value, b: Value): boolean | undefined {
  const shared = IDENTITIES.find((identity) => identity(a) !== undefined && identity(b) !== undefined);
  return shared && shared(a) === shared(b);
}

function byKeys(pairing: Pairing, hasRepeats: boolean): Pairs {
  // Of a key that stands twice, as "//" may, equal ones belong together.
  if (hasRepeats) pairing.by((member) => keyOf(member) + meaningOf(member.value));
  pairing.by(keyOf);
  return pairing.pairs;
}

function nameOfPlain(nameOf: NameOf | undefined): (member: Member) => string | undefined {
  return ({ value }) => (value.kind === 'scalar' && typeof value.data === 'string' ? nameOf?.(value.data) : undefined);
}

/** A requirement's name without its condition, such as a platform. */
export function withoutMarker(nameOf: NameOf | undefined): (member: Member) => string | undefined {
  return nameOfPlain(nameOf && ((text) => nameOf(text)?.replace(/;.*/, '')));
}

/** One action may serve two ends, such as uploading two different things. */
function hasOtherInputs(a: Value, b: Value): boolean {
  const [one, other] = [a, b].map((step) => memberAt(step, 'with')?.value);
  const isNamed = NAMES.some((name) => name(a) !== undefined && name(b) !== undefined);
  return !isNamed && !!one && !!other && leavesOf(one).size > 1 && likeness(one, other) === 0;
}

/** Whether `merged` has something of `base` that `side` has taken out. */
export function undoesRemoval(base: Value, side: Value, merged: Value): boolean {
  if (base.kind === 'scalar' || side.kind !== base.kind || merged.kind !== base.kind) return false;
  const kept = new Map([...pairWithBase(base.members, side)].map(([member, origin]) => [origin, member]));
  return [...pairWithBase(base.members, merged)].some(([member, origin]) => {
    const inSide = kept.get(origin);
    return !inSide || undoesRemoval(origin.value, inSide.value, member.value);
  });
}

/** From the members of `side` to those of `base` that they continue. */
export function pairWithBase(base: Member[], side: Collection, nameOf?: NameOf): Pairs {
  const { members } = side;
  const pairing = new Pairing(base, members);
  if (side.kind === 'map')
    return byKeys(
      pairing,
      [base, members].some((each) => new Set(each.map(keyOf)).size < each.length),
    );
  const meanings = (all: Member[]): string[] => all.map(({ value }) => meaningOf(value));
  for (const [at, there] of matchesBetween(meanings(base), meanings(members)))
    pairing.add(base[at] as Member, members[there] as Member);
  pairing.by(({ value }) => meaningOf(value));
  pairing.by(nameOfPlain(nameOf), () => true);
  pairing.by(withoutMarker(nameOf), () => true);
  for (const identity of IDENTITIES)
    pairing.by(
      ({ value }) => identity(value),
      (a, b) => sameIdentity(a, b) === true && !hasOtherInputs(a, b),
    );
  pairing.by(({ value }) => (value.kind === 'scalar' ? undefined : [...leavesOf(value)].join()));
  // An item with another name is the same only if what it does is, and most of the rest.
  pairing.byScore((a, b) => (sameIdentity(a, b) !== false || doesTheSame(a, b) ? likeness(a, b) : 0));
  return pairing.withLoneDocument();
}

/** From the config's new members to the user's new ones that are the same, or nearly so. */
export function pairNew(
  ours: Member[],
  theirs: Member[],
  kind: Collection['kind'],
  isWhole: boolean,
  nameOf?: NameOf,
): Pairs {
  const pairing = new Pairing(ours, theirs, isWhole);
  if (kind === 'map') return byKeys(pairing, true);
  pairing.by(({ value }) => meaningOf(value));
  pairing.by(nameOfPlain(nameOf));
  pairing.by(withoutMarker(nameOf), (...both) => both.some((value) => !meaningOf(value).includes(';')));
  pairing.by(({ value }) => {
    // A plugin may be named alone, or with its options.
    const named = value.kind === 'list' && value.members[1]?.value.kind === 'map' ? value.members[0]?.value : value;
    return named?.kind === 'scalar' && named.data !== undefined ? String(named.data) : undefined;
  });
  for (const identity of [...NAMES, ...['uses', 'run'].map((key) => (value: Value) => actionOf(value, key))])
    pairing.by(({ value }) => identity(value)?.toLowerCase());
  for (const identity of IDENTITIES)
    pairing.by(
      ({ value }) => identity(value),
      (a, b) => sameIdentity(a, b) === true,
    );
  pairing.byScore((a, b) => (doesTheSame(a, b) ? 1 : sameIdentity(a, b) === undefined ? likeness(a, b) : 0), true);
  return pairing.withLoneDocument();
}

function actionOf(step: Value, key: string): string | undefined {
  return textAt(step, key)
    ?.trim()
    .replace(key === 'uses' ? /@.*/ : /$^/, '');
}

function linesIn(text: string): string[] {
  return text.trim().split(/\s*\n\s*/);
}

/** Whether two steps use one action, or run nearly the same. */
function doesTheSame(a: Value, b: Value): boolean {
  if (actionOf(a, 'uses')) return actionOf(a, 'uses') === actionOf(b, 'uses');
  const [one, other] = [actionOf(a, 'run'), actionOf(b, 'run')];
  if (!one || !other) return false;
  const share = (split: (text: string) => string[]): number => {
    const [mine, theirs] = [new Set(split(one)), new Set(split(other))];
    return [...mine].filter((part) => theirs.has(part)).length / Math.max(mine.size, theirs.size);
  };
  return (
    `${one} `.startsWith(`${other} `) ||
    `${other} `.startsWith(`${one} `) ||
    share(linesIn) >= 0.5 ||
    share((text) => text.split(/\s+/)) >= 0.75
  );
}
