import { basename, dirname, join, resolve } from 'node:path';
import { pathInside, realPath, toPosix } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { hasRecord, projectAbove, projectsBelow } from '../operations/find-projects.js';
import type { Flags } from './flags.js';
import type { Session } from './session.js';

/** The project that the working folder lies in. It is named if that is another folder. */
export function currentProject({ reporter }: Session, isProject = hasRecord): string {
  const here = realPath('.');
  const above = isProject(here) ? undefined : projectAbove(here, isProject);
  if (above) reporter.log('info', `In the project at ${above}`);
  return above ?? '.';
}

/** A folder that is named has to be a project itself, so that a loop over folders never falls back on the one above. */
export function namedProjects(folders: string[], { recursive }: Flags, session: Session): string[] {
  if (!recursive)
    return folders.every((folder) => realPath(folder) === realPath('.')) && folders.length < 2
      ? [currentProject(session)]
      : folders;
  const starts = folders.length > 0 ? folders : ['.'];
  const found = new Map(starts.flatMap(projectsBelow).map((folder) => [realPath(folder), toPosix(folder)]));
  if (found.size === 0) throw usageError(`There is no project in or below ${starts.join(', ')}.`);
  return [...found.values()];
}

/** Paths and globs as they were typed, from the root of `project`. */
export function pathsInProject(paths: string[], project: string): string[] {
  return paths.map((typed) => {
    const [, sign = '', path = ''] = /^(!?)(.*)$/s.exec(typed) ?? [];
    const absolute = resolve(realPath('.'), path);
    const root = realPath(project);
    const inner = pathInside(root, absolute) ?? pathInside(root, join(realPath(dirname(absolute)), basename(absolute)));
    if (path === '' || inner === undefined)
      throw usageError(`"${typed}" is not a path in the project at ${root}.`, {
        hint: 'Run this in the project that it belongs to.',
      });
    return sign + inner;
  });
}
