import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { oneTask, RECORD, sandbox } from '../support/sandbox.js';

const IN_APP = { cwd: 'app' };
const states = ({ files }) => Object.fromEntries(files.map(({ path, status }) => [path, status]));
const versionOf = (box) => box.readJson(`app/${RECORD}`).version;
const SECRET = { questions: [{ name: 'token', type: 'password' }] };

describe('status', () => {
  test('tells the choices and each file that differs, without trust, the config or a write', async () => {
    const names = ['clash', 'edited', 'gone', 'ignored', 'same'];
    const box = await following(Object.fromEntries(names.map((name) => [name, 'one\n'])), {
      rest: { questions: [{ name: 'port', default: '80' }] },
    });
    await box.ok('ignore ignored', IN_APP);
    box.write('app', { clash: 'mine\n', edited: 'mine\n', gone: null, same: 'one\r\n' });
    const commit = box.evolve({ clash: 'two\n' });
    await box.update();
    box.write('.', { cfg: null });
    const status = await box.json('status app', { env: { PROJECTSETUP_HOME: box.path('other') } });
    expect(status).toMatchObject({
      code: 0,
      source: { commit },
      select: ['main'],
      answers: { port: '80' },
      ignored: ['ignored'],
    });
    expect(status.files).toEqual([
      { path: 'clash', status: 'conflict', hunks: 1 },
      { path: 'edited', status: 'edited' },
      { path: 'gone', status: 'deleted' },
      { path: 'ignored', status: 'ignored' },
    ]);
    expect(box.exists('other/state')).toBe(false);
  });

  test("--diff compares with the project's own commit, and shows no secret", async () => {
    const box = await following(
      { a: 'one\n', 'env.ejs': 'T=<%= token %>\n' },
      { rest: SECRET, flags: ['--set', 'token=hunter2222'] },
    );
    box.write('app', { a: 'one\nmine\n' });
    box.evolve({ a: 'later\n' });
    const { all } = await box.ok('status app --diff');
    expect(all).toContain(' one\n+mine\n');
    expect(all).not.toMatch(/later|hunter2222/);
  });

  test("--diff shows no secret that another config put into this one's file", async () => {
    const box = await following({ a: 'one\n' });
    box.config(oneTask({ actions: [{ type: 'inject', to: 'a', content: '{{ token }}' }] }, SECRET), {}, 'second');
    await box.ok('--dir second app --set token=hunter2222');
    expect((await box.ok('status app --diff')).all).not.toContain('hunter2222');
  });

  test('lists a step that is due', async () => {
    const box = await following({});
    box.evolve({}, { actions: [{ type: 'exec', command: 'node -e process.exit(1)', onUpdate: true }] });
    await box.update();
    expect((await box.json('status app')).due).toMatchObject([{ label: expect.stringContaining('process.exit') }]);
    expect(versionOf(box)).toBe(2);
  });
});

describe('ignore', () => {
  test('stops changes, new files, removals and migrations there, until restore lifts it', async () => {
    const box = await following({ 'docs/a': 'one\n', 'docs/b': 'b\n', c: 'one\n' });
    await box.ok(['ignore', 'docs/**'], IN_APP);
    expect(versionOf(box)).toBe(2);
    const migrations = [{ id: 'm', actions: [{ type: 'move', from: 'docs/a', to: 'z' }] }];
    box.evolve({ 'docs/a': 'two\n', 'docs/b': null, 'docs/new': 'n\n', c: 'two\n' }, {}, { migrations });
    expect((await box.update()).code).toBe(0);
    expect(box.files()).toEqual({ '.keep': '', 'docs/a': 'one\n', 'docs/b': 'b\n', c: 'two\n' });
    expect((await box.run('check app')).code).toBe(0);

    await box.ok('restore docs/new', IN_APP);
    expect(box.record().ignored).toEqual(['docs/**', '!docs/new']);
    await box.ok('restore docs --force', IN_APP);
    expect([box.read('app/docs/a'), box.record().ignored, versionOf(box)]).toEqual(['two\n', undefined, 1]);
  });

  test('says which files may lack changes when a ! lifts it', async () => {
    const box = await following({ a: 'one\n', b: 'one\n', c: 'one\n' });
    await box.ok('ignore a b c', IN_APP);
    box.evolve({ a: 'two\n', c: 'two\n' });
    await box.update();
    expect((await box.json('ignore !a !b', IN_APP)).warnings).toEqual([
      'Updates do not bring what the config changed while a was ignored. To compare: projectsetup restore a --diff',
    ]);
  });

  test('follows a file that the config renames', async () => {
    const box = await following({ 'ci.yml': 'a: 1\n' });
    await box.ok('ignore ci.yml', IN_APP);
    box.evolve({ 'ci.yml': null, 'test.yml': 'a: 1\n' });
    await box.update();
    box.evolve({ 'test.yml': 'a: 2\n' });
    await box.update();
    expect(box.files()).toEqual({ '.keep': '', 'ci.yml': 'a: 1\n' });
  });

  test('takes paths from the working folder, and can be previewed and undone', async () => {
    const box = await following({ 'src/a': 'one\n' });
    const before = box.snapshot();
    expect(states(await box.json('ignore a --dry-run', { cwd: 'app/src' }))).toEqual({ 'src/a': 'ignored' });
    expect(box.snapshot()).toEqual(before);
    expect((await box.json('ignore a', { cwd: 'app/src' })).ignored).toEqual(['src/a']);
    await box.ok('undo', { cwd: 'app/src' });
    expect(box.snapshot()).toEqual(before);
    expect((await box.run('ignore ../x', IN_APP)).code).toBe(2);
    expect((await box.ok('ignore src/b', IN_APP)).stderr).toContain('matches none');
  });
});

