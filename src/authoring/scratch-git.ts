// What git would make of a folder, found out in a repository of our own, so that the author's stays untouched.

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathInside, uniqueName } from '../base/disk.js';
import { failure } from '../base/errors.js';
import { LFS_OFF } from '../source/checkout.js';
import { askGit, askGitForList, repositoryAround } from '../source/local-git.js';
import { NEUTRAL_SETTINGS } from '../source/scratch-repository.js';

type Git = (args: string[], input?: string) => string;

function gitOver(workTree: string, scratch: string): Git {
  const folder = join(scratch, uniqueName());
  const settings = [...NEUTRAL_SETTINGS, ...LFS_OFF, 'core.safecrlf=false'].flatMap((setting) => ['-c', setting]);
  const run: Git = (args, input) => {
    const output = askGit([...settings, `--git-dir=${folder}`, `--work-tree=${workTree}`, ...args], workTree, input);
    if (output === undefined)
      throw failure(`"git ${args[0]}" failed for ${workTree}.`, {
        hint: 'Check that git is installed, and that you may read all of that folder.',
      });
    return output;
  };
  run(['init', '--quiet', '--template=']);
  return run;
}

/** A folder that its repository ignores as a whole is no part of that. */
function rootOf(dir: string): string | undefined {
  const root = repositoryAround(dir);
  return root &&
    askGitForList(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'], dir)?.includes(
      './',
    ) === false
    ? root
    : undefined;
}

/** The paths below `dir` that are in git, or with `withNew` would be after `git add`. Outside a repository, all would be new. */
export function filesInGit(dir: string, withNew: boolean, scratch: string): string[] {
  const others = ['ls-files', '-z', '--others', '--exclude-standard'];
  if (rootOf(dir) === undefined) return gitOver(dir, scratch)(others).split('\0').filter(Boolean);
  const tracked = askGitForList(['ls-files', '-z', '--cached'], dir) ?? [];
  return [...new Set([...tracked, ...(withNew || tracked.length === 0 ? (askGitForList(others, dir) ?? []) : [])])];
}

/** Commits these files of `dir` and checks them out again, as a user's run would. Gives the folder that stands for `dir`. */
export function asCommitted(dir: string, paths: string[], scratch: string): string {
  const root = rootOf(dir) ?? dir;
  const [git, inner, copy] = [gitOver(root, scratch), pathInside(root, dir) ?? '', join(scratch, uniqueName())];
  mkdirSync(join(copy, inner), { recursive: true });
  git(['update-index', '--add', '-z', '--stdin'], paths.map((path) => `${inner && `${inner}/`}${path}\0`).join(''));
  git(['checkout-index', '--all', `--prefix=${copy}/`]);
  return join(copy, inner);
}
