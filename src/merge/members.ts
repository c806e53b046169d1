import { NAMES, textAt } from '../formats/identity.js';
import { type Collection, keyOf, type Member, meaningOf, printValue } from '../formats/syntax.js';
import { contestedAmong, isNegation, type ListRules, mayBeRenamed } from './list-rules.js';
import { likeness, type Pairs, pairNew, pairWithBase, withoutMarker } from './pairing.js';

/** What the merge of a list's or map's members leaves to the merge of the whole file. */
export interface MemberMerger {
  /** Both have the member. */
  both(base: Member | undefined, ours: Member, theirs: Member): Member;
  /** Only the config has it. */
  added(theirs: Member): Member | undefined;
  /** The config dropped it. Gives it back if it stays. `hasHeirs` tells whether several new members resemble it. */
  dropped(base: Member, ours: Member, isReplaced: boolean, hasHeirs: () => boolean): Member | undefined;
  /** The user deleted it. Gives it back if it returns. */
  deleted(base: Member, theirs: Member, hasHeirs: () => boolean): Member | undefined;
  /** Picks a side. A clash is `firm` if it is one of meaning, and not just of doubt about what belongs together. */
  clash<Result>(ours: () => Result, theirs: () => Result, firm: boolean): Result;
}

/** What lies between two members that all three versions have. */
interface Stretch {
  base: Member[];
  ours: Member[];
  theirs: Member[];
}

const MOST_COMPARISONS = 40_000;

const inverse = (pairs: Pairs): Pairs => new Map([...pairs].map(([one, other]) => [other, one]));
const sameOrder = (a: Member[], b: Member[]): boolean => a.every((member, index) => member === b[index]);

/** Decides which members a merged list or map has, and in what order. */
export class MembersMerge {
  /** To the base's members. */
  private readonly fromOurs: Pairs;
  private readonly fromTheirs: Pairs;
  private readonly inOurs: Pairs;
  private readonly inTheirs: Pairs;
  /** Members that both have added: from the config's to the user's, and back. */
  private readonly twins: Pairs;
  private readonly twinsBack: Pairs;
  private readonly places: Map<Member, number>;
  /** Those of the base that neither side has any more. */
  private readonly gone: Member[];
  private readonly isList: boolean;
  private readonly isSorted: boolean;
  /** Twins that go where the config has them, as the config's side of a clash. */
  private displaced = new Set<Member>();

  constructor(
    private readonly base: Member[],
    private readonly ours: Collection,
    private readonly theirs: Collection,
    private readonly rules: ListRules,
    private readonly merger: MemberMerger,
  ) {
    [this.fromOurs, this.fromTheirs] = [
      pairWithBase(base, ours, rules.nameOf),
      pairWithBase(base, theirs, rules.nameOf),
    ];
    [this.inOurs, this.inTheirs] = [inverse(this.fromOurs), inverse(this.fromTheirs)];
    this.isList = ours.kind === 'list';
    const isTwinless = rules.isSequence && this.isList;
    this.twins = isTwinless
      ? new Map()
      : pairNew(this.newIn(ours.members), this.newIn(theirs.members), ours.kind, base.length === 0, rules.nameOf);
    this.twinsBack = inverse(this.twins);
    this.places = new Map(base.map((member, index) => [member, index]));
    this.gone = base.filter((member) => !this.inOurs.has(member) && !this.inTheirs.has(member));
    const ascends = ({ members }: Collection): boolean =>
      members.every((member, index) => index === 0 || keyOf(members[index - 1] as Member) < keyOf(member));
    this.isSorted =
      !this.isList && !rules.isSequence && (ours.isFlow || base.length > 2) && ascends(ours) && ascends(theirs);
  }

