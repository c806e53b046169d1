import { expect, test } from 'vitest';
import { Report } from '../../../src/apply/report.ts';
import { SetupError } from '../../../src/base/errors.ts';
import { FOLDER, file, listening, setupOf, step } from '../../support/applying.js';

const change = (path, status, more) => ({
  path,
  status,
  after: status === 'removed' ? undefined : file('new\n'),
  ...more,
});
const folder = (path, status) => change(path, status, status === 'removed' ? { before: FOLDER } : { after: FOLDER });
const dueOf = (...steps) => ({ steps, done: [] });

/** Each part is one transaction, with what it is `about` and its result. */
async function reportOf(parts, options = {}, reporter = listening()) {
  const report = new Report('/app', options, reporter);
  for (const { about, changes = [], commands = [], left = [], answers, ...transaction } of parts)
    await report.add({ about: { action: 'new', ...about }, transaction }, { changes, commands, left, answers });
  return report;
}
const outcomeOf = async (...args) => (await reportOf(...args)).outcome;

test.each([
  [
    'by name',
    [change('b', 'created'), change('c', 'kept'), change('a', 'identical')],
    ['a identical', 'b created', 'c kept'],
  ],
  ['without the old name of a renamed one', [change('a', 'removed', { unlisted: true })], []],
  ['with only those new folders that stay empty', [folder('a', 'created'), folder('a/b', 'created')], ['a/b/ created']],
  ['without other folders', [folder('a', 'removed'), folder('b', 'identical')], []],
  [
    'with a folder that is in conflict',
    [folder('a', 'conflict'), change('a/b', 'created')],
    ['a/ conflict', 'a/b created'],
  ],
  [
    'with a file that takes the place of a folder',
    [change('a', 'created'), change('a/b', 'removed')],
    ['a created', 'a/b removed'],
  ],
  ['as created when a hook edits them afterwards', [change('a', 'created'), change('a', 'edited')], ['a created']],
  ['as edited when only a hook changes them', [change('a', 'identical'), change('a', 'edited')], ['a edited']],
  ['as removed when a hook removes them', [change('a', 'edited'), change('a', 'removed')], ['a removed']],
  ['not at all when they come and go', [change('a', 'created'), change('a', 'removed')], []],
])('files are listed %s', async (_, changes, listed) => {
  expect((await outcomeOf([{ changes }])).files.map(({ path, status }) => `${path} ${status}`)).toEqual(listed);
});

test('a file is listed with its reason and its origin, and without its content', async () => {
  const told = { reason: 'why', from: 'old', hunks: 2, decisions: ['Took yours'] };
  const changes = [change('a', 'merged', told), change('b', 'overwritten', { conflict: true })];
  expect(await outcomeOf([{ changes }])).toEqual({
    action: 'new',
    target: '/app',
    dryRun: false,
    files: [
      { path: 'a', status: 'merged', ...told },
      { path: 'b', status: 'conflict', reason: 'exists, and would be replaced' },
    ],
    commands: [],
    warnings: [],
  });
});

test.each([
  [undefined, ['b']],
  [{ task: 'route' }, ['a', 'b']],
])('an update lists identical files only for a repeatable task: %j', async (repeat, paths) => {
  const changes = [change('a', 'identical'), change('b', 'updated')];
  const { files } = await outcomeOf([{ about: { action: 'update' }, changes, due: { steps: [], repeat } }]);
  expect(files.map(({ path }) => path)).toEqual(paths);
});

test('only files that change have a diff', async () => {
  const changes = [
    ...['created', 'identical', 'ignored', 'kept'].map((status) => change(status, status)),
    folder('z', 'created'),
  ];
  const { files } = await outcomeOf([{ changes }], { diff: true });
  expect(files.map(({ diff }) => diff)).toEqual(['--- /dev/null\n+++ b/created\n@@ -0,0 +1,1 @@\n+new\n', ...Array(4)]);
});

