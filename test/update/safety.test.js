import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { oneTask, RECORD, ROOT, sandbox } from '../support/sandbox.js';
import { ENTER, inTerminal } from '../support/terminal.js';

const move = (from, to) => ({ type: 'move', from, to });
const inject = (to, content) => ({ type: 'inject', to, content });

describe('secrets', () => {
  const rest = {
    questions: [
      { name: 'pw', type: 'password' },
      { name: 'url', default: 'pg://u:{{ pw }}@db' },
    ],
  };
  const withSecret = (templates, options) =>
    following(templates, { rest, flags: ['--set', 'pw=hunter22'], ...options });

  test("replacing one keeps the user's words on its line, and reaches defaults made from it", async () => {
    const box = await withSecret({ 'run.ejs': 'run --password <%= pw %>\n', 'url.ejs': '<%= url %>\n' });
    box.write('app', { run: 'run --password hunter22 --mine\n' });
    expect((await box.update('--set pw=hunter22')).files).toEqual([]);
    expect((await box.update('--set pw=other123')).code).toBe(3);
    expect([box.read('app/run'), box.read('app/url')]).toEqual([
      expect.stringContaining('hunter22 --mine'),
      'pg://u:other123@db\n',
    ]);
  });

  test("one that was injected into the user's file is left alone, or replaced", async () => {
    const box = await withSecret(
      {},
      { task: { actions: [inject('.env', 'PW={{ pw }}')] }, existing: { '.env': 'MINE=1\n' } },
    );
    box.evolve({}, { actions: [inject('.env', 'PW={{ pw }}'), inject('.env', 'NEW=1')] });
    for (const flags of ['', '--set pw=hunter22'])
      expect([(await box.update(flags)).code, box.read('app/.env')]).toEqual([0, 'MINE=1\nPW=hunter22\nNEW=1\n']);
    expect([(await box.update('--set pw=other123')).code, box.read('app/.env')]).toEqual([
      0,
      'MINE=1\nNEW=1\nPW=other123\n',
    ]);
  });

  test('a migration or a new file that reads one asks for it, and no diff shows a recorded one', async () => {
    const box = await withSecret({ 'env.ejs': 'PW=<%= pw %>\n' });
    box.evolve({}, {}, { ...rest, migrations: [{ id: 'a', actions: [inject('env', 'MORE=1')] }] });
    expect((await box.run('check app --diff')).all).toMatch(/^(?![\s\S]*hunter22)[\s\S]*holds a secret/);
    box.evolve({}, {}, { ...rest, migrations: [{ id: 'a', actions: [inject('local', '{{ pw }}')] }] });
    expect((await box.update()).error.details).toEqual([expect.stringContaining('--set pw=')]);
    box.evolve({ 'kind.ejs': '<%= pw.startsWith("hunter") %>' }, {}, rest);
    expect((await box.update()).error.details).toEqual([expect.stringContaining('--set pw=')]);
  });

  test("none leaks through a hook's default or a command, and a weak one hides no file", async () => {
    const box = sandbox();
    const actions = [
      { type: 'exec', command: 'node -e 0 {{ btoa("me:x" + pw) }}' },
      { type: 'write', to: 'postgres.yml', content: '' },
    ];
    box.config(oneTask({ entry: 'h.js', actions }, { questions: [rest.questions[0]] }), {
      'h.js':
        "exports.run = ({ prompt, answers }) => prompt({ name: 'url', default: 'pg://u:' + answers.pw + '@db' });",
    });
    expect((await box.ok('--dir cfg app --yes --set pw=postgres')).all).not.toContain(
      btoa('me:xpostgres').slice(0, 12),
    );
    expect([box.read(`app/${RECORD}`).includes('pg://'), Object.keys(box.record().files)]).toEqual([
      false,
      ['postgres.yml'],
    ]);
    await box.ok('check app');
  });
});

