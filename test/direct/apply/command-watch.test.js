import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CommandWatch } from '../../../src/apply/command-watch.ts';
import { Secrets } from '../../../src/secrets/secrets.ts';
import { DiskTree } from '../../../src/tree/disk-tree.ts';
import { hash, setupOf, shell, spy, workplace } from '../../support/applying.js';
import { writeTree } from '../../support/sandbox.js';

const MADE = 'one(1)\ntwo(2)\nthree(3)\n';
const FORMATTED = 'one(1);\ntwo(2);\nthree(3);\n';
const SORTED = 'one(1)\nthree(3)\ntwo(2)\n\n';
const CHANGED = `${MADE}four(4)\n`;
const MINE = `${MADE}mine()\n`;
const [COMMAND, INSTALL] = [shell(''), shell('', { install: true })];
const as = (how, text) => `${how} ${hash(text)}`;

/** The config made `path`, which holds `present`. Unless it `isOld`, this run has written that. */
function watching({ path = 'a.js', present = MADE, isOld, after, recorded, nobodyEdits } = {}) {
  const place = workplace({ [path]: present, 'other.js': 'other' });
  const setup = setupOf({ [path]: MADE, 'other.js': 'other' }, recorded);
  const [change] = place.writing({ [path]: after?.(place) ?? present }, isOld && { status: 'kept' }).changes;
  const secrets = new Secrets();
  secrets.add('hunter2');
  const watch = new CommandWatch(place.root, setup, [change], secrets, nobodyEdits);
  const look = (files, command) => {
    place.write(files);
    return watch.look(command);
  };
  return { setup, look };
}

test.each([
  ['formats a file', {}, [FORMATTED], as('formatted', FORMATTED), true],
  ['sorts its lines', {}, [SORTED], as('changed', SORTED), true],
  ['changes it', {}, [CHANGED], as('changed', CHANGED), false],
  ['removes it', {}, [null], 'removed', false],
  ['formats it after a change', {}, [CHANGED, FORMATTED], as('changed', FORMATTED), true],
  ['changes it back', {}, [CHANGED, MADE], undefined, true],
  ['formats a file that holds your edits', { present: MINE }, [`${MINE}\n`], 'formatted', true],
  ['sorts a file that holds your edits', { present: MINE }, [`mine()\n\n${MADE}`], 'changed', true],
  ['changes a file that holds your edits', { present: MINE }, [`${MINE}more()\n`], undefined, false],
  ['changes a file of an earlier run', { isOld: true }, [FORMATTED], as('changed', FORMATTED), false],
  [
    'formats a file again',
    { isOld: true, present: FORMATTED, recorded: { asLeft: { 'a.js': as('formatted', FORMATTED) } } },
    [`${FORMATTED}\n`],
    as('formatted', `${FORMATTED}\n`),
    false,
  ],
  [
    'changes a file that an earlier run formatted',
    { isOld: true, present: FORMATTED, recorded: { asLeft: { 'a.js': as('formatted', FORMATTED) } } },
    [CHANGED],
    as('changed', CHANGED),
    false,
  ],
  [
    'formats an edited file again',
    { isOld: true, present: MINE, recorded: { asLeft: { 'a.js': as('formatted', FORMATTED) } } },
    [`${MINE}\n`],
    'formatted',
    false,
  ],
  ['changes an edited file of an earlier run', { isOld: true, present: MINE }, [`${MINE}\n`], undefined, false],
  [
    'takes your edits out',
    { present: MINE, recorded: { asLeft: { 'a.js': 'formatted' } } },
    [MADE],
    'formatted',
    false,
  ],
])('the record follows a command that %s', async (_, story, versions, asLeft, onlyLayout) => {
  const { setup, look } = watching(story);
  let noticed;
  for (const version of versions) noticed = await look({ 'a.js': version }, COMMAND);
  expect(noticed).toEqual({ paths: ['a.js'], formatted: onlyLayout ? ['a.js'] : [] });
  expect([setup.asLeft, setup.secretFiles]).toEqual([asLeft && { 'a.js': asLeft }, undefined]);
  expect(await look({}, COMMAND)).toEqual({ paths: [], formatted: [] });
});

test.each([
  ["is the project's own", { recorded: { files: { 'a.js': 'once' } } }, 'a.js'],
  ['was not there', { present: null }, 'a.js'],
  ['the config does not have', {}, 'b.js'],
])('a file that %s is not watched', async (_, story, path) => {
  const { setup, look } = watching(story);
  const before = structuredClone(setup);
  expect(await look({ [path]: CHANGED })).toEqual({ paths: [], formatted: [] });
  expect(setup).toStrictEqual(before);
});

test.each([
  ...['package.json', 'web/package-lock.json', 'npm-shrinkwrap.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lockb'].map(
    (path) => [path, true],
  ),
  ...['a.js', 'my-package.json', 'package.json.js'].map((path) => [path, false]),
])('whether a change to %s during an install is put down to it: %s', async (path, isInstalls) => {
  const { setup, look } = watching({ path });
  await look({ [path]: CHANGED }, INSTALL);
  expect(setup.asLeft).toEqual(isInstalls ? { [path]: as('changed', CHANGED) } : undefined);
});

