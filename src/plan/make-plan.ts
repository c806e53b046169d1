import type { PlainObject } from '../base/objects.js';
import { withTemporaryFolder } from '../base/temporary.js';
import { inFolder } from '../base/working-folder.js';
import type { LoadedTask } from '../config/model.js';
import type { FixedFacts } from '../interview/facts.js';
import type { Interview } from '../interview/interview.js';
import type { ConfigFolder } from '../source/open-source.js';
import type { Command } from './command.js';
import { installCommand } from './commands.js';
import { LiveHooks } from './live-hooks.js';
import { nameRealFolder, stageInScratch } from './scratch.js';
import { TaskRunner } from './task-runner.js';
import { TemplateStore } from './template-store.js';
import { type Staging, Workspace, type WorkspaceOptions } from './workspace.js';

/** What a config makes for a set of answers. Plain data. */
export interface Plan extends Staging {
  commands: Command[];
  /** The tasks that asked for the package install. */
  installers: string[];
  /** The tasks that have an `afterAll`, in the order in which those run. */
  afterAll: string[];
  /** The tasks that listen for Yeoman's `end` event, or may yet do so. */
  ending: string[];
  outro?: string;
  readsSecret: boolean;
  skippedEdits: Set<string>;
  missed: Workspace['missed'];
  overlaps: Workspace['overlaps'];
  displacements: Workspace['displacements'];
  removals: Workspace['removals'];
  /** What the record needs. */
  choices: {
    folder: ConfigFolder;
    pins: Record<string, string>;
    select: string[];
    declined: string[];
    required: string[];
    answers: PlainObject;
    secrets: string[];
    facts: FixedFacts;
    migrations: string[];
  };
}

export interface PlanOptions extends WorkspaceOptions {
  /** Default: all that the interview chose. */
  tasks?: LoadedTask[];
  withOutro?: boolean;
  /** Keeps only these paths, and spares rendering the others. */
  only?: string[];
  /** Where a preview's scratch folder is made. Default: in a temporary folder. */
  scratch?: string;
}

/** Runs the tasks up to the point of writing. Without `effects` it is a preview, and hooks work in a scratch folder. */
export async function makePlan(interview: Interview, options: PlanOptions): Promise<{ plan: Plan; hooks: LiveHooks }> {
  const { tasks = interview.todos.map(({ task }) => task), only, scratch } = options;
  const workspace = new Workspace(
    interview,
    only ? { ...options, templates: new TemplateStore('few files') } : options,
  );
  const runner = new TaskRunner(workspace, tasks);
  const hasReadSecret = workspace.secretReads.since();
  let playedIn: string | undefined;
  try {
    if (!runner.hasHooks) await runner.stage();
    else if (workspace.effects) {
      // Makes the project's folder.
      await workspace.flush();
      await inFolder(workspace.project, () => runner.stage());
    } else if (scratch) playedIn = await stageInScratch(runner, scratch);
    else playedIn = await withTemporaryFolder((root) => stageInScratch(runner, root));
  } finally {
    workspace.hookWork.stop();
  }

  const { installers, skippedEdits, missed, overlaps, displacements, removals } = workspace;
  const install = [...installers].slice(0, 1).map((task) => installCommand(workspace, task));
  const wanted = only && new Set(only);
  for (const path of wanted ? workspace.stage.files.keys() : [])
    if (!wanted?.has(path)) workspace.stage.files.delete(path);
  const { files, seen } = workspace.take();
  const { config, questioner, scope, select, declined, required } = interview;
  const { afterAll } = runner;
  const ending = new Set([...afterAll, ...workspace.endListeners().map(({ task }) => task)]);
  // What old hooks have left running is waited for at the end.
  if (workspace.background.length > 0) ending.add(tasks.at(-1)?.key);
  const plan: Plan = {
    ...{ files, seen, skippedEdits, missed, overlaps, displacements, removals, afterAll, installers: [...installers] },
    commands: [...install, ...workspace.commands.splice(0)],
    ending: tasks.flatMap(({ key }) => (ending.has(key) ? key : [])),
    readsSecret: hasReadSecret() || [...files.values()].some(({ secret }) => secret),
    // Before the choices, as it may fix a `setup` value.
    outro: options.withOutro ? interview.announcement('outro') : undefined,
    choices: {
      ...{ folder: config.folder, pins: config.pins, select, declined, required },
      ...{ answers: questioner.saved, secrets: questioner.secretNames, facts: structuredClone(scope.facts.fixed) },
      migrations: config.migrations.map(({ key }) => key),
    },
  };
  if (playedIn) nameRealFolder(plan, playedIn, workspace.project);
  return { plan, hooks: new LiveHooks(runner, playedIn) };
}
