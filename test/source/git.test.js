import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseSource, withoutCredentials } from '../../src/source/source.ts';
import { serveGit } from '../support/git-server.js';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';
import { ENTER, inTerminal } from '../support/terminal.js';

function repository(files = { 't/a.txt': 'one\n' }) {
  const box = sandbox();
  box.config(oneTask({ template: 't' }));
  return Object.assign(box, { first: box.commit('cfg', files) });
}

describe('refs', () => {
  test("the remote's HEAD, a branch, a tag, a range and a commit are each used", async () => {
    const box = repository({ 't/a.txt': 'master' });
    box.git('cfg', 'branch', '-m', 'master');
    box.git('cfg', 'checkout', '-b', 'feature/x');
    const tagged = box.commit('cfg', { 't/a.txt': 'tag' });
    box.git('cfg', 'tag', '-a', 'v1.2.0', '-m', 'Release');
    const middle = box.commit('cfg', { 't/a.txt': 'commit' });
    box.commit('cfg', { 't/a.txt': 'feature' });
    box.git('cfg', 'tag', 'v2.0.0');
    box.git('cfg', 'checkout', '-b', 'trunk', 'master');
    box.commit('cfg', { 't/a.txt': 'trunk' });

    const cases = [
      [[box.url()], 'trunk'],
      [[box.url(), '--branch', 'feature/x'], 'feature'],
      [[`${box.url()}#v1.2.0`], 'tag'],
      [[box.url(), '-b', 'semver:^1.0'], 'tag'],
      [[box.url(), '-b', middle.slice(0, 8)], 'commit'],
      [['cfg', '-b', box.first], 'master'],
    ];
    for (const [index, [args, expected]] of cases.entries()) {
      await box.ok([...args, `app${index}`]);
      expect(box.read(`app${index}/a.txt`)).toBe(expected);
    }
    expect(box.record('app2').source).toEqual({ url: box.url(), ref: 'v1.2.0', commit: tagged });

    const unknown = await box.run([box.url(), 'app', '-b', 'trnuk']);
    expect(unknown.code).toBe(2);
    expect(unknown.stderr).toMatch(/Did you mean "trunk"[\s\S]*feature\/x, master, trunk[\s\S]*v1\.2\.0/);
    expect((await box.run([box.url(), 'app', '-b', 'deadbeef'])).stderr).toMatch(
      /no branch, tag or commit "deadbeef"[\s\S]*trunk/,
    );
  });

  test('a source or ref that starts with a dash never reaches git', async () => {
    const box = repository();
    for (const args of [
      ['--', '--upload-pack=touch hit'],
      [box.url(), '--branch=--upload-pack=touch hit'],
      [`${box.url()}#-x`],
    ]) {
      const { code, stderr } = await box.run(args);
      expect([code, stderr]).toEqual([2, expect.stringContaining('cannot start with "-"')]);
    }
  });

  test('a server that gives no commit by its hash still serves it, in any language', async () => {
    const box = repository();
    box.commit('cfg', { 't/a.txt': 'later' });
    box.git('.', 'config', '--global', 'protocol.version', '0');
    await box.ok([box.url(), 'app', '-b', box.first], { env: { LANGUAGE: 'de', LC_ALL: 'C.UTF-8' } });
    expect(box.read('app/a.txt')).toBe('one\n');
  });

  test('--subdir picks a folder, and a config in a subfolder is pointed out', async () => {
    const box = sandbox();
    box.config(oneTask({ template: 't' }), { 't/a.txt': 'a' }, 'cfg/web');
    box.commit();
    expect((await box.run([box.url(), 'app'])).stderr).toContain('These folders have one: web');
    expect((await box.run([box.url(), 'app', '--subdir', '../x'])).code).toBe(2);
    await box.ok([box.url(), 'app', '--subdir', 'web']);
    expect(box.files()).toEqual({ 'a.txt': 'a' });
  });
});

