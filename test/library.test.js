import { expect, test, vi } from 'vitest';
import * as library from '../dist/index.js';
import { oneTask, sandbox } from './support/sandbox.js';

const { plan, setup, update } = library;

function configured(
  hook = "exports.run = ({ files, log }) => { log('said'); files.write('where', require('path').basename(process.cwd())); };",
) {
  const box = sandbox();
  for (const name of ['PROJECTSETUP_HOME', 'GIT_CONFIG_GLOBAL']) vi.stubEnv(name, box.env[name]);
  const task = {
    template: 't',
    entry: 'hook.js',
    questions: [{ name: 'name', default: 'x' }],
    actions: [{ type: 'exec', command: 'node -p 1' }],
  };
  box.config(oneTask(task), { 't/a.ejs': '<%= name %>', 'hook.js': hook });
  box.commit();
  return box;
}

test('only what is documented is exported', () => {
  expect(Object.keys(library).sort()).toEqual(['defineConfig', 'defineTask', 'plan', 'setup', 'update']);
});

test('plan gives the files, and writes nothing', async () => {
  const box = configured();
  expect(await plan({ dir: box.path('cfg'), answers: { name: 'shop' } })).toEqual({
    ...{
      select: ['main'],
      answers: { name: 'shop' },
      warnings: [],
      commands: [{ args: ['node', '-p', '1'], cwd: '.', status: 'planned' }],
    },
    files: {
      a: { status: 'created', text: 'shop', executable: false },
      where: { status: 'created', text: 'my-project', executable: false },
    },
  });
  await expect(plan({ dir: box.path('cfg'), yes: false })).rejects.toMatchObject({
    kind: 'usage',
    exitCode: 2,
    details: [expect.stringContaining('name')],
  });
});

test('many projects come from one fetch, side by side, without printing or moving the working folder', async () => {
  const box = configured();
  const cwd = process.cwd();
  const printed = [vi.spyOn(process.stdout, 'write'), vi.spyOn(process.stderr, 'write')];
  const events = [];
  const make = (name) =>
    setup({ source: box.url(), target: box.path(name), answers: { name }, onProgress: (event) => events.push(event) });
  await make('a');
  await Promise.all(['b', 'c'].map(make));
  for (const name of ['a', 'b', 'c']) expect(box.files(name)).toEqual({ a: name, where: name });
  expect(events.filter(({ message }) => message?.startsWith('git fetch'))).toHaveLength(1);
  expect(events).toEqual(
    expect.arrayContaining([
      { type: 'log', level: 'info', message: 'said' },
      { type: 'output', text: '1\n' },
    ]),
  );

  box.commit('cfg', { 't/b': '' });
  expect((await update({ target: box.path('a') })).files).toEqual([{ path: 'b', status: 'created' }]);
  expect([process.cwd(), ...printed.map((spy) => spy.mock.calls)]).toEqual([cwd, [], []]);
});

test('wrong options are named', async () => {
  await expect(plan()).rejects.toMatchObject({ kind: 'usage' });
  await expect(plan({ dir: '.', select: 'a', answer: {} })).rejects.toThrow(
    /options\.select: must be a list.*Did you mean "answers"/,
  );
});

test('an AbortSignal cancels and rolls back', async () => {
  const box = configured("exports.run = ({ log }) => { log('waiting'); return new Promise(() => {}); };");
  const controller = new AbortController();
  const onProgress = ({ message }) => message === 'waiting' && controller.abort();
  await expect(
    setup({ dir: box.path('cfg'), target: box.path('app'), signal: controller.signal, onProgress }),
  ).rejects.toMatchObject({ kind: 'cancelled' });
  expect(box.exists('app')).toBe(false);
});