  run(): Member[] {
    const { base, ours, theirs, merger } = this;
    const isShared = (member: Member | undefined): member is Member =>
      !!member && this.inOurs.has(member) && this.inTheirs.has(member);
    const stretches = new Map<Member | undefined, Stretch>();
    const split = (name: keyof Stretch, members: Member[], toBase?: Pairs): Member[] => {
      const order: Member[] = [];
      for (const member of members) {
        const origin = toBase ? toBase.get(member) : member;
        if (isShared(origin)) order.push(origin);
        else if (stretches.has(order.at(-1))) stretches.get(order.at(-1))?.[name].push(member);
        else stretches.set(order.at(-1), { base: [], ours: [], theirs: [], [name]: [member] });
      }
      return order;
    };
    const [was, mine, other] = [
      split('base', base),
      split('ours', ours.members, this.fromOurs),
      split('theirs', theirs.members, this.fromTheirs),
    ];
    const build = (order: Member[]): Member[] =>
      [undefined, ...order].flatMap((anchor, index) => {
        const stretch = stretches.get(anchor);
        const shared = anchor
          ? [merger.both(anchor, this.inOurs.get(anchor) as Member, this.inTheirs.get(anchor) as Member)]
          : [];
        return stretch ? shared.concat(this.mergeStretch(stretch, index === 0, index === order.length)) : shared;
      });
    const apart = [...stretches.values()].flatMap((stretch) => this.twinsApart(stretch));
    const inTheirPlaces = (): Member[] => {
      this.displaced = new Set(apart);
      return build(other);
    };
    if (apart.length > 0) return merger.clash(() => build(mine), inTheirPlaces, true);
    if (sameOrder(mine, other)) return build(mine);

    const order = sameOrder(was, mine) ? other : mine;
    const [still, side] = order === mine ? [other, 'theirs' as const] : [mine, 'ours' as const];
    const following = new Map([undefined, ...order].map((member, index) => [member, order[index]]));
    // In a list, a new item belongs between the two that it was put between.
    const losesPlace = [undefined, ...still].some(
      (anchor, index) =>
        following.get(anchor) !== still[index] && this.newIn(stretches.get(anchor)?.[side] ?? []).length > 0,
    );
    const isUnclear = !sameOrder(was, still) || (losesPlace && this.isList && !this.rules.isSet);
    return isUnclear
      ? merger.clash(
          () => build(mine),
          () => build(other),
          this.isList,
        )
      : build(order);
  }

