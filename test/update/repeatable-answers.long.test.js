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

  test.each([[[]], [['--set', 'pw=a-secret']]])(
    'is asked anew by a hook, in a project set up with %j',
    async (flags) => {
      const box = await withParts(...flags);
      for (const more of ['--yes', '--set name=about']) await box.ok(`add page ${more}`, IN_APP);
      expect([box.files(), box.record().answers.name]).toEqual([{ readme: 'shop', home: '', about: '' }, 'shop']);
    },
  );
});
