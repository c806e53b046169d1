import { request } from 'node:http';
import { expect, test } from 'vitest';
import { isWindows, oneTask, sandbox, until } from '../support/sandbox.js';
import { startUi } from '../support/ui.js';

const EMPTY = { routes: {}, answers: {} };

async function served(files = { 't/a.html': '<p>' }, questions = []) {
  const box = sandbox();
  box.config(oneTask({ template: 't', questions }), files);
  return Object.assign(box, await startUi(box, ['--dir', 'cfg', 'app', '--no-open']));
}

const statusOf = (url, { body, ...options } = {}) =>
  new Promise((resolve, reject) => {
    request(url, options, (response) => resolve(response.resume().statusCode))
      .on('error', reject)
      .end(body);
  });

test('a request without the token, or with a foreign Host or Origin, is refused', async () => {
  const { url, ask, exists } = await served();
  const { origin, port } = new URL(url);
  const { filesUrl } = await ask('preview', EMPTY);
  const create = { method: 'POST', body: JSON.stringify({ state: EMPTY, overwrite: {} }) };
  const refused = [
    [`${origin}/`],
    [`${origin}/api/create`, create],
    [`${origin}/${'x'.repeat(32)}/api/create`, create],
    [url, { headers: { host: `rebound.test:${port}` } }],
    [`${url}api/create`, { ...create, headers: { origin: 'http://other.test' } }],
    [`${url}api/create`, { ...create, headers: { origin: 'null' } }],
    [`${origin}${filesUrl}a.html`, { headers: { origin: 'http://other.test' } }],
  ];
  for (const [address, options] of refused) expect(await statusOf(address, options), address).toBe(403);
  expect(await statusOf(`${origin}/${filesUrl.split('/')[1]}/api/create`, create)).toBe(404);
  expect(await statusOf(`${origin}${filesUrl}..%2f..%2fgitconfig`)).toBe(404);
  expect(await statusOf(`${url}api/preview`, { method: 'POST', headers: { 'content-length': 3e6 } })).toBe(413);
  expect(await statusOf(`${url}api/preview`, { method: 'POST', body: '[]' })).toBe(400);
  expect(exists('app')).toBe(false);

  expect([new URL(url).hostname, (await fetch(url)).headers.get('content-security-policy')]).toEqual([
    '127.0.0.1',
    expect.stringContaining("default-src 'none'"),
  ]);
  expect((await fetch(`${origin}${filesUrl}a.html`)).headers.get('content-security-policy')).toMatch(/^sandbox;/);
});

test('a secret is masked in the preview in any form, and left out of the saved answers and the command line', async () => {
  const box = await served({ 't/env.ejs': '<%= token %> <%= btoa("u:" + token) %>' }, [
    { name: 'token', type: 'password' },
    { name: 'user' },
  ]);
  const state = { routes: {}, answers: { token: 's3cret', user: 'me' } };
  const preview = await box.ask('preview', state);
  const [file, saved] = [await box.ask('file', { id: preview.id, path: 'env' }), await box.ask('save', state)];
  expect([file.text, saved.answers]).toEqual([`******** ${btoa('u:********')}`, { user: 'me' }]);
  expect(preview.commandLine).toMatch(/--set user=me$/);
  expect(JSON.stringify(preview)).not.toContain('s3cret');
  await (await box.post('create', { state, overwrite: {} })).text();
  expect(box.read('app/env')).toBe(`s3cret ${btoa('u:s3cret')}`);
});

test('a project that has its secret can be updated without it', async () => {
  const box = await served({ 't/env.ejs': '<%= token %>\n' }, [{ name: 'token', type: 'password', required: true }]);
  await box.ok('--dir cfg app --set token=s3cret');
  const { fields, files } = await box.ask('preview', EMPTY);
  expect([fields[0].error, files[0].status]).toEqual([undefined, 'kept']);
  expect(await (await box.post('create', { state: EMPTY, overwrite: {} })).text()).toContain('"type":"done"');
  expect(box.read('app/env')).toBe('s3cret\n');
});

test('a conflict that the page did not show is never overwritten', async () => {
  const box = await served();
  box.write('app', { 'a.html': 'mine' });
  expect(await (await box.post('create', { state: EMPTY, overwrite: {} })).text()).toContain('"kind":"conflict"');
  expect(box.snapshot()).toEqual({ 'a.html': 'mine' });
});

test.skipIf(isWindows)('the browser is opened at an address that works once, and Ctrl-C ends the server', async () => {
  const box = sandbox();
  box.config(oneTask({}));
  box.write('.', { browser: { text: `#!/bin/sh\necho "$1" > ${box.path('opened')}\n`, mode: 0o755 } });
  const { url, running } = await startUi(box, ['--dir', 'cfg', 'app'], { env: { BROWSER: box.path('browser') } });
  await until(() => box.exists('opened') && box.read('opened'), 'the browser');
  const opened = box.read('opened').trim();
  expect([(await fetch(opened)).url, (await fetch(opened)).status]).toEqual([url, 403]);
  expect((await box.run(['ui', '--dir', 'cfg', '--no-open', '--port', new URL(url).port])).stderr).toContain(
    'is in use',
  );
  running.child.kill('SIGINT');
  expect((await running).code).toBe(0);
});