test.skipIf(process.platform !== 'linux')('where names ignore case, a rename of case keeps the file', async () => {
  const box = await following(
    { 'Src/button.tsx': 'a\nb\n', 'old.txt': 'old\n' },
    { existing: { 'readme.md': 'mine' } },
  );
  const options = { env: { NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/ignore-case.cjs'))}` } };
  box.write('app', { 'Src/button.tsx': 'a\nb\nmine\n' });
  const before = box.snapshot();
  const migrations = [{ id: 'm', actions: [move('old.txt', 'OLD.txt')] }];
  box.evolve(
    { Src: null, 'src/Button.tsx': 'a\nb\n', 'old.txt': null, 'OLD.txt': 'old\n' },
    { actions: [move('readme.md', 'README.md')] },
    { migrations },
  );
  await box.ok('update app', options);
  expect(box.files()).toEqual({
    '.keep': '',
    'src/Button.tsx': 'a\nb\nmine\n',
    'OLD.txt': 'old\n',
    'README.md': 'mine',
  });
  await box.ok('undo app', options);
  expect(box.snapshot()).toEqual(before);

  box.config(oneTask({ actions: [move('readme.md', 'README.md')] }), {}, 'other');
  await box.ok('--dir other app --no-record', options);
  expect(box.read('app/README.md')).toBe('mine');
});

test.each([
  [[move('a', 'b')], '--force'],
  [[move('a', 'b/a')], ''],
])('a move %j that cannot land leaves its source', async (actions, flags) => {
  const box = await following({}, { existing: { a: 'first', b: 'second' } });
  box.evolve({}, { actions });
  await box.update(flags);
  expect(box.files()).toMatchObject({ a: 'first', b: 'second' });
});

test('a move that gets another destination takes the file along', async () => {
  const box = await following({}, { task: { actions: [move('f', 'g')] }, existing: { f: 'mine' } });
  box.evolve({}, { actions: [move('f', 'h')] });
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', h: 'mine' });
  box.write('app', { f: 'a new file' });
  box.evolve({}, { actions: [move('f', 'i')] });
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', f: 'a new file', i: 'mine' });
});

test("a line of the user's that equals an old injection is never taken for it", async () => {
  const box = await following(
    {},
    { task: { actions: [inject('f', 'level = 1')] }, existing: { f: '[mine]\n[tool]\n' } },
  );
  box.write('app', { f: '[mine]\n  level = 1\n[tool]\nlevel = 1\n' });
  box.evolve({}, { actions: [inject('f', 'level = 2')] });
  await box.update();
  expect(box.read('app/f')).toBe('[mine]\n  level = 1\n[tool]\nlevel = 1\nlevel = 2\n');
});

test("a file that something of the user's blocks is reported, and arrives once the way is clear", async () => {
  const box = await following({ x: 'file', 'y/a': 'a' });
  box.write('app', { x: 'mine', 'y/mine': 'mine' });
  box.evolve({ x: null, 'x/new': 'something else', y: 'now a file' });
  expect(await box.update()).toMatchObject({ code: 3, statuses: { 'x/new': 'conflict', 'y/': 'conflict' } });
  box.write('app', { x: null });
  expect((await box.update()).statuses).toEqual({ 'x/new': 'created' });
});

test('a file that was there before, or that another config has too, is not removed', async () => {
  const box = await following({ found: 'same', both: 'same' }, { existing: { found: 'same' } });
  box.config(oneTask({ actions: [{ type: 'write', to: 'both', content: 'same' }] }), {}, 'second');
  await box.ok('--dir second app');
  box.evolve({ found: null, both: null });
  expect((await box.update()).statuses).toEqual({ both: 'kept', found: 'kept' });
});

test.each([
  [
    'c.yml',
    'a: 1\n',
    'a: 1\nmine: 0644\n',
    'a: 1\n# why\nv: 3.10\nr: !Ref B\nm: 0755\nn: 12345678901234567890\n',
    'a: 1\n# why\nv: 3.10\nr: !Ref B\nm: 0755\nn: 12345678901234567890\nmine: 0644\n',
  ],
  ['args.json', '["-a"]', '["-a","--mine","2"]', '["-a","--b","2"]', '<<<<<<< project'],
  ['steps.json', '[{"a":1},{"b":1}]', '[{"a":1}]', '[{"a":1},{"b":2}]', '<<<<<<< project'],
  ['held.txt', 'a\n', 'a\nnew\nmine\n', 'a\nnew\n', 'a\nnew\nmine\n'],
])('%s merges without changing what it means', async (name, base, ours, theirs, expected) => {
  const box = await following({ [name]: base });
  box.write('app', { [name]: ours });
  box.evolve({ [name]: theirs });
  await box.update();
  expect(box.read(`app/${name}`).slice(0, expected.length)).toBe(expected);
});

test.each([true, false])(
  "changed edits of the user's file replace the old ones (from commits: %s)",
  async (commits) => {
    const box = sandbox();
    box.write('app', { f: 'mine\n' });
    for (const version of [1, 2, 3]) {
      box.config(`module.exports = { routes: { allOf: [{ key: 'a' }] }, tasks: [{ key: 'a', name: 'A', actions: [
      { type: 'inject', to: 'f', at: 'start', content: 'v${version}' }, { type: 'modify', path: 'f', handler: (text) => text + 'tail${commits ? version : ''}\\n' }] }] };`);
      if (commits) box.commit();
      await box.ok(version === 1 ? '--dir cfg app' : 'update app');
      expect(box.read('app/f')).toBe(`v${version}\nmine\ntail${commits ? version : ''}\n`);
      await box.ok('check app');
    }
  },
);

test('add edits a file that the user kept, takes nothing out, and never lets a direct write replace a file', async () => {
  const box = sandbox();
  const tasks = [
    {
      key: 'a',
      name: 'A',
      actions: [
        { type: 'write', to: 'p.json', content: '{}' },
        { type: 'write', to: 'a', content: '' },
      ],
    },
    { key: 'b', name: 'B', entry: 'h.js', actions: [{ type: 'merge', to: 'p.json', data: { b: 1 } }] },
  ];
  box.config(
    { tasks, routes: { manyOf: [{ key: 'a' }, { key: 'b' }] } },
    { 'h.js': "exports.run = () => require('fs').appendFileSync('ignore', 'dist\\n');" },
  );
  box.write('.', { 'app/p.json': '{ "mine": 1 }', 'app/ignore': '.env\n', 'b.json': '{ "select": ["b"] }' });
  await box.ok('--dir cfg app --select a --skip-existing');
  await box.run('add --answers ../b.json --force', { cwd: 'app' });
  expect(box.files()).toEqual({
    a: '',
    'p.json': '{ "mine": 1, "b": 1 }',
    ignore: '.env\n',
    'ignore.from-config': 'dist\n',
  });
});

test('a file that is saved while an update is being planned stops it', async () => {
  const box = await following({ a: 'v1\n', b: 'v1\n' });
  box.write('cfg', {
    'h.js': `exports.run = () => require('fs').writeFileSync(${JSON.stringify(box.path('app/a'))}, 'saved\\n');`,
  });
  box.evolve({ a: 'v2\n', b: 'v2\n' }, { entry: 'h.js' });
  const record = box.record();
  expect(await box.update()).toMatchObject({ code: 3, error: { details: ['a'] } });
  expect([box.files(), box.record()]).toEqual([{ '.keep': '', a: 'saved\n', b: 'v1\n' }, record]);
});

test('the install does not run over a package.json with markers', async () => {
  const installing = (range) => ({ actions: [{ type: 'install', dependencies: { a: range } }] });
  const box = await following({}, { task: installing('file:one'), flags: ['--no-install'] });
  box.write('app', { 'package.json': box.read('app/package.json').replace('one', 'mine') });
  box.evolve({}, installing('file:two'));
  expect(await box.update()).toMatchObject({ code: 3, commands: [], statuses: { 'package.json': 'conflict' } });
});

test('a new file that shares a few lines with a dropped one is not its rename', async () => {
  const lines = (word) =>
    `${[1, 2, 3, 4, 5, 6].map((number) => `${word} line ${number}\n`).join('')}one in common\ntwo in common\n`;
  const box = await following({ old: lines('old') });
  box.write('app', { old: `mine\n${lines('old')}` });
  box.evolve({ old: null, new: lines('new') });
  expect((await box.update()).statuses).toEqual({ new: 'created', old: 'kept' });
});

test('a password that is typed again changes no line that already holds one, and a generated one can be given', async () => {
  const questions = [{ name: 'pw', type: 'password', message: 'Password', hidden: true, default: 'first-secret' }];
  const box = await following({ '.env.ejs': 'PW=<%= pw %>\n', 'db.ejs': 'u:<%= pw %>@old\n' }, { rest: { questions } });
  box.write('app', { '.env': 'PW=by-hand\n' });
  const renamed = [{ ...questions[0], name: 'key', renamedFrom: 'pw' }];
  box.evolve({ '.env.ejs': 'PW=<%= key %>\n', 'db.ejs': 'u:<%= key %>@new\n' }, {}, { questions: renamed });
  expect((await box.run('update app --yes')).all).toMatch(/needs key again.* \.env.*--set key=/s);
  const terminal = inTerminal(box, 'update app');
  await terminal.answer('Password', 'first-secret', ENTER);
  expect((await terminal.end()).code).toBe(0);
  expect(box.files()).toMatchObject({ '.env': 'PW=by-hand\n', db: 'u:first-secret@new\n' });
});

test('the old migrations of a config that is newly extended do not run, and its later ones do', async () => {
  const box = await following({}, { existing: { mine: 'x' } });
  const company = (...migrations) => box.config(oneTask({}, { migrations }), {}, 'cfg/company');
  const old = { id: 'old', actions: [move('mine', 'wrong')] };
  company(old);
  box.evolve({}, {}, { extends: { co: './company' }, routes: { allOf: [{ key: 'main' }, { key: 'co:main' }] } });
  expect(await box.update()).toMatchObject({ code: 0, migrations: [] });
  company(old, { id: 'new', actions: [move('mine', 'right')] });
  box.commit();
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', right: 'x' });
});

test('a migration that looks for the project outside `files` is told so', async () => {
  const box = await following({});
  box.write('cfg', {
    'idle.js': "exports.run = ({ preview, files }) => preview || files.write('a', '');",
    'busy.js': "exports.run = ({ target, files }) => files.write('b', String(target.length));",
  });
  box.evolve({}, {}, { migrations: ['idle', 'busy'].map((id) => ({ id, entry: `${id}.js` })) });
  expect((await box.update()).warnings).toEqual([expect.stringContaining('Migration "idle" changed nothing')]);
});

test('a password that is typed again need not pass the checks that the config had before', async () => {
  const asking = (pattern) => ({ questions: [{ name: 'pw', type: 'password', message: 'Password', pattern }] });
  const env = (port) => `PW=<%= pw %>\n\nPORT=${port}\n`;
  const box = await following({ '.env.ejs': env(1) }, { rest: asking('^v1'), flags: ['--set', 'pw=v1-secret'] });
  box.write('app', { '.env': 'PW=v2-secret\n\nPORT=1\n' });
  box.evolve({ '.env.ejs': env(2), 'new.ejs': '<%= pw %>' }, {}, asking('^v2'));
  const terminal = inTerminal(box, 'update app');
  await terminal.answer('Password', 'v2-secret', ENTER);
  await terminal.end();
  expect(box.files()).toMatchObject({ '.env': 'PW=v2-secret\n\nPORT=2\n', new: 'v2-secret' });
});

test('the migrations of a config that a task moves into are left out and named, and run once that replaces the task', async () => {
  const box = await following({}, { existing: { mine: 'x' } });
  const using = (key, ...migrations) => {
    box.config({ tasks: [{ key, name: key }], routes: { allOf: [{ key }] }, migrations }, {}, 'cfg/company');
    box.config({ extends: { co: './company' }, tasks: [], routes: { allOf: [{ key: `co:${key}` }] } });
    box.commit();
    return box.update('--yes');
  };
  const old = { id: 'old', actions: [move('mine', 'wrong')] };
  expect(await using('main', old)).toMatchObject({
    migrations: [],
    warnings: [expect.stringContaining('migrations co:old')],
  });
  await using('other', old, { id: 'new', actions: [move('mine', 'right')] });
  expect(box.files()).toEqual({ right: 'x' });
});

test('an injection that the file had by itself is named when its successor is added', async () => {
  const box = await following({}, { task: { actions: [inject('f', 'level = 1')] }, existing: { f: 'level = 1\n' } });
  box.evolve({}, { actions: [inject('f', 'level = 2')] });
  expect((await box.update()).files).toMatchObject([
    { path: 'f', reason: expect.stringContaining('"level = 1" is still there') },
  ]);
});

test("a hook's password that is mistyped changes no line that already holds one", async () => {
  const box = await following({});
  const writing = (...names) => {
    const asked = "(await prompt({ name: 'pw', type: 'password', message: 'Password' })).pw";
    box.write('cfg', {
      'h.cjs': `exports.run = async ({ prompt, files }) => { for (const name of ${JSON.stringify(names)}) files.write(name, 'PW=' + ${asked}); };`,
    });
    box.evolve({}, { entry: 'h.cjs' });
  };
  writing('old');
  await box.update('--set pw=first-secret');
  writing('old', 'new');
  const terminal = inTerminal(box, 'update app');
  await terminal.answer('Password', 'typo-secret', ENTER);
  await terminal.end();
  expect(box.files()).toMatchObject({ old: 'PW=first-secret', new: 'PW=typo-secret' });
});

test('a password that a hook changes in the answers causes no conflict when it is typed again', async () => {
  const hook = (line) => ({
    'h.cjs': `exports.run = ({ answers, files }) => { answers.pw += '!'; files.write('env', 'PW=' + answers.pw + '\\n' + ${line}); };`,
  });
  const box = sandbox();
  box.config(
    oneTask({ entry: 'h.cjs', questions: [{ name: 'pw', type: 'password', message: 'Password' }] }),
    hook("''"),
  );
  box.commit();
  await box.ok([box.url(), 'app', '--set', 'pw=first-secret']);
  box.commit('cfg', hook("'AGAIN=' + answers.pw"));
  const terminal = inTerminal(box, 'update app');
  await terminal.answer('Password', 'first-secret', ENTER);
  await terminal.end();
  expect(box.files()).toEqual({ env: 'PW=first-secret!\nAGAIN=first-secret!' });
});

test('what only the real run could put into a file is not replaced, and a hook that needs it is told why it fails', async () => {
  const hook = (line, read) => ({
    'h.js': `const fs = require('fs'); exports.run = ({ files }) => files.write('a', ${read} + '${line}\\n');`,
  });
  const ifThere = "(fs.existsSync('a') ? fs.readFileSync('a', 'utf8') : '')";
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js' }), hook('old', ifThere));
  box.commit();
  box.write('app', { a: 'mine\n' });
  await box.ok([box.url(), 'app', '--force']);
  box.commit('cfg', hook('new', "fs.readFileSync('a', 'utf8')"));
  expect((await box.json('update app')).error.hint).toContain('files.read');
  box.commit('cfg', hook('new', ifThere));
  expect([(await box.run('update app')).code, box.read('app/a')]).toEqual([
    3,
    '<<<<<<< project\nmine\nold\n=======\nnew\n>>>>>>> config\n',
  ]);
});
