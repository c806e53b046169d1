import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Journal } from '../../../src/apply/journal.ts';
import { describeLeft } from '../../../src/apply/reversal.ts';
import { FOLDER, file, link, workplace, writesOf } from '../../support/applying.js';
import { isWindows } from '../../support/sandbox.js';

/** Writes each of `run`, lets the user make `edits`, and undoes the run. */
async function undone({ files, run, edits = {}, between = {} }) {
  const place = workplace(files);
  const begin = () => Journal.begin(join(place.top, 'runs'), place.root);
  const journal = begin();
  for (const [index, wanted] of run.entries()) {
    if (index > 0) place.write(between);
    await journal.write(writesOf(wanted));
  }
  place.write(edits);
  const { changes, undoes } = journal.planUndo();
  await begin().write(changes.map(({ path, after }) => ({ path, item: after })));
  const { restored, left, earlierVersions } = undoes.reversal;
  const earlier = Object.entries(earlierVersions).map(([path, copy]) => [path, fs.readFileSync(copy, 'utf8')]);
  return {
    files: place.files(),
    changed: changes.map(({ path }) => path).sort(),
    restored,
    left,
    earlier: Object.fromEntries(earlier),
  };
}

test.skipIf(isWindows).each([
  ['removes new files and their folders', { run: [{ 'a/b/c': '', d: '' }] }, { files: {}, restored: ['a/b/c', 'd'] }],
  [
    'brings back a folder and its files',
    { files: { 'a/b/c': 'x' }, run: [{ a: null, 'a/b': null, 'a/b/c': null }] },
    { files: { 'a/b/c': 'x' }, restored: ['a/b/c'] },
  ],
  ['brings back a link', { files: { a: { link: 'b' } }, run: [{ a: 'x' }] }, { files: { a: '-> b' }, restored: ['a'] }],
  [
    'brings back an execute bit',
    { files: { a: { text: 'x', mode: 0o755 } }, run: [{ a: file('x', { executable: false }) }] },
    { files: { a: '[x]x' }, restored: ['a'] },
  ],
  [
    'brings back a file that became a folder',
    { files: { a: 'x' }, run: [{ a: null, 'a/b': '' }] },
    { files: { a: 'x' } },
  ],
  [
    'goes back over two writes',
    { files: { a: 'one' }, run: [{ a: 'two' }, { a: 'three' }] },
    { files: { a: 'one' }, restored: ['a'] },
  ],
  [
    'has nothing to do where the run ended as it began',
    { files: { a: 'one' }, run: [{ a: 'two' }, { a: 'one' }] },
    { changed: [], restored: [] },
  ],
  [
    'has nothing to do where you went back yourself',
    { files: { a: 'one' }, run: [{ a: 'two', b: '' }], edits: { a: 'one', b: null } },
    { changed: [] },
  ],
  [
    'keeps a new folder that holds a file of yours',
    { run: [{ 'a/b': '' }], edits: { 'a/c': 'mine' } },
    { files: { 'a/c': 'mine' }, changed: ['a/b'] },
  ],
  [
    "puts back a folder's mode although it holds files",
    { files: { 'a/b': '' }, run: [{ a: { ...FOLDER, mode: 0o711 } }] },
    { changed: ['a'], restored: [] },
  ],
  [
    'leaves new files that you edited',
    { run: [{ a: '', 'b/c': '', d: '' }], edits: { a: 'mine', 'b/c': 'mine' } },
    { files: { a: 'mine', 'b/c': 'mine' }, restored: ['d'], left: ['a', 'b/c'] },
  ],
  [
    'takes line ends that a checkout changed for no edit, and keeps them',
    { files: { a: 'one\n' }, run: [{ a: 'two\n', b: 'new\n' }], edits: { a: 'two\r\n', b: 'new\r\n' } },
    { files: { a: 'one\r\n' }, restored: ['a', 'b'] },
  ],
  [
    'leaves a link that you changed',
    { files: { a: { link: 'b' } }, run: [{ a: link('c') }], edits: { a: { link: 'd' } } },
    { files: { a: '-> d' }, left: ['a'] },
  ],
  [
    'leaves a replaced file that you edited',
    { files: { a: 'one' }, run: [{ a: 'two' }, { a: 'three' }], edits: { a: 'mine' } },
    { files: { a: 'mine' }, left: ['a'], earlier: { a: 'one' } },
  ],
  [
    'goes back to what you saved between two writes',
    { files: { a: 'one' }, run: [{ a: 'two' }, { a: 'three' }], between: { a: 'mine' } },
    { files: { a: 'mine' }, restored: [], left: ['a'], earlier: { a: 'one' } },
  ],
  [
    'leaves a removed file that you made anew',
    { files: { a: 'one' }, run: [{ a: null }], edits: { a: 'mine' } },
    { files: { a: 'mine' }, left: ['a'], earlier: { a: 'one' } },
  ],
  [
    'leaves a folder of yours in place of a new file',
    { run: [{ a: '' }], edits: { a: null, 'a/b': 'mine' } },
    { files: { 'a/b': 'mine' }, left: ['a'] },
  ],
  [
    'leaves a folder of yours in place of a removed file',
    { files: { a: 'one' }, run: [{ a: null }], edits: { 'a/b': 'mine' } },
    { files: { 'a/b': 'mine' }, left: ['a'], earlier: { a: 'one' } },
  ],
  [
    'leaves a folder that replaced a file and holds yours',
    { files: { a: 'one' }, run: [{ a: FOLDER }], edits: { 'a/b': 'mine' } },
    { files: { 'a/b': 'mine' }, left: ['a'], earlier: { a: 'one' } },
  ],
  [
    'brings nothing back into a folder that you removed',
    { files: { 'a/b/c': 'one' }, run: [{ 'a/b': null, 'a/b/c': null }], edits: { a: null } },
    { files: {}, left: ['a/b', 'a/b/c'], earlier: { 'a/b/c': 'one' } },
  ],
  [
    'brings nothing back through a link',
    { files: { 'a/b': 'one', c: {} }, run: [{ 'a/b': null }], edits: { a: { link: 'c' } } },
    { files: { a: '-> c', 'c/': 'folder' }, left: ['a/b'], earlier: { 'a/b': 'one' } },
  ],
])('an undo %s', async (_, story, expected) => {
  const result = await undone(story);
  expect(result).toEqual({ ...result, left: [], earlier: {}, ...expected });
});

test('a file that is left is named with its earlier version, if there is one', () => {
  expect(describeLeft({ left: ['a', 'constructor'], earlierVersions: { a: '/aside/a' } })).toEqual([
    'a (what it was before is in /aside/a)',
    'constructor',
  ]);
});
