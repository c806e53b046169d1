import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { oneTask, ROOT, sandbox } from '../support/sandbox.js';

function withOwnCache() {
  const box = sandbox();
  box.write('home/cache', { compiled: null });
  box.config(oneTask({ template: 't' }), { 't/a.txt.ejs': '<%= 1 + 1 %>' });
  const files = () => {
    const folder = box.path('home/cache/compiled', fs.readdirSync(box.path('home/cache/compiled'))[0]);
    return fs.readdirSync(folder).flatMap((name) => (name.endsWith('.bin') ? fs.statSync(join(folder, name)) : []));
  };
  return {
    ...box,
    bytes: () => files().reduce((sum, { size }) => sum + size, 0),
    inodes: () => files().map(({ ino }) => ino),
  };
}

test('a first run that fails does not leave the code cache half empty for good', async () => {
  const box = withOwnCache();
  expect((await box.run('--dir missing app')).code).toBe(2);
  const afterFailure = box.bytes();
  await box.ok('--dir cfg app');
  expect(box.bytes()).toBeGreaterThan(afterFailure * 1.3);
});

test('a run like an earlier one writes nothing to the code cache', async () => {
  const box = withOwnCache();
  await box.ok('--dir cfg one');
  const first = box.inodes();
  await box.ok('--dir cfg two');
  expect([box.inodes(), box.files('two')]).toEqual([first, { 'a.txt': '2' }]);
});

test('a plain setup loads a few chunks, and not zod', async () => {
  const box = withOwnCache();
  await box.ok('--dir cfg app');
  const loaded = Object.keys(box.snapshot('home/cache/compiled')).flatMap((path) => /[^/]+(?=\.bin$)/.exec(path) ?? []);
  expect(loaded.length).toBeLessThan(15);
  expect(loaded.filter((name) => box.read(join(ROOT, 'dist', name)).includes('$ZodType'))).toEqual([]);
});

test('the chunks are ASCII, as which they are read', () => {
  const chunks = fs.readdirSync(join(ROOT, 'dist')).filter((name) => name.endsWith('.cjs'));
  expect(chunks.filter((name) => fs.readFileSync(join(ROOT, 'dist', name)).some((byte) => byte > 127))).toEqual([]);
});
