// esbuild makes a chunk for each set of entry points that share code, so a setup would read some eighty small files.
// Here every entry point is made to reach all that a setup needs, which puts that in a few.
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('../src/', import.meta.url));
const CLI = join(SOURCE, 'cli') + sep;
const MAIN = join(CLI, 'main.ts');
const SETUP = ['secrets/reporter.ts', 'operations/set-up.ts', 'apply/carry-out.ts'];

function sharedWith(path) {
  if (path === MAIN) return [];
  return path.startsWith(CLI) ? [MAIN, join(CLI, 'commands/new.ts')] : SETUP.map((file) => join(SOURCE, file));
}

export const sharedChunks = {
  name: 'shared-chunks',
  setup(build) {
    build.onResolve({ filter: /^(\.|src)/ }, async ({ path, kind, resolveDir }) => {
      if (kind !== 'dynamic-import' && kind !== 'entry-point') return undefined;
      const found = await build.resolve(path, { kind: 'import-statement', resolveDir });
      return found.path.startsWith(SOURCE) ? { path: found.path, suffix: '?entry' } : undefined;
    });
    build.onLoad({ filter: /\.ts$/ }, ({ path, suffix }) => {
      if (suffix !== '?entry') return undefined;
      const imports = sharedWith(path).map((shared) => `import ${JSON.stringify(shared)};`);
      return { contents: `${imports.join('')}export * from ${JSON.stringify(path)};` };
    });
  },
};
