import { expect, test } from 'vitest';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';

// `gate` fails until `ok` exists beside the project, and `note` appends a word to `calls` there.
const TOOLS = `const fs = require('fs');
  const gate = ['node', '-e', "fs.statSync('../ok')"];
  const note = (word) => ['node', '-e', "fs.appendFileSync('../calls', process.argv[1] + ' ')", word];`;

function withHook(hook, config = oneTask({ entry: 'h.js' })) {
  const box = sandbox();
  box.config(config, { 'h.js': TOOLS + hook });
  box.write('.', { calls: '' });
  const inApp = async (args) => (await box.run(args, { cwd: 'app' })).code;
  return Object.assign(box, { inApp, fix: () => box.write('.', { ok: '' }) });
}

test.each([
  [
    'takes another branch',
    "exports.run = ({ exec }) => { const had = fs.existsSync(__dirname + '/../ok'); exec(gate); exec(note(had ? 'wrong' : 'right')); };",
    'right ',
  ],
  [
    'gives a changing argument',
    "exports.run = ({ exec }) => { exec([...note('once'), String(Math.random())]); exec(gate); };",
    'once ',
  ],
  [
    'skips previews',
    "exports.run = ({ exec, preview }) => preview || [exec(gate), exec(note('env'), { env: { A: '1' } })];",
    'env ',
  ],
  [
    'spawns at once',
    "exports.run = ({ generator: g, exec }) => { const [file, ...args] = note('said' + g.spawnCommandSync('node', ['-p', '1'], { stdio: 'pipe' }).stdout.length); g.spawnCommandSync(file, args); exec(gate); };",
    'said2 ',
  ],
])('when a hook that has not changed %s, just the steps that it first gave run', async (_, hook, calls) => {
  const box = withHook(hook);
  expect((await box.run('--dir cfg app')).code).toBe(1);
  box.fix();
  expect([await box.inApp('update'), box.read('calls'), await box.inApp('check')]).toEqual([0, calls, 0]);
});

test('an afterAll that goes another way the second time loses no command and no edit, and reverts nothing', async () => {
  const box = withHook(
    `let root; exports.run = ({ target }) => { root = target; };
    exports.afterAll = async ({ exec, files, answers }) => {
      files.write('made', 'raw');
      answers.pw;
      if (!files.exists('a')) { files.inject('a', 'a'); await exec(note('first')); }
      await exec(['node', '-e', "fs.writeFileSync('made', 'formatted')"]);
      await exec(gate);
      files.inject('b', 'b');
      await exec(note('second'));
      fs.writeFileSync(root + '/direct', '');
    };`,
    oneTask({ entry: 'h.js' }, { questions: [{ name: 'pw', type: 'password' }] }),
  );
  box.write('app', { b: '' });
  await box.run('--dir cfg app --set pw=hunter22');
  box.fix();
  await box.ok('update app --set pw=hunter22');
  expect([box.read('calls'), box.files(), box.snapshot('tmp')]).toEqual([
    'first second ',
    { a: 'a\n', b: 'b\n', made: 'formatted', direct: '' },
    {},
  ]);
});

const REPEATING = {
  tasks: [
    { key: 'a', name: 'A' },
    { key: 'part', name: 'P', repeatable: true, entry: 'h.js' },
  ],
  routes: { allOf: [{ key: 'a' }] },
};
const PART = `exports.run = async ({ prompt, files, exec }) => {
  const { n } = await prompt({ name: 'n' });
  if (files.exists(n)) throw new Error('exists already');
  files.write(n, ''); exec(gate); exec(note(n));
};`;

test.each([
  ['add part --set n=two', 'two one ', ['one', 'two']],
  ['add part --set n=one', 'one ', ['one']],
  ['update', 'one ', ['one']],
  ['--dir ../cfg', 'one ', ['one']],
])('with a repeatable task due, "%s" does its own work and that task\'s', async (args, calls, files) => {
  const box = withHook(PART, REPEATING);
  await box.ok('--dir cfg app');
  expect([await box.inApp('add part --set n=one'), await box.inApp('check')]).toEqual([1, 4]);
  box.fix();
  expect([await box.inApp(args), box.read('calls'), Object.keys(box.files()).sort(), await box.inApp('check')]).toEqual(
    [0, calls, files, 0],
  );
});

