import fs from 'node:fs';
import { expect, test } from 'vitest';
import { following } from '../support/following.js';
import { isWindows } from '../support/sandbox.js';

const TEXT = 'one\ntwo\nthree\nfour\nfive\n';
const MARKED = (ours, theirs) => `<<<<<<< project\n${ours}\n=======\n${theirs}\n>>>>>>> config`;

test('check, a dry run, the update with its report, a second update and undo', async () => {
  const box = await following({ a: TEXT, b: TEXT, c: TEXT });
  box.write('app', { b: TEXT.replace('one', 'mine'), c: 'all mine' });
  await box.ok('check app');
  box.commit('cfg', { 'README.md': 'Only docs' }, 'Explain it');
  await box.ok('check app');

  box.evolve({ a: 'new\n', b: TEXT.replace('two', 'theirs'), 'd/e': 'e' });
  const before = box.snapshot();
  expect(await box.run('check app')).toMatchObject({
    code: 4,
    stdout: expect.stringMatching(/updated +a\n +merged +b\n +created +d\/e\n/),
  });
  expect((await box.ok('update app --diff')).stdout).toContain(' mine\n-two\n+theirs\n');
  expect(box.snapshot()).toEqual(before);

  expect((await box.ok('update', { cwd: 'app' })).stdout).toMatch(
    /2 commits.*\n.* Next version\n.* Explain it\n[\s\S]*1 created, 1 updated, 1 merged/,
  );
  expect(box.files()).toMatchObject({ a: 'new\n', b: 'mine\ntheirs\nthree\nfour\nfive\n', c: 'all mine', 'd/e': 'e' });
  const after = box.snapshot();
  expect([(await box.update()).files, box.snapshot()]).toEqual([[], after]);
  await box.ok('undo app');
  expect(box.snapshot()).toEqual(before);
});

test('a deleted file stays deleted, and of two dropped files the edited one stays', async () => {
  const box = await following({ deleted: 'v1', 'old/untouched': 'u', edited: 'e' });
  box.write('app', { deleted: null, edited: 'mine' });
  box.evolve({ deleted: 'v2', old: null, edited: null });
  expect((await box.update()).files).toEqual([
    { path: 'deleted', status: 'kept', reason: 'you deleted it' },
    { path: 'edited', status: 'kept', reason: 'the config dropped it, but you edited it' },
    { path: 'old/untouched', status: 'removed' },
  ]);
  expect(box.files()).toEqual({ '.keep': '', edited: 'mine' });
});

test('edits follow a rename, exact or with changes', async () => {
  const other = 'a\nb\nc\nd\ne\n';
  const box = await following({ exact: TEXT, changed: other });
  box.write('app', { exact: `${TEXT}mine\n`, changed: `mine\n${other}` });
  box.evolve({ exact: null, changed: null, 'src/moved': TEXT, renamed: other.replace('d', 'D') });
  expect((await box.update()).files).toMatchObject([
    { path: 'renamed', from: 'changed', status: 'renamed' },
    { path: 'src/moved', from: 'exact' },
  ]);
  expect(box.files()).toEqual({ '.keep': '', 'src/moved': `${TEXT}mine\n`, renamed: 'mine\na\nb\nc\nD\ne\n' });
});

test('one line changed by both gets markers in a fresh shallow clone with an empty cache, and blocks the next update', async () => {
  const box = await following({ a: TEXT, b: 'v1' });
  box.commit('app', { a: TEXT.replace('one', 'mine') });
  box.git('.', 'clone', '--depth=1', box.url('app'), 'clone');
  box.write('.', { home: null });
  box.evolve({ a: TEXT.replace('one', 'theirs').replace('five', '5'), b: 'v2' });
  expect((await box.run('update clone --trust')).code).toBe(3);
  expect([box.read('clone/a'), box.read('clone/b')]).toEqual([
    `${MARKED('mine', 'theirs')}\ntwo\nthree\nfour\n5\n`,
    'v2',
  ]);

  expect(await box.json('update clone --trust')).toMatchObject({ code: 3, error: { details: ['a'] } });
  box.write('clone', { a: 'resolved\n' });
  await box.ok('update clone --trust');
  expect(box.record('clone').conflicts).toBeUndefined();
});

test('the same change on both sides is no conflict; one path added with two texts is', async () => {
  const box = await following({ same: TEXT });
  box.write('app', { same: `${TEXT}six\n`, both: 'mine\n', twin: 'x' });
  box.evolve({ same: `${TEXT}six\n`, both: 'theirs\n', twin: 'x' });
  expect(await box.update()).toMatchObject({ code: 3, files: [{ path: 'both', status: 'conflict' }] });
  expect(box.read('app/both')).toBe(`${MARKED('mine', 'theirs')}\n`);
});

