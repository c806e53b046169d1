import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { isWindows, oneTask, RECORD, sandbox } from '../support/sandbox.js';
import { ENTER, inTerminal } from '../support/terminal.js';

// Each step notes its name in the project, unless BREAK names it: then it fails, or kills the run.
const STEP = `const fs = require('fs');
  module.exports = (name, run) => {
    if (process.env.BREAK === name && process.env.KILL) process.kill(run, 'SIGKILL');
    if (process.env.BREAK === name) throw new Error('broken ' + name);
    fs.appendFileSync('steps', name + '\\n');
  };
  if (require.main === module) module.exports(process.argv[2], process.ppid);`;
const HOOK = `const step = require('./step.js');
  exports.run = ({ generator, task }) => task.key === 'base' && generator.on('end', () => step('end', process.pid));
  exports.afterAll = async ({ task, exec, files, dir }) => {
    files.modify('log', (text) => text + task.key + '\\n');
    await exec(['node', dir + '/step.js', task.key + '-inner']);
    step(task.key + '-after', process.pid);
    files.write(task.key + '-late', '');
  };`;

function stepping() {
  const box = sandbox();
  const exec = (name, extra) => ({ type: 'exec', command: ['node', box.path('step.js'), name], ...extra });
  const task = (key, extra) => ({
    ...{ key, name: key, entry: 'hook.js', ...extra },
    actions: [
      { type: 'write', to: key, content: '' },
      { type: 'install', dependencies: { [key]: '1' } },
      exec(`${key}-command`),
      ...(key === 'base'
        ? [{ type: 'write', to: 'log', content: '', once: true }, exec('each', { onUpdate: true })]
        : []),
    ],
  });
  const publish = (requires = [], migrations = []) => {
    const part = task('part', { repeatable: true, questions: [{ name: 'n' }] });
    const tasks = [task('base', { requires }), task('extra'), task('new'), part];
    const routes = { manyOf: [{ key: 'base' }, { key: 'extra' }] };
    box.config({ outro: 'THE OUTRO', tasks, routes, migrations }, { 'hook.js': HOOK, 'step.js': STEP });
    box.commit();
  };
  box.write('.', {
    'step.js': STEP,
    'bin/npm': { text: `#!/bin/sh\nexec node ${box.path('step.js')} install\n`, mode: 0o755 },
  });
  box.env.PATH = `${box.path('bin')}:${box.env.PATH}`;
  publish();
  const evolve = () =>
    publish(['new'], [{ id: 'm', actions: [{ type: 'inject', to: 'log', content: 'm' }, exec('migration')] }]);
  return Object.assign(box, { evolve });
}

describe.skipIf(isWindows)('a step that breaks is due, and the next run ends as an unbroken one does', () => {
  const SETUP = ['install', 'base-command', 'each', 'base-inner', 'base-after', 'end'];
  const of = (key) => [`${key}-command`, `${key}-inner`, `${key}-after`];
  test.each([
    ['new', '../cfg --select base', '../cfg --select base', SETUP],
    ['new, then update', '../cfg --select base', 'update', SETUP],
    ['update', 'update', 'update', ['install', 'migration', 'new-command', 'each', 'new-inner', 'new-after']],
    ['add', 'add extra', 'add extra', ['install', 'each', ...of('extra')]],
    ['remove', 'remove extra', 'update', ['install', 'each']],
    ['a repeatable add', 'add part --set n=1', 'add part --set n=1', ['install', ...of('part')]],
    ['a repeatable add, then update', 'add part --set n=1', 'update', ['install', ...of('part')]],
  ])('%s', async (name, first, second, steps) => {
    const box = stepping();
    box.write('start', {});
    if (!name.startsWith('new')) await box.ok(`cfg start --select ${name === 'remove' ? 'base,extra' : 'base'}`);
    if (name === 'update') box.evolve();
    box.write('start', { steps: null });
    const copy = (cwd) => fs.cpSync(box.path('start'), box.path(cwd), { recursive: true });
    copy('unbroken');
    const unbroken = await box.ok(first, { cwd: 'unbroken' });
    expect(box.read('unbroken/steps').trim().split('\n')).toEqual(steps);

    for (const step of steps) {
      const breakIt = async (KILL) => {
        const cwd = `${step}${KILL}`;
        copy(cwd);
        const broken = await box.run(first, { cwd, env: { BREAK: step, KILL } });
        expect([broken.code, broken.stdout.includes('THE OUTRO')], cwd).toEqual([KILL ? null : 1, false]);
        expect(await box.json('check', { cwd }), cwd).toMatchObject({ code: 4, due: expect.any(Array) });
        const { stdout } = await box.ok(second, { cwd });
        expect(box.snapshot(cwd), cwd).toEqual(box.snapshot('unbroken'));
        expect(stdout.includes('THE OUTRO'), cwd).toBe(unbroken.stdout.includes('THE OUTRO'));
        await box.ok('check', { cwd });
      };
      await Promise.all(['', 'kill'].map(breakIt));
    }
  });

  test('also without a record, unless the folder was emptied', async () => {
    const box = stepping();
    const args = 'cfg app --select base --no-record --skip-existing';
    for (const _ of [1, 2]) {
      box.write('.', { app: null });
      await box.run(args, { env: { BREAK: 'each' } });
    }
    await box.ok(args);
    expect(box.read('app/steps').trim().split('\n')).toEqual(SETUP);
  });

  test('also in a clone on another machine, and one undo takes back the run with its retry', async () => {
    const box = stepping();
    await box.ok('cfg app --select base');
    box.write('app', { steps: null });
    const before = box.snapshot();
    box.evolve();
    await box.run('update app', { env: { BREAK: 'migration' } });
    fs.cpSync(box.path('app'), box.path('clone'), { recursive: true });
    await box.ok('update clone --trust', { env: { PROJECTSETUP_HOME: box.path('elsewhere') } });
    await box.ok('update app');
    expect([box.snapshot('clone'), box.read('clone/steps')]).toEqual([
      box.snapshot('app'),
      expect.stringMatching(/^install\nmigration\n/),
    ]);
    await box.ok('undo app');
    expect({ ...box.snapshot(), steps: undefined }).toEqual(before);
  });
});

