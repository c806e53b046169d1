import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { inspect, namesIn, realPath, unlessForbidden } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { RECORD_FILE } from '../base/home.js';

export function hasRecord(folder: string): boolean {
  return inspect(join(folder, RECORD_FILE)) !== undefined;
}

/** The nearest project above a real `folder`, up to its repository's root. The home folder only counts as such a root. */
export function projectAbove(folder: string, isProject: (folder: string) => boolean = hasRecord): string | undefined {
  const parent = dirname(folder);
  const isRoot = (each: string): boolean => inspect(join(each, '.git')) !== undefined;
  if (parent === folder || isRoot(folder) || (parent === realPath(homedir()) && !isRoot(parent))) return undefined;
  return isProject(parent) ? parent : projectAbove(parent, isProject);
}

/** The projects at and below `folder`, parents first. Links are not followed. */
export function projectsBelow(folder: string): string[] {
  if (!inspect(realPath(folder))?.isDirectory()) throw usageError(`There is no folder ${folder}.`);
  const visit = (each: string): string[] => {
    const children = unlessForbidden(() => readdirSync(each, { withFileTypes: true })) ?? [];
    const folders = children.filter(
      (child) => child.isDirectory() && child.name !== '.git' && child.name !== 'node_modules',
    );
    const inner = folders
      .map(({ name }) => name)
      .sort()
      .flatMap((name) => visit(join(each, name)));
    return children.some(({ name }) => name === RECORD_FILE) ? [each, ...inner] : inner;
  };
  return visit(folder);
}

/** A quick look for projects in a folder that is none itself, such as the root of a monorepo. */
export function projectsNear(folder: string, depth = 2): string[] {
  const isFolder = (name: string): boolean =>
    !/^(\.|node_modules$)/.test(name) && !!inspect(join(folder, name))?.isDirectory();
  const inner = unlessForbidden(() => namesIn(folder).filter(isFolder)) ?? [];
  return inner
    .map((name) => join(folder, name))
    .flatMap((each) =>
      unlessForbidden(() => hasRecord(each)) ? each : depth > 1 ? projectsNear(each, depth - 1) : [],
    );
}

/** A folder with only these holds nobody's work. */
const LITTER = ['.git', '.DS_Store', 'Thumbs.db'];

export function entriesIn(folder: string): string[] {
  return inspect(realPath(folder))?.isDirectory() ? namesIn(folder).filter((name) => !LITTER.includes(name)) : [];
}
