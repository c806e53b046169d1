import { afterAll, describe, expect, test } from 'vitest';
import { LENIENT, PACKAGES, resultWithUs, SAME, writeCase } from '../support/module-cases.js';
import { isWindows, oneTask, ROOT, sandbox } from '../support/sandbox.js';

describe('the table of module cases', () => {
  const cleanUps = [];
  const box = sandbox({ cleanUp: (task) => cleanUps.push(task) });
  afterAll(() => {
    for (const task of cleanUps) task();
  });
  box.write('packages', PACKAGES);

  test.each([...SAME, ...LENIENT].map((each, index) => [...each, `ours/${index}`]))(
    '%s',
    async (_, result, files, folder) => {
      writeCase(box, folder, files);
      expect(await resultWithUs(box, folder)).toEqual({ result, stderr: expect.not.stringContaining('Warning') });
      expect(box.exists(`${folder}/node_modules`)).toBe(false);
    },
  );
});

function withPackages(files, task = { entry: Object.keys(files)[0] }) {
  const box = sandbox();
  box.write('packages', PACKAGES);
  const dependencies = { plain: 'file:../packages/plain', dual: 'file:../packages/dual' };
  box.config(oneTask(task), { ...files, 'package.json': JSON.stringify({ dependencies }) });
  return box;
}

test.each([
  [
    { 'h.mjs': "\nimport { license } from './a.mjs';", 'a.mjs': 'export const licence = 1;' },
    "(h.mjs:2): The requested module 'a.mjs' does not provide an export named 'license'",
  ],
  [
    { 'h.ts': "\n\nimport { b } from 'plain'; b();" },
    "(h.ts:3): The requested module 'plain' does not provide an export named 'b'",
  ],
  [
    { 'h.cjs': "require('./a.ts');", 'a.ts': "\nimport { c } from './b'; c();", 'b.ts': 'export const b = 1;' },
    "(a.ts:2): The requested module './b' does not provide an export named 'c'",
  ],
  [
    { 'h.ts': "import './my lib/a';", 'my lib/a.ts': "\nimport './none';" },
    "(my lib/a.ts:2): Cannot find module './none'",
  ],
  [{ 'h.ts': "import './it\\'s (a)';", "it's (a).ts": "export {};\nthrow new Error('no');" }, "(it's (a).ts:2): no"],
  [{ 'h.cjs': "\nrequire('./a.mjs');", 'a.mjs': 'await 1;' }, '(h.cjs:2): Cannot require a.mjs. It awaits'],
  [
    { 'h.ts': 'class A {\n@d a() {} }', 'tsconfig.json': '{ "extends": "@ours/base" }' },
    'h.ts:2: Which kind of decorator this is depends on "@ours/base"',
  ],
])('an error names the file and the line: %j', async (files, message) => {
  const box = withPackages(files);
  expect((await box.run('--dir cfg app')).stderr).toContain(message);
  expect(box.exists('app')).toBe(false);
});

test('a tsconfig.json counts up to the top of the repository, also if its base is missing', async () => {
  const box = sandbox();
  const hook = "import v from '@/v'; export const run = ({ files }) => files.write('a', v);";
  const paths = (folder) =>
    JSON.stringify({ extends: '@ours/base', compilerOptions: { paths: { '@/*': [`./${folder}/*`] } } });
  box.config(oneTask({ entry: 'h.ts' }), { 'h.ts': hook }, 'cfg/web');
  box.write('.', { 'tsconfig.json': paths('cfg/lib') });
  box.commit('cfg', { 'lib/v.ts': "export default 'found';" });
  expect((await box.run('--dir cfg/web app')).stderr).toContain("Cannot find module '@/v'");
  box.commit('cfg', { 'tsconfig.json': paths('lib') });
  await box.ok('--dir cfg/web app');
  await box.ok(`${box.url()} other --subdir web`);
  expect([box.read('app/a'), box.read('other/a')]).toEqual(['found', 'found']);
});

test.each([
  [
    'required',
    "require('./state.ts').list.push(1); exports.run = async ({ files }) => files.write('a', String((await import('./state.ts')).list));",
  ],
  [
    'imported',
    "exports.run = async ({ files }) => { (await import('./state.ts')).list.push(1); files.write('a', String(require('./state.ts').list)); };",
  ],
])('a module that is %s first is the same one for the other way, and new for each plan', async (_, hook) => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.cjs' }), { 'h.cjs': hook, 'state.ts': 'export const list: number[] = [];' });
  box.commit();
  await box.ok(`${box.url()} app`);
  box.commit('cfg', { 'note.txt': '' });
  await box.ok('update app');
  expect(box.files()).toEqual({ a: '1' });
  expect(box.snapshot('tmp')).toEqual({});
});

test.skipIf(isWindows)("commands find the programs of the config's dependencies", async () => {
  const box = withPackages({
    'h.mjs':
      "export const run = ({ files, capture, exec }) => { files.write('a', capture('plain-tool')); exec(['sh', '-c', 'plain-tool > b']); };",
  });
  await box.ok('--dir cfg app');
  expect(box.files()).toEqual({ a: 'require', b: 'require\n' });
});

test("the library leaves no links behind, and an author's own node_modules stays as it is", async () => {
  const box = withPackages({
    'h.mjs': "import { word } from 'plain'; export const run = ({ files }) => files.write('a', word);",
  });
  const host = `const { plan } = require(${JSON.stringify(`${ROOT}dist/library.cjs`)});
    plan({ dir: 'cfg' }).then(({ files }) => console.log(files.a.text, fs.existsSync('cfg/node_modules')));`;
  expect((await box.exec(process.execPath, ['-e', host])).stdout).toBe('plain false\n');
  box.write('cfg', { 'node_modules/mine/index.js': '' });
  await box.ok('--dir cfg app');
  expect(box.snapshot('cfg/node_modules')).toEqual({ 'mine/index.js': '' });
});
