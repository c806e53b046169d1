// Where a data file names the version of something, and what a change to it means.

import { NPM_SECTIONS } from '../formats/npm-sections.js';
import { keyOf, type Member, meaningOf, type Value } from '../formats/syntax.js';
import type { Format } from '../formats/table.js';
import { fileNameOf } from '../tree/item.js';

interface Version {
  /** The text around it, such as an action's name, which has to stay for two versions to be comparable. */
  subject: string;
  /** How much it allows: 0 for one version only. */
  freedom: number;
  numbers: number[];
}

const FREEDOM: Record<string, number> = { '=': 0, '==': 0, '~': 1, '~=': 1, '^': 2, '>=': 3 };
const REQUIREMENT = /^([a-z\d][\w.-]*)\s*(\[[^\]]*\])?\s*(?=$|[<>=!~;@(])/i;

/** Python's spelling of a package's name does not matter. */
export function requirementName(text: string): string | undefined {
  if (/^(--index-url|-i)\b/.test(text)) return '--index-url';
  const name = REQUIREMENT.exec(text)?.[1]
    ?.toLowerCase()
    .replace(/[-_.]+/g, '-');
  // One package may stand twice, for different platforms.
  return name && name + (/;.*/.exec(text)?.[0].replace(/[\s'"]/g, '') ?? '');
}

/** The versions of one file. A `path` holds the keys from its root, and '' for an item of a list. */
export class VersionRules {
  private readonly name: string;

  constructor(
    path: string,
    private readonly format: Format['name'],
  ) {
    this.name = fileNameOf(path);
  }

  /** Whether the list at `path` holds Python requirements. */
  listsRequirements(path: string[]): boolean {
    const isListed =
      /^(project\.(optional-dependencies\..+|dependencies)|dependency-groups\..+|build-system\.requires|tool\..*dependencies)$/;
    if (this.format === 'INI')
      return /(_requires|^deps)$/.test(path.at(-1) ?? '') || path[0] === 'options.extras_require';
    return this.format === 'requirements' || (this.name === 'pyproject.toml' && isListed.test(path.join('.')));
  }

  /** Which side's version stands where both changed one. Undefined when that is for a person to say. */
  higher(base: Value | undefined, ours: Value, theirs: Value, path: string[]): 'ours' | 'theirs' | undefined {
    const [was, mine, other] = [base, ours, theirs].map((value) => value && this.read(value, path));
    if (!mine || !other) return undefined;
    // Two new ones only go together within one major version.
    const isAlike =
      mine.subject === other.subject &&
      mine.freedom > 0 &&
      mine.freedom === other.freedom &&
      majorOf(mine) === majorOf(other);
    if (base ? !was || !isRaise(was, mine) || !isRaise(was, other) : !isAlike) return undefined;
    return compare(mine, other) >= 0 ? 'ours' : 'theirs';
  }

  /** Whether the user's own comments on a version say that it is meant to stay. */
  isPinnedBy(comments: string[], value: Value, path: string[]): boolean {
    const major = comments.length > 0 ? this.read(value, path)?.numbers[0] : undefined;
    const says = new RegExp(`\\b(pin(ned)?|keep|stay|lock(ed)?|needs?|do not|don't|broken|breaks|v${major})\\b`, 'i');
    return major !== undefined && comments.some((comment) => says.test(comment));
  }

  /** Whether all that differs in `changed` is that versions are higher. */
  isOnlyRaised(base: Value, changed: Value, path: string[]): boolean {
    if (meaningOf(base) === meaningOf(changed)) return true;
    if (base.kind === 'scalar' || changed.kind === 'scalar') {
      const [was, now] = [this.read(base, path), this.read(changed, path)];
      return !!was && !!now && isRaise(was, now);
    }
    const isRaised = (member: Member, index: number): boolean => {
      const other = changed.members[index] as Member;
      return keyOf(member) === keyOf(other) && this.isOnlyRaised(member.value, other.value, pathOf(path, member));
    };
    return base.kind === changed.kind && base.members.length === changed.members.length && base.members.every(isRaised);
  }

  /** The package whose version stands at `path`, if one does. */
  packageAt(value: Value, path: string[]): string | undefined {
    if (value.kind !== 'scalar' || !path.some((key) => /dependenc/i.test(key))) return undefined;
    return path.at(-1) === ''
      ? requirementName(String(value.data))
      : path.at(path.at(-1) === 'version' && this.format === 'TOML' ? -2 : -1);
  }

  /** Each version comes with its path. One that is no number, such as `workspace:*`, may be lower. */
  mayBeLower(one: [Value, string[]], other: [Value, string[]]): boolean {
    const [mine, wanted] = [this.read(...one), this.read(...other)];
    return !mine || !wanted || compare(mine, wanted) < 0;
  }

  private read(value: Value, path: string[]): Version | undefined {
    if (value.kind !== 'scalar' || typeof value.data !== 'string') return undefined;
    const place = path.join(' ');
    const parse = (pattern: RegExp, bare: number): Version | undefined => {
      const { before = '', sign = '', digits, after = '' } = pattern.exec(value.data as string)?.groups ?? {};
      const numbers = digits?.split('.').map(Number);
      // `v4` and `4` take every later minor version.
      const freedom = FREEDOM[sign] ?? Math.max(bare, 3 - (numbers?.length ?? 3));
      return numbers && { subject: before.trim().toLowerCase() + after, freedom, numbers };
    };
    const range = /^(?<before>)(?<sign>[\^~=]|>=|==|~=)? ?v?(?<digits>\d+(\.\d+){0,3})$/;
    if (this.format === 'YAML' && path.at(-1) === 'uses') {
      return parse(/^(?<before>.+@)v?(?<digits>\d{1,4}(\.\d+){0,2})$/, 0);
    }
    if (this.name === 'package.json') {
      if (place === 'packageManager') return parse(/^(?<before>\w+@)(?<digits>\d+\.\d+\.\d+)(\+sha.*)?$/, 0);
      return path.length === 2 && [...NPM_SECTIONS, 'engines'].includes(path[0] as string)
        ? parse(range, 0)
        : undefined;
    }
    if (path.at(-1) === '' && this.listsRequirements(path.slice(0, -1)))
      return parse(/^(?<before>[^<>=!~;@]+)(?<sign>>=|==|~=) ?(?<digits>\d+(\.\d+){0,3})(?<after>\s*[,;].*)?$/, 0);
    const isDependency = /(^| )(dev-|build-)?dependencies \S+( version)?$/.test(place);
    if (isDependency && this.name === 'Cargo.toml') return parse(range, 2);
    return isDependency && this.name === 'pyproject.toml' ? parse(range, 0) : undefined;
  }
}

export function pathOf(path: string[], { keys, head, gap, value }: Member): string[] {
  // The first section of a file and a YAML document add nothing.
  return keys.length > 0
    ? [...path, ...keys]
    : head === '---' || (gap === '' && value.kind !== 'scalar' && !value.isFlow)
      ? path
      : [...path, ''];
}

function compare(a: Version, b: Version): number {
  return [0, 1, 2, 3].map((index) => (a.numbers[index] ?? 0) - (b.numbers[index] ?? 0)).find(Boolean) ?? 0;
}

/** Allowing less than before is a pin, and so a decision. */
function isRaise(was: Version, now: Version): boolean {
  return was.subject === now.subject && now.freedom >= was.freedom && compare(now, was) > 0;
}

function majorOf({ numbers }: Version): string {
  return numbers.slice(0, numbers.findIndex(Boolean) + 1).join();
}
