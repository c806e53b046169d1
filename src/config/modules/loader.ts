import { join, resolve } from 'node:path';
import type { Dependencies } from '../../source/dependencies.js';
import { CommonJsModules } from './common-js.js';
import type { EsModules } from './es-modules.js';
import { findFile } from './find-file.js';
import { ImportGraph } from './import-graph.js';
import { Resolver } from './resolver.js';
import { ModuleSources } from './sources.js';
import type { Tsconfig } from './tsconfig.js';

/** What is known of a config's modules without running them. */
interface Knowledge {
  dir: string;
  resolver: Resolver;
  sources: ModuleSources;
  graph: ImportGraph;
  entries: Map<string, string | undefined>;
}

/** Runs a config's own files, each once. Every plan has a loader of its own, and so fresh state. */
export class ModuleLoader {
  private readonly commonJs: CommonJsModules;
  private startedEsModules: EsModules | undefined;

  private constructor(private readonly knowledge: Knowledge) {
    const { resolver, sources, graph } = knowledge;
    this.commonJs = new CommonJsModules(resolver, sources, {
      exportsOf: (file) => this.startedEsModules?.exportsOf(file),
      importFrom: (file) => (specifier) => this.esModules.importFrom(file, specifier),
      packageFor: (file, specifier) => graph.loadedFor(file, specifier),
      metaOf: (target) => this.esModules.metaOf(target, Object.create(null)),
    });
  }

  private get esModules(): EsModules {
    const { resolver, sources, graph } = this.knowledge;
    this.startedEsModules ??= new (importSync(import('./es-modules.js')).EsModules)(
      resolver,
      sources,
      graph,
      this.commonJs,
    );
    return this.startedEsModules;
  }

  /** `root` gives the top of the repository that the config is in. */
  static of(dir: string, root: () => string, dependencies: Dependencies | undefined): ModuleLoader {
    let tsconfig: Tsconfig | undefined;
    const readOnce = (): Tsconfig => {
      tsconfig ??= new (importSync(import('./tsconfig.js')).Tsconfig)(dir, root());
      return tsconfig;
    };
    const [resolver, sources] = [new Resolver(dir, dependencies, readOnce), new ModuleSources(dir, readOnce)];
    return new ModuleLoader({ dir, resolver, sources, graph: new ImportGraph(resolver, sources), entries: new Map() });
  }

  /** A loader that runs every module anew, without reading or compiling it again. */
  fresh(): ModuleLoader {
    return new ModuleLoader(this.knowledge);
  }

  /** `/tasks/a.js` meant the config's root to generator-projectsetup, so that is tried first. */
  findEntry(entry: string): string | undefined {
    const { dir, entries } = this.knowledge;
    if (!entries.has(entry)) entries.set(entry, findFile(join(dir, entry)) ?? findFile(resolve(dir, entry)));
    return entries.get(entry);
  }

  /** Compiles a module and follows its imports, without running anything. Throws what loading it would. */
  async check(file: string): Promise<void> {
    const { resolver, graph } = this.knowledge;
    await graph.explore({ ...resolver.targetAt(file), kind: 'own' });
  }

  get undeclaredPackages(): string[] {
    return [...this.knowledge.resolver.undeclared];
  }

  /** Every file of the config's own that has been compiled, run or not. */
  get knownFiles(): string[] {
    return [...new Set([...this.knowledge.sources.files, ...this.loadedFiles])];
  }

  /** What a module that has already run exports. */
  exportsOf(file: string): unknown {
    return this.commonJs.cache[file]?.exports ?? this.startedEsModules?.exportsOf(file);
  }

  get loadedFiles(): string[] {
    return [...Object.keys(this.commonJs.cache), ...(this.startedEsModules?.files ?? [])];
  }

  /** Gives what `require` would. The file counts as the config's own wherever it lies. */
  async load(file: string): Promise<unknown> {
    const target = { ...this.knowledge.resolver.targetAt(file), kind: 'own' as const };
    if (this.knowledge.graph.outlineOf(target)) await this.esModules.import(target, file);
    return this.commonJs.exportsOf(target, file);
  }
}
