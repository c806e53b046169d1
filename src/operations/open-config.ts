import { type LoadOptions, loadConfig } from '../config/load-config.js';
import type { LoadedConfig, Yeoman } from '../config/model.js';
import type { Workspace } from '../plan/workspace.js';
import type { Reporter } from '../secrets/reporter.js';
import { type ConfigFolder, type OpenOptions, openSource } from '../source/open-source.js';
import type { Source } from '../source/source.js';

const yeoman: Yeoman = {
  readConfig: (raw, warn) => importSync(import('../yeoman/old-config.js')).readAsLegacy(raw, warn),
  readQuestion: (question) => importSync(import('../yeoman/old-config.js')).legacyQuestion(question),
  createGenerator: (workspace: Workspace) => new (importSync(import('../yeoman/generator.js')).Generator)(workspace),
};

export function configIn(
  folder: ConfigFolder,
  { offline, pins, openExtended }: LoadOptions,
  reporter: Reporter,
): Promise<LoadedConfig> {
  return loadConfig(folder, { offline, pins, openExtended, yeoman }, reporter);
}

export async function openConfig(source: Source, options: OpenOptions, reporter: Reporter): Promise<LoadedConfig> {
  return configIn(await openSource(source, options, reporter), options, reporter);
}
