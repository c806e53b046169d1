import type { Interview } from '../../interview/interview.js';
import type { Command } from '../../plan/command.js';
import { makePlan } from '../../plan/make-plan.js';
import { TaskRunner } from '../../plan/task-runner.js';
import { Workspace } from '../../plan/workspace.js';
import type { Tree } from '../../tree/item.js';
import type { Stage } from '../../tree/stage.js';
import type { Replanning } from './replan.js';

export interface Migrated {
  ids: string[];
  /** The project with the migrations' changes laid over it. */
  stage: Stage;
  commands: Command[];
  readsSecret: boolean;
  /** Where a path is after the migrations. */
  follow(path: string): string;
}

/** Plans the migrations that this project has not had, in order. Those of an extended config count only if it is used. */
export async function planMigrations(
  interview: Interview,
  disk: Tree,
  { root, setup, reporter, scratch }: Replanning,
): Promise<Migrated> {
  const { config, todos } = interview;
  const usedOrigins = new Set([config.origin, ...todos.map(({ task }) => task.origin)]);
  const pending = config.migrations.filter(
    ({ key, origin }) => !setup.migrations?.includes(key) && usedOrigins.has(origin),
  );
  const workspace = new Workspace(interview, { project: root, tree: disk, reporter, isMigration: true });
  const readsBefore = interview.scope.secretReads;
  const { commands, files } = await makePlan(new TaskRunner(workspace, pending), scratch);
  const moves = new Map(
    [...files].flatMap(([path, { item, movedFrom }]) => (item && movedFrom ? [[movedFrom, path]] : [])),
  );
  const readsSecret =
    interview.scope.secretReads > readsBefore ||
    [...files.values()].some(({ secret }) => secret) ||
    reporter.secrets.appearIn(JSON.stringify(commands));
  return {
    readsSecret,
    ids: pending.map(({ key }) => key),
    stage: workspace.stage,
    commands,
    follow: (path) => moves.get(path) ?? path,
  };
}
