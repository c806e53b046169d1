import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const IN_APP = { cwd: 'app' };
const write = (to, content) => ({ type: 'write', to, content });

describe("a repeatable task's answer of the same name as the project's", () => {
  async function withParts(...flags) {
    const box = sandbox();
    const tasks = [
      { key: 'main', name: 'Main', actions: [write('readme', '{{ name }}')] },
      { key: 'docker', name: 'Docker' },
      {
        key: 'route',
        name: 'Route',
        repeatable: true,
        questions: [{ name: 'name' }],
        actions: [write('{{ name }}', '')],
      },
      { key: 'page', name: 'Page', repeatable: true, entry: 'page.cjs' },
    ];
    const questions = [{ name: 'name' }, { name: 'pw', type: 'password' }];
    const routes = { allOf: [{ key: 'main', routes: { manyOf: [{ key: 'docker' }] } }] };
    const hook =
      "exports.run = async ({ prompt, files }) => files.write((await prompt({ name: 'name', default: 'home' })).name, '');";
    box.config({ questions, tasks, routes }, { 'page.cjs': hook });
    box.commit();
    await box.ok([box.url(), 'app', '--yes', '--set', 'name=shop', ...flags]);
    return box;
  }

  test('leaves that alone when a task is added with it', async () => {
    const box = await withParts();
    await box.ok('add docker route --set name=users', IN_APP);
    expect([box.files(), box.record().answers.name]).toEqual([{ readme: 'shop', users: '' }, 'shop']);
  });

  test('is not guessed at when a hook may ask for it and a task is added too', async () => {
    const box = await withParts();
    const { code, error } = await box.json('add docker page --set name=about', IN_APP);
    expect([code, error.hint, box.files()]).toEqual([2, 'Add "page" in a command of its own.', { readme: 'shop' }]);
  });

  test.each([[[]], [['--set', 'pw=a-secret']]])(
    'is asked anew by a hook, in a project set up with %j',
    async (flags) => {
      const box = await withParts(...flags);
      for (const more of ['--yes', '--set name=about']) await box.ok(`add page ${more}`, IN_APP);
      expect([box.files(), box.record().answers.name]).toEqual([{ readme: 'shop', home: '', about: '' }, 'shop']);
    },
  );
});

test("a repeatable task that is also on a route keeps the project's answer when it is added again", async () => {
  const box = sandbox();
  const tasks = [
    { key: 'docker', name: 'Docker' },
    { key: 'page', name: 'Page', repeatable: true, questions: [{ name: 'id' }], actions: [write('{{ id }}', '')] },
  ];
  box.config({ tasks, routes: { manyOf: [{ key: 'docker' }, { key: 'page' }] } });
  box.commit();
  await box.ok([box.url(), 'app', '--select', 'page', '--set', 'id=home', '--yes']);
  await box.ok('add docker page --set id=about', IN_APP);
  expect([box.files(), box.record().answers.id]).toEqual([{ home: '', about: '' }, 'home']);
});

test('an undo takes back a repeatable task together with the update that finished its step', async () => {
  const box = sandbox();
  const actions = [write('page', ''), { type: 'exec', command: ['node', '-e', "fs.accessSync('../ready')"] }];
  const tasks = [
    { key: 'main', name: 'Main' },
    { key: 'page', name: 'Page', repeatable: true, actions },
  ];
  box.config({ tasks, routes: { allOf: [{ key: 'main' }] } });
  box.commit();
  await box.ok([box.url(), 'app', '--yes']);
  const before = box.snapshot();
  expect((await box.run('add page', IN_APP)).code).toBe(1);
  box.write('.', { ready: '' });
  await box.ok('update', IN_APP);
  await box.ok('undo', IN_APP);
  expect(box.snapshot()).toEqual(before);
});
