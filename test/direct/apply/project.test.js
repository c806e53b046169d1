import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { write } from '../../../src/apply/commit.ts';
import { Project } from '../../../src/apply/project.ts';
import { shortHash } from '../../../src/base/hash.ts';
import { errorOf, listening, setupOf, spyOnDisk, workplace, writesOf } from '../../support/applying.js';
import { isWindows, RECORD, snapshot, writeTree } from '../../support/sandbox.js';

const CUT_SHORT = 'An earlier run was cut short here. Its changes have been put back.';
const DAY = 24 * 60 * 60;

function opened(files, folder) {
  const place = workplace(files, folder);
  const [project, reporter] = [new Project(place.root), listening()];
  const state = join(place.top, 'home/state');
  return {
    ...place,
    project,
    reporter,
    state,
    own: join(state, 'projects', shortHash(place.root)),
    change: (work = async () => {}) => project.change(reporter, work),
    run: (wanted) => place.apply(place.writing(wanted)),
    /** A run that writes `wanted`, and fails after `then`. */
    async fail(wanted, then) {
      const work = async () => {
        await write(place.writing(wanted), project);
        await then?.();
        throw new Error('Broken');
      };
      await expect(project.change(reporter, work)).rejects.toThrow('Broken');
    },
  };
}

test('a run that leaves the record as it found it is not the one to undo', async () => {
  const place = opened();
  await place.run({ [RECORD]: 'one', a: '' });
  await place.change(async () => {
    for (const text of ['two', 'one']) {
      await write(place.writing({ [RECORD]: text }), place.project);
      place.project.journal.commit();
    }
  });
  expect(place.project.lastRun().planUndo().undoes.reversal.restored).toEqual([RECORD, 'a']);
});

test('a file cannot be a project', async () => {
  const target = workplace({ a: '' }).path('a');
  expect(await errorOf(() => new Project(target))).toMatchObject({
    kind: 'usage',
    message: `${target} is not a folder.`,
  });
});

test.skipIf(isWindows)('a project that is reached through a link has the same runs', async () => {
  const place = opened();
  writeTree(place.top, { other: {}, alias: { link: 'app' } });
  await place.change();
  expect(place.project.hasHadRuns).toBe(false);
  await place.run({ a: '' });
  expect(['alias', 'other'].map((name) => new Project(join(place.top, name)).hasHadRuns)).toEqual([true, false]);
  place.project.forget();
  expect([place.project.hasHadRuns, place.files()]).toEqual([false, { a: '' }]);
});

test('a folder that cannot be made is named', () => {
  const place = opened(null, 'file/app');
  writeTree(place.top, { file: '' });
  expect(() => place.project.create()).toThrow(`Could not make ${place.root}: `);
});

test('the work holds the lock, and its result is passed on', async () => {
  const place = opened();
  const claims = () => fs.readdirSync(join(place.own, 'claims')).length;
  expect([await place.change(async () => claims()), claims()]).toEqual([1, 0]);
  expect(snapshot(place.state, ['projects'])).toEqual({});
});

test('a run that fails is put back', async () => {
  const place = opened({ a: 'old', b: 'mine' });
  await place.fail({ a: 'new', 'c/d': 'new' });
  expect([place.files(), place.reporter.warnings]).toEqual([{ a: 'old', b: 'mine' }, []]);
});

test('a run that fails before it writes warns of nothing', async () => {
  const place = opened();
  await expect(place.change(() => Promise.reject(new Error('Broken')))).rejects.toThrow('Broken');
  expect(place.reporter.warnings).toEqual([]);
});

test('a setup that fails takes the folders that it made with it', async () => {
  const place = opened(null, 'new/app');
  await place.fail({ a: 'new' });
  expect([snapshot(place.top, ['home']), place.reporter.warnings]).toEqual([{}, []]);
});

test.skipIf(isWindows)('what something else wrote to the folder of a failed setup is set aside', async () => {
  const place = opened(null, 'new/app');
  await place.fail({ a: 'new' }, () => place.write({ 'b/c': 'mine', d: { link: 'b/c' } }));
  const aside = join(place.own, 'set-aside', fs.readdirSync(join(place.own, 'set-aside'))[0]);
  expect(place.reporter.warnings).toEqual([`Something else had written to the new folder. That is now in ${aside}.`]);
  expect([snapshot(place.top, ['home']), snapshot(aside)]).toEqual([{}, { 'b/c': 'mine', d: '-> b/c' }]);
});

test.each([
  ['a file', { a: 'kept' }, {}],
  ['a file, before a further write', { a: 'kept' }, { a: 'later', b: 'later' }],
  ['no file', {}, {}],
])('a new folder stays after an error, once the run has committed %s', async (_, wanted, later) => {
  const place = opened(null);
  await place.fail(wanted, () => {
    place.project.journal.commit();
    return write(place.writing(later), place.project);
  });
  expect([fs.existsSync(place.root), place.files(), place.reporter.warnings]).toEqual([true, wanted, []]);
});

test('what cannot be put back is said, and the next run does it', async () => {
  const place = opened({ a: 'old' });
  let broken;
  await place.fail({ a: 'new' }, () => {
    broken = spyOnDisk('copyFileSync', () => {
      throw new Error('No');
    });
  });
  expect(place.reporter.warnings).toEqual([
    'Not all could be put back: Could not write a: No. The next run here tries again.',
  ]);
  broken.mockReset();
  await place.change();
  expect(place.files()).toEqual({ a: 'old' });
});

