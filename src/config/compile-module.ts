import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { decodeText } from '../base/text.js';
import { transpile } from './transpile.js';

/** The last two are what transpiled code calls for `import` and `import.meta.resolve`. */
const PARAMETERS = ['exports', 'require', 'module', '__filename', '__dirname', 'jitiImport', 'jitiESMResolve'];
const DYNAMIC_IMPORT = /(?<![.\w$'"`])import(?=\s*\()/g;

export type ModuleBody = (this: unknown, ...parameters: unknown[]) => unknown;

/** Compiles a module by what it holds, whatever the "type" of the package.json beside it says. */
export function compileModule(filename: string, shownName: string, awaitImports: boolean): ModuleBody {
  const bytes = readFileSync(filename);
  const decoded = decodeText(bytes);
  const source = (decoded && decoded.encoding !== 'latin1' ? decoded.text : bytes.toString()).replace(/^#!/, '//');
  const compile = (body: string): ModuleBody => compileFunction(body, PARAMETERS, { filename }) as ModuleBody;

  const commonJs = /\.(mjs|[cm]?ts)$/.test(filename) ? undefined : attempt(() => compile(source));
  if (!commonJs) {
    const body = transpile(source, filename, shownName, awaitImports);
    return compile(awaitImports ? `return (async () => {${body}\n})();` : body);
  }
  if (source.search(DYNAMIC_IMPORT) === -1) return commonJs;
  // `import()` has to come through us too. The transpiler tells it from text, but refuses some sloppy code.
  const transpiled = attempt(() => transpile(source, filename, shownName, false));
  const staysSloppy = !/^\s*(['"])use strict\1/m.test(source);
  const body = staysSloppy ? transpiled?.replace(/^"use strict";/, '') : transpiled;
  return compile(body ?? source.replace(DYNAMIC_IMPORT, 'jitiImport'));
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
