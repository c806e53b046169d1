import type { CommandOutcome } from '../base/outcome.js';
import type { LoadedConfig } from '../config/model.js';
import type { Asker } from '../interview/asker.js';
import { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import { Interview } from '../interview/interview.js';
import { makePlan } from '../plan/make-plan.js';
import { TaskRunner } from '../plan/task-runner.js';
import type { TemplateStore } from '../plan/template-store.js';
import { Workspace } from '../plan/workspace.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Change, compare } from '../tree/changes.js';
import { DiskTree } from '../tree/disk-tree.js';
import type { Tree } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { plannedCommands } from './report.js';

export interface PreviewOptions {
  given: Given;
  asker?: Asker;
  install?: boolean;
  facts?: Facts;
  templates?: TemplateStore;
  /** Default: the project as it is on disk. */
  tree?: Tree;
}

export interface Preview {
  interview: Interview;
  files: Map<string, Staged>;
  changes: Change[];
  commands: CommandOutcome[];
}

/** A setup's plan with its contents, for those who show or inspect it. */
export async function previewSetup(
  config: LoadedConfig,
  root: string,
  options: PreviewOptions,
  reporter: Reporter,
): Promise<Preview> {
  const { given, asker, templates, facts = new Facts(root), tree = new DiskTree(root, true) } = options;
  const interview = await new Interview(config, { given, facts, asker, reporter }).conduct();
  const { files, commands } = await makePlan(
    TaskRunner.ofChosen(new Workspace(interview, { project: root, tree, reporter, templates })),
  );
  interview.warnAboutUnusedAnswers();
  return {
    interview,
    files,
    changes: compare(files, tree, () => false),
    commands: plannedCommands(commands, options.install === false),
  };
}
