import nodeModule, { createRequire, isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { pathInside } from '../base/disk.js';
import { codeOf } from '../base/errors.js';
import { dataFormatOf, parseData, readDataText } from '../formats/data-file.js';
import { type Dependencies, IMPORTER } from '../source/dependencies.js';
import { compileModule, type ModuleBody } from './compile-module.js';
import { defineConfig, defineTask } from './define.js';
import { resolveFile } from './resolve-file.js';

interface Module {
  id: string;
  filename: string;
  exports: unknown;
  require?: unknown;
  /** An ES module may await. */
  finished?: unknown;
}

type Namespace = { default?: unknown };

const OWN_EXPORTS = { defineConfig, defineTask };

/**
 * Runs a config's own files. Node's loader cannot do this job: `projectsetup` and the config's dependencies lie where
 * it would not look, and it never forgets a module, while every plan needs fresh state.
 */
export class ModuleLoader {
  private readonly modules = new Map<string, Module>();
  /** The files that each one has waited for. */
  private readonly awaited = new Map<string, string[]>();

  constructor(
    private readonly dir: string,
    private readonly dependencies: Dependencies | undefined,
    private readonly bodies = new Map<string, ModuleBody>(),
    private readonly files = new Map<string, string | undefined>(),
  ) {}

  /** A loader that runs every module anew, without reading or compiling it again. */
  fresh(): ModuleLoader {
    return new ModuleLoader(this.dir, this.dependencies, this.bodies, this.files);
  }

  /** `/tasks/a.js` meant the config's root to generator-projectsetup, so that is tried first. */
  findEntry(entry: string): string | undefined {
    return this.find(join(this.dir, entry)) ?? this.find(resolve(this.dir, entry));
  }

  private find(path: string): string | undefined {
    if (!this.files.has(path)) this.files.set(path, resolveFile(path));
    return this.files.get(path);
  }

  /** What a module that has already run exports. */
  exportsOf(file: string): unknown {
    return this.modules.get(file)?.exports;
  }

  get loadedFiles(): string[] {
    return [...this.modules.keys()];
  }

  async load(file: string, from = ''): Promise<unknown> {
    const reached = new Set([file]);
    for (const each of reached) for (const next of this.awaited.get(each) ?? []) reached.add(next);
    // In a cycle, waiting would be for good.
    if (reached.has(from)) return this.run(file, true).exports;
    this.awaited.set(from, [...(this.awaited.get(from) ?? []), file]);
    const module = this.run(file, true);
    await module.finished;
    return module.exports;
  }

  private run(file: string, awaitImports: boolean): Module {
    const known = this.modules.get(file);
    if (known) return known;
    const module: Module = { id: file, filename: file, exports: {} };
    const name = pathInside(this.dir, file) ?? file;
    const format = dataFormatOf(file);
    if (format) module.exports = parseData(readDataText(file, name), format, name);
    this.modules.set(file, module);
    if (format) return module;

    try {
      const key = `${awaitImports} ${file}`;
      const body = this.bodies.get(key) ?? compileModule(file, name, awaitImports);
      this.bodies.set(key, body);
      const importHere = (specifier: unknown): Promise<unknown> => this.import(String(specifier), file);
      const resolveHere = (specifier: string): string =>
        isPath(specifier)
          ? new URL(specifier, pathToFileURL(file)).href
          : pathToFileURL(this.locate(specifier, file)).href;
      module.require = this.requireFor(file);
      const parameters = [module.exports, module.require, module, file, dirname(file), importHere, resolveHere];
      module.finished = body.apply(module.exports, parameters);
      return module;
    } catch (error) {
      this.modules.delete(file);
      throw error;
    }
  }

  private requireFor(from: string): unknown {
    const require = (specifier: string): unknown => {
      const provided = this.provided(specifier);
      if (provided) return provided;
      const file = this.locate(specifier, from);
      return isAuthored(specifier, file) ? this.run(file, false).exports : createRequire(from)(file);
    };
    const native = createRequire(from);
    const find = (specifier: string, options?: { paths: string[] }): string =>
      options ? native.resolve(specifier, options) : this.locate(specifier, from);
    return Object.assign(require, {
      resolve: Object.assign(find, { paths: native.resolve.paths }),
      cache: {},
      extensions: {},
    });
  }

  private async import(specifier: string, from: string): Promise<unknown> {
    const provided = this.provided(specifier);
    if (provided) return provided;
    if (isBuiltin(specifier)) return createRequire(from)(specifier);
    if (this.dependencies?.declares(packageOf(specifier))) {
      await this.dependencies.ready();
      const importer = createRequire(from)(join(this.dependencies.folder, IMPORTER));
      return importer(specifier).then(
        (namespace: Namespace) => asInterop(namespace, from),
        (error: unknown) => {
          // A JSON file, or a path without its ending.
          if (/^ERR_(IMPORT_A|MODULE_NOT_FOUND|UNSUPPORTED_DIR)/.test(codeOf(error) ?? '')) {
            return createRequire(from)(this.locate(specifier, from));
          }
          throw error;
        },
      );
    }
    const file = this.locate(specifier.replace(/\?[^/]*$/, ''), from);
    if (isAuthored(specifier, file) || extname(file) === '.json') return this.load(file, from);
    return asInterop(await createRequire(import.meta.filename)(`./${IMPORTER}`)(pathToFileURL(file).href), from);
  }

  private provided(specifier: string): unknown {
    if (specifier === 'projectsetup') return OWN_EXPORTS;
    if (specifier !== 'module' && specifier !== 'node:module') return undefined;
    return { ...nodeModule, createRequire: (from: string | URL) => this.requireFor(toPath(String(from))) };
  }

  private locate(specifier: string, from: string): string {
    if (isBuiltin(specifier)) return specifier;
    if (isPath(specifier)) {
      const file = this.find(resolve(dirname(from), toPath(specifier)));
      if (file) return file;
      throw notFound(`Cannot find module '${specifier}'.`);
    }
    const lookIn = (folder: string): string => createRequire(join(folder, IMPORTER)).resolve(specifier);
    if (this.dependencies?.declares(packageOf(specifier))) {
      this.dependencies.readyNow();
      return lookIn(this.dependencies.folder);
    }
    try {
      return lookIn(dirname(from));
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    }
    // Older configs lean on the dependencies of their dependencies.
    this.dependencies?.readyNow();
    try {
      return lookIn(this.dependencies?.folder ?? this.dir);
    } catch {
      throw notFound(`Cannot find module '${specifier}'. Add it to "dependencies" in the config's package.json.`);
    }
  }
}

function isPath(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

function toPath(pathOrUrl: string): string {
  return pathOrUrl.startsWith('file:') ? fileURLToPath(pathOrUrl) : pathOrUrl;
}

/** The config's own code, as opposed to an installed package. */
function isAuthored(specifier: string, file: string): boolean {
  return (
    (isPath(specifier) || specifier.startsWith('#')) && !/node_modules/.test(specifier) && extname(file) !== '.node'
  );
}

function packageOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** Shapes a real ES module the way transpiled imports expect it. */
function asInterop(namespace: Namespace, from: string): unknown {
  // TypeScript takes the default export of a package that was compiled to CommonJS, where Node gives all of it.
  if (/\.c?ts$/.test(from) && (namespace.default as { __esModule?: boolean } | undefined)?.__esModule)
    return namespace.default;
  const commonJsExports = Object(namespace.default) === namespace.default ? (namespace.default as object) : {};
  return Object.defineProperty({ ...commonJsExports, ...namespace }, '__esModule', { value: true });
}

function notFound(message: string): Error {
  return Object.assign(new Error(message), { code: 'MODULE_NOT_FOUND' });
}
