import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { toPosix, walk } from '../base/disk.js';
import type { LoadedTask } from '../config/model.js';
import { relativeToProject } from '../plan/project-path.js';
import type { Workspace } from '../plan/workspace.js';
import { globMatcher, isGlob, splitGlob } from '../tree/globs.js';
import { type FileItem, walkTree } from '../tree/item.js';

export interface GlobOptions {
  dot?: boolean;
  ignore?: string | string[];
}

/** Finds files as mem-fs did: by any path, staged ones within the project and real ones elsewhere. */
export class FileFinder {
  constructor(private readonly workspace: Workspace) {}

  /** Undefined for a path outside the project, or in a config that lies within it. */
  inProject(path: string): string | undefined {
    const absolute = resolve(path);
    const inner = relativeToProject(absolute, this.workspace.roots);
    const { dir } = (this.workspace.current as LoadedTask).origin;
    const isConfigs =
      relativeToProject(absolute, [dir]) !== undefined &&
      relativeToProject(this.workspace.project, [dir]) === undefined;
    return isConfigs ? undefined : inner;
  }

  find(path: string): FileItem | undefined {
    const absolute = resolve(path);
    if (this.inProject(path) !== undefined) {
      const file = this.workspace.findFile(absolute);
      // In a preview, what a hook wrote by itself lies in the scratch folder.
      if (file || this.workspace.effects || this.workspace.stage.files.has(this.workspace.resolve(absolute)))
        return file;
      if (relativeToProject(absolute, [this.workspace.target]) === undefined) return undefined;
    }
    const stats = existsSync(absolute) ? statSync(absolute) : undefined;
    const { dir } = (this.workspace.current as LoadedTask).origin;
    return stats?.isFile() ? (this.workspace.templates.itemAt(absolute, stats, dir) as FileItem) : undefined;
  }

  isFolder(path: string): boolean {
    if (this.inProject(path) === undefined) return existsSync(path) && statSync(path).isDirectory();
    return this.workspace.stage.get(this.workspace.resolve(path, true))?.kind === 'folder';
  }

  /** The files below a folder, by their path from it. Links count as what they point to. */
  private list(folder: string, depth = 0): string[] {
    if (!this.isFolder(folder) || depth > 16) return [];
    if (this.inProject(folder) !== undefined) {
      const base = this.workspace.resolve(folder, true);
      const { stage } = this.workspace;
      const paths = walkTree(stage, base, (name) => name === '.git').filter((path) => stage.get(path)?.kind === 'file');
      return paths.map((path) => path.slice(base === '' ? 0 : base.length + 1));
    }
    return walk(folder, (name) => name === '.git').flatMap(([path, item]) => {
      if (!item.isSymbolicLink()) return item.isFile() ? [path] : [];
      return this.find(join(folder, path))
        ? [path]
        : this.list(join(folder, path), depth + 1).map((inner) => `${path}/${inner}`);
    });
  }

  /** The files that paths and globs stand for, and the folder that they have in common. */
  expand(
    patterns: string | string[],
    { dot = false, ignore = [] }: GlobOptions = {},
  ): { files: string[]; root: string } {
    const split = (pattern: string): { base: string; glob: string } => {
      const absolute = toPosix(resolve(pattern));
      if (this.isFolder(absolute)) return { base: absolute, glob: '**' };
      if (this.find(absolute) || !isGlob(absolute)) return { base: absolute, glob: '' };
      return splitGlob(absolute, (start) => this.isFolder(start || '/'));
    };
    const excluder = (pattern: string): ((path: string) => boolean) => {
      if (pattern.startsWith('**')) return globMatcher([pattern, `${pattern}/**`]);
      const { base, glob } = split(pattern);
      const matches = globMatcher(glob ? [glob, `${glob}/**`] : '**');
      return (path) => path === base || (path.startsWith(`${base}/`) && matches(path.slice(base.length + 1)));
    };
    let files: string[] = [];
    const roots: string[] = [];
    for (const pattern of [patterns, ...[ignore].flat().map((each) => `!${each}`)].flat()) {
      if (pattern.startsWith('!')) {
        const excludes = excluder(pattern.slice(1));
        files = files.filter((path) => !excludes(path));
        continue;
      }
      const { base, glob } = split(pattern);
      roots.push(glob ? base : dirname(base));
      const isHidden = (path: string): boolean => !dot && /(^|\/)\./.test(path);
      const matches = glob === '**' || !glob ? (path: string) => !isHidden(path) : globMatcher(glob, dot);
      files = files.concat(
        glob
          ? this.list(base).flatMap((path) => (matches(path) ? `${base}/${path}` : []))
          : this.find(base)
            ? base
            : [],
      );
    }
    return { files: [...new Set(files)], root: roots.reduce(commonFolder, roots[0] ?? '/') };
  }
}

function commonFolder(a: string, b: string): string {
  return b === a || b.startsWith(`${a}/`) || dirname(a) === a ? a : commonFolder(dirname(a), b);
}
