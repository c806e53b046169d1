import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readOwnJson } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { isPlainObject, own, type PlainObject } from '../base/objects.js';
import type { PackageWorkspace } from './package-workspace.js';

const LOCAL_SPEC = /^(file:|link:|portal:|(\.\.?|~|[a-z]:)?[\\/])/i;

/** npm knows neither `workspace:` nor `catalog:`, and in a folder of ours it sees no siblings. */
export function specForNpm(
  name: string,
  written: string,
  dir: string,
  workspace: PackageWorkspace | undefined,
  siblings: Map<string, string>,
): string {
  const refuse = (problem: string, hint?: string): Error =>
    usageError(`The config depends on ${name} as "${written}", ${problem}.`, { hint });
  let spec = written;
  if (spec.startsWith('catalog:')) {
    const catalog = spec.slice('catalog:'.length) || 'default';
    const holders = [workspace?.settings, workspace?.manifest.workspaces, workspace?.manifest].filter(isPlainObject);
    const catalogs = holders.flatMap((holder) => [
      own(holder.catalogs as PlainObject, catalog),
      catalog === 'default' && holder.catalog,
    ]);
    const found = catalogs
      .filter(isPlainObject)
      .map((each) => own(each, name))
      .find(Boolean);
    if (found === undefined) throw refuse('but no such catalog of its workspace lists it');
    spec = String(found);
  }
  const local = localPath(spec.replace(/^workspace:(?=\.)/, ''), dir);
  if (local) return `file:${local}`;
  const wanted = /^workspace:(@?[^@]+)@/.exec(spec)?.[1] ?? name;
  const isRoot = spec.startsWith('workspace:') && workspace?.manifest.name === wanted;
  const sibling = siblings.get(wanted) ?? (isRoot ? workspace.root : undefined);
  if (spec.startsWith('workspace:') && !sibling) throw refuse('but its workspace has no such package');
  if (spec.startsWith('patch:'))
    throw refuse(
      'which only yarn can install',
      'Keep the patched package in the repository, and depend on it with "file:".',
    );
  if (!sibling || /^(?!workspace:).*[:/]/.test(spec)) return spec;
  const version = readOwnJson<{ version?: string }>(join(sibling, 'package.json'))?.version ?? '';
  const fits =
    spec.startsWith('workspace:') ||
    ['*', '', 'latest'].includes(spec) ||
    importSync(import('../base/versions.js')).maxSatisfying([version], spec);
  if (!fits)
    throw refuse(
      `but the workspace's own ${name} is at ${version}`,
      `Correct the range, or ask for the registry's with "npm:${name}@${spec}".`,
    );
  return `file:${sibling}`;
}

export function localPath(spec: string, dir: string): string | undefined {
  if (!LOCAL_SPEC.test(spec)) return undefined;
  if (spec.startsWith('file:///')) return fileURLToPath(spec);
  // An author on Windows may have written it with backslashes.
  return resolve(
    dir,
    spec
      .replace(/^(file|link|portal):/, '')
      .replaceAll('\\', '/')
      .replace(/^~(?=\/)/, homedir),
  );
}
