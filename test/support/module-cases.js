// Small programs whose result depends on the loader. The first file of each exports `v`.
import { CLI, oneTask } from './sandbox.js';

const manifest = (name, rest) => JSON.stringify({ name, version: '1.0.0', ...rest });
const COMPILED = "Object.defineProperty(exports, '__esModule', { value: true });";
const COMMON_JS = { 'package.json': {} };
const tsconfig = (compilerOptions, rest) => ({ 'tsconfig.json': JSON.stringify({ compilerOptions, ...rest }) });
const LEGACY = tsconfig({ experimentalDecorators: true });
const lineOf = (call) =>
  `let v; try { ${call}; } catch (error) { v = /(\\w+\\.\\w+):(\\d+):\\d+/.exec(error.stack).slice(1); } export { v };`;

export const PACKAGES = {
  'plain/package.json': manifest('plain', { bin: { 'plain-tool': 'tool.js' } }),
  'plain/index.js': "exports.word = 'plain';",
  'plain/tool.js': { text: "#!/usr/bin/env node\nconsole.log(require('dual').way);", mode: 0o755 },
  'plain/lib/deep.js': "exports.word = 'deep';",
  'plain/data.json': '{ "n": 1 }',
  'opaque/package.json': manifest('opaque'),
  'opaque/index.js': "module.exports = Object.fromEntries([['hidden', 1]]);",
  'dual/package.json': manifest('dual', { exports: { '.': { import: './i.mjs', require: './r.cjs' } } }),
  'dual/i.mjs': "export const way = 'import';",
  'dual/r.cjs': "exports.way = 'require';",
  'modern/package.json': manifest('modern', { type: 'module', exports: { import: './i.js' } }),
  'modern/i.js': 'export let count = 0; export const add = () => count++;',
  'compiled/package.json': manifest('compiled'),
  'compiled/index.js': `${COMPILED} exports.default = () => 'default'; exports.named = 1;`,
  'nodefault/package.json': manifest('nodefault'),
  'nodefault/index.js': `${COMPILED} exports.parse = () => 'parsed';`,
  'instance/package.json': manifest('instance'),
  'instance/index.js': "module.exports = Object.create({ hello: () => 'inherited' });",
  'typed/package.json': manifest('typed', { type: 'module', exports: './index.ts' }),
  'typed/index.ts': 'export const n: number = 7;',
};

