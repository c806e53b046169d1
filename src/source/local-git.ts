import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { realPath, toPosix } from '../base/disk.js';
import { inheritedIn } from '../base/environment.js';
import { globMatcher } from '../tree/globs.js';

/** The root of the git work tree that `dir` lies in. */
export function repositoryAround(dir: string): string | undefined {
  if (existsSync(join(dir, '.git'))) return dir;
  return dirname(dir) === dir ? undefined : repositoryAround(dirname(dir));
}

/** The commit that a folder is checked out at, if any. */
export function commitOfFolder(dir: string): string | undefined {
  const root = repositoryAround(dir);
  if (root === undefined) return undefined;
  const commit = readLooseHead(join(root, '.git')) ?? askGit(['rev-parse', '--verify', 'HEAD'], root)?.trim() ?? '';
  return /^[\da-f]{40,64}$/.test(commit) ? commit : undefined;
}

/** Spares starting git in the usual case; work trees and packed refs are left to it. */
function readLooseHead(gitFolder: string): string | undefined {
  try {
    const head = readFileSync(join(gitFolder, 'HEAD'), 'utf8').trim();
    return head.startsWith('ref: ') ? readFileSync(join(gitFolder, head.slice(5)), 'utf8').trim() : head;
  } catch {
    return undefined;
  }
}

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
  const fields =
    askGitForList(['config', '-z', '--show-scope', '--show-origin', '--get-regexp', '^includeif\\.gitdir'], cwd) ?? [];
  const gitFolder = toPosix(join(repositoryAround(folder) ?? folder, '.git'));
  return fields.flatMap((scope, index) => {
    const [, caseless, written, path] =
      /^includeif\.gitdir(\/i)?:(.*)\.path\n(.*)$/.exec(fields[index + 2] ?? '') ?? [];
    if (index % 3 !== 0 || !['global', 'system'].includes(scope) || !written || !path) return [];
    const from = dirname((fields[index + 1] as string).replace(/^file:/, ''));
    const expand = (text: string): string => text.replace(/^~(?=\/)/, () => realPath(homedir()));
    const absolute = toPosix(expand(written).replace(/^\.(?=\/)/, () => realPath(from)));
    const pattern = `${isAbsolute(absolute) ? '' : '**/'}${absolute}${absolute.endsWith('/') ? '**' : ''}`;
    const fold = (text: string): string => (caseless ? text.toLowerCase() : text).replace(/^\//, '');
    return globMatcher(fold(pattern))(fold(gitFolder)) ? `include.path=${resolve(from, expand(path))}` : [];
  });
}

/** What git prints, or undefined if it refuses. Synchronous, as templates ask while they render. */
export function askGit(args: string[], cwd: string, input?: string | Uint8Array): string | undefined {
  const { spawnSync } = importSync(import('node:child_process'));
  const env = { ...inheritedIn(cwd), GIT_LITERAL_PATHSPECS: '1', GIT_OPTIONAL_LOCKS: '0' };
  const { status, stdout } = spawnSync('git', args, { cwd, env, input, encoding: 'utf8', maxBuffer: 2 ** 28 });
  return status === 0 ? stdout : undefined;
}

/** For a command that is given `-z`. */
export function askGitForList(args: string[], cwd: string): string[] | undefined {
  return askGit(args, cwd)?.split('\0').filter(Boolean);
}
