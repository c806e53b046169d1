import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { plan } from '../../dist/index.js';
import { oneTask, sandbox } from '../support/sandbox.js';

function withHook(hook, rest) {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js' }, rest), { 'h.js': hook });
  return box;
}

test.each([
  ['a timer', "setTimeout(() => files.write('late', 'x'), 100)"],
  [
    'a program',
    "require('child_process').execFile(process.execPath, ['-e', 'setTimeout(() => console.log(1), 1500)'], () => files.write('late', 'x'))",
  ],
])('what a hook stages after %s that it did not await is planned and recorded', async (_, code) => {
  const box = withHook(`exports.run = ({ files }) => { ${code}; };`);
  expect(await box.json('--dir cfg app --dry-run')).toMatchObject({ files: [{ path: 'late' }], warnings: [] });
  await box.ok('--dir cfg app');
  expect([box.files(), Object.keys(box.record().files)]).toEqual([{ late: 'x' }, ['late']]);
});

test('work that goes on and on is reported, and so is what comes too late', async () => {
  const box = withHook("exports.run = ({ files }) => { setTimeout(() => files.write('late', ''), 60000); };");
  expect((await box.json('--dir cfg app')).warnings).toEqual([
    expect.stringContaining('Task "main" left work running'),
  ]);
  box.write('cfg', {
    'h.js': `exports.run = ({ files, exec }) => {
      setInterval(() => require('fs').existsSync('../other/began') || require('fs').existsSync('other/began') ? [files.write('late', ''), require('fs').writeFileSync('other/go', '')] : 0, 5).unref();
      exec(['node', '-e', "fs.writeFileSync('began', ''); setInterval(() => fs.existsSync('go') && process.exit(), 5)"]);
    };`,
  });
  expect((await box.json('--dir cfg other')).warnings).toEqual([expect.stringMatching(/after its turn: late/)]);
});

test("a turn does not wait for the calling program's own work", async () => {
  const box = withHook("exports.run = ({ log }) => log('said');");
  vi.stubEnv('PROJECTSETUP_HOME', box.path('home'));
  const timers = [];
  let isBusy = true;
  const busy = (async () => {
    while (isBusy) await fs.promises.stat('/');
  })();
  const looks = vi.spyOn(process, 'getActiveResourcesInfo');
  const { warnings } = await plan({
    dir: box.path('cfg'),
    onProgress: () => timers.push(setTimeout(() => {}, 60_000)),
  });
  isBusy = false;
  await busy;
  for (const timer of timers) clearTimeout(timer);
  expect([warnings, timers.length > 0, looks.mock.calls]).toEqual([[], true, []]);
});

test('an edit keeps its data as it was at the call', async () => {
  const box = sandbox();
  const a = { key: 'a', name: 'A', actions: [{ type: 'write', to: 'dev.json', content: '{}', once: true }] };
  box.config(
    { tasks: [a, { key: 'b', name: 'B', entry: 'h.js' }], routes: { manyOf: [{ key: 'a' }, { key: 'b' }] } },
    {
      'h.js':
        "exports.run = ({ files }) => { const data = { db: ['dev'] }; files.merge('dev.json', data); data.db[0] = 'prod'; };",
    },
  );
  await box.ok('--dir cfg app --select a');
  await box.ok('add b', { cwd: 'app' });
  expect(box.readJson('app/dev.json')).toEqual({ db: ['dev'] });
});

test("an update writes the project's path where a hook gives its target", async () => {
  const box = withHook('exports.run = () => {};');
  await box.ok('--dir cfg app');
  box.write('cfg', { 'h.js': "exports.run = ({ files, target }) => files.write('where', target);" });
  await box.ok('update app');
  expect(box.read('app/where')).toBe(box.path('app'));
});

test.each([
  [
    'answers',
    "exports.run = ({ files, answers }) => { files.write('plain', ''); files.write('out', hide(answers.db.pw)); };",
  ],
  [
    'a copy of them',
    "exports.run = ({ files, config }) => { files.write('plain', ''); files.merge('out.json', [hide(structuredClone(config).db.pw)]); };",
  ],
  [
    'an earlier hook',
    "let kept; exports.beforeAll = ({ files, answers }) => { files.write('plain', ''); kept = hide(answers.db.pw); }; exports.run = ({ files }) => files.write('out', kept);",
  ],
  [
    'a prompt',
    "exports.run = async ({ files, prompt }) => { files.write('plain', ''); files.write('out', hide((await prompt({ name: 'db.pw' })).db.pw)); };",
  ],
  [
    'an answer that it derives',
    "exports.beforeAll = ({ files, answers }) => { files.write('plain', ''); answers.made = hide(answers.db.pw); };",
    [{ type: 'write', to: 'out', content: '{{ made }}' }],
  ],
  [
    'a staged file',
    "exports.run = ({ files }) => { files.write('plain', ''); files.write('out', hide(files.read('env'))); };",
    [{ type: 'write', to: 'env', content: '{{ db.pw }}' }],
  ],
  [
    'an old template',
    "exports.run = ({ generator: g, dir, config }) => { g.fs.copyTpl(dir + '/t', 'out', { config, hide }); g.fs.write('plain', ''); };",
  ],
])('what a hook writes after reading a secret from %s counts as holding it', async (_, hook, actions = []) => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js', actions }, { questions: [{ name: 'db.pw', type: 'password' }] }), {
    'h.js': `const hide = (text) => Buffer.from(text).toString('hex'); ${hook}`,
    t: '<%= hide(config.db.pw) %>',
  });
  const hidden = Buffer.from('hunter22').toString('hex');
  expect((await box.ok('--dir cfg app --set db.pw=hunter22 --diff')).all).not.toContain(hidden);
  await box.ok('--dir cfg app --set db.pw=hunter22');
  const out = box.exists('app/out') ? 'out' : 'out.json';
  expect(box.read(`app/${out}`)).toContain(hidden);
  expect(box.record().files).toMatchObject({ [out]: 'secret', plain: expect.stringMatching(/^[\da-f]{64}$/) });
});
