import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { oneTask, RECORD, sandbox } from '../support/sandbox.js';

const lines = (...words) => `${words.map((word) => `line ${word}`).join('\n')}\n`;
const TEXT = lines('a', 'b', 'c', 'd');

describe('a file that the user moved', () => {
  test.each([false, true])('goes on getting updates, with its edits (in git: %s)', async (usesGit) => {
    const box = await following({ 'a.txt': TEXT });
    if (usesGit) box.commit('app');
    box.write('app', { 'a.txt': null, 'mine/b.txt': lines('mine', 'a', 'b', 'c', 'd') });
    if (usesGit) box.commit('app');
    box.evolve({ 'a.txt': lines('a', 'b', 'c', 'd', 'e') });
    expect((await box.update()).statuses).toEqual({ 'mine/b.txt': 'merged' });
    box.evolve({ 'a.txt': null, 'c.txt': lines('a', 'b', 'c', 'd', 'e', 'f') });
    await box.update();
    expect(box.read('app/mine/b.txt')).toBe(lines('mine', 'a', 'b', 'c', 'd', 'e', 'f'));
    expect([box.record().moved, box.exists('app/c.txt'), box.readJson(`app/${RECORD}`).version]).toEqual([
      { 'c.txt': 'mine/b.txt' },
      false,
      2,
    ]);
  });

  test('is not a copy that stood beside it, nor one of two', async () => {
    const box = await following({ 'a.txt': TEXT, 'b.md': TEXT });
    box.commit('app', { 'copy.txt': TEXT });
    box.commit('app', { 'a.txt': null });
    box.commit('app', { 'later.txt': TEXT });
    box.write('app', { 'b.md': null, 'x.md': TEXT, 'y.md': TEXT });
    box.evolve({ 'a.txt': `${TEXT}e\n`, 'b.md': `${TEXT}e\n` });
    const { statuses, warnings } = await box.update();
    expect([statuses, warnings]).toEqual([
      { 'a.txt': 'kept', 'b.md': 'kept' },
      [expect.stringContaining('x.md, y.md')],
    ]);
  });

  test('may be moved to the same place by the config', async () => {
    const box = await following({ 'a.txt': TEXT });
    box.write('app', { 'a.txt': null, 'b.txt': `mine\n${TEXT}` });
    box.evolve({ 'a.txt': null, 'b.txt': `${TEXT}e\n` });
    await box.update();
    expect([box.read('app/b.txt'), box.record().moved]).toEqual([`mine\n${TEXT}e\n`, undefined]);
  });
});

describe('a once file', () => {
  test('moves with its content when an answer changes its name', async () => {
    const actions = [{ type: 'write', to: '{{ pkg }}/main.py', content: '# {{ pkg }}\n', once: true }];
    const box = await following(
      { '{{ pkg }}/init.ejs': '<%= pkg %>\n' },
      { task: { actions }, rest: { questions: [{ name: 'pkg', default: 'a' }] } },
    );
    box.write('app', { 'a/main.py': 'mine\n' });
    await box.update('--set pkg=b');
    expect(box.files()).toEqual({ '.keep': '', 'b/init': 'b\n', 'b/main.py': 'mine\n' });
  });

  test('or when the config does', async () => {
    const once = (to) => ({ actions: [{ type: 'write', to, content: TEXT, once: true }] });
    const box = await following({}, { task: once('a') });
    box.write('app', { a: 'mine\n' });
    box.evolve({}, once('b'));
    await box.update();
    expect(box.files()).toEqual({ '.keep': '', b: 'mine\n' });
  });
});

