import { type FSWatcher, watch } from 'node:fs';
import { join } from 'node:path';
import { walk } from '../base/disk.js';
import type { LoadedConfig } from '../config/model.js';
import { configIn } from '../operations/open-config.js';
import { TemplateStore } from '../plan/template-store.js';
import type { Reporter } from '../secrets/reporter.js';
import type { ConfigFolder } from '../source/open-source.js';

const SETTLE_MILLISECONDS = 40;

/** A config that is loaded anew whenever its folder changes. */
export class LiveConfig {
  version = 0;
  templates = new TemplateStore('many plans');
  /** Aborts when the folder changes, so that a hook that hangs can be fixed without a restart. */
  outdated = new AbortController();
  private loaded: Promise<LoadedConfig> | undefined;
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly roots = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly folder: ConfigFolder,
    private readonly target: string,
    private readonly offline: boolean | undefined,
    private readonly reporter: Reporter,
  ) {
    this.watchTree(folder.dir);
  }

  /** With module state of its own. */
  async get(): Promise<LoadedConfig> {
    this.loaded ??= configIn(this.folder, { offline: this.offline }, this.reporter);
    const config = await this.loaded;
    for (const { dir } of config.origins) if (!this.roots.has(dir)) this.watchTree(dir);
    return config.fresh();
  }

  /** One watcher per folder: a recursive one would also go through node_modules. */
  private watchTree(root: string): void {
    if (this.folder.commit !== undefined) return;
    this.roots.add(root);
    const isSkipped = (path: string): boolean => /(^|[\\/])(\.git|node_modules)$/.test(path) || path === this.target;
    try {
      const below = walk(root, (_, path) => isSkipped(join(root, path))).filter(([, item]) => item.isDirectory());
      for (const folder of [root, ...below.map(([path]) => join(root, path))]) {
        const watcher = watch(folder, (_, name) => {
          if (isSkipped(join(folder, name ?? ''))) return;
          clearTimeout(this.timer);
          this.timer = setTimeout(() => this.reset(), SETTLE_MILLISECONDS);
        });
        this.watchers.get(folder)?.close();
        this.watchers.set(
          folder,
          watcher.on('error', () => {}),
        );
      }
    } catch {
      // A folder went while it was being listed. That is a change too, and brings us here again.
    }
  }

  private reset(): void {
    const { outdated } = this;
    this.loaded = undefined;
    this.templates = new TemplateStore('many plans');
    this.outdated = new AbortController();
    this.version++;
    for (const root of this.roots) this.watchTree(root);
    outdated.abort();
  }
}
