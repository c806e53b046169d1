import { getDotted, isPlainObject, own, type PlainObject } from '../base/objects.js';
import { ALL_NPM_SECTIONS } from '../formats/npm-sections.js';
import { localPath } from './package-specs.js';

const PACKAGE = /(?:@[^/@>]+\/)?[^/@>]+(?:@[^/>]+)?/g;

/** The overrides of any package manager in a package.json and in pnpm's `settings`, as npm spells them. */
export function overridesIn(
  manifest: PlainObject,
  settings: PlainObject | undefined,
  dir: string,
  warn: (message: string) => void,
): PlainObject {
  // `$name` stands for the version that the manifest has, also in a section that is not installed.
  const resolved = (value: unknown): unknown => {
    if (isPlainObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, resolved(inner)]));
    if (typeof value !== 'string' || !value.startsWith('$')) return value;
    return (
      ALL_NPM_SECTIONS.map((section) => own(manifest[section] as PlainObject, value.slice(1))).find(Boolean) ?? value
    );
  };
  const overrides = resolved(isPlainObject(manifest.overrides) ? manifest.overrides : {}) as PlainObject;
  for (const others of [manifest.resolutions, getDotted(manifest, 'pnpm.overrides'), settings?.overrides].filter(
    isPlainObject,
  )) {
    for (const [selector, written] of Object.entries(others)) {
      const names = selector.replaceAll('**/', '').replaceAll('@npm:', '@').match(PACKAGE) ?? [];
      const value = String(resolved(written));
      if (names.length === 0 || names.length > 2 || /^(-$|patch:|catalog:|workspace:)/.test(value)) {
        warn(`the override of ${selector} is left out, as npm has nothing like it.`);
        continue;
      }
      const [first = '', second] = names;
      const present = own(overrides, first);
      const inner = isPlainObject(present) ? present : present === undefined ? {} : { '.': present };
      overrides[first] = second
        ? { ...inner, [second]: value }
        : isPlainObject(present)
          ? { ...present, '.': value }
          : value;
    }
  }
  if (getDotted(manifest, 'pnpm.patchedDependencies') ?? settings?.patchedDependencies)
    warn("pnpm's patches are not applied, as npm installs them.");
  return withSpecs(overrides, (spec) => (localPath(spec, dir) ? `file:${localPath(spec, dir)}` : spec));
}

export function withSpecs(overrides: PlainObject, change: (spec: string) => string): PlainObject {
  return Object.fromEntries(
    Object.entries(overrides).map(([selector, value]) => [
      selector,
      isPlainObject(value) ? withSpecs(value, change) : change(String(value)),
    ]),
  );
}
