import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { pathInside } from '../base/disk.js';
import { inheritedIn, npmSettings } from '../base/environment.js';
import { shortHash } from '../base/hash.js';
import { isPlainObject, own, type PlainObject, unlessEmpty } from '../base/objects.js';
import { parseData, readDataText } from '../formats/data-file.js';
import { LocalPackages, withoutPlaces } from './local-packages.js';
import { lockFileIn } from './lock-files.js';
import { type LockedVersions, readLockedVersions } from './locked-versions.js';
import { overridesIn } from './overrides.js';
import { specForNpm } from './package-specs.js';
import { PackageWorkspace } from './package-workspace.js';

const SECTIONS = ['dependencies', 'optionalDependencies'];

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

export function readManifest(dir: string): Manifest | undefined {
  const path = join(dir, 'package.json');
  if (!existsSync(path)) return undefined;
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
    ...overridesIn(manifest, undefined, warn),
    ...(workspace && overridesIn(workspace.manifest, workspace.settings, warn)),
  };
  const specs = declared.map(
    (entries) =>
      new Map(entries.map(([each, spec]) => [each, specForNpm(each, String(spec), dir, workspace, siblings)])),
  );
  const locals = new LocalPackages(
    specs.flatMap((each) => [...each.values()]),
    (each, spec, folder) => specForNpm(each, spec, folder, workspace, workspace?.has(folder) ? siblings : new Map()),
  );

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
    const locked =
      lock && !isNpms ? readLockedVersions(lockFolder, lock, pathInside(lockFolder, dir) ?? '') : undefined;
    const installable = {
      private: true,
      allowScripts: manifest.allowScripts ?? workspace?.manifest.allowScripts,
      ...pinned(wanted, overrides, locked),
    };
    writeFileSync(join(folder, 'package.json'), JSON.stringify(installable));
    if (lock && isNpms) writeFileSync(join(folder, lock), lockContent);
    if (settings) writeFileSync(join(folder, '.npmrc'), settings);
  };
  const machine = [process.platform, process.arch, process.versions.modules, runsScripts(dir)];
  const fingerprint = [
    machine,
    specs.map((each) => withoutPlaces([...each])),
    overrides,
    locals.fingerprint(),
    shortHash(lockContent),
    shortHash(settings),
  ];
  return { names, prepare, warnings: [...new Set(warnings)], key: shortHash(JSON.stringify(fingerprint)) };
}

/** Each locked version becomes an override of the ranges that it fits, which is how npm is held to another tool's lock file. */
function pinned(specs: Map<string, string>[], overrides: PlainObject, locked: LockedVersions | undefined): PlainObject {
  const { maxSatisfying, validRange } = importSync(import('../base/versions.js'));
  const unpinned = new Set(Object.keys(overrides));
  const sections = specs.map((section) =>
    [...section].map(([name, spec]) => {
      const written = own(overrides, name);
      const override = isPlainObject(written) ? written['.'] : written;
      if (!validRange(spec)) unpinned.add(name);
      // npm refuses an override that differs from what the manifest itself asks for.
      if (typeof override === 'string' || !locked || !validRange(spec))
        return [name, typeof override === 'string' ? override : spec];
      return [
        name,
        maxSatisfying([locked.direct(name, spec) ?? ''], spec) ??
          maxSatisfying(locked.all.get(name) ?? [], spec) ??
          spec,
      ];
    }),
  );
  const pins = [...(locked?.all ?? [])].flatMap(([name, versions]) =>
    unpinned.has(name)
      ? []
      : versions
          .toSorted((a, b) => b.localeCompare(a, 'en', { numeric: true }))
          .map((version) => [`${name}@${version}`, version]),
  );
  const installable = SECTIONS.map((section, index) => [section, Object.fromEntries(sections[index] ?? [])]);
  return { ...Object.fromEntries(installable), overrides: unlessEmpty({ ...overrides, ...Object.fromEntries(pins) }) };
}

/** An install that was made without scripts may lack what they build. */
function runsScripts(dir: string): boolean {
  const variables = new Map(Object.entries(inheritedIn(dir)).map(([name, value]) => [name.toLowerCase(), value]));
  const files = [
    join(dir, '.npmrc'),
    variables.get('npm_config_userconfig') ?? join(homedir(), '.npmrc'),
    variables.get('npm_config_globalconfig') ?? join(process.execPath, '../../etc/npmrc'),
  ];
  return (
    [variables.get('npm_config_ignore_scripts'), ...files.map((path) => npmSettings(path).get('ignore-scripts'))].find(
      Boolean,
    ) !== 'true'
  );
}
