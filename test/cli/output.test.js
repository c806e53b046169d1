import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXAMPLE, oneTask, ROOT, sandbox } from '../support/sandbox.js';
import { inTerminal } from '../support/terminal.js';

test('--help has examples, and --version is the package version', async () => {
  const box = sandbox();
  expect((await box.ok('--help')).stdout).toMatch(/Examples:[\s\S]*--branch next[\s\S]*Exit codes/);
  expect((await box.ok('--version')).stdout.trim()).toBe(
    JSON.parse(fs.readFileSync(join(ROOT, 'package.json'))).version,
  );
});

test.each([
  ['--dryrun', 'Did you mean --dry-run?'],
  ['udno', 'Did you mean "undo"?'],
  ['--dir cfg --force --skip-existing', 'cannot be used with'],
  ['--dir cfg --branch next', '--branch does not go with --dir'],
  ['--dir cfg --set name', '--set takes name=value'],
  ['--dir cfg --answers none.json', 'there is no such file'],
  ['--dir cfg --answers -', 'standard input is empty'],
  ['create my-app', 'neither a command nor a source'],
  ['help updat', 'Did you mean "update"?'],
  ['--dir missing', 'There is no folder'],
  ['--dir cfg gitconfig', 'is not a folder'],
  ['cache wipe', 'list, clean'],
])('"%s" exits 2, as JSON too: %s', async (args, message) => {
  const box = sandbox();
  box.config(oneTask({}));
  expect(await box.json(args)).toMatchObject({
    code: 2,
    ok: false,
    error: { kind: 'usage', message: expect.stringContaining(message) },
  });
});

test('--json prints one document and --quiet nothing, whatever hooks and commands print', async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'hook.js', actions: [{ type: 'exec', command: 'node -p 1' }] }, { intro: 'Hello' }), {
    'hook.js': "exports.run = ({ files, log }) => { console.log('noise'); log('noise'); files.write('a', ''); };",
  });
  expect(await box.json('--dir cfg app')).toEqual({
    ...{ code: 0, ok: true, action: 'setup', target: box.path('app'), dryRun: false, source: { dir: '../cfg' } },
    ...{ select: ['main'], answers: {}, warnings: [], files: [{ path: 'a', status: 'created' }] },
    commands: [{ args: ['node', '-p', '1'], cwd: '.', status: 'done' }],
  });
  expect((await box.ok('--dir cfg other --quiet')).all).toBe('');
});

test('a terminal gets colour, unless NO_COLOR is set', async () => {
  const box = sandbox();
  box.config(oneTask({}));
  expect((await inTerminal(box, '--dir cfg one', { env: { NO_COLOR: '' } }).end()).raw).toContain('\u001b[32m');
  expect((await inTerminal(box, '--dir cfg two', { env: { NO_COLOR: '1' } }).end()).raw).not.toContain('\u001b[32m');
});

test('the project made from the example installs and passes its own tests', async () => {
  const box = sandbox();
  const { stdout } = await box.ok(['--dir', EXAMPLE, 'app', '--yes', '--select', 'json,tests,docker']);
  expect(stdout).toMatch(/Done in app\. \d+ files created/);
  await box.exec('npm', ['install'], { cwd: 'app' });
  expect((await box.exec('npm', ['test'], { cwd: 'app' })).stdout).toMatch(/pass 1/);
});

test('the minimal example works', async () => {
  const box = sandbox();
  await box.ok(['--dir', join(ROOT, 'examples/minimal'), 'app', '--yes']);
  expect(box.files()).toEqual({ 'README.md': '# app\n' });
});

test.skipIf(process.platform !== 'linux').each(['routes cfg --json', '--dir cfg app', '--help', '--version'])(
  '"%s" fails when its output cannot be written, but not for a closed pipe',
  async (args) => {
    const box = sandbox();
    box.config(oneTask({}));
    const shell = (rest) =>
      box.start('bash', ['-c', `set -o pipefail; node ${join(ROOT, 'dist/cli.cjs')} ${args} ${rest}`]);
    expect(await shell('> /dev/full')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The output could not be written'),
    });
    expect(await shell('| true')).toMatchObject({ code: 0, stderr: '' });
  },
);
