import { expect, test } from 'vitest';
import { findMoves } from '../../../src/apply/find-moves.ts';
import { Tracked } from '../../../src/record/tracked.ts';
import { file, hash, setupOf, workplace } from '../../support/applying.js';

const LOG = 'first line\nsecond line\nthird line\nfourth line\n';
const HALF = 'first line\nsecond line\nother line\nmy own line\n';
const LESS = 'first line\nanother line\nother line\nmy own line\n';

/** The config made `made`, which the project no longer has. */
function search(place, { made = { 'src/log.js': LOG }, recorded, isTaken, isKnown = true } = {}) {
  const sought = Object.entries(made).map(([path, text]) => ({ path, content: isKnown ? file(text) : undefined }));
  const tracked = new Tracked(setupOf(made, recorded));
  const { moves, doubts } = findMoves(sought, { root: place.root, project: place.disk(), tracked, isTaken });
  return [Object.fromEntries(moves), Object.fromEntries(doubts)];
}

test.each([
  ['by its content', { 'a.js': LOG, 'c.js': LESS }],
  ['by half of its lines', { 'a.js': HALF, 'c.js': LESS }],
  ['by its content before its lines', { 'a.js': LOG, 'b.js': HALF }],
  ['by three lines', { 'a.js': 'one\ntwo\nthree\nmine\n' }, { made: { 'src/log.js': 'one\ntwo\nthree\n' } }],
  ['by its recorded hash', { 'a.js': LOG, 'b.js': HALF }, { isKnown: false }],
  ['as a command left it', { 'a.js': 'x' }, { recorded: { asLeft: { 'src/log.js': `changed ${hash('x')}` } } }],
  [
    'by what is planned, where there is no hash',
    { 'a.js': LOG, 'b.js': HALF },
    { recorded: { files: { 'src/log.js': 'secret' } } },
  ],
])('a moved file is found %s', (_, files, options) => {
  expect(search(workplace(files), options)).toEqual([{ 'src/log.js': 'a.js' }, {}]);
});

test.each([
  ['has less than half of its lines', { 'a.js': LESS }],
  ['is of another kind', { 'a.ts': LOG }],
  ['is a folder', { 'a.js': {} }],
  ['only shares two lines', { 'a.js': 'one\ntwo\nmine\n' }, { made: { 'src/log.js': 'one\ntwo\n' } }],
  ['is as empty, under another name', { 'a.js': '' }, { made: { 'src/log.js': '' } }],
  ['is larger than a megabyte', { 'a.js': LOG.padEnd(2 ** 20 + 1) }],
  ['the config makes too', { 'a.js': LOG }, { recorded: { files: { 'a.js': hash(LOG) } } }],
  ['the config edits', { 'a.js': LOG }, { recorded: { edited: { 'a.js': {} } } }],
  ['you had first', { 'a.js': LOG }, { recorded: { found: ['a.js'] } }],
  ['another has moved to', { 'a.js': LOG }, { recorded: { moved: { 'b.js': 'a.js' } } }],
  ['is taken', { 'a.js': LOG }, { isTaken: (path) => path === 'a.js' }],
  ['lies in another project', { 'web/src/a.js': LOG, 'web/.projectsetup.json': '' }],
  ['lies in node_modules or .git', { 'node_modules/a.js': LOG, 'web/.git/a.js': LOG }],
  ['is the record', { '.projectsetup.json': LOG }, { made: { 'a.json': LOG } }],
  ['we have put beside another', { 'b.from-config': LOG }, { made: { 'a.from-config': LOG } }],
  ['is a backup', { 'b.bak': LOG, 'b~': LOG }, { made: { 'a.bak': LOG, a: LOG } }],
])('a file is not taken for the moved one if it %s', (_, files, options) => {
  expect(search(workplace(files), options)).toEqual([{}, {}]);
});

test.each([
  ['among several by its name', { 'a.js': LOG, 'lib/log.js': LOG }, 'lib/log.js'],
  ['by its name if it is empty', { 'a.js': '', 'lib/log.js': '' }, 'lib/log.js', ''],
  ['by its bytes if it is binary', { 'a.js': '\0\0' }, 'a.js', '\0\0'],
  ['under a name that only resembles a backup', { 'a~b.old.js': LOG }, 'a~b.old.js'],
  ['at a size of one megabyte', { 'a.js': LOG.padEnd(2 ** 20) }, 'a.js'],
  ['beside the record', { 'a.js': LOG, '.projectsetup.json': '' }, 'a.js'],
])('a moved file is found %s', (_, files, found, text = LOG) => {
  expect(search(workplace(files), { made: { 'src/log.js': text } })).toEqual([{ 'src/log.js': found }, {}]);
});

test('if several files fit, none is chosen', () => {
  const place = workplace({ 'a.js': LOG, 'b/log.js': LOG, 'c/log.js': LOG });
  expect(search(place)).toEqual([{}, { 'src/log.js': ['a.js', 'b/log.js', 'c/log.js'] }]);
});

test('a file that fits two is given to neither', () => {
  const place = workplace({ 'a.js': LOG, 'b.js': 'own' });
  expect(search(place, { made: { 'x.js': LOG, 'y.js': LOG, 'z.js': 'own' } })).toEqual([
    { 'z.js': 'b.js' },
    { 'x.js': ['a.js'], 'y.js': ['a.js'] },
  ]);
});

test('a rename in the history is followed to any kind of file that is free', () => {
  const place = workplace({ 'src/log.js': LOG });
  place.commitAll();
  place.write({ 'src/log.js': null, 'log.ts': LOG });
  place.commitAll();
  place.write({ 'log.ts': 'rewritten' });
  expect(search(place)).toEqual([{ 'src/log.js': 'log.ts' }, {}]);
  expect(search(place, { isTaken: () => true })).toEqual([{}, {}]);
});

test('neither a copy that was committed earlier nor an ignored file is the moved one', () => {
  const place = workplace({ 'src/log.js': LOG, 'copy.js': LOG, '.gitignore': 'built.js' });
  place.commitAll();
  place.write({ 'src/log.js': null, 'built.js': LOG, 'a.js': LOG });
  expect(search(place)).toEqual([{ 'src/log.js': 'a.js' }, {}]);
});
