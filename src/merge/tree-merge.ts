import { dataOf } from '../formats/data.js';
import {
  graft,
  isOneLine,
  movedValue,
  onOneLine,
  reindent,
  type Units,
  unitOf,
  withComments,
  withMembers,
  withValue,
} from '../formats/graft.js';
import { textAt } from '../formats/identity.js';
import {
  type Collection,
  liesBelow,
  type Member,
  meaningOf,
  memberAt,
  printMember,
  printValue,
  type Value,
} from '../formats/syntax.js';
import type { Format } from '../formats/table.js';
import { mergeBlockText } from './block-text.js';
import { dropRepeatedComments, mergeLayout, newComments, type Trees, withOrphans } from './comments.js';
import { DeletedSettings } from './deleted-settings.js';
import type { Side } from './hunks.js';
import { rulesFor } from './list-rules.js';
import { type MemberMerger, MembersMerge } from './members.js';
import { MovedPackages, movedPackage } from './moved-packages.js';
import { pathOf, VersionRules } from './versions.js';

/** One three-way merge of syntax trees into the user's own text. Where both changed the same thing, `side` wins. */
export class TreeMerge {
  readonly clashes = { firm: 0, all: 0 };
  readonly decisions: string[] = [];
  private readonly versions: VersionRules;
  private readonly units: Units;
  /** Members with comments of the config's, which may stand elsewhere already. */
  private readonly grafted: Member[] = [];
  /** Lists and maps that were merged member by member, as opposed to taken whole. */
  private readonly rebuilt = new WeakSet<Value>();
  private readonly deleted: DeletedSettings;
  private readonly movedPackages: MovedPackages;

  constructor(
    private readonly trees: Trees,
    private readonly side: Side,
    private readonly path: string,
    private readonly format: Format['name'],
  ) {
    this.versions = new VersionRules(path, format);
    this.deleted = new DeletedSettings(trees);
    this.movedPackages = new MovedPackages(trees, this.versions);
    this.units = format === 'JSON' ? [unitOf(trees.theirs), unitOf(trees.ours)] : ['', ''];
  }

  run(): Member {
    const { base, ours, theirs } = this.trees;
    const merged = this.member(base, ours, theirs, [], undefined);
    dropRepeatedComments(merged, this.grafted, this.trees);
    return merged;
  }

  private clash<Result>(ours: () => Result, theirs: () => Result, firm: boolean): Result {
    this.clashes.all++;
    if (firm) this.clashes.firm++;
    return this.side === 'ours' ? ours() : theirs();
  }

  /** Comments and blank lines. `theirs` is indented as `ours` is. */
  private layout(base: string | undefined, ours: string, theirs: string): string {
    return (
      mergeLayout(base, ours, theirs) ??
      this.clash(
        () => ours,
        () => theirs,
        false,
      )
    );
  }

  private member(
    base: Member | undefined,
    ours: Member,
    theirs: Member,
    path: string[],
    holder: Collection | undefined,
  ): Member {
    if (base && printMember(base) === printMember(theirs)) return ours;
    const moved = (text: string): string => reindent(text, theirs.indent, ours.indent, this.units);
    const [value, winner] = this.value(base, ours, theirs, path, holder);
    const isRespelled = base?.head === ours.head && ours.keys.length > 0;
    const merged = {
      ...ours,
      head: isRespelled ? moved(theirs.head) : ours.head,
      lead: this.layout(base?.lead, ours.lead, moved(theirs.lead)),
      // A version's comment may say what it stands for.
      trail:
        mergeLayout(base?.trail, ours.trail, moved(theirs.trail)) ??
        (winner ? { ours, theirs }[winner].trail : this.layout(base?.trail, ours.trail, moved(theirs.trail))),
    };
    if (merged.lead !== '' && !merged.gap.startsWith('\n') && holder?.isFlow) merged.gap = `\n${ours.indent}`;
    if (merged.lead !== ours.lead) this.grafted.push(merged);
    if (value === ours.value) return merged;
    if (this.rebuilt.has(value)) return Object.assign(merged, { value });
    // The user's comments within a value outlive it.
    const inner = (member: Member | undefined): Member | undefined =>
      member && { ...member, lead: '', gap: '', trail: '', comma: '' };
    const taken = withValue(merged, value);
    const kept =
      winner === 'theirs' && this.side === 'theirs' ? [] : newComments(inner(ours), inner(base), inner(taken));
    return Object.assign(merged, withComments(taken, kept));
  }

