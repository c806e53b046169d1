import Module, { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dataFormatOf, parseData, readDataText } from '../../formats/data-file.js';
import { defineConfig, defineTask } from '../define.js';
import { hasName, mayBeType, missingExport, requiredNamespace, thrownAt } from './interop.js';
import type { Resolver, Target } from './resolver.js';
import type { ModuleSources } from './sources.js';

/** What CommonJS code needs of the ES modules beside it. */
export interface EsSide {
  /** What `require` gives for a file, if it has already run as an ES module. */
  exportsOf(file: string): unknown;
  importFrom(file: string): (specifier: unknown) => Promise<unknown>;
  metaOf(target: Target): object;
  /** The ES package that an import in that file leads to, if it is at hand. */
  packageFor(file: string, specifier: string): Record<string, unknown> | undefined;
}

/** Runs a config's CommonJS with a `require.cache` of its own, so that no state lasts from one plan to the next. */
export class CommonJsModules {
  readonly cache: Record<string, Module | undefined> = Object.create(null);

  constructor(
    private readonly resolver: Resolver,
    private readonly sources: ModuleSources,
    private readonly esSide: EsSide,
  ) {}

  exportsOf(target: Target, from: string): unknown {
    const { kind, file } = target;
    if (kind === 'provided') return file === 'projectsetup' ? { defineConfig, defineTask } : this.moduleBuiltin();
    if (kind !== 'own') return createRequire(from)(file);
    const known = this.cache[file];
    return known ? known.exports : (this.esSide.exportsOf(file) ?? this.run(target, this.cache[from]).exports);
  }

  /** A module that has not run, and is not in the cache. */
  moduleAt(file: string, parent?: Module): Module {
    const paths = createRequire(file).resolve.paths('a') ?? [];
    return Object.assign(new Module(file, parent), { filename: file, paths, require: this.requireFor(file) });
  }

  private run(target: Target, parent: Module | undefined): Module {
    const { file } = target;
    const module = this.moduleAt(file, parent);
    const [format, name] = [dataFormatOf(file), this.sources.nameOf(file)];
    this.cache[file] = module;
    try {
      if (format) module.exports = parseData(readDataText(file, name), format, name);
      else {
        let meta: object | undefined;
        const variables = [module.exports, this.checkingNames(module), module, file, dirname(file)];
        const metaOnce = (): object => {
          meta ??= this.esSide.metaOf(target);
          return meta;
        };
        this.sources.asCommonJs(file).call(module.exports, ...variables, this.esSide.importFrom(file), metaOnce);
      }
    } catch (error) {
      delete this.cache[file];
      throw error;
    }
    module.loaded = true;
    return module;
  }

  /** The imports of an ES module that is required have become calls of `require`, which would not miss a name. */
  private checkingNames({ filename, require }: Module): unknown {
    const requests = this.sources.of(filename).outline?.requests ?? [];
    if (requests.length === 0) return require;
    const checked = (specifier: string): unknown => {
      const namespace = this.esSide.packageFor(filename, specifier);
      const exports = namespace ? requiredNamespace(namespace) : require(specifier);
      const target = namespace ? undefined : this.resolver.resolve(specifier, filename, 'require');
      if (target && this.cache[target.file]?.loaded === false) return exports;
      for (const { names, line } of requests.filter((request) => request.specifier === specifier)) {
        const missing = names.find((name) => !hasName(exports, name.imported) && !mayBeType(name, filename, target));
        if (missing) throw thrownAt(missingExport(specifier, missing.imported), filename, line);
      }
      return exports;
    };
    return Object.assign(checked, require);
  }

  private requireFor(from: string): NodeJS.Require {
    const native = createRequire(from);
    const find = (specifier: string): Target => this.resolver.resolve(specifier, from, 'require');
    const resolve = (specifier: string, options?: { paths?: string[] }): string =>
      options ? native.resolve(specifier, options) : find(specifier).file;
    const cache = new Proxy(this.cache, {
      get: (own, file: string) => own[file] ?? native.cache[file],
      has: (own, file) => file in own || file in native.cache,
      deleteProperty: (own, file: string) => {
        this.sources.forget(file);
        return delete (file in own ? own : native.cache)[file];
      },
    });
    return Object.assign((specifier: string) => this.exportsOf(find(specifier), from), {
      resolve: Object.assign(resolve, { paths: native.resolve.paths }),
      extensions: native.extensions,
      main: native.main,
      cache,
    });
  }

  /** node:module, with a `createRequire` that finds what the config's `require` does. */
  private moduleBuiltin(): unknown {
    const ours = (from: string | URL): NodeJS.Require => {
      const path = String(from).startsWith('file:') ? fileURLToPath(from) : String(from);
      return this.requireFor(/[\\/]$/.test(path) ? `${path}index.js` : path);
    };
    return new Proxy(Module, {
      get: (builtin, name) => (name === 'createRequire' ? ours : Reflect.get(builtin, name)),
    });
  }
}
