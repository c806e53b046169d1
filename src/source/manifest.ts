import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { pathInside, readOwnJson } from '../base/disk.js';
import { inheritedIn, npmSettings } from '../base/environment.js';
import { shortHash } from '../base/hash.js';
import { isPlainObject, own, type PlainObject, unlessEmpty } from '../base/objects.js';
import { parseData, readDataText } from '../formats/data-file.js';
import { LocalPackages, withoutPlaces } from './local-packages.js';
import { lockFileIn } from './lock-files.js';
import type { LockedVersions, Need } from './locked-versions.js';
import { overridesIn, withSpecs } from './overrides.js';
import { localPath, specForNpm } from './package-specs.js';
import { PackageWorkspace } from './package-workspace.js';

const SECTIONS = ['dependencies', 'optionalDependencies'];
/** No such folder exists. npm is sent there for a sibling that it would otherwise fetch from the registry. */
export const UNLISTED_SIBLING = 'unlisted-sibling';

/** The part of a config's package.json that decides what gets installed. */
export interface Manifest {
  names: string[];
  /** Changes whenever an install could give something else. */
  key: string;
  /** Writes the files to run npm on. */
  prepare(folder: string): void;
  /** What of the author's own install cannot be had. */
  warnings: string[];
}

/** For a folder that has a package.json. Undefined if that asks for nothing. */
export function readManifest(dir: string): Manifest | undefined {
  const path = join(dir, 'package.json');
  const name = "the config's package.json";
  const manifest = parseData(readDataText(path, name), 'json', name);
  if (!isPlainObject(manifest)) return undefined;

  // The running CLI stands in for `projectsetup`.
  const declared = SECTIONS.map((section) =>
    Object.entries(isPlainObject(manifest[section]) ? manifest[section] : {}).filter(
      ([each]) => each !== 'projectsetup',
    ),
  );
  const names = declared.flat().map(([each]) => each);
  if (names.length === 0) return undefined;

  const warnings: string[] = [];
  const around = PackageWorkspace.around(dir);
  const workspace = around?.has(dir) ? around : undefined;
  const siblings = workspace?.members() ?? new Map<string, string>();
  const warn = (message: string): unknown => warnings.push(`In the config's dependencies, ${message}`);
  const overrides = {
    ...overridesIn(manifest, undefined, dir, warn),
    ...(workspace && overridesIn(workspace.manifest, workspace.settings, workspace.root, warn)),
  };
  const specs = declared.map(
    (entries) =>
      new Map(entries.map(([each, spec]) => [each, specForNpm(each, String(spec), dir, workspace, siblings)])),
  );
  const overriding: string[] = [];
  const placelessOverrides = withSpecs(overrides, (spec) =>
    overriding.push(spec) && localPath(spec, '') ? 'local' : spec,
  );
  const locals = new LocalPackages(
    [...specs.flatMap((each) => [...each.values()]), ...overriding],
    (each, spec, folder) => specForNpm(each, spec, folder, workspace, workspace?.has(folder) ? siblings : new Map()),
  );
  // npm, yarn and bun also give a sibling to a public package whose range it fits.
  const unlisted = [...(workspace?.settings ? [] : siblings)].flatMap(([sibling, folder]) => {
    const version = readOwnJson<{ version?: string }>(join(folder, 'package.json'))?.version;
    const isSettled = names.includes(sibling) || own(overrides, sibling) !== undefined || locals.has(folder);
    return version && !isSettled ? [[`${sibling}@${version}`, `file:/${UNLISTED_SIBLING}/${sibling}`]] : [];
  });

  const lockFolder = lockFileIn(dir) ? dir : (workspace?.root ?? dir);
  const lock = lockFileIn(lockFolder);
  const lockContent = lock === undefined ? '' : readFileSync(join(lockFolder, lock));
  const isNpms =
    lockFolder === dir && (lock?.endsWith('.json') || (lock === 'yarn.lock' && !lockContent.includes('__metadata:')));
  if (lock === 'bun.lockb')
    warn('bun.lockb is left out, as only bun can read it. "bun install --save-text-lockfile" writes one that counts.');
  const settings = [...new Set([workspace?.root ?? dir, dir])]
    .map((folder) => join(folder, '.npmrc'))
    .filter(existsSync)
    .map((each) => readFileSync(each, 'utf8'))
    .join('\n');

  const prepare = (folder: string): void => {
    const pointed = locals.prepare(folder);
    const wanted = specs.map((section) => new Map([...section].map(([each, spec]) => [each, pointed(spec)])));
    const member = pathInside(lockFolder, dir) ?? '';
    const needs = [
      ...specs.flatMap((section) => [...section].map(([each, spec]): Need => [member, each, spec])),
      ...locals.dependencies().map(([path, each, spec]): Need => [pathInside(lockFolder, path) ?? '', each, spec]),
    ];
    const locked = lock && !isNpms ? readLockedVersions(lockFolder, lock, needs) : undefined;
    const { sections, overrides: held } = pinned(wanted, withSpecs(overrides, pointed), locked, member);
    const installable = {
      private: true,
      allowScripts: manifest.allowScripts ?? workspace?.manifest.allowScripts,
      ...sections,
      overrides: unlessEmpty({ ...held, ...Object.fromEntries(unlisted) }),
    };
    writeFileSync(join(folder, 'package.json'), JSON.stringify(installable));
    if (lock && isNpms) writeFileSync(join(folder, lock), lockContent);
    if (settings) writeFileSync(join(folder, '.npmrc'), settings);
  };
  const machine = [process.platform, process.arch, process.versions.modules, runsScripts(dir)];
  const fingerprint = [
    machine,
    specs.map((each) => withoutPlaces([...each])),
    placelessOverrides,
    unlisted,
    locals.fingerprint(),
    shortHash(lockContent),
    shortHash(settings),
  ];
  return { names, prepare, warnings: [...new Set(warnings)], key: shortHash(JSON.stringify(fingerprint)) };
}