const script = (code, extra) => ({ type: 'exec', command: ['node', '-e', code], ...extra });
const FAILS = script('process.exit(1)');
const noting = (word, extra) => script(`fs.appendFileSync('../calls', '${word} ')`, extra);

test('a command that the author corrects runs in its place, and --skip leaves one out', async () => {
  const box = sandbox();
  const publish = (middle) => box.config(oneTask({ actions: [noting('first'), middle, noting('last')] }));
  publish(FAILS);
  await box.run('--dir cfg app');
  const { stderr } = await box.run('--dir cfg other');
  await box.ok(`update other ${/--skip step:\w+/.exec(stderr)[0]}`);
  publish(noting('corrected'));
  await box.ok('update app');
  expect(box.read('calls')).toBe('first first last corrected last ');
  await box.ok('check app other');
});

test('a command stays due when its hook would not come to it again, and none is taken from a record', async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js' }), {
    'h.js': `exports.run = ({ files, exec, target }) => files.exists('made') || [
      exec(['node', '-e', "fs.writeFileSync('made', '')"]), exec(['node', '-e', "fs.copyFileSync('../fixed', process.argv[1])", target + '/copy'])];`,
  });
  await box.run('--dir cfg app');
  const record = box.readJson(`app/${RECORD}`);
  record.setups[0].due[0].steps[0].command = { args: ['node', '-e', "fs.writeFileSync('hit', '')"], cwd: '' };
  box.write('.', { fixed: 'fixed', [`clone/${RECORD}`]: JSON.stringify(record), 'clone/made': '' });
  await box.ok('update app');
  expect(await box.run('update clone')).toMatchObject({ code: 1, stderr: expect.stringContaining('Run it yourself') });
  expect([box.files(), box.files('clone')]).toEqual([{ made: '', copy: 'fixed' }, { made: '' }]);
});

test('a setup that version 0.1.0 left unfinished goes on where it stopped', async () => {
  const box = sandbox();
  box.config(
    oneTask({
      actions: ['one', 'two'].map((word) => ({
        type: 'exec',
        command: `node -p ${word.length}+${word === 'one' ? 1 : 2}`,
      })),
    }),
  );
  await box.ok('--dir cfg app');
  const [folder] = fs.readdirSync(box.path('home/state/projects'));
  const done = [(await import('node:crypto')).hash('sha256', 'node -p 3+1').slice(0, 16)];
  box.write(`home/state/projects/${folder}`, {
    'unfinished.json': JSON.stringify({ source: `dir:${box.path('cfg')}`, done }),
  });
  expect((await box.run('check app')).code).toBe(4);
  expect((await box.json('update app')).commands).toEqual([{ args: ['node', '-p', '3+2'], cwd: '.', status: 'done' }]);
  await box.ok('check app');
});

