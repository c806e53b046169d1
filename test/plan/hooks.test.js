import { expect, test } from 'vitest';
import { isRunning, isWindows, oneTask, sandbox, until } from '../support/sandbox.js';
import { CTRL_C, inTerminal } from '../support/terminal.js';

const append = (word) => ['node', '-e', `fs.appendFileSync('trace', '${word}\\n')`];

function withHook(hook, task = {}) {
  const box = sandbox();
  box.config(oneTask({ entry: 'hook.js', ...task }), { 'hook.js': hook });
  return box;
}

test('hooks, actions, writing and commands come in the documented order', async () => {
  const box = sandbox();
  const hook = `const fs = require('fs');
    for (const name of ['beforeAll', 'run', 'afterAll']) exports[name] = ({ task, files }) => {
      fs.appendFileSync('trace', [name, task.key, files.exists('a'), fs.existsSync('a')].join(' ') + '\\n');
      if (name === 'afterAll') files.write('late-' + task.key, '');
    };`;
  const tasks = ['a', 'b'].map((key) => ({
    key,
    name: key,
    entry: 'hook.js',
    actions: [
      { type: 'write', to: key, content: '' },
      { type: 'exec', command: append(`exec ${key}`) },
    ],
  }));
  box.config({ tasks, routes: { allOf: [{ key: 'a' }, { key: 'b' }] } }, { 'hook.js': hook });
  await box.ok('--dir cfg app');
  expect(box.read('app/trace').trim().split('\n')).toEqual([
    ...['beforeAll a false false', 'beforeAll b false false', 'run a true false', 'run b true false'],
    ...['exec a', 'exec b', 'afterAll b true true', 'afterAll a true true'],
  ]);
  expect(Object.keys(box.files())).toEqual(['a', 'b', 'late-a', 'late-b', 'trace']);
});

test('hooks get the documented parameters', async () => {
  const box = withHook(
    `exports.beforeAll = ({ config }) => { config.shared = 1; };
    exports.run = async ({ answers, config, task, todos, dir, target, files, capture, prompt, preview, log }) => {
      log('from the hook');
      files.write('src/a.js', '');
      const asked = await prompt({ name: 'later', type: 'number' });
      files.write('out.json', JSON.stringify({ answers, same: answers === config, extra: task.extra, todos: todos.map((t) => [t.task.key, t.config]),
        dir, target, cwd: process.cwd(), preview, asked, captured: capture('node -p 6*7'), glob: files.glob('**/*.js'), read: files.read('mine.js') }));
    };`,
    { extra: 'kept', questions: [{ name: 'q' }] },
  );
  box.write('app', { 'mine.js': 'mine' });
  expect((await box.run('--dir cfg app --set q=x')).stderr).toContain('--set later=<number>');
  const { stdout, stderr } = await box.ok('--dir cfg app --set q=x --set later=2 --json');
  expect(box.readJson('app/out.json')).toEqual({
    ...{
      answers: { q: 'x', shared: 1, later: 2 },
      same: true,
      extra: 'kept',
      todos: [['main', { q: 'x' }]],
      preview: false,
    },
    ...{ dir: box.path('cfg'), target: box.path('app'), cwd: box.path('app') },
    ...{ asked: { later: 2 }, captured: '42', glob: ['mine.js', 'src/a.js'], read: 'mine' },
  });
  expect([JSON.parse(stdout).answers, box.record().answers, stderr]).toEqual([
    { q: 'x', later: 2 },
    { q: 'x', later: 2 },
    'from the hook\n',
  ]);
});

test('in afterAll a command runs at once, sees what was staged, and its failure can be caught', async () => {
  const box = withHook(`exports.afterAll = async ({ files, exec }) => {
    files.write('a', 'staged');
    await exec(['node', '-e', "fs.copyFileSync('a', 'b')"]);
    await exec('node -e process.exit(1)').catch(() => files.write('c', files.read('b')));
    if (process.env.UNAWAITED) exec('node -e process.exit(1)');
  };`);
  await box.ok('--dir cfg app');
  expect(box.files()).toEqual({ a: 'staged', b: 'staged', c: 'staged' });
  expect((await box.run('--dir cfg other', { env: { UNAWAITED: '1' } })).code).toBe(1);
});

test.each(['--dry-run', '--diff'])(
  '%s leaves the project byte-identical, even when a hook writes by itself',
  async (flag) => {
    const box = withHook(`const fs = require('fs');
    exports.run = ({ files, target, exec, preview }) => {
      fs.writeFileSync('relative', ''); fs.writeFileSync(target + '/mine', 'lost');
      files.write(target + '/new', [preview, require('path').basename(target), files.read('other')].join());
      exec(${JSON.stringify(append('ran'))});
    };
    exports.afterAll = () => { throw new Error('ran'); };`);
    box.write('app', { mine: 'mine', other: 'other' });
    const { stdout } = await box.ok(`--dir cfg app ${flag}`);
    expect(stdout).toMatch(/created +new[\s\S]*run +node -e/);
    expect(stdout.includes('+++ b/new\n@@ -0,0 +1,1 @@\n+true,app,other')).toBe(flag === '--diff');
    expect([box.snapshot(), box.snapshot('tmp')]).toEqual([{ mine: 'mine', other: 'other' }, {}]);
    box.write('.', { app: null });
    await box.run(`--dir cfg app ${flag}`);
    expect(box.exists('app')).toBe(false);
  },
);

