import { expect, test } from 'vitest';
import { oneTask, sandbox } from '../support/sandbox.js';
import { ENTER, inTerminal } from '../support/terminal.js';

const CONFIG = `export default {
  questions: [
    { name: 'name', message: 'Name', required: true, pattern: /^[a-z]+$/ },
    { name: 'port', type: 'number', default: 80, min: 1, max: 99 },
    { name: 'db.kind', type: 'select', choices: [{ name: 'Old', value: 'old', disabled: 'gone' }, { name: 'Postgres', value: 'pg' }] },
    { name: 'key', type: 'password', default: 'hunter2' },
    { name: 'url', default: (answers) => 'x:' + answers.key },
  ],
  tasks: [
    { key: 'api', name: 'API' }, { key: 'cli', name: 'CLI', questions: [{ name: 'tls', type: 'confirm' }] },
    { key: 'part', name: 'Part', repeatable: true }, { key: 'lint', name: 'Lint' }, { key: 'docker', name: 'Docker' },
  ],
  routes: { message: 'Kind', oneOf: [{ key: 'api' }, { key: 'cli', routes: { manyOf: [{ key: 'lint', default: true }, { key: 'docker' }] } }] },
};`;

function withConfig(config = CONFIG) {
  const box = sandbox();
  box.config(config);
  box.commit();
  return box;
}

test("routes --json has each question's type, default, choices and limits", async () => {
  const { questions, routes } = await withConfig().json('routes cfg');
  expect([...questions, ...routes.entries[1].questions]).toEqual([
    { name: 'name', type: 'input', message: 'Name', required: true, pattern: '^[a-z]+$' },
    { name: 'port', type: 'number', default: 80, min: 1, max: 99 },
    {
      ...{ name: 'db.kind', type: 'select', default: 'pg', choices: ['old', 'pg'] },
      options: [
        { value: 'old', name: 'Old', disabled: 'gone' },
        { value: 'pg', name: 'Postgres' },
      ],
    },
    { name: 'key', type: 'password' },
    { name: 'url', type: 'input', computed: ['default'] },
    { name: 'tls', type: 'confirm', default: true },
  ]);
});

test('a program finishes a run from the missing answers alone', async () => {
  const box = withConfig();
  const flags = [];
  const asked = [];
  let result = await box.json('--dir cfg app');
  expect(JSON.stringify(result)).not.toContain('hunter2');
  expect(result.error.missing[1]).toEqual({
    kind: 'question',
    name: 'port',
    type: 'number',
    message: 'port:',
    default: 80,
    min: 1,
    max: 99,
  });
  for (let round = 0; result.code === 2 && round < 5; round++) {
    for (const { kind, name, choices, default: fallback = 'text' } of result.error.missing) {
      asked.push(name);
      flags.push(
        ...(kind === 'fork' ? ['--select', choices.at(-1)] : ['--set', `${name}=${choices?.at(-1) ?? fallback}`]),
      );
    }
    result = await box.json(['--dir', 'cfg', 'app', ...flags]);
  }
  expect([result.code, result.select, asked]).toEqual([
    0,
    ['cli/docker'],
    ['name', 'port', 'db.kind', 'key', 'url', '', 'tls', 'cli'],
  ]);
});

test('--yes says when it takes an answer from another project', async () => {
  const box = withConfig(
    oneTask({ questions: [{ name: 'licence', type: 'select', choices: ['Closed', 'Open'], store: true }] }),
  );
  expect((await box.json('--dir cfg one --yes --set licence=Open')).warnings).toEqual([]);
  expect((await box.json('--dir cfg two --yes')).warnings).toEqual([
    expect.stringContaining('--yes took licence=Open, your answer in an earlier project'),
  ]);
  expect((await box.json('update two --yes')).warnings).toEqual([]);
});

test('what a search offered is accepted, saved, and kept by every update without searching for it', async () => {
  const config = (text) => `const people = [{ name: 'Owl Team', value: 17 }];
    const source = (term) => { if (term === '17') throw new Error('no term'); return term ? people.filter(({ name }) => name.includes(term)) : []; };
    export default { questions: [{ name: 'owner', type: 'search', source }], routes: { allOf: [{ key: 'a' }] },
      tasks: [{ key: 'a', name: 'a', actions: [{ type: 'write', to: 'f', content: '${text} {{ owner + 1 }}' }] }] };`;
  const box = withConfig(config('one'));
  const terminal = inTerminal(box, [box.url(), 'app', '--save-answers', 'saved.json']);
  await terminal.seeing('? owner', 'Owl');
  await terminal.seeing('❯ Owl Team', ENTER);
  expect((await terminal.end()).shown).toContain('owner=Owl Team');
  box.config(config('two'));
  box.commit();
  await box.ok('update app');
  await box.ok([box.url(), 'again', '--answers', 'saved.json']);
  expect([box.read('app/f'), box.read('again/f')]).toEqual(['two 18', 'two 18']);
  expect((await box.run([box.url(), 'wrong', '--set', 'owner=Nobody'])).code).toBe(2);
});

test.each(['select', 'checkbox'])('of two choices with one value in a %s, the enabled one counts', async (type) => {
  const choices = [
    { name: 'Old', value: 'a', disabled: true },
    { name: 'New', value: 'a' },
  ];
  const box = withConfig(oneTask({ questions: [{ name: 'v', type, choices }] }));
  await box.ok('--dir cfg app --set v=a');
  expect(await box.json('update app')).toMatchObject({
    code: 0,
    warnings: [],
    answers: { v: type === 'select' ? 'a' : ['a'] },
  });
});

test('completion offers routes, answer names and choices, and runs no config that is not trusted', async () => {
  const box = sandbox();
  box.config(
    `import fs from 'node:fs'; fs.writeFileSync(${JSON.stringify(box.path('ran'))}, ''); console.log('noise');\n${CONFIG}`,
  );
  box.commit();
  const offers = async (line, options, shell = 'zsh') =>
    (await box.ok(['completion', shell, `projectsetup ${line}`], options)).stdout.split('\n').filter(Boolean);
  expect([await offers('--dir cfg --select '), await offers(`${box.url()} --set `), box.exists('ran')]).toEqual([
    [],
    [],
    false,
  ]);

  await box.ok([box.url(), 'app', '--yes', '--select', 'lint', '--set', 'name=a']);
  const inApp = { cwd: 'app' };
  expect(await offers('add ', inApp)).toEqual(['api', 'cli/docker', 'docker', 'part']);
  expect(await offers('remove ', inApp)).toEqual(['cli/lint', 'lint']);
  expect(await offers('update app --set p')).toEqual(['port=']);
  expect(await offers(`${box.url()} x --select=lint,do`)).toEqual(['--select=lint,docker']);
  expect(await offers('update --set db.kind=', inApp, 'bash')).toEqual(['pg']);

  box.write('.', { ran: null });
  const elsewhere = { ...inApp, env: { PROJECTSETUP_HOME: box.path('other-home') } };
  expect([await offers('add ', elsewhere), await offers('update --set d', elsewhere), box.exists('ran')]).toEqual([
    ['cli/docker'],
    ['db.kind='],
    false,
  ]);
});
