import fs from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { describe, expect, test } from 'vitest';
import { serveGit } from '../support/git-server.js';
import { oneTask, sandbox, until } from '../support/sandbox.js';
import { listen } from '../support/servers.js';
import { ENTER, inTerminal } from '../support/terminal.js';

function repository() {
  const box = sandbox();
  box.config(oneTask({ template: 't' }));
  box.commit('cfg', { 't/a': 'one' });
  return box;
}

/** Fails as told, and leaves the cache as it was and no project. */
async function expectRefusal(box, args, message, options) {
  const before = box.snapshot('home/cache/configs');
  expect(await box.run([...args, 'refused'], options)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  });
  expect([box.snapshot('home/cache/configs'), box.snapshot('home/cache/drafts'), box.exists('refused')]).toEqual([
    before,
    {},
    false,
  ]);
}

test('ssh: a key works, a wrong one is refused, and the passphrase prompt reaches the terminal', async () => {
  const box = repository();
  for (const [name, passphrase] of [
    ['host', ''],
    ['good', ''],
    ['wrong', ''],
    ['locked', 'open sesame'],
  ]) {
    await box.exec('ssh-keygen', ['-q', '-t', 'ed25519', '-N', passphrase, '-f', name]);
  }
  const probe = createServer();
  const port = await listen(probe);
  await new Promise((done) => probe.close(done));
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${box.path('host')}`,
    `AuthorizedKeysFile ${box.path('authorized')}`,
  ];
  box.write('.', {
    authorized: box.read('good.pub') + box.read('locked.pub'),
    known: `[127.0.0.1]:${port} ${box.read('host.pub')}`,
    sshd_config: [
      ...settings,
      'StrictModes no',
      'PasswordAuthentication no',
      'KbdInteractiveAuthentication no',
      'UsePAM yes',
      'PidFile none',
    ].join('\n'),
  });
  if (process.getuid() === 0) fs.mkdirSync('/run/sshd', { recursive: true });
  const server = box.start('/usr/sbin/sshd', ['-D', '-e', '-f', box.path('sshd_config')]);
  await until(
    () => server.result.stderr.includes('listening'),
    () => `sshd: ${server.result.stderr}`,
  );

  const url = `ssh://${userInfo().username}@127.0.0.1:${port}${box.path('cfg')}`;
  const withKey = (key) => ({
    env: {
      GIT_SSH_COMMAND: `ssh -F /dev/null -o IdentitiesOnly=yes -o IdentityAgent=none -o UserKnownHostsFile=${box.path('known')} -i ${box.path(key)}`,
    },
  });
  await box.ok([url, 'app'], withKey('good'));
  expect(box.files()).toEqual({ a: 'one' });
  await expectRefusal(box, [url], /Permission denied[\s\S]*refused the login[\s\S]*--offline/, withKey('wrong'));

  const terminal = inTerminal(box, [url, 'typed'], withKey('locked'));
  await terminal.answer('Enter passphrase', 'open sesame', ENTER);
  expect([(await terminal.end()).code, box.files('typed')]).toEqual([0, { a: 'one' }]);
});

describe('HTTP', () => {
  test("a helper, a token and git's own prompt log in; without any, the login is refused", async () => {
    const box = repository();
    const { address } = await serveGit(box, { login: 'me:letmein' });
    const url = `http://${address}/cfg`;
    await box.ok([`http://me:letmein@${address}/cfg`, 'token']);
    await expectRefusal(box, [url], /refused the login/);
    await expectRefusal(box, [`http://me:mistaken@${address}/cfg`], /Authentication failed[\s\S]*refused the login/);

    const terminal = inTerminal(box, [url, 'typed']);
    await terminal.answer('Username', 'me', ENTER);
    await terminal.answer('Password', 'letmein', ENTER);
    await terminal.end();

    box.write('.', { credentials: `http://me:letmein@${address}\n` });
    box.git('.', 'config', '--global', 'credential.helper', `store --file ${box.path('credentials')}`);
    box.commit('cfg', { 't/a': 'two' }, 'Second');
    await box.ok([url, 'helper']);
    expect((await box.ok('update token')).stdout).toContain('Second');
    expect(['token', 'typed', 'helper'].map((app) => box.read(`${app}/a`))).toEqual(['two', 'one', 'two']);
  });

  test('a connection cut mid-fetch leaves the cache intact', async () => {
    const box = repository();
    const server = await serveGit(box);
    const url = `http://${server.address}/cfg`;
    await box.ok([url, 'app']);
    box.commit('cfg', { 't/a': 'two' });
    server.cut = true;
    await expectRefusal(box, [url], /Could not fetch[\s\S]*--offline/);
    server.cut = false;
    await box.ok([url, 'later']);
    expect(box.files('later')).toEqual({ a: 'two' });
  });

  test.each(['http', 'git'])('a %s server that never answers is given up on, and hung up on', async (scheme) => {
    const box = repository();
    let open = 0;
    const port = await listen(createServer((socket) => socket.resume().on('close', () => open--) && open++));
    await expectRefusal(box, [`${scheme}://127.0.0.1:${port}/cfg`], /No answer for 2 seconds/, {
      env: { PROJECTSETUP_GIT_TIMEOUT: '2' },
    });
    await until(() => open === 0, "git's helper to end");
  });
});

test.each([true, false])('a file in Git LFS arrives whole (LFS set up for the user: %s)', async (isSetUp) => {
  const box = repository();
  box.git('cfg', 'lfs', 'install', isSetUp ? '--skip-repo' : '--local');
  box.git('cfg', 'lfs', 'track', '*.bin');
  const bytes = Buffer.alloc(5000, '\0\x01large');
  box.commit('cfg', { 't/asset.bin': bytes });
  expect(box.git('cfg', 'show', 'HEAD:t/asset.bin')).toContain('oid sha256');
  await box.ok([box.url(), 'app']);
  expect(box.files()).toEqual({ a: 'one', 'asset.bin': bytes.toString('latin1') });
});

test('a file that Git LFS has lost stops only the config that holds it', async () => {
  const box = sandbox();
  box.commit();
  box.git('cfg', 'lfs', 'install', '--local');
  box.git('cfg', 'lfs', 'track', '*.bin');
  for (const name of ['web', 'api']) box.config(oneTask({ template: 't' }), { 't/a.bin': `\0${name}` }, `cfg/${name}`);
  box.commit();
  const [, lost] = /sha256:(\w+)/.exec(box.git('cfg', 'show', 'HEAD:api/t/a.bin'));
  box.write('cfg/.git/lfs/objects', { [`${lost.slice(0, 2)}/${lost.slice(2, 4)}/${lost}`]: null });
  expect((await box.ok([box.url(), 'app', '--subdir', 'web'])).stderr).toContain(
    'LFS files in api could not be fetched',
  );
  expect(box.files()).toEqual({ 'a.bin': '\0web' });
  expect((await box.run([box.url(), 'other', '--subdir', 'api'])).code).toBe(1);
  expect(box.exists('other')).toBe(false);
});

test('a missing git or npm is named', async () => {
  const box = repository();
  box.write('.', { bin: {} });
  const env = { PATH: box.path('bin') };
  await expectRefusal(box, [box.url()], /git is not installed/, { env });
  box.write('cfg', { 'package.json': '{ "dependencies": { "a": "file:t" } }' });
  await expectRefusal(box, ['--dir', 'cfg'], /npm is not installed/, { env });
});
