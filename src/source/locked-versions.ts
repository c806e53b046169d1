// Holds npm to a lock file that it cannot read itself: each locked version becomes an override of the ranges that it fits.

import { groupBy, isPlainObject, own, type PlainObject } from '../base/objects.js';
import { maxSatisfying, validRange } from '../base/versions.js';
import type { LockedPackage, LockGraph } from './lock-graphs.js';
import { localPath } from './package-specs.js';

/** A dependency of the config, or of a local package that it needs. `member` is that one's path from the lock file. */
export type Need = [member: string, name: string, spec: string];

const VERSION = /^\d+\.\d+\.\d+(-[\w.-]+)?$/;

export class LockedVersions {
  /** Of each package, highest first. */
  private readonly versions: Map<string, string[]>;

  constructor(
    private readonly graph: LockGraph,
    needs: Need[],
  ) {
    const reached = new Set(needs.map((need) => graph.find(...need)));
    for (const each of reached) for (const next of each?.dependencies() ?? []) reached.add(next);
    // Another member of the workspace may have a higher version than the config does.
    this.versions = new Map([
      ...versionsOf(graph.all),
      ...versionsOf([...reached].filter((each) => each !== undefined)),
    ]);
  }

  /** The spec that gives just what is locked, as far as the lock file tells. */
  pin([member, name, spec]: Need): string {
    const locked = this.graph.find(member, name, spec);
    if (localPath(spec, '')) return spec;
    const [, aliased, range = spec] = /^npm:(@?[^@]+)@?(.*)$/.exec(spec) ?? [];
    if (/[:/]/.test(range)) {
      const commit = /(?:#|commit=|\/)([\da-f]{40,64})\b|#([\da-f]{7,})$/
        .exec(locked?.resolution ?? '')
        ?.slice(1)
        .join('');
      const isGit = !/^https?:/.test(spec) || /\.git(#|$)|^https?:\/\/git(hub|lab)\.com\/[^/]+\/[^/#]+(#|$)/.test(spec);
      return commit && isGit ? `${spec.replace(/#.*/, '')}#${commit}` : spec;
    }
    const exact = locked && VERSION.test(locked.version) ? [locked.version] : [];
    const version = validRange(range)
      ? (maxSatisfying(exact, range) ?? maxSatisfying(this.versions.get(aliased ?? name) ?? [], range))
      : exact[0];
    return version ? (aliased ? `npm:${aliased}@` : '') + version : spec;
  }

  /** `overrides`, with each range narrowed to the one locked version that fits it, and with all other packages held. */
  overrides(overrides: PlainObject, unpinned: string[]): PlainObject {
    const narrowed = (written: PlainObject, outer = ''): PlainObject =>
      Object.fromEntries(
        Object.entries(written).map(([selector, value]) => {
          const name = selector === '.' ? outer : selector.replace(/(?<=.)@.*/, '');
          if (isPlainObject(value)) return [selector, narrowed(value, name)];
          const range = validRange(String(value));
          const [only, another] = (this.versions.get(name) ?? []).filter(
            (each) => range && maxSatisfying([each], range),
          );
          return [selector, only && !another ? only : value];
        }),
      );
    const pins = [...this.versions].flatMap(([name, versions]) =>
      own(overrides, name) !== undefined || unpinned.includes(name)
        ? []
        : versions.map((version) => [`${name}@${version}`, version]),
    );
    return { ...narrowed(overrides), ...Object.fromEntries(pins) };
  }
}

function versionsOf(packages: LockedPackage[]): [string, string[]][] {
  const groups = groupBy(
    packages.filter(({ version }) => VERSION.test(version)),
    ({ name }) => name,
  );
  return [...groups].map(([name, each]) => [
    name,
    [...new Set(each.map(({ version }) => version))].sort((a, b) => b.localeCompare(a, 'en', { numeric: true })),
  ]);
}
