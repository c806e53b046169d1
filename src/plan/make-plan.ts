import { lstatSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { removeTree, walk } from '../base/disk.js';
import { MAX_TEXT_BYTES } from '../base/limits.js';
import { withTemporaryFolder } from '../base/temporary.js';
import { inFolder } from '../base/working-folder.js';
import { bytesOf, itemOnDisk, sizeOf } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import type { Command } from './command.js';
import { installCommand } from './commands.js';
import type { TaskRunner } from './task-runner.js';
import type { Workspace } from './workspace.js';

/** The files to change and the commands to run. */
export interface Plan {
  files: Map<string, Staged>;
  commands: Command[];
}

/**
 * Runs the tasks up to the point of writing. Without `effects` on the workspace it is a preview: hooks then work in a
 * scratch folder, made inside `scratchRoot` when that is given.
 */
export async function makePlan(runner: TaskRunner, scratchRoot?: string): Promise<Plan> {
  const { workspace } = runner;
  if (!runner.hasHooks) await runner.stage();
  else if (workspace.effects) await inFolder(workspace.project, () => runner.stage());
  else if (scratchRoot) await stageInScratch(runner, scratchRoot);
  else await withTemporaryFolder((root) => stageInScratch(runner, root));

  const [installer] = workspace.installers;
  const commands = [...(installer === undefined ? [] : [installCommand(workspace, installer)]), ...workspace.commands];
  workspace.commands = [];
  return { files: stagedFiles(workspace), commands };
}

/** What is staged, with each file that holds a secret marked so. */
export function stagedFiles({ stage, reporter }: Workspace): Map<string, Staged> {
  if (reporter.secrets.isEmpty) return stage.files;
  for (const staged of stage.files.values()) {
    const { item } = staged;
    const content = item?.kind === 'file' ? item.content : item?.kind === 'link' ? item.target : undefined;
    staged.secret ||= (typeof content === 'string' || Buffer.isBuffer(content)) && reporter.secrets.appearIn(content);
  }
  return stage.files;
}

async function stageInScratch(runner: TaskRunner, root: string): Promise<void> {
  const { workspace } = runner;
  const scratch = join(root, basename(workspace.project) || 'project');
  mkdirSync(scratch);
  workspace.target = scratch;
  try {
    await inFolder(scratch, () => runner.stage());
    adoptDirectWrites(workspace, scratch);
  } finally {
    workspace.target = workspace.project;
    removeTree(scratch);
  }
}

/** What hooks wrote by themselves belongs to the plan too, or a preview would hide it and an update would miss it. */
function adoptDirectWrites({ stage }: Workspace, scratch: string): void {
  for (const [path, item] of walk(scratch, (name) => name === '.git' || name === 'node_modules')) {
    if (!item.isFile() || stage.get(path)?.kind === 'folder' || stage.files.has(path)) continue;
    const file = itemOnDisk(join(scratch, path), lstatSync(join(scratch, path)));
    if (file.kind !== 'file' || sizeOf(file) > MAX_TEXT_BYTES) continue;
    stage.put(path, {
      item: { ...file, content: bytesOf(file, path) },
      task: '',
      basis: 'rewrite',
      direct: true,
      edits: [{ task: '' }],
    });
  }
}
