// A clone lacks what git ignores, such as .env. An update there moves the record on for everybody, and reaches nobody's file.

import { RECORD_FILE } from '../../base/home.js';
import { askGit, repositoryAround } from '../../source/local-git.js';
import type { Reconciled } from './reconcile.js';
import type { UpdateContext } from './replan.js';

export function noteWhatGitLacks({ changes, migrated }: Reconciled, { root, disk, reporter }: UpdateContext): void {
  const missing = changes.filter(({ path, status }) => status === 'kept' && !disk.get(path));
  const ignored = ignoredByGit([...missing.map(({ path }) => path), ...migrated.missed.keys()], root);
  for (const change of missing.filter(({ path }) => ignored.has(path))) {
    change.reason = 'it is not in git';
    reporter.log(
      'warn',
      `The config has changed ${change.path}, which git ignores. Once this update is shared, everybody has to change their own: "projectsetup restore ${change.path} --diff" compares it.`,
    );
  }
  for (const [path, id] of migrated.missed) {
    if (ignored.has(path))
      reporter.log(
        'warn',
        `The migration "${id}" edits ${path}, which git ignores and this clone lacks. Whoever has one has to change it by hand.`,
      );
  }
}

function ignoredByGit(paths: string[], root: string): Set<string> {
  if (paths.length === 0 || repositoryAround(root) === undefined) return new Set();
  const check = ['--no-literal-pathspecs', '-c', 'core.excludesFile=', 'check-ignore', '-z', '--stdin'];
  const ignored = askGit(check, root, [RECORD_FILE, ...paths].map((path) => `${path}\0`).join(''))?.split('\0') ?? [];
  // Without the record, git shares no update either.
  return new Set(ignored.includes(RECORD_FILE) ? [] : ignored);
}
