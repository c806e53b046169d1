import { readFileSync } from 'node:fs';
import { compileFunction, constants } from 'node:vm';
import { pathInside, readOwnJson, writePrivateFile } from '../../base/disk.js';
import { messageOf, usageError } from '../../base/errors.js';
import { shortHash } from '../../base/hash.js';
import { cacheFolder } from '../../base/home.js';
import { decodeText } from '../../base/text.js';
import { COMMON_JS_VARIABLES, type Outline, type Span } from './outline.js';
import type { Tsconfig } from './tsconfig.js';

/** A module as JavaScript. Plain CommonJS without `import()` has no outline. */
export interface ModuleSource {
  code: string;
  outline?: Outline;
}

export type Replacement = [span: Span, text: string];
export type CommonJsBody = (this: unknown, ...variables: unknown[]) => unknown;

/** What stands for `import.meta` and `import`. They are as long as those, so that columns stay true. */
export const META = '$ps$meta$()';
export const IMPORT = '$ps$i$';

/** Changes when a cached result would be another. */
const CACHE_FORMAT = 4;

export function isTypeScript(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file);
}

/** Reads and compiles each of a config's modules once. What a file holds decides its kind, whatever "type" says. */
export class ModuleSources {
  private readonly sources = new Map<string, ModuleSource>();
  private readonly bodies = new Map<string, CommonJsBody>();

  constructor(
    private readonly dir: string,
    private readonly tsconfig: () => Tsconfig,
  ) {}

  get files(): string[] {
    return [...this.sources.keys()];
  }

  nameOf(file: string): string {
    return pathInside(this.dir, file) ?? file;
  }

  of(file: string): ModuleSource {
    const source = this.sources.get(file) ?? this.read(file);
    this.sources.set(file, source);
    return source;
  }

  /** For a module that may have been written anew. */
  forget(file: string): void {
    this.sources.delete(file);
    this.bodies.delete(file);
  }

  /** It takes the variables of CommonJS, and then what stands for `import` and `import.meta`. */
  asCommonJs(file: string): CommonJsBody {
    const { code, outline } = this.of(file);
    let body = this.bodies.get(file);
    if (body) return body;
    const own = replaced(code, outline ? ownReplacements(outline) : []);
    const text = outline?.isEsModule ? this.cached(file, ['require', own], (babel) => babel.toCommonJs(own)) : own;
    try {
      body = compile(text, file);
    } catch (error) {
      const reason = /await/.test(messageOf(error))
        ? 'It awaits at its top level, so use import() for it.'
        : messageOf(error);
      throw Object.assign(new Error(`Cannot require ${this.nameOf(file)}. ${reason}`), {
        code: 'ERR_REQUIRE_ASYNC_MODULE',
      });
    }
    this.bodies.set(file, body);
    return body;
  }

  private read(file: string): ModuleSource {
    const bytes = readFileSync(file);
    const decoded = decodeText(bytes);
    const text = decoded && decoded.encoding !== 'latin1' ? decoded.text : bytes.toString();
    const code = text.startsWith('#!') ? `//${text.slice(2)}` : text;
    const needsLowering = isTypeScript(file) || file.endsWith('.jsx');
    if (!needsLowering && !file.endsWith('.mjs') && !/\bimport\s*[(/]/.test(code)) {
      try {
        this.bodies.set(file, compile(code, file));
        return { code };
      } catch {
        // It is an ES module, or the parser will say what is wrong.
      }
    }
    const dialect = (): ReturnType<Tsconfig['dialectOf']> => this.tsconfig().dialectOf(file, isTypeScript(file));
    return this.cached(file, [needsLowering && dialect(), code], (babel) => {
      const withOutline = (code: string): ModuleSource => {
        const outline = babel.readOutline(code);
        outline.isEsModule ||= /\.m[jt]s$/.test(file);
        return { code, outline };
      };
      try {
        if (!needsLowering) return withOutline(code);
      } catch {
        // Decorators and `using` are JavaScript too.
      }
      return withOutline(babel.lower(code, file, dialect()));
    });
  }

  private cached<Result>(file: string, input: unknown, make: (babel: typeof import('./babel.js')) => Result): Result {
    const key = shortHash(JSON.stringify([PACKAGE_VERSION, CACHE_FORMAT, file.split('.').at(-1), input]));
    const path = cacheFolder('transpiled', `${key}.json`);
    let result = readOwnJson<Result>(path);
    if (result !== undefined) return result;
    try {
      result = make(importSync(import('./babel.js')));
    } catch (error) {
      const [headline = ''] = messageOf(error).split('\n');
      const line = (error as { loc?: { line: number } }).loc?.line ?? /^> +(\d+) \|/m.exec(messageOf(error))?.[1];
      const message = headline.replace(/^unknown( file)?: | \(\d+:\d+\)$/g, '');
      throw usageError(`${this.nameOf(file)}${line ? `:${line}` : ''}: ${message}`);
    }
    try {
      writePrivateFile(path, JSON.stringify(result));
    } catch {
      // Without a cache it is only slower.
    }
    return result;
  }
}

export function ownReplacements({ metas, dynamicImports }: Outline): Replacement[] {
  return [
    ...metas.map((span): Replacement => [span, META]),
    ...dynamicImports.map((span): Replacement => [span, IMPORT]),
  ];
}

/** Every line keeps its number. */
export function replaced(code: string, replacements: Replacement[]): string {
  let [result, position] = ['', 0];
  for (const [[start, end], text] of replacements.toSorted(([a], [b]) => a[0] - b[0])) {
    result += code.slice(position, start) + text + '\n'.repeat(code.slice(start, end).split('\n').length - 1);
    position = end;
  }
  return result + code.slice(position);
}

function compile(code: string, filename: string): CommonJsBody {
  return compileFunction(code, [...COMMON_JS_VARIABLES, IMPORT, META.slice(0, -2)], {
    filename,
    // For an `import()` inside `eval` or `new Function`.
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  }) as CommonJsBody;
}
