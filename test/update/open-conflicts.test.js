import { expect, test } from 'vitest';
import { following } from '../support/following.js';
import { oneTask } from '../support/sandbox.js';

const LINES = Array.from({ length: 12 }, (_, index) => `line ${index}\n`).join('');

/** A project whose `a` has the config's version beside it. */
async function inConflict() {
  const box = await following({ a: '\0first', other: 'old' });
  box.write('app', { a: LINES.replace('line 1', 'mine') });
  box.evolve({ a: LINES.replace('line 5', 'second') });
  expect((await box.update()).statuses).toEqual({ a: 'conflict', 'a.from-config': 'created' });
  return box;
}

test('a file beside is named by every update until it is resolved, and other files still arrive', async () => {
  const box = await inConflict();
  const { code, all } = await box.run('update app');
  expect([code, all]).toEqual([3, expect.not.stringContaining('Up to date')]);
  box.evolve({ other: 'new' });
  expect(await box.update()).toMatchObject({
    code: 0,
    statuses: { other: 'updated' },
    warnings: [expect.stringContaining('a is still in conflict')],
  });
  await box.ok('resolve --mine', { cwd: 'app' });
  expect(await box.update()).toMatchObject({ code: 0, files: [] });
});

test.each([
  ['changes it again', 'a', LINES.replace('line 5', 'second').replace('line 9', 'third')],
  ['renames it', 'b', LINES.replace('line 5', 'second')],
  ["takes over the user's version", 'a', LINES.replace('line 1', 'mine')],
])('when the config %s first, --theirs gives its latest version', async (_, path, latest) => {
  const box = await inConflict();
  box.evolve({ a: null, [path]: latest });
  await box.update();
  await box.ok('resolve --theirs', { cwd: 'app' });
  expect(box.read(`app/${path}`)).toBe(latest);
  await box.ok('check app');
});

test('restoring a moved file under its old name says that the moved one is left behind', async () => {
  const box = await following({ a: LINES });
  box.write('app', { a: null, moved: LINES });
  box.evolve({ a: `${LINES}more\n` });
  await box.update();
  expect((await box.json('restore a', { cwd: 'app' })).files).toMatchObject([
    { path: 'a', status: 'restored' },
    { path: 'moved', status: 'kept', reason: 'it is your own from now on, and updates go to a' },
  ]);
});

test('--yes says when it leaves a new question empty', async () => {
  const box = await following({});
  box.evolve({}, {}, { questions: [{ name: 'team' }, { name: 'port', default: '' }] });
  expect((await box.update('--yes')).warnings).toEqual([expect.stringContaining('"team" has no default')]);
  box.evolve({ a: '' });
  expect((await box.update('--yes')).warnings).toEqual([]);
});

test('status counts files that could not be written among those from the config', async () => {
  const box = await following({});
  box.write('app', { docs: 'mine' });
  box.evolve({ 'docs/a.md': 'a', 'docs/b.md': 'b' });
  expect((await box.update()).code).toBe(3);
  expect((await box.ok('status app')).stdout).toContain('3 files from the config: 2 in conflict.');
});

test("the config's version moves along when the config renames the file", async () => {
  const box = await inConflict();
  box.evolve({ a: null, b: box.read('cfg/t/a') });
  expect(await box.update()).toMatchObject({ code: 3, warnings: [] });
  await box.ok('resolve --mine', { cwd: 'app' });
  expect(Object.keys(box.files()).sort()).toEqual(['.keep', 'b', 'other']);
});

test('a file that is moved with its markers does not pass for settled, and one that is deleted does', async () => {
  const box = await following({ a: LINES });
  box.write('app', { a: LINES.replace('line 1', 'mine') });
  box.evolve({ a: LINES.replace('line 1', 'theirs') });
  await box.update();
  box.write('app', { a: null, 'lib/z': box.read('app/a') });
  for (const command of ['resolve --mine', 'check'])
    expect(await box.json(command, { cwd: 'app' })).toMatchObject({ code: 3, error: { details: ['lib/z'] } });
  box.write('app', { lib: null });
  await box.ok('resolve --mine', { cwd: 'app' });
});

test("the config's version also moves along with a migration", async () => {
  const box = await inConflict();
  box.evolve(
    { a: null, b: box.read('cfg/t/a') },
    {},
    { migrations: [{ id: 'm', actions: [{ type: 'move', from: 'a', to: 'b' }] }] },
  );
  expect((await box.update()).warnings).toEqual([expect.stringMatching(/^b is still in conflict.* b\.from-config/)]);
  expect((await box.run('check app')).code).toBe(3);
});

test('an onUpdate command waits until the markers are gone', async () => {
  const command = ['node', '-e', "fs.copyFileSync('a', 'copy')"];
  const box = await following({ a: 'old\n' }, { task: { actions: [{ type: 'exec', command, onUpdate: true }] } });
  box.write('app', { a: 'mine\n' });
  box.evolve({ a: 'new\n' });
  expect([(await box.update()).code, box.read('app/copy')]).toEqual([3, 'old\n']);
  await box.ok('resolve --theirs', { cwd: 'app' });
  expect(box.read('app/copy')).toBe('new\n');
});

test("a second config waits for the first one's conflict in a file of both", async () => {
  const box = await following({ 'a.yml': 'os: old\n' });
  const second = (scan) => {
    box.config(oneTask({ actions: [{ type: 'merge', to: 'a.yml', data: { scan } }] }), {}, 'second');
    box.commit('second');
  };
  second(1);
  await box.ok([box.url('second'), 'app', '--yes']);
  box.write('app', { 'a.yml': 'os: mine\nscan: 1\n' });
  box.evolve({ 'a.yml': 'os: new\n' });
  second(2);
  expect(await box.update()).toMatchObject({
    code: 3,
    error: { message: expect.stringContaining('second waits'), details: ['a.yml'] },
  });
});