const manifest = (dependencies, version = '1') => `${JSON.stringify({ version, dependencies }, null, 2)}\n`;

test.each([
  [
    'package.json',
    manifest({ a: '1' }),
    manifest({ a: '1', c: '1' }),
    manifest({ a: '1', b: '1' }),
    manifest({ a: '1', b: '1', c: '1' }),
  ],
  [
    'c.jsonc',
    '{\n  "a": [1]\n}',
    '{\n\t// mine\n\t"a": [1, 2], // why\n}',
    '{\n  "a": [1, 3],\n  "b": 1\n}',
    '{\n\t// mine\n\t"a": [1, 2, 3], // why\n\t"b": 1,\n}',
  ],
  ['c.yml', 'a: 1\n', 'a: 1 # mine\nb:   2\n', 'a: 5\nc: 3\n', 'a: 5 # mine\nc: 3\nb:   2\n'],
  [
    'twice.json',
    '{\n"a": 1,\n"b": 1,\n"c": 1\n}',
    '{\n"x": 1,\n"a": 1,\n"b": 1,\n"c": 1\n}',
    '{\n"a": 1,\n"b": 1,\n"x": 2,\n"c": 1\n}',
    `{\n${MARKED('"x": 1,', '"x": 2,')}\n"a": 1,\n"b": 1,\n"c": 1\n}\n`,
  ],
  [
    'crlf.txt',
    TEXT,
    'mine\r\ntwo\r\nthree\r\nfour\r\nfive\r\n',
    TEXT.replace('five', '5'),
    'mine\r\ntwo\r\nthree\r\nfour\r\n5\r\n',
  ],
  ['untouched-crlf.txt', 'a\nb\n', 'a\r\nb\r\n', 'a\nc\n', 'a\r\nc\r\n'],
  ['yarn.lock', 'v1\n', 'mine\n', 'v2\n', 'mine\n'],
])('%s merges', async (name, base, ours, theirs, expected) => {
  const box = await following({ [name]: base });
  box.write('app', { [name]: ours });
  box.evolve({ [name]: theirs });
  expect([(await box.update()).code, box.read(`app/${name}`)]).toEqual([expected.includes('<<<') ? 3 : 0, expected]);
});

test.skipIf(isWindows)('modes, links and kinds follow; a binary changed by both is put beside', async () => {
  const box = await following({
    script: 'x',
    link: { link: 'script' },
    'logo.png': '\0v1',
    'folder/a': 'a',
    file: 'f',
  });
  box.write('app', { script: 'mine', 'logo.png': '\0mine' });
  box.evolve({
    script: { text: 'x', mode: 0o755 },
    link: { link: 'logo.png' },
    'logo.png': '\0v2',
    folder: 'now a file',
    file: null,
    'file/b': 'b',
  });
  expect((await box.update()).code).toBe(3);
  expect(box.files()).toEqual({
    ...{ '.keep': '', script: '[x]mine', link: '-> logo.png', folder: 'now a file', 'file/b': 'b' },
    ...{ 'logo.png': '\0mine', 'logo.png.from-config': '\0v2' },
  });
});

test('`once` files are created, then left alone', async () => {
  const task = { template: undefined, actions: [{ type: 'copy', from: 't', once: 'src/**' }] };
  const box = await following({ 'src/a': 'v1', 'src/b': 'b' }, { task });
  box.evolve({ 'src/a': 'v2', 'src/b': null, 'src/c': 'c' });
  expect((await box.update()).statuses).toEqual({ 'src/c': 'created' });
});

test('the time, a hidden id and the folder name stay, also in a renamed clone of a colleague', async () => {
  const rest = { questions: [{ name: 'id', hidden: true, default: '{{ Math.random() }}' }] };
  const box = await following(
    { 'a.ejs': '<%= +setup.now %> <%= id %> <%= setup.folder %> <%= setup.user.name %>' },
    { rest },
  );
  fs.renameSync(box.path('app'), box.path('renamed'));
  box.git('.', 'config', '--global', 'user.name', 'A Colleague');
  box.evolve({ b: 'b' });
  expect((await box.json('update renamed')).files).toEqual([{ path: 'b', status: 'created' }]);
});