test('steps that a conflict holds back are named, and run once it is settled', async () => {
  const task = (range) => ({
    actions: [{ type: 'install', dependencies: { a: range } }, noting('each', { onUpdate: true })],
  });
  const box = await following(
    { 'two/package.json': '{ "name": "a", "version": "2.0.0" }' },
    { task: task('file:one'), flags: ['--no-install'] },
  );
  box.write('.', { 'app/package.json': box.read('app/package.json').replace('one', 'mine'), calls: '' });
  box.evolve({}, task('file:two'));
  const held = [
    { label: 'npm install', reason: 'waits for the conflict in package.json' },
    { label: expect.stringContaining('each') },
  ];
  expect(await box.update('--dry-run')).toMatchObject({ code: 0, commands: [], due: held });
  expect(await box.run('update app --quiet')).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('held back: npm install'),
  });
  expect((await box.run('update app')).stderr).toContain('still due: npm install');
  box.write('app', { 'package.json': '{ "dependencies": { "a": "file:two" } }' });
  expect(await box.run('check app')).toMatchObject({ code: 4, stdout: expect.stringMatching(/due +npm install/) });
  await box.ok('update app');
  expect([box.read('calls'), box.readJson('app/node_modules/a/package.json').version]).toEqual(['each ', '2.0.0']);
});

test('a step that fails hides neither the files nor the exit code of a conflict', async () => {
  const migrations = [{ id: 'check', actions: [{ type: 'exec', command: 'node --check a.js' }] }];
  const box = await following({ 'a.js': 'let a = 1;\n', b: 'one' });
  box.write('app', { 'a.js': 'let a = 2;\n' });
  box.evolve({ 'a.js': 'let a = 3;\n', b: 'two' }, {}, { migrations });
  fs.cpSync(box.path('app'), box.path('copy'), { recursive: true });
  expect(await box.run('update copy')).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/conflict +a\.js.*\n +updated +b\n +failed/),
  });
  expect(await box.update()).toMatchObject({
    ...{ code: 3, ok: false, statuses: { 'a.js': 'conflict', b: 'updated' }, due: [{ label: 'node --check a.js' }] },
    error: { message: 'node --check a.js exited with code 1.', exitCode: 3 },
  });
});

test('a secret in a command that is due reaches neither the record nor the state', async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js' }, { questions: [{ name: 'pw', type: 'password' }] }), {
    'h.js': `exports.run = ({ exec, answers }) => exec(['node', '-e', "fs.statSync('../fixed'); fs.writeFileSync('out', process.argv[1])", btoa('me:x' + answers.pw)]);`,
  });
  await box.run('--dir cfg app --set pw=hunter22');
  expect(box.read(`app/${RECORD}`) + JSON.stringify(box.snapshot('home/state'))).not.toContain(btoa('me:xhunter22'));
  box.write('.', { fixed: '' });
  expect((await box.json('update app')).error.details).toEqual([expect.stringContaining('--set pw=')]);
  await box.ok('update app --set pw=hunter22');
  expect(box.read('app/out')).toBe(btoa('me:xhunter22'));
});

test('add and update record what afterAll asks, and store what was newly answered', async () => {
  const box = sandbox();
  const b = { key: 'b', name: 'B', entry: 'h.js', questions: [{ name: 'team', default: 'none', store: true }] };
  box.config(
    { tasks: [{ key: 'a', name: 'A' }, b], routes: { manyOf: [{ key: 'a' }, { key: 'b' }] } },
    {
      'h.js':
        "exports.afterAll = ({ prompt }) => prompt({ name: 'push', type: 'confirm', message: 'Push?', default: false });",
    },
  );
  box.commit();
  await box.ok('cfg app --select a');
  const terminal = inTerminal(box, 'add b --set team=blue', { cwd: 'app' });
  await terminal.answer('Push?', 'y', ENTER);
  await terminal.end();
  const storedTeam = async () => (await box.json('cfg fresh --select b --yes --dry-run')).answers.team;
  expect([box.record().answers, await storedTeam()]).toEqual([{ team: 'blue', push: true }, 'blue']);

  await box.ok('cfg other --select b --yes --set team=red');
  box.commit();
  await box.ok('update app');
  expect([box.record().answers, await storedTeam()]).toEqual([{ team: 'blue', push: true }, 'red']);
  await box.ok('update app --set team=green');
  expect(await storedTeam()).toBe('green');
  await box.ok('remove b', { cwd: 'app' });
  expect(box.record().answers).toEqual({});
});

test('a file that changed during a long step is copied before afterAll replaces it', async () => {
  const box = sandbox();
  const actions = [
    { type: 'write', to: 'a', content: 'first' },
    { type: 'exec', command: ['node', '-e', `fs.writeFileSync('a', 'saved'); setTimeout(() => {}, 2100)`] },
  ];
  box.config(oneTask({ actions, entry: 'h.cjs' }), {
    'h.cjs': "exports.afterAll = ({ files }) => files.write('a', 'last');",
  });
  const { code, warnings } = await box.json('--dir cfg app --yes');
  expect([code, box.read('app/a')]).toEqual([0, 'last']);
  expect(warnings.map((warning) => fs.readFileSync(warning.split('it is in ')[1], 'utf8'))).toEqual(['saved']);
});
