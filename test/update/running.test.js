import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { serveGit } from '../support/git-server.js';
import { isWindows, oneTask, RECORD, ROOT, sandbox } from '../support/sandbox.js';
import { ENTER, inTerminal, SPACE } from '../support/terminal.js';

const counting = (word, extra) => ({
  type: 'exec',
  command: ['node', '-e', `fs.appendFileSync('../calls', '${word} ')`],
  ...extra,
});

describe('commands', () => {
  test('only onUpdate commands, and those of a new task, run again', async () => {
    const main = { entry: 'hook.js', actions: [counting('once'), counting('each', { onUpdate: true })] };
    const box = sandbox();
    const hook =
      "exports.run = ({ exec }) => exec('git init'); exports.afterAll = ({ task }) => require('fs').appendFileSync('../calls', 'after-' + task.key + ' ');";
    box.config(oneTask(main), { 'hook.js': hook });
    box.commit();
    await box.ok([box.url(), 'app']);
    box.write('.', { calls: '' });
    await box.ok('update app');
    expect(box.read('calls')).toBe('');

    const config = oneTask({ ...main, requires: ['new'] });
    box.config({
      ...config,
      tasks: [...config.tasks, { key: 'new', name: 'New', entry: 'hook.js', actions: [counting('new')] }],
    });
    box.commit();
    await box.ok('update app');
    box.commit();
    await box.ok('update app');
    expect(box.read('calls')).toBe('new each after-new each ');
  });

  test('the install runs only when dependencies changed', async () => {
    const installing = (version) => ({ actions: [{ type: 'install', dependencies: { a: version } }] });
    const box = await following({}, { task: installing('1'), flags: ['--no-install'] });
    box.evolve({ other: '' });
    expect((await box.update('--no-install')).commands).toEqual([]);
    box.evolve({}, installing('2'));
    expect((await box.update('--no-install')).commands).toMatchObject([{ args: ['npm', 'install'] }]);
  });

  test('the retry of a setup goes on from the command that failed', async () => {
    const box = sandbox();
    box.config(
      oneTask({
        actions: [counting('first'), { type: 'exec', command: 'node -e "fs.statSync(`../fixed`)"' }, counting('last')],
      }),
    );
    const { stderr } = await box.run('--dir cfg app');
    box.write('.', { fixed: '' });
    const retry = /^ {2}projectsetup (.*)$/m.exec(stderr)[1].replaceAll('"', '');
    await box.ok(retry);
    await box.ok(retry);
    expect(box.read('calls')).toBe('first last ');
  });
});

describe('questions', () => {
  const questions = [{ name: 'a', message: 'Old question', default: 'one' }];

  test('only what is new is asked; check counts it, and --set and --ask change answers', async () => {
    const box = await following({ 'f.ejs': '<%= a %>' }, { rest: { questions } });
    box.evolve(
      { 'f.ejs': '<%= a %> <%= b %>' },
      {},
      { questions: [...questions, { name: 'b', message: 'New question' }] },
    );
    expect(await box.json('check app')).toMatchObject({ code: 4, unanswered: ['New question'] });
    expect((await box.run('update app')).stderr).toContain('--set b=<text>');

    const terminal = inTerminal(box, 'update app');
    await terminal.answer('New question', 'two', ENTER);
    expect((await terminal.end()).screen).not.toContain('Old question');
    await box.ok('update app --set a=1');
    expect(box.read('app/f')).toBe('1 two');

    for (const [args, typed] of [
      [['update', 'app', '--ask'], 'x'],
      [[box.url(), 'app'], 'y'],
    ]) {
      const again = inTerminal(box, args);
      await again.answer('Old question', typed, ENTER);
      await again.answer('New question (two)', ENTER);
      await again.end();
      expect(box.read('app/f')).toBe(`${typed} two`);
    }
  });

  test('a new choice is announced in a script, and offered once in a terminal', async () => {
    const box = sandbox();
    const tasks = ['a', 'b', 'c'].map((key) => ({
      key,
      name: `Task-${key}`,
      actions: [{ type: 'write', to: key, content: '' }],
    }));
    const offer = (keys) => {
      box.config({ tasks, routes: { manyOf: keys.map((key) => ({ key })) } });
      box.commit();
    };
    offer(['a', 'b']);
    await box.ok([box.url(), 'app', '--select', 'a']);
    offer(['a', 'b', 'c']);
    await box.ok('check app');
    expect((await box.ok('update app')).stdout).toContain('New in the config: c');
    const terminal = inTerminal(box, 'update app');
    await terminal.answer('Task-c', SPACE, ENTER);
    expect((await terminal.end()).screen).not.toContain('Task-b');
    expect(Object.keys(box.files())).toEqual(['a', 'c']);
  });

  test('a secret is never blanked, and is asked for only when the result needs it anew', async () => {
    const rest = { questions: [{ name: 'token', type: 'password', message: 'The token' }] };
    const env = (top) => `${top}\nTOKEN=<%= token %>\nAUTH=<%= btoa('me:' + token) %>\n`;
    const box = await following({ 'env.ejs': env('A=1') }, { rest, flags: ['--set', 'token=s3cret'] });
    box.evolve({ 'env.ejs': env('A=2') });
    expect((await box.run('check app --diff')).all).not.toContain('s3cret');
    await box.ok('update app --yes');
    expect(box.read('app/env')).toBe(`A=2\nTOKEN=s3cret\nAUTH=${btoa('me:s3cret')}\n`);

    box.evolve({ 'hex.ejs': '<%= Buffer.from(token).toString("hex") %>' });
    expect((await box.run('check app')).code).toBe(4);
    expect(await box.run('update app --yes')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--set token='),
    });
    const terminal = inTerminal(box, 'update app');
    await terminal.answer('The token', 's3cret', ENTER);
    expect([(await terminal.end()).code, box.read('app/hex')]).toEqual([0, Buffer.from('s3cret').toString('hex')]);
    expect(box.read(`app/${RECORD}`)).not.toMatch(/s3cret|standin/);
  });

  test('--set rotates a secret', async () => {
    const box = await following(
      { 'env.ejs': 'T=<%= t %>\n' },
      { rest: { questions: [{ name: 't', type: 'password' }] }, flags: ['--set', 't=first'] },
    );
    await box.ok('update app --set t=second');
    expect(box.read('app/env')).toBe('T=second\n');
  });
});

