import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, namesIn, removeTree } from '../base/disk.js';
import { failure } from '../base/errors.js';
import { cacheFolder } from '../base/home.js';
import type { ProgramResult } from '../base/run-program.js';
import { listSome } from '../base/wording.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Draft, filesOf, isIntact, startDraft } from './cache-entry.js';
import { type Manifest, readManifest } from './manifest.js';

/** Resolves `import()` from inside the install folder. */
export const IMPORTER = 'importer.cjs';
const LINK_MARK = '.projectsetup-links';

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
    if (this.isInstalled()) return;
    this.announce();
    this.start();
    await this.running;
  }

  /** For a `require`, which cannot wait. */
  readyNow(): void {
    if (this.isInstalled()) return;
    this.announce();
    const draft = this.prepare();
    const { runProgramSync } = importSync(import('../base/run-program.js'));
    try {
      this.finish(draft, runProgramSync(this.command(), { cwd: draft.files }));
    } finally {
      draft.discard();
    }
  }

  /** Hooks written for generator-projectsetup may reach into `dir/node_modules`. An author's own is left alone. */
  linkIntoConfig(): void {
    const modules = join(this.dir, 'node_modules');
    const mark = join(modules, LINK_MARK);
    const isOurs = existsSync(mark) && !existsSync(join(modules, '.package-lock.json'));
    if (inspect(modules) && (!isOurs || readFileSync(mark, 'utf8') === this.folder)) return;
    try {
      for (const name of namesIn(modules))
        if (inspect(join(modules, name))?.isSymbolicLink()) rmSync(join(modules, name));
      mkdirSync(modules, { recursive: true });
      writeFileSync(join(modules, '.gitignore'), '*\n');
      writeFileSync(mark, this.folder);
      for (const name of namesIn(join(this.folder, 'node_modules'))) {
        if (name !== '.package-lock.json')
          symlinkSync(join(this.folder, 'node_modules', name), join(modules, name), 'junction');
      }
    } catch {
      // A read-only folder, or another run doing the same. Imports work without the links.
    }
  }

  private isInstalled(): boolean {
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
    writeFileSync(join(draft.files, IMPORTER), 'module.exports = (specifier) => import(specifier);\n');
    return draft;
  }

  /** The flags overrule the user's npm settings, and what an `npm exec` around us put in the environment. */
  private command(): string[] {
    const flags = ['--prefix=.', '--global=false', '--dry-run=false', '--install-links', '--no-audit', '--no-fund'];
    const lockFlags = ['--package-lock=true', '--package-lock-only=false'];
    return ['npm', 'install', ...flags, ...lockFlags, ...(this.offline ? ['--offline'] : [])];
  }

  private finish(draft: Draft, { problem, output }: ProgramResult): void {
    if (problem) {
      throw failure(`Could not install the config's dependencies: npm ${problem}.`, {
        details: output,
        hint: "Check your network and the config's package.json. The next run tries again.",
      });
    }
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
