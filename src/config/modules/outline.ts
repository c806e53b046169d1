// What a module imports and exports, and where in its text, read from its syntax tree.

import type { NodePath, types } from '@babel/core';

export type Span = [start: number, end: number];

export interface ImportedName {
  /** `*` for the namespace. */
  imported: string;
  /** The variable, or for a re-export the name that it is exported under. */
  local: string;
  /** The module does nothing with it but export it, so in TypeScript it may be a type. */
  isPassedOn: boolean;
  /** It is called, extended or spread as a list. */
  isUsedWhole?: boolean;
  /** The properties that the module reads of it. */
  members?: string[];
}

/** An `import` or an `export … from` statement. */
export interface Request {
  keyword: 'import' | 'export';
  specifier: string;
  span: Span;
  line: number;
  names: ImportedName[];
  /** For `export * from`. */
  passesAllOn?: boolean;
}

export interface Outline {
  /** It imports, exports, awaits at the top or reads `import.meta`. */
  isEsModule: boolean;
  /** At its top level, so that only Node can run it. */
  awaits: boolean;
  requests: Request[];
  /** Without those of `export * from`. */
  exported: string[];
  /** Each `import.meta`, and the keyword of each `import()`. */
  metas: Span[];
  dynamicImports: Span[];
  /** The variables of CommonJS that it uses without declaring them, and those that it only tests with `typeof`. */
  uses: string[];
  tests: string[];
  /** It reads a property of `import.meta.env`, which throws in Node. */
  readsEnv: boolean;
}

export const COMMON_JS_VARIABLES = ['exports', 'require', 'module', '__filename', '__dirname'];

export function outlineOf(program: NodePath<types.Program>): Outline {
  const outline: Outline = {
    isEsModule: false,
    awaits: false,
    requests: [],
    exported: [],
    metas: [],
    dynamicImports: [],
    uses: [],
    tests: [],
    readsEnv: false,
  };
  const noteAwait = (path: NodePath): void => {
    outline.awaits ||= !path.getFunctionParent();
  };
  program.traverse({
    ImportDeclaration: ({ node }) => void outline.requests.push(requestOf(node, node.source, program)),
    ExportDeclaration(path) {
      const { node } = path;
      outline.isEsModule = true;
      outline.exported.push(...namesExportedBy(path));
      if ('source' in node && node.source) outline.requests.push(requestOf(node, node.source, program));
    },
    Import: ({ node }) => void outline.dynamicImports.push(spanOf(node)),
    MetaProperty(path) {
      if (path.node.meta.name !== 'import') return;
      outline.metas.push(spanOf(path.node));
      outline.readsEnv ||= memberRead(path) === 'env' && memberRead(path.parentPath) !== undefined;
    },
    AwaitExpression: noteAwait,
    ForOfStatement: (path) => void (path.node.await && noteAwait(path)),
    Identifier(path) {
      const { name } = path.node;
      if (!COMMON_JS_VARIABLES.includes(name) || !path.isReferencedIdentifier() || path.scope.getBinding(name)) return;
      const list = path.parentPath.isUnaryExpression({ operator: 'typeof' }) ? outline.tests : outline.uses;
      if (!list.includes(name)) list.push(name);
    },
  });
  outline.isEsModule ||= outline.awaits || outline.requests.length + outline.metas.length > 0;
  return outline;
}

function requestOf(
  node: types.ImportDeclaration | types.ExportNamedDeclaration | types.ExportAllDeclaration,
  source: types.StringLiteral,
  program: NodePath,
): Request {
  const names = ('specifiers' in node ? node.specifiers : []).map((each): ImportedName => {
    if ('exported' in each) {
      const imported = each.type === 'ExportSpecifier' ? nameOf(each.local) : '*';
      return { imported, local: nameOf(each.exported), isPassedOn: true };
    }
    const references = program.scope.getBinding(each.local.name)?.referencePaths ?? [];
    const bare = each.type === 'ImportDefaultSpecifier' ? 'default' : '*';
    return {
      imported: each.type === 'ImportSpecifier' ? nameOf(each.imported) : bare,
      local: each.local.name,
      isPassedOn:
        references.length > 0 &&
        references.every(({ parent }) => /^Export(Specifier|DefaultDeclaration)$/.test(parent.type)),
      isUsedWhole: references.some(
        ({ key, parent, parentPath }) =>
          ['callee', 'tag', 'superClass'].includes(String(key)) ||
          (parent.type === 'SpreadElement' && parentPath?.parent.type !== 'ObjectExpression'),
      ),
      members: [...new Set(references.flatMap(membersReadAt))],
    };
  });
  return {
    keyword: node.type === 'ImportDeclaration' ? 'import' : 'export',
    specifier: source.value,
    span: spanOf(node),
    line: node.loc?.start.line ?? 1,
    names,
    passesAllOn: node.type === 'ExportAllDeclaration',
  };
}

function namesExportedBy(path: NodePath<types.ExportDeclaration>): string[] {
  if (path.isExportDefaultDeclaration()) return ['default'];
  if (!path.isExportNamedDeclaration()) return [];
  const declared = path.node.declaration ? path.get('declaration').getOuterBindingIdentifiers() : {};
  return [...Object.keys(declared), ...path.node.specifiers.map(({ exported }) => nameOf(exported))];
}

function membersReadAt(path: NodePath): string[] {
  const { parent, key } = path;
  if (key !== 'init' || parent.type !== 'VariableDeclarator' || parent.id.type !== 'ObjectPattern')
    return [memberRead(path) ?? []].flat();
  return parent.id.properties.flatMap((each) => ('key' in each && each.key.type === 'Identifier' ? each.key.name : []));
}

function memberRead({ parent, key }: NodePath): string | undefined {
  if (key !== 'object' || parent.type !== 'MemberExpression') return undefined;
  if (parent.property.type === 'StringLiteral') return parent.property.value;
  return !parent.computed && parent.property.type === 'Identifier' ? parent.property.name : '';
}

function nameOf(node: types.Identifier | types.StringLiteral): string {
  return node.type === 'Identifier' ? node.name : node.value;
}

function spanOf({ start, end }: types.Node): Span {
  return [start ?? 0, end ?? 0];
}
