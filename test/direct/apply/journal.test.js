import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Journal, removeEmptyFolders } from '../../../src/apply/journal.ts';
import { errorOf, file, spy, spyOnDisk, workplace, writesOf } from '../../support/applying.js';
import { isWindows, snapshot, writeTree } from '../../support/sandbox.js';

function journaled(files, folder) {
  const place = workplace(files, folder);
  const runs = join(place.top, 'state/runs');
  const begin = () => Journal.begin(runs, place.root);
  const run = async (wanted, journal = begin()) => {
    await journal.write(writesOf(wanted));
    journal.commit();
    return journal;
  };
  return {
    ...place,
    runs,
    begin,
    run,
    last: (tidy) => Journal.last(runs, tidy),
    kept: () => Object.keys(snapshot(runs)),
  };
}

test('a write that is not committed is put back by the next run, with the times of its files', async () => {
  const place = journaled({ a: 'old a', b: 'old b' });
  fs.utimesSync(place.path('a'), 5, 5);
  await place.begin().write(writesOf({ a: 'new', b: null, 'c/d': 'new' }));
  expect(place.files()).toEqual({ a: 'new', 'c/d': 'new' });
  expect(place.last().isInterrupted).toBe(true);
  expect(place.last().rollBack()).toEqual({ restored: ['a', 'b', 'c/d'], left: [], earlierVersions: {} });
  expect(place.files()).toEqual({ a: 'old a', b: 'old b' });
  expect(fs.statSync(place.path('a')).mtimeMs).toBe(5000);
  expect(place.kept()).toEqual([]);
});

test('a rollback keeps what was committed, and that can still be undone', async () => {
  const place = journaled({ a: 'one' });
  const journal = await place.run({ a: 'two', b: 'two' });
  expect([place.last().isInterrupted, place.last().cutShort]).toEqual([false, undefined]);
  await journal.write(writesOf({ a: 'three', c: 'three' }));
  expect(place.last().cutShort.changes.map(({ path, status }) => `${path} ${status}`)).toEqual([
    'c removed',
    'a updated',
  ]);
  place.last().rollBack();
  expect(place.files()).toEqual({ a: 'two', b: 'two' });
  expect(place.last().isInterrupted).toBe(false);
  const { changes, undoes } = place.last().planUndo();
  expect(undoes).toEqual({ run: '00000001', reversal: { restored: ['a', 'b'], left: [], earlierVersions: {} } });
  expect(fs.readFileSync(changes[1].after.content.path, 'utf8')).toBe('one');
});

test('a run that writes nothing leaves no journal, but counts as committed', async () => {
  const place = journaled({ a: 'same' });
  expect(place.begin().hasCommitted).toBe(false);
  expect((await place.run({ a: 'same' })).hasCommitted).toBe(true);
  expect([place.last(), place.kept()]).toEqual([undefined, []]);
});

test('a mark is past once a further write is committed', async () => {
  const journal = await journaled().run({ a: 'one' });
  const { mark } = journal;
  await journal.write(writesOf({ a: 'two' }));
  expect(Journal.isPast(mark)).toBe(false);
  journal.commit();
  expect([Journal.isPast(mark), Journal.isPast(journal.mark)]).toEqual([true, false]);
});

test('the last run is the latest, also past the ninth', async () => {
  const place = journaled();
  writeTree(place.runs, { '00000001': {}, '00000002': {}, '00000008': {} });
  await place.run({ a: 'ninth' });
  await place.run({ b: 'tenth' });
  expect(place.last().planUndo().undoes).toMatchObject({ run: '00000010', reversal: { restored: ['b'] } });
});

test('tidying removes a run that ended while making copies, but not one whose journal is damaged', async () => {
  const place = journaled();
  await place.run({ a: '' });
  writeTree(place.runs, { '00000002/journal.json': '{', '00000003/0.before': 'copy' });
  expect(place.last().planUndo().undoes.run).toBe('00000001');
  expect(fs.readdirSync(place.runs)).toEqual(['00000001', '00000002', '00000003']);
  place.last(true);
  expect(fs.readdirSync(place.runs)).toEqual(['00000001', '00000002']);
});

test('the journal of a newer release is refused', async () => {
  const place = journaled();
  writeTree(place.runs, { '00000001/journal.json': '{"version":2}' });
  expect(await errorOf(place.last)).toMatchObject({
    kind: 'usage',
    message: 'A newer projectsetup last ran in this folder.',
    hint: 'Upgrade projectsetup.',
  });
});