describe("what the config's commands do", () => {
  const script = (code, more) => ({
    actions: [{ type: 'exec', command: ['node', '-e', `const fs = require('fs'); ${code}`], ...more }],
  });
  const FORMAT = script("fs.writeFileSync('a.js', fs.readFileSync('a.js', 'utf8').replace(/;?\\n/g, ';\\n'))", {
    onUpdate: true,
  });

  test('is not an edit, so a formatted file is updated, merged and undone', async () => {
    const box = await following({ 'a.js': lines('a', 'b', 'c') }, { task: FORMAT });
    expect((await box.json('status app')).files).toEqual([]);
    const before = box.snapshot();
    box.evolve({ 'a.js': lines('x', 'b', 'c') });
    expect((await box.update()).statuses).toEqual({ 'a.js': 'updated' });
    await box.ok('undo app');
    expect(box.snapshot()).toEqual(before);
    box.write('app', { 'a.js': lines('a;', 'b;', 'mine;') });
    expect([(await box.update()).code, box.read('app/a.js')]).toEqual([0, lines('x;', 'b;', 'mine;')]);
    box.evolve({ 'a.js': lines('x', 'b', 'theirs') });
    expect((await box.update()).code).toBe(3);
  });

  test('stays, where a command added something', async () => {
    const box = await following({ a: 'one two\n' }, { task: script("fs.appendFileSync('a', 'by command\\n')") });
    for (const text of ['one two\nthree four\n', 'one two\nthree four\nfive six\n']) {
      box.evolve({ a: text });
      expect([(await box.update()).code, box.read('app/a')]).toEqual([0, `${text}by command\n`]);
    }
  });

  test.each([
    ['only marks', '# tls\nname here\n', "replace('# ', '')", '# tls\nname here\nmore\n', 0, 'tls\nname here\nmore\n'],
    [
      'a word of a line that changes',
      'run NAME fast\n',
      "replace('NAME', 'shop')",
      'run NAME slowly\n',
      0,
      'run shop slowly\n',
    ],
    ['a line beside one that changes', 'a b\n', "concat('key 1\\n')", 'c d\n', 0, 'c d\nkey 1\n'],
    [
      'the very words that change',
      'run NAME\n',
      "replace('NAME', 'shop')",
      'run OTHER\n',
      3,
      expect.stringContaining('run shop'),
    ],
  ])('is not lost, where it changed %s', async (_, text, change, next, code, expected) => {
    const box = await following(
      { a: text },
      { task: script(`fs.writeFileSync('a', fs.readFileSync('a', 'utf8').${change})`) },
    );
    box.evolve({ a: next });
    expect([(await box.update()).code, box.read('app/a')]).toEqual([code, expected]);
  });

  test("does not cover the user's space in a string", async () => {
    const box = await following({ 'a.js': "let a = ', '\n" }, { task: FORMAT });
    box.write('app', { 'a.js': "let a = ',';\n" });
    box.evolve({ 'a.js': "const a = ', '\n" });
    expect((await box.update()).code).toBe(3);
  });

  test('gets no hash and no diff, where it wrote a secret', async () => {
    const secret = { rest: { questions: [{ name: 'token', type: 'password' }] }, flags: ['--set', 'token=hunter2222'] };
    const box = await following({ a: 'one\n' }, { task: script("fs.appendFileSync('a', '{{ token }}')"), ...secret });
    expect([box.record().secretFiles, box.record().asLeft]).toEqual([['a'], undefined]);
    expect((await box.ok('status app --diff')).all).not.toContain('hunter2222');
  });

  test('is followed, where one moved a file', async () => {
    const box = await following({ gitignore: 'dist\n' }, { task: script("fs.renameSync('gitignore', '.gitignore')") });
    expect([(await box.json('status app')).files, box.readJson(`app/${RECORD}`).version]).toEqual([[], 1]);
    box.evolve({ gitignore: 'dist\nlogs\n' });
    await box.update();
    expect(box.files()).toEqual({ '.keep': '', '.gitignore': 'dist\nlogs\n' });
  });

  test.each([
    [
      'after it',
      "await exec(['node', 'format.cjs']); await exec('git init'); await exec('git add -A'); await exec('git commit -m first')",
    ],
    ['in the same step', "execSync('node format.cjs && git init && git add -A && git commit -m first')"],
  ])('leaves a clean tree behind a first commit %s', async (_, code) => {
    const box = sandbox();
    box.config(oneTask({ template: 't', entry: 'e.mjs' }), {
      'e.mjs': `import { execSync } from 'node:child_process'; export async function afterAll({ exec }) { ${code} }`,
      't/format.cjs': "require('fs').writeFileSync('a.js', 'let a =\\n  1;\\n')",
      't/a.js': 'let a=1\n',
    });
    box.commit();
    await box.ok([box.url(), 'app']);
    expect(box.git('app', 'status', '--porcelain')).toBe('');
    box.commit('cfg', { 't/a.js': 'let a=2\n' });
    box.git('.', 'clone', 'app', 'clone');
    await box.ok('update app clone');
    expect([box.read('app/a.js'), box.read('clone/a.js')]).toEqual(['let a=2\n', 'let a=2\n']);
  });
});