test.each([
  ['may be yours', {}, [[2000, CHANGED]], `${as('changed', CHANGED)} unsure`],
  [
    'stays so after a quick one',
    {},
    [
      [2000, CHANGED],
      [1, MINE],
    ],
    `${as('changed', MINE)} unsure`,
  ],
  ['is its own if only the layout changed', {}, [[2000, FORMATTED]], as('formatted', FORMATTED)],
  ['may be yours if it keeps every word', {}, [[2000, SORTED]], `${as('changed', SORTED)} unsure`],
  ['may be yours if it indents Python', { path: 'a.py' }, [[2000, ` ${MADE}`]], `${as('changed', ` ${MADE}`)} unsure`],
  ['is its own if it indents JavaScript', {}, [[2000, ` ${MADE}`]], as('formatted', ` ${MADE}`)],
  ['is its own where nobody edits', { nobodyEdits: true }, [[2000, CHANGED]], as('changed', CHANGED)],
  [
    'is not that of the next one',
    {},
    [
      [2000, undefined],
      [1999, CHANGED],
    ],
    as('changed', CHANGED),
  ],
])('a change during a long step %s', async (_, story, steps, asLeft) => {
  const clock = spy(performance, 'now').mockReturnValue(0);
  const { setup, look } = watching(story);
  const { path = 'a.js' } = story;
  for (const [milliseconds, version] of steps) {
    clock.mockReturnValue(performance.now() + milliseconds);
    await look(version ? { [path]: version } : {}, COMMAND);
  }
  expect(setup.asLeft).toEqual({ [path]: asLeft });
});

test('formatting during an install is put down to it', async () => {
  const { setup, look } = watching();
  await look({ 'a.js': FORMATTED }, INSTALL);
  expect(setup.asLeft).toEqual({ 'a.js': as('formatted', FORMATTED) });
});

test('an edit during an install stays yours when a later command changes the file', async () => {
  const { setup, look } = watching();
  await look({ 'a.js': MINE }, INSTALL);
  await look({ 'a.js': `${MINE}more()\n` }, COMMAND);
  expect(setup.asLeft).toBeUndefined();
});

test('a move during an install is not put down to it', async () => {
  const { setup, look } = watching();
  await look({ 'a.js': null, 'b.js': MADE }, INSTALL);
  expect([setup.asLeft, setup.moved]).toEqual([undefined, undefined]);
});

test.each([
  ['as it is', {}, MADE, `moved, ${as('formatted', MADE)}`],
  ['with a change', {}, CHANGED, `moved, ${as('changed', CHANGED)}`],
  ['with your edits and a change', { present: MINE }, `${MINE}more()\n`, 'moved, changed'],
])('a file is followed when a command moves it %s', async (_, story, text, asLeft) => {
  const { setup, look } = watching(story);
  expect(await look({ 'a.js': null, 'lib/b.js': text }, COMMAND)).toEqual({ paths: ['lib/b.js'], formatted: [] });
  expect([setup.moved, setup.asLeft]).toEqual([{ 'a.js': 'lib/b.js' }, { 'a.js': asLeft }]);
});

test('a moved file is watched in its new place', async () => {
  const { setup, look } = watching();
  await look({ 'a.js': null, 'b.js': MADE });
  await look({ 'b.js': CHANGED });
  expect(setup.asLeft).toEqual({ 'a.js': `moved, ${as('changed', CHANGED)}` });
});

test('a copy of a changed file is no move', async () => {
  const { setup, look } = watching();
  await look({ 'a.js': CHANGED, 'b.js': MADE });
  expect(setup.moved).toBeUndefined();
});

test.each([
  ['holds a secret', {}, `${MADE}hunter2`, undefined, ['a.js']],
  ['a command changed that was handed a secret', {}, CHANGED, shell('', { env: { KEY: 'hunter2' } }), ['a.js']],
  ['a command changed that may have been handed one', {}, CHANGED, shell('', { harmlessArgs: [] }), ['a.js']],
  ['held a secret before', { secretFiles: ['z', 'a.js'] }, CHANGED, COMMAND, ['a.js', 'z']],
])('the record gets no hash of a file that %s', async (_, recorded, text, command, secretFiles) => {
  const { setup, look } = watching({ recorded });
  await look({ 'a.js': text }, command);
  expect([setup.asLeft, setup.secretFiles]).toEqual([undefined, secretFiles]);
});

test.each([
  [FORMATTED, as('formatted', FORMATTED)],
  [null, 'removed'],
])('a command that was handed a secret puts none into a file by making it %j', async (text, asLeft) => {
  const { setup, look } = watching();
  await look({ 'a.js': text }, shell('hunter2'));
  expect([setup.asLeft, setup.secretFiles]).toEqual([{ 'a.js': asLeft }, undefined]);
});

test.each([
  ['the project', (place) => place.disk().get('a.js')],
  [
    'the config',
    ({ top }) => {
      writeTree(top, { template: MADE });
      return new DiskTree(top, false).get('template');
    },
  ],
])('a file that was copied from %s is compared as it was written', async (_, after) => {
  const { setup, look } = watching({ after });
  await look({ 'a.js': FORMATTED });
  expect(setup.asLeft).toEqual({ 'a.js': as('formatted', FORMATTED) });
  await look({ 'a.js': CHANGED });
  expect(setup.asLeft).toEqual({ 'a.js': as('changed', CHANGED) });
});

test('a moved file that is gone again, and one that is too large to read, do not stop the watch', async () => {
  const place = workplace({ source: '', large: '' });
  fs.truncateSync(join(place.root, 'large'), 32 * 2 ** 20 + 1);
  const { changes } = place.writing({ gone: place.disk().get('source'), large: place.disk().get('large') });
  const setup = setupOf({}, { files: { gone: hash(''), large: 'once' } });
  const watch = new CommandWatch(place.root, setup, changes, new Secrets());
  expect(await watch.look()).toEqual({ paths: [], formatted: [] });
});
