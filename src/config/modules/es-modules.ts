import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isFile } from '../../base/disk.js';
import { codeOf } from '../../base/errors.js';
import type { CommonJsModules } from './common-js.js';
import { handOver, newCopyUrl, withOriginalNames, writeCopy } from './copies.js';
import { type ImportGraph, importNatively, type ResolvedRequest, variablesOf } from './import-graph.js';
import {
  hasName,
  importedValue,
  mayBeType,
  missingExport,
  namespaceOf,
  requiredNamespace,
  thrownAt,
} from './interop.js';
import type { ImportedName, Outline } from './outline.js';
import { isPath, type Resolver, type Target } from './resolver.js';
import {
  IMPORT,
  isTypeScript,
  META,
  type ModuleSources,
  ownReplacements,
  type Replacement,
  replaced,
} from './sources.js';

type Namespace = Record<string, unknown>;

const quoted = JSON.stringify;
/** A bridge to what is loaded only once serves every plan. */
const lastingBridges = new WeakMap<ResolvedRequest, string>();

/**
 * Has Node link and run a config's ES modules. In its copy of a module, each import names the URL that it was resolved to.
 * What is not an ES module is imported through a bridge: a small module that exports the names asked for.
 */
export class EsModules {
  /** By the original's URL. */
  private readonly copies = new Map<string, string>();
  private readonly finished = new Map<string, () => unknown>();
  readonly files = new Set<string>();

  constructor(
    private readonly resolver: Resolver,
    private readonly sources: ModuleSources,
    private readonly graph: ImportGraph,
    private readonly commonJs: CommonJsModules,
  ) {}

  /** What `require` gives for a module that has run. */
  exportsOf(file: string): unknown {
    return this.finished.get(pathToFileURL(file).href)?.();
  }

  /** As `import()` in `from`. */
  async import(target: Target, from: string): Promise<unknown> {
    if (this.runsAsModule(target)) await this.graph.explore(target);
    if (this.runsAsModule(target) && this.graph.runsAsCommonJs(target) && !this.copies.has(target.url))
      return namespaceOf(this.commonJs.exportsOf(target, from), true);
    const url = this.urlOf(target);
    const namespace = url === undefined ? undefined : await importNatively(url).catch((error) => this.rethrow(error));
    if (this.isLinkedByNode(target)) return namespace;
    return this.isRealModule(target, namespace)
      ? namespace
      : namespaceOf(this.exportsIn(target, from), isTypeScript(from) || this.graph.outlineOf(target) !== undefined);
  }

  metaOf({ url, file }: Target, native: object = {}): object {
    const resolve = (specifier: string): string => {
      // Node does not look for the file, so nothing is guessed here.
      const isExact = !isTypeScript(file) && /^(\.|\/|file:)/.test(specifier) && isPath(specifier);
      if (isExact && !isFile(fileURLToPath(new URL(specifier, url)))) return new URL(specifier, url).href;
      try {
        const target = this.resolver.resolve(String(specifier), file, 'import');
        return target.file === 'projectsetup'
          ? new URL('index.js', pathToFileURL(import.meta.filename)).href
          : target.url;
      } catch (error) {
        if (codeOf(error) !== 'ERR_MODULE_NOT_FOUND' || !isPath(specifier)) throw error;
        return new URL(specifier, url).href;
      }
    };
    if (this.sources.of(file).outline?.readsEnv) Object.defineProperty(native, 'env', { value: process.env });
    return Object.assign(native, { dirname: dirname(file), filename: file, resolve, url });
  }

  /** One that `require` has already run is not run again. */
  private runsAsModule(target: Target): boolean {
    const wasRequired = this.commonJs.cache[target.file] && target.url === pathToFileURL(target.file).href;
    return this.copies.has(target.url) || (!wasRequired && this.graph.outlineOf(target) !== undefined);
  }

  /** False for a module that imports, but exports through `module.exports`. */
  private isLinkedByNode(target: Target): boolean {
    if (target.kind === 'package') return this.resolver.isTypedAsModule(target.file);
    return target.kind === 'native' || (this.runsAsModule(target) && !exportsAsCommonJs(this.graph.outlineOf(target)));
  }

  /** Node also knows an ES module by its syntax. */
  private isRealModule({ kind, file }: Target, namespace: Namespace | undefined): namespace is Namespace {
    return kind === 'package' && namespace !== undefined && !(file in createRequire(file).cache);
  }

  /** What Node has to import for `target`, if anything. */
  private urlOf(target: Target): string | undefined {
    if (this.runsAsModule(target)) return this.copies.get(target.url) ?? this.copy(target);
    return target.kind === 'native' || (target.kind === 'package' && !target.file.endsWith('.node'))
      ? target.url
      : undefined;
  }

  private exportsIn(target: Target, from: string): unknown {
    return this.finished.get(target.url)?.() ?? this.commonJs.exportsOf(target, from);
  }

  private copy(target: Target): string {
    const url = newCopyUrl(target.url);
    this.copies.set(target.url, url);
    this.files.add(target.file);
    try {
      writeCopy(url, this.codeOf(target, url));
    } catch (error) {
      // Others may already import it.
      writeCopy(url, `throw ${handOver(error)};`);
    }
    return url;
  }