describe('a renamed question', () => {
  const asking = (question, migrations) => ({ questions: [{ default: '3000', ...question }], migrations });
  const start = () =>
    following({ 'a.ejs': '<%= port %>' }, { rest: asking({ name: 'port' }), flags: ['--set', 'port=8443'] });

  test('keeps its answer', async () => {
    const box = await start();
    box.evolve({ 'a.ejs': '<%= http.port %>!' }, {}, asking({ name: 'http.port', renamedFrom: ['p', 'port'] }));
    expect((await box.update()).warnings).toEqual([]);
    expect([box.read('app/a'), box.record().answers]).toEqual(['8443!', { http: { port: '8443' } }]);
  });

  test('says what is dropped, without renamedFrom', async () => {
    const box = await start();
    box.evolve({ 'a.ejs': '<%= other %>' }, {}, asking({ name: 'other' }));
    expect((await box.update('--yes')).warnings).toEqual([expect.stringContaining('port = "8443"')]);
  });

  test('is converted by a migration, once', async () => {
    const box = await start();
    const migration = '{ id: "m", answers: ({ address }) => ({ address: "host:" + address }) }';
    const code = JSON.stringify(
      oneTask({ template: 't' }, asking({ name: 'address', renamedFrom: 'port' }, ['M'])),
    ).replace('"M"', migration);
    box.commit('cfg', {
      'setup.config.json': null,
      'setup.config.js': `export default ${code}`,
      't/a.ejs': '<%= address %>',
    });
    expect((await box.update()).warnings).toEqual([]);
    box.evolve({ b: '' });
    await box.update();
    expect(box.read('app/a')).toBe('host:8443');
  });

  test('that is no longer a password has to be answered', async () => {
    const box = await following(
      { 'a.ejs': '<%= token %>' },
      { rest: { questions: [{ name: 'token', type: 'password' }] }, flags: ['--set', 'token=hunter2222'] },
    );
    box.evolve({ 'a.ejs': '<%= key %>' }, {}, { questions: [{ name: 'key', renamedFrom: 'token' }] });
    expect([(await box.update('--yes')).code, box.read('app/a')]).toEqual([2, 'hunter2222']);
  });

  test('needs no secret again', async () => {
    const secret = (question) => ({ questions: [{ type: 'password', ...question }] });
    const box = await following(
      { 'a.ejs': 'T=<%= token %>\n' },
      { rest: secret({ name: 'token' }), flags: ['--set', 'token=hunter2222'] },
    );
    box.evolve({ 'a.ejs': 'T=<%= key %>\n', b: '' }, {}, secret({ name: 'key', renamedFrom: ['token'] }));
    expect([(await box.update()).code, box.read('app/a'), box.record().secrets]).toEqual([
      0,
      'T=hunter2222\n',
      ['key'],
    ]);
  });
});

