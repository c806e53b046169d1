import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Project } from '../../../src/apply/project.ts';
import { compareStaging, madeBy } from '../../../src/apply/transaction.ts';
import { storedAnswers } from '../../../src/source/history.ts';
import {
  afterAll,
  errorOf,
  file,
  hooksOf,
  listening,
  recordOf,
  setupOf,
  stagingOf,
  withMarkers,
  workplace,
} from '../../support/applying.js';
import { isWindows, RECORD } from '../../support/sandbox.js';

test('the files and the record are written, and an undo takes back both', async () => {
  const place = workplace({ a: 'old', mine: 'mine' });
  const setup = setupOf({ a: 'new' }, { answers: { name: 'shop' } });
  const transaction = place.transaction({ a: 'new', 'b/c': 'new' }, { setup, isSetup: true });
  expect(await place.apply(transaction)).toEqual({
    changes: transaction.changes,
    commands: [],
    left: [],
    answers: { name: 'shop' },
  });
  expect([place.files(), place.setups()]).toEqual([{ a: 'new', 'b/c': 'new', mine: 'mine' }, [setup]]);
  const last = new Project(place.root).lastRun();
  expect([last.data.isSetup, last.data.due]).toEqual([true, [new Project(place.root).due.nameOf(setup)]]);
  expect((await place.apply(last.planUndo())).error).toBeUndefined();
  expect([place.files(), place.disk().get(RECORD)]).toEqual([{ a: 'old', mine: 'mine' }, undefined]);
});

test("another config's part of the record stays", async () => {
  const setups = ['one', 'two', 'three'].map((name) => setupOf({}, { source: { dir: name } }));
  const place = workplace({ [RECORD]: recordOf(...setups) });
  await place.apply(place.transaction({ a: '' }, { record: { setups, index: 1 } }));
  expect(place.setups()).toEqual([setups[0], setupOf({ a: '' }), setups[2]]);
});

test('a run that changes nothing leaves the record as it is spelled, and nothing to undo', async () => {
  const place = workplace({ [RECORD]: recordOf(setupOf()) });
  await place.apply(place.transaction({}));
  expect([place.read(RECORD), new Project(place.root).lastRun()]).toEqual([recordOf(setupOf()), undefined]);
});

