import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { oneTask } from '../support/sandbox.js';

const IN_APP = { cwd: 'app' };
const write = (to, content) => ({ type: 'write', to, content });

describe("with a conflict in the first config's file", () => {
  async function twoConfigs(...actions) {
    const box = await following({ a: 'old\n' });
    const second = (text) => {
      box.config(oneTask({ actions: [write('b', text), ...actions] }), {}, 'second');
      box.commit('second');
    };
    second('old\n');
    await box.ok([box.url('second'), 'app', '--yes']);
    box.write('app', { a: box.read('app/a').replace('old', 'mine') });
    box.evolve({ a: 'new\n' });
    second('new\n');
    return box;
  }

  test("the second one's onUpdate command waits", async () => {
    const box = await twoConfigs({
      type: 'exec',
      command: ['node', '-e', "fs.copyFileSync('a', 'copy')"],
      onUpdate: true,
    });
    expect([(await box.update()).code, box.read('app/copy')]).toEqual([3, 'old\n']);
    await box.ok('resolve --theirs', IN_APP);
    expect(box.read('app/copy')).toBe('new\n');
  });

  test('a preview shows it, and says that the second one would wait', async () => {
    const box = await twoConfigs({ type: 'inject', to: 'a', content: 'more' });
    expect(await box.update('--dry-run')).toMatchObject({
      code: 0,
      statuses: { a: 'conflict' },
      warnings: [expect.stringContaining('would have to wait')],
    });
    expect((await box.run('check app')).code).toBe(4);
  });

  test("deleting that file leaves the second one's conflict to resolve", async () => {
    const box = await twoConfigs();
    box.write('app', { b: 'mine\n' });
    await box.update();
    box.write('app', { a: null });
    await box.ok('resolve --theirs', IN_APP);
    expect(box.read('app/b')).toBe('new\n');
  });
});

test.each([
  ['package.json', '{\n"workspaces": ["packages/*"],\n"name": "old"\n}\n'],
  ['pnpm-workspace.yaml', 'packages: [packages/*]\nname: old\n'],
])("markers in the workspace's own %s hold back a member's install, and not its files", async (name, text) => {
  const box = await following({ [name]: text });
  const member = (dependency) => {
    const actions = [write('package.json', '{}'), { type: 'install', dependencies: { [dependency]: '^1.0.0' } }];
    box.config(oneTask({ actions }), {}, 'member');
    box.commit('member');
  };
  member('one');
  await box.ok([box.url('member'), 'app/packages/m', '--yes', '--no-install']);
  box.write('app', { [name]: text.replace('old', 'mine') });
  box.evolve({ [name]: text.replace('old', 'new') });
  member('two');
  expect((await box.json('update --recursive', IN_APP)).projects[1]).toMatchObject({
    files: [{ path: 'package.json', status: 'updated' }],
    due: [{ reason: `waits for the conflict in ../../${name}` }],
  });
});

test("an equal id alone does not make a newly extended config's migrations run", async () => {
  const box = await following({}, { rest: { migrations: [{ id: '2', actions: [] }] }, existing: { mine: 'x' } });
  const migrations = [
    { id: '1', actions: [{ type: 'move', from: 'mine', to: 'wrong' }] },
    { id: '2', actions: [] },
  ];
  box.config(
    { tasks: [{ key: 'lint', name: 'Lint' }], routes: { allOf: [{ key: 'lint' }] }, migrations },
    {},
    'cfg/co',
  );
  box.evolve({}, {}, { extends: { co: './co' }, routes: { allOf: [{ key: 'main' }, { key: 'co:lint' }] } });
  expect((await box.update()).warnings).toEqual([expect.stringContaining('migrations co:1 are left out')]);
  expect(box.read('app/mine')).toBe('x');
});

test("a migration that is left out is named if it is about one of the project's files", async () => {
  const box = await following({ old: 'x' });
  const migrations = [{ id: '1', actions: [{ type: 'move', from: 'old', to: 'new' }] }];
  box.config(
    { tasks: [{ key: 'lint', name: 'Lint' }], routes: { allOf: [{ key: 'lint' }] }, migrations },
    {},
    'cfg/co',
  );
  box.evolve({}, {}, { extends: { co: './co' }, routes: { allOf: [{ key: 'main' }, { key: 'co:lint' }] } });
  expect((await box.update()).warnings).toEqual([expect.stringContaining('migrations co:1 are left out')]);
});
