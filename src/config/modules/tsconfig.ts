import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createFilesMatcher, createPathsMatcher, parseTsconfig, type TsConfigJson } from 'get-tsconfig';
import { parse } from 'jsonc-parser';
import { readDataText } from '../../formats/data-file.js';

/** What a tsconfig.json changes about the meaning of a file. */
export interface Dialect {
  isTypeScript: boolean;
  legacyDecorators: boolean;
  /** Class fields are assigned in the constructor, and not defined. */
  assignsFields: boolean;
  /** Only what is imported with `type` goes. */
  keepsImports: boolean;
  jsxOptions: { runtime: string; importSource?: string; pragma?: string; pragmaFrag?: string };
  /** What it extends, if that is missing and might have set `experimentalDecorators`. */
  unreadBase?: string;
}

/** The config's tsconfig.json, read as tsx reads it when it is started in the config's folder. */
export class Tsconfig {
  private readonly options: TsConfigJson.CompilerOptions = {};
  private readonly unreadBase: string | undefined;
  private readonly includes: (file: string) => unknown = () => false;
  /** The paths that `paths` and `baseUrl` offer for a specifier. */
  readonly aliasesOf: (specifier: string) => string[] = () => [];

  /** Nothing above `root` counts, as users do not have it. */
  constructor(dir: string, root: string) {
    let folder = dir;
    while (folder.length > root.length && !existsSync(join(folder, 'tsconfig.json'))) folder = dirname(folder);
    const path = join(folder, 'tsconfig.json');
    if (!existsSync(path)) return;
    let config: TsConfigJson;
    try {
      config = parseTsconfig(path, new Map());
    } catch {
      // It is common to extend a package that is only among the devDependencies.
      const { extends: base, compilerOptions } = (parse(readDataText(path, 'tsconfig.json')) ?? {}) as TsConfigJson;
      config = {
        compilerOptions: { ...compilerOptions, baseUrl: compilerOptions?.baseUrl ?? (compilerOptions?.paths && '.') },
      };
      if (base && compilerOptions?.experimentalDecorators === undefined) this.unreadBase = String(base);
    }
    this.options = config.compilerOptions ?? {};
    this.includes = createFilesMatcher({ path, config });
    try {
      this.aliasesOf = createPathsMatcher({ path, config }) ?? this.aliasesOf;
    } catch {
      // TypeScript refuses such `paths` too. An import that needs them is then not found.
    }
  }

  dialectOf(file: string, isTypeScript: boolean): Dialect {
    const options = this.includes(file) ? this.options : {};
    const isBeforeFields = /^es([356]|201\d|202[01])$/i.test(options.target ?? '');
    const { jsxImportSource: importSource, jsxFactory: pragma, jsxFragmentFactory: pragmaFrag } = options;
    return {
      isTypeScript,
      legacyDecorators: isTypeScript && options.experimentalDecorators === true,
      assignsFields: isTypeScript && !(options.useDefineForClassFields ?? !isBeforeFields),
      keepsImports: options.verbatimModuleSyntax === true,
      jsxOptions: options.jsx?.startsWith('react-jsx')
        ? { runtime: 'automatic', importSource }
        : { runtime: 'classic', pragma, pragmaFrag },
      unreadBase: isTypeScript ? this.unreadBase : undefined,
    };
  }
}
