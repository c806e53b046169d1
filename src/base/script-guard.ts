// Keeps package managers and git from running what a project that is not trusted has put in their way.

import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { inspect, isFile, namesIn, pathInside } from './disk.js';
import type { Variables } from './environment.js';
import { failure } from './errors.js';

const NOWHERE = '/projectsetup/runs-no-scripts';
const SETTINGS = {
  ignore_scripts: 'true',
  ignore_pnpmfile: 'true',
  manage_package_manager_versions: 'false',
  git: 'git',
};
const INSTALLS = /^(i|install|ci|add|up|update|upgrade|remove|rm|uninstall|dedupe|prune|rebuild)$/;
/** With any other first word, yarn runs the script of that name. */
const YARNS_OWN = /^(create|global|import|link|unlink|pack|publish|unplug|upgrade-interactive|version|workspaces)$/;
const WRITTEN_BY_INSTALLS =
  /^(node_modules|package\.json|package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?|\.yarn)$/;

let guard: { root: string; variables: Variables; replaced: Variables } | undefined;

/** They beat the settings in a project's own files. Nothing can be pushed from there either. */
export function guardingVariables(inherited: Variables): Variables {
  const first = Number(inherited.GIT_CONFIG_COUNT) || 0;
  const git = [
    ['core.hooksPath', NOWHERE],
    ['core.fsmonitor', 'false'],
    ['remote.origin.pushurl', NOWHERE],
  ];
  const settings = Object.entries(SETTINGS).flatMap(([name, value]) => [
    [`npm_config_${name}`, value],
    [`pnpm_config_${name}`, value],
  ]);
  const otherSpellings = Object.keys(inherited).flatMap((name) =>
    settings.flatMap(([known, value]) => (name.toLowerCase().replaceAll('-', '_') === known ? [[name, value]] : [])),
  );
  return {
    ...Object.fromEntries([...settings, ...otherSpellings]),
    ...{ YARN_ENABLE_SCRIPTS: 'false', YARN_IGNORE_PATH: '1', COREPACK_ENV_FILE: '0' },
    GIT_CONFIG_COUNT: String(first + git.length),
    ...Object.fromEntries(
      git.flatMap(([key, value], index) => [
        [`GIT_CONFIG_KEY_${first + index}`, key],
        [`GIT_CONFIG_VALUE_${first + index}`, value],
      ]),
    ),
  };
}

/** From now on, for all that this process starts below `root`, and all that a hook starts by itself. */
export function guardScriptsBelow(root: string): void {
  const variables = guardingVariables(process.env);
  guard = {
    root,
    variables,
    replaced: Object.fromEntries(Object.keys(variables).map((name) => [name, process.env[name]])),
  };
  Object.assign(process.env, variables);
}

/** Elsewhere, as for the config's own dependencies, the user's settings hold. */
export function guardedIn(folder: string): Variables {
  return { ...guard?.replaced, ...guardedInClone(folder) };
}

export function guardedInClone(folder: string): Variables {
  return guard && pathInside(guard.root, folder) !== undefined ? guard.variables : {};
}

/** Turning scripts off also leaves out `prebuild` and `postbuild` around a script that is asked for. This undoes that. */
export function wholeScriptVariables([program = '', ...args]: string[], guarded: Variables): Variables {
  const manager = /^(npm|yarn)(\.\w+)?$/.exec(basename(program))?.[1];
  const words = args.filter((arg) => !arg.startsWith('-'));
  const runsScript =
    manager !== undefined &&
    !words.some((word) => INSTALLS.test(word)) &&
    words.some(
      (word) => /^(run|run-script|test|t|start)$/.test(word) || (manager === 'yarn' && !YARNS_OWN.test(words[0] ?? '')),
    );
  const names = runsScript ? Object.keys(guarded).filter((name) => /^npm_config_ignore.scripts$/i.test(name)) : [];
  return Object.fromEntries(names.map((name) => [name, 'false']));
}

export function isModernYarn(folder: string): boolean {
  return foldersUpFrom(folder).some(
    (each) =>
      existsSync(join(each, '.yarnrc.yml')) ||
      /^__metadata:/m.test(textIn(each, 'yarn.lock')) ||
      /"packageManager"\s*:\s*"yarn@[2-9]/.test(textIn(each, 'package.json')),
  );
}

/** Adds what variables cannot say to an install. It refuses one that would run the project's code even so. */
export function withoutScripts(args: string[], folder: string): string[] {
  const manager = /^(npm|pnpm|yarn|bun)(\.\w+)?$/.exec(basename(args[0] ?? ''))?.[1];
  if (!guard || !manager || pathInside(guard.root, folder) === undefined) return args;
  for (const each of foldersUpFrom(folder)) {
    if (manager === 'yarn' && /\bplugins\b|\\[xuU]/.test(textIn(each, '.yarnrc.yml')))
      throw refusal(manager, '.yarnrc.yml names plugins, which are code');
    if (manager === 'bun' && /\bscanner\b/.test(textIn(each, 'bunfig.toml')))
      throw refusal(manager, 'bunfig.toml names a scanner, which is code');
    const link = namesIn(each).find(
      (name) => WRITTEN_BY_INSTALLS.test(name) && inspect(join(each, name))?.isSymbolicLink(),
    );
    if (link) throw refusal(manager, `${link} is a link, which it would write through`);
  }
  const words = args.slice(1).filter((arg) => !arg.startsWith('-'));
  const isInstall =
    words.length === 0
      ? manager === 'yarn' && !args.some((arg) => /^(-v|--version)$/.test(arg))
      : words[0] !== 'run' && words.some((word) => INSTALLS.test(word));
  if (!isInstall) return args;
  if (manager === 'yarn' && isModernYarn(folder))
    return args.some((arg) => arg.startsWith('--mode')) ? args : [...args, '--mode=skip-build'];
  // Before version 11, npm runs a linked package's `prepare` whatever it is told.
  return [...args, '--ignore-scripts', ...(manager === 'npm' ? [`--script-shell=${NOWHERE}`] : [])];
}

function refusal(manager: string, reason: string): Error {
  return failure(`${manager} was not started here: the repository's ${reason}.`, {
    hint: 'Run "projectsetup update" in a clone of this one yourself.',
  });
}

function foldersUpFrom(folder: string): string[] {
  return !guard || !pathInside(guard.root, folder) ? [] : [folder, ...foldersUpFrom(dirname(folder))];
}

function textIn(folder: string, name: string): string {
  return isFile(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '';
}