  /** Also gives the side whose value was picked, where both had changed it. */
  private value(
    base: Member | undefined,
    ours: Member,
    theirs: Member,
    path: string[],
    holder: Collection | undefined,
  ): [Value, Side?] {
    const [was, mine, other] = [base?.value, ours.value, theirs.value];
    const taken = (): Value => {
      const moved = movedValue(other, theirs.indent, ours.indent, this.units);
      return holder && isOneLine(holder) ? onOneLine(moved, ' ', ours.head) : moved;
    };
    const spelling = (member: Member): string =>
      reindent(member.value.pre.trim() + printValue(member.value), member.indent, '');
    if (spelling(ours) === spelling(theirs) || (base && spelling(base) === spelling(theirs))) return [mine];
    if (base && meaningOf(base.value) !== meaningOf(other) && this.isPinned(base, ours, path, theirs))
      return this.clash<[Value, Side]>(
        () => [mine, 'ours'],
        () => [taken(), 'theirs'],
        true,
      );
    if (base && spelling(base) === spelling(ours) && !this.movesInto(theirs, path)) return [taken()];
    if (mine.kind !== 'scalar' && other.kind === mine.kind) {
      const before = was?.kind === mine.kind ? was : undefined;
      if (mine.isFlow === other.isFlow || !was || meaningOf(was) !== meaningOf(mine))
        return [this.collection(before, ours, theirs, path)];
    }

    const [wasMeant, myMeaning, theirMeaning] = [was, mine, other].map((value) => value && meaningOf(value));
    // JSON's numbers may differ in more digits than a parser keeps.
    const isExact =
      this.format !== 'JSON' ||
      mine.kind !== 'scalar' ||
      typeof mine.data !== 'number' ||
      Math.abs(mine.data) < 2 ** 53;
    if (isExact && (myMeaning === theirMeaning || wasMeant === theirMeaning)) return [mine];
    if (isExact && wasMeant === myMeaning) return [taken()];
    const winner = this.versions.higher(was, mine, other, path);
    if (winner) {
      const [yours, configs] = [mine, other].map((value) => dataOf(value));
      this.decide(
        path,
        winner === 'ours'
          ? `your ${yours} stays, as the config's ${configs} is no higher`
          : `the config's ${configs} replaces your lower ${yours}`,
      );
      return [winner === 'ours' ? mine : taken(), winner];
    }
    const byLines =
      base &&
      mergeBlockText(base, ours, taken(), this.versions.listsRequirements(path), (...args) => this.clash(...args));
    return byLines
      ? [byLines]
      : this.clash<[Value, Side]>(
          () => [mine, 'ours'],
          () => [taken(), 'theirs'],
          true,
        );
  }

  /** Whether the user has put a comment such as `# pinned` on a version, or on a table or step whose version `theirs` changes. */
  private isPinned(base: Member, ours: Member, path: string[], theirs?: Member): boolean {
    const { value } = ours;
    const key = ['version', 'uses'].find((each) => memberAt(value, each));
    const [was, mine, other] = [base, ours, theirs].map((each) => (key ? memberAt(each?.value, key) : each)?.value);
    if (mine?.kind !== 'scalar' || (was && other && meaningOf(was) === meaningOf(other))) return false;
    const around = key ? { ...ours, value: mine } : ours;
    return this.versions.isPinnedBy(newComments(around, base), mine, key ? [...path, key] : path);
  }

  private collection(base: Collection | undefined, oursMember: Member, theirsMember: Member, path: string[]): Value {
    const ours = oursMember.value as Collection;
    const theirs = theirsMember.value as Collection;
    const moved = (text: string): string => reindent(text, theirsMember.indent, oursMember.indent, this.units);
    const asOurs = (): Collection =>
      movedValue(theirs, theirsMember.indent, oursMember.indent, this.units) as Collection;
    const rules = rulesFor([base, ours, theirs], path, this.format, this.versions.listsRequirements(path));
    const properties = ({ tag, anchor }: Collection): string => `${tag} ${anchor}`;
    const takesProperties =
      properties(ours) !== properties(theirs) && (!base || properties(base) !== properties(theirs));
    const areNumbers =
      ours.kind === 'list' &&
      ours.members.some(({ value }) => value.kind === 'scalar' && typeof value.data !== 'string');
    const hasBlocks =
      ours.isFlow &&
      !theirs.isFlow &&
      theirs.members.some(({ value }) => (value.kind === 'scalar' ? value.endsLine : !value.isFlow));
    const isLayoutShared =
      ours.isFlow === theirs.isFlow && (!base || base.isFlow === ours.isFlow) && !ours.omits === !theirs.omits;
    const bothChangeSequence =
      rules.isSequence && ours.kind === 'list' && !!base && new Set([base, ours, theirs].map(meaningOf)).size === 3;
    if (
      hasBlocks ||
      bothChangeSequence ||
      (!base && areNumbers && meaningOf(ours) !== meaningOf(theirs)) ||
      (takesProperties && (!isLayoutShared || !base || properties(base) !== properties(ours)))
    )
      return this.clash<Value>(() => ours, asOurs, !hasBlocks);

    // One that the user has emptied no longer shows how its members are laid out.
    const holder = ours.members.length > 0 || (!ours.isFlow && !theirs.isFlow) ? ours : asOurs();
    const orphans = new Map<Member, string[]>();
    const members = new MembersMerge(
      base?.members ?? [],
      ours,
      theirs,
      rules,
      this.mergerFor(holder, path, orphans),
    ).run();
    const frame = { ...holder, ...(takesProperties && { tag: theirs.tag, anchor: theirs.anchor }) };
    if (isLayoutShared && holder === ours) {
      frame.open = this.layout(base?.open, ours.open, moved(theirs.open));
      frame.close = this.layout(base?.close, ours.close, moved(theirs.close));
      if (base && base.trailingComma === ours.trailingComma && !isOneLine(ours) && theirs.members.length > 0)
        frame.trailingComma = theirs.trailingComma;
    }
    const merged = members.length === 0 && holder !== ours ? ours : withOrphans(frame, members, orphans);
    if (holder === ours) this.rebuilt.add(merged);
    return merged;
  }

