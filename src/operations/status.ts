import { END_EVENT, OUTRO } from '../apply/due.js';
import type { ProjectView } from '../apply/project-view.js';
import type { DueOutcome, Outcome } from '../base/outcome.js';
import { MISSING, REMOVED } from '../record/as-left.js';
import type { RecordedSetup } from '../record/format.js';
import { ignoredBy } from '../record/ignored.js';
import { branchesOf, ONCE, pinOf, SECRET } from '../record/record.js';
import { Tracked } from '../record/tracked.js';
import type { Reporter } from '../secrets/reporter.js';
import { sameContent, type Tree } from '../tree/item.js';
import type { ConfigPool } from './config-pool.js';
import { type Conflict, conflictsLeft, describeLeftConflict } from './conflicts-left.js';
import { followedBy, loadFollowed, requireFollowed } from './followed.js';
import type { UpdateRunOptions } from './options.js';

export interface FileState {
  path: string;
  status: 'conflict' | 'edited' | 'deleted' | 'moved' | 'ignored';
  reason?: string;
  from?: string;
  hunks?: number;
  diff?: string;
}

export interface ConfigState extends Pick<Outcome, 'source' | 'pinned' | 'select' | 'answers'> {
  /** The names of the answers that the record leaves out. */
  secrets: string[];
  ignored: string[];
  /** How many files it has made or edited, or could not write. */
  managed: number;
}

/** The first config's fields also stand at the top, as they do in other commands' results. */
export interface Status extends ConfigState {
  action: 'status';
  target: string;
  configs: ConfigState[];
  files: FileState[];
  due: DueOutcome[];
  warnings: string[];
}

/** Where a project stands. It reads the record and the disk, and runs nothing. */
export function statusOf(project: ProjectView, reporter: Reporter): Status {
  const disk = project.read();
  const setups = requireFollowed(project).map(({ setup }) => setup);
  const followed = setups.map((setup) => ({ setup, conflicts: conflictsLeft(setup, disk) }));
  const configs = followed.map(({ setup, conflicts }): ConfigState => {
    const { source, select, answers, secrets = [], ignored = [], files, edited } = setup;
    const unwritten = conflicts.filter(({ isBlocked }) => isBlocked);
    return {
      source,
      pinned: pinOf(setup),
      select,
      answers,
      secrets,
      ignored,
      managed: Object.keys({ ...files, ...edited }).length + unwritten.length,
    };
  });
  if (setups.some((setup) => branchesOf(setup).length > 0))
    reporter.log('warn', 'git has merged two states of the record. "projectsetup update" brings their files together.');
  const files = new Map(
    followed
      .flatMap(({ setup, conflicts }) => fileStates(setup, conflicts, setups, disk))
      .map((file) => [file.path, file]),
  );
  const due = setups.flatMap((setup) => project.dueOf(setup)).flatMap(({ steps }) => steps);
  return {
    ...{ action: 'status', target: project.root, ...(configs[0] as ConfigState), configs },
    files: [...files.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    due: due
      .filter(({ label }, index) => index === 0 || (label !== OUTRO && label !== END_EVENT))
      .map(({ id, label }) => ({ id, label })),
    warnings: reporter.warnings,
  };
}

function fileStates(setup: RecordedSetup, conflicts: Conflict[], all: RecordedSetup[], disk: Tree): FileState[] {
  const tracked = new Tracked(setup);
  tracked.checkMoves(disk);
  const editedByOthers = new Set(all.flatMap(({ edited = {} }) => Object.keys(edited)));
  const states = [...tracked.hashes].flatMap(([path, hash]): FileState | [] => {
    const place = tracked.placeOf(path);
    const [item, how] = [disk.get(place), tracked.asLeft.get(path)?.how];
    const from = place === path ? undefined : path;
    if (tracked.isIgnored(path)) return { path: place, status: 'ignored', from };
    if (hash === ONCE || hash === 'folder' || (!item && how === REMOVED)) return [];
    if (!item)
      return { path, status: 'deleted', reason: how === MISSING ? 'missing since the project was adopted' : undefined };
    const reason = editedByOthers.has(path) ? 'another config edits it too' : undefined;
    if (hash !== SECRET && !tracked.isUnedited(path, item)) return { path: place, status: 'edited', from, reason };
    return from && !tracked.asLeft.get(path)?.isMoved ? { path: place, status: 'moved', from } : [];
  });
  const isIgnored = ignoredBy(setup);
  return [
    ...[...tracked.edits.keys()].filter(isIgnored).map((path): FileState => ({ path, status: 'ignored' })),
    ...states,
    ...conflicts.map(
      (each): FileState => ({
        path: each.path,
        status: 'conflict',
        hunks: each.hunks || undefined,
        reason: describeLeftConflict(each),
      }),
    ),
  ];
}

/** Adds to each file that differs how the project's differs from what the config makes. This runs the config. */
export async function withDiffs(
  status: Status,
  project: ProjectView,
  options: UpdateRunOptions & { pool: ConfigPool },
  reporter: Reporter,
): Promise<Status> {
  const [{ planFollowed }, { diffOf }] = await Promise.all([import('./plan-followed.js'), import('../tree/diff.js')]);
  const files = new Map(status.files.map((file) => [file.path, file]));
  const disk = project.read();
  for (const followed of followedBy(project, options)) {
    const config = await loadFollowed(followed, project.root, true, options);
    const { plan, tracked } = await planFollowed(
      project,
      followed.setup,
      config,
      { ...options, given: { yes: true, lenient: true } },
      reporter,
    );
    for (const [path, { item, basis, secret }] of plan.files) {
      const place = tracked.placeOf(path);
      const file = files.get(place);
      if (!file || basis !== 'own' || sameContent(item, disk.get(place))) continue;
      const change = {
        path: place,
        from: file.from,
        before: item,
        after: disk.get(place),
        secret: secret || tracked.holdsSecret(path),
      };
      files.set(place, { ...file, diff: reporter.secrets.redact(diffOf({ ...change, status: 'differs' })) });
    }
  }
  return { ...status, files: [...files.values()] };
}