describe('addresses', () => {
  test.each([
    ['https://example.test/a/b', 'https://example.test/a/b'],
    ['deploy@example.test:a/b', 'deploy@example.test:a/b'],
    ['ssh://deploy@example.test:2222/a', 'ssh://deploy@example.test:2222/a'],
    ['gh:acme/config', 'https://github.com/acme/config.git'],
    ['gl:acme/team/config#next', 'https://gitlab.com/acme/team/config.git'],
    ['bb:acme/config.git', 'https://bitbucket.org/acme/config.git'],
  ])('%s reaches git as %s', (text, url) => expect(parseSource(text).url).toBe(url));

  test.each([
    ['https://token@example.test/a', 'https://example.test/a'],
    ['https://me:p@ss@example.test/a@b', 'https://example.test/a@b'],
    ['ssh://me:pass@example.test/a', 'ssh://me@example.test/a'],
  ])('%s is stored as %s', (url, stored) => expect(withoutCredentials(url)).toBe(stored));

  test('a token in the URL is in no output, record or cache, on success and on failure', async () => {
    const box = repository();
    const { address } = await serveGit(box, { login: 'me:t0ken-value' });
    const good = await box.ok([`http://me:t0ken-value@${address}/cfg`, 'app', '--verbose', '--json']);
    const bad = await box.run([`http://me:t0ken-wrong@${address}/cfg`, 'other', '--verbose', '--json']);
    expect(bad.code).toBe(1);
    expect(bad.stderr).toContain('refused the login');
    expect(box.record().source.url).toBe(`http://${address}/cfg`);
    expect(good.all + bad.all + box.everythingStored() + JSON.stringify(box.snapshot())).not.toContain('t0ken');
  });
});

