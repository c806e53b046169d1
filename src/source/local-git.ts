import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inheritedIn } from '../base/environment.js';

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
