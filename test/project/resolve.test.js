import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { RECORD, sandbox } from '../support/sandbox.js';
import { DOWN, ENTER, inTerminal } from '../support/terminal.js';

const IN_APP = { cwd: 'app' };
const file = (first, middle, last) =>
  `${[first, 1, 2, 3, middle, 4, 5, 6, last].map((line) => `the ${line}`).join('\n')}\n`;

/** Two hunks in a.txt, and between them a change of the config's that merges. */
async function clashing(prepare) {
  const box = await following({ 'a.txt': file('a', 'b', 'c'), 'b.bin': Buffer.from([0, 1]) });
  box.write('app', { 'a.txt': file('mine', 'b', 'mine'), 'b.bin': Buffer.from([0, 2]) });
  box.evolve({ 'a.txt': file('new', 'merged', 'new'), 'b.bin': Buffer.from([0, 3]) });
  await prepare?.(box);
  return box;
}

test('an update ends with its conflicts, their hunks and the next command', async () => {
  const { stderr } = await (await clashing()).run('update app');
  expect(stderr).toMatch(
    /2 files in conflict:\n {2}a\.txt {2}\(2 hunks\)\n {2}b\.bin .*\nNext: cd app && projectsetup resolve .*\n$/,
  );
});

test.each([
  ['--mine', file('mine', 'merged', 'mine'), '\0\x02'],
  ['--theirs', file('new', 'merged', 'new'), '\0\x03'],
])('%s takes that side of every clash, and keeps what merged', async (flag, text, binary) => {
  const box = await clashing((each) => each.update());
  const marked = box.snapshot();
  expect((await box.run('resolve', IN_APP)).code).toBe(3);
  await box.ok(`resolve ${flag} --dry-run`, IN_APP);
  expect(box.snapshot()).toEqual(marked);
  await box.ok(`resolve ${flag}`, IN_APP);
  expect([box.files(), box.record().conflicts]).toEqual([{ '.keep': '', 'a.txt': text, 'b.bin': binary }, undefined]);
  expect((await box.run('check app')).code).toBe(0);
  await box.ok('undo app');
  expect(box.snapshot()).toEqual(marked);
});

test('an undo that would leave the markers behind and forget them is refused', async () => {
  const box = await clashing((each) => each.update());
  box.write('app', { 'a.txt': `${box.read('app/a.txt')}more\n` });
  const before = box.snapshot();
  expect(await box.json('undo app')).toMatchObject({ code: 3, error: { details: ['a.txt'] } });
  expect(box.snapshot()).toEqual(before);
  await box.ok('undo app --force');
});

test('a path settles only that file', async () => {
  const box = await clashing((each) => each.update());
  await box.ok('resolve b.bin --theirs', IN_APP);
  expect((await box.json('status app')).files).toEqual([{ path: 'a.txt', status: 'conflict', hunks: 2 }]);
  expect((await box.run('resolve b.bin --theirs', IN_APP)).code).toBe(2);
});

test.each([
  ["a heading's underline", 'x y\n', 'Install\n=======\n', 'Running\n=======\nfast\n'],
  ['CRLF', 'x y\r\nz\r\n', 'a b\r\nz\r\n', 'c d\r\nz\r\n'],
  ['no final line end', 'x y\nz', 'a b\nz', 'c d\nz'],
])('either side comes back exactly, with %s', async (_, base, mine, theirs) => {
  const box = await following({ 'a.md': base });
  box.write('app', { 'a.md': mine });
  box.evolve({ 'a.md': theirs });
  await box.update();
  for (const [flag, text] of [
    ['--mine', mine],
    ['--theirs', theirs],
  ]) {
    await box.ok(`resolve ${flag}`, IN_APP);
    expect(box.read('app/a.md')).toBe(text);
    await box.ok('undo app');
  }
});