describe('sources', () => {
  test('--branch changes the ref that is followed, ranges included', async () => {
    const box = await following({ a: '1' });
    for (const version of ['1.1.0', '2.0.0']) {
      box.evolve({ a: version });
      box.git('cfg', 'tag', `v${version}`);
    }
    await box.ok('update app --branch semver:^1');
    await box.ok('update app');
    expect([box.read('app/a'), box.record().source.ref]).toEqual(['1.1.0', 'semver:^1']);
  });

  test('a --dir config is found from inside the project, merges from its commit, and can move', async () => {
    const box = sandbox();
    box.config(oneTask({ template: 't' }));
    box.commit('cfg', { 't/a': '1\n2\n3\n' });
    await box.ok('--dir ./cfg mono/packages/app');
    box.commit('mono', { 'packages/app/a': 'mine\n2\n3\n' });
    box.write('cfg', { 't/a': '1\n2\nuncommitted\n' });
    const inside = { cwd: 'mono/packages/app' };
    await box.ok('update', inside);
    expect(box.read('mono/packages/app/a')).toBe('mine\n2\nuncommitted\n');

    box.commit('cfg', { 't/b': 'b' });
    fs.renameSync(box.path('cfg'), box.path('moved'));
    expect((await box.run('update', inside)).stderr).toContain('--source <git-url> or --dir <folder>');
    await box.ok('update --dir ../../../moved', inside);
    await box.ok(['update', '--source', box.url('moved')], inside);
    expect([box.read('mono/packages/app/b'), box.record('mono/packages/app').source.url]).toEqual([
      'b',
      box.url('moved'),
    ]);
    expect((await box.run('update', { cwd: 'mono' })).stderr).toContain('There is no .projectsetup.json');
  });

  test('another source becomes a second entry, and both update', async () => {
    const box = await following({ a: '1' });
    box.config(oneTask({ actions: [{ type: 'write', to: 'b', content: '1' }] }), {}, 'second');
    await box.ok('--dir second app');
    box.config(oneTask({ actions: [{ type: 'write', to: 'b', content: '2' }] }), {}, 'second');
    box.evolve({ a: '2' });
    expect((await box.update()).statuses).toEqual({ a: 'updated', b: 'updated' });
    expect(box.readJson(`app/${RECORD}`).setups).toHaveLength(2);
  });

  test('many projects share one fetch, go on past a failure and end with a table', async () => {
    const box = await following({ a: '1' });
    const server = await serveGit(box);
    for (const name of ['one', 'two']) await box.ok([`http://${server.address}/cfg`, name]);
    server.requests.length = 0;
    await box.ok('check one two');
    expect(server.requests.filter((url) => url.includes('info/refs'))).toHaveLength(1);
    box.evolve({ a: '2' });
    expect((await box.json('check one two')).projects.map(({ exitCode }) => exitCode)).toEqual([4, 4]);
    const { code, stdout } = await box.run('update one nowhere two');
    expect([code, stdout]).toEqual([
      2,
      expect.stringMatching(/one +1 updated\nnowhere +failed: There is no.*\ntwo +1 updated\n$/),
    ]);
  });

  test.skipIf(isWindows)('a generator-projectsetup config updates', async () => {
    const box = sandbox();
    fs.cpSync(join(ROOT, 'test/fixtures/legacy/config'), box.path('cfg'), { recursive: true });
    box.commit();
    await box.ok([box.url(), 'app', '--select', 'site/lint,site/pages', '--yes']);
    box.write('app', { 'README.md': `${box.read('app/README.md')}Mine.\n` });
    const before = box.files();
    box.commit('cfg', { 'templates/base/README.md': box.read('cfg/templates/base/README.md').replace('# ', '## ') });
    await box.ok('update app');
    expect(box.files()).toEqual({ ...before, 'README.md': `#${before['README.md']}` });
  });
});