test('a run that was killed is put back before the next one starts', async () => {
  const place = opened({ a: 'old' });
  await new Project(place.root).journal.write(writesOf({ a: 'new' }));
  expect(await place.change(async () => place.files())).toEqual({ a: 'old' });
  expect(place.reporter.warnings).toEqual([CUT_SHORT]);
  expect(place.project.recovered).toEqual({ restored: ['a'], left: [], earlierVersions: {} });
});

test('files that changed since the kill are left and named', async () => {
  const place = opened();
  await new Project(place.root).journal.write(writesOf({ a: 'new', b: 'new', c: 'new' }));
  place.write({ a: 'mine', c: 'mine' });
  await place.change();
  expect(place.reporter.warnings).toEqual([`${CUT_SHORT} Changed since, and left alone: a, c.`]);
  expect(place.files()).toEqual({ a: 'mine', c: 'mine' });
});

test.each([
  ['a later write of a run', (journal) => journal.commit(), { a: 'one', b: 'two' }],
  ['an undo', (journal) => Object.assign(journal.data, { undoes: { run: '00000001' } }), { a: 'one' }],
])('putting back %s that was killed does not count as undoing a run', async (_, between, files) => {
  const place = opened();
  await place.run({ a: 'one' });
  const { journal } = new Project(place.root);
  await journal.write(writesOf({ b: 'two' }));
  between(journal);
  await journal.write(writesOf({ c: 'three' }));
  await place.change();
  expect([place.files(), place.project.recovered]).toEqual([files, undefined]);
});

test('an undo that was killed after its write is finished', async () => {
  const place = opened();
  await place.run({ a: 'one' });
  await place.run({ b: 'two' });
  await place.apply(place.project.lastRun().planUndo());
  await place.change();
  expect([place.files(), place.project.recovered.restored]).toEqual([{ a: 'one' }, ['b']]);
  expect(place.project.lastRun().planUndo().undoes.reversal.restored).toEqual(['a']);
});

test('the copies of a run that never wrote are only removed under the lock', async () => {
  const place = opened();
  writeTree(place.own, { 'runs/00000001/0.before': 'copy' });
  expect([place.project.lastRun(), fs.readdirSync(join(place.own, 'runs'))]).toEqual([undefined, ['00000001']]);
  await place.change();
  expect(fs.readdirSync(join(place.own, 'runs'))).toEqual([]);
});

test('the last ten runs are kept', async () => {
  const place = opened();
  const names = Array.from({ length: 12 }, (_, index) => String(index + 1).padStart(8, '0'));
  for (const name of names.slice(0, 11))
    writeTree(join(place.own, 'runs', name), { 'journal.json': '{"version":1,"steps":[]}' });
  await place.run({ a: '' });
  expect(fs.readdirSync(join(place.own, 'runs'))).toEqual(names.slice(2));
});

test.each([
  ['goes after 30 days', { runs: 31, claims: 31 }, [], false],
  ['goes when it has no runs', { claims: 31 }, [], false],
  ['stays while a run is younger', { runs: 29, claims: 31 }, [], true],
  ['stays when it was locked since', { runs: 31, claims: 29 }, [], true],
  ['stays while a run there is cut short', { runs: 31, claims: 31 }, [{ path: 'a' }], true],
  ['is looked at only once a day', { runs: 31, claims: 31, '../../pruned': 0.9 }, [], true],
  ['is looked at again after a day', { runs: 31, claims: 31, '../../pruned': 1.1 }, [], false],
])("another project's state %s", async (_, ages, steps, stays) => {
  const place = opened();
  const other = join(place.state, 'projects/other');
  writeTree(other, { claims: {}, 'runs/1/journal.json': ages.runs ? JSON.stringify({ version: 1, steps }) : null });
  for (const [name, days] of Object.entries(ages)) {
    const time = Date.now() / 1000 - days * DAY;
    if (name.endsWith('pruned')) writeTree(other, { [name]: '' });
    fs.utimesSync(join(other, name), time, time);
  }
  await place.run({ a: '' });
  expect([fs.existsSync(other), place.project.hasHadRuns]).toEqual([stays, true]);
  expect(fs.readFileSync(join(place.state, 'pruned'), 'utf8')).toBe('');
});

test('what steps did to the files is noted for one state of the config, and joined with the record', () => {
  const { project } = opened();
  const plain = setupOf({ a: 'one' });
  expect(project.withNotedAsLeft(plain)).toBe(plain);
  project.noteAsLeft({
    ...plain,
    asLeft: { a: 'changed' },
    moved: { a: 'noted', b: 'noted' },
    secretFiles: ['a', 'z'],
  });
  const recorded = { ...plain, asLeft: { a: 'formatted', b: 'removed' }, moved: { a: 'own' }, secretFiles: ['z', 'b'] };
  expect(project.withNotedAsLeft(recorded)).toEqual({
    ...plain,
    asLeft: { a: 'changed', b: 'removed' },
    moved: { a: 'own', b: 'noted' },
    secretFiles: ['a', 'b', 'z'],
  });
  expect(project.withNotedAsLeft(setupOf({ a: 'two' }))).toEqual(setupOf({ a: 'two' }));
  project.noteAsLeft(plain);
  expect(project.withNotedAsLeft(plain)).toEqual(plain);
});