describe('restore', () => {
  test("brings back the version of the project's commit, and replaces edits only when told to", async () => {
    const box = await following({ 'd/run': { text: 'one\n', mode: 0o755 }, 'd/b': 'b\n' });
    const before = box.snapshot();
    box.write('app', { 'd/run': null, 'd/b': 'mine\n' });
    const edited = box.snapshot();
    box.evolve({ 'd/b': 'later\n' });
    expect((await box.run('restore d', IN_APP)).code).toBe(3);
    expect(states(await box.json('restore d --force --dry-run', IN_APP))).toEqual({
      'd/b': 'restored',
      'd/run': 'restored',
    });
    expect(box.snapshot()).toEqual(edited);
    await box.ok('restore d --force', IN_APP);
    expect(box.snapshot()).toEqual(before);
    await box.ok('undo app');
    expect(box.snapshot()).toEqual(edited);
  });

  test('refuses a path that the config does not make', async () => {
    const box = await following({ 'readme.md': 'x' });
    expect(await box.run('restore redme.md', IN_APP)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Did you mean "readme.md"'),
    });
  });

  test('needs the secret for a file that holds one, and for no other', async () => {
    const box = await following(
      { a: 'a', 'env.ejs': 'T=<%= token %>\n' },
      { rest: SECRET, flags: ['--set', 'token=hunter2222'] },
    );
    box.write('app', { a: null, env: null });
    await box.ok('restore a', IN_APP);
    expect([(await box.run('restore env', IN_APP)).code, box.exists('app/env')]).toEqual([2, false]);
    await box.ok('restore env --set token=another333', IN_APP);
    expect(box.read('app/env')).toBe('T=another333\n');
    expect(box.read(`app/${RECORD}`)).not.toContain('another333');
  });

  test('puts a file that was kept at the setup under updates', async () => {
    const box = await following({ a: 'one\n' }, { existing: { a: 'mine\n' }, flags: ['--skip-existing'] });
    await box.ok('restore a --force', IN_APP);
    box.evolve({ a: 'two\n' });
    expect((await box.update()).statuses).toEqual({ a: 'updated' });
  });
});

describe('finding projects', () => {
  async function monorepo() {
    const box = await following({ 'src/a': 'one\n' });
    await box.ok([box.url(), 'app/services/x']);
    box.write('app', { 'node_modules/p/.projectsetup.json': '', 'vendor/.git': {}, 'services/docs': {} });
    box.evolve({ 'src/a': 'two\n' });
    return box;
  }

  test('the nearest one above is taken and named, within the repository', async () => {
    const box = await monorepo();
    expect((await box.ok('update', { cwd: 'app/services/x/src' })).stdout).toContain(box.path('app/services/x'));
    expect([box.read('app/services/x/src/a'), box.read('app/src/a')]).toEqual(['two\n', 'one\n']);
    expect((await box.run('status', { cwd: 'app/vendor' })).code).toBe(2);
    expect(await box.run('update app/services/docs')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('It lies in the project'),
    });
  });

  test('in a folder above them, they are named', async () => {
    const box = await monorepo();
    const { code, error } = await box.json('resolve');
    expect([code, error.hint]).toEqual([2, expect.stringContaining('There are projects below it: app. ')]);
  });

  test('an undo too many does not reach the project above', async () => {
    const box = await monorepo();
    await box.ok('undo', { cwd: 'app/services/x' });
    expect([(await box.run('undo', { cwd: 'app/services/x' })).code, box.exists('app/src/a')]).toEqual([2, true]);
  });

  test('--recursive takes all below a folder', async () => {
    const box = await monorepo();
    const { code, projects } = await box.json('check --recursive');
    expect([code, projects.map(({ project }) => project)]).toEqual([4, ['app', 'app/services/x']]);
    expect((await box.json('update --recursive app/services')).projects).toHaveLength(1);
    expect((await box.run('status --recursive cfg')).code).toBe(2);
  });
});

