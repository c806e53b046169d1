import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { following } from '../support/following.js';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';

function packsOf(box) {
  const configs = join(box.env.PROJECTSETUP_HOME, 'cache/configs');
  const folder = join(configs, fs.readdirSync(configs)[0], 'git/objects/pack');
  return fs.readdirSync(folder).flatMap((name) => (name.endsWith('.pack') ? join(folder, name) : []));
}

test('a new commit of the config costs only its difference, and its log is still whole', async () => {
  const box = await following({ 'large.bin': randomBytes(200_000), 'a.txt': '1' });
  for (const version of ['2', '3']) box.evolve({ 'a.txt': version });
  expect((await box.update()).commits).toHaveLength(2);
  box.evolve({ 'a.txt': '4' });
  expect((await box.update()).commits).toHaveLength(1);
  const isLarge = packsOf(box).map((path) => fs.statSync(path).size > 5000);
  expect([box.read('app/a.txt'), isLarge.sort()]).toEqual(['4', [false, false, true]]);
});

test.each([
  ['cut short', (path) => fs.truncateSync(path, 1000)],
  ['changed', (path) => fs.writeFileSync(path, fs.readFileSync(path).fill(7, 50_000, 60_000))],
  ['gone', (path) => fs.rmSync(path)],
])('kept objects that are %s are fetched again', async (_, damage) => {
  const large = randomBytes(200_000);
  const box = await following({ 'large.bin': large, 'a.txt': '1' });
  for (const path of packsOf(box)) {
    fs.chmodSync(path, 0o644);
    damage(path);
  }
  box.evolve({ 'a.txt': '2' });
  await box.ok([box.url(), 'second']);
  expect([box.read('second/a.txt'), fs.readFileSync(box.path('second/large.bin')).equals(large)]).toEqual(['2', true]);
});

test.skipIf(isWindows)("execute bits are git's, where the disk has others", async () => {
  const box = sandbox();
  box.config(oneTask({ template: 't' }), { 't/run.sh': '', 't/notes': '' });
  box.commit();
  box.git('cfg', 'config', 'core.fileMode', 'false');
  box.git('cfg', 'update-index', '--chmod=+x', 't/run.sh');
  box.git('cfg', 'commit', '--message=Make it a program');
  fs.chmodSync(box.path('cfg/t/notes'), 0o755);
  await box.ok('--dir cfg from-folder');
  await box.ok([box.url(), 'first']);
  const cache = join(box.env.PROJECTSETUP_HOME, 'cache/configs');
  for (const path of fs.readdirSync(cache, { recursive: true }))
    if (path.endsWith('run.sh')) fs.chmodSync(join(cache, path), 0o644);
  await box.ok([box.url(), 'from-cache']);
  for (const project of ['from-folder', 'from-cache'])
    expect(box.readJson(`${project}/.projectsetup.json`).setups[0].modes).toEqual({ 'run.sh': '755' });
});