test('secrets are masked in all that is listed, but not in a status', async () => {
  const reporter = listening();
  reporter.secrets.add('created');
  const part = {
    about: { commits: ['Use created'] },
    changes: [change('created.txt', 'created')],
    commands: [{ args: ['login', 'created'], status: 'done' }],
    due: dueOf(step('outro', { outro: 'Log in with created' })),
  };
  expect(await outcomeOf([part], {}, reporter)).toMatchObject({
    files: [{ path: '********.txt', status: 'created' }],
    commands: [{ args: ['login', '********'], status: 'done' }],
    outro: 'Log in with ********',
    commits: ['Use ********'],
  });
});

test('a run of several transactions is named after the first, and lists what all did', async () => {
  const part = (name, more) => ({
    about: { action: name, source: name, select: [name], answers: { name }, ...more },
    setup: setupOf({}, { atTag: true, source: { ref: name } }),
    changes: [change(name, 'created')],
    commands: [{ args: [name], status: 'done' }],
  });
  const first = part('add', { commits: ['one'], migrations: ['one'], unanswered: ['one'], ignored: ['a', '!a/b'] });
  const second = part('update', { commits: ['two'], offered: ['two'], ignored: ['a'] });
  expect(await outcomeOf([{ ...first, due: dueOf(step('outro', { outro: 'Bye' })) }, second])).toMatchObject({
    ...{ action: 'add', source: 'add', select: ['add'], answers: { name: 'add' }, pinned: 'add', outro: 'Bye' },
    files: [{ path: 'add' }, { path: 'update' }],
    commands: [{ args: ['add'] }, { args: ['update'] }],
    ...{ commits: ['one', 'two'], migrations: ['one'], offered: ['two'], unanswered: ['one'], ignored: ['!a/b', 'a'] },
  });
});

test.each([
  ['those after the last hook', undefined, { late: true }],
  ["a repeatable task's own", { task: 'route' }, { early: true }],
])('the answers are %s', async (_, repeat, answers) => {
  const part = { about: { answers: { early: true } }, answers: { late: true }, due: { steps: [], repeat } };
  expect((await outcomeOf([part])).answers).toEqual(answers);
});

test.each([
  ['is shown once it is reached', {}, false, false, 'Bye'],
  ['is not shown while it is due', {}, true, false, undefined],
  ['is shown in a preview although it is due', {}, true, true, 'Bye'],
  ['is not shown when it is skipped', { skipped: 'for good' }, false, true, undefined],
])('the outro %s', async (_, more, isLeft, dryRun, shown) => {
  const outro = step('outro', { outro: 'Bye', ...more });
  expect((await outcomeOf([{ due: dueOf(step('lint'), outro), left: isLeft ? [outro] : [] }], { dryRun })).outro).toBe(
    shown,
  );
});

const [LINT, END, BYE] = [step('lint'), step('end', { label: 'the "end" event' }), step('bye', { label: 'the outro' })];

test.each([
  ['without the ending', [{ left: [LINT, END, BYE] }], ['the lint']],
  ['by the first of the ending, if nothing else is left', [{ left: [END, BYE] }], ['the "end" event']],
  ['by the outro alone', [{ left: [BYE] }], ['the outro']],
  ['with those of other runs', [{ left: [LINT], otherDue: [dueOf(step('test'))] }], ['the lint', 'the test']],
  ['until a later transaction has run them', [{ left: [LINT] }, { due: dueOf(LINT) }], undefined],
  [
    'for each config',
    [
      { left: [LINT], record: { index: 0 } },
      { due: dueOf(LINT), record: { index: 1 } },
    ],
    ['the lint'],
  ],
])('steps that are due are listed %s', async (_, parts, labels) => {
  expect((await outcomeOf(parts)).due?.map(({ label }) => label)).toEqual(labels);
});

test.each([
  ['failed', 'conflict', 3],
  ['failed', 'merged', 1],
  ['cancelled', 'conflict', 130],
])('a run that is %s with a file in %s exits %d', async (kind, status, exitCode) => {
  const report = await reportOf([{ changes: [change('a', 'created'), change('b', status)] }]);
  const explanation = { details: ['why'], hint: 'Mend it.' };
  expect(report.attachTo(new SetupError(kind, 'Broken', explanation))).toMatchObject({
    exitCode,
    message: 'Broken',
    ...explanation,
    outcome: report.outcome,
  });
});