describe('trust', () => {
  async function cloned() {
    const box = sandbox();
    box.config(
      `require('fs').writeFileSync(${JSON.stringify(box.path('ran'))}, ''); module.exports = ${JSON.stringify(oneTask({}))};`,
    );
    const commit = box.commit();
    await box.ok([box.url(), 'app']);
    box.write('.', { home: null, ran: null });
    const editRecord = (change) =>
      box.write('app', { [RECORD]: JSON.stringify({ version: 1, setups: [{ ...box.record(), ...change }] }) });
    return Object.assign(box, { head: commit, editRecord });
  }

  test('a source that only the record names is confirmed before any of its code runs', async () => {
    const box = await cloned();
    for (const command of ['update --yes', 'check', 'add main', 'remove main']) {
      expect(await box.run(command, { cwd: 'app' })).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('--trust'),
      });
    }
    const refusing = inTerminal(box, 'update app');
    await refusing.answer('Trust it?', ENTER);
    expect(await refusing.end()).toMatchObject({ code: 130, screen: expect.stringContaining(box.head) });
    expect(box.exists('ran')).toBe(false);

    const agreeing = inTerminal(box, 'update app');
    await agreeing.answer('Trust it?', 'y', ENTER);
    await agreeing.end();
    await box.ok('check app');
  });

  test.each([
    [{ source: { url: 'ext::sh -c touch% hit' } }, 'run another program'],
    [{ source: { url: 'helper://x' } }, 'run another program'],
    [{ source: { url: '--upload-pack=touch hit' } }, 'cannot start with'],
    [{ source: { url: '/x', ref: '--upload-pack=touch hit' } }, 'cannot start with'],
    [{ source: { url: '/x', commit: '--upload-pack=touch hit' } }, 'is damaged'],
    [{ source: { url: '/x', subdir: '../..' } }, 'inside the repository'],
    [{ files: { '../victim': 'x' } }, 'not inside the project'],
    [{ files: { '/etc/victim': 'x' } }, 'not inside the project'],
  ])('a record with %j is refused', async (change, message) => {
    const box = await cloned();
    box.editRecord(change);
    expect(await box.run('update app --trust')).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });

  test.skipIf(isWindows)('a recorded path behind a link is never removed', async () => {
    const box = await following({ victim: 'v' });
    box.write('.', { 'outside/victim': 'v', 'app/out': { link: '../outside' } });
    box.write('app', { [RECORD]: box.read(`app/${RECORD}`).replace('"victim"', '"out/victim"') });
    box.write('.', { 'cfg/.git': null, 'home/cache': null });
    box.commit();
    expect([(await box.update()).code, box.read('outside/victim')]).toEqual([0, 'v']);
  });
});

test.each([
  ['a repository', (box) => [box.url()]],
  ['a folder', () => ['--dir', 'cfg']],
])('--subdir follows a config that moved within %s, and edits still merge', async (_, source) => {
  const box = sandbox();
  box.config(oneTask({ template: 't' }));
  box.commit('cfg', { 't/a': '1\n2\n3\n' });
  await box.ok([...source(box), 'app']);
  box.write('app', { a: 'mine\n2\n3\n' });
  box.config(oneTask({ template: 't' }), { 't/a': '1\n2\nweb\n' }, 'cfg/web');
  box.commit('cfg', { t: null, 'setup.config.json': null });
  expect((await box.run('check app --subdir web')).code).toBe(4);
  await box.ok('update app --subdir web');
  await box.ok('check app');
  expect(box.read('app/a')).toBe('mine\n2\nweb\n');
});

test('a flag that could have no effect is refused, or says so', async () => {
  const box = await following({});
  expect((await box.run('update app app --save-answers a.json')).code).toBe(2);
  expect((await box.json('update app --ask')).warnings).toEqual([expect.stringContaining('--ask asks nothing')]);
});
