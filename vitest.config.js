import { defineConfig } from 'vitest/config';

/** Tests that import the source get `importSync(import(x))` as a static import, where the build makes it a require. */
const importSync = {
  name: 'import-sync',
  transform(code, id) {
    if (!id.includes('/src/') || !code.includes('importSync(')) return undefined;
    const imports = [];
    const body = code.replace(/importSync\(\s*import\((['"].+?['"])\),?\s*\)/g, (_, specifier) => {
      imports.push(`import * as lazy${imports.length} from ${specifier};`);
      return `lazy${imports.length - 1}`;
    });
    return imports.join('') + body;
  },
};

const project = (name, include, exclude, testTimeout, more) => ({
  plugins: [importSync],
  define: { PACKAGE_VERSION: '"0.0.0"' },
  test: { name, include, exclude, testTimeout, hookTimeout: testTimeout, pool: 'forks', ...more },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      project('main', ['test/**/*.test.js'], ['test/system/**'], 120_000, {
        globalSetup: 'test/support/certificates.js',
        env: { ONLY_NPM_IS_ONLINE: '1' },
      }),
      // These need more than Node and git: see .ci/run.
      project('system', ['test/system/**/*.test.js'], [], 900_000),
    ],
  },
});
