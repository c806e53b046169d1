import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { plan } from '../../dist/index.js';
import { carryOut } from '../../src/apply/carry-out.ts';
import { adopt } from '../../src/operations/adopt.ts';
import { reselect } from '../../src/operations/reselect.ts';
import { setUpOrUpdate } from '../../src/operations/set-up.ts';
import { updateProject } from '../../src/operations/update/update-project.ts';
import { Reporter } from '../../src/secrets/reporter.ts';
import { changesDisk } from '../../src/tree/changes.ts';
import { textOf } from '../../src/tree/item.ts';
import { following } from '../support/following.js';
import { isWindows, oneTask, RECORD, sandbox } from '../support/sandbox.js';
import { startUi } from '../support/ui.js';

const path = fc.constantFrom('a', 'b', 'dir/c');
const text = fc.array(fc.constantFrom('1\n', '2\n', '3\n', '4\n'), { maxLength: 4 }).map((lines) => lines.join(''));
const action = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      type: fc.constant('write'),
      to: path,
      content: text,
      once: fc.constantFrom(false, false, true),
    }),
  },
  fc.record({ type: fc.constant('inject'), to: path, content: fc.constantFrom('x', 'y') }),
  fc.record({
    type: fc.constant('merge'),
    to: fc.constant('p.json'),
    data: fc.dictionary(fc.constantFrom('k', 'l'), fc.nat(2)),
  }),
  fc.record({ type: fc.constant('remove'), path }),
  fc.record({ type: fc.constant('symlink'), path: fc.constant('link'), target: path }),
  fc.constant({ type: 'exec', command: 'true', onUpdate: true }),
);
const actions = fc.array(action, { maxLength: 4 });
const config = fc.tuple(actions, actions, actions, actions).map(([base, extra, part, migration]) => ({
  tasks: [
    { key: 'base', name: 'Base', actions: base },
    { key: 'extra', name: 'Extra', actions: extra },
    { key: 'part', name: 'Part', actions: part, repeatable: true },
  ],
  routes: { manyOf: [{ key: 'base' }, { key: 'extra' }] },
  migrations: [{ id: `m${migration.length}`, actions: migration }],
}));
const edits = fc.dictionary(path, fc.option(text));

test.skipIf(isWindows)(
  'for any config, project and operation, a dry run shows the run, and a clone of it commits the same',
  async () => {
    const box = sandbox();
    vi.stubEnv('PROJECTSETUP_HOME', box.path('home'));
    const [one, two] = [{ dir: box.path('one') }, { dir: box.path('two') }];
    const operations = {
      new: (...rest) => setUpOrUpdate(one, ...rest),
      second: (...rest) => setUpOrUpdate(two, ...rest),
      adopt: (...rest) => adopt(two, ...rest),
      update: updateProject,
      add: (project, options, reporter) =>
        reselect('add', ['extra', 'part'], project, { ...options, source: one }, reporter),
      remove: (project, options, reporter) =>
        reselect('remove', ['base'], project, { ...options, source: one }, reporter),
    };
    const run = (name, folder, more, wrap = (proposal) => proposal) => {
      const select = ['new', 'second', 'adopt'].includes(name) ? ['base'] : undefined;
      const [options, reporter] = [{ given: { yes: true, select }, ...more }, new Reporter()];
      async function* operation(project) {
        const proposals = operations[name](project, options, reporter);
        for await (const proposal of proposals instanceof Promise ? [proposals] : proposals) yield wrap(proposal);
      }
      return carryOut(operation, box.path(folder), options, reporter).catch((error) => ({ error }));
    };
    const seen = new Set();
    const property = fc.asyncProperty(
      fc.tuple(config, config, config, edits, edits, fc.boolean()),
      fc.constantFrom(...Object.keys(operations)),
      fc.constantFrom(undefined, 'keep', 'overwrite'),
      async ([first, next, other, existing, edited, followsTwo], name, onConflict) => {
        box.write('.', { app: null, copy: null, 'home/state': null });
        box.config(first, {}, 'one');
        box.config(other, {}, 'two');
        box.write('app', existing);
        await run('new', 'app', { onConflict: 'overwrite' });
        if (followsTwo && name === 'update') await run('second', 'app', { onConflict: 'keep' });
        box.write('app', edited);
        box.config(next, {}, 'one');
        fs.cpSync(box.path('app'), box.path('copy'), { recursive: true, verbatimSymlinks: true });

        const before = box.snapshot();
        const shown = {};
        const dry = await run(name, 'app', { onConflict, dryRun: true }, (proposal) => {
          for (const { path, after } of proposal.transaction.changes.filter(changesDisk))
            if (after?.kind !== 'folder')
              shown[path] = after?.kind === 'link' ? `-> ${after.target}` : textOf(after)?.text;
          return proposal;
        });
        expect(box.snapshot()).toEqual(before);
        const real = await run(name, 'app', { onConflict });
        await run(name, 'copy', { onConflict }, (proposal) => ({
          ...proposal,
          transaction: structuredClone(proposal.transaction),
        }));
        expect(box.snapshot('copy')).toEqual(box.snapshot());
        if (dry.error) expect(real.error.message).toBe(dry.error.message);
        else if (real.error)
          expect([real.error.kind, dry.files.some(({ status }) => status === 'conflict')]).toEqual(['conflict', true]);
        else {
          expect(real.files).toEqual(dry.files);
          const ofFiles = (all) =>
            Object.fromEntries(Object.entries(all).filter(([path]) => path !== RECORD && !path.endsWith('/')));
          expect(ofFiles(box.snapshot())).toEqual(ofFiles({ ...before, ...shown }));
          expect(real.commands).toEqual(dry.commands.map((command) => ({ ...command, status: 'done' })));
          for (const { status } of real.files) seen.add(status).add(name);
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 200), endOnFailure: true });
    expect([...seen]).toEqual(
      expect.arrayContaining([...Object.keys(operations), 'created', 'updated', 'removed', 'kept', 'conflict']),
    );
  },
);

