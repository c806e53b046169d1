import { own, type PlainObject, sameData } from '../../base/objects.js';
import type { LoadedTask } from '../../config/model.js';
import { parseData } from '../../formats/data-file.js';
import type { Command } from '../../plan/command.js';
import type { RecordedSetup } from '../../record/format.js';
import { tasksOf } from '../../record/tracked.js';
import type { Change } from '../../tree/changes.js';
import { type Item, textOf } from '../../tree/item.js';
import type { Replanned } from './replan.js';

export interface FollowUp {
  commands: Command[];
  finishers: LoadedTask[];
}

const SECTIONS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];

/** What runs after an update: all of a new task, `onUpdate` commands, and the install when dependencies changed. */
export function followUpOf(
  theirs: Replanned,
  setup: RecordedSetup,
  changes: Change[],
  { hasMoved, resumes }: { hasMoved: boolean; resumes: boolean },
): FollowUp {
  const known = resumes ? new Set() : tasksOf(setup);
  const manifests = changes.filter(({ path }) => /(^|\/)package\.json$/.test(path));
  const canInstall = !manifests.some(({ status }) => status === 'conflict');
  const needsInstall = manifests.some(
    ({ before, after }) => after && !sameData(dependenciesOf(before), dependenciesOf(after)),
  );
  const { installers } = theirs.runner.workspace;
  const isDue = ({ task, install, onUpdate, args }: Command): boolean => {
    if (!install) return !known.has(task) || (onUpdate === true && hasMoved);
    const isNew = [task, ...installers].some((key) => !known.has(key));
    // An old hook's `npm install <package>` would reset a version that the user chose.
    return canInstall && (isNew || (needsInstall && args.length === 2));
  };
  return {
    commands: theirs.commands.filter(isDue),
    finishers: theirs.runner.finishers.filter(({ key }) => !known.has(key)),
  };
}

function dependenciesOf(item: Item | undefined): unknown {
  try {
    const manifest = parseData(textOf(item)?.text ?? '', 'json', 'package.json') as PlainObject | undefined;
    return SECTIONS.map((section) => own(manifest, section) ?? {});
  } catch {
    return undefined;
  }
}
