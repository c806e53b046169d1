import { join } from 'node:path';
import { expect, test } from 'vitest';
import { asRecorded, DueStore, labelOf, stepNumbering } from '../../../src/apply/due.ts';
import { Journal } from '../../../src/apply/journal.ts';
import { Secrets } from '../../../src/secrets/secrets.ts';
import { setupOf, shell, step, workplace, writesOf } from '../../support/applying.js';
import { snapshot, writeTree } from '../../support/sandbox.js';

const SETUP = setupOf();
const dueOf = (...steps) => [{ steps, done: ['earlier'] }];
const LINT = dueOf(step('lint', { command: shell('lint') }));

function stored() {
  const place = workplace();
  const state = join(place.top, 'state');
  const journal = Journal.begin(join(place.top, 'runs'), place.root);
  return { ...place, state, journal, store: new DueStore(state, place.root) };
}

test('steps that come again are numbered', () => {
  const ids = ['aaaaaaaa11', 'bbbbbbbb22', 'aaaaaaaa11', 'aaaaaaaa11'].map(stepNumbering());
  expect(ids).toEqual(['step:aaaaaaaa', 'step:bbbbbbbb', 'step:aaaaaaaa-2', 'step:aaaaaaaa-3']);
});

test.each([
  [{ args: ['npm', 'run', 'a b'], cwd: 'web' }, "npm run 'a b' (in web)"],
  [{ args: ['login', 'hunter2'], cwd: '' }, 'login ********'],
  [{ args: ['login', '2retnuh'], harmlessArgs: ['login', 'x'], cwd: '' }, 'login x'],
])('the label of %j is %s', (command, label) => {
  const secrets = new Secrets();
  secrets.add('hunter2');
  expect(labelOf(command, secrets)).toBe(label);
});

test('the record names steps, and holds no command', () => {
  const names = step('lint', { task: 'main', origin: 'abc' });
  const repeat = { task: 'route', answers: {}, secrets: [], files: [] };
  const due = { steps: [{ ...names, command: shell('lint'), heldBy: 'x' }], done: ['a'], repeat, skipsInstall: true };
  expect(asRecorded([due])).toEqual([{ steps: [names], done: ['a'], repeat }]);
  expect([asRecorded([]), asRecorded()]).toEqual([undefined, undefined]);
});

test('a command that somebody has put into the record is not read', () => {
  expect(stored().store.read({ ...SETUP, due: LINT })).toEqual(dueOf(step('lint')));
});

test('this machine remembers commands, until none is due', () => {
  const { store, state } = stored();
  const setup = { ...SETUP, due: dueOf(step('other')) };
  store.write(setup, LINT);
  expect(store.read(setup)).toEqual(LINT);
  store.write(setup, []);
  expect(snapshot(state)).toEqual({ 'due/': 'folder' });
});

test.each([
  ['is masked in its label', { label: 'login ********', command: shell('login hunter2') }],
  ['was made after reading a secret', { command: shell('login hunter2', { harmlessArgs: ['sh'] }) }],
])('a command that %s is not stored', (_, more) => {
  const { store, state, journal } = stored();
  store.write(SETUP, dueOf(step('login', more)));
  store.promise(SETUP, dueOf(step('login', more)), journal.mark);
  expect(store.read(SETUP)).toEqual(dueOf(step('login', { ...more, command: undefined })));
  expect(JSON.stringify(snapshot(state))).not.toContain('hunter2');
});

test.each([
  [{ source: { dir: '../other' } }, []],
  [{ select: ['docker'] }, []],
  [{ answers: { late: true } }, LINT],
])('steps are due for one config and selection: %j', (change, due) => {
  const { store } = stored();
  store.write(SETUP, LINT);
  expect(store.read({ ...SETUP, ...change })).toEqual(due);
});

test.each([
  ['are due once the write is committed', true, LINT],
  ['are not due if it never is', false, []],
])('promised steps %s', async (_, commits, due) => {
  const { store, journal, state } = stored();
  store.promise(SETUP, LINT, journal.mark);
  await journal.write(writesOf({ a: '' }));
  if (commits) journal.commit();
  expect([store.read(SETUP), store.read({ ...SETUP, select: ['other'] })]).toEqual([due, []]);
  store.settlePromise();
  journal.commit();
  expect(store.read(SETUP)).toEqual(due);
  expect(Object.keys(snapshot(state))).toEqual([`due/${commits ? store.nameOf(SETUP) : ''}`]);
});

test('without steps nothing is promised', () => {
  const { store, journal, state } = stored();
  store.promise(SETUP, [], journal.mark);
  expect(snapshot(state)).toEqual({});
});

test('the steps of a state go when the record leaves it', () => {
  const { store } = stored();
  store.write(SETUP, LINT);
  store.leave(SETUP, { ...SETUP });
  expect(store.read(SETUP)).toEqual(LINT);
  store.leave(SETUP, { ...SETUP, select: ['docker'] });
  expect(store.read(SETUP)).toEqual([]);
});

test('the steps of an undone run are forgotten', () => {
  const { store } = stored();
  store.write(SETUP, LINT);
  store.forget();
  expect(store.read(SETUP)).toEqual(LINT);
  store.forget([store.nameOf(SETUP), 'gone.json']);
  expect(store.read(SETUP)).toEqual([]);
});

test('a setup that version 0.1.0 left unfinished is due for that config, until a run has taken it over', () => {
  const { store, state, top } = stored();
  const other = { ...SETUP, source: { dir: '../other' } };
  writeTree(state, { 'unfinished.json': JSON.stringify({ source: `dir:${join(top, 'cfg')}`, done: ['aaaaaaaa11'] }) });
  store.leave(other, other);
  expect([store.read(SETUP), store.read(other)]).toEqual([
    [{ steps: [{ id: '', label: 'the rest of the setup', cause: 'setup' }], done: ['step:aaaaaaaa'] }],
    [],
  ]);
  store.leave(SETUP, SETUP);
  expect(store.read(SETUP)).toEqual([]);
});
