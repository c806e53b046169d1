import { createRequire } from 'node:module';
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
  private readonly packageNames = new Map<string, string[]>();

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
    const reached = new Map([[root.file, root]]);
    for (const [file, target] of reached) {
      const requests = this.requests.get(file) ?? (await this.resolveAll(target));
      this.requests.set(file, requests);
      for (const request of requests)
        if (!reached.has(request.target.file)) reached.set(request.target.file, request.target);
    }
  }

  /** Whether an ES module exports `name`. True where only running some CommonJS would tell. */
  mayExport(target: Target, name: string, visited = new Set<string>()): boolean {
    const outline = this.outlineOf(target);
    if (!outline) return this.packageNames.get(target.url)?.includes(name) ?? true;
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
      const mayPassTypeOn = isTypeScript(importer.file) && request.names.some(({ isPassedOn }) => isPassedOn);
      if (
        mayPassTypeOn &&
        (target.kind === 'native' || (target.kind === 'package' && this.resolver.isTypedAsModule(target.file)))
      )
        this.packageNames.set(target.url, Object.keys(await importNatively(target.url)));
      resolved.push({ ...request, target });
    }
    return resolved;
  }
}