test("a repeatable task's step can be given up, and a file that is missing is written again", async () => {
  const box = withHook(PART, REPEATING);
  await box.ok('--dir cfg app');
  await box.inApp('add part --set n=one');
  box.write('app', { one: null });
  const { due } = await box.json('add part --set n=one', { cwd: 'app' });
  expect([await box.inApp('update --skip step:00000000'), await box.inApp(`update --skip ${due[0].id}`)]).toEqual([
    2, 0,
  ]);
  expect([box.read('calls'), box.files()]).toEqual(['one ', { one: '' }]);
});

test('add fires the end listeners of the new task alone', async () => {
  const tasks = ['a', 'b'].map((key) => ({ key, name: key, entry: 'h.js' }));
  const box = withHook(
    "exports.run = ({ generator, task }) => generator.on('end', () => fs.appendFileSync('../calls', task.key));",
    {
      ...{ tasks, routes: { manyOf: [{ key: 'a' }, { key: 'b' }] } },
    },
  );
  await box.ok('--dir cfg app --select a');
  expect([await box.inApp('add b'), box.read('calls')]).toEqual([0, 'ab']);
});

test("an old afterAll's install that fails stays due", async () => {
  const box = withHook('exports.afterAll = ({ generator }) => generator.npmInstall();');
  box.write('app', { 'package.json': 'broken' });
  expect(await box.json('--dir cfg app')).toMatchObject({ code: 0, due: [{ label: 'afterAll of "main"' }] });
  box.write('app', { 'package.json': '{}' });
  expect((await box.json('update app')).commands).toMatchObject([{ args: ['npm', 'install'], status: 'done' }]);
});

test("an afterAll's install waits for a conflict in package.json too", async () => {
  const base = (name) => ({
    key: 'a',
    name: 'A',
    actions: [{ type: 'write', to: 'package.json', content: `{ "name": "${name}" }\n` }],
  });
  const box = withHook('exports.afterAll = ({ install }) => install();', {
    tasks: [base('one')],
    routes: { allOf: [{ key: 'a' }] },
  });
  box.commit();
  await box.ok('cfg app');
  box.write('app', { 'package.json': '{ "name": "mine" }\n' });
  box.config({
    tasks: [base('two'), { key: 'b', name: 'B', entry: 'h.js' }],
    routes: { allOf: [{ key: 'a' }, { key: 'b' }] },
  });
  box.commit();
  expect(await box.json('update app')).toMatchObject({ code: 3, commands: [], due: [{ label: 'afterAll of "b"' }] });
});

test.skipIf(isWindows)("undo leaves another run's steps due", async () => {
  const box = withHook("exports.run = ({ exec }) => exec(['node', '-e', 'process.kill(process.ppid, 9)']);");
  await box.run('--dir cfg app');
  box.config(oneTask({ actions: [{ type: 'write', to: 'b', content: '' }] }), {}, 'second');
  await box.ok('--dir second app');
  expect([await box.inApp('undo'), await box.inApp('check')]).toEqual([0, 4]);
});

test('an undo that could only remove a folder is refused, and --force gives the run up', async () => {
  const box = withHook("exports.run = ({ files }) => { files.write('part', ''); files.mkdir('logs'); };", REPEATING);
  await box.ok('--dir cfg app');
  await box.inApp('add part');
  box.write('app', { part: null });
  expect([await box.inApp('undo'), await box.inApp('undo --force'), await box.inApp('undo')]).toEqual([3, 0, 0]);
  expect(box.snapshot()).toEqual({ 'logs/': 'folder' });
});

test('a secret that one hook leaves in a shared module counts for the next', async () => {
  const tasks = ['h', 'other'].map((key) => ({ key, name: key, entry: `${key}.js` }));
  const box = withHook("exports.run = ({ answers }) => { require('./shared.js').kept = answers.pw; };", {
    ...{ tasks, routes: { allOf: [{ key: 'h' }, { key: 'other' }] }, questions: [{ name: 'pw', type: 'password' }] },
  });
  box.write('cfg', {
    'shared.js': '',
    'other.js':
      "exports.run = ({ files }) => files.write('out', Buffer.from(require('./shared.js').kept).toString('hex'));",
  });
  await box.ok('--dir cfg app --set pw=hunter22');
  expect(box.record().files).toEqual({ out: 'secret' });
});
