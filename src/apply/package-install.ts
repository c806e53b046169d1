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

/** package.json with a range from the installed version in place of `latest`, for those of `names`. Undefined if there is none. */
export function withInstalledRanges(manifest: Item | undefined, names: string[], folder: string): Item | undefined {
  const decoded = textOf(manifest);
  const text = decoded?.text.replace(/"([^"\n]+)"(\s*:\s*)"latest"/g, (whole, name: string, colon: string) => {
    const version = names.includes(name) && installedVersion(name, folder);
    return version ? `"${name}"${colon}"^${version}"` : whole;
  });
  return decoded && text && text !== decoded.text
    ? { kind: 'file', content: encodeText(text, decoded, 'package.json') }
    : undefined;
}