test('the install that a conflict held back runs', async () => {
  const manifest = (name) => `{\n  "name": "${name}"\n}\n`;
  const box = await following({ 'package.json': manifest('a') });
  box.write('.', { 'lib/package.json': '{ "name": "lib", "version": "1.0.0" }', 'app/package.json': manifest('mine') });
  box.evolve(
    { 'package.json': manifest('new') },
    { actions: [{ type: 'install', dependencies: { lib: 'file:../lib' } }] },
  );
  expect([(await box.update()).code, box.exists('app/node_modules')]).toEqual([3, false]);
  box.evolve({ later: 'x' });
  await box.ok('resolve --mine', IN_APP);
  expect([box.exists('app/node_modules/lib'), box.exists('app/later'), box.record().due]).toEqual([
    true,
    false,
    undefined,
  ]);
});

describe('in a terminal', () => {
  test('each hunk is asked about, and can be edited', async () => {
    const box = await clashing((each) => each.update());
    box.write('.', { 'edit.cjs': "require('fs').writeFileSync(process.argv[2], 'by hand')" });
    const terminal = inTerminal(box, 'resolve', { ...IN_APP, env: { VISUAL: `node ${box.path('edit.cjs')}` } });
    await terminal.answer('Keep which?', DOWN, DOWN, ENTER);
    await terminal.answer('hunk 2 of 2');
    await terminal.answer('Decide later', DOWN, DOWN, DOWN, ENTER);
    await terminal.answer('b.bin could not be merged', ENTER);
    expect((await terminal.end()).code).toBe(0);
    expect(box.files()).toEqual({
      '.keep': '',
      'a.txt': file('mine\nthe new', 'merged', '').replace(/the \n$/, 'by hand\n'),
      'b.bin': '\0\x02',
    });
  });

  test('git sees three sides, until the conflict is settled or undone', async () => {
    const box = await clashing((each) => each.commit('.', { '.gitignore': 'home\ncfg' }) && undefined);
    const status = () => box.git('app', 'status', '--porcelain', '--', 'a.txt');
    await inTerminal(box, 'update app').end();
    expect([1, 2, 3].map((stage) => `${box.git('app', 'show', `:${stage}:./a.txt`)}\n`)).toEqual([
      file('a', 'b', 'c'),
      file('mine', 'b', 'mine'),
      file('new', 'merged', 'new'),
    ]);
    await box.ok('resolve --theirs', IN_APP);
    expect(status()).toBe('M app/a.txt');
    await inTerminal(box, 'undo app').end();
    expect(status()).toBe('UU app/a.txt');
    await box.ok('undo app');
    expect(status()).toBe('');
  });

  test("what is staged is left alone, and so is a script's index", async () => {
    const box = await clashing((each) => each.commit('app'));
    await box.update();
    expect(box.git('app', 'ls-files', '--unmerged')).toBe('');
    await box.ok('undo app');
    box.write('app', { 'a.txt': file('staged', 'b', 'mine') });
    box.git('app', 'add', 'a.txt');
    await inTerminal(box, 'update app').end();
    expect(box.git('app', 'show', ':a.txt')).toContain('staged');
  });

  test('undo asks before it takes back a setup', async () => {
    const box = await following({ a: 'a' });
    expect(await box.json('undo app --dry-run')).toMatchObject({ dryRun: true, removed: ['.keep', RECORD, 'a'] });
    const terminal = inTerminal(box, 'undo app');
    await terminal.answer('was the setup itself', ENTER);
    expect([(await terminal.end()).code, box.exists('app/a')]).toEqual([130, true]);
  });
});

