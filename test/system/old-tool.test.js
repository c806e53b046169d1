import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { NOTING_TOOLS, OLD_CONFIGS } from '../support/old-configs.js';
import { sandbox } from '../support/sandbox.js';
import { inTerminal } from '../support/terminal.js';

const cleanUps = [];
const peers = sandbox({ cleanUp: (task) => cleanUps.push(task) });
// yo refuses to run as root.
const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

beforeAll(async () => {
  peers.write('.', { 'package.json': '{}' });
  await peers.exec('npm', ['install', '--ignore-scripts', 'yo@4.3.1', 'generator-projectsetup@0.3.0']);
  execFileSync('chmod', ['a+rx', peers.root]);
});
afterAll(() => {
  for (const task of cleanUps) task();
});

test.each(Object.keys(OLD_CONFIGS))('%s: generator-projectsetup 0.3.0 and we make the same folder', async (name) => {
  const { files, existing, keys } = OLD_CONFIGS[name];
  const box = sandbox();
  box.write('cfg', files);
  box.write('bin', NOTING_TOOLS);
  for (const side of ['old', 'new']) box.write(`${side}/my-app`, existing);
  if (user.uid) execFileSync('chown', ['-R', `${user.uid}:${user.gid}`, box.root]);
  const env = { PATH: `${box.path('bin')}:${box.env.PATH}`, HOME: box.root, NO_UPDATE_NOTIFIER: '1' };

  const yo = [
    process.execPath,
    peers.path('node_modules/yo/lib/cli.js'),
    peers.path('node_modules/generator-projectsetup/generators/app/index.js'),
  ];
  const old = inTerminal(box, ['--no-insight', '--force', '--dir', box.path('cfg')], {
    command: yo,
    cwd: 'old/my-app',
    env,
    ...user,
  });
  for (const step of keys) await old.answer(...step);
  const theirs = await old.end();

  const ours = inTerminal(box, ['--dir', box.path('cfg'), '.'], { cwd: 'new/my-app', env });
  for (const step of keys.filter(({ onlyOld }) => !onlyOld)) await ours.answer(...step);
  const mine = await ours.end();

  expect([theirs.code, mine.code], theirs.screen + mine.screen).toEqual([0, 0]);
  const withoutFolders = (side) => Object.entries(box.files(`${side}/my-app`)).filter(([path]) => !path.endsWith('/'));
  expect(Object.fromEntries(withoutFolders('new'))).toEqual(Object.fromEntries(withoutFolders('old')));
  expect(withoutFolders('new').length).toBeGreaterThan(Object.keys(existing).length);
  const logged = ({ screen }) => screen.match(/^.*LOG .*$/gm)?.map((line) => line.replace(/^.*\r/, '').trim());
  expect(logged(mine)).toEqual(logged(theirs));
});
