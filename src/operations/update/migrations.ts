import type { LoadedTask } from '../../config/model.js';
import type { Interview } from '../../interview/interview.js';
import type { Command } from '../../plan/command.js';
import { makePlan, type Plan } from '../../plan/make-plan.js';
import { ignoredBy } from '../../record/ignored.js';
import type { Staged } from '../../tree/stage.js';
import { originsUsedBy } from './carry-over.js';
import type { UpdateContext } from './replan.js';

export interface Migrated {
  ids: string[];
  files: Map<string, Staged>;
  /** Also those of earlier migrations that still have one due. */
  commands: Command[];
  readsSecret: boolean;
}

/** Plans the migrations that this project has not had, in order. Those of an extended config count only if it was used, and still is. */
export async function planMigrations(
  interview: Interview,
  { root, disk, setup, due, reporter }: UpdateContext,
): Promise<Migrated> {
  const { config, todos } = interview;
  const planOf = async (tasks: LoadedTask[]): Promise<Plan> =>
    (await makePlan(interview, { tasks, project: root, tree: disk, reporter, isMigration: true })).plan;
  const unfinished = config.migrations.filter(({ key }) =>
    due?.steps.some(({ cause }) => cause === `migration ${key}`),
  );
  const usedOrigins = new Set([config.origin, ...todos.map(({ task }) => task.origin)]);
  const usedBefore = originsUsedBy(setup, config);
  const pending = config.migrations.filter(
    ({ key, origin }) => !setup.migrations?.includes(key) && usedOrigins.has(origin) && usedBefore.has(origin),
  );
  // Their files are changed already, which their code may not expect.
  const again = await planOf(unfinished.filter((task) => !pending.includes(task))).catch(() => undefined);
  const { files, readsSecret, commands } = await planOf(pending);
  const isIgnored = ignoredBy(setup);
  for (const [path, { movedFrom = path }] of [...files])
    if (isIgnored(path) || isIgnored(movedFrom)) for (const each of [path, movedFrom]) files.delete(each);
  return {
    ids: pending.map(({ key }) => key),
    files,
    commands: [...(again?.commands ?? []), ...commands],
    readsSecret: readsSecret || !!again?.commands.some(({ harmlessArgs }) => harmlessArgs),
  };
}
