// Packages that one side has moved to another section, which looks like a removal and an addition.

import { groupBy } from '../base/objects.js';
import { NPM_SECTIONS } from '../formats/npm-sections.js';
import { keyOf, type Member, meaningOf, memberAt, type Value } from '../formats/syntax.js';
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
        .map((mine) => this.versions.mayBeLower([mine.version, mine.path], [wanted.version, wanted.path]));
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

/**
 * A package that the config adds to a section of package.json may be one that the project has in another, which would
 * list it `twice`, or one that the user has `removed` from another. `path` may also be that of a whole new section.
 */
export function movedPackage(
  { base, ours, theirs }: Trees,
  path: string[],
  added: Member,
): 'twice' | 'removed' | undefined {
  const [section = '', name] = path;
  if (!NPM_SECTIONS.includes(section) || path.length > 2) return undefined;
  const find = (file: Member | undefined, key: string): Value | undefined =>
    packagesOf(memberAt(file?.value, key)?.value).get(name ?? '');
  if (name === undefined) {
    const inner = added.value.kind === 'map' ? added.value.members : [];
    return inner.some((member) => movedPackage({ base, ours, theirs }, [section, keyOf(member)], member))
      ? 'twice'
      : undefined;
  }
  for (const other of NPM_SECTIONS.filter((key) => key !== section && !find(theirs, key))) {
    const [was, mine] = [find(base, other), find(ours, other)];
    if (mine && (!was || meaningOf(was) !== meaningOf(mine))) return 'twice';
    if (was && !mine) return 'removed';
  }
  return undefined;
}

const packages = new WeakMap<Value, Map<string, Value>>();

function packagesOf(section: Value | undefined): Map<string, Value> {
  if (section?.kind !== 'map') return new Map();
  if (!packages.has(section))
    packages.set(section, new Map(section.members.map((member) => [keyOf(member), member.value])));
  return packages.get(section) as Map<string, Value>;
}
