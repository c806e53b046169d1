import type { LoadedTask } from '../../config/model.js';
import type { Interview } from '../../interview/interview.js';
import { besideMoves } from '../../merge/beside.js';
import type { Command } from '../../plan/command.js';
import { makePlan, type Plan } from '../../plan/make-plan.js';
import { ignoredBy } from '../../record/ignored.js';
import type { Tree } from '../../tree/item.js';
import type { Staged } from '../../tree/stage.js';
import type { UpdateContext } from './replan.js';

export interface Migrated {
  ids: string[];
  files: Map<string, Staged>;
  missed: Plan['missed'];
  /** Also those of earlier migrations that still have one due. */
  commands: Command[];
  readsSecret: boolean;
}

/**
 * Plans the migrations that this project has not had, in order. Those of an extended config count only if it is used.
 * A second run is given the `places` of the files that the first has missed.
 */
export async function planMigrations(
  interview: Interview,
  { root, disk, setup, due, reporter }: UpdateContext,
  places?: Map<string, string>,
): Promise<Migrated> {
  // The first run may have changed their top-level variables.
  const config = places ? await interview.config.fresh() : interview.config;
  const isIgnored = ignoredBy(setup);
  const known = [...Object.entries(setup.moved ?? {}), ...(places ?? [])];
  const moved = Object.fromEntries(known.filter(([path]) => !isIgnored(path)));
  const options = { project: root, tree: disk, reporter, moved, madeBefore: new Set(Object.keys(setup.files)) };
  const planOf = async (tasks: LoadedTask[]): Promise<Plan> =>
    (await makePlan(interview, { ...options, tasks, isMigration: true })).plan;
  const unfinished = config.migrations.filter(({ key }) =>
    due?.steps.some(({ cause }) => cause === `migration ${key}`),
  );
  const usedOrigins = new Set([config.origin.prefix, ...interview.todos.map(({ task }) => task.origin.prefix)]);
  const pending = config.migrations.filter(
    ({ key, origin }) => !setup.migrations?.includes(key) && usedOrigins.has(origin.prefix),
  );
  // Their files are changed already, which their code may not expect.
  const again = await planOf(unfinished.filter((task) => !pending.includes(task))).catch(() => undefined);
  const { files, missed, readsSecret, commands } = await planOf(pending);
  for (const [path, { movedFrom = path }] of [...files])
    if (isIgnored(path) || isIgnored(movedFrom)) for (const each of [path, movedFrom]) files.delete(each);
  moveFilesBeside(files, disk);
  for (const [path, place] of known) {
    const staged = files.get(place);
    if (staged && setup.secretFiles?.includes(path)) staged.secret = true;
  }
  return {
    ids: pending.map(({ key }) => key),
    files,
    missed: new Map([...missed].filter(([path]) => !isIgnored(path))),
    commands: [...(again?.commands ?? []), ...commands],
    readsSecret: readsSecret || !!again?.commands.some(({ harmlessArgs }) => harmlessArgs),
  };
}

/** An open conflict moves with its file. */
function moveFilesBeside(files: Map<string, Staged>, disk: Tree): void {
  for (const [path, { item, task, movedFrom }] of [...files]) {
    for (const [old, next] of item && movedFrom !== undefined ? besideMoves(movedFrom, path, disk) : []) {
      if (files.has(old)) continue;
      files.set(next, { item: disk.get(old), task, basis: 'edit', edits: [{ task, op: 'move' }], movedFrom: old });
      files.set(old, { item: undefined, task, basis: 'own', edits: [{ task, op: 'remove' }] });
    }
  }
}
