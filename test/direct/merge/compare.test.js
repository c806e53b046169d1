import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compare } from '../../../src/merge/compare.ts';
import { FOLDER, itemOnDisk } from '../../../src/tree/item.ts';
import { CODE, edited, file, link, made, mergeIn, planOf, script, treeOf } from '../../support/plan-merging.js';

const compared = (project, plan) => compare(planOf(plan), treeOf(project), (path) => path === 'ours');
const lineOf = ({ status, path, conflict, reason }) =>
  `${status} ${path}${conflict ? ' in conflict' : ''}${reason ? `: ${reason}` : ''}`;
const GONE = made(undefined);
const LEADS_OUT = 'overwritten a in conflict: is a link that leads out of the project, where the config makes a folder';

describe('a first setup', () => {
  const reshaping = [mergeIn({}, { reshaped: ['k'] })];
  // biome-ignore format: a table
  test.each([
    ['creates files, in the order of their names', {}, { b: 'x', c: 'x', a: 'x' }, ['created a', 'created b', 'created c']],
    ['leaves an equal file', { a: 'x' }, { a: 'x' }, ['identical a']],
    ['may not overwrite a file of yours', { a: 'x' }, { a: 'y' }, ['overwritten a in conflict']],
    ['may overwrite a file that it made itself', { ours: 'x' }, { ours: 'y' }, ['overwritten ours']],
    ['may edit a file of yours', { a: 'x' }, { a: edited('y', [CODE]) }, ['edited a']],
    ['may not give a value another shape', { a: 'x' }, { a: edited('y', reshaping) }, ['overwritten a in conflict: would lose its "k", to which the config gives another shape']],
    ['says nothing of shapes in a file of its own', { a: 'x' }, { a: made('y', { edits: reshaping }) }, ['overwritten a in conflict']],
    ['may not remove a file of yours', { a: 'x' }, { a: GONE }, ['removed a in conflict']],
    ['may remove a folder', { a: FOLDER }, { a: GONE }, ['removed a']],
    ['has nothing to remove where there is nothing', {}, { a: GONE }, []],
    ['may move a file of yours', { a: 'x' }, { a: GONE, b: edited('x', [], { movedFrom: 'a' }) }, ['removed a', 'created b']],
    ['may not move it onto another', { a: 'x', b: 'y' }, { a: GONE, b: edited('x', [], { movedFrom: 'a' }) }, ['removed a', 'overwritten b in conflict']],
    ['may not move it and then remove it', { a: 'x' }, { a: GONE, b: made(undefined, { movedFrom: 'a' }) }, ['removed a in conflict']],
    ['may not write through a link', { a: link('/out') }, { 'a/b/c': 'x', 'a/d': 'x' }, [LEADS_OUT, 'created a/b/c', 'created a/d']],
    ['names such a link once if it replaces it', { a: link('/out') }, { a: FOLDER, 'a/b': 'x' }, ['overwritten a in conflict', 'created a/b']],
    ['writes into a folder of yours', { 'a/b': 'x' }, { 'a/c': 'x' }, ['created a/c']],
    ['finds a link several folders up', { a: link('/out') }, { 'a/b/c/d': 'x' }, [LEADS_OUT, 'created a/b/c/d']],
  ])('%s', (_, project, plan, expected) => {
    expect(compared(project, plan).map(lineOf)).toEqual(expected);
  });

  test('gives both versions of a file, and where it comes from', () => {
    expect(compared({ b: 'x' }, { b: edited('y', [], { movedFrom: 'a' }) })).toEqual([
      {
        path: 'b',
        from: 'a',
        before: file('x'),
        after: file('y'),
        status: 'overwritten',
        conflict: true,
        secret: false,
      },
    ]);
  });

  test('creates a file that the disk only seems to have, as it ignores case', () => {
    const tree = treeOf({ readme: 'x' });
    const disk = { get: (path) => tree.get(path.toLowerCase()), list: (folder) => tree.list(folder) };
    const plan = planOf({ readme: GONE, README: edited('x', [], { movedFrom: 'readme' }) });
    expect(compare(plan, disk, () => false).map(lineOf)).toEqual(['created README', 'removed readme']);
  });

  test('knows which files hold a secret, also from an earlier run', () => {
    const record = JSON.stringify({ setups: [{}, { secretFiles: ['a', 'old'] }] });
    const plan = { a: 'x', b: made('x', { secret: true }), c: made('x', { movedFrom: 'old' }), d: 'x' };
    const changes = compared({ '.projectsetup.json': record }, plan);
    expect(changes.map(({ secret }) => secret)).toEqual([true, true, true, false]);
  });

  test('does not stumble over a damaged record that names no secrets', () => {
    expect(compared({ '.projectsetup.json': '{ broken' }, { a: 'x' }).map(lineOf)).toEqual(['created a']);
  });
});

describe('with equal content', () => {
  const plain = file('x', { executable: false });
  const onPosix = test.skipIf(process.platform === 'win32');
  onPosix.each([
    ['a new execute bit is set', plain, script('x'), 'edited'],
    ['one that is there needs nothing', script('x'), script('x'), 'identical'],
    ['your execute bit stays', script('x'), plain, 'identical'],
    ['it goes if an action is about that', script('x'), edited(plain, []), 'edited'],
    ['it stays if the action is not', script('x'), edited('x', []), 'identical'],
    ['exact permissions are set', plain, file('x', { mode: 0o600 }), 'edited'],
    ["a folder's permissions are set", FOLDER, { ...FOLDER, mode: 0o700 }, 'edited'],
    ['a folder without any needs nothing', FOLDER, FOLDER, 'identical'],
    ['a link needs nothing', link('x'), link('x'), 'identical'],
  ])('%s', (_, before, after, status) => {
    expect(compared({ a: before }, { a: after }).map(lineOf)).toEqual([`${status} a`]);
  });

  onPosix('exact permissions are compared with those on disk', () => {
    const folder = fs.mkdtempSync(join(tmpdir(), 'ps-compare-'));
    onTestFinished(() => fs.rmSync(folder, { recursive: true }));
    const path = join(folder, 'a');
    fs.writeFileSync(path, 'x', { mode: 0o600 });
    const project = { a: itemOnDisk(path, fs.statSync(path)) };
    const statusFor = (mode) => compared(project, { a: file('x', { mode }) })[0].status;
    expect([0o600, 0o400].map(statusFor)).toEqual(['identical', 'edited']);
  });
});
