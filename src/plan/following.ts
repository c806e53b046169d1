// Edits that name a file which the project has in another place, or no longer has.

import { own } from '../base/objects.js';
import type { Files } from '../config/hook-types.js';
import type { LoadedTask } from '../config/model.js';
import type { Handler } from './modify.js';
import type { Workspace } from './workspace.js';

/** Sends the edits of `files` to where the project keeps each file. `matches` tells whether a path or glob finds anything. */
export function followingMoves(
  files: Files & { modify(pattern: string, handler: Handler, formerName?: string): void },
  workspace: Workspace,
  task: LoadedTask,
  matches: (pattern: string) => boolean,
): Files {
  const { followed } = workspace;
  const following =
    <Rest extends unknown[]>(edit: (path: string, ...rest: Rest) => void) =>
    (path: string, ...rest: Rest): void => {
      const { options, stage } = workspace;
      const place = options.moved && !files.exists(path) ? own(options.moved, workspace.resolve(path)) : undefined;
      const found = place !== undefined && stage.get(place)?.kind === 'file' ? place : path;
      if (options.isMigration && found !== path) followed.set(workspace.resolve(path), found);
      const resolved = workspace.resolve(found);
      const isMissing = options.isMigration && !stage.under.get(resolved) && !matches(found);
      if (isMissing) workspace.missed.set(resolved, task.key);
      // A merge or an inject would bring a deleted file back with nothing else in it.
      if (!isMissing || !options.madeBefore?.has(resolved)) edit(found, ...rest);
    };
  /** What a migration has edited under a name, it goes on finding under that name. */
  const asEdited =
    <Rest extends unknown[], Result>(use: (path: string, ...rest: Rest) => Result) =>
    (path: string, ...rest: Rest): Result => {
      const place = followed.size > 0 && !files.exists(path) ? followed.get(workspace.resolve(path)) : undefined;
      return use(place !== undefined && files.exists(place) ? place : path, ...rest);
    };
  return {
    ...files,
    inject: following(files.inject),
    merge: following(files.merge),
    modify: (path, handler) =>
      following((found) => files.modify(found, handler, found === path ? undefined : path))(path),
    chmod: following(files.chmod),
    read: asEdited(files.read) as Files['read'],
    exists: asEdited(files.exists),
    write: asEdited(files.write),
    move: asEdited(files.move),
    remove: asEdited(files.remove),
  };
}