test('two files can change places', async () => {
  const place = journaled({ a: 'was a', b: 'was b' });
  await place.run({ a: place.disk().get('b'), b: place.disk().get('a') });
  expect(place.files()).toEqual({ a: 'was b', b: 'was a' });
});

test.skipIf(isWindows)('only the user can read the copies', async () => {
  const place = journaled({ a: 'secret' });
  await place.run({ a: 'new' });
  const modeOf = (name) => fs.statSync(join(place.runs, name)).mode & 0o777;
  expect(['00000001', '00000001/0.before'].map(modeOf)).toEqual([0o700, 0o600]);
});

test.each([
  ['replaces a file', { a: 'old' }, ['flushed', 'flushed', 'written']],
  ['replaces nothing', {}, ['written']],
])('the copy and the journal are flushed first only if a run %s', async (_, files, order) => {
  const [place, seen] = [journaled(files), []];
  spyOnDisk('fsyncSync', () => seen.push('flushed'));
  spyOnDisk('renameSync', (real, from, to) => {
    if (to.endsWith('/a')) seen.push('written');
    real(from, to);
  });
  await place.run({ a: 'new' });
  expect(seen).toEqual(order);
});

test('a write that fails names its file, and the rollback leaves no trace', async () => {
  const place = journaled({ a: 'old', 'b/c': 'old' });
  const journal = place.begin();
  spyOnDisk('renameSync', (real, from, to) => {
    if (to.endsWith('b/c')) throw new Error('Broken');
    real(from, to);
  });
  const error = await errorOf(() => journal.write(writesOf({ a: 'new', 'b/c': 'new', 'd/e': 'new' })));
  expect(error.message).toBe('Could not write b/c: Broken');
  expect(Object.keys(place.files())).toEqual(['a', expect.stringMatching(/^b\/\.projectsetup-.+\.tmp$/), 'b/c']);
  expect(journal.rollBack().restored).toEqual(['a']);
  expect(place.files()).toEqual({ a: 'old', 'b/c': 'old' });
});

describe.skipIf(isWindows)('a new folder', () => {
  const FILES = { 'a/b/c': '1', 'a/d': '2', 'ab/e': '3', 'old/f': '4' };

  test('appears whole', async () => {
    const [place, seen] = [journaled({ 'old/g': '5' }), []];
    spyOnDisk('renameSync', (real, from, to) => {
      real(from, to);
      if (to.startsWith(place.root)) seen.push(Object.keys(place.files()).length);
    });
    await place.run(FILES);
    expect([seen, place.files()]).toEqual([[3, 4, 5], { ...FILES, 'old/g': '5' }]);
  });

  test('leaves no trace if it fails half way', async () => {
    const place = journaled();
    spyOnDisk('writeFileSync', (real, path, ...rest) => {
      real(path, ...rest);
      if (path.endsWith('/d')) throw new Error('Broken');
    });
    expect((await errorOf(() => place.begin().write(writesOf(FILES)))).message).toBe('Could not write a/d: Broken');
    place.last().rollBack();
    expect(fs.readdirSync(place.root)).toEqual([]);
  });

  test('does not replace one that a person has filled meanwhile', async () => {
    const place = journaled();
    spyOnDisk('renameSync', (real, from, to) => {
      if (to === place.path('a')) place.write({ 'a/d': 'mine' });
      real(from, to);
    });
    expect((await errorOf(() => place.begin().write(writesOf(FILES)))).message).toMatch(/^Could not write a: /);
    place.last().rollBack();
    expect(place.files()).toEqual({ 'a/d': 'mine' });
  });
});

test('a folder that has become a file does not stop a rollback', async () => {
  const place = journaled();
  await place.begin().write(writesOf({ 'a/b': 'new', c: 'new' }));
  place.write({ a: 'mine' });
  expect(place.last().rollBack()).toMatchObject({ restored: ['c'], left: ['a'] });
  expect(place.files()).toEqual({ a: 'mine' });
});

test.each([
  ['after a quick write', 0, ['a', 'b', 'c']],
  ['during a slow write', 25, ['a']],
  ['every 25 milliseconds', 15, ['a', 'b']],
])('Ctrl-C is noticed %s', async (_, millisecondsEach, written) => {
  const [place, controller] = [journaled(), new AbortController()];
  spy(Date, 'now').mockImplementation(() => 1000 + millisecondsEach * fs.readdirSync(place.root).length);
  setImmediate(() => controller.abort());
  const error = await errorOf(() => place.begin().write(writesOf({ a: '', b: '', c: '' }), controller.signal));
  expect([error.kind, Object.keys(place.files())]).toEqual(['cancelled', written]);
});

