import { createRequire, isBuiltin } from 'node:module';
import { dataFormatOf } from '../../formats/data-file.js';
import { thrownAt } from './interop.js';
import type { Outline, Request } from './outline.js';
import type { Resolver, Target } from './resolver.js';
import { isTypeScript, type ModuleSources } from './sources.js';

export type ResolvedRequest = Request & { target: Target };

/** The chunks are scripts from V8's cache, which cannot import. */
export function importNatively(url: string): Promise<Record<string, unknown>> {
  return createRequire(import.meta.filename)('./importer.cjs')(url);
}

/** What the config's ES modules import. It is found once, without running any of them, and holds for every plan. */
export class ImportGraph {
  private readonly requests = new Map<string, ResolvedRequest[]>();
  /** Packages and builtins that had to be imported ahead of their turn, by URL. */
  private readonly loaded = new Map<string, Record<string, unknown>>();
  private readonly asCommonJs = new Map<string, boolean>();

  constructor(
    private readonly resolver: Resolver,
    private readonly sources: ModuleSources,
  ) {}

  /** Undefined for all but the config's own ES modules. */
  outlineOf({ kind, file }: Target): Outline | undefined {
    const outline = kind === 'own' && !dataFormatOf(file) ? this.sources.of(file).outline : undefined;
    return outline?.isEsModule ? outline : undefined;
  }

  requestsOf(file: string): ResolvedRequest[] {
    return this.requests.get(file) ?? [];
  }

  /** Follows all imports from `root`, and installs the dependencies if one of them is reached. */
  async explore(root: Target): Promise<void> {
    if (root.url.includes('?')) this.forget(root.file);
    if (this.asCommonJs.has(root.file)) return;
    const reached = new Map([[root.file, root]]);
    for (const [file, target] of reached) {
      const requests = this.requests.get(file) ?? (await this.resolveAll(target));
      this.requests.set(file, requests);
      for (const request of requests)
        if (!reached.has(request.target.file)) reached.set(request.target.file, request.target);
    }
    const own = [...reached.values()].filter(({ kind, file }) => kind === 'own' && !dataFormatOf(file));
    const isCommonJs =
      !own.some((each) => this.outlineOf(each)?.awaits) && own.some((each) => this.needsCommonJs(each));
    for (const { target } of isCommonJs ? own.flatMap(({ file }) => this.requestsOf(file)) : [])
      await this.loadAhead(target);
    this.asCommonJs.set(root.file, isCommonJs);
  }

  /** Whether `root` and all that it imports are to be compiled to CommonJS, as they are too entangled with that for Node to link. */
  runsAsCommonJs(root: Target): boolean {
    return this.asCommonJs.get(root.file) ?? false;
  }

  /** The ES package that an import in `file` leads to, for a module that runs as CommonJS and cannot wait for it. */
  loadedFor(file: string, specifier: string): Record<string, unknown> | undefined {
    const target = this.requestsOf(file).find((request) => request.specifier === specifier)?.target;
    return target && !isBuiltin(target.url) ? this.loaded.get(target.url) : undefined;
  }

  private forget(file: string): void {
    this.sources.forget(file);
    this.requests.delete(file);
    this.asCommonJs.delete(file);
  }

  private needsCommonJs(module: Target): boolean {
    const outline = this.outlineOf(module);
    const isCommonJs = (target: Target): boolean =>
      target.kind === 'own' ? !this.outlineOf(target) : !this.isEsPackage(target);
    const requests = this.requestsOf(module.file);
    // tsx makes CommonJS of it, in which an import from CommonJS is live.
    const isCompiled = isTypeScript(module.file) && !this.resolver.isTypedAsModule(module.file);
    return (
      (outline !== undefined &&
        variablesOf(outline, isCompiled).some((name) => name === 'module' || name === 'exports')) ||
      requests.some(
        ({ target, passesAllOn }) =>
          isCommonJs(target) && (passesAllOn || (isCompiled && target.kind === 'own' && !dataFormatOf(target.file))),
      ) ||
      this.requiresEsModule(module, new Set())
    );
  }

  /** Only a guess from its text. Such a module would run a second time if Node had linked it and not yet run it. */
  private requiresEsModule({ file }: Target, visited: Set<string>): boolean {
    if (visited.has(file) || dataFormatOf(file)) return false;
    visited.add(file);
    return [...this.sources.of(file).code.matchAll(/\brequire\(\s*(['"`])([.#].*?)\1/g)].some(
      ([, , specifier = '']) => {
        try {
          const target = this.resolver.resolve(specifier, file, 'require');
          return (
            target.kind === 'own' && (this.outlineOf(target) !== undefined || this.requiresEsModule(target, visited))
          );
        } catch {
          return false;
        }
      },
    );
  }

  private isEsPackage({ kind, file }: Target): boolean {
    return kind === 'native' || (kind === 'package' && this.resolver.isTypedAsModule(file));
  }

  private async loadAhead(target: Target): Promise<void> {
    if (this.isEsPackage(target) && !this.loaded.has(target.url))
      this.loaded.set(target.url, await importNatively(target.url));
  }

  /** Whether an ES module exports `name`. True where only running some CommonJS would tell. */
  mayExport(target: Target, name: string, visited = new Set<string>()): boolean {
    const outline = this.outlineOf(target);
    if (!outline) return name in (this.loaded.get(target.url) ?? { [name]: true });
    if (visited.has(target.file)) return false;
    visited.add(target.file);
    const requests = this.requestsOf(target.file);
    for (const { keyword, names, target: next } of requests) {
      const passed = keyword === 'export' && names.find(({ local, imported }) => local === name && imported !== '*');
      if (passed) return this.mayExport(next, passed.imported, visited);
    }
    return (
      outline.exported.includes(name) ||
      requests.some((each) => each.passesAllOn && this.mayExport(each.target, name, visited))
    );
  }

  private async resolveAll(importer: Target): Promise<ResolvedRequest[]> {
    const resolved: ResolvedRequest[] = [];
    for (const request of this.outlineOf(importer)?.requests ?? []) {
      const target = await this.resolver.resolveImport(request.specifier, importer.file).catch((error) => {
        throw error?.name === 'SetupError' ? error : thrownAt(error, importer.file, request.line);
      });
      const passesOn = request.passesAllOn || request.names.some(({ isPassedOn }) => isPassedOn);
      // Which of the names are types only shows in what it really exports.
      if (passesOn && isTypeScript(importer.file)) await this.loadAhead(target);
      resolved.push({ ...request, target });
    }
    return resolved;
  }
}

/** The variables of CommonJS that an ES module gets. One that it tests for with `typeof`, it can do without. */
export function variablesOf({ uses, tests }: Outline, isCompiled: boolean): string[] {
  return isCompiled ? [...new Set([...uses, ...tests])] : uses.filter((name) => !tests.includes(name));
}