describe('two branches', () => {
  const write = (key, content = key) => ({ key, name: key, actions: [{ type: 'write', to: `${key}.txt`, content }] });
  const config = (b = 'b') => ({
    questions: [{ name: 'port', default: '1' }],
    tasks: [
      write('a'),
      write('b', b),
      ...['x', 'y', 'z'].map((key) => write(key)),
      write('kind', '{{ port }}'),
      write('more', '{{ setup.has("a") && setup.has("b") }}'),
    ],
    routes: {
      allOf: [
        { key: 'kind', routes: { oneOf: [{ key: 'x', default: true }, { key: 'y' }, { key: 'z' }] } },
        { key: 'more', routes: { manyOf: [{ key: 'a' }, { key: 'b' }] } },
      ],
    },
  });

  async function merging(theirs, ours, between) {
    const box = sandbox();
    box.config(config());
    box.commit();
    await box.ok([box.url(), 'app', '--yes']);
    box.commit('app');
    box.git('app', 'switch', '--create', 'other');
    await box.ok(theirs, IN_APP);
    box.commit('app');
    box.git('app', 'switch', 'main');
    between?.(box);
    await box.ok(ours, IN_APP);
    box.commit('app');
    await box.start('git', ['merge', 'other'], IN_APP);
    return box;
  }

  test.each([false, true])('each adds a task, and neither is lost (markers committed: %s)', async (isCommitted) => {
    const box = await merging('add a', 'add b');
    if (isCommitted) box.commit('app');
    expect(await box.run('update app')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('projectsetup resolve'),
    });
    await box.ok('resolve', IN_APP);
    await box.ok([box.url(), 'fresh', '--yes', '--select', 'a,b']);
    expect({ ...box.record(), changedAt: undefined }).toEqual(box.record('fresh'));
    expect(box.read('app/more.txt')).toBe('true');
  });

  test("one adds a task while the other updates, and that task's files catch up", async () => {
    const box = await merging('add b', 'update', (each) => each.config(config('newer')) ?? each.commit());
    await box.ok('resolve', IN_APP);
    await box.ok('update app');
    expect(box.read('app/b.txt')).toBe('newer');
  });

  test('a change that only one branch took goes, if the config has taken it back', async () => {
    const box = await following({ 'a.txt': file('a', 'b', 'c') });
    box.commit('app');
    const updateOn = async (branch, version, edit = (text) => text) => {
      box.git('app', 'switch', '--force-create', branch, 'main');
      box.evolve({ 'a.txt': version });
      await box.update();
      box.commit('app', { 'a.txt': edit(box.read('app/a.txt')) });
    };
    await updateOn('other', file('mistake', 'b', 'c'));
    await updateOn('main', file('a', 'b', 'new'), (text) => text.replace('the b', 'the mine'));
    await box.start('git', ['merge', 'other'], IN_APP);
    await box.ok('resolve', IN_APP);
    expect(box.read('app/a.txt')).toBe(file('a', 'mine', 'new'));
  });

  test('two answers to one question need a person', async () => {
    const box = await merging('update --set port=2', 'update --set port=3');
    expect(await box.run('resolve', IN_APP)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('differ on port'),
    });
    expect((await box.ok('resolve --theirs', IN_APP)).stderr).toContain("git's own conflicts in kind.txt");
    expect([box.record().answers, (await box.run('update app')).code]).toEqual([{ port: '2' }, 3]);
  });

  test.each(['--ours', '--theirs'])('a file taken whole with %s comes to fit the record', async (side) => {
    const box = await merging('update --set port=2', 'update --set port=3');
    box.git('app', 'checkout', side, 'kind.txt');
    await box.ok('resolve --mine', IN_APP);
    expect(box.read('app/kind.txt')).toBe('3');
  });

  test('two switches of one choice need a person', async () => {
    const box = await merging('add y --force', 'add z --force');
    expect((await box.run('resolve', IN_APP)).code).toBe(3);
    await box.ok('resolve --mine', IN_APP);
    expect([box.record().select, box.exists('app/y.txt'), box.exists('app/z.txt')]).toEqual([
      ['kind/z', 'more'],
      false,
      true,
    ]);
  });

  test('--select asks before it takes other tasks out', async () => {
    const box = await merging('status', 'add b');
    const terminal = inTerminal(box, 'update app --select a');
    await terminal.answer('--select takes out b', ENTER);
    expect([(await terminal.end()).code, box.exists('app/b.txt')]).toEqual([130, true]);
  });
});