test.each(['the recorded commit is gone', 'v1 no longer runs'])(
  'when %s, untouched files update and edited ones lose nothing',
  async (what) => {
    const box = await following({
      untouched: 'v1',
      edited: 'v1',
      'check.ejs': '<% if (process.env.BROKEN) throw new Error("v1") %>',
    });
    box.write('app', { edited: 'mine' });
    box.evolve({ untouched: 'v2', edited: 'v2', 'check.ejs': 'v2' });
    if (what.includes('gone')) {
      box.write('.', { 'cfg/.git': null, 'home/cache': null });
      box.commit();
    }
    const { code, all } = await box.run('update app', { env: { BROKEN: '1' } });
    expect([code, all]).toEqual([3, expect.stringMatching(/conflict +edited.*edited\.from-config/)]);
    expect(box.files()).toMatchObject({ untouched: 'v2', edited: 'mine', 'edited.from-config': 'v2' });
  },
);

test("a user's file that the config only edits is updated without doubling", async () => {
  const edits = (line, script) => ({
    actions: [
      { type: 'inject', to: 'notes', after: 'top', content: line },
      { type: 'inject', to: 'notes', content: 'steady' },
      { type: 'merge', to: 'p.json', data: { scripts: { a: script, b: 'b' } } },
      { type: 'move', from: 'was', to: 'is' },
      { type: 'inject', to: 'doomed', after: 'x', content: 'y' },
    ],
  });
  const existing = { notes: 'top\nmine\n', 'p.json': '{\n  "name": "mine"\n}\n', was: 'w', doomed: 'x\n' };
  const box = await following({}, { task: edits('v1', 'a1'), existing });
  box.write('app', { 'p.json': box.read('app/p.json').replace('"b": "b"', '"b": "my own"'), doomed: null });
  for (const version of [2, 3]) {
    box.evolve({}, edits(`v1\nv${version}`, `a${version}`));
    expect((await box.update()).code).toBe(0);
    expect(box.read('app/notes')).toBe(`top\nv1\nv${version}\nmine\nsteady\n`);
    expect(box.readJson('app/p.json')).toEqual({ name: 'mine', scripts: { a: `a${version}`, b: 'my own' } });
  }
  expect(Object.keys(box.files()).sort()).toEqual(['.keep', 'is', 'notes', 'p.json']);
});

test('migrations run once, in order, before the merge; a new project has them all done', async () => {
  const migrations = [
    {
      id: 'move',
      actions: [
        { type: 'move', from: 'old', to: 'new' },
        { type: 'move', from: 'never-there', to: 'x' },
      ],
    },
    { id: 'note', entry: 'note.js' },
  ];
  const box = await following({ old: 'a\nb\n' });
  box.write('app', { old: 'a\nb\nmine\n' });
  box.write('cfg', {
    'note.js':
      "exports.run = ({ files }) => files.write('log', (files.exists('log') ? 'again ' : '') + files.exists('new'));",
  });
  box.evolve({ old: null, new: 'X\nY\nZ\n'.replace('Z', 'b') }, {}, { migrations });
  expect(await box.update()).toMatchObject({
    code: 0,
    migrations: ['move', 'note'],
    statuses: { new: 'renamed', log: 'created' },
  });
  box.evolve({ more: '' });
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', new: 'X\nY\nb\nmine\n', log: 'true', more: '' });

  await box.ok([box.url(), 'fresh']);
  expect([box.record('fresh').migrations, box.exists('fresh/log')]).toEqual([['move', 'note'], false]);
});

test('a migration that fails, or would lose an edit, changes nothing', async () => {
  const box = await following({ a: 'v1', b: 'b' });
  box.write('app', { b: 'mine' });
  const before = box.snapshot();
  box.evolve({ a: 'v2' }, {}, { migrations: [{ id: 'm', actions: [{ type: 'remove', path: 'b' }] }] });
  expect([(await box.update()).code, box.snapshot()]).toEqual([3, before]);
  box.evolve(
    {},
    {},
    { migrations: [{ id: 'm', actions: [{ type: 'inject', to: 'a', after: 'nope', content: 'x' }] }] },
  );
  expect([(await box.update()).code, box.snapshot()]).toEqual([2, before]);
});

test.skipIf(isWindows)('a file that the config renames keeps the permissions that the user gave it', async () => {
  const names = ['same', 'changed', 'migrated'];
  const textOf = (name) => TEXT.replaceAll('\n', ` ${name}\n`);
  const box = await following(Object.fromEntries(names.map((name) => [name, textOf(name)])));
  for (const name of names) fs.chmodSync(box.path('app', name), 0o600);
  box.evolve(
    {
      same: null,
      changed: null,
      migrated: null,
      same2: textOf('same'),
      changed2: `${textOf('changed')}six\n`,
      migrated2: textOf('migrated'),
    },
    {},
    { migrations: [{ id: 'm', actions: [{ type: 'move', from: 'migrated', to: 'halfway' }] }] },
  );
  await box.update();
  expect(names.map((name) => fs.statSync(box.path('app', `${name}2`)).mode & 0o777)).toEqual([0o600, 0o600, 0o600]);
});