describe('adopt, on a project that follows the config', () => {
  test('--force takes the newest commit without changing a file', async () => {
    const box = await following({ a: 'one\n1\n2\n3\nend\n' });
    const commit = box.evolve({ a: 'two\n1\n2\n3\nend\n', b: 'b\n' });
    const before = box.files();
    expect((await box.run(['adopt', box.url(), 'app'])).code).toBe(2);
    expect((await box.ok('adopt --diff', IN_APP)).stdout).toContain('-one\n+two');
    await box.ok('adopt --force', IN_APP);
    expect([box.files(), box.record().source.commit]).toEqual([before, commit]);
    box.evolve({ a: 'two\n1\n2\n3\nlast\n' });
    await box.update();
    expect(box.files()).toEqual({ ...before, a: 'one\n1\n2\n3\nlast\n' });
  });
});

test('adopt --force keeps track of a file that the config has renamed', async () => {
  const box = await following({ a: 'one\n' });
  box.evolve({ a: null, b: 'one\n' });
  await box.ok('adopt --force', IN_APP);
  box.evolve({ b: 'two\n' });
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', a: 'two\n' });
});

describe('a link that leads out', () => {
  test.each([
    ['a file', { type: 'write', to: 'l', content: 'x' }, '../out/f', { l: 'x' }],
    ['a merge', { type: 'merge', to: 'l.env', data: { B: 1 } }, '../out/f', { 'l.env': 'B=1\n' }],
  ])('is in the way of %s, and never written through', async (_, action, link, forced) => {
    const box = sandbox();
    const name = action.to;
    box.config(oneTask({ actions: [action] }));
    box.write('.', { 'out/f': 'A=mine\n', [`app/${name}`]: { link } });
    expect((await box.run('--dir cfg app')).code).toBe(3);
    await box.ok('--dir cfg app --skip-existing --no-record');
    expect(box.files()).toEqual({ [name]: `-> ${link}` });
    await box.ok('--dir cfg app --force');
    expect([box.files(), box.files('out')]).toEqual([forced, { f: 'A=mine\n' }]);
  });

  test('that stands for a folder is passed over with --skip-existing', async () => {
    const box = sandbox();
    box.config(oneTask({ template: 't' }), { 't/l/f': 'x', 't/a': 'a' });
    box.write('.', { 'out/f': 'mine', 'app/l': { link: '../out' } });
    await box.ok('--dir cfg app --skip-existing');
    box.write('cfg', { 't/l/f': 'y' });
    await box.ok('update app');
    expect([box.files(), box.files('out')]).toEqual([{ a: 'a', l: '-> ../out' }, { f: 'mine' }]);
  });
});

test('a report names every config of the project, and the pin of a later one', async () => {
  const box = await following({ a: 'one\n' });
  box.config(oneTask({ template: 't' }), { 't/b': 'one\n' }, 'second');
  const commit = box.commit('second');
  box.git('second', 'tag', 'v1');
  await box.ok([box.url('second'), 'app', '--branch', 'v1']);
  box.commit('second', { 't/b': 'two\n' });
  expect((await box.json('check app')).otherConfigs).toEqual([
    { source: { url: box.url('second'), ref: 'v1', commit }, pinned: expect.stringContaining('v1') },
  ]);
  const { stdout } = await box.ok('update app');
  expect(stdout).toContain(`and ${box.url('second')}#v1`);
  await box.ok(/projectsetup (update .* HEAD)/.exec(stdout)[1], IN_APP);
  expect(box.read('app/b')).toBe('two\n');
});