test('a file that is missing after a crash is put back, but not one that was deleted after a whole run', async () => {
  const place = journaled({ a: 'old' });
  await place.begin().write(writesOf({ a: 'new' }));
  place.write({ a: null });
  expect(place.last().planUndo().undoes.reversal).toMatchObject({ restored: [], left: ['a'] });
  expect(place.last().cutShort.changes).toMatchObject([{ path: 'a', status: 'updated' }]);
  place.last().rollBack();
  expect(place.files()).toEqual({ a: 'old' });
});

test('a rollback leaves a file that was edited since, and sets its earlier version aside', async () => {
  const place = journaled({ 'src/a': 'old' });
  await place.begin().write(writesOf({ 'src/a': 'new' }));
  place.write({ 'src/a': 'mine' });
  const { left, earlierVersions } = place.last().rollBack();
  expect([left, place.files(), place.kept()]).toEqual([['src/a'], { 'src/a': 'mine' }, []]);
  expect(earlierVersions['src/a']).toContain(join(place.top, 'state/set-aside'));
  expect(fs.readFileSync(earlierVersions['src/a'], 'utf8')).toBe('old');
});

test('a run knows the files that are as it left them', async () => {
  const place = journaled({ other: '' });
  const journal = await place.run({ a: 'one', b: 'one' });
  await place.run({ a: 'two', c: 'last' }, journal);
  place.write({ b: 'mine' });
  expect(['a', 'b', 'other'].map((path) => journal.hasLeft(path))).toEqual([true, false, false]);
});

test('an undo also takes back what the run has adopted', async () => {
  const place = journaled();
  const journal = await place.run({ a: 'one', b: 'one' });
  place.write({ a: 'formatted', b: 'mine', c: 'mine' });
  journal.adopt(['a', 'c']);
  expect(place.last().planUndo().undoes.reversal).toEqual({ restored: ['a'], left: ['b'], earlierVersions: {} });
});

test('adopting files that the run did not write starts no journal', () => {
  const place = journaled({ a: 'mine' });
  place.begin().adopt(['a']);
  expect(place.kept()).toEqual([]);
});

test.each([[false], [true]])(
  'a finished undo goes with its run, also if that had gone already: %s',
  async (hasGone) => {
    const place = journaled();
    await place.run({ a: 'one' });
    const undone = await place.run({ a: 'two', b: 'two' });
    expect(undone.finishUndo()).toBeUndefined();
    const undo = place.begin();
    undo.data.undoes = undone.planUndo().undoes;
    await place.run({ a: file('one'), b: null, c: 'new' }, undo);
    if (hasGone) undone.forgetFrom(0, undo.data.undoes.reversal);
    expect(place.last().finishUndo()).toEqual({ restored: ['a', 'b'], left: [], earlierVersions: {} });
    expect(place.kept()).toEqual(['00000001/committed', '00000001/journal.json', '00000003/committed']);
  },
);

test.each([
  ['go with a run that was cut short', false, { 'outer/': 'folder' }],
  ['stay once the run has committed', true, { 'outer/new/app/': 'folder' }],
])('the folders that were made for the project %s', async (_, commits, remaining) => {
  const place = journaled({}, 'outer/new/app');
  const journal = place.begin();
  journal.data.madeFolder = join(place.top, 'outer/new');
  if (commits) journal.commit();
  await journal.write(writesOf({ a: '' }));
  journal.rollBack();
  expect(snapshot(place.top, ['state'])).toEqual(remaining);
});

test.each([
  ['up to the outermost', { 'a/b/c': {} }, '', { 'a/': 'folder' }],
  ['although the innermost is gone', { 'a/b': {} }, '', { 'a/': 'folder' }],
  ['up to one that holds a file', { 'a/b/c': {}, 'a/b/mine': '' }, '', { 'a/b/mine': '' }],
  ['up to the working folder', { 'a/b/c': {} }, 'a/b', { 'a/b/': 'folder' }],
])('empty folders are removed %s', (_, files, working, remaining) => {
  const place = workplace(files);
  spy(process, 'cwd').mockReturnValue(place.path(working));
  removeEmptyFolders(place.path('a/b/c'), place.path('a/b'));
  expect(place.files()).toEqual(remaining);
});
