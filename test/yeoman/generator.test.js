import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NOTING_TOOLS, OLD_CONFIGS } from '../support/old-configs.js';
import { isWindows, ROOT, sandbox, snapshot } from '../support/sandbox.js';
import { DOWN, ENTER, inTerminal, SPACE } from '../support/terminal.js';

const LEGACY = join(ROOT, 'test/fixtures/legacy');

function withOldHook(hook, files = {}, questions = '[]') {
  const box = sandbox();
  box.write('cfg', {
    'projectsetup.config.js': `module.exports = { tasks: [{ key: 'a', name: 'A', entry: 'hook', questions: ${questions} }], routes: { oneOf: [{ key: 'a' }] } };`,
    'hook.js': `exports.run = async ({ generator: g, dir, config }) => { ${hook} };`,
    ...files,
  });
  return box;
}

test.skipIf(isWindows)(
  'a config gives what generator-projectsetup made of it, by flags and in a terminal',
  async () => {
    const box = sandbox();
    const answers = [
      '--select',
      'site/lint,site/pages',
      '--set',
      "title=Tom & Jerry's",
      '--set',
      'owner.name=Zoë',
      '--yes',
    ];
    await box.ok(['--dir', join(LEGACY, 'config'), 'flags/my-site', ...answers, '--no-record']);
    expect(box.snapshot('flags/my-site')).toEqual(snapshot(join(LEGACY, 'expected')));

    const terminal = inTerminal(box, ['--dir', join(LEGACY, 'config'), 'typed/my-site', '--no-record']);
    await terminal.answer('What are you building?', ENTER);
    await terminal.answer('Site title', "Tom & Jerry's", ENTER);
    await terminal.answer('Owner', 'Zoë', ENTER);
    for (const question of ['Package name', 'Licence', 'dev server', 'Port']) await terminal.answer(question, ENTER);
    await terminal.answer('Select one or more', SPACE, DOWN, SPACE, ENTER);
    for (const question of ['Which pages?', 'Page suffix']) await terminal.answer(question, ENTER);
    await terminal.end();
    expect(box.snapshot('typed/my-site')).toEqual(snapshot(join(LEGACY, 'expected')));
  },
);

test.skipIf(isWindows).each(Object.keys(OLD_CONFIGS))(
  '%s: --dry-run touches nothing and runs nothing',
  async (name) => {
    const box = sandbox();
    box.write('cfg', OLD_CONFIGS[name].files);
    box.write('app', OLD_CONFIGS[name].existing);
    box.write('bin', { node: { text: `#!/bin/sh\ntouch ${box.path('ran')}\n`, mode: 0o755 }, ...NOTING_TOOLS });
    const before = box.snapshot();
    const { files } = await box.json('--dir cfg app --dry-run --yes --set a.b=good', {
      env: { PATH: `${box.path('bin')}:${box.env.PATH}` },
    });
    expect(files.length).toBeGreaterThan(0);
    expect([box.snapshot(), box.exists('ran')]).toEqual([before, false]);
  },
);

test('the inquirer 7 forms give the same by flags as Enter gives', async () => {
  const box = sandbox();
  box.write('cfg', OLD_CONFIGS['inquirer 7 forms'].files);
  const expected = {
    bare: '',
    list: 'b',
    raw: 'b',
    expand: 'none',
    order: 'x!',
    ticks: ['b'],
    none: [],
    half: 1.5,
    port: 3000,
    flag: false,
  };
  await box.ok('--dir cfg app --yes');
  expect(box.readJson('app/answers.json')).toEqual({
    ...expected,
    pass: 'fallback',
    async: 'later',
    shown: 'v',
    sure: true,
  });
  await box.ok('--dir cfg set --yes --set list=c --set expand=a --set ticks=a,b --set port=1');
  expect(box.readJson('set/answers.json')).toMatchObject({ list: 'c', expand: 'all', ticks: ['a', 'b'], port: '1' });
  expect((await box.run('--dir cfg bad --yes --set list=x')).code).toBe(2);
});

test('a validate that throws asks again, and a number may have a text default', async () => {
  const questions = `[{ name: 'a', validate: (v) => { if (!v) throw new Error('Thrown at you'); return true; } }, { name: 'n', type: 'number', default: '8' }]`;
  const box = withOldHook("g.fs.writeJSON('out.json', config)", {}, questions);
  const terminal = inTerminal(box, '--dir cfg app --select a');
  await terminal.answer('a:', ENTER);
  await terminal.answer('Thrown at you', 'x', ENTER);
  await terminal.answer('n:', ENTER);
  await terminal.end();
  expect(box.readJson('app/out.json')).toEqual({ a: 'x', n: 8 });
});

test("what was a fault in the old tool works: staged moves, brackets, other encodings, EJS 2's include", async () => {
  const box = withOldHook(
    `g.fs.copyTpl(dir + '/t [1]', '.', { items: [1, 2] });
    g.fs.write('a', 'a'); g.fs.move('a', 'b', null); g.fs.write('c', ''); g.fs.delete('c', null); g.fs.delete('[id].tsx');`,
    {
      't [1]/[id].tsx': '',
      't [1]/i.tsx': '\ufeffi',
      't [1]/(shop)/latin.txt': Buffer.from('caf\xe9 <%= items %>', 'latin1'),
      't [1]/list.txt': '<% items.forEach(function (item) { %><% include ../row %><% }) %>',
      'row.ejs': '[<%= item %>]',
    },
  );
  await box.ok('--dir cfg app');
  expect(box.files()).toEqual({
    b: 'a',
    'i.tsx': '\xef\xbb\xbfi',
    '(shop)/latin.txt': 'caf\xe9 1,2',
    'list.txt': '[1][2]',
  });
});

test.each([
  ["g.composeWith('other')", /generator\.composeWith is part of Yeoman[\s\S]*"extends"/],
  ["g.fs.write('../outside', '')", /outside the project/],
  ["for (;;) await g.prompt({ name: 'again', type: 'confirm' })", /asked in a loop/],
])('%s is refused with advice', async (hook, message) => {
  const box = withOldHook(hook);
  expect(await box.run('--dir cfg app --yes')).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect([box.exists('outside'), box.exists('app')]).toEqual([false, false]);
});

test("question functions run in the project's folder, and the generator emits end", async () => {
  const box = withOldHook(
    "g.on('end', () => g.fs.write('name', config.name))",
    {},
    "[{ name: 'name', default: () => require('path').basename(process.cwd()) }]",
  );
  await box.ok('--dir cfg app --yes');
  expect(box.files()).toEqual({ name: 'app' });
});

test('what a hook committed is rolled back when a later one fails', async () => {
  const box = withOldHook(
    "g.fs.write('early', ''); await new Promise((done) => g.fs.commit(done)); throw new Error('late');",
  );
  box.write('app', { mine: 'mine' });
  expect([(await box.run('--dir cfg app')).code, box.snapshot()]).toEqual([1, { mine: 'mine' }]);
});

test("hooks find the config's dependencies under dir/node_modules, and git sees no change", async () => {
  const box = withOldHook("g.fs.copy(dir + '/node_modules/reset/reset.css', 'reset.css')", {
    'package.json': '{ "dependencies": { "reset": "file:vendor" } }',
    'vendor/package.json': '{ "name": "reset", "version": "1.0.0" }',
    'vendor/reset.css': '*{}',
  });
  box.commit();
  await box.ok('--dir cfg app');
  expect([box.files(), box.git('cfg', 'status', '--porcelain')]).toEqual([{ 'reset.css': '*{}' }, '']);
});
