// Packages that the user has moved to another section, which looks as if they had removed them.

import { groupBy } from '../base/objects.js';
import { type Member, meaningOf, type Value } from '../formats/syntax.js';
import type { Trees } from './comments.js';
import { pathOf, type VersionRules } from './versions.js';

interface Listed {
  name: string;
  path: string[];
  version: Value;
}

export class MovedPackages {
  private readonly byName = new Map<Member, Map<string, Listed[]>>();

  constructor(
    private readonly trees: Trees,
    private readonly versions: VersionRules,
  ) {}

  /** How the user's version compares, if the config raises one within `value` that they have moved away from there. */
  raisedIn(value: Value, path: string[]): 'lower' | 'high enough' | undefined {
    const { base, ours } = this.trees;
    const areLower = this.listedIn(value, path).flatMap((wanted) => {
      const earlier = this.named(wanted.name, base);
      const isAt = (one: Listed) => (other: Listed) => one.path.join() === other.path.join();
      if (meaningOf(earlier.find(isAt(wanted))?.version ?? wanted.version) === meaningOf(wanted.version)) return [];
      return this.named(wanted.name, ours)
        .filter((mine) => !earlier.some(isAt(mine)))
        .map((mine) => this.versions.isLower([mine.version, mine.path], [wanted.version, wanted.path]));
    });
    return areLower.length === 0 ? undefined : areLower.includes(true) ? 'lower' : 'high enough';
  }

  private named(name: string, file: Member | undefined): Listed[] {
    if (!file) return [];
    if (!this.byName.has(file))
      this.byName.set(
        file,
        groupBy(this.listedIn(file.value, []), (each) => each.name),
      );
    return this.byName.get(file)?.get(name) ?? [];
  }

  private listedIn(value: Value, path: string[]): Listed[] {
    if (value.kind !== 'scalar')
      return value.members.flatMap((member) => this.listedIn(member.value, pathOf(path, member)));
    const name = this.versions.packageAt(value, path);
    return name === undefined ? [] : [{ name, path, version: value }];
  }
}
