import { expect, test } from 'vitest';
import { EXAMPLE, oneTask, sandbox } from '../support/sandbox.js';
import { DOWN, ENTER, inTerminal, SPACE } from '../support/terminal.js';

const writes = (key, extra) => ({
  key,
  name: `Task-${key}`,
  actions: [{ type: 'write', to: key, content: key }],
  ...extra,
});

async function project(selection, viaGit = true) {
  const box = sandbox();
  const lint = [
    { type: 'merge', to: 'p.json', data: { lint: true } },
    { type: 'inject', to: 'ignore', content: '.cache' },
    ...writes('lint').actions,
  ];
  box.config(
    {
      tasks: [
        writes('base', { template: 't' }),
        ...['kind', 'lib', 'api', 'extras'].map((key) => writes(key)),
        writes('lint', { actions: lint }),
        writes('ci', { requires: ['lint'] }),
        writes('part', {
          repeatable: true,
          requires: ['api'],
          questions: [{ name: 'part' }],
          actions: [{ type: 'write', to: 'parts/{{ part }}', content: 'v1' }],
        }),
      ],
      routes: {
        allOf: [
          { key: 'base' },
          { key: 'kind', routes: { oneOf: [{ key: 'lib' }, { key: 'api' }] } },
          { key: 'extras', routes: { manyOf: [{ key: 'lint' }, { key: 'ci' }] } },
        ],
      },
    },
    { 't/p.json': '{\n  "name": "x"\n}\n', 't/ignore': 'dist\n' },
  );
  if (viaGit) box.commit();
  const source = viaGit ? [box.url()] : ['--dir', 'cfg'];
  await box.ok([...source, 'app', '--yes', '--select', selection]);
  return Object.assign(box, { inApp: (args) => box.run(args, { cwd: 'app' }) });
}

test.each([true, false])("add and remove are each other's reverse, and keep edits (from git: %s)", async (viaGit) => {
  const box = await project('lib', viaGit);
  box.write('app', { 'p.json': '{\n  "name": "mine"\n}\n', ignore: 'mine\ndist\n' });
  const before = box.snapshot();
  if (viaGit) box.commit('cfg', { 't/later': 'not until the next update' });
  expect((await box.inApp('add lint')).code).toBe(0);
  expect(box.files()).toMatchObject({
    'p.json': '{\n  "name": "mine",\n  "lint": true\n}\n',
    ignore: 'mine\ndist\n.cache\n',
    lint: 'lint',
  });
  expect((await box.inApp('remove lint')).code).toBe(0);
  expect(box.snapshot()).toEqual(before);
});

