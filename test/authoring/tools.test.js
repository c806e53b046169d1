import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXAMPLE, oneTask, ROOT, sandbox } from '../support/sandbox.js';

test('validate warns of what loads but is likely wrong', async () => {
  const box = sandbox();
  const main = { template: 't', questions: [{ name: 'a', type: 'confirm' }], requries: [] };
  const config = oneTask(main, { questions: [{ name: 'a' }] });
  box.config(
    { ...config, tasks: [...config.tasks, { key: 'lost', name: 'Lost' }] },
    { 't/a.ejs': '\n<%= a b %>', 't/{{if a}}ok.txt': '<% not rendered' },
  );
  expect(await box.json('validate', { cwd: 'cfg' })).toMatchObject({
    code: 0,
    warnings: [
      expect.stringContaining('Task "lost" can never run'),
      expect.stringContaining('Did you mean "requires"?'),
      expect.stringContaining('t/a.ejs:2: '),
      expect.stringContaining('"a" is input at the top and confirm in task "main"'),
    ],
  });
  expect((await box.json(['validate', EXAMPLE])).warnings).toEqual([]);
});

test.each([
  [{ when: 'false' }, 'only works on its entry'],
  [{ entry: 'bad.ts' }, 'bad.ts:1: '],
  [{ actions: [{ type: 'exec', command: 'a {{ 1 }} && b' }] }, 'commands run without one'],
  [{ questions: [{ name: 'a', type: 'boolean' }] }, 'unknown type "boolean"'],
  [{ questions: [{ name: 'a', defualt: 1 }] }, 'Did you mean "default"?'],
  [{ questions: [{ name: 'a', type: 'select', choices: ['x'], default: 'y' }] }, 'not one of its choices'],
])('validate warns of %j', async (task, message) => {
  const box = sandbox();
  box.config(oneTask(task), { 'bad.ts': 'const x: = 1' });
  expect((await box.json('validate cfg')).warnings).toEqual([expect.stringContaining(message)]);
});

test('routes shows the tree as text, JSON and Mermaid', async () => {
  const box = sandbox();
  expect((await box.ok(['routes', EXAMPLE])).stdout).toMatch(
    /\( \) kind\/api +HTTP service\n +\? port[\s\S]*\[x\] extras\/lint[\s\S]*256 combinations/,
  );
  expect((await box.json(['routes', EXAMPLE])).routes.entries[1].routes.entries.map(({ route }) => route)).toEqual([
    'kind/lib',
    'kind/cli',
    'kind/api',
  ]);
  box.config({ tasks: [{ key: 'a', name: 'Say "hi" <b>' }], routes: { oneOf: [{ key: 'a' }] } });
  expect((await box.ok('routes --dir cfg --mermaid')).stdout).toContain(
    'start --> n0{"One of"}\n  n0 --> n1["Say #34;hi#34; #60;b#62;"]',
  );
});

test('what init makes passes its test, type-checks with nothing installed, and can be followed', async () => {
  const box = sandbox();
  await box.ok('init cfg');
  expect((await box.ok('test --strict', { cwd: 'cfg' })).stdout).toContain('4 passed, 0 failed');
  expect(box.read('cfg/.github/workflows/test.yml')).toContain('run: projectsetup test --strict');
  const typeCheck = () => box.start(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd: 'cfg' });
  box.write('cfg', { 'tasks/more.ts': "import { join } from 'node:path';\nexport const path = join('a');" });
  expect(await typeCheck()).toMatchObject({ code: 0 });

  box.commit();
  await box.ok([box.url(), 'app', '--yes']);
  box.commit('cfg', { 'templates/base/NOTICE': 'new' });
  await box.ok('update app');
  expect(box.files()).toMatchObject({ 'README.md': '# App\n', NOTICE: 'new' });

  box.write('cfg', { 'setup.config.ts': box.read('cfg/setup.config.ts').replace("type: 'merge'", "type: 'mrege'") });
  expect((await typeCheck()).stdout).toContain('mrege');
  expect((await box.run('init cfg')).code).toBe(3);
});

describe('extends', () => {
  const company = (text) => ({
    questions: [{ name: 'team', default: 'core' }],
    tasks: [
      { key: 'licence', name: 'Licence', entry: 'hook.js' },
      {
        key: 'ci',
        name: 'CI',
        requires: ['licence'],
        actions: [{ type: 'write', to: 'ci', content: `${text} {{ team }} {{ setup.has("licence") }}` }],
      },
    ],
    routes: { manyOf: [{ key: 'ci' }] },
  });

  test("mounts another config's tree and tasks with their own folder and dependencies, pinned until an update", async () => {
    const box = sandbox();
    box.config(
      company('v1'),
      {
        'hook.js':
          "exports.run = ({ files, dir }) => files.write('licence', require('word') + require('fs').existsSync(dir + '/hook.js'));",
        'package.json': '{ "dependencies": { "word": "file:word" } }',
        'word/package.json': '{ "name": "word", "version": "1.0.0" }',
        'word/index.js': "module.exports = 'MIT ';",
      },
      'company',
    );
    const v1 = box.commit('company');
    box.config(oneTask({ template: 't' }), { 't/near': '' }, 'cfg/near');
    box.config({
      extends: { co: `${box.url('company')}#main`, near: './near' },
      tasks: [
        { key: 'own', name: 'Own', actions: [{ type: 'write', to: 'own', content: '' }] },
        { key: 'more', name: 'More' },
      ],
      routes: { allOf: [{ key: 'co' }, { key: 'near:main' }, { key: 'more', routes: { manyOf: [{ key: 'own' }] } }] },
    });
    box.commit();
    await box.ok([box.url(), 'app', '--yes', '--select', 'co:ci']);
    expect(box.files()).toEqual({ ci: 'v1 core true', licence: 'MIT true', near: '' });
    expect(box.record()).toMatchObject({ extends: { co: v1 }, select: ['co/co:ci', 'near:main', 'more'] });

    box.config(company('v2'), {}, 'company');
    const v2 = box.commit('company');
    await box.ok('add own', { cwd: 'app' });
    expect([box.read('app/ci'), (await box.run('check app')).code]).toEqual(['v1 core true', 4]);
    await box.ok('update app');
    expect([box.read('app/ci'), box.record().extends]).toEqual(['v2 core true', { co: v2 }]);
  });

  test("a single task brings its config's first questions", async () => {
    const box = sandbox();
    box.config(
      oneTask(
        { actions: [{ type: 'write', to: 'org', content: '{{ org }}' }] },
        { questions: [{ name: 'org', default: 'acme' }] },
      ),
      {},
      'base',
    );
    box.config({ extends: { co: '../base' }, tasks: [], routes: { allOf: [{ key: 'co:main' }] } });
    await box.ok('--dir cfg app --yes');
    expect(box.files()).toEqual({ org: 'acme' });
  });

  test('a cycle is an error', async () => {
    const box = sandbox();
    box.config(oneTask({}, { extends: { b: '../b' } }), {}, 'a');
    box.config(oneTask({}, { extends: { a: '../a' } }), {}, 'b');
    expect(await box.run('validate a')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"extends" forms a cycle'),
    });
  });
});
