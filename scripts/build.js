// Builds dist/: code-split chunks, the executable, the page, the library's entry and its types.
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildTypes } from './build-types.js';
import { asCommonJs } from './common-js.js';
import { lazyImports } from './lazy-imports.js';
import { billOfMaterials, licencesOf, packagesOf } from './licences.js';
import { sharedChunks } from './shared-chunks.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');

const forNode = { platform: 'node', target: 'node20.17' };
const ownPaths = {
  'import.meta.dirname': '__dirname',
  'import.meta.filename': '__filename',
  'import.meta.url': '__filename',
};

const bundle = await build({
  ...forNode,
  entryPoints: {
    main: 'src/cli/main.ts',
    library: 'src/index.ts',
    'case-worker': 'src/authoring/case-worker.ts',
    'rollout-worker': 'src/rollout/worker/main.ts',
  },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  splitting: true,
  format: 'esm',
  mainFields: ['module', 'main'],
  // cosmiconfig's own loaders need these, and we supply ours. Babel needs the preset only for config files, which we turn off.
  external: ['typescript', 'js-yaml', 'parse-json', 'import-fresh', '@babel/preset-typescript'],
  define: { PACKAGE_VERSION: JSON.stringify(version) },
  plugins: [lazyImports, sharedChunks],
  write: false,
  metafile: true,
});

const buildHash = createHash('sha256');
for (const { path, text } of bundle.outputFiles) {
  const { inputs } = bundle.metafile.outputs[`dist/${basename(path)}`];
  const code = await asCommonJs(text, Object.keys(inputs), { ...forNode, define: ownPaths });
  writeFileSync(path, code);
  buildHash.update(code);
}

// Programs of their own, which git and the user's checks start many times.
const helpers = await build({
  ...forNode,
  entryPoints: {
    'manager-stand-in': 'src/rollout/manager-stand-in.ts',
    'credential-helper': 'src/rollout/forge/credential-helper.ts',
  },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  format: 'cjs',
  metafile: true,
});

await build({
  ...forNode,
  entryPoints: ['src/cli/bin.ts'],
  outfile: 'dist/cli.cjs',
  bundle: true,
  format: 'cjs',
  banner: { js: '#!/usr/bin/env node' },
  define: { ...ownPaths, BUILD_ID: JSON.stringify(buildHash.digest('hex').slice(0, 16)) },
});
// npm sets this bit only when it makes the link, and an upgrade from a git URL finds the link already there.
chmodSync('dist/cli.cjs', 0o755);

const page = await build({
  entryPoints: ['src/ui/page/page.tsx', 'src/ui/page/page.css'],
  outdir: 'dist/page',
  bundle: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  metafile: true,
});
cpSync('src/ui/page/index.html', 'dist/page/index.html');

const exported = bundle.metafile.outputs['dist/library.cjs'].exports.join(', ');
writeFileSync('dist/index.js', `import library from './library.cjs';\n\nexport const { ${exported} } = library;\n`);
writeFileSync('dist/importer.cjs', 'module.exports = (specifier) => import(specifier);\n');
const bundled = packagesOf(
  Object.keys({ ...bundle.metafile.inputs, ...helpers.metafile.inputs, ...page.metafile.inputs }),
);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(bundled));
writeFileSync('dist/sbom.cdx.json', billOfMaterials(bundled));
cpSync('src/rollout/report/report.css', 'dist/report.css');
cpSync('src/authoring/starter', 'dist/starter', { recursive: true });
buildTypes();
