import { defineConfig } from 'vitest/config';
import { withStaticImports } from './scripts/static-imports.js';

const importSync = {
  name: 'import-sync',
  transform: (code, id) => (id.includes('/src/') && code.includes('importSync(') ? withStaticImports(code) : undefined),
};

const project = (name, include, exclude, testTimeout, more) => ({
  plugins: [importSync],
  define: { PACKAGE_VERSION: '"0.0.0"' },
  test: { name, include, exclude, testTimeout, hookTimeout: testTimeout, pool: 'forks', ...more },
});

const onlyNpmOnline = { globalSetup: 'test/support/certificates.js', env: { ONLY_NPM_IS_ONLINE: '1' } };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // A new process for each of these files would take longer than its tests.
      project('direct', ['test/direct/**/*.test.js'], [], 120_000, { isolate: false }),
      project(
        'main',
        ['test/**/*.test.js'],
        ['test/direct/**', 'test/system/**', '**/*.long.test.js'],
        120_000,
        onlyNpmOnline,
      ),
      project('long', ['test/**/*.long.test.js'], [], 240_000, onlyNpmOnline),
      // These need more than Node and git: see .ci/run.
      project('system', ['test/system/**/*.test.js'], [], 900_000),
    ],
  },
});
