// What people do to a project while a run works on it, or after it.
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CommandWatch } from '../../../src/apply/command-watch.ts';
import { Journal } from '../../../src/apply/journal.ts';
import { Report } from '../../../src/apply/report.ts';
import { Secrets } from '../../../src/secrets/secrets.ts';
import { errorOf, file, listening, setupOf, shell, spyOnDisk, workplace, writesOf } from '../../support/applying.js';
import { isWindows } from '../../support/sandbox.js';

const journalIn = (place) => Journal.begin(join(place.top, 'state/runs'), place.root);

test.each([[{ z: 'old' }], [{}]])(
  'a file that is saved while others are written stops the run, and stays: %j',
  async (files) => {
    const place = workplace({ a: 'old', ...files });
    if (files.z) fs.utimesSync(place.path('z'), 5, 5);
    spyOnDisk('renameSync', (rename, from, to) => {
      rename(from, to);
      if (to.endsWith('/a')) place.write({ z: 'mine' });
    });
    expect(await errorOf(() => place.apply(place.transaction({ a: 'new', z: 'new' })))).toMatchObject({
      kind: 'conflict',
      details: ['z'],
    });
    expect(place.files()).toEqual({ a: 'old', z: 'mine' });
  },
);

test("an edit during the install that keeps the words is not taken for the install's", async () => {
  const place = workplace({ 'a.js': 'if (a < b) go();' });
  const setup = setupOf(place.files());
  const watch = new CommandWatch(place.root, setup, place.writing(place.files()).changes, new Secrets());
  place.write({ 'a.js': 'if (b >= a) go();' });
  expect([await watch.look(shell('', { install: true })), setup.asLeft]).toEqual([
    { paths: ['a.js'], formatted: [] },
    undefined,
  ]);
});

test.skipIf(isWindows)('an undo keeps permissions that were set after the run', async () => {
  const place = workplace({ a: 'old', b: { text: 'old', mode: 0o644 } });
  const journal = journalIn(place);
  await journal.write(writesOf({ a: 'new', b: file('new', { mode: 0o755 }) }));
  fs.chmodSync(place.path('a'), 0o600);
  expect(journal.planUndo().changes.map(({ path, after }) => [path, after.mode])).toEqual([
    ['b', 0o644],
    ['a', 0o600],
  ]);
});

test('a file whose copy is gone is left, and the others are put back', async () => {
  const place = workplace({ a: 'old', b: 'old' });
  const journal = journalIn(place);
  await journal.write(writesOf({ a: 'new', b: 'new' }));
  fs.rmSync(join(journal.mark[0], '0.before'));
  expect([journal.rollBack(), place.files()]).toEqual([
    { restored: ['b'], left: ['a'], earlierVersions: {} },
    { a: 'new', b: 'old' },
  ]);
});

test('a file that is removed and made again counts as overwritten', async () => {
  const report = new Report('/app', {}, listening());
  const changes = [
    { path: 'a', status: 'removed', before: file('old') },
    { path: 'a', status: 'created', after: file('new') },
  ];
  await report.add({ about: { action: 'new' }, transaction: {} }, { changes, commands: [], left: [] });
  expect(report.outcome.files).toMatchObject([{ path: 'a', status: 'overwritten' }]);
});
