import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { errorAt, usageError } from '../base/errors.js';
import { isPlainObject, own } from '../base/objects.js';
import { count } from '../base/wording.js';
import { dataFormatOf } from '../formats/data-file.js';
import type { Reporter } from '../secrets/reporter.js';
import { type ConfigFolder, openSource } from '../source/open-source.js';
import { describeSource, folderSource, identityOf, parseSource, type Source } from '../source/source.js';
import { topAround } from '../source/top-around.js';
import { assemble, type ConfigUnit, keysBroughtBy, renamesBroughtBy } from './assemble.js';
import { ConfigCheck } from './check-config.js';
import type { LoadedConfig, Origin, Yeoman } from './model.js';
import { ModuleLoader } from './modules/loader.js';
import { evaluateConfig, LEGACY_FILE, readConfig } from './read-config.js';
import type { Config } from './types.js';

export interface LoadOptions {
  offline?: boolean;
  /** The commits to use for extended configs, by alias, instead of their refs. */
  pins?: Record<string, string>;
  /** Gets an extended config, at `pin` if there is one, for those who do not take every pin on trust. */
  openExtended?: (source: Source, pin: string | undefined) => Promise<ConfigFolder>;
}

interface Loading extends LoadOptions {
  yeoman: Yeoman;
  reporter: Reporter;
  foundPins: Record<string, string>;
}

export async function loadConfig(
  folder: ConfigFolder,
  options: LoadOptions & { yeoman: Yeoman },
  reporter: Reporter,
): Promise<LoadedConfig> {
  const loading: Loading = { ...options, reporter, foundPins: {} };
  const first = await loadUnit(folder, '', [], loading);
  const toConfig = (unit: ConfigUnit): LoadedConfig => ({
    ...assemble(unit),
    folder,
    yeoman: options.yeoman,
    pins: loading.foundPins,
    fresh: async () => toConfig(await evaluateAgain(first, options.yeoman)),
  });
  const config = toConfig(first);
  for (const origin of config.origins) origin.dependencies?.start();
  return config;
}

async function loadUnit(folder: ConfigFolder, prefix: string, trail: Source[], loading: Loading): Promise<ConfigUnit> {
  const { dir, source } = folder;
  const { reporter, yeoman, offline = false } = loading;
  const dependencies = existsSync(join(dir, 'package.json'))
    ? (await import('../source/dependencies.js')).Dependencies.of(dir, offline, reporter)
    : undefined;
  const modules = ModuleLoader.of(dir, () => topAround(dir), dependencies);
  const { file, raw } = await readConfig(dir, modules, describeSource(source));
  const legacy = file === LEGACY_FILE;
  const config = (
    legacy ? yeoman.readConfig(raw, (message) => reporter.log('warn', `${file}: ${message}`)) : raw
  ) as Config;
  // First, as a config for a later version may well hold fields that this one does not know.
  await checkEngines(config?.engines?.projectsetup);

  const extended = new Map<string, ConfigUnit>();
  for (const [alias, written] of Object.entries(isPlainObject(config?.extends) ? config.extends : {})) {
    const { source: address, subdir } =
      typeof written === 'string' ? { source: written, subdir: undefined } : (written ?? {});
    if (typeof address !== 'string') continue;
    try {
      if (!/^[\w.-]+$/.test(alias)) throw usageError('an alias may only hold letters, digits, ".", "_" and "-".');
      const parent = await openExtended(address, subdir, prefix + alias, [...trail, source], dir, loading);
      extended.set(alias, await loadUnit(parent, `${prefix}${alias}:`, [...trail, source], loading));
    } catch (error) {
      throw errorAt(`extends.${alias}`, error);
    }
  }

  const origin: Origin = { dir, file, legacy, prefix, helpers: config?.helpers ?? {}, modules, dependencies };
  const inheritedKeys = [...extended].flatMap(([alias, unit]) => keysBroughtBy(alias, unit));
  const renames = new Map([...extended].flatMap(([alias, unit]) => renamesBroughtBy(alias, unit)));
  const problems = new ConfigCheck(origin, inheritedKeys, renames).run(config);
  if (problems.length > 0) throw usageError(`${file} has ${count(problems.length, 'problem')}:`, { details: problems });
  return { origin, config, extended };
}

async function openExtended(
  address: string,
  subdir: string | undefined,
  alias: string,
  trail: Source[],
  dir: string,
  { reporter, offline, pins, foundPins, openExtended: open }: Loading,
): Promise<ConfigFolder> {
  const isFolder = /^\.\.?([\\/]|$)/.test(address) && !address.includes('#');
  const source = isFolder ? folderSource(resolve(dir, address), subdir) : parseSource(address, { subdir }, dir);
  const nameOf = (each: Source): string => `${identityOf(each)}#${'ref' in each ? (each.ref ?? '') : ''}`;
  if (trail.some((earlier) => nameOf(earlier) === nameOf(source))) {
    throw usageError(`"extends" forms a cycle: ${[...trail, source].map(describeSource).join(' -> ')}`);
  }
  const repository = trail.findLast((each) => 'url' in each);
  if (repository && 'dir' in source && !existsSync(source.dir)) {
    throw usageError(`${describeSource(repository)} has no folder "${address}".`, {
      hint: 'A folder to extend must lie in the same repository.',
    });
  }
  const pin = 'url' in source ? own(pins, alias) : undefined;
  const folder = await (open?.(source, pin) ??
    openSource(pin ? { ...source, ref: pin } : source, { offline }, reporter));
  if (folder.commit) foundPins[alias] = folder.commit;
  return folder;
}

async function checkEngines(range: unknown): Promise<void> {
  if (typeof range !== 'string') return;
  const { satisfies, validRange } = await import('../base/versions.js');
  if (!validRange(range)) throw usageError(`engines.projectsetup: "${range}" is not a version range.`);
  if (satisfies(PACKAGE_VERSION, range)) return;
  throw usageError(`This config needs projectsetup ${range}, and this is ${PACKAGE_VERSION}.`, {
    hint: 'Install a version in that range.',
  });
}

async function evaluateAgain(unit: ConfigUnit, yeoman: Yeoman): Promise<ConfigUnit> {
  const { dir, file, legacy } = unit.origin;
  const modules = unit.origin.modules.fresh();
  const raw = dataFormatOf(file) ? structuredClone(unit.config) : await evaluateConfig(join(dir, file), dir, modules);
  const config = (legacy ? yeoman.readConfig(raw, () => {}) : raw) as Config;
  const extended = new Map<string, ConfigUnit>();
  for (const [alias, inner] of unit.extended) extended.set(alias, await evaluateAgain(inner, yeoman));
  return { origin: { ...unit.origin, modules, helpers: config.helpers ?? {} }, config, extended };
}
