import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, sandbox } from '../support/sandbox.js';

const PRETTIER = join(ROOT, 'node_modules/prettier/bin/prettier.cjs');
const server = (port, greeting = 'hello', log = 'ready') =>
  `const port=<%= ${port} %>\nconst host='localhost'\n\nexport function greet(){return '${greeting}'}\n\nconst limit=10\nconst retries=3\n\nconsole.log('${log}',host,port,limit,retries)\n`;

test('two people keep a monorepo on a config through ten commits', async () => {
  const box = sandbox();
  const config = {
    questions: [{ name: 'port', type: 'number', default: 3000 }],
    tasks: [
      {
        key: 'base',
        name: 'Base',
        template: 'base',
        actions: [{ type: 'exec', command: ['node', PRETTIER, '--write', '.'], onUpdate: true }],
      },
      ...['docker', 'docs'].map((key) => ({ key, name: key, template: key })),
      { key: 'extras', name: 'Extras' },
    ],
    routes: { allOf: [{ key: 'base' }, { key: 'extras', routes: { manyOf: [{ key: 'docker' }, { key: 'docs' }] } }] },
  };
  const publish = (files) => box.config(config, files) ?? box.commit();
  const person = (name) => {
    const options = (folder = '') => ({
      cwd: join(name, folder),
      env: { PROJECTSETUP_HOME: box.path(`home-${name}`) },
    });
    return {
      run: (args, folder) => box.json(args, options(folder)),
      ok: (args, folder) => box.ok(args, options(folder)),
      read: (path) => box.read(join(name, path)),
      edit: (path, from, to) => box.write(name, { [path]: box.read(join(name, path)).replace(from, to) }),
      push: () => box.commit(name) && box.git(name, 'push', '--quiet', 'origin', 'HEAD:main'),
      pull: () => box.start('git', ['pull', '--no-rebase', 'origin', 'main'], options()),
    };
  };
  const [first, second] = [person('first'), person('second')];

  publish({
    'base/server.js.ejs': server('port'),
    'base/ci.yml': "steps:\n- run: 'npm ci'\n- run: 'npm test'\n- run: 'npm pack'\n",
    'base/notes.md': '* one\n',
    'docker/Dockerfile': 'FROM node:20\n',
    'docs/guide.md': '# Guide\n',
  });
  box.git('.', 'init', '--bare', 'origin');
  box.git('.', 'clone', 'origin', 'first');
  await first.ok([box.url(), 'services/shop', '--yes', '--set', 'port=8443']);
  await first.ok([box.url(), 'services/mail', '--yes']);
  first.push();
  box.git('.', 'clone', 'origin', 'second');

  // Nobody has touched what Prettier formatted, so another clone updates cleanly.
  publish({ 'base/server.js.ejs': server('port', 'hi') });
  await second.ok(['update', '--recursive', '--source', box.url()]);
  second.push();
  await first.pull();

  // Each adds a task, and meanwhile the config changes one of them.
  await first.ok('add docker', 'services/shop');
  first.push();
  publish({ 'docker/Dockerfile': 'FROM node:22\n' });
  await second.ok('update --recursive');
  await second.ok('add docs', 'services/shop');
  box.commit('second');
  expect((await second.pull()).code).toBe(1);
  await second.ok('resolve', 'services/shop');
  expect([second.read('services/shop/Dockerfile'), second.read('services/shop/guide.md')]).toEqual([
    'FROM node:22\n',
    '# Guide\n',
  ]);
  second.push();
  await first.pull();

  first.edit('services/shop/server.js', 'limit = 10', 'limit = 99');
  config.questions = [{ name: 'httpPort', type: 'number', default: 3000, renamedFrom: ['port'] }];
  publish({ 'base/server.js.ejs': server('httpPort', 'hi', 'listening') });
  await first.ok('update --recursive');
  expect(first.read('services/shop/server.js')).toMatch(/port = 8443;.*limit = 99;.*"listening"/s);

  first.edit('services/shop/server.js', '"hi"', '"welcome"');
  publish({ 'base/server.js.ejs': server('httpPort', 'hey', 'started') });
  expect((await first.run('update --recursive')).projects.map(({ exitCode }) => exitCode)).toEqual([0, 3]);
  await first.ok('resolve --mine', 'services/shop');
  expect(first.read('services/shop/server.js')).toMatch(/"welcome".*limit = 99;.*started/s);
  first.push();
  await second.pull();

  box.git('second', 'mv', 'services/mail/ci.yml', 'services/mail/build.yml');
  await second.ok('ignore notes.md', 'services/mail');
  publish({
    'base/ci.yml': "steps:\n- run: 'npm ci'\n- run: 'npm audit'\n- run: 'npm test'\n- run: 'npm pack'\n",
    'base/notes.md': '* two\n',
  });
  await second.ok('update --recursive');
  expect([second.read('services/mail/build.yml'), second.read('services/mail/notes.md')]).toEqual([
    expect.stringContaining('audit'),
    '- one\n',
  ]);

  Object.assign(config.tasks[1], { key: 'container', renamedFrom: ['docker'] });
  config.routes.allOf[1].routes.manyOf[0].key = 'container';
  publish({});
  await second.ok('update --recursive');
  second.push();
  await first.pull();

  config.migrations = [{ id: 'src', actions: [{ type: 'move', from: 'server.js', to: 'src/server.js' }] }];
  publish({ 'base/server.js.ejs': null, 'base/src/server.js.ejs': server('httpPort', 'hey', 'started') });
  await first.ok('update --recursive');

  box.write('cfg', { 'shared/setup.config.json': JSON.stringify(config) });
  for (const folder of ['base', 'docker', 'docs']) box.git('cfg', 'mv', folder, 'shared');
  box.config({ extends: { team: './shared' }, tasks: [], routes: { allOf: [{ key: 'team' }] } });
  box.commit();
  await first.ok('update --recursive');
  await first.ok('restore notes.md --force', 'services/mail');
  first.push();
  await second.pull();

  box.commit('cfg', { 'shared/docker/Dockerfile': 'FROM node:24\n', 'shared/base/notes.md': '* three\n' });
  await second.ok('update --recursive');
  expect(box.git('cfg', 'rev-list', '--count', 'HEAD')).toBe('10');
  const { projects } = await second.run('status --recursive');
  expect(projects.map(({ files, answers }) => [files, answers])).toEqual([
    [[{ path: 'build.yml', status: 'moved', from: 'ci.yml' }], { httpPort: 3000 }],
    [[{ path: 'src/server.js', status: 'edited' }], { httpPort: 8443 }],
  ]);
  expect(['shop/Dockerfile', 'mail/notes.md'].map((path) => second.read(`services/${path}`))).toEqual([
    'FROM node:24\n',
    '- three\n',
  ]);
  expect(second.read('services/shop/src/server.js')).toMatch(/port = 8443;.*"welcome".*limit = 99;/s);
  expect((await second.run('check --recursive')).code).toBe(0);
  expect((await box.start(process.execPath, [PRETTIER, '--check', '.'], { cwd: 'second' })).code).toBe(0);
}, 300_000);
