import fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { EXAMPLE, ROOT, sandbox } from '../support/sandbox.js';
import { ENTER, inTerminal } from '../support/terminal.js';

const cleanUps = [];
const shared = sandbox({ cleanUp: (task) => cleanUps.push(task) });
let tarball;

beforeAll(async () => {
  const tracked = shared
    .git(ROOT, '-c', 'safe.directory=*', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
    .split('\0');
  for (const path of tracked.filter((each) => each && fs.existsSync(join(ROOT, each))))
    fs.cpSync(join(ROOT, path), shared.path('source', path));
  shared.commit('source');
  // Packed from a copy, as its build would replace dist/ under the other tests.
  fs.cpSync(shared.path('source'), shared.path('packing'), { recursive: true });
  fs.symlinkSync(join(ROOT, 'node_modules'), shared.path('packing/node_modules'));
  await shared.exec('npm', ['pack', '--pack-destination', shared.root], { cwd: 'packing' });
  tarball = shared.path(fs.readdirSync(shared.root).find((name) => name.endsWith('.tgz')));
});
afterAll(() => {
  for (const task of cleanUps) task();
});

/** A repository whose `next` branch holds the example, which is a TypeScript config. */
function exampleRepository(box) {
  box.commit('cfg', { 'README.md': 'The config is on next.' });
  box.git('cfg', 'checkout', '-b', 'next');
  fs.cpSync(EXAMPLE, box.path('cfg'), { recursive: true });
  box.commit();
  box.git('cfg', 'checkout', 'main');
}

test.each([
  ['the tarball', 'locally'],
  ['the tarball', 'globally'],
  ['a git URL', 'locally'],
  ['a git URL', 'globally'],
])('installed from %s %s, it sets up the example from a branch', async (from, where) => {
  const box = sandbox();
  exampleRepository(box);
  box.write('tool', { 'package.json': '{}' });
  const spec = from === 'the tarball' ? tarball : `git+${shared.url('source')}`;
  const place = where === 'globally' ? ['--global', '--prefix', box.path('tool')] : [];
  await box.exec('npm', ['install', ...place, spec], { cwd: 'tool' });
  // A second install is how users upgrade.
  if (where === 'globally') await box.exec('npm', ['install', ...place, spec], { cwd: 'tool' });
  const bin = box.path(where === 'globally' ? 'tool/bin/projectsetup' : 'tool/node_modules/.bin/projectsetup');
  await box.exec(bin, [box.url(), 'app', '--branch', 'next', '--yes', '--select', 'cli,tests']);
  expect((await box.exec('npm', ['test'], { cwd: 'app' })).stdout).toMatch(/pass 1/);
});

test('a TypeScript project type-checks against the tarball, and runs setup', async () => {
  const box = sandbox();
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', skipLibCheck: false };
  box.write('user', {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'main.ts': `import { defineConfig, type Outcome, plan, setup } from 'projectsetup';
      // @ts-expect-error: a task needs a name.
      defineConfig({ tasks: [{ key: 'a' }], routes: { allOf: [] } });
      const dir = ${JSON.stringify(join(ROOT, 'examples/minimal'))};
      const outcome: Outcome = await setup({ dir, target: 'app', answers: { name: 'Typed' } });
      console.log(outcome.files[0]?.path, (await plan({ dir })).files['README.md']?.text);`,
  });
  await box.exec('npm', ['install', tarball], { cwd: 'user' });
  await box.exec(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd: 'user' });
  expect((await box.exec(process.execPath, ['main.js'], { cwd: 'user' })).stdout).toBe('README.md # my-project\n\n');
  expect(box.read('user/app/README.md')).toBe('# Typed\n');
  expect(box.exists('user/node_modules/projectsetup/schemas/config.schema.json')).toBe(true);
  await box.exec(box.path('user/node_modules/.bin/projectsetup'), ['init', 'cfg']);
  expect(box.exists('cfg/.gitignore')).toBe(true);
});

test.each(['20.17.0', '22', '24'])(
  'on Node %s, the tarball sets up the TypeScript example from git, updates and tests it',
  async (version) => {
    const box = sandbox();
    exampleRepository(box);
    box.write('.', { 'node/package.json': '{}', 'tool/package.json': '{}' });
    await box.exec('npm', ['install', `node-${process.platform}-${process.arch}@${version}`], { cwd: 'node' });
    await box.exec('npm', ['install', tarball], { cwd: 'tool' });
    const node = box.path(`node/node_modules/node-${process.platform}-${process.arch}/bin/node`);
    expect((await box.exec(node, ['--version'])).stdout).toContain(`v${version}`);
    const run = async (...args) => {
      const { stderr } = await box.exec(node, [box.path('tool/node_modules/projectsetup/dist/cli.cjs'), ...args]);
      expect(stderr).not.toMatch(/Warning/);
    };

    await run(box.url(), 'app', '--branch', 'next', '--yes', '--select', 'json,tests');
    box.write('app', { '.gitignore': `mine\n${box.read('app/.gitignore')}` });
    box.git('cfg', 'checkout', 'next');
    box.commit('cfg', { 'templates/base/.gitignore.ejs': 'node_modules/\n.env\ntheirs\n' });
    await run('update', 'app');
    expect(box.read('app/.gitignore')).toBe('mine\nnode_modules/\n.env\ntheirs\n');
    await run('test', 'cfg', '--max', '1');

    const terminal = inTerminal(box, ['--dir', join(ROOT, 'examples/minimal'), 'typed'], {
      command: [node, box.path('tool/node_modules/projectsetup/dist/cli.cjs')],
    });
    await terminal.answer('Project name', ENTER);
    expect((await terminal.end()).code).toBe(0);
  },
);
