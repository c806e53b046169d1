// What has to wait until conflict markers are gone.

import { join, relative } from 'node:path';
import { toPosix } from '../../base/disk.js';
import { SetupError } from '../../base/errors.js';
import { own } from '../../base/objects.js';
import { holdsMarkers } from '../../merge/markers.js';
import { sourceOf } from '../../record/record.js';
import { PackageWorkspace } from '../../source/package-workspace.js';
import { describeSource } from '../../source/source.js';
import { itemAt } from '../../tree/disk-tree.js';
import type { Blockers } from '../choose-steps.js';
import { isManifest } from './manifests.js';
import type { Reconciled } from './reconcile.js';
import type { UpdateContext } from './replan.js';

/** An `onUpdate` command may make files from others, and would copy their markers. */
export function blockersOf({ changes, plan }: Reconciled, { root, disk }: UpdateContext): Blockers {
  const conflicts = changes.filter(({ status }) => status === 'conflict');
  const wasMarked = holdsMarkers(disk.get('package.json')) ? 'package.json' : undefined;
  const installs = plan.commands.some(({ install }) => install);
  const manifest = conflicts.find(isManifest)?.path ?? wasMarked ?? (installs ? markedSiblingOf(root) : undefined);
  const marked = conflicts.find(({ after }) => holdsMarkers(after))?.path;
  const waitingFor = (path: string | undefined): string | undefined => path && `waits for the conflict in ${path}`;
  return { install: waitingFor(manifest), onUpdate: waitingFor(marked) };
}

/** An install reads the package.json of every member of the workspace. */
export function markedSiblingOf(project: string): string | undefined {
  const workspace = PackageWorkspace.around(project);
  const manifests = workspace?.has(project)
    ? workspace.memberFolders().map((folder) => join(folder, 'package.json'))
    : [];
  const marked = manifests.find((path) => holdsMarkers(itemAt(path)));
  return marked && toPosix(relative(project, marked));
}

/** Another config's update may have left them in a file that this one works on too. */
export function refuseOthersMarkers({ setup, others, disk, root }: UpdateContext): void {
  const isOurs = (path: string): boolean => (own(setup.files, path) ?? own(setup.edited, path)) !== undefined;
  const details = others
    .flatMap(({ conflicts = [] }) => conflicts)
    .filter((path) => isOurs(path) && holdsMarkers(disk.get(path)));
  if (details.length > 0)
    throw new SetupError(
      'conflict',
      `The update from ${describeSource(sourceOf(setup, root))} waits for another config's conflict in:`,
      {
        details,
        hint: 'In the project, run "projectsetup resolve", and then update again.',
      },
    );
}
