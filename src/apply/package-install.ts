// What it takes for a package manager to really install a project's packages.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readOwnJson } from '../base/disk.js';
import { escapeRegExp } from '../base/escaping.js';
import { own } from '../base/objects.js';
import { encodeText } from '../base/text.js';
import type { Command } from '../plan/command.js';
import { PackageWorkspace } from '../source/package-workspace.js';
import { type Item, textOf } from '../tree/item.js';

type Manifest = Partial<Record<'dependencies' | 'devDependencies', Record<string, string>>>;

/** In CI these refuse to change the lock file, which is just what is wanted here. */
const UNFROZEN: Record<string, Record<string, string>> = {
  pnpm: { npm_config_frozen_lockfile: 'false', pnpm_config_frozen_lockfile: 'false' },
  yarn: { YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' },
};

/** The command as it has to run in `folder`. */
export function prepareInstall(command: Command, folder: string): Command {
  const [manager = ''] = command.args;
  const workspace = PackageWorkspace.around(folder);
  const isOutsider = workspace !== undefined && !workspace.has(folder);
  // Without a lock file of its own, Yarn takes the folder for part of any project above it.
  const liesInAnother = (): boolean =>
    foldersFrom(dirname(folder)).some(
      (each) => existsSync(join(each, 'package.json')) || existsSync(join(each, 'yarn.lock')),
    );
  if (manager === 'yarn' && !workspace?.has(folder) && existsSync(join(folder, 'package.json')) && liesInAnother())
    writeFileSync(join(folder, 'yarn.lock'), '', { flag: 'a' });
  const args = manager === 'pnpm' && isOutsider ? [...command.args, '--ignore-workspace'] : command.args;
  return { ...command, args, env: { ...own(UNFROZEN, manager), ...command.env } };
}

function foldersFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];
}

function installedVersion(name: string, folder: string): string | undefined {
  for (const each of foldersFrom(folder)) {
    const manifest = readOwnJson<{ version?: string }>(join(each, 'node_modules', name, 'package.json'));
    if (manifest) return manifest.version ?? '';
    if (!existsSync(join(each, '.pnp.cjs')) || !existsSync(join(each, 'yarn.lock'))) continue;
    const entry = new RegExp(`^"(?:.*, )?${escapeRegExp(name)}@(npm:latest)?.*\\n {2}version: (.*)`, 'gm');
    const entries = [...readFileSync(join(each, 'yarn.lock'), 'utf8').matchAll(entry)];
    return (entries.find(([, isLatest]) => isLatest) ?? entries[0])?.[2];
  }
  return undefined;
}

/** Whether the project in `folder` lists packages, and has none of them. */
export function hasInstalledNothing(folder: string): boolean {
  const manifest = readOwnJson<Manifest>(join(folder, 'package.json'));
  const names = Object.keys({ ...manifest?.dependencies, ...manifest?.devDependencies });
  return names.length > 0 && names.every((name) => installedVersion(name, folder) === undefined);
}

/** Why a package manager that ended well has passed over the project in `folder`. */
export function whySkipped({ args: [manager] }: Command, folder: string): string | undefined {
  const workspace = manager === 'yarn' ? PackageWorkspace.around(folder) : undefined;
  if (!workspace?.has(folder) || workspace.root === folder) return undefined;
  const { name, version } = readOwnJson<{ name?: string; version?: string }>(join(folder, 'package.json')) ?? {};
  const lock = join(workspace.root, 'yarn.lock');
  return (name && version) || (existsSync(lock) && readFileSync(lock, 'utf8').includes('__metadata:'))
    ? undefined
    : 'skipped this project, as yarn 1 needs a "name" and a "version" in the package.json of a workspace\'s member';
}

/** For `latest` the registry is asked, also where the workspace has a package of that name. */
export function siblingRanges({ args: [manager] }: Command, folder: string): (name: string) => string | undefined {
  const workspace = PackageWorkspace.around(folder);
  const siblings = workspace?.has(folder) ? workspace.members() : undefined;
  return (name) => {
    const sibling = siblings?.get(name);
    if (!sibling || sibling === folder) return undefined;
    const version = readOwnJson<{ version?: string }>(join(sibling, 'package.json'))?.version;
    return manager === 'pnpm' ? 'workspace:*' : version ? `^${version}` : '*';
  };
}

/** npm also locks what it does not install, such as devDependencies under NODE_ENV=production. */
export function installedRange(name: string, folder: string): string | undefined {
  const lock = (): { packages?: Record<string, { version?: string }> } | undefined =>
    readOwnJson(join(folder, 'package-lock.json'));
  const version = installedVersion(name, folder) ?? lock()?.packages?.[`node_modules/${name}`]?.version;
  return version ? `^${version}` : undefined;
}

/** package.json with a range in place of each `latest` that `rangeOf` has one for. Undefined if there is none. */
export function withRanges(
  manifest: Item | undefined,
  rangeOf: (name: string) => string | undefined,
): Item | undefined {
  const decoded = textOf(manifest);
  const text = decoded?.text.replace(/"([^"\n]+)"(\s*:\s*)"latest"/g, (whole, name: string, colon: string) => {
    const range = rangeOf(name);
    return range ? `"${name}"${colon}"${range}"` : whole;
  });
  return decoded && text && text !== decoded.text
    ? { kind: 'file', content: encodeText(text, decoded, 'package.json') }
    : undefined;
}
