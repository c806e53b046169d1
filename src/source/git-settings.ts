// The user's git settings, as they apply at a place where there may be no repository yet.

import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { realPath, toPosix } from '../base/disk.js';
import { globMatcher } from '../tree/globs.js';
import { askGit, askGitForList, repositoryAround } from './local-git.js';

/** The user's name or e-mail address, as git would use it in `folder`. Empty without git. */
export function gitIdentity(field: 'name' | 'email', folder: string): string {
  let cwd = folder;
  while (!existsSync(cwd)) cwd = dirname(cwd);
  const includes = repositoryAround(cwd) === undefined ? includesFor(folder, cwd) : [];
  return (
    askGit([...includes.flatMap((setting) => ['-c', setting]), 'config', '--get', `user.${field}`], cwd)?.trim() ?? ''
  );
}

/** The settings that `includeIf "gitdir:…"` would give a repository at `folder`, which git only applies once that exists. */
export function includesFor(folder: string, cwd: string): string[] {
  if (!mayHaveIncludes()) return [];
  const fields =
    askGitForList(['config', '-z', '--show-scope', '--show-origin', '--get-regexp', '^includeif\\.gitdir'], cwd) ?? [];
  const gitFolder = toPosix(join(repositoryAround(folder) ?? folder, '.git'));
  return fields.flatMap((scope, index) => {
    const [, caseless, written, path] =
      /^includeif\.gitdir(\/i)?:(.*)\.path\n(.*)$/.exec(fields[index + 2] ?? '') ?? [];
    if (index % 3 !== 0 || !['global', 'system'].includes(scope) || !written || !path) return [];
    const from = dirname((fields[index + 1] as string).replace(/^file:/, ''));
    const expand = (text: string): string => text.replace(/^~(?=\/)/, () => realPath(homedir()));
    const given = toPosix(expand(written).replace(/^\.(?=\/)/, () => realPath(from)));
    // The pattern may lead through a link, while `folder` is a real path.
    const absolute = isAbsolute(given) ? given.replace(/^[^*?[]+(?=\/)/, (fixed) => toPosix(realPath(fixed))) : given;
    const pattern = `${isAbsolute(absolute) ? '' : '**/'}${absolute}${absolute.endsWith('/') ? '**' : ''}`;
    const fold = (text: string): string => (caseless ? text.toLowerCase() : text).replace(/^\//, '');
    // These mean nothing in git's patterns.
    const glob = fold(pattern).replace(/[(){}|+@]|(?<!\[)!/g, '\\$&');
    return globMatcher(glob)(fold(gitFolder)) ? `include.path=${resolve(from, expand(path))}` : [];
  });
}

/** Spares starting git for the many who have none. */
function mayHaveIncludes(): boolean {
  const { GIT_CONFIG_GLOBAL, GIT_CONFIG_SYSTEM = '/etc/gitconfig', HOME = homedir(), XDG_CONFIG_HOME } = process.env;
  const files = [
    GIT_CONFIG_SYSTEM,
    GIT_CONFIG_GLOBAL ?? join(HOME, '.gitconfig'),
    join(XDG_CONFIG_HOME || join(HOME, '.config'), 'git/config'),
  ];
  try {
    return files.some((path) => existsSync(path) && /include/i.test(readFileSync(path, 'utf8')));
  } catch {
    return true;
  }
}
