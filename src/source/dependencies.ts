import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeTree } from '../base/disk.js';
import { failure } from '../base/errors.js';
import { cacheFolder } from '../base/home.js';
import type { ProgramResult } from '../base/run-program.js';
import { listSome } from '../base/wording.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Draft, filesOf, isIntact, startDraft } from './cache-entry.js';
import { completeLocalPackages } from './local-packages.js';
import { type Manifest, readManifest, UNLISTED_SIBLING } from './manifest.js';
import { linkPackages } from './package-links.js';

/** A config's own dependencies. They are installed in the cache, so that the config's folder stays as it is. */
export class Dependencies {
  /** Holds `node_modules`. */
  readonly folder: string;
  private readonly entry: string;
  private installed: boolean | undefined;
  private running: Promise<void> | undefined;

  private constructor(
    private readonly dir: string,
    private readonly manifest: Manifest,
    private readonly offline: boolean,
    private readonly reporter: Reporter,
  ) {
    this.entry = cacheFolder('dependencies', manifest.key);
    this.folder = filesOf(this.entry);
  }

  static of(dir: string, offline: boolean, reporter: Reporter): Dependencies | undefined {
    const manifest = readManifest(dir);
    for (const warning of manifest?.warnings ?? []) reporter.log('warn', warning);
    return manifest && new Dependencies(dir, manifest, offline, reporter);
  }

  declares(packageName: string): boolean {
    return this.manifest.names.includes(packageName);
  }

  /** Begins the install in silence, so that questions can be answered meanwhile. */
  start(): void {
    if (this.running || this.isInstalled()) return;
    this.running = this.install();
    this.running.catch(() => {});
  }

  async ready(): Promise<void> {
    if (!this.isInstalled()) {
      this.announce();
      this.start();
      await this.running;
    }
    this.link();
  }

  /** For a `require`, which cannot wait. */
  readyNow(): void {
    if (!this.isInstalled()) this.installNow();
    this.link();
  }

  /** Hooks written for generator-projectsetup may leave paths into `dir/node_modules` behind, so their links last. */
  link(lasting = false): void {
    linkPackages(this.dir, this.folder, lasting);
  }

  /** The programs that the packages bring. */
  get programs(): string {
    return join(this.folder, 'node_modules/.bin');
  }

  private installNow(): void {
    this.announce();
    const draft = this.prepare();
    const { runProgramSync } = importSync(import('../base/run-program.js'));
    try {
      this.finish(draft, runProgramSync(this.command(), { cwd: draft.files }));
    } finally {
      draft.discard();
    }
  }

  isInstalled(): boolean {
    this.installed ??= isIntact(this.entry);
    return this.installed;
  }

  private announce(): void {
    this.reporter.step(`Installing the config's dependencies: ${listSome(this.manifest.names, 4)}`);
  }

  private async install(): Promise<void> {
    const { runProgram } = await import('../base/run-program.js');
    const draft = this.prepare();
    try {
      this.finish(draft, await runProgram(this.command(), { cwd: draft.files, signal: this.reporter.signal }));
    } finally {
      draft.discard();
    }
  }

  private prepare(): Draft {
    const draft = startDraft({ keepsPath: true });
    this.manifest.prepare(draft.files);
    return draft;
  }

  /** The flags overrule the user's npm settings, and what an `npm exec` around us put in the environment. */
  private command(): string[] {
    const flags = ['--prefix=.', '--global=false', '--dry-run=false', '--install-links', '--no-audit', '--no-fund'];
    const lockFlags = ['--package-lock=true', '--package-lock-only=false'];
    return ['npm', 'install', ...flags, ...lockFlags, ...(this.offline ? ['--offline'] : [])];
  }

  private finish(draft: Draft, { problem, output }: ProgramResult): void {
    const sibling = new RegExp(`${UNLISTED_SIBLING}[\\\\/]((@[^\\\\/]+.)?[\\w.-]+)`).exec(output.join('\n'))?.[1];
    if (problem && sibling) {
      throw failure(`One of the config's dependencies needs ${sibling}, which is also a package of its workspace.`, {
        hint: `Add ${sibling} to the config's own "dependencies", so that they all get that one and not the registry's.`,
      });
    }
    if (problem) {
      throw failure(`Could not install the config's dependencies: npm ${problem}.`, {
        details: output,
        hint: "Check your network and the config's package.json. The next run tries again.",
      });
    }
    completeLocalPackages(draft.files);
    // It may hold a registry token.
    removeTree(join(draft.files, '.npmrc'));
    // A package of shared hooks may import `defineTask` too.
    const standIn = join(draft.files, 'node_modules/projectsetup');
    if (mkdirSync(standIn, { recursive: true }))
      writeFileSync(
        join(standIn, 'index.js'),
        'exports.defineConfig = (config) => config;\nexports.defineTask = (task) => task;\n',
      );
    draft.publish(this.entry);
    this.installed = true;
  }
}
