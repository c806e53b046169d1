import { SetupError, usageError } from '../base/errors.js';
import { decodeText } from '../base/text.js';
import type { CopyOptions, Files, InjectOptions } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import { globMatcher, isGlob, splitGlob } from '../tree/globs.js';
import { bytesOf, type FileItem, FOLDER, fileNameOf, joinPath, walkTree } from '../tree/item.js';
import type { Edit, InjectPlace } from '../tree/stage.js';
import { copy } from './copy.js';
import { followingMoves } from './following.js';
import { type Handler, Modifications, modifyText } from './modify.js';
import { refuseGlob } from './project-path.js';
import { openText, stageInject, stageMerge } from './text-edits.js';
import type { Workspace } from './workspace.js';

/** The `files` of one task. Every file action is one call of it. */
export function filesFor(workspace: Workspace, task: LoadedTask): Files {
  const missing = (path: string): Error => usageError(`There is no file "${path}" in the project.`);

  /** A path that exists is literal; only otherwise is it a glob. */
  const match = (pattern: string): string[] => {
    const { stage } = workspace;
    const path = workspace.resolve(pattern);
    if (stage.get(path)) return [path];
    if (!isGlob(path)) return [];
    const { base, glob } = splitGlob(path, (start) => stage.get(start) !== undefined);
    const matches = globMatcher(glob);
    const isSkipped = (name: string): boolean => (name === '.git' || name === 'node_modules') && !glob.includes(name);
    return walkTree(stage, base, isSkipped).filter((each) => matches(each.slice(base === '' ? 0 : base.length + 1)));
  };
  const matchFiles = (pattern: string): string[] =>
    match(pattern).filter((path) => workspace.stage.get(path)?.kind !== 'folder');
  const insist = (paths: string[], pattern: string): string[] => {
    if (paths.length === 0) throw missing(pattern);
    return paths;
  };

  function read(path: string): string;
  function read(path: string, encoding: 'buffer'): Uint8Array;
  function read(path: string, encoding?: 'buffer'): string | Uint8Array {
    const file = workspace.readFile(path);
    if (!file) throw missing(path);
    const bytes = bytesOf(file, path);
    return encoding === 'buffer' ? Buffer.from(bytes) : (decodeText(bytes)?.text ?? bytes.toString());
  }

  const modifications = workspace.options.isMigration ? new Modifications() : undefined;
  function modify(pattern: string, handler: Handler, formerName?: string): void {
    for (const matched of insist(matchFiles(pattern), pattern)) {
      const { path, text, item, encode } = openText(workspace, matched);
      const after = modifications?.make(text, path, handler, formerName) ?? modifyText(text, path, handler);
      workspace.edit(task, path, { ...item, content: encode(after) }, { op: 'code' });
    }
  }

  const files: Files = {
    read,
    exists: (path) => workspace.stage.get(workspace.resolve(path)) !== undefined,

    glob(patterns) {
      const all = [patterns].flat();
      const excluded = new Set(all.filter((each) => each.startsWith('!')).flatMap((each) => matchFiles(each.slice(1))));
      const found = new Set(all.filter((each) => !each.startsWith('!')).flatMap(matchFiles));
      return [...found].filter((path) => !excluded.has(path)).sort();
    },

    write(to, content, options) {
      if (typeof content !== 'string' && !(content instanceof Uint8Array)) {
        throw usageError(`The content for "${to}" must be text or bytes.`, {
          hint: 'For JSON or YAML data, use merge.',
        });
      }
      const previous = workspace.stage.files.get(workspace.resolveNew(to))?.item;
      const file: FileItem = {
        ...(previous?.kind === 'file' ? previous : {}),
        kind: 'file',
        content: Buffer.from(content),
      };
      workspace.create(task, to, file, { once: options?.once });
    },

    copy(from: string, to = '.', options: CopyOptions = {}) {
      refuseGlob(to);
      const waiting = copy(workspace, task, from, to, options);
      if (waiting) workspace.track(waiting);
      return waiting;
    },

    inject(to: string, content: string, { before, after, at, again }: InjectOptions = {}) {
      if ((before ?? after) !== undefined && !workspace.findFile(to)) throw missing(to);
      const place = { before, after, at, again };
      const anchorOf = (each: InjectPlace): string => String(each.before ?? each.after ?? '');
      const path = workspace.resolveNew(to, true);
      const staged = workspace.stage.files.get(path);
      const earlier = staged?.edits.length;
      const isSame = (edit: Edit): boolean =>
        edit.op === 'inject' && edit.text === content && anchorOf(edit.place) === anchorOf(place);
      if (stageInject(workspace, task, to, content, place) || again || !anchorOf(place)) return;
      if (staged?.basis !== 'own' || staged.edits.slice(0, earlier).some(isSame)) return;
      const [line] = content.trim().split('\n');
      workspace.reporter.log(
        'warn',
        `Task "${task.key}" did not inject "${line}": ${path} already holds those lines. To add them even so, set "again".`,
      );
    },

    merge: (to, data) => stageMerge(workspace, task, to, 'merge', data),

    modify,

    move(from, to) {
      refuseGlob(to);
      const paths = insist(match(from), from);
      const isLiteral = paths[0] === workspace.resolve(from);
      const intoFolder = !isLiteral || /(^|[\\/])\.?$/.test(to);
      const base = isLiteral
        ? ''
        : splitGlob(workspace.resolve(from), (start) => workspace.stage.get(start) !== undefined).base;
      for (const path of paths.filter((each) => workspace.stage.get(each))) {
        const inner = isLiteral ? fileNameOf(path) : path.slice(base === '' ? 0 : base.length + 1);
        if (workspace.stage.get(path))
          workspace.move(task, path, intoFolder ? joinPath(workspace.resolve(to), inner) : to);
      }
    },

    remove(pattern) {
      const paths = match(pattern);
      for (const path of paths) workspace.remove(task, path);
      if (workspace.writtenPath !== undefined)
        workspace.removals.set(`Task "${task.key}": "${workspace.writtenPath}"`, paths.length > 0);
    },

    mkdir: (path) => workspace.create(task, path, FOLDER),

    chmod(pattern, written) {
      for (const matched of insist(match(pattern), pattern)) {
        const path = workspace.resolve(matched, true);
        const item = workspace.stage.get(path);
        if (!item || item.kind === 'link') throw missing(matched);
        const permissions = parseMode(written);
        const changed =
          item.kind === 'file' ? { ...item, mode: undefined, ...permissions } : { ...item, mode: permissions.mode };
        if (item.kind === 'folder' && !workspace.stage.under.get(path)) workspace.create(task, path, FOLDER);
        workspace.edit(task, path, changed, { op: 'chmod', mode: String(written) });
      }
    },

    symlink: (path, target) => workspace.create(task, path, { kind: 'link', target }),
  };

  /** The user may since have deleted a file that we once edited, or its anchor. That must not block their updates. */
  const forgiving =
    <Rest extends unknown[]>(edit: (path: string, ...rest: Rest) => void) =>
    (path: string, ...rest: Rest): void => {
      try {
        edit(path, ...rest);
      } catch (error) {
        const resolved = workspace.resolve(path);
        if (workspace.options.isMigration && match(path).length === 0) return;
        if (!(error instanceof SetupError) || !workspace.options.editedBefore?.has(resolved)) throw error;
        workspace.skippedEdits.add(resolved);
        workspace.reporter.log('warn', `An edit by "${task.key}" was left out: ${error.message}`);
      }
    };
  const { inject, move, chmod } = files;
  return followingMoves(
    { ...files, inject: forgiving(inject), modify: forgiving(modify), move: forgiving(move), chmod: forgiving(chmod) },
    workspace,
    task,
    (pattern) => match(pattern).length > 0,
  );
}

function parseMode(written: string | number): { mode?: number; executable: boolean } {
  if (/^[ua]?[+-]x$/.test(String(written))) return { executable: String(written).includes('+') };
  // 0o755 arrives as 493, while 755 can only have been meant as digits.
  const digits =
    typeof written === 'number' && written <= 0o777 ? written.toString(8).padStart(3, '0') : String(written);
  const octal = /^(?:0o?)?([0-7]{3})$/.exec(digits)?.[1];
  if (octal === undefined) throw usageError(`"${written}" is not a mode.`, { hint: 'Write it as "755" or "+x".' });
  const mode = Number.parseInt(octal, 8);
  return { mode, executable: (mode & 0o100) !== 0 };
}