/** [name, result, files]. Those with TypeScript are held against tsx, the others against Node. */
export const SAME = [
  [
    'import.meta.resolve guesses no file',
    ['tpl/', 'data'],
    {
      'main.mjs':
        "export const v = ['./tpl/', './data'].map((each) => import.meta.resolve(each).slice(import.meta.resolve('./').length));",
      'tpl/index.js': '',
      'data.json': '1',
    },
  ],
  [
    'a missing name that is only passed on, and is no type',
    'SyntaxError',
    { 'main.ts': "import { typo } from './a'; export { typo as v };", 'a.ts': 'export const real = 1;' },
  ],
  [
    'a compiled package, spread into an object or asked for its default',
    [['default', 'named'], 'function'],
    {
      'main.mjs':
        "import a from 'compiled'; import b from 'compiled'; export const v = [Object.keys({ ...a }), b.name ?? typeof b.default];",
    },
  ],
  [
    "require takes a folder's index before an ending that Node does not try",
    'index',
    { 'main.cjs': "exports.v = require('./a');", 'a.cjs': "module.exports = 'cjs';", 'a/index.json': '"index"' },
  ],
  [
    'import.meta can be destructured',
    ['main.mjs', true],
    {
      'main.mjs':
        "import { basename } from 'node:path'; const { filename, dirname } = import.meta; export const v = [basename(filename), filename.startsWith(dirname)];",
    },
  ],
  [
    'import.meta is one object',
    [true, 1],
    { 'main.mjs': 'import.meta.mine = 1; export const v = [import.meta === import.meta, import.meta.mine];' },
  ],
  [
    'import.meta has no prototype and no env',
    [null, 'undefined', false],
    {
      'main.mjs':
        'export const v = [Object.getPrototypeOf(import.meta), typeof import.meta.env, Boolean(import.meta.main)];',
    },
  ],
  [
    'import.meta.url is the file',
    'a%20b.mjs',
    { 'main.mjs': "export { v } from './a b.mjs';", 'a b.mjs': "export const v = import.meta.url.split('/').at(-1);" },
  ],
  [
    'import.meta in TypeScript',
    'main.ts',
    {
      'main.ts': "const urlOf = (meta: ImportMeta) => meta.url; export const v = urlOf(import.meta).split('/').at(-1);",
    },
  ],
  [
    'import.meta before its module has run',
    'main.mjs',
    {
      'main.mjs': "export { v } from './b.mjs'; export function url() { return import.meta.url; }",
      'b.mjs': "import { url } from './main.mjs'; export const v = url().split('/').at(-1);",
    },
  ],
  [
    'resolve takes the import condition',
    'i.mjs',
    { 'main.mjs': "export const v = import.meta.resolve('dual').split('/').at(-1);" },
  ],
  [
    'resolve finds a package for import only',
    'i.js',
    { 'main.mjs': "export const v = import.meta.resolve('modern').split('/').at(-1);" },
  ],
  [
    'resolve of a builtin and a missing file',
    ['node:fs', 'none.txt'],
    {
      'main.mjs': "export const v = [import.meta.resolve('fs'), import.meta.resolve('./none.txt').split('/').at(-1)];",
    },
  ],
  [
    'resolve of a missing package',
    'ERR_MODULE_NOT_FOUND',
    { 'main.mjs': "export const v = import.meta.resolve('none');" },
  ],
  [
    'require.resolve takes the require condition',
    true,
    { 'main.cjs': "exports.v = require.resolve('dual').endsWith('r.cjs');" },
  ],
  [
    'each way gets its own side of a package',
    ['import', 'require'],
    {
      'main.mjs':
        "import { createRequire } from 'node:module'; import { way } from 'dual'; export const v = [way, createRequire(import.meta.url)('dual').way];",
    },
  ],
  [
    'import() in CommonJS',
    ['import', 1],
    {
      'main.cjs':
        "exports.v = Promise.all([import('dual'), import /* ! */ ('./a.mjs')]).then(([d, a]) => [d.way, a.n]);",
      'a.mjs': 'export const n = 1;',
    },
  ],
  ['a path that a package does not export', 'ERR_PACKAGE_PATH_NOT_EXPORTED', { 'main.mjs': "import 'dual/r.cjs';" }],
  ['a missing file, imported', 'ERR_MODULE_NOT_FOUND', { 'main.mjs': "import './none.mjs';" }],
  ['a missing package, required', 'MODULE_NOT_FOUND', { 'main.cjs': "require('none');" }],
  [
    'a missing export',
    'SyntaxError',
    { 'main.mjs': "import { b } from './a.mjs'; export const v = b;", 'a.mjs': 'export const a = 1;' },
  ],
  [
    'a missing default export',
    'SyntaxError',
    { 'main.mjs': "import b from './a.mjs'; export const v = b;", 'a.mjs': 'export const a = 1;' },
  ],
  [
    'a missing export in TypeScript',
    'SyntaxError',
    { 'main.ts': "import { b } from './a'; export const v = b;", 'a.ts': 'export const a = 1;' },
  ],
  [
    'a missing export of CommonJS',
    'SyntaxError',
    { 'main.mjs': "import { b } from './a.cjs'; export const v = b;", 'a.cjs': 'exports.a = 1;' },
  ],
  ['a missing export of a package', 'SyntaxError', { 'main.mjs': "import { b } from 'plain'; export const v = b;" }],
  [
    'a missing export of an ES package',
    'SyntaxError',
    { 'main.mjs': "import { b } from 'modern'; export const v = b;" },
  ],
  ['a missing export of a builtin', 'SyntaxError', { 'main.mjs': "import { b } from 'node:fs'; export const v = b;" }],
  [
    'a missing re-export',
    'SyntaxError',
    { 'main.mjs': "export { b as v } from './a.mjs';", 'a.mjs': 'export const a = 1;' },
  ],
  [
    'a name that two stars bring',
    'SyntaxError',
    {
      'main.mjs': "export { a as v } from './all.mjs';",
      'all.mjs': "export * from './a.mjs'; export * from './b.mjs';",
      'a.mjs': 'export const a = 1;',
      'b.mjs': 'export const a = 2;',
    },
  ],
  [
    'bindings are live',
    [1, 1],
    {
      'main.mjs':
        "import { count, add } from 'modern'; import { n, up } from './a.mjs'; add(); up(); export const v = [count, n];",
      'a.mjs': 'export let n = 0; export const up = () => n++;',
    },
  ],
  [
    'a cycle reads too early',
    'ReferenceError',
    { 'main.mjs': "import './a.mjs'; export const v = 1;", 'a.mjs': "import { v } from './main.mjs'; String(v);" },
  ],
  [
    'a namespace is sealed',
    ['[object Module]', ['a', 'b'], false],
    {
      'main.mjs':
        "import * as all from './a.mjs'; export const v = [Object.prototype.toString.call(all), Object.keys(all), Object.isExtensible(all)];",
      'a.mjs': 'export const b = 1, a = 2;',
    },
  ],
  [
    'an import cannot be assigned',
    'TypeError',
    { 'main.mjs': "import { a } from './a.mjs'; a = 2;", 'a.mjs': 'export let a = 1;' },
  ],
  [
    'names that are strings',
    1,
    {
      'main.mjs': "import { 'a-b' as v } from './a.mjs'; export { v };",
      'a.mjs': "const n = 1; export { n as 'a-b' };",
    },
  ],
  [
    'modules run in order',
    ['a', 'b', 'c'],
    {
      'main.mjs': "import './a.mjs'; import * as b from './b.cjs'; import './c.mjs'; export const v = b && order;",
      'a.mjs': "globalThis.order = ['a'];",
      'b.cjs': "order.push('b');",
      'c.mjs': "order.push('c');",
    },
  ],
  [
    'a sibling runs while a module awaits',
    ['b', 'a'],
    {
      'main.mjs': "import './a.mjs'; import './b.mjs'; export const v = order;",
      'a.mjs': "globalThis.order = []; await null; order.push('a');",
      'b.mjs': "order.push('b');",
    },
  ],
  [
    'a module that threw throws again',
    [true, 1],
    {
      'main.mjs':
        "const get = () => import('./a.mjs').catch((e) => e); export const v = [(await get()) === (await get()), runs];",
      'a.mjs': "globalThis.runs = (globalThis.runs ?? 0) + 1; throw new Error('no');",
    },
  ],
  [
    'a query makes another module',
    [false, '?n=1'],
    {
      'main.mjs':
        "import { own } from './a.mjs'; const b = await import('./a.mjs?n=1'); export const v = [own === b.own, b.search];",
      'a.mjs': 'export const own = {}, { search } = new URL(import.meta.url);',
    },
  ],
  ['a specifier is a URL', 1, { 'main.mjs': "export { v } from './a%23b.mjs';", 'a#b.mjs': 'export const v = 1;' }],
  ['a data: URL', 1, { 'main.mjs': "export { v } from 'data:text/javascript,export const v = 1';" }],
  [
    'an ES module has no this and no require',
    ['undefined', 'undefined', 'undefined'],
    { 'main.mjs': 'export const v = [typeof this, typeof require, typeof __dirname];' },
  ],
  [
    'an ES module may declare what CommonJS has',
    [1, 2, 3],
    { 'main.mjs': 'const module = 1, exports = 2, __dirname = 3; export const v = [module, exports, __dirname];' },
  ],
  [
    'JSON is one value for both ways',
    true,
    {
      'main.mjs':
        "import { createRequire } from 'node:module'; import a from './a.json' with { type: 'json' }; export const v = a === createRequire(import.meta.url)('./a.json');",
      'a.json': '{}',
    },
  ],
  [
    "a package's JSON",
    1,
    { 'main.mjs': "import data from 'plain/data.json' with { type: 'json' }; export const v = data.n;" },
  ],
  [
    'CommonJS is one module for both ways',
    true,
    {
      'main.cjs': "exports.v = import('./a.cjs').then((a) => a.default === require('./a.cjs'));",
      'a.cjs': 'exports.a = 1;',
    },
  ],
  ['export * from CommonJS', 1, { 'main.mjs': "export * from './a.cjs';", 'a.cjs': 'exports.v = 1;' }],
  [
    'the default of a compiled package',
    ['object', 'default'],
    { 'main.mjs': "import c from 'compiled'; export const v = [typeof c, c.default()];" },
  ],
  [
    'the default of compiled CommonJS',
    'object',
    { 'main.mjs': "import c from './a.cjs'; export const v = typeof c;", 'a.cjs': `${COMPILED} exports.default = 1;` },
  ],
  [
    'the default of a compiled package in TypeScript',
    'object',
    { 'main.ts': "import c from 'compiled'; export const v = typeof c;" },
  ],
  [
    'the same outside "type": "module"',
    'function',
    { 'main.ts': "import c from 'compiled'; export const v = typeof c;", ...COMMON_JS },
  ],
  [
    'a compiled package without a default',
    'parsed',
    { 'main.ts': "import p from 'nodefault'; export const v = p.parse();" },
  ],
  [
    'import() of a compiled package',
    'object',
    { 'main.mjs': "export const v = typeof (await import('compiled')).default;" },
  ],
  [
    'text that looks like code stays',
    ["import('./a')", 'import.meta', '() => 1 + /* import( */ 2', 8],
    {
      'main.cjs':
        "with ({}) exports.v = [`import('./a')`, /import.meta/.source, String(() => 1 + /* import( */ 2), { import(n) { return n; } }.import(010)];",
    },
  ],
  ['a function keeps its text', '(a) =>   /* b */ a', { 'main.mjs': 'export const v = String((a) =>   /* b */ a);' }],
  [
    'CommonJS with import() is still sloppy',
    [1, true],
    {
      'main.cjs':
        "loose = 1; exports.v = import('node:fs').then(() => [loose, (function () { return this; })() === globalThis]);",
    },
  ],
  ['CommonJS may return', 1, { 'main.cjs': 'exports.v = 1; return; exports.v = 2;' }],
  [
    'what CommonJS knows of itself',
    [true, true, false, false, true],
    {
      'main.cjs':
        'exports.v = [this === exports, module.filename === __filename, module.loaded, require.main === module, module.paths.length > 0];',
    },
  ],
  [
    'require.cache forgets',
    [true, false],
    {
      'main.cjs':
        "const a = require('./a.cjs'), same = a === require('./a.cjs'); delete require.cache[require.resolve('./a.cjs')]; exports.v = [same, a === require('./a.cjs')];",
      'a.cjs': '',
    },
  ],
  [
    'a cycle in CommonJS',
    1,
    {
      'main.cjs': "exports.early = 1; exports.v = require('./a.cjs');",
      'a.cjs': "module.exports = require('./main.cjs').early;",
    },
  ],
  [
    'a file or a folder of one name',
    ['file', 'folder', 'main'],
    {
      'main.cjs': "exports.v = [require('./a'), require('./a/'), require('./b')];",
      'a.js': "module.exports = 'file';",
      'a/index.js': "module.exports = 'folder';",
      'b/package.json': '{ "main": "m" }',
      'b/m.js': "module.exports = 'main';",
      ...COMMON_JS,
    },
  ],
  [
    'a nearer node_modules wins',
    'near',
    {
      'main.mjs': "export { v } from './sub/a.mjs';",
      'sub/a.mjs': "export { word as v } from 'plain';",
      'sub/node_modules/plain/index.js': "exports.word = 'near';",
    },
  ],
  [
    'a package imports itself',
    1,
    {
      'main.mjs': "export { v } from 'me/a';",
      'a.mjs': 'export const v = 1;',
      'package.json': { name: 'me', exports: { './a': './a.mjs' } },
    },
  ],
  [
    '# imports take conditions',
    ['i', 'r'],
    {
      'main.mjs': "import i from '#a'; import r from './b.cjs'; export const v = [i, r];",
      'b.cjs': "module.exports = require('#a');",
      'i.mjs': "export default 'i';",
      'r.cjs': "module.exports = 'r';",
      'package.json': { imports: { '#a': { import: './i.mjs', require: './r.cjs' } } },
    },
  ],
  [
    'a # import of a dependency',
    'plain',
    { 'main.mjs': "export { word as v } from '#p';", 'package.json': { imports: { '#p': 'plain' } } },
  ],
  ['a # import that is not there', 'ERR_PACKAGE_IMPORT_NOT_DEFINED', { 'main.mjs': "import '#none';" }],
  [
    'a # import of TypeScript',
    1,
    {
      'main.ts': "export { v } from '#lib/a.js';",
      'lib/a.ts': 'export const v = 1;',
      'package.json': { type: 'module', imports: { '#lib/*': './lib/*' } },
    },
  ],
  [
    'TypeScript prefers TypeScript',
    ['ts', 'ts', 'index'],
    {
      'main.ts': "import a from './a.js'; import b from './a'; import c from './c'; export const v = [a, b, c];",
      'a.ts': "export default 'ts';",
      'a.js': "export default 'js';",
      'c/index.ts': "export default 'index';",
    },
  ],
  [
    '.mts and .cts',
    [1, 2],
    {
      'main.mts': "import a from './a.mjs'; import b from './b.cjs'; export const v = [a, b];",
      'a.mts': 'export default 1 as number;',
      'b.cts': 'const n: number = 2; export = n;',
    },
  ],
  [
    'paths and baseUrl, through extends',
    [1, 2],
    {
      'main.ts': "import a from '@/a'; import b from 'lib/b'; export const v = [a, b];",
      'lib/a.ts': 'export default 1;',
      'lib/b.ts': 'export default 2;',
      'base.json': '// ours\n{ "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["none/*", "lib/*"] } } }',
      ...tsconfig({}, { extends: './base.json' }),
    },
  ],
  ['a path in a package without its ending', 'deep', { 'main.ts': "export { word as v } from 'plain/lib/deep';" }],
  ['a package of TypeScript', 7, { 'main.ts': "export { n as v } from 'typed';" }],
  [
    'an import of types does not run',
    'undefined',
    {
      'main.ts': "import { T } from './a'; const t: T = 1; export const v = typeof (globalThis as any).ran;",
      'a.ts': '(globalThis as any).ran = 1; export type T = 1;',
    },
  ],
  [
    'with verbatimModuleSyntax it does',
    'number',
    {
      'main.ts': "import { type T } from './a'; export const v = typeof (globalThis as any).ran;",
      'a.ts': '(globalThis as any).ran = 1; export type T = 1;',
      ...tsconfig({ verbatimModuleSyntax: true }),
    },
  ],
  [
    'enums, namespaces and parameter properties',
    [1, 'A', 2, 3],
    {
      'main.ts':
        'const enum C { A = 1 } enum E { A } namespace N { export const n = 2; } class P { constructor(readonly n: number) {} } export const v = [C.A, E[0], N.n, new P(3).n] satisfies unknown[];',
    },
  ],
  [
    'fields are defined',
    ['a'],
    { 'main.ts': 'class A { a?: string; declare b: string; } export const v = Object.keys(new A());' },
  ],
  [
    'or assigned, by the target',
    [[], 1],
    {
      'main.ts':
        'let seen; class B { set n(n: number) { seen = n; } } class A extends B { a?: string; n = 1; } export const v = [Object.keys(new A()), seen];',
      ...tsconfig({ target: 'es2020' }),
    },
  ],
  [
    'import = require',
    'plain',
    { 'main.cts': "import plain = require('plain'); export const v: string = plain.word;" },
  ],
  [
    'TypeScript that is CommonJS',
    1,
    {
      'main.ts': "import type { T } from './a'; const n: T = require('./a').n; module.exports = { v: n };",
      'a.ts': 'export type T = 1; export const n = 1;',
      ...COMMON_JS,
    },
  ],
  [
    'a required module imports and knows its place',
    ['require', 'a.ts'],
    {
      'main.ts': "export const v = require('./a').v;",
      'a.ts': "import { way } from 'dual'; export const v = [way, import.meta.url.split('/').at(-1)];",
      ...COMMON_JS,
    },
  ],
  [
    'decorators',
    ['HI', 'class'],
    {
      'main.ts':
        "let kind; const loud = (m: any, _: unknown) => function (this: any) { return m.call(this).toUpperCase(); }; const note = (_: any, c: any) => { kind = c.kind; }; @note class A { @loud hi() { return 'hi'; } } export const v = [new A().hi(), kind];",
    },
  ],
  [
    'experimental decorators',
    [
      ['field', 'undefined'],
      ['hi', 'number'],
      ['hi', 'object'],
    ],
    {
      'main.ts':
        'export const v: unknown[] = []; const note = (_: any, key: string, more?: unknown) => { v.push([key, typeof more]); }; class A { @note field = 1; @note hi(@note a: string) {} }',
      ...LEGACY,
    },
  ],
  [
    'an experimental decorator keeps its accessor',
    2,
    {
      'main.ts':
        'const twice = (on: any, key: string) => { Object.defineProperty(on, key, { set(n) { this.kept = n * 2; } }); }; class A { @twice n = 1; } export const v = (new A() as any).kept;',
      ...tsconfig({ experimentalDecorators: true, useDefineForClassFields: false }),
    },
  ],
  [
    'decorators that are imported, and one that replaces its class',
    ['B', [0]],
    {
      'main.ts': "import { seen } from './d'; import A from './a'; export const v = [A.name, seen];",
      'a.ts':
        "import { inject, swap } from './d'; @swap export default class A { constructor(@inject private a = 1) {} }",
      'd.ts':
        'export const seen: number[] = []; export const inject = (_: any, __: any, n: number) => { seen.push(n); }; export const swap = (c: any): any => class B extends c {};',
      ...LEGACY,
    },
  ],
  [
    'an assigned field sees parameter properties',
    [2, 3],
    {
      'main.ts':
        'class B {} class A extends B { b = this.a * 2; static c = 3; constructor(private a: number) { super(); } } export const v = [new A(1).b, A.c];',
      ...tsconfig({ target: 'es2020' }),
    },
  ],
  [
    'a module that is required before its turn runs once',
    [1],
    {
      'main.ts': "import './a.cjs'; import { list } from './s'; export const v = list;",
      'a.cjs': "require('./s.ts').list.push(1);",
      's.ts': 'export const list: number[] = [];',
      ...COMMON_JS,
    },
  ],
  [
    'export * from CommonJS keeps its turn',
    'set',
    {
      'main.mjs': "import './env.mjs'; export * from './a.cjs';",
      'env.mjs': "import { add } from 'modern'; add(); process.env.WORD = 'set';",
      'a.cjs': 'exports.v = process.env.WORD;',
    },
  ],
  [
    'outside "type": "module", an import from CommonJS is live',
    1,
    {
      'main.ts': "import { n, up } from './a.js'; up(); export const v = n;",
      'a.js': 'exports.n = 0; exports.up = () => exports.n++;',
      ...COMMON_JS,
    },
  ],
  [
    'and a namespace has what the exports inherit',
    'inherited',
    { 'main.ts': "import * as all from 'instance'; export const v = all.hello();", ...COMMON_JS },
  ],
  [
    'a test for module finds none in an ES module',
    1,
    { 'main.mjs': "export const v = 1; if (typeof module !== 'undefined') module.exports = { v: 2 };" },
  ],
  [
    'a private field keeps its turn',
    4,
    {
      'main.ts':
        'class A { n = 2; #p = this.n * 2; constructor(public a = 1) {} get p() { return this.#p; } } export const v = new A().p;',
      ...tsconfig({ target: 'es2020' }),
    },
  ],
  [
    'a module that was written anew is read anew',
    [1, 2],
    {
      'main.cjs':
        "const [path, fs] = [__dirname + '/made.cjs', require('node:fs')]; exports.v = [1, 2].map((n) => { fs.writeFileSync(path, 'exports.n = ' + n); delete require.cache[path]; return require(path).n; });",
    },
  ],
  [
    'using',
    ['in', 'out'],
    {
      'main.ts':
        "export const v: string[] = []; { using a = { [Symbol.dispose]: () => v.push('out') }; v.push('in'); }",
    },
  ],
  [
    'JSX',
    ['b', 'x'],
    {
      'main.tsx': 'const h = (tag: string, _: unknown, child: string) => [tag, child]; export const v = <b>x</b>;',
      ...tsconfig({ jsx: 'react', jsxFactory: 'h' }),
    },
  ],
  [
    'the line of an error above a re-export',
    ['a.ts', '3'],
    {
      'main.ts': `import { fail } from './a'; ${lineOf('fail()')}`,
      'a.ts': "interface A {}\nexport function fail() {\n  throw new Error('x');\n}\n\n\nexport { b } from './b';",
      'b.ts': 'export const b = 1;',
    },
  ],
  [
    'the same in a required module',
    ['a.ts', '3'],
    {
      'main.ts': lineOf("require('./a').fail()"),
      'a.ts':
        "interface A {}\nexport function fail() {\n  throw new Error('x');\n}\n\n\nexport { b } from './b';\nimport './b';",
      'b.ts': 'export const b = 1;',
      ...COMMON_JS,
    },
  ],
  [
    'the line of an error above a decorator',
    ['main.ts', '4'],
    {
      'main.ts': `const d = (..._: any[]) => {};\nclass A {\n  fail() {\n    throw new Error('x');\n  }\n\n  @d\n  b() {}\n}\n${lineOf('new A().fail()')}`,
    },
  ],
  [
    'the line of an error above a field',
    ['main.ts', '4'],
    {
      'main.ts': `class A {\n  constructor(private a = 1) {}\n  fail() {\n    throw new Error('x');\n  }\n\n  b = 1;\n  static c = 2;\n}\n${lineOf('new A().fail()')}`,
      ...tsconfig({ target: 'es2020' }),
    },
  ],
  [
    'the line of an error below a long import',
    ['main.mjs', '5'],
    {
      'main.mjs': `#!/usr/bin/env node\r\nimport {\r\n  word,\r\n} from 'plain';\r\n${lineOf('throw new Error(word)')}`,
    },
  ],
  [
    'a worker sees the dependencies',
    'import',
    {
      'main.mjs':
        "import { Worker } from 'node:worker_threads'; export const v = new Promise((done, fail) => new Worker(new URL('./w.mjs', import.meta.url)).on('message', done).on('error', fail));",
      'w.mjs':
        "import { parentPort } from 'node:worker_threads'; import { way } from 'dual'; parentPort.postMessage(way);",
    },
  ],
  [
    'a child script sees them',
    'plain',
    {
      'main.cjs':
        "exports.v = String(require('node:child_process').execFileSync(process.execPath, [__dirname + '/s.cjs']));",
      's.cjs': "process.stdout.write(require('plain').word);",
    },
  ],
  [
    "a dependency's bin sees them",
    'require\n',
    {
      'main.cjs':
        "exports.v = String(require('node:child_process').execFileSync(process.execPath, [require.resolve('plain/tool.js')]));",
    },
  ],
];

