import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { oneTask, sandbox } from '../support/sandbox.js';
import { listen } from '../support/servers.js';
import { ENTER, inTerminal } from '../support/terminal.js';

const manifest = (extra) => JSON.stringify({ dependencies: { greeting: 'file:vendor/greeting' }, ...extra });
const greeting = (version, esm = false) => ({
  'vendor/greeting/package.json': JSON.stringify({
    name: 'greeting',
    version,
    type: esm ? 'module' : 'commonjs',
    exports: './index.js',
  }),
  'vendor/greeting/index.js': `${esm ? 'export default' : 'module.exports ='} 'hello ${version}';`,
});
const configWith = (opening) => `${opening}
  module.exports = { tasks: [{ key: 'a', name: 'A', actions: [{ type: 'write', to: 'a.txt', content: greeting }] }], routes: { allOf: [{ key: 'a' }] } };`;
const REQUIRING = configWith("const greeting = require('greeting');");

/** A registry on loopback with the package `greeting` in these versions. Replies wait for `gate`. */
async function serveRegistry(box, versions, gate) {
  const tarballs = {};
  for (const version of versions) {
    box.write('pack', greeting(version));
    await box.exec('npm', ['pack', './vendor/greeting'], { cwd: 'pack' });
    tarballs[version] = fs.readFileSync(box.path(`pack/greeting-${version}.tgz`));
  }
  const published = [...versions];
  const server = createServer(async (request, response) => {
    await gate;
    const asked = /greeting-(.*)\.tgz$/.exec(request.url)?.[1];
    if (asked) return response.end(tarballs[asked]);
    const describe = (version) => {
      const integrity = `sha512-${createHash('sha512').update(tarballs[version]).digest('base64')}`;
      return {
        name: 'greeting',
        version,
        dist: { integrity, tarball: `${registry}/greeting/-/greeting-${version}.tgz` },
      };
    };
    const listed = Object.fromEntries(published.map((version) => [version, describe(version)]));
    response.setHeader('content-type', 'application/json');
    return response.end(
      JSON.stringify({ name: 'greeting', 'dist-tags': { latest: published.at(-1) }, versions: listed }),
    );
  });
  const registry = `http://127.0.0.1:${await listen(server)}`;
  Object.assign(box.env, {
    npm_config_registry: registry,
    npm_config_cache: box.path('npm-cache'),
    npm_config_prefer_offline: 'false',
  });
  return published;
}

test('each version of a config gets its own dependency, installed once, and none lands in the project', async () => {
  const box = sandbox();
  box.config(REQUIRING, {
    'package.json': manifest({ devDependencies: { never: 'file:missing' } }),
    ...greeting('1.0.0'),
  });
  const v1 = box.commit();
  box.commit('cfg', greeting('2.0.0'));
  expect((await box.ok([box.url(), 'new'])).stderr).toContain("Installing the config's dependencies");
  await box.ok([box.url(), 'old', '-b', v1]);
  expect([box.files('old'), box.files('new')]).toEqual([{ 'a.txt': 'hello 1.0.0' }, { 'a.txt': 'hello 2.0.0' }]);

  box.commit('cfg', { 'README.md': 'The manifest is the same.' });
  expect((await box.ok([box.url(), 'again'])).stderr).not.toContain('Installing');
});

test("--dir leaves the author's folder as it is, and an ES module can be imported in every way", async () => {
  const box = sandbox();
  const hook = `module.exports.run = async ({ files }) => files.write('b.txt', (await import('greeting')).default);`;
  const config = `import greeting from 'greeting';
    export default { tasks: [{ key: 'a', name: 'A', entry: 'hook.js', actions: [{ type: 'write', to: 'a.txt', content: greeting }] }],
      routes: { allOf: [{ key: 'a' }] } };`;
  box.config(config, { 'package.json': manifest(), 'hook.js': hook, ...greeting('1.0.0', true) });
  const before = box.snapshot('cfg');
  await box.ok('--dir cfg app');
  expect(box.files()).toEqual({ 'a.txt': 'hello 1.0.0', 'b.txt': 'hello 1.0.0' });
  expect(box.snapshot('cfg')).toEqual(before);
});

test("a failed install gives npm's output, and the next run tries again", async () => {
  const box = sandbox();
  box.config(oneTask({}), { 'package.json': JSON.stringify({ dependencies: { greeting: '^1' } }) });
  const published = await serveRegistry(box, ['1.0.0']);
  published.pop();
  const { code, stderr } = await box.run('--dir cfg app');
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/Could not install the config's dependencies[\s\S]*npm (error|ERR)/),
  ]);
  expect(box.exists('app')).toBe(false);
  published.push('1.0.0');
  await box.ok('--dir cfg app');
});

test('a compiled package gives its default export, may import projectsetup, and follows its own local dependencies', async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'hook.ts' }), {
    'package.json': '{ "dependencies": { "outer": "file:outer" } }',
    'hook.ts': "import word from 'outer'; export const run = ({ files }) => files.write('a', word());",
    'outer/package.json': '{ "name": "outer", "version": "1.0.0", "dependencies": { "inner": "file:../inner" } }',
    'outer/index.js':
      "exports.__esModule = true; exports.default = require('projectsetup').defineTask(() => require('inner'));",
    'inner/package.json': '{ "name": "inner", "version": "1.0.0" }',
  });
  for (const word of ['one', 'two']) {
    box.write('cfg', { 'inner/index.js': `module.exports = '${word}';` });
    await box.ok(`--dir cfg ${word}`);
    expect(box.files(word)).toEqual({ a: word });
  }
});

test('the lock file is honoured, whatever the user has told npm about lock files', async () => {
  const box = sandbox();
  const published = await serveRegistry(box, ['1.0.0', '1.1.0']);
  box.config(REQUIRING, { 'package.json': JSON.stringify({ dependencies: { greeting: '^1' } }) });
  published.pop();
  await box.exec('npm', ['install', '--package-lock-only'], { cwd: 'cfg' });
  published.push('1.1.0');
  await box.ok('--dir cfg locked', { env: { npm_config_package_lock: 'false' } });
  box.write('cfg', { 'package-lock.json': null });
  await box.ok('--dir cfg free', { env: { npm_config_package_lock_only: 'true' } });
  expect([box.read('locked/a.txt'), box.read('free/a.txt')]).toEqual(['hello 1.0.0', 'hello 1.1.0']);
});

test('the first question does not wait for the install', async () => {
  const box = sandbox();
  let release;
  await serveRegistry(
    box,
    ['1.0.0'],
    new Promise((resolve) => {
      release = resolve;
    }),
  );
  box.config(oneTask({ entry: 'hook.js', questions: [{ name: 'x', message: 'First question' }] }), {
    'package.json': JSON.stringify({ dependencies: { greeting: '^1' } }),
    'hook.js': "exports.run = ({ files }) => files.write('a.txt', require('greeting'));",
  });
  const terminal = inTerminal(box, '--dir cfg app');
  await terminal.answer('First question', ENTER);
  await terminal.answer('Installing');
  release();
  expect((await terminal.end()).code).toBe(0);
  expect(box.read('app/a.txt')).toBe('hello 1.0.0');
});
