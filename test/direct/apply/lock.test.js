import fs from 'node:fs';
import { expect, test } from 'vitest';
import { lockProject } from '../../../src/apply/lock.ts';
import { errorOf, listening, spy, workplace } from '../../support/applying.js';

const LIVE = `${process.ppid}-rival`;

/** Each wait passes at once, after a call of `onWait` with its number. */
function claims(files, onWait = () => {}) {
  const [place, waits] = [workplace(files), []];
  spy(globalThis, 'setTimeout').mockImplementation((wake, milliseconds) => {
    if (waits.push(milliseconds) > 20) throw new Error('It waits for good.');
    onWait(waits.length);
    wake();
  });
  const names = () => fs.readdirSync(place.root);
  return { ...place, waits, names, lock: (reporter = listening()) => lockProject(place.root, 'shop', reporter) };
}

test('a free project is locked at once, until it is released', async () => {
  const place = claims(null);
  const release = await place.lock();
  expect(place.names()).toEqual([expect.stringMatching(`^${process.pid}-`)]);
  release();
  release();
  expect([place.names(), place.waits]).toEqual([[], []]);
});

test.each([
  ['a process that has ended', '2147483647-dead'],
  ['an earlier process that had our number', `${process.pid}-dead`],
])('the claim of %s is removed', async (_, claim) => {
  const place = claims({ [claim]: '' });
  (await place.lock())();
  expect([place.names(), place.waits]).toEqual([[], []]);
});

test('a second run in the same process waits for the first', async () => {
  const place = claims({}, (count) => count === 2 && releaseFirst());
  const releaseFirst = await place.lock();
  (await place.lock())();
  expect([place.names(), place.waits.length]).toEqual([[], 2]);
});

test.each([
  [3, []],
  [4, [{ type: 'step', message: 'Waiting for another run in shop' }]],
  [9, [{ type: 'step', message: 'Waiting for another run in shop' }]],
])('a run says once that it waits, if that takes a while: %d tries', async (tries, events) => {
  const place = claims({ [LIVE]: '' }, (count) => count === tries && place.write({ [LIVE]: null }));
  const reporter = listening();
  (await place.lock(reporter))();
  expect(reporter.events).toEqual(events);
  expect(place.waits.filter((each) => each >= 20 && each <= 120)).toHaveLength(tries);
  expect(new Set(place.waits).size).toBe(tries);
});

test('after 30 seconds a run gives up, and names the other', async () => {
  const place = claims({ [LIVE]: '' });
  spy(Date, 'now').mockImplementation(() => place.waits.length * 10_000);
  expect(await errorOf(place.lock)).toMatchObject({
    kind: 'failed',
    message: `Another run (process ${process.ppid}) is working in shop.`,
    hint: `Wait for it to end. If that process is not projectsetup, delete ${place.path(LIVE)}.`,
  });
  expect([place.names(), place.waits.length]).toEqual([[LIVE], 4]);
});

test('Ctrl-C ends the wait', async () => {
  const controller = new AbortController();
  const place = claims({ [LIVE]: '' }, () => controller.abort());
  expect((await errorOf(() => place.lock(listening({ signal: controller.signal })))).kind).toBe('cancelled');
  expect(place.names()).toEqual([LIVE]);
});