test.each([
  ['remove lint', '"ci" requires "extras/lint"'],
  ['remove lib', 'Add one of: kind/api'],
  ['remove base', 'always included'],
  ['remove api', 'not part of this project'],
  ['add api --yes', 'Add --force to switch'],
  ['add part --set part=x', 'requires "api"'],
  ['add nope', 'There is no route "nope"'],
  ['add', 'Task-api (instead of Task-lib)'],
])('"%s" is refused: %s', async (args, message) => {
  const box = await project('lib,lint,ci');
  const before = box.snapshot();
  expect(await box.inApp(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(box.snapshot()).toEqual(before);
});

test('add offers what is not chosen, and confirms a switch', async () => {
  const box = await project('lib');
  const terminal = inTerminal(box, 'add', { cwd: 'app' });
  await terminal.answer('Add what?', SPACE, DOWN, DOWN, SPACE, ENTER);
  await terminal.answer('Switch from Task-lib to Task-api?', 'y', ENTER);
  await terminal.end();
  expect([box.record().select, box.exists('app/lib')]).toEqual([['base', 'kind/api', 'extras/lint'], false]);

  box.write('app', { api: 'edited', lib: 'my own file' });
  expect((await box.inApp('add lib --force')).code).toBe(3);
  expect([box.read('app/api'), box.read('app/lib')]).toEqual(['edited', expect.stringContaining('my own file')]);
});

test('a repeatable task runs with fresh answers each time, and its files belong to the project', async () => {
  const box = await project('api');
  const record = box.record();
  for (const name of ['a', 'b']) expect((await box.inApp(`add part --set part=${name}`)).code).toBe(0);
  expect((await box.inApp('add part')).stderr).toContain('--set part=');
  box.commit('cfg', { 'setup.config.json': box.read('cfg/setup.config.json').replace('"v1"', '"v2"') });
  expect(box.record()).toEqual(record);
  await box.ok('update app');
  expect(box.files()).toMatchObject({ 'parts/a': 'v1', 'parts/b': 'v1' });
});

test("the example's repeatable task works", async () => {
  const box = sandbox();
  await box.ok(['--dir', EXAMPLE, 'app', '--yes', '--select', 'json,tests']);
  await box.ok('add route --set route=my-list', { cwd: 'app' });
  expect(box.read('app/src/server.js')).toContain("'/my-list': myListRoute,");
  await box.exec('npm', ['test'], { cwd: 'app' });
  await box.ok('check app');
});

test('adopt writes only the record, reports the differences, and later updates merge from there', async () => {
  const box = await project('lib');
  box.write('old', {
    'p.json': '{\n  "name": "x"\n}\n',
    ignore: 'mine\ndist\n',
    base: 'base',
    kind: 'kind',
    extras: 'extras',
  });
  const before = box.snapshot('old');
  const { files } = await box.json(['adopt', box.url(), 'old', '--yes']);
  expect(files.filter(({ status }) => status !== 'identical')).toEqual([
    { path: 'ignore', status: 'differs' },
    { path: 'lib', status: 'missing' },
  ]);
  expect(box.files('old')).toEqual(before);
  await box.ok('check old');
  box.commit('cfg', { 't/ignore': 'dist\nbuild\n' });
  await box.ok('update old');
  expect(box.files('old')).toEqual({ ...before, ignore: 'mine\ndist\nbuild\n' });
});

test('a repeatable task asks its own question of a shared name, and edits a file where the project has moved it', async () => {
  const box = sandbox();
  const actions = [{ type: 'inject', to: 'index.js', after: '// parts', content: '{{ name }}();' }];
  const part = {
    key: 'part',
    name: 'Part',
    repeatable: true,
    questions: [{ name: 'name', default: 'hello' }],
    actions,
  };
  const config = oneTask({ template: 't' }, { questions: [{ name: 'name', default: 'shop' }] });
  box.config({ ...config, tasks: [...config.tasks, part] }, { 't/index.js': '// parts\n' });
  box.commit();
  await box.ok([box.url(), 'app', '--yes']);
  box.write('app', { 'index.js': null, 'main.js': '// parts\n' });
  box.commit('cfg', { 't/index.js': '// parts\nend();\n' });
  for (const command of ['update', 'add part --yes', 'add part --set name=more']) await box.ok(command, { cwd: 'app' });
  expect([box.files(), box.record().answers]).toEqual([
    { 'main.js': '// parts\nmore();\nhello();\nend();\n' },
    { name: 'shop' },
  ]);
});

test("a repeatable task's own answer leaves the project's alone, and its new file never lands on one that was moved", async () => {
  const box = sandbox();
  const actions = [{ type: 'write', to: '{{ name }}.js', content: '{{ scope }}' }];
  const part = { key: 'part', name: 'Part', repeatable: true, questions: [{ name: 'name' }], actions };
  const questions = [
    { name: 'name', default: 'shop' },
    { name: 'pw', type: 'password' },
  ];
  const config = oneTask({ template: 't' }, { questions });
  const code = `module.exports = ${JSON.stringify({ ...config, tasks: [...config.tasks, part] })};
    module.exports.tasks[0].compute = ({ name }) => ({ scope: '@' + name });`;
  box.config(code, { 't/home.js': 'home\n' });
  box.commit();
  await box.ok([box.url(), 'app', '--yes', '--set', 'pw=a-secret']);
  box.write('app', { 'home.js': null, 'mine.js': 'home\n' });
  box.commit('cfg', { 't/home.js': 'home 2\n' });
  for (const command of ['update', 'add part --set name=home']) await box.ok(command, { cwd: 'app' });
  expect(box.files()).toEqual({ 'home.js': '@shop', 'mine.js': 'home 2\n' });
});

test('a project whose one-of choice is gone gets no other unasked', async () => {
  const box = sandbox();
  const offering = (...keys) => {
    box.config({ tasks: keys.map((key) => writes(key)), routes: { oneOf: keys.map((key) => ({ key })) } });
    box.commit();
  };
  offering('lib', 'api');
  await box.ok([box.url(), 'app', '--select', 'api']);
  offering('lib');
  expect(await box.json('update app')).toMatchObject({ code: 2, error: { missing: [{ choices: ['lib'] }] } });
  expect((await box.json('update app --yes --dry-run')).warnings).toContain('"lib" is taken in its place.');
  await box.ok('update app --select lib');
  expect(box.files()).toEqual({ lib: 'lib' });
});