  private codeOf(target: Target, url: string): string {
    const { file } = target;
    const outline = this.graph.outlineOf(target) as Outline;
    const module = this.commonJs.moduleAt(file);
    let meta: object | undefined;
    const runtime = handOver({
      variables: {
        exports: module.exports,
        require: module.require,
        module,
        __filename: file,
        __dirname: dirname(file),
      },
      import: (specifier: unknown) => this.importFrom(file, specifier),
      meta: (native: object) => {
        meta ??= this.metaOf(target, native);
        return meta;
      },
      finish: (namespace: Namespace) => {
        const required = requiredNamespace(namespace);
        this.finished.set(target.url, () => (exportsAsCommonJs(outline) ? module.exports : required));
      },
    });
    const variables = variablesOf(outline, this.isCompiledToCommonJs(file));
    const statements = this.graph
      .requestsOf(file)
      .map((request): Replacement => [request.span, this.statementFor(request, file)]);
    return [
      (variables.length > 0 ? `var { ${variables} } = ${runtime}.variables;` : '') +
        replaced(this.sources.of(file).code, [...statements, ...ownReplacements(outline)]),
      `;import * as $ps$self from ${quoted(url)}; ${runtime}.finish($ps$self);`,
      `function ${IMPORT}(specifier) { return ${runtime}.import(specifier); }`,
      `function ${META} { return ${runtime}.meta(import.meta); }`,
    ].join('\n');
  }

  async importFrom(file: string, specifier: unknown): Promise<unknown> {
    return this.import(await this.resolver.resolveImport(String(specifier), file), file);
  }

  /** As tsx and tsc do outside a package of "type": "module". */
  private isCompiledToCommonJs(file: string): boolean {
    return isTypeScript(file) && !this.resolver.isTypedAsModule(file);
  }

  private statementFor(request: ResolvedRequest, from: string): string {
    const { keyword, target, passesAllOn } = request;
    if (!this.isLinkedByNode(target)) {
      const statement = lastingBridges.get(request) ?? this.bridgedStatementFor(request, from);
      if (target.kind === 'package' || target.file === 'projectsetup') lastingBridges.set(request, statement);
      return statement;
    }
    const attributes = target.url.startsWith('data:application/json') ? ' with { type: "json" }' : '';
    const source = `${quoted(this.urlOf(target))}${attributes};`;
    const isType = ({ imported, isPassedOn }: ImportedName): boolean =>
      imported !== '*' && mayBeType({ imported, isPassedOn }, from, target) && !this.graph.mayExport(target, imported);
    const statements = request.names.map((name) => {
      if (isType(name)) return keyword === 'import' ? `var ${name.local};` : '';
      const local = keyword === 'import' ? name.local : quoted(name.local);
      return `${keyword} ${name.imported === '*' ? `* as ${local}` : `{ ${quoted(name.imported)} as ${local} }`} from ${source}`;
    });
    return `${passesAllOn ? 'export * from' : 'import'} ${source}${statements.join('')}`;
  }

  private bridgedStatementFor(
    { keyword, target, specifier, line, passesAllOn, names }: ResolvedRequest,
    from: string,
  ): string {
    // Only running it tells which names there are.
    const all = passesAllOn ? Object.keys(namespaceOf(this.commonJs.exportsOf(target, from), false)) : [];
    const wanted = [
      ...names,
      ...all.flatMap((name) => (name === 'default' ? [] : { imported: name, local: name, isPassedOn: true })),
    ];
    const valuesIn = (namespace?: Namespace): unknown[] => {
      const isReal = this.isRealModule(target, namespace);
      const exports = isReal ? namespace : this.exportsIn(target, from);
      return wanted.map((name) => {
        if (!hasName(exports, name.imported) && !mayBeType(name, from, target))
          throw thrownAt(missingExport(specifier, name.imported), from, line);
        if (isReal) return name.imported === '*' ? namespace : namespace[name.imported];
        return importedValue(
          exports,
          name,
          this.isCompiledToCommonJs(from) || this.graph.outlineOf(target) !== undefined,
        );
      });
    };
    const inner = this.urlOf(target);
    const code = [
      inner === undefined ? 'let namespace;' : `import * as namespace from ${quoted(inner)};`,
      `const [${wanted.map((_, index) => `$${index}`)}] = ${handOver(valuesIn)}(namespace);`,
      `export { ${wanted.map(({ local }, index) => `$${index} as ${quoted(local)}`)} };`,
    ].join('');
    const clause = passesAllOn
      ? '*'
      : `{ ${names.map(({ local }) => (keyword === 'import' ? local : quoted(local)))} }`;
    return `${keyword} ${clause} from ${quoted(`data:text/javascript,${encodeURIComponent(code)}`)};`;
  }

  /** An error in linking names the copies, and has its place above the stack. */
  private rethrow(error: unknown): never {
    if (!(error instanceof SyntaxError)) throw error;
    const [, url, line] = /^(file:\S+):(\d+)\n/.exec(withOriginalNames(error.stack ?? '')) ?? [];
    error.message = withOriginalNames(error.message, (original) => this.sources.nameOf(fileURLToPath(original)));
    throw url ? thrownAt(error, fileURLToPath(url), Number(line)) : error;
  }
}

function exportsAsCommonJs(outline: Outline | undefined): boolean {
  const exportsAny = outline?.exported.length || outline?.requests.some(({ passesAllOn }) => passesAllOn);
  return (
    !exportsAny &&
    outline !== undefined &&
    variablesOf(outline, false).some((name) => name === 'module' || name === 'exports')
  );
}
