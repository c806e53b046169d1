import { groupBy } from '../base/objects.js';
import { type Member, meaningOf } from '../formats/syntax.js';
import type { Trees } from './comments.js';

interface Setting {
  key: string | undefined;
  /** With its value. */
  whole: string;
}

/** The settings that the user has deleted and that the config still has, wherever it keeps them now. */
export class DeletedSettings {
  private known: Set<string> | undefined;

  constructor(private readonly trees: Trees) {}

  returnsIn(theirs: Member): boolean {
    this.known ??= this.find();
    const { known } = this;
    return known.size > 0 && settingsIn(theirs).some(({ whole }) => known.has(whole));
  }

  private find(): Set<string> {
    const { base, ours, theirs } = this.trees;
    const [was = [], mine = [], other = []] = [base, ours, theirs].map(settingsIn);
    const counter = (settings: Setting[], by: keyof Setting): ((setting: Setting) => number) => {
      const groups = groupBy(settings, (each) => each[by] ?? '');
      return (setting) => groups.get(setting[by] ?? '')?.length ?? 0;
    };
    const [keysBefore, myKeys] = [counter(was, 'key'), counter(mine, 'key')];
    const [before, inOurs, inTheirs] = [counter(was, 'whole'), counter(mine, 'whole'), counter(other, 'whole')];
    // A key that is still there was changed, and a setting that the config has more often now is a new one.
    const isDeleted = (each: Setting): boolean =>
      inOurs(each) === 0 && myKeys(each) < keysBefore(each) && inTheirs(each) <= before(each);
    return new Set(was.filter(isDeleted).map(({ whole }) => whole));
  }
}

/** Each key with its plain value, wherever it stands outside a list. */
function settingsIn(member: Member | undefined): Setting[] {
  if (!member) return [];
  const { keys, value } = member;
  const key = keys.at(-1);
  if (value.kind === 'scalar') return key === undefined ? [] : [{ key, whole: `${key} ${meaningOf(value)}` }];
  return value.kind === 'map' || value.members[0]?.head === '---' ? value.members.flatMap(settingsIn) : [];
}
