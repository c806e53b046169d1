// All that needs a parser. It is loaded only for a module that is not in the cache.

import babel, { type PluginItem, type PluginObj, type TransformOptions, type Visitor } from '@babel/core';
import decorators from '@babel/plugin-proposal-decorators';
import resourceManagement from '@babel/plugin-transform-explicit-resource-management';
import exportNamespaceFrom from '@babel/plugin-transform-export-namespace-from';
import commonJsModules from '@babel/plugin-transform-modules-commonjs';
import jsx from '@babel/plugin-transform-react-jsx';
import typeScript from '@babel/plugin-transform-typescript';
import { codeOf, messageOf } from '../../base/errors.js';
import { type Outline, outlineOf } from './outline.js';
import type { Dialect } from './tsconfig.js';
import { applyLegacyDecorators, assignFields } from './typescript-classes.js';

/** Nothing that lies around the file or the working folder may change the result. */
function transform(code: string, plugins: PluginItem[], options: TransformOptions = {}): string {
  const result = babel.transformSync(code, {
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    highlightCode: false,
    inputSourceMap: false as never,
    cwd: '/',
    compact: false,
    retainLines: true,
    comments: false,
    sourceType: 'unambiguous',
    parserOpts: { allowReturnOutsideFunction: true, plugins: ['deprecatedImportAssert'] },
    plugins,
    ...options,
  });
  return result?.code ?? '';
}

/** Throws for a syntax error, and so for JavaScript that has to be lowered first. */
export function readOutline(code: string): Outline {
  let outline: Outline | undefined;
  const reader: PluginObj = {
    visitor: {
      Program(program) {
        outline = outlineOf(program);
      },
      VariableDeclaration(path) {
        if (path.node.kind.endsWith('using')) throw path.buildCodeFrameError('Not every Node has "using".');
      },
    },
  };
  transform(code, [reader], { code: false });
  return outline as Outline;
}

/** To JavaScript that Node 20 runs, with each statement on its line. Imports and exports stay. */
export function lower(code: string, filename: string, dialect: Dialect): string {
  try {
    return lowerAs(code, filename, dialect);
  } catch (error) {
    // Only the experimental kind can stand on a parameter, so that is what the author means.
    if (codeOf(error) !== 'BABEL_PARSE_ERROR' || !/decorate parameters/.test(messageOf(error))) throw error;
    return lowerAs(code, filename, { ...dialect, legacyDecorators: true });
  }
}

function lowerAs(code: string, filename: string, dialect: Dialect): string {
  const { isTypeScript, legacyDecorators, keepsImports, jsxOptions } = dialect;
  const hasJsx = filename.endsWith('x');
  const typeScriptOptions = {
    isTSX: hasJsx,
    allowDeclareFields: true,
    onlyRemoveTypeImports: keepsImports,
    jsxPragma: jsxOptions.pragma,
    jsxPragmaFrag: jsxOptions.pragmaFrag,
  };
  return transform(code, [
    prepareTypeScript(dialect),
    ...(isTypeScript ? [[typeScript, typeScriptOptions]] : []),
    [decorators, { version: legacyDecorators ? 'legacy' : '2023-11' }],
    ...(hasJsx ? [[jsx, jsxOptions]] : []),
    resourceManagement,
  ]);
}

/** Does first what Babel does otherwise than TypeScript. */
function prepareTypeScript({ assignsFields, legacyDecorators, unreadBase }: Dialect): PluginObj {
  const { types, template } = babel;
  const visitor: Visitor = {
    Decorator(path) {
      if (unreadBase)
        throw path.buildCodeFrameError(
          `Which kind of decorator this is depends on "${unreadBase}", which tsconfig.json extends and users do not have. Set "experimentalDecorators" in tsconfig.json itself.`,
        );
      // Its expression moves up, and would push all below it off its line.
      forgetPlaces(path.node);
    },
    Class: {
      exit(path) {
        if (legacyDecorators && path.isClassDeclaration()) applyLegacyDecorators(path);
        if (assignsFields) assignFields(path.node);
      },
    },
    TSExportAssignment(path) {
      path.replaceWith(template.statement.ast`module.exports = ${path.node.expression};`);
    },
    TSImportEqualsDeclaration(path) {
      const { id, moduleReference, importKind, isExport } = path.node;
      if (moduleReference.type !== 'TSExternalModuleReference' || importKind === 'type') return;
      const declaration = template.statement.ast`const ${id} = require(${moduleReference.expression});`;
      path.replaceWith(isExport ? types.exportNamedDeclaration(declaration as never) : declaration);
    },
  };
  return {
    visitor: {
      Program(program) {
        program.traverse(visitor);
        program.scope.crawl();
      },
    },
  };
}

/** For `require`, which cannot wait for Node to load an ES module. */
export function toCommonJs(code: string): string {
  const hoisted: PluginObj = {
    visitor: {
      Program(program) {
        for (const node of program.node.body) if ('source' in node && node.source) forgetPlaces(node);
      },
    },
  };
  return transform(code, [hoisted, exportNamespaceFrom, commonJsModules], { sourceType: 'module' });
}

function forgetPlaces(root: babel.types.Node): void {
  babel.types.traverseFast(root, (node) => {
    node.loc = null;
  });
}