/** What fails in Node and tsx, and loads here. docs/config.md lists these. */
export const LENIENT = [
  ['CommonJS under "type": "module"', 1, { 'main.js': 'module.exports = { v: 1 };' }],
  [
    'require and __dirname in an ES module',
    ['plain', 'string'],
    { 'main.mjs': "const dir = __dirname; export const v = [require('plain').word, typeof dir];" },
  ],
  [
    'imports beside module.exports',
    'import',
    { 'main.js': "import { way } from 'dual'; module.exports = { v: way };" },
  ],
  [
    'JavaScript that leaves out an ending',
    [1, 'deep'],
    {
      'main.mjs': "import a from './a'; import { word } from 'plain/lib/deep'; export const v = [a, word];",
      'a/index.mjs': 'export default 1;',
    },
  ],
  [
    'JSON and YAML without an attribute, and by name',
    [1, 2],
    {
      'main.mjs': "import { n } from './a.json'; import b from './b.yaml'; export const v = [n, b.n];",
      'a.json': '{ "n": 1 }',
      'b.yaml': 'n: 2',
    },
  ],
  ['a name that Node cannot see in CommonJS', 1, { 'main.mjs': "export { hidden as v } from 'opaque';" }],
  [
    'calling the default of a compiled package',
    'default',
    { 'main.ts': "import c from 'compiled'; export const v = c();" },
  ],
  [
    'passing a type on without "type"',
    1,
    {
      'main.ts':
        "import { U } from './a'; export { T, v } from './a'; export { U }; export { Stats as S, PathLike } from 'node:fs';",
      'a.ts': 'export type T = 1; export type U = 2; export const v = 1;',
    },
  ],
  [
    'awaiting at the top of TypeScript outside "type": "module"',
    1,
    { 'main.ts': 'export const v: number = await 1;', ...COMMON_JS },
  ],
  [
    'a type that comes through stars, or is a default',
    1,
    {
      'main.ts': "import { U } from './a'; export { T, v } from './all'; export default U;",
      'all.ts': "export * from './a'; export * from 'modern'; export * from 'node:path';",
      'a.ts': 'export type T = 1; export type U = 2; export const v = 1;',
    },
  ],
  ['exports of both kinds in one module', 1, { 'main.js': 'exports.v = 1; export const other = 2;' }],
  [
    'a decorator on a parameter without experimentalDecorators',
    0,
    {
      'main.ts': 'export let v; const note = (_: any, __: any, n: number) => { v = n; }; class A { a(@note b: 1) {} }',
    },
  ],
  ['import.meta.env', 'string', { 'main.mjs': 'export const v = typeof import.meta.env.PROJECTSETUP_HOME;' }],
];

export const needsTsx = (files) => /tsx?$/.test(Object.keys(files)[0]);

/** Writes a case as a config, two folders below `packages`. `node probe.mjs` runs it without us. */
export function writeCase(box, folder, files) {
  const names = Object.keys(PACKAGES).map((path) => path.split('/')[0]);
  const dependencies = Object.fromEntries(names.map((name) => [name, `file:../../packages/${name}`]));
  box.config(
    oneTask({ entry: 'probe.mjs' }),
    {
      ...files,
      'package.json': JSON.stringify({ ...(files['package.json'] ?? { type: 'module' }), dependencies }),
      'probe.mjs': `const result = import('./${Object.keys(files)[0]}').then((main) => main.v ?? main.default.v).catch((error) => error.code ?? error.name);
        const text = JSON.stringify(await result);
        export const run = ({ files }) => files.write('result.json', text);
        if (process.argv[1].endsWith('probe.mjs')) console.log(text);`,
    },
    folder,
  );
}

export async function resultWithUs(box, folder, node = process.execPath) {
  const { stderr } = await box.exec(node, [CLI, '--dir', folder, `${folder}-app`]);
  return { result: box.readJson(`${folder}-app/result.json`), stderr };
}