test("the record is laid out by the formatter's settings that the same run writes", async () => {
  const place = workplace();
  await place.apply(place.transaction({ '.prettierrc': '{"useTabs":true}' }));
  expect(place.read(RECORD)).toMatch(/^\{\n\t"version"/);
});

test('a conflict stops all of the write, and a file that is kept is not looked at', async () => {
  const place = workplace({ a: 'mine' });
  const transaction = place.transaction({ a: 'new', b: 'new' });
  transaction.changes[0].conflict = true;
  await expect(place.apply(transaction)).rejects.toThrow('1 existing file would be lost');
  expect(fs.readdirSync(place.root)).toEqual(['a']);
  Object.assign(transaction.changes[0], { conflict: false, status: 'kept' });
  place.write({ a: 'edited' });
  await place.apply(transaction);
  expect(place.files()).toEqual({ a: 'edited', b: 'new' });
});

test.skipIf(isWindows).each([
  ['is saved with the same size', { a: 'old' }, { a: 'own' }, 6],
  ['is saved at the same time', { a: 'old' }, { a: 'longer' }, 5],
  ['is made', {}, { a: 'own' }, 5],
  ['is deleted', { a: 'old' }, { a: null }, 5],
  ['is a link that changes', { a: { link: 'x' } }, { a: { link: 'y' } }, 5],
  ['is the record', {}, { [RECORD]: '{}' }, 5],
])('nothing is written when a file %s during the run', async (_, files, edits, time) => {
  const [place, [path]] = [workplace(files), Object.keys(edits)];
  if (files[path]) fs.lutimesSync(place.path(path), 5, 5);
  const transaction = place.transaction({ a: 'new', b: 'new' });
  place.write(edits);
  if (edits[path]) fs.lutimesSync(place.path(path), time, time);
  const before = place.files();
  expect(await errorOf(() => place.apply(transaction))).toMatchObject({
    kind: 'conflict',
    message: 'These files changed during the run, so none was written:',
    details: [path],
    hint: 'Run it again.',
  });
  expect(place.files()).toEqual(before);
});

test('Ctrl-C during the write puts all back, and no step is due', async () => {
  const place = workplace({ a: 'old' });
  const transaction = place.transaction({ a: 'new' }, { steps: [afterAll('main')] });
  const error = await errorOf(() => place.apply(transaction, { reporter: listening({ signal: AbortSignal.abort() }) }));
  expect([error.kind, fs.readdirSync(place.root), place.read('a')]).toEqual(['cancelled', ['a'], 'old']);
  expect(new Project(place.root).due.read(transaction.setup)).toEqual([]);
});

test.each([
  [{ name: 'a' }, undefined, { name: 'a' }],
  [{ name: 'a', late: 'a' }, { late: 'b' }, { name: 'a', late: 'b' }],
  [{}, {}, {}],
])('the answers %j and %j are stored as defaults', async (answers, toStore, stored) => {
  const [place, source] = [workplace(), { dir: '/cfg' }];
  const { error } = await place.apply(
    { ...place.writing({}), store: { source, answers } },
    { hooks: toStore && hooksOf({}, { toStore }) },
  );
  expect([error, storedAnswers(source)]).toEqual([undefined, stored]);
  expect(Object.keys(place.stored()).filter((path) => path.includes('sources/'))).toHaveLength(answers.name ? 1 : 0);
});

test.each([
  ['are recorded', undefined, { answers: { late: 'yes' }, askedAfter: { late: 'main' } }],
  ["are not, if they are a repeatable task's", { task: 'main' }, {}],
])('answers that a hook asks for after the write %s', async (_, repeat, recorded) => {
  const place = workplace();
  const hooks = hooksOf({
    main: () => Object.assign(hooks, { lateAnswers: [{ name: 'late', value: 'yes', task: 'main' }] }),
  });
  await place.apply(place.transaction({}, { due: { steps: [afterAll('main')], done: [], repeat } }), { hooks });
  expect(place.setups()).toEqual([setupOf({}, recorded)]);
});

test.each([
  ['this run made', { wanted: { a: 'made' }, setup: setupOf() }, 'hook'],
  ['an old hook has written', { files: { a: 'made' }, written: [{ path: 'a', status: 'created' }] }, 'hook'],
  ['the config made earlier', { files: { a: 'made' }, setup: setupOf({ a: 'made' }) }, 'hook'],
  ['lies in a folder that was empty', { files: { a: 'any' }, wasEmpty: true }, 'hook'],
  ['is yours, under --force', { files: { a: 'mine' }, onConflict: 'overwrite' }, 'hook'],
  ['is yours, under --skip-existing', { files: { a: 'mine' }, onConflict: 'keep' }, 'mine'],
  ['is ignored', { files: { a: 'made' }, setup: setupOf({ a: 'made' }, { ignored: ['a'] }) }, 'made'],
  ['is yours', { files: { a: 'mine' } }, 'mine', 'conflict'],
  ['is yours, without a record', { files: { a: 'mine' }, setup: null, record: undefined }, 'mine', 'conflict'],
  ['you have edited', { files: { a: 'mine' }, setup: setupOf({ a: 'made' }) }, 'mine', 'conflict'],
  ['you had first', { files: { a: 'made' }, setup: setupOf({ a: 'made' }, { found: ['a'] }) }, 'made', 'conflict'],
])('a hook writes over a file that %s', async (_, { files, wanted = {}, onConflict, ...more }, text, kind) => {
  const place = workplace(files);
  const hooks = hooksOf({ main: (effects) => effects.write(() => stagingOf({ a: 'hook', b: 'hook' })) });
  const { error, changes } = await place.apply(place.transaction(wanted, { steps: [afterAll('main')], ...more }), {
    hooks,
    onConflict,
  });
  expect([error?.kind, place.files()]).toEqual([kind, kind ? { a: text } : { a: text, b: 'hook' }]);
  expect(changes.some(({ path }) => path === 'b')).toBe(!kind);
});

test("Ctrl-C during a hook's write puts back only that", async () => {
  const [place, controller] = [workplace(), new AbortController()];
  const main = (effects) => {
    controller.abort();
    return effects.write(() => stagingOf({ b: 'hook' }));
  };
  const options = { hooks: hooksOf({ main }), reporter: listening({ signal: controller.signal }) };
  const { error } = await place.apply(place.transaction({ a: 'new' }, { steps: [afterAll('main')] }), options);
  expect(error).toMatchObject({
    kind: 'cancelled',
    message: 'Cancelled. The files are written; the same command runs what is left.',
  });
  expect([place.files(), place.setups()[0].due[0].steps.length]).toEqual([{ a: 'new' }, 1]);
});

test.each([
  ['an edit', 'edit', ['a'], 'earlier'],
  ['a file that the config makes whole', 'own', ['a'], 'present'],
  ['an edit that read nothing', 'edit', [], 'present'],
])('%s is checked against the right version of the file', (_, basis, seen, version) => {
  const staging = {
    ...stagingOf({ a: 'new' }, { basis }),
    seen: new Map(seen.map((path) => [path, { kind: 'link', target: 'earlier' }])),
  };
  const project = { get: (path) => (path === 'a' ? { kind: 'link', target: 'present' } : undefined), list: () => [] };
  staging.seen.set(RECORD, { kind: 'link', target: 'only read' });
  expect(Object.fromEntries(compareStaging(staging, project, () => true).read)).toEqual({
    a: version,
    [RECORD]: undefined,
  });
});

test('a run has made the files that it created or overwrote, but not those that it edited or moved', () => {
  const changes = ['created', 'overwritten', 'edited', 'kept'].map((status) => ({ path: status, status }));
  expect([...madeBy([...changes, { path: 'moved', status: 'created', from: 'a' }])]).toEqual([
    'created',
    'overwritten',
  ]);
});

test('git sees a conflict as unmerged until it is settled, and again when that is undone', async () => {
  const place = workplace({ a: 'mine\n' });
  place.commitAll();
  const unmergedAfter = async (transaction) => {
    await place.apply(transaction, { reporter: listening({ interactive: true }) });
    return place.git('diff', '--name-only', '--diff-filter=U');
  };
  const marked = { a: withMarkers('mine\n', 'theirs\n') };
  expect(await unmergedAfter(place.writing(marked, { sides: { theirs: file('theirs\n') } }))).toBe('a');
  expect(await unmergedAfter(place.writing({ a: 'settled' }))).toBe('');
  expect(await unmergedAfter(new Project(place.root).lastRun().planUndo())).toBe('a');
  place.git('reset');
  expect(await unmergedAfter(place.writing({ b: '' }))).toBe('');
});