test('when a hook throws, nothing changes, and the printed command retries with the answers', async () => {
  const box = withHook(
    "exports.run = ({ files }) => {\n  files.write('new', '');\n  if (!process.env.FIXED) throw new Error('boom');\n};",
    { questions: [{ name: 'q' }] },
  );
  box.write('app', { mine: 'mine' });
  const { code, stderr } = await box.run('--dir cfg app --set q=typed');
  expect([code, box.snapshot()]).toEqual([1, { mine: 'mine' }]);
  expect(stderr).toContain('Error: Task "main", in run (hook.js:3): boom');
  expect(stderr).not.toContain('    at ');
  await box.ok(/^ {2}projectsetup (.*)$/m.exec(stderr)[1].replaceAll('"', ''), { env: { FIXED: '1' } });
  expect(box.record().answers).toEqual({ q: 'typed' });

  await box.run('--dir cfg made/by/us --set q=typed');
  expect(box.exists('made')).toBe(false);
});

test.each([
  ['exports.run = () => process.exit(0);', 'called process.exit(0)'],
  ['exports.run = () => new Promise(() => {});', 'will never happen'],
  ["exports.run = () => new Promise(() => setTimeout(() => { throw new Error('stray'); }));", '(hook.js:1): stray'],
])('%s fails cleanly', async (hook, message) => {
  const box = withHook(hook);
  expect(await box.run('--dir cfg app')).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  expect(box.exists('app')).toBe(false);
});

test('what a hook stages from reads that it did not await still arrives', async () => {
  const box = withHook(
    "exports.run = ({ files }) => ['a', 'b'].forEach(async (name) => files.write(name, await require('fs').promises.readFile(__filename)));",
  );
  await box.ok('--dir cfg app');
  expect(Object.keys(box.files())).toEqual(['a', 'b']);
});

test('a failing command shows its output, keeps the files and lists the rest', async () => {
  const box = sandbox();
  const actions = [
    { type: 'write', to: 'a', content: 'a' },
    { type: 'exec', command: 'no-such-program', optional: true },
    {
      type: 'exec',
      command: ['node', '-e', 'fs.readFileSync(0); console.log(process.env.WORD); process.exit(3)'],
      env: { WORD: 'printed' },
    },
    { type: 'exec', command: 'git init' },
  ];
  box.config(oneTask({ actions }));
  for (const [folder, flags] of [
    ['app', ''],
    ['quiet', ' --quiet'],
  ]) {
    const { code, stdout, stderr } = await box.run(`--dir cfg ${folder}${flags}`);
    expect([code, /created +a\n/.test(stdout), box.files(folder)]).toEqual([1, folder === 'app', { a: 'a' }]);
    expect(stderr.match(/^ *printed$/gm)).toHaveLength(1);
    expect(stderr).toMatch(/Warning: no-such-program[\s\S]*exited with code 3[\s\S]*did not run:\n {2}git init/);
  }
});

test('shell syntax in a command is refused', async () => {
  const box = sandbox();
  box.config(oneTask({ actions: [{ type: 'exec', command: 'git init && git add .' }] }));
  expect(await box.run('--dir cfg app')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('commands run without one'),
  });
});

test.skipIf(isWindows).each(['Ctrl-C', 'SIGTERM'])(
  '%s during a slow command leaves no process and no temp folder',
  async (how) => {
    const box = sandbox();
    const grandchild =
      "process.on('SIGINT', () => {}); require('fs').writeFileSync('pid', String(process.pid)); setTimeout(() => {}, 60000)";
    const slow =
      "process.on('SIGINT', () => {}); require('child_process').spawn('node', ['-e', process.argv[1]], { stdio: 'inherit' })";
    box.config(oneTask({ actions: [{ type: 'exec', command: ['node', '-e', slow, grandchild] }] }));
    const running = how === 'Ctrl-C' ? inTerminal(box, '--dir cfg app') : box.run('--dir cfg app');
    await until(() => box.exists('app/pid') && box.read('app/pid'), 'the command');
    if (how === 'Ctrl-C') await running.answer('Running', CTRL_C);
    else running.child.kill('SIGTERM');
    const { code, screen, stderr } = await (running.end?.() ?? running);
    expect([code, screen ?? stderr]).toEqual([130, expect.stringMatching(/Cancelled\. The files are written.*\s*$/)]);
    await until(() => !isRunning(Number(box.read('app/pid'))), 'the grandchild to end');
    expect(box.snapshot('tmp')).toEqual({});
  },
);

test.skipIf(isWindows)('a command that leaves a daemon behind does not hold up the run', async () => {
  const box = sandbox();
  box.config(
    oneTask({ actions: [{ type: 'exec', command: ['sh', '-c', 'sleep 300 & echo $! > pid; printf started'] }] }),
  );
  const { stderr } = await box.ok('--dir cfg app');
  const pid = Number(box.read('app/pid'));
  expect([isRunning(pid), stderr]).toEqual([true, expect.stringContaining('Running')]);
  process.kill(pid);
});
