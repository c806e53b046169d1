import { existsSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { prepareInstall } from '../../apply/package-install.js';
import { pathInside, toPosix } from '../../base/disk.js';
import { failure } from '../../base/errors.js';
import { quoteCommand } from '../../base/escaping.js';
import { own } from '../../base/objects.js';
import { isModernYarn } from '../../base/script-guard.js';
import { ALL_NPM_SECTIONS } from '../../formats/npm-sections.js';
import { holdsMarkers } from '../../merge/markers.js';
import { markedSiblingOf } from '../../operations/update/blockers.js';
import { changesDependencies, isManifest } from '../../operations/update/manifests.js';
import type { Reporter } from '../../secrets/reporter.js';
import { askGit, askGitForList } from '../../source/local-git.js';
import { LOCK_FILES } from '../../source/lock-files.js';
import { PackageWorkspace } from '../../source/package-workspace.js';
import type { Change } from '../../tree/changes.js';
import { DiskTree } from '../../tree/disk-tree.js';
import type { Item } from '../../tree/item.js';
import type { ProjectResult } from '../results.js';

const LOCKED_FIELDS = [...ALL_NPM_SECTIONS, 'overrides', 'resolutions', 'pnpm', 'workspaces'];
const ONLY_THE_LOCK: Record<string, string[]> = {
  npm: ['--package-lock-only', '--no-audit', '--no-fund'],
  pnpm: ['--lockfile-only'],
  bun: ['--lockfile-only'],
};
/** Their tools run a package's build code just to resolve it, or are not ours to assume. */
const OTHER_LOCKS: Record<string, string[]> = {
  'Cargo.toml': ['Cargo.lock'],
  'pyproject.toml': ['poetry.lock', 'uv.lock', 'pdm.lock'],
  'composer.json': ['composer.lock'],
  'go.mod': ['go.sum'],
  Gemfile: ['Gemfile.lock'],
  Pipfile: ['Pipfile.lock'],
};

/** The manifests below `root` that have changed since `commit` in what a lock file holds. A command may have done that. */
export function outdatingManifests(root: string, commit: string): Pick<Change, 'path' | 'status'>[] {
  const disk = new DiskTree(root, true);
  const paths = [
    ...(askGitForList(['diff', '-z', '--name-only', '--no-renames', '--relative', commit], root) ?? []),
    ...(askGitForList(['ls-files', '-z', '--others', '--exclude-standard', '--exclude=node_modules'], root) ?? []),
  ];
  const isOutdating = (path: string): boolean => {
    if (!isManifest({ path })) return basename(path) === 'pnpm-workspace.yaml';
    const before: Item = {
      kind: 'file',
      content: Buffer.from(askGit(['cat-file', 'blob', `${commit}:./${path}`], root) ?? ''),
    };
    return changesDependencies({ before, after: disk.get(path) }, LOCKED_FIELDS);
  };
  return paths
    .filter(isOutdating)
    .map((path) => ({ path, status: holdsMarkers(disk.get(path)) ? 'conflict' : 'edited' }));
}

export function warnOfOtherLocks(root: string, changes: Change[], reporter: Reporter): void {
  for (const { path } of changes) {
    const beside = (name: string): string => join(root, dirname(path), name);
    const lock = own(OTHER_LOCKS, basename(path))?.find((name) => existsSync(beside(name)));
    if (lock && !changes.some((each) => join(root, each.path) === beside(lock)))
      reporter.log('warn', `${path} has changed. Check that ${lock} still fits it.`);
  }
}

/** A config need not have an install, and a request with a stale lock file breaks `npm ci`. */
export async function refreshLockFiles(
  clone: string,
  root: string,
  manifests: Pick<Change, 'path' | 'status'>[],
  result: Pick<ProjectResult, 'path' | 'commands'>,
  reporter: Reporter,
): Promise<void> {
  const folders = new Map<string, boolean>();
  for (const change of manifests) {
    const holder = lockHolderOf(dirname(join(root, change.path)), clone);
    if (holder) folders.set(holder, folders.get(holder) || change.status === 'conflict');
  }
  for (const [folder, isInConflict] of folders) {
    const [lock, manager] = LOCK_FILES.find(([name]) => existsSync(join(folder, name))) as [string, string];
    if (isInConflict || markedSiblingOf(folder))
      reporter.log(
        'warn',
        `${lock} could not be refreshed over the conflict. Run "${manager} install" once that is settled.`,
      );
    else await refresh(manager, folder, pathInside(clone, folder) ?? '', result, reporter);
  }
}

function lockHolderOf(folder: string, clone: string): string | undefined {
  const workspace = PackageWorkspace.around(folder);
  return [folder, ...(workspace?.has(folder) ? [workspace.root] : [])].find(
    (each) =>
      pathInside(clone, each) !== undefined &&
      existsSync(join(each, 'package.json')) &&
      LOCK_FILES.some(([name]) => existsSync(join(each, name))),
  );
}

async function refresh(
  manager: string,
  cwd: string,
  shownFolder: string,
  result: Pick<ProjectResult, 'path' | 'commands'>,
  { signal }: Reporter,
): Promise<void> {
  const { runProgram } = await import('../../base/run-program.js');
  const flags = ONLY_THE_LOCK[manager] ?? (isModernYarn(cwd) ? ['--mode=update-lockfile'] : []);
  const { args, env } = prepareInstall({ args: [manager, 'install', ...flags], cwd: '', task: '' }, cwd);
  const { problem, output } = await runProgram(args, { cwd, env, signal });
  if (problem)
    throw failure(
      `The lock file${shownFolder && ` in ${shownFolder}`} could not be refreshed: ${quoteCommand(args)} ${problem}.`,
      { details: output },
    );
  result.commands.push({ args, cwd: toPosix(relative(result.path, shownFolder)) || '.', status: 'done' });
}