describe("the user's git", () => {
  test.skipIf(isWindows)('gets GIT_SSH_COMMAND and the address as typed, and no GIT_DIR', async () => {
    const box = repository();
    box.write('.', {
      ssh: {
        text: `#!/bin/sh\necho "$@" >> ${box.path('ssh.log')}\nfor last; do :; done\nexec sh -c "$last"\n`,
        mode: 0o755,
      },
    });
    const env = {
      GIT_SSH_COMMAND: box.path('ssh'),
      GIT_SSH_VARIANT: 'simple',
      GIT_DIR: box.path('elsewhere'),
      EDITOR: 'vi',
      PAGER: 'less',
    };
    await box.ok([`deploy@example.test:${box.path('cfg')}`, 'app'], { env });
    expect(box.read('ssh.log')).toContain(`deploy@example.test git-upload-pack '${box.path('cfg')}'`);
    expect(box.exists('elsewhere')).toBe(false);
  });

  test('gets a credential helper, insteadOf and proxy variables', async () => {
    const box = repository();
    const server = await serveGit(box, { login: 'me:secret' });
    box.git('.', 'config', '--global', 'credential.helper', '!f() { echo username=me; echo password=secret; }; f');
    const env = {
      GIT_CONFIG_COUNT: '1',
      GIT_CONFIG_KEY_0: 'url.http://localhost:9/.insteadOf',
      GIT_CONFIG_VALUE_0: 'work:',
    };
    await box.ok('work:cfg app', {
      env: { ...env, http_proxy: `http://${server.address}`, no_proxy: '', NO_PROXY: '' },
    });
    expect(server.requests[0]).toMatch(/^http:\/\/localhost:9\/cfg/);
    expect(box.files()).toEqual({ 'a.txt': 'one\n' });
  });

  test('core.autocrlf and global attributes leave files as they are in the repository', async () => {
    const box = repository({ 't/lf.txt': 'a\nb\n', 't/crlf.txt': 'a\r\nb\r\n' });
    box.write('.', { attributes: '* text eol=crlf\n' });
    box.git('.', 'config', '--global', 'core.autocrlf', 'true');
    box.git('.', 'config', '--global', 'core.attributesFile', box.path('attributes'));
    await box.ok([box.url(), 'app']);
    expect(box.files()).toEqual({ 'lf.txt': 'a\nb\n', 'crlf.txt': 'a\r\nb\r\n' });
  });

  test('templates in a submodule arrive, also behind a token and at a commit that is no tip', async () => {
    const box = repository();
    box.commit('parts', { 'b.txt': 'pinned' });
    box.git('cfg', '-c', 'protocol.file.allow=always', 'submodule', 'add', '../parts', 't/parts');
    box.commit();
    box.commit('parts', { 'b.txt': 'later' });
    const { address } = await serveGit(box, { login: 'me:t0ken-value' });
    for (const [app, url] of [
      ['local', box.url()],
      ['remote', `http://me:t0ken-value@${address}/cfg`],
    ]) {
      await box.ok([url, app]);
      expect(box.files(app)).toEqual({ 'a.txt': 'one\n', 'parts/b.txt': 'pinned' });
    }
    expect(box.everythingStored()).not.toContain('t0ken');
  });

  test.skipIf(isWindows)('without git-lfs, a file in LFS is named', async () => {
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 3\n`;
    const box = repository({ '.gitattributes': '*.png filter=lfs\n', 't/logo.png': pointer });
    box.write('bin', { 'git-lfs': { text: '#!/bin/sh\nexit 127\n', mode: 0o755 } });
    const { code, stderr } = await box.run([box.url(), 'app'], { env: { PATH: `${box.path('bin')}:${box.env.PATH}` } });
    expect([code, stderr]).toEqual([1, expect.stringContaining('t/logo.png in Git LFS, and git-lfs is not installed')]);
  });
});

describe('the cache', () => {
  test('follows a force-push, heals, and serves runs side by side', async () => {
    const box = repository();
    await Promise.all([1, 2, 3].map((number) => box.ok([box.url(), `app${number}`])));
    for (const number of [1, 2, 3]) expect(box.files(`app${number}`)).toEqual({ 'a.txt': 'one\n' });

    const cached = Object.keys(box.snapshot('home/cache/configs'));
    fs.truncateSync(
      box.path(
        'home/cache/configs',
        cached.find((path) => path.endsWith('a.txt')),
      ),
    );
    await box.ok([box.url(), 'healed']);
    expect(box.files('healed')).toEqual({ 'a.txt': 'one\n' });
    box.write('home/cache', { compiled: null });
    await box.ok([box.url(), 'compiling', '--yes']);
    for (const path of Object.keys(box.snapshot('home')))
      if (!path.endsWith('/')) fs.truncateSync(box.path('home', path));
    await box.ok([box.url(), 'healed-again']);
    expect(box.files('healed-again')).toEqual({ 'a.txt': 'one\n' });

    box.write('cfg', { 't/a.txt': 'rewritten' });
    box.git('cfg', 'commit', '--all', '--amend', '--no-edit');
    await box.ok([box.url(), 'pushed']);
    expect(box.files('pushed')).toEqual({ 'a.txt': 'rewritten' });
  });

  test('when warm, costs one call of git', async () => {
    const box = repository();
    await box.ok([box.url(), 'first']);
    const { stderr } = await box.ok([box.url(), 'app', '--verbose']);
    expect(stderr.match(/^git \S+/gm)).toEqual(['git ls-remote']);
  });

  test('an unreachable remote offers --offline, which works until the cache is cleaned', async () => {
    const box = repository();
    await box.ok([box.url(), 'first']);
    const before = box.snapshot('home/cache/configs');
    fs.renameSync(box.path('cfg'), box.path('gone'));
    const { code, stderr } = await box.run([box.url(), 'app']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('--offline')]);
    expect(box.snapshot('home/cache/configs')).toEqual(before);
    await box.ok([box.url(), 'app', '--offline']);
    expect(box.files()).toEqual({ 'a.txt': 'one\n' });

    expect((await box.json('cache list')).configs).toMatchObject([
      { url: box.url(), commit: box.first, refs: ['HEAD'] },
    ]);
    box.write('home/cache', { 'not-ours.txt': 'x' });
    await box.ok('cache clean');
    expect((await box.json('cache list')).configs).toEqual([]);
    expect(box.exists('home/cache/not-ours.txt')).toBe(true);
    expect((await box.run([box.url(), 'third', '--offline'])).stderr).toContain('is not in the cache');
  });
});

test('with no source, a terminal asks for one, and offers it the next time', async () => {
  const box = repository();
  box.write('.', { one: {}, two: {} });
  const first = inTerminal(box, '', { cwd: 'one' });
  await first.answer('git URL', box.url(), ENTER);
  expect((await first.end()).code).toBe(0);
  const second = inTerminal(box, '', { cwd: 'two' });
  await second.answer(box.url(), ENTER);
  await second.end();
  expect(box.files('two')).toEqual({ 'a.txt': 'one\n' });
  expect((await box.run([])).code).toBe(2);
});

test('a plain folder given as a source points to --dir', async () => {
  const box = sandbox();
  box.config(oneTask({}));
  expect(await box.run('cfg app')).toMatchObject({ code: 2, stderr: expect.stringContaining('put --dir before it') });
});
