// We use a few things that their libraries do not promise. Each has a test here that fails when the library changes.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test, vi } from 'vitest';
import { lazyImports } from '../scripts/lazy-imports.js';
import { lineOfSyntaxError } from '../src/plan/ejs.ts';
import { oneTask, ROOT, sandbox } from './support/sandbox.js';

const require = createRequire(import.meta.url);

test("cosmiconfig's Explorer takes the options that we give, and reads no meta-config", async () => {
  const load = vi
    .spyOn(require('cosmiconfig/dist/ExplorerSync.js').ExplorerSync.prototype, 'load')
    .mockReturnValue(null);
  require('cosmiconfig').cosmiconfigSync('setup').load('');
  expect(Object.keys(load.mock.contexts[0].config).sort().join(' ')).toBe(
    'cache ignoreEmptySearchPlaces loaders mergeImportArrays mergeSearchPlaces metaConfigFilePath moduleName searchPlaces searchStrategy transform',
  );
  const box = sandbox();
  box.config(oneTask({}));
  box.write('.', { '.config/config.json': '{ broken' });
  await box.ok('validate cfg');
});

test.each([
  ['a\nb\n<% if (x) ) { %>\nc<% } %>', 3],
  ['a\n<%= x\n\nb', 2],
  ['a\n<% if (x) { %>\nb', undefined],
])('the code that EJS generates tells the line of a syntax error in %j', (text, line) => {
  expect(lineOfSyntaxError(text, {})).toBe(line);
});

test('the build fails if a library no longer has the line that it patches', async () => {
  const box = sandbox();
  box.write('commander/lib', { 'command.js': "require('child_process');" });
  const bundling = (entry) =>
    build({
      entryPoints: [entry],
      bundle: true,
      platform: 'node',
      write: false,
      external: ['typescript'],
      logLevel: 'silent',
      plugins: [lazyImports],
    });
  await expect(bundling(box.path('commander/lib/command.js'))).rejects.toThrow('no longer holds');
  for (const library of [
    'commander/index.js',
    'cosmiconfig/dist/ExplorerSync.js',
    'cosmiconfig/dist/ExplorerBase.js',
    'cosmiconfig/dist/util.js',
  ])
    expect((await bundling(join(ROOT, 'node_modules', library))).outputFiles[0].text).toContain('new Proxy');
});

test('the bill of materials and the licence notices name the same packages, each with its terms', () => {
  const { bomFormat, components } = JSON.parse(fs.readFileSync(join(ROOT, 'dist/sbom.cdx.json')));
  const notices = fs
    .readFileSync(join(ROOT, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8')
    .split(/^-{80}\n(?=\S+ \d+\.\d+\.\d+\S* \()/m);
  expect([bomFormat, notices.map((notice) => notice.split(' (')[0])]).toEqual([
    'CycloneDX',
    components.map(({ name, version }) => `${name} ${version}`),
  ]);
  expect(notices.filter((notice) => notice.length < 400)).toEqual([]);
  expect(components.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['@babel/core', 'commander', 'highlight.js', 'preact']),
  );
  expect(components.find(({ name }) => name === '@babel/core').purl).toMatch(/^pkg:npm\/%40babel\/core@7\./);
});
