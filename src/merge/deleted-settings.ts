import { groupBy } from '../base/objects.js';
import { type Member, meaningOf } from '../formats/syntax.js';
import type { Trees } from './comments.js';
import { requirementName } from './versions.js';

interface Setting {
  member: Member;
  key: string;
  /** With its value, unless it is a package. */
  whole: string;
}

/** The settings that the user has deleted and that the config still has, wherever it keeps them now. */
export class DeletedSettings {
  /** As members of the config's version. */
  private known: Set<Member> | undefined;

  constructor(private readonly trees: Trees) {}

  returnsIn(theirs: Member): boolean {
    this.known ??= this.find();
    const { known } = this;
    const holds = (member: Member): boolean =>
      known.has(member) || (member.value.kind !== 'scalar' && member.value.members.some(holds));
    return known.size > 0 && holds(theirs);
  }

  private find(): Set<Member> {
    const { base, ours, theirs } = this.trees;
    const [was = [], mine = [], other = []] = [base, ours, theirs].map((tree) => (tree ? settingsIn(tree, false) : []));
    const counter = (settings: Setting[], by: 'key' | 'whole'): ((setting: Setting) => number) => {
      const groups = groupBy(settings, (each) => each[by]);
      return (setting) => groups.get(setting[by])?.length ?? 0;
    };
    const [keysBefore, myKeys] = [counter(was, 'key'), counter(mine, 'key')];
    const [before, inOurs, inTheirs] = [counter(was, 'whole'), counter(mine, 'whole'), counter(other, 'whole')];
    // A key that is still there was changed, and a setting that the config has more often now is a new one.
    const isDeleted = (each: Setting): boolean =>
      inOurs(each) === 0 && myKeys(each) < keysBefore(each) && inTheirs(each) <= before(each);
    return new Set(other.filter(isDeleted).map(({ member }) => member));
  }
}

/** Each package, and each key with its plain value that stands outside a list. */
function settingsIn(member: Member, isPackage: boolean): Setting[] {
  const { keys, value } = member;
  if (value.kind === 'scalar') {
    const key = keys.at(-1) ?? (isPackage ? requirementName(String(value.data)) : undefined);
    return key === undefined ? [] : [{ member, key, whole: isPackage ? key : `${key} ${meaningOf(value)}` }];
  }
  const holdsPackages =
    /^(.*dependencies|dependency-groups)$/i.test(keys.at(-1) ?? '') || (isPackage && value.kind === 'list');
  const isSearched = holdsPackages || value.kind === 'map' || value.members[0]?.head === '---';
  return isSearched ? value.members.flatMap((each) => settingsIn(each, holdsPackages)) : [];
}
