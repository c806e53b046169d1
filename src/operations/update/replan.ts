import type { LoadedConfig } from '../../config/model.js';
import type { Asker } from '../../interview/asker.js';
import { Facts } from '../../interview/facts.js';
import type { Earlier, Given } from '../../interview/given.js';
import { Interview } from '../../interview/interview.js';
import { makePlan, type Plan } from '../../plan/make-plan.js';
import { TaskRunner } from '../../plan/task-runner.js';
import type { TemplateStore } from '../../plan/template-store.js';
import { Workspace } from '../../plan/workspace.js';
import type { RecordedSetup } from '../../record/format.js';
import type { Reporter } from '../../secrets/reporter.js';
import type { Tree } from '../../tree/item.js';
import { Stage } from '../../tree/stage.js';

/** What the plans of one update have in common. */
export interface Replanning {
  root: string;
  setup: RecordedSetup;
  reporter: Reporter;
  /** One scratch folder for all, as a template may print its path. */
  scratch: string;
  /** The record's other entries. */
  others?: RecordedSetup[];
  install?: boolean;
  templates?: TemplateStore;
}

export interface Replanned extends Plan {
  runner: TaskRunner;
}

export function earlierOf({ select, declined, answers }: RecordedSetup): Earlier {
  return { select, declined, answers };
}

export function interviewAgain(
  config: LoadedConfig,
  given: Given,
  { root, setup, reporter }: Omit<Replanning, 'scratch'>,
  asker?: Asker,
): Promise<Interview> {
  return new Interview(config, {
    given: { ...given, earlierSecrets: setup.secrets },
    facts: new Facts(root, setup.setup),
    asker,
    reporter,
  }).conduct();
}

/** The project as the config first found it: without the files that we made, and with those that we moved put back. */
export function asFirstFound(project: Tree, { files, edited = {} }: Pick<RecordedSetup, 'files' | 'edited'>): Tree {
  const view = new Stage(project);
  const put = (path: string, item: ReturnType<Tree['get']>): void =>
    view.put(path, { item, task: '', basis: 'own', edits: [] });
  for (const path of Object.keys(files)) if (project.get(path)?.kind !== 'folder') put(path, undefined);
  for (const [path, { from }] of Object.entries(edited)) {
    if (from === undefined || project.get(from)) continue;
    put(from, project.get(path));
    put(path, undefined);
  }
  return view;
}

export async function planOver(
  interview: Interview,
  tree: Tree,
  { root, setup, reporter, scratch, install, templates }: Replanning,
): Promise<Replanned> {
  const editedBefore = new Set(Object.keys(setup.edited ?? {}));
  const workspace = new Workspace(interview, { project: root, tree, reporter, install, editedBefore, templates });
  const runner = TaskRunner.ofChosen(workspace);
  return { ...(await makePlan(runner, scratch)), runner };
}
