import { isUtf8 } from 'node:buffer';
import { lstatSync, mkdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { namesIn, pathInside, realPath, removeTree, walk } from '../base/disk.js';
import { SetupError } from '../base/errors.js';
import { escapeJson } from '../base/escaping.js';
import { MAX_TEXT_BYTES } from '../base/limits.js';
import { removeLater } from '../base/temporary.js';
import { inFolder } from '../base/working-folder.js';
import { bytesOf, type FileItem, itemOnDisk, sizeOf } from '../tree/item.js';
import type { Command } from './command.js';
import type { TaskRunner } from './task-runner.js';
import type { Staging } from './workspace.js';

/** Lets a preview's hooks work in an empty folder of the project's name, made inside `root`. Gives its path. */
export async function stageInScratch(runner: TaskRunner, root: string): Promise<string> {
  const { workspace } = runner;
  const scratch = join(realPath(root), basename(workspace.project) || 'project');
  mkdirSync(scratch, { recursive: true });
  workspace.target = scratch;
  try {
    await inFolder(scratch, () => runner.stage());
    adoptDirectWrites(runner, scratch);
    return scratch;
  } catch (error) {
    const [, missing] = (error instanceof SetupError && /ENOENT.* '(.+)'/.exec(error.message)) || [];
    if (missing && pathInside(scratch, resolve(scratch, missing)) !== undefined)
      (error as SetupError).hint ??=
        'In an update or another preview, hooks work in an empty folder. They have to read the project with files.read or generator.fs.read.';
    throw error;
  } finally {
    workspace.target = workspace.project;
    // An empty one serves the next plan, as removing a folder takes longer than a small plan does.
    if (namesIn(scratch).length > 0) removeTree(scratch);
  }
}

/** What hooks wrote by themselves belongs to the plan too, or a preview would hide it and an update would miss it. */
function adoptDirectWrites({ workspace: { stage }, hasReadSecret: secret }: TaskRunner, scratch: string): void {
  for (const [path, found] of walk(scratch, (name) => name === '.git' || name === 'node_modules')) {
    if (!found.isFile() || stage.get(path)?.kind === 'folder' || stage.files.has(path)) continue;
    const file = itemOnDisk(join(scratch, path), lstatSync(join(scratch, path)));
    if (file.kind !== 'file' || sizeOf(file) > MAX_TEXT_BYTES) continue;
    const item = { ...file, content: bytesOf(file, path) };
    stage.put(path, { item, task: '', basis: 'rewrite', direct: true, secret, edits: [{ task: '', op: 'code' }] });
  }
}

/** An update writes and runs what a preview planned, so the scratch folder's path must not stay in it. */
export function nameRealFolder(
  { files, commands }: Staging & { commands: Command[] },
  scratch: string,
  project: string,
): void {
  const mend = (text: string): string =>
    text.replaceAll(scratch, () => project).replaceAll(escapeJson(scratch), () => escapeJson(project));
  for (const command of commands) {
    command.args = command.args.map(mend);
    for (const [name, value] of Object.entries(command.env ?? {}))
      Object.assign(command.env ?? {}, { [name]: mend(String(value)) });
  }
  for (const staged of files.values()) {
    const content = staged.item?.kind === 'file' && staged.item.content;
    if (Buffer.isBuffer(content) && content.includes(basename(dirname(scratch))) && isUtf8(content))
      staged.item = { ...(staged.item as FileItem), content: Buffer.from(mend(content.toString())) };
  }
}

/** A hook may have kept the scratch folder's path for its `afterAll`. Gives the function that removes the link again. */
export function linkScratch(scratch: string, project: string): () => void {
  mkdirSync(dirname(scratch), { mode: 0o700 });
  symlinkSync(project, scratch, 'junction');
  const remove = removeLater(dirname(scratch));
  return () => {
    unlinkSync(scratch);
    remove();
  };
}