const EMPTY = { routes: {}, answers: {} };
const lastEvent = async (response) => JSON.parse((await response.text()).trim().split('\n').at(-1));

async function behind() {
  const box = await following({ merged: '1\n2\n3\n', marked: 'v1\n', dropped: 'd', mine: 'v1\n' });
  box.git('cfg', 'checkout', '-b', 'next');
  await box.ok('update app --branch next');
  box.write('app', { merged: 'mine\n2\n3\n', marked: 'mine\n', mine: 'edited\n' });
  box.evolve({ merged: '1\n2\nnext\n', marked: 'next\n', dropped: null });
  box.git('cfg', 'checkout', 'main');
  return box;
}
const STATUSES = { '.keep': 'identical', dropped: 'removed', marked: 'conflict', merged: 'merged', mine: 'identical' };

test('plan() shows the update of a project that follows the config, on its branch', async () => {
  const box = await behind();
  for (const name of ['PROJECTSETUP_HOME', 'GIT_CONFIG_GLOBAL']) vi.stubEnv(name, box.env[name]);
  const { files } = await plan({ source: box.url(), target: box.path('app') });
  expect(Object.fromEntries(Object.entries(files).map(([name, { status }]) => [name, status]))).toEqual(STATUSES);
  await box.run('update app');
  for (const name of ['merged', 'marked', 'mine']) expect(files[name].text).toBe(box.read(`app/${name}`));
});

test('the page shows that update too, and writes nothing that it did not show', async () => {
  const box = await behind();
  const { ask, post } = await startUi(box, [box.url(), 'app', '--no-open']);
  const stale = await ask('preview', EMPTY);
  box.write('app', { marked: 'v1\n' });
  expect((await lastEvent(await post('create', { state: EMPTY, id: stale.id, overwrite: {} }))).error.details).toEqual([
    'marked',
  ]);
  box.write('app', { marked: 'mine\n' });

  const { id, files } = await ask('preview', EMPTY);
  expect(Object.fromEntries(files.map(({ path: name, status }) => [name, status]))).toEqual(STATUSES);
  expect(await ask('file', { id, path: 'mine' })).toEqual({ text: 'edited\n' });
  const { text: shown } = await ask('file', { id, path: 'merged' });
  await lastEvent(await post('create', { state: EMPTY, id, overwrite: {} }));
  expect([shown, box.read('app/merged'), box.record().source.ref]).toEqual(['mine\n2\nnext\n', shown, 'next']);
});

test("the page does not answer an afterAll's question: it shows it, and goes on with the answer", async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js' }), {
    'h.js':
      "exports.afterAll = async ({ prompt, files }) => files.write('pushed', String((await prompt({ name: 'push', type: 'confirm', message: 'Push?' })).push));",
  });
  const { ask, post } = await startUi(box, ['--dir', 'cfg', 'app', '--no-open']);
  expect([(await lastEvent(await post('create', { state: EMPTY, overwrite: {} }))).error.message, box.files()]).toEqual(
    [expect.stringContaining('"Push?" needs your answer'), {}],
  );
  const state = { routes: {}, answers: { push: false } };
  expect(await ask('preview', state)).toMatchObject({
    fields: [{ label: 'Push?' }],
    due: [{ label: 'afterAll of "main"' }],
  });
  await lastEvent(await post('create', { state, overwrite: {} }));
  expect([box.files(), box.record().answers]).toEqual([{ pushed: 'false' }, { push: false }]);
});

test("the page never shows a project's secret, and asks for it when an update needs it", async () => {
  const rest = { questions: [{ name: 'pw', type: 'password' }] };
  const box = await following({ 'env.ejs': 'A=1\n\nPW=<%= pw %>\n' }, { rest, flags: ['--set', 'pw=hunter22'] });
  box.evolve({ 'env.ejs': 'A=2\n\nPW=<%= pw %>\n', 'new.ejs': '<%= pw %>' });
  const { ask, post } = await startUi(box, [box.url(), 'app', '--no-open']);
  const { id, fields } = await ask('preview', EMPTY);
  expect(fields).toMatchObject([{ name: 'pw', error: 'An answer is required.' }]);
  expect(JSON.stringify(await ask('file', { id, path: 'env' }))).toMatch(/^(?!.*hunter22).*holds a secret/);
  await lastEvent(await post('create', { state: { routes: {}, answers: { pw: 'hunter22' } }, overwrite: {} }));
  expect(box.files()).toMatchObject({ env: 'A=2\n\nPW=hunter22\n', new: 'hunter22' });
});
