import { expect, test } from 'vitest';
import { refuseConflicts, settleConflicts } from '../../../src/apply/conflicts.ts';
import { errorOf, FOLDER, file, link } from '../../support/applying.js';

const made = (path, more) => ({ path, status: 'created', after: file('new'), ...more });
const clash = (path, more) => made(path, { status: 'overwritten', before: file('mine'), conflict: true, ...more });
const linkInTheWay = () => clash('out', { before: link('..'), after: FOLDER });
const keeping =
  (...paths) =>
  async () =>
    new Set(paths);

test('files that would be lost are listed, with the flags that decide', async () => {
  const changes = [clash('a'), made('b'), clash('c', { after: undefined }), clash('d', { reason: 'is odd' })];
  expect(await errorOf(() => refuseConflicts(changes))).toMatchObject({
    kind: 'conflict',
    message: '3 existing files would be lost, so none was touched:',
    details: ['a (would be replaced)', 'c (would be removed)', 'd (is odd)'],
    hint: 'Add --skip-existing to keep yours, --force to replace them, or --diff to compare.',
  });
});

test.each([
  ['overwriting keeps none', 'overwrite', [clash('a'), made('b')], []],
  ['keeping keeps those that exist', 'keep', [clash('a'), made('b'), clash('c')], ['a', 'c']],
  ['a terminal keeps the chosen ones', keeping('c'), [clash('a'), clash('c')], ['c']],
  [
    'a file stays when its move is called off',
    'keep',
    [made('a'), made('b', { from: 'a' }), clash('c', { from: 'b' })],
    ['a', 'b', 'c'],
  ],
  [
    'nothing is written below a link that is kept',
    'keep',
    [clash('a', { before: link('b') }), linkInTheWay(), made('out/a'), made('outer')],
    ['a', 'out', 'out/a'],
  ],
  ['a link is overwritten by a file', keeping(), [clash('a', { before: link('b') })], []],
  [
    'a link is removed for what lies below it',
    keeping(),
    [clash('a', { before: link('b'), after: undefined }), made('a/c')],
    [],
  ],
  ['a file is overwritten by a folder', 'overwrite', [clash('a', { after: FOLDER })], []],
])('%s', async (_, choice, planned, kept) => {
  const changes = structuredClone(planned);
  expect([...(await settleConflicts(changes, choice))].sort()).toEqual(kept);
  expect(changes.filter(({ status }) => status === 'kept').map(({ path, reason }) => [path, reason])).toEqual(
    kept.map((path) => [path, 'you chose to keep yours']),
  );
  expect(() => refuseConflicts(changes)).not.toThrow();
});

test('without a choice, conflicts stay', async () => {
  const changes = [clash('a')];
  expect(await settleConflicts(changes, undefined)).toEqual(new Set());
  expect(changes).toEqual([clash('a')]);
});

test('a terminal is only asked about conflicts, and not at all without any', async () => {
  const asked = [];
  const ask = async (conflicts) => {
    asked.push(conflicts.map(({ path }) => path));
    return new Set();
  };
  await settleConflicts([made('a')], ask);
  await settleConflicts([made('a'), clash('b')], ask);
  expect(asked).toEqual([['b']]);
});

test.each([['overwrite'], [undefined], [keeping()]])(
  'a link that leads out cannot be overwritten: %s',
  async (choice) => {
    expect(await errorOf(() => settleConflicts([clash('a'), linkInTheWay()], choice))).toMatchObject({
      kind: 'usage',
      message: 'The config writes into "out", which is a link that leads out of the project.',
      hint: 'Add --skip-existing to leave those files out, or move the link away.',
    });
  },
);