function readLockedVersions(folder: string, file: string, needs: Need[]): LockedVersions | undefined {
  if (file === 'bun.lockb') return undefined;
  const graph = importSync(import('./lock-graphs.js')).readLockGraph(readDataText(join(folder, file), file), file);
  return graph && new (importSync(import('./locked-versions.js')).LockedVersions)(graph, needs);
}

function pinned(
  specs: Map<string, string>[],
  written: PlainObject,
  locked: LockedVersions | undefined,
  member: string,
): { sections: PlainObject; overrides: PlainObject } {
  const pins = specs.map((section) =>
    [...section].map(([name, spec]) => [name, locked?.pin([member, name, spec]) ?? spec] as const),
  );
  // An override would replace an alias, a folder or a git URL with the registry's package of that name.
  const unpinned = pins.flat().flatMap(([name, spec]) => (/^\d/.test(spec) ? [] : name));
  const overrides = locked?.overrides(written, unpinned) ?? written;
  // npm refuses an override that differs from what the manifest itself asks for.
  const overridden = ([name, spec]: readonly [string, string]): [string, string] => {
    const override = own(overrides, name);
    const value = isPlainObject(override) ? override['.'] : override;
    return [name, typeof value === 'string' ? value : spec];
  };
  const sections = SECTIONS.map((section, index) => [section, Object.fromEntries(pins[index]?.map(overridden) ?? [])]);
  return { sections: Object.fromEntries(sections), overrides };
}

/** An install that was made without scripts may lack what they build. */
function runsScripts(dir: string): boolean {
  const variables = new Map(Object.entries(inheritedIn(dir)).map(([name, value]) => [name.toLowerCase(), value]));
  const files = [
    ...[dir, PackageWorkspace.around(dir)?.root ?? dir].map((folder) => join(folder, '.npmrc')),
    variables.get('npm_config_userconfig') ?? join(homedir(), '.npmrc'),
    variables.get('npm_config_globalconfig') ?? join(process.execPath, '../../etc/npmrc'),
  ];
  return (
    [variables.get('npm_config_ignore_scripts'), ...files.map((path) => npmSettings(path).get('ignore-scripts'))].find(
      Boolean,
    ) !== 'true'
  );
}
