// Builds dist/: code-split chunks, the CLI, the library's entry and its types.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { buildTypes } from './build-types.js';
import { licencesOf } from './licences.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');

const bundle = await build({
  entryPoints: { cli: 'src/cli/bin.ts', library: 'src/index.ts', 'case-worker': 'src/authoring/case-worker.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.17',
  mainFields: ['module', 'main'],
  // cosmiconfig's own loaders need these. We supply ours.
  external: ['typescript', 'js-yaml', 'parse-json', 'import-fresh'],
  define: { PACKAGE_VERSION: JSON.stringify(version) },
  write: false,
  metafile: true,
});

// esbuild only splits ES modules. The chunks become CommonJS, as hooks' synchronous APIs load some on first use.
for (const { path, text } of bundle.outputFiles) {
  const { code } = await transform(text.replace(/importSync\(\s*import\(/g, '(require('), {
    format: 'cjs',
    platform: 'node',
    target: 'node20.17',
    supported: { 'dynamic-import': false },
    define: {
      'import.meta.dirname': '__dirname',
      'import.meta.filename': '__filename',
      'import.meta.url': '__filename',
    },
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
  });
  const isBin = basename(path) === 'cli.cjs';
  writeFileSync(path, `${isBin ? '#!/usr/bin/env node\n' : ''}"use strict";${code}`, { mode: isBin ? 0o755 : 0o644 });
}

const exported = bundle.metafile.outputs['dist/library.cjs'].exports.join(', ');
writeFileSync('dist/index.js', `import library from './library.cjs';\n\nexport const { ${exported} } = library;\n`);
writeFileSync('dist/importer.cjs', 'module.exports = (specifier) => import(specifier);\n');
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(Object.keys(bundle.metafile.inputs)));

cpSync('src/authoring/starter', 'dist/starter', { recursive: true });
buildTypes();
