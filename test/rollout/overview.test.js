import { expect, test } from 'vitest';
import { BRANCH, fleet, LINES } from '../support/fleet.js';
import { RECORD } from '../support/sandbox.js';

const NEXT = { 'a.txt': LINES.replace('two', 'TWO') };
const CLASHING = { 'a.txt': LINES.replace('two', 'mine') };

test('each repository gets its status, in the order given, and one failure stops no other', async () => {
  const box = await fleet();
  await box.project('clean', { 'a.txt': LINES.replace('five', 'mine') });
  await box.project('clashing', CLASHING);
  await box.project('damaged', { [RECORD]: '{ broken' });
  box.publish('work/other', 'other', { 'README.md': '' });
  box.git('.', 'init', '--bare', box.bare('empty'));
  box.evolve(NEXT);
  await box.project('fresh');
  const names = ['missing', 'clean', 'damaged', 'clashing', 'other', 'empty', 'fresh'];
  const mains = () => names.slice(1).map((name) => box.tip(name, 'main'));
  const [before, remotes] = [mains(), box.snapshot('remotes')];
  const expected = ['failed', 'clean', 'failed', 'conflict', 'not-following', 'not-following', 'current'];

  const dry = await box.rollout(names, ['--dry-run']);
  expect([dry.code, dry.ok, dry.statuses]).toEqual([1, false, expected]);
  expect(box.snapshot('remotes')).toEqual(remotes);

  const { code, statuses, repositories } = await box.rollout(names, ['--report', 'r.md']);
  expect(box.read('r.md')).toContain('-two\n+TWO');
  expect([code, statuses]).toEqual([1, expected]);
  expect(repositories.map(({ repository }) => repository)).toEqual(names.map(box.address));
  expect(repositories.map(({ pushed }) => pushed)).toEqual([false, true, false, true, false, false, false]);
  expect(box.onBranch('clean', 'a.txt')).toBe('one\nTWO\nthree\nfour\nmine');
  expect(box.inRemote('clean', 'diff', '--name-only', 'main', BRANCH)).toBe(`${RECORD}\na.txt`);
  expect(mains()).toEqual(before);
  expect([
    (await box.rollout(['clean', 'clashing'])).code,
    (await box.rollout(['clean', 'other', 'fresh'])).code,
  ]).toEqual([3, 0]);
  expect(box.snapshot('tmp')).toEqual({});
});

test('a repository whose default branch does not exist fails, and does not pass for empty', async () => {
  const box = await fleet();
  await box.project('app');
  box.inRemote('app', 'symbolic-ref', 'HEAD', 'refs/heads/master');
  const { code, first } = await box.rollout(['app'], ['--dry-run']);
  expect([code, first.error.message]).toEqual([1, 'Its default branch does not exist.']);
});