describe('a task', () => {
  const count = { type: 'exec', command: ['node', '-e', "require('fs').appendFileSync('runs', 'x')"] };
  const config = (key, more) => ({
    tasks: [
      { key, name: 'Docker', actions: [{ type: 'write', to: 'Dockerfile', content: 'x' }, count], ...more },
      { key: 'lint', name: 'Lint' },
    ],
    routes: { manyOf: [{ key }, { key: 'lint' }] },
    migrations: [{ id: 'm', actions: [count] }],
  });
  const extending = (...aliases) => ({
    extends: Object.fromEntries(aliases.map((alias) => [alias, './shared'])),
    tasks: [],
    routes: { allOf: aliases.map((key) => ({ key })) },
  });
  async function changing(next) {
    const box = sandbox();
    box.config(config('docker'));
    box.commit();
    await box.ok([box.url(), 'app', '--select', 'docker']);
    box.config(next, { 'shared/setup.config.json': JSON.stringify(config('docker')) });
    box.commit();
    return box;
  }

  test.each([
    ['that is renamed', config('container', { renamedFrom: ['docker'] }), 'container'],
    ['that moves into an extended config', extending('base'), 'base/base:docker'],
  ])('%s stays chosen, and nothing runs again', async (_, next, route) => {
    const box = await changing(next);
    expect(await box.json('update app')).toMatchObject({
      code: 0,
      select: [route],
      warnings: [],
      offered: [],
      migrations: [],
    });
    expect(box.files()).toEqual({ Dockerfile: 'x', runs: 'x' });
  });

  test('that could be either of two is asked for by name', async () => {
    const box = await changing(extending('a', 'b'));
    expect(await box.run('update app --yes')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('several places'),
    });
  });
});

describe('the commit', () => {
  test('is said to be pinned, at a tag or a commit', async () => {
    const box = await following({ a: 'one' });
    box.git('cfg', 'tag', 'v1.0.0');
    for (const ref of ['v1.0.0', box.git('cfg', 'rev-parse', '--short', 'HEAD'), 'semver:^1', 'HEAD']) {
      const pinned = /HEAD|semver/.test(ref) ? undefined : ref;
      expect([(await box.update(`--branch ${ref}`)).pinned, (await box.json('status app')).pinned]).toEqual([
        pinned,
        pinned,
      ]);
      expect((await box.ok('check app')).stdout.includes('--branch')).toBe(pinned !== undefined);
    }
  });

  test('may go back, but over a migration only with --force', async () => {
    const box = await following({ a: 'one' });
    const first = box.git('cfg', 'rev-parse', 'HEAD');
    const migrations = [{ id: 'm', actions: [{ type: 'write', to: 'm', content: '' }] }];
    const second = box.evolve({ a: 'two' }, {}, { migrations });
    box.evolve({ a: 'three' });
    await box.update();
    expect((await box.update(`--branch ${second}`)).warnings).toEqual([expect.stringContaining('goes back')]);
    expect([(await box.update(`--branch ${first}`)).code, box.read('app/a')]).toEqual([2, 'two']);
    expect([(await box.update(`--branch ${first} --force`)).code, box.read('app/a')]).toEqual([0, 'one']);
  });

  test('may go forward past a migration that the author has deleted, however far', async () => {
    const box = await following({}, { rest: { migrations: [{ id: 'm', actions: [] }] } });
    box.evolve({ a: 'a' }, {}, {});
    for (let number = 0; number < 105; number++) box.git('cfg', 'commit', '--allow-empty', '-m', 'More');
    expect(await box.update()).toMatchObject({ code: 0, warnings: [] });
  });
});

test('an execute bit that git will not notice gets a line', async () => {
  const box = await following({ 'run it': 'x' });
  box.commit('app');
  box.git('app', 'config', 'core.fileMode', 'false');
  box.evolve({ 'run it': { text: 'x', mode: 0o755 } });
  expect((await box.update()).warnings).toEqual([expect.stringContaining("git add --chmod=+x -- 'run it'")]);
});
