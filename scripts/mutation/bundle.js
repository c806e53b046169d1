import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Instrumenter } from '@stryker-mutator/instrumenter';
import { build } from 'esbuild';
import { withStaticImports } from '../static-imports.js';

export function filesIn(path) {
  const all = fs.statSync(path).isFile()
    ? [path]
    : fs.readdirSync(path, { recursive: true }).map((name) => join(path, name));
  return all.filter((each) => /\.(ts|test\.js)$/.test(each)).map((each) => resolve(each));
}

/** Writes one script of `tests` and the source, in which Stryker has put each mutant of `sources` behind a switch. */
export async function bundleTests(sources, tests, outfile) {
  const silent = { debug() {}, info() {}, isDebugEnabled: () => false };
  const { files, mutants } = await new Instrumenter(silent).instrument(
    sources.map((name) => ({ name, content: fs.readFileSync(name, 'utf8'), mutate: true })),
    { plugins: null, excludedMutations: [], ignorers: [] },
  );
  const mutated = new Map(files.map(({ name, content }) => [name, withQuickSwitches(content)]));
  const load = ({ path }) => {
    const code = withStaticImports(mutated.get(path) ?? fs.readFileSync(path, 'utf8'));
    const contents = code.replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path).href));
    return { contents, loader: path.endsWith('.ts') ? 'ts' : 'js' };
  };
  await build({
    stdin: {
      contents: [...sources, ...tests].map((path) => `import ${JSON.stringify(path)};`).join(''),
      resolveDir: '.',
    },
    outfile,
    bundle: true,
    platform: 'node',
    format: 'cjs',
    packages: 'external',
    supported: { 'dynamic-import': false },
    define: {
      PACKAGE_VERSION: '"0.0.0"',
      'import.meta.dirname': JSON.stringify(fileURLToPath(new URL('../../dist', import.meta.url))),
      'import.meta.filename': JSON.stringify(fileURLToPath(new URL('../../dist/main.cjs', import.meta.url))),
    },
    plugins: [{ name: 'mutants', setup: (plugin) => plugin.onLoad({ filter: /\.[jt]s$/ }, load) }],
  });
  return mutants;
}

/** Stryker's own switches are function calls, and count coverage in every run. That makes the tests several times slower. */
function withQuickSwitches(code) {
  return code
    .replace(/stryMutAct_9fa48\("(\d+)"\)/g, '(__mutants.active === $1 && __mutants.hit())')
    .replace(/stryCov_9fa48\((?=")/g, '__mutants.cover?.(');
}
