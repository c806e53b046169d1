import { join } from 'node:path';
import type { LoadedConfig, LoadedTask } from '../config/model.js';
import type { Action } from '../config/types.js';
import { findSources, type Sources } from '../plan/sources.js';
import { TemplateStore } from '../plan/template-store.js';

export interface Copying extends Sources {
  task: LoadedTask;
  action: Action & { type: 'copy' };
}

/** The config's own tasks and migrations, without those of the configs that it extends. */
export function ownWorkOf({ tasks, migrations, origin }: LoadedConfig): LoadedTask[] {
  return [...tasks.values(), ...migrations].filter((task) => task.origin === origin);
}

/** The `copy` actions whose files are known without answers. One that finds nothing is reported by `onError`. */
export function copiesIn(
  config: LoadedConfig,
  onError: (task: LoadedTask, error: unknown) => void = () => {},
): Copying[] {
  const templates = new TemplateStore('many plans');
  return ownWorkOf(config).flatMap((task) =>
    task.actions.flatMap((action) => {
      if (action.type !== 'copy' || action.from.includes('{{')) return [];
      try {
        return { task, action, ...findSources(action.from, task.origin.dir, templates) };
      } catch (error) {
        onError(task, error);
        return [];
      }
    }),
  );
}

/** Every file and empty folder that the config is known to use, absolute. */
export function filesUsedBy(config: LoadedConfig): string[] {
  const { dir, file, modules } = config.origin;
  const templates = copiesIn(config).flatMap(({ folder, items }) => items.map(([name]) => join(folder, name)));
  const merged = ownWorkOf(config).flatMap(({ actions }) =>
    actions.flatMap((action) => (action.type === 'merge' && action.from ? join(dir, action.from) : [])),
  );
  return [join(dir, file), join(dir, 'package.json'), ...modules.knownFiles, ...templates, ...merged];
}
