import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { OptionsSync, PublicExplorerSync } from 'cosmiconfig';
// The package's own entry reads a meta-config from the working folder, which may be broken or run code.
import * as internals from 'cosmiconfig/dist/ExplorerSync.js';
import { namesIn } from '../base/disk.js';
import { SetupError, usageError } from '../base/errors.js';
import { listSome, nearest } from '../base/wording.js';
import { type DataPath, dataFormatOf, parseData, readDataText } from '../formats/data-file.js';
import { authorError } from './author-error.js';
import type { ModuleLoader } from './modules/loader.js';

const { ExplorerSync } = internals as unknown as {
  ExplorerSync: new (options: OptionsSync & Record<string, unknown>) => PublicExplorerSync;
};

const ENDINGS = ['.ts', '.mts', '.js', '.mjs', '.cjs', '.json', '.yaml', '.yml'];
export const LEGACY_FILE = 'projectsetup.config.js';
const CONFIG_FILES = [...ENDINGS.map((ending) => `setup.config${ending}`), LEGACY_FILE];

/** Finds the config file in `dir` and gives what it exports, unchecked. */
export async function readConfig(
  dir: string,
  modules: ModuleLoader,
  where: string,
): Promise<{ file: string; raw: unknown }> {
  const names = namesIn(dir);
  const present = CONFIG_FILES.filter((name) => names.includes(name));
  const [file] = present;
  if (file === undefined) throw noConfig(dir, where);
  const rivals = present.filter((name) => name !== LEGACY_FILE);
  if (rivals.length > 1) throw usageError(`${where} has ${rivals.join(' and ')}.`, { hint: 'Keep only one of them.' });

  // Wrapped, so that cosmiconfig does not act on an `$import` field.
  const loader = (path: string): unknown => ({ raw: evaluateConfig(path, dir, modules) });
  const explorer = new ExplorerSync({
    moduleName: 'setup',
    searchPlaces: CONFIG_FILES,
    loaders: Object.fromEntries(ENDINGS.map((ending) => [ending, loader])),
    transform: (result) => result,
    searchStrategy: 'none',
    cache: false,
    ignoreEmptySearchPlaces: false,
    mergeImportArrays: true,
    mergeSearchPlaces: false,
    metaConfigFilePath: null,
  });
  const raw = await explorer.load(join(dir, file))?.config?.raw;
  if (raw === undefined) throw usageError(`${file} is empty.`, { hint: 'A config has "tasks" and "routes".' });
  return { file, raw };
}

export async function evaluateConfig(path: string, dir: string, modules: ModuleLoader): Promise<unknown> {
  const name = basename(path);
  const format = dataFormatOf(path);
  if (format) return parseData(readDataText(path, name), format, name, keepSpelling);
  try {
    const exported = (await modules.load(path)) as { default?: unknown } | undefined;
    return await (exported?.default ?? exported);
  } catch (error) {
    throw error instanceof SetupError ? error : authorError(`Could not load ${name}`, error, dir, 'usage');
  }
}

/** `default: 3.10`, `mode: 0755` and `id: 1` mean what they look like, not what they count to. */
function keepSpelling(path: DataPath, value: number | boolean, spelling: string): boolean {
  if (typeof value !== 'number' || path.includes('data')) return false;
  const field = path.findLast((key) => typeof key === 'string');
  if (['mode', 'key', 'id', 'name', 'requires', 'projectsetup', 'content'].includes(field as string)) return true;
  return String(value) !== spelling && !['min', 'max', 'step'].includes(field as string);
}

function noConfig(dir: string, where: string): SetupError {
  const below = namesIn(dir).filter((name) => CONFIG_FILES.some((file) => existsSync(join(dir, name, file))));
  const hint =
    below.length > 0
      ? `These folders have one: ${listSome(below)}. Choose with --subdir.`
      : 'It needs a setup.config.{ts,js,json,yaml} or a projectsetup.config.js. "projectsetup init" starts one.';
  const similar = namesIn(dir).find((name) => /setup/i.test(name) && nearest(name, CONFIG_FILES));
  const rename = similar ? ` Is ${similar} meant to be ${nearest(similar, CONFIG_FILES)}?` : '';
  return usageError(`There is no config in ${where}.${rename}`, { hint });
}
