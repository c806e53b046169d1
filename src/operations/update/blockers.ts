// What has to wait until conflict markers are gone.

import { dirname, join, relative } from 'node:path';
import { toPosix, unlessForbidden } from '../../base/disk.js';
import { SetupError } from '../../base/errors.js';
import { own } from '../../base/objects.js';
import { listSome } from '../../base/wording.js';
import { holdsMarkers } from '../../merge/markers.js';
import { sourceOf } from '../../record/record.js';
import { PackageWorkspace } from '../../source/package-workspace.js';
import { describeSource } from '../../source/source.js';
import { itemAt } from '../../tree/disk-tree.js';
import { textOf } from '../../tree/item.js';
import type { Blockers } from '../choose-steps.js';
import { isManifest } from './manifests.js';
import type { Reconciled } from './reconcile.js';
import type { UpdateContext } from './replan.js';

const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

/** An `onUpdate` command may make files from others, and would copy their markers. */
export function blockersOf({ changes, plan }: Reconciled, context: UpdateContext): Blockers {
  const { root, disk } = context;
  const conflicts = changes.filter(({ status }) => status === 'conflict');
  const wasMarked = holdsMarkers(disk.get('package.json')) ? 'package.json' : undefined;
  const installs = plan.commands.some(({ install }) => install);
  const manifest =
    conflicts.find((change) => isManifest(change) || change.path === PNPM_WORKSPACE)?.path ??
    wasMarked ??
    (installs ? markedSiblingOf(root) : undefined);
  const marked = conflicts.find(({ after }) => holdsMarkers(after))?.path ?? markedByOthers(context)[0];
  const waitingFor = (path: string | undefined): string | undefined => path && `waits for the conflict in ${path}`;
  return { install: waitingFor(manifest), onUpdate: waitingFor(marked) };
}

/** An install reads the workspace's own files, and the package.json of every member. */
export function markedSiblingOf(project: string): string | undefined {
  const isMarked = (path: string): boolean => unlessForbidden(() => holdsMarkers(itemAt(path))) === true;
  const markedMember = (): string | undefined => {
    const workspace = PackageWorkspace.around(project);
    const folders = workspace?.has(project) ? workspace.memberFolders() : [];
    return folders.map((folder) => join(folder, 'package.json')).find(isMarked);
  };
  // These come first, as with markers in them there is no telling what the workspace is.
  const marked = workspaceFilesFrom(project).find(isMarked) ?? markedMember();
  return marked && toPosix(relative(project, marked));
}

function workspaceFilesFrom(folder: string): string[] {
  const files = [join(folder, PNPM_WORKSPACE), join(folder, 'package.json')];
  const [settings, manifest] = files.map((path) => unlessForbidden(() => textOf(itemAt(path))?.text));
  if (settings !== undefined || manifest?.includes('"workspaces"')) return files;
  return dirname(folder) === folder ? [] : workspaceFilesFrom(dirname(folder));
}

function markedByOthers({ others, disk }: UpdateContext): string[] {
  return others.flatMap(({ conflicts = [] }) => conflicts).filter((path) => holdsMarkers(disk.get(path)));
}

/**
 * Another config's update may have left markers in a file that this one works on too. That is refused, unless
 * it is a dry run that has only imagined them.
 */
export function waitsForOthers(context: UpdateContext): boolean {
  const { setup, root, reporter } = context;
  const details = markedByOthers(context).filter(
    (path) => (own(setup.files, path) ?? own(setup.edited, path)) !== undefined,
  );
  if (details.length === 0) return false;
  const update = `The update from ${describeSource(sourceOf(setup, root))}`;
  if (details.some((path) => holdsMarkers(itemAt(join(root, path)))))
    throw new SetupError('conflict', `${update} waits for another config's conflict in:`, {
      details,
      hint: 'In the project, run "projectsetup resolve", and then update again.',
    });
  reporter.log('warn', `${update} is not shown. It would have to wait for the conflict in ${listSome(details)}.`);
  return true;
}