  /** Those that the config adds here and the user elsewhere, if the place matters: a step, or a variable that another uses. */
  private twinsApart({ ours, theirs }: Stretch): Member[] {
    const here = new Set(ours);
    const apart = theirs.filter((member) => this.twins.has(member) && !here.has(this.twins.get(member) as Member));
    if (apart.length === 0 || this.rules.holdsSteps) return apart;
    const text = this.theirs.members.map(({ value }) => printValue(value)).join('\n');
    const used = new Set([...text.matchAll(/\$[{(]?(\w+)/g)].map(([, name]) => name));
    return apart.filter(({ keys, value }) => used.has(keys[0] ?? textAt(value, 'name')));
  }

  private newIn(members: Member[]): Member[] {
    return members.filter((member) => !this.fromOurs.has(member) && !this.fromTheirs.has(member));
  }

  private mergeStretch(stretch: Stretch, isFirst: boolean, isLast: boolean): Member[] {
    const { merger, rules, twins, twinsBack } = this;
    const { base, ours, theirs } = stretch;
    const meanings = (members: Member[]): string => members.map(({ value }) => meaningOf(value)).join('\n');
    const [myNew, theirNew] = [
      this.newIn(ours).filter((each) => !twinsBack.has(each)),
      this.newIn(theirs).filter((each) => !twins.has(each)),
    ];
    const gone = base.filter((member) => !this.inOurs.has(member) && !this.inTheirs.has(member));
    const whole = (firm: boolean, [mine, other] = [myNew, theirNew]): Member[] =>
      merger.clash(
        () => this.interleave(stretch, new Set(other), new Set()),
        () => this.interleave(stretch, new Set(), new Set(mine)),
        firm,
      );

    if (rules.isSequence && this.isList) {
      if (meanings(ours) === meanings(theirs)) return ours;
      if (meanings(base) !== meanings(ours) && meanings(base) !== meanings(theirs))
        return merger.clash(
          () => ours,
          () => theirs.flatMap((member) => merger.added(member) ?? []),
          false,
        );
    }
    const bothAdd = myNew.length > 0 && theirNew.length > 0;
    if (bothAdd && rules.isSequence) return whole(true);
    if (bothAdd && [myNew, theirNew].some((members) => members.some(isNegation)))
      return whole(true, contestedAmong(myNew, theirNew));
    // Two lists that were written apart may well do the same in other words.
    const isNameless = ({ value }: Member): boolean => NAMES.every((name) => name(value) === undefined);
    const mayRepeat =
      this.isList && !rules.isSet && this.base.length === 0 && (rules.holdsSteps || theirs.some(isNameless));
    if (mayRepeat && theirNew.length > 0 && this.twins.size < this.ours.members.length) return whole(true);
    // Both took an item out, and one put another in its place: it may be that item, changed past recognition.
    if (this.isList && !rules.isCatalogue && gone.length > 0 && myNew.length + theirNew.length > 0) return whole(false);
    // The config adds a step among steps that the user has all taken out.
    const isStranded = (member: Member): boolean => {
      const at = theirs.indexOf(member);
      const sides = [theirs.slice(0, at), theirs.slice(at + 1)].map((near) =>
        near.some((each) => this.fromTheirs.has(each)),
      );
      return sides.some(Boolean) && (sides[0] === true || isFirst) && (sides[1] === true || isLast);
    };
    if (this.isList && !rules.isSet && theirs.length < 1000 && theirNew.some(isStranded)) return whole(false);
    // Where the config puts one step in the place of one that the user edited, their side is to have only theirs.
    const isEditedAndDropped = (member: Member): boolean => {
      const origin = this.fromOurs.get(member);
      return !!origin && meaningOf(origin.value) !== meaningOf(member.value);
    };
    if (rules.holdsSteps && base.length === 1 && theirNew.length === 1 && ours.some(isEditedAndDropped))
      return whole(false, [[], theirNew]);

    const suspects = this.gone.length * theirNew.length > MOST_COMPARISONS ? gone.slice(0, 100) : this.gone;
    const isInItsPlace = (old: Member): boolean =>
      !this.isList && gone.length === 1 && gone[0] === old && theirNew.length === 1;
    const returning = new Set(
      theirNew.filter((added) => suspects.some((old) => mayBeRenamed(old, added, isInItsPlace(old)))),
    );
    const without = (left: Set<Member>) => () => this.interleave(stretch, left, new Set());
    return returning.size > 0 ? merger.clash(without(returning), without(new Set()), true) : without(returning)();
  }

  /** Each side's new members stand where it put them among the base's. `left` and `leftOfOurs` are left out. */
  private interleave({ base, ours, theirs }: Stretch, left: Set<Member>, leftOfOurs: Set<Member>): Member[] {
    const { merger, twins, twinsBack, fromOurs, fromTheirs } = this;
    const [myPlaces, theirPlaces] = [this.placesOf(ours, fromOurs), this.placesOf(theirs, fromTheirs)];
    const indexes = new Map(ours.map((member, index) => [member, index]));
    const twinsHere = new Set(theirs.flatMap((member) => twins.get(member) ?? []));
    const isReplaced = this.isList && !this.rules.isSet && this.newIn(theirs).length > 0;
    const merged: (Member | undefined)[] = [];
    let next = 0;
    const takeOurs = (): void => {
      const member = ours[next++] as Member;
      const [origin, twin] = [fromOurs.get(member), twinsBack.get(member)];
      if (origin) merged.push(merger.dropped(origin, member, isReplaced, () => this.hasHeirs(origin, this.theirs)));
      else if (twin) merged.push(this.displaced.has(twin) ? undefined : this.mergeTwins(member, twin));
      else if (!leftOfOurs.has(member)) merged.push(member);
    };
    const oursComesFirst = (member: Member, place: number): boolean => {
      const [mine, myPlace] = [ours[next], myPlaces[next] ?? 0];
      if (!mine || (twinsHere.has(mine) && !this.isSorted)) return false;
      if (this.isSorted) return keyOf(mine) < keyOf(member);
      if (myPlace !== place) return myPlace < place;
      // What takes a member's place comes before what follows that member.
      const above = Number.isFinite(place) ? this.base[Math.floor(place)] : base.at(-1);
      if (above && this.inOurs.has(above) !== this.inTheirs.has(above)) return !this.inOurs.has(above);
      return this.isList && this.rules.isSet;
    };
    for (const [index, member] of theirs.entries()) {
      const [origin, twin] = [fromTheirs.get(member), this.displaced.has(member) ? undefined : twins.get(member)];
      if (twin) while (next <= (indexes.get(twin) ?? -1)) takeOurs();
      if (twin || left.has(member)) continue;
      while (oursComesFirst(member, theirPlaces[index] as number)) takeOurs();
      merged.push(
        origin ? merger.deleted(origin, member, () => this.hasHeirs(origin, this.ours)) : merger.added(member),
      );
    }
    while (next < ours.length) takeOurs();
    return merged.filter((member) => member !== undefined);
  }

  /** Where a side has only renamed members, their order still tells which is which. With one more, it does not. */
  private hasHeirs(old: Member, side: Collection): boolean {
    const nameOf = withoutMarker(this.rules.nameOf);
    if (nameOf(old)) return this.newIn(side.members).some((added) => nameOf(added) === nameOf(old));
    if (old.value.kind === 'scalar' || side.members.length <= this.base.length) return false;
    return this.newIn(side.members).filter((added) => likeness(old.value, added.value) >= 0.4).length > 1;
  }

  private mergeTwins(ours: Member, theirs: Member): Member {
    const { merger } = this;
    const isDocument = ours.head === '---';
    if (!this.isList || isDocument || ours.value.kind === 'scalar' || meaningOf(ours.value) === meaningOf(theirs.value))
      return merger.both(undefined, ours, theirs);
    return merger.clash(
      () => ours,
      () => merger.added(theirs) ?? ours,
      true,
    );
  }

  /** The place in the base of each member. A new one lies just before the next that its side has kept. */
  private placesOf(members: Member[], toBase: Pairs): number[] {
    let following = Number.POSITIVE_INFINITY;
    const places = members.toReversed().map((member) => {
      const place = this.places.get(toBase.get(member) as Member);
      following = place ?? following;
      return place ?? following - 0.5;
    });
    return places.reverse();
  }
}