  private mergerFor(holder: Collection, path: string[], orphans: Map<Member, string[]>): MemberMerger {
    const fitted = (theirs: Member): Member => {
      const member = { ...(holder.members.length > 0 ? graft(theirs, holder, this.units) : theirs) };
      this.grafted.push(member);
      return member;
    };
    const [nothing, describe] = [
      () => undefined,
      (member: Member): string[] => [...pathOf(path, member), ...labelOf(member)],
    ];
    return {
      clash: (ours, theirs, firm) => this.clash(ours, theirs, firm),
      both: (base, ours, theirs) => this.member(base, ours, theirs, pathOf(path, ours), holder),
      added: (theirs) => {
        const moved = this.movedPackage(theirs, path);
        const returns = !moved && this.deleted.returnsIn(theirs);
        if (moved === 'twice' || returns || this.takesSubTables(theirs, path))
          return this.clash(
            () => this.withoutClashes(theirs, path, fitted),
            () => fitted(theirs),
            true,
          );
        if (moved !== 'removed') return fitted(theirs);
        return void this.decide(describe(theirs), 'you removed it, and the config only moved it');
      },
      dropped: (base, ours, isReplaced, hasHeirs) => {
        if (meaningOf(base.value) === meaningOf(ours.value)) {
          if (this.isPinned(base, ours, pathOf(path, ours))) return this.clash(() => ours, nothing, true);
          orphans.set(ours, newComments(ours, base));
          return orphans.get(ours)?.length ? ours : undefined;
        }
        if (isReplaced || !this.versions.isOnlyRaised(base.value, ours.value, pathOf(path, ours)))
          return this.clash(() => ours, nothing, hasHeirs());
        this.decide(describe(ours), 'the config dropped it, but it stays, as you raised its version');
        return ours;
      },
      deleted: (base, theirs, hasHeirs) => {
        if (meaningOf(base.value) === meaningOf(theirs.value)) return undefined;
        if (!this.versions.isOnlyRaised(base.value, theirs.value, pathOf(path, theirs)) || hasHeirs())
          return this.clash(nothing, () => fitted(theirs), hasHeirs());
        const moved = this.movedPackages.raisedIn(theirs.value, pathOf(path, theirs));
        if (moved === 'lower') return this.clash(nothing, () => fitted(theirs), true);
        if (moved)
          return void this.decide(describe(theirs), "you moved it, and the config's version is no higher than yours");
        return void this.decide(describe(theirs), 'you removed it, and the config only raised its version');
      },
    };
  }

  private movedPackage(theirs: Member, path: string[]): ReturnType<typeof movedPackage> {
    return this.path.endsWith('package.json') ? movedPackage(this.trees, pathOf(path, theirs), theirs) : undefined;
  }

  /** What the user's side gets of a new member that clashes: of a section of packages, all the others. */
  private withoutClashes(theirs: Member, path: string[], fitted: (member: Member) => Member): Member | undefined {
    const { value } = theirs;
    if (value.kind !== 'map' || !/dependencies$/i.test(theirs.keys.at(-1) ?? '')) return undefined;
    const others = value.members.filter(
      (each) => !this.movedPackage(each, pathOf(path, theirs)) && !this.deleted.returnsIn(each),
    );
    return others.length > 0 ? fitted({ ...theirs, value: withMembers(value, others) }) : undefined;
  }

  /** In TOML, a table such as `[list.more]` belongs to the last `[[list]]` above it, however far above. */
  private takesSubTables({ head }: Member, path: string[]): boolean {
    const root = this.trees.ours.value;
    return head.startsWith('[[') && root.kind === 'map' && root.members.some(({ keys }) => liesBelow(keys, path));
  }

  /** Whether a list or map that only the config changed gains something that the user has deleted or keeps elsewhere. */
  private movesInto(theirs: Member, path: string[]): boolean {
    const { value } = theirs;
    return (
      value.kind !== 'scalar' &&
      (this.deleted.returnsIn(theirs) ||
        value.members.some((member) => this.movedPackage(member, path) || this.takesSubTables(member, path)))
    );
  }

  private decide(path: string[], what: string): void {
    this.decisions.push(`${path.filter(Boolean).join('.') || this.path}: ${what}`);
  }
}

function labelOf({ keys, value }: Member): string[] {
  return keys.length > 0
    ? []
    : [value.kind === 'scalar' ? String(value.data) : (textAt(value, 'name') ?? textAt(value, 'uses') ?? '')];
}
