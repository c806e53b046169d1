import { existsSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { pathInside, readOwnJson } from '../../base/disk.js';
import { codeOf } from '../../base/errors.js';
import { dataFormatOf } from '../../formats/data-file.js';
import type { Dependencies } from '../../source/dependencies.js';
import { findFile } from './find-file.js';
import { isTypeScript } from './sources.js';
import type { Tsconfig } from './tsconfig.js';

export type Way = 'import' | 'require';

/** What a specifier means. */
export interface Target {
  /** `own` is run anew for each plan, `provided` is made by us, and the rest is Node's to load. */
  kind: 'own' | 'provided' | 'package' | 'native';
  url: string;
  /** For `own` and `package`. Otherwise the specifier. */
  file: string;
}

/** The nearest package.json. */
interface Scope {
  folder: string;
  name?: string;
  type?: string;
  main?: string;
  exports?: unknown;
  imports?: Record<string, string>;
}

const PROVIDED = ['projectsetup', 'module', 'node:module'];
/** What these start looks for packages by itself. */
const STARTS_CODE = /^(node:)?(worker_threads|child_process|cluster)$/;

/** Thrown while `import` may still wait for the install, where `require` has to block. */
class NotInstalled extends Error {}

/** Finds modules by Node's rules and by those of tsx, with the config's dependencies in place of its node_modules. */
export class Resolver {
  private readonly targets = new Map<string, Target>();
  private readonly scopes = new Map<string, Scope | undefined>();
  private mayWait = false;
  /** The packages that were found in a node_modules of the author's own, which users do not have. */
  readonly undeclared = new Set<string>();

  constructor(
    private readonly dir: string,
    private readonly dependencies: Dependencies | undefined,
    private readonly tsconfig: () => Tsconfig,
  ) {}

  async resolveImport(specifier: string, from: string): Promise<Target> {
    try {
      this.mayWait = true;
      return this.resolve(specifier, from, 'import');
    } catch (error) {
      if (!(error instanceof NotInstalled)) throw error;
    } finally {
      this.mayWait = false;
    }
    await this.dependencies?.ready();
    return this.resolve(specifier, from, 'import');
  }

  resolve(specifier: string, from: string, way: Way): Target {
    const key = `${way}\0${from}\0${specifier}`;
    const target = this.targets.get(key) ?? this.find(specifier, from, way);
    this.targets.set(key, target);
    return target;
  }

  /** Whether Node takes a file for an ES module by its name and place. */
  isTypedAsModule(file: string): boolean {
    return /\.m[jt]s$/.test(file) || (/\.[jt]sx?$/.test(file) && this.scopeOf(dirname(file))?.type === 'module');
  }

  targetAt(file: string, suffix = ''): Target {
    const isInstalled = relative(this.dir, file).split(sep).includes('node_modules');
    const isOurs = isTypeScript(file) || dataFormatOf(file) !== undefined;
    const kind = (isOurs || !isInstalled) && !file.endsWith('.node') ? 'own' : 'package';
    return { kind, url: pathToFileURL(file).href + suffix, file };
  }

  private find(specifier: string, from: string, way: Way): Target {
    if (STARTS_CODE.test(specifier)) this.installFolder();
    const url = specifier.includes(':') ? specifier : `node:${specifier}`;
    if (PROVIDED.includes(specifier)) return { kind: 'provided', url, file: specifier };
    if (isPath(specifier)) return this.findPath(specifier, from, way);
    if (isBuiltin(specifier) || URL.canParse(specifier)) return { kind: 'native', url, file: specifier };

    const alias = isTypeScript(from) ? this.findAlias(specifier, from) : undefined;
    if (alias) return alias;
    try {
      return specifier.startsWith('#') ? this.findMapped(specifier, from, way) : this.findPackage(specifier, from, way);
    } catch (error) {
      const fallback = error instanceof NotInstalled ? undefined : this.findAlias(specifier, from);
      if (!fallback) throw error;
      return fallback;
    }
  }

  /** To `import`, a specifier is a URL, which may have a query and escapes. */
  private findPath(specifier: string, from: string, way: Way): Target {
    const asUrl = way === 'import' || specifier.startsWith('file:') ? pathInUrl(specifier, from) : undefined;
    const isFolder = /(^|[\\/])\.{0,2}$/.test(specifier);
    const asPath = { path: resolve(dirname(from), specifier) + (isFolder ? sep : ''), suffix: '' };
    for (const { path, suffix } of asUrl ? [asUrl, asPath] : [asPath]) {
      const file = findFile(path, isTypeScript(from));
      if (file) return this.targetAt(file, suffix);
    }
    // An older config may reach into its node_modules, which is there once the dependencies are.
    if (specifier.includes('node_modules') && this.dependencies) {
      this.installFolder();
      const file = findFile(asPath.path);
      if (file) return this.targetAt(file);
    }
    throw notFound(`Cannot find module '${specifier}'.`, way);
  }

  private findAlias(specifier: string, from: string): Target | undefined {
    if (relative(this.dir, from).split(sep).includes('node_modules')) return undefined;
    for (const path of this.tsconfig().aliasesOf(specifier)) {
      const file = findFile(path, isTypeScript(from));
      if (file) return this.targetAt(file);
    }
    return undefined;
  }

  private findMapped(specifier: string, from: string, way: Way): Target {
    const { folder = this.dir, imports } = this.scopeOf(dirname(from)) ?? {};
    const { resolveImports } = importSync(import('./package-rules.js'));
    const [mapped = ''] = resolveImports(imports ?? {}, specifier, conditionsOf(way));
    return this.find(mapped.startsWith('./') ? join(folder, mapped) : mapped, from, way);
  }

  private findPackage(specifier: string, from: string, way: Way): Target {
    const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
    const scope = this.scopeOf(dirname(from));
    const holder = holderOf(name, dirname(from));
    const isNested = holder !== undefined && pathInside(holder, this.dir) === undefined;
    const isSelf = scope?.name === name && scope.exports !== undefined;
    // Older configs lean on the dependencies of their dependencies.
    const isInstalledByUs = !isSelf && !isNested && (!holder || this.dependencies?.declares(name));
    const folder = (isInstalledByUs && this.installFolder()) || dirname(from);
    if (!isSelf && !holderOf(name, folder) && way === 'import') throw notDeclared(specifier, way);
    const isAuthors = holder && !isSelf && !isInstalledByUs && !isNested && !holderOf(name, this.dependencies?.folder);
    if (isAuthors) this.undeclared.add(name);
    const parent = join(folder, basename(from));
    try {
      if (way === 'require') return this.targetAt(createRequire(parent).resolve(specifier));
      const { moduleResolve } = importSync(import('./package-rules.js'));
      const url = moduleResolve(specifier, pathToFileURL(parent), new Set(conditionsOf(way)));
      return this.targetAt(fileURLToPath(url), url.search + url.hash);
    } catch (error) {
      if (!/MODULE_NOT_FOUND|UNSUPPORTED_DIR/.test(codeOf(error) ?? '')) throw error;
      const root = isSelf ? scope.folder : holderOf(name, folder);
      if (root === undefined) throw notDeclared(specifier, way);
      const file = this.findInPackage(
        isSelf ? root : join(root, 'node_modules', name),
        specifier.slice(name.length + 1),
        way,
      );
      if (file) return this.targetAt(file);
      throw notFound(`Cannot find module '${specifier}'. The package has no such file.`, way);
    }
  }

  /** For a path without its ending, and for a package whose files are TypeScript. */
  private findInPackage(folder: string, subpath: string, way: Way): string | undefined {
    const { exports, main } = readOwnJson<Scope>(join(folder, 'package.json')) ?? {};
    const { resolveExports } = importSync(import('./package-rules.js'));
    const [path = ''] = exports ? resolveExports(exports as string, subpath, conditionsOf(way)) : [subpath || main];
    return findFile(join(folder, path || sep));
  }

  private installFolder(): string | undefined {
    if (this.mayWait && this.dependencies?.isInstalled() === false) throw new NotInstalled();
    this.dependencies?.readyNow();
    return this.dependencies?.folder;
  }

  private scopeOf(folder: string): Scope | undefined {
    if (this.scopes.has(folder)) return this.scopes.get(folder);
    const manifest = readOwnJson<object>(join(folder, 'package.json'));
    const isLast = dirname(folder) === folder || basename(folder) === 'node_modules';
    const scope = manifest ? { ...manifest, folder } : isLast ? undefined : this.scopeOf(dirname(folder));
    this.scopes.set(folder, scope);
    return scope;
  }
}

export function isPath(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

function pathInUrl(specifier: string, from: string): { path: string; suffix: string } | undefined {
  try {
    const url = new URL(specifier, pathToFileURL(from));
    return { path: fileURLToPath(url), suffix: url.search + url.hash };
  } catch {
    return undefined;
  }
}

/** The nearest folder whose node_modules has that package. */
function holderOf(name: string, folder: string | undefined): string | undefined {
  if (folder === undefined) return undefined;
  if (existsSync(join(folder, 'node_modules', name))) return folder;
  return dirname(folder) === folder ? undefined : holderOf(name, dirname(folder));
}

function conditionsOf(way: Way): string[] {
  const requiresModules = (process.features as { require_module?: boolean }).require_module;
  return ['node', way, 'node-addons', ...(requiresModules ? ['module-sync'] : [])];
}

function notDeclared(specifier: string, way: Way): Error {
  return notFound(`Cannot find module '${specifier}'. Add it to "dependencies" in the config's package.json.`, way);
}

function notFound(message: string, way: Way): Error {
  return Object.assign(new Error(message), { code: way === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND' });
}
