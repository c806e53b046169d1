// What every child process inherits. Whoever started us may have set variables that are only about their own project.

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { guardedIn } from './script-guard.js';

export type Variables = Record<string, string | undefined>;

/** Set while a git hook runs. They would point every git command at the repository that the hook is in. */
const OF_A_REPOSITORY =
  /^GIT_(DIR|WORK_TREE|IMPLICIT_WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|COMMON_DIR|NAMESPACE|PREFIX|SHALLOW_FILE|GRAFT_FILE|QUARANTINE_PATH|REPLACE_REF_BASE|CONFIG|DEFAULT_HASH)$/i;
/** Set by `npm run`, `pnpm dlx` and the like for that one call. */
const OF_A_LAUNCH =
  /^(npm_(package_.*|lifecycle_script|command|config_(local_prefix|workspaces?|include_workspace_root|argv|call|package|recursive|filter|frozen_lockfile|if_present))|INIT_CWD|PNPM_SCRIPT_SRC_DIR|PROJECT_CWD)$/;

function isCallers(name: string): boolean {
  if (name.slice(0, 4).toLowerCase() === 'git_') return OF_A_REPOSITORY.test(name) || isOfACommit(name);
  return process.env.npm_execpath !== undefined && OF_A_LAUNCH.test(name);
}

/** git tells a hook the author of the commit. One who is also set as the committer is the user's own setting. */
function isOfACommit(name: string): boolean {
  const { env } = process;
  const part = env.GIT_INDEX_FILE === undefined ? undefined : /^GIT_AUTHOR_(NAME|EMAIL|DATE)$/.exec(name)?.[1];
  return part !== undefined && env[name] !== env[`GIT_COMMITTER_${part}`];
}

/** The names of the settings that a package manager reads from the package or workspace around `folder`. */
function settingsAround(folder: string, isStart = true): string[] {
  const counts = isStart || ['package.json', 'pnpm-workspace.yaml'].some((name) => existsSync(join(folder, name)));
  const here = counts ? [...npmSettings(join(folder, '.npmrc')).keys()] : [];
  return dirname(folder) === folder ? here : [...here, ...settingsAround(dirname(folder), false)];
}

/** The variables for a program that runs in `folder`. */
export function inheritedIn(folder: string): Variables {
  // A launcher hands all its settings down as variables, which would overrule the folder's own.
  const own = process.env.npm_execpath === undefined ? [] : settingsAround(folder);
  const spelling = (name: string): string => name.replace(/[^a-z\d]/gi, '_');
  const overruled = new Set(own.map((key) => spelling(`npm_config_${key}`)));
  const kept = Object.entries(process.env).filter(([name]) => !isCallers(name) && !overruled.has(spelling(name)));
  const all = Object.entries({ ...Object.fromEntries(kept), ...guardedIn(folder) });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}

/** For the config's own code, which may start programs by itself. Gives the function that puts them back. */
export function hideCallersVariables(): () => void {
  const hidden = Object.keys(process.env)
    .filter(isCallers)
    .map((name) => [name, process.env[name]] as const);
  for (const [name] of hidden) delete process.env[name];
  return () => void Object.assign(process.env, Object.fromEntries(hidden));
}

export function npmSettings(path: string): Map<string, string> {
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const settings = text.matchAll(/^[ \t]*([^\s#;=]+)[ \t]*(?:=[ \t]*["']?([^\s"'#;]*))?/gm);
  return new Map([...settings].map(([, key = '', value = 'true']) => [key, value]));
}
