// What the projects' results become, once the rollout's branch is known.

import { join, posix } from 'node:path';
import { RECORD_FILE } from '../base/home.js';
import { getDotted } from '../base/objects.js';
import { listSome } from '../base/wording.js';
import type { RecordedSetup } from '../record/format.js';
import { readSetups, sourceOf } from '../record/record.js';
import { changesDisk } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import { isNamed, type NamedConfig } from './named-config.js';
import { conflictsIn, type ProjectFile, type ProjectResult, pathIn, UNMERGEABLE } from './results.js';

const WAITING = "The config's newest commits are not on this branch yet. They follow once its conflicts are settled.";

/** What the request as a whole changes, with the conflicts that are on its branch now. */
export function asOnBranch(project: ProjectResult, onBranch: ProjectResult[], unmergeable: string[]): ProjectResult {
  const now = onBranch.find(({ path }) => path === project.path);
  if (!now) return project;
  const conflicts = [
    ...conflictsIn(now),
    ...unmergeable
      .filter((path) => ownerOf(path, onBranch) === now)
      .map(
        (path): ProjectFile => ({ path: posix.relative(project.path, path), status: 'conflict', reason: UNMERGEABLE }),
      ),
  ];
  const others = project.files
    .filter(({ path }) => !conflicts.some((each) => each.path === path))
    .map((file): ProjectFile => (file.status === 'conflict' ? { path: file.path, status: 'resolved' } : file));
  const settled = now.status === 'current' && project.status !== 'current' ? 'clean' : now.status;
  const status = conflicts.length > 0 && settled !== 'failed' ? 'conflict' : settled;
  const { error, unanswered, due, defaults } = now;
  const isWaiting = now.status === 'conflict' && !now.hasChanges && now.from !== now.to;
  return {
    ...project,
    status,
    error,
    unanswered,
    due,
    files: [...conflicts, ...others],
    defaults: [...project.defaults.filter(({ name }) => !defaults.some((each) => each.name === name)), ...defaults],
    warnings: [...project.warnings, ...(isWaiting ? [WAITING] : [])],
  };
}

/** The branch may have taken an earlier default, or been given another answer. It has to be checked out in `clone`. */
export function takeRecordedDefaults(project: ProjectResult, clone: string, config: NamedConfig): void {
  if (project.defaults.length === 0 || project.status === 'failed') return;
  const setup = setupOf(project, clone, config);
  project.defaults = project.defaults.map(({ name, value }) => ({
    name,
    value: getDotted(setup?.answers ?? {}, name) ?? value,
  }));
}

export function recordedMigrations(project: ProjectResult, clone: string, config: NamedConfig): string[] {
  try {
    return setupOf(project, clone, config)?.migrations ?? [];
  } catch {
    // The survey reports a record that cannot be read.
    return [];
  }
}

/** A migration runs once, so a branch that cannot be rebuilt keeps what an earlier version of it did. */
export function warnOfEarlierMigrations(project: ProjectResult, onDefault: string[], onBranch: string[]): void {
  const had = onBranch.filter((id) => !onDefault.includes(id));
  if (had.length > 0)
    project.warnings.push(
      `This branch had the migration ${listSome(had)} from an earlier commit of the config. If that has changed or been dropped since, the branch keeps what the earlier one did, whatever is shown here. Read the branch's own diff, or delete the branch and roll out again.`,
    );
}

function setupOf({ path }: ProjectResult, clone: string, config: NamedConfig): RecordedSetup | undefined {
  const root = join(clone, path);
  return readSetups(new DiskTree(root, true), root).find((each) => isNamed(config, sourceOf(each, root)));
}

/** Adds what commands have changed, and says what git has left out. */
export function matchToCommit(projects: ProjectResult[], committed: string[]): void {
  const unlisted = new Set(committed);
  for (const project of projects) {
    for (const file of project.files.filter(changesDisk)) {
      if (file.from) unlisted.delete(pathIn(project, file.from));
      const isMissing =
        !unlisted.delete(pathIn(project, file.path)) && file.status === 'created' && !file.path.endsWith('/');
      if (isMissing) project.warnings.push(`git ignores ${file.path}, so it is not in the commit.`);
    }
  }
  for (const path of unlisted) {
    const project = ownerOf(
      path,
      projects.filter(({ hasChanges }) => hasChanges),
    );
    const isBeside = project && conflictsIn(project).some((file) => path.startsWith(`${pathIn(project, file.path)}.`));
    if (project && !isBeside && posix.basename(path) !== RECORD_FILE)
      project.files.push({ path: posix.relative(project.path, path), status: 'edited', reason: 'by a command' });
  }
}

/** The innermost project that holds `path`, or else the first. */
function ownerOf(path: string, projects: ProjectResult[]): ProjectResult | undefined {
  return projects.findLast((each) => path.startsWith(pathIn(each, ''))) ?? projects[0];
}
