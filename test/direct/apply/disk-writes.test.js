import fs from 'node:fs';
import { expect, test } from 'vitest';
import { toDiskWrites } from '../../../src/apply/disk-writes.ts';
import {
  errorOf,
  FOLDER,
  file,
  link,
  pretendPlatform,
  spyOnDisk,
  workplace,
  writesOf,
} from '../../support/applying.js';
import { isWindows } from '../../support/sandbox.js';

const onPosix = test.skipIf(isWindows);
const told = (writes) =>
  writes.map(({ path, before, after }) => `${path}: ${before?.kind ?? '-'} ${after?.kind ?? '-'}`);

onPosix.each([
  ['a file that is as wanted needs no write', { a: 'x' }, { a: 'x' }, []],
  ['a folder that is there needs none', { a: {} }, { a: FOLDER }, []],
  ['removing what is not there needs none', {}, { 'a/b': null }, []],
  [
    'folders come before their files',
    {},
    { 'a/b/c': '', 'a/d': '' },
    ['a: - folder', 'a/b: - folder', 'a/b/c: - file', 'a/d: - file'],
  ],
  ['files are written by name', {}, { b: '', c: '', a: '' }, ['a: - file', 'b: - file', 'c: - file']],
  ['removals come first', { z: 'x', a: 'x' }, { a: 'y', z: null }, ['z: file -', 'a: file file']],
  ['a folder goes after its files', { 'a/b': '' }, { 'a/b': null, a: null }, ['a/b: file -', 'a: folder -']],
  ['a folder that still holds a file stays', { 'a/b': '', 'a/c': '' }, { a: null, 'a/b': null }, ['a/b: file -']],
  ['a file replaces an emptied folder', { 'a/b': '' }, { a: '', 'a/b': null }, ['a/b: file -', 'a: folder file']],
  ['a folder replaces a removed file', { a: '' }, { a: null, 'a/b': '' }, ['a: file -', 'a: - folder', 'a/b: - file']],
  ['nothing is removed through a link', { a: { link: 'b' }, 'b/c': '' }, { 'a/c': null }, []],
  ['a link to a folder is removed by itself', { a: { link: 'b' }, 'b/c': '' }, { a: null }, ['a: link -']],
  [
    'a folder that replaces a link starts empty',
    { a: { link: 'b' }, 'b/c': 'x' },
    { a: FOLDER, 'a/c': 'x' },
    ['a: link folder', 'a/c: - file'],
  ],
  [
    'a folder with a new mode keeps its files',
    { 'a/b': 'x' },
    { a: { ...FOLDER, mode: 0o711 }, 'a/b': 'x' },
    ['a: folder folder'],
  ],
  [
    'a link comes after what it leads to',
    {},
    { 'd/a': link('b'), 'd/b': link('../z'), z: '' },
    ['d: - folder', 'z: - file', 'd/b: - link', 'd/a: - link'],
  ],
  ['links that lead to each other are written', {}, { a: link('b'), b: link('a') }, ['a: - link', 'b: - link']],
])('%s', (_, files, wanted, writes) => {
  expect(told(toDiskWrites(workplace(files).root, writesOf(wanted)))).toEqual(writes);
});

onPosix.each([
  ['a file', { a: 'mine' }, 'a/b/c', '"a/b/c" cannot be written, as "a" is not a folder.'],
  ['a link', { a: { link: 'b' }, b: {} }, 'a/c', '"a/c" cannot be written, as "a" is not a folder.'],
  ['a folder with files', { 'a/b': 'mine' }, 'a', '"a" cannot be written, as it is a folder that holds files.'],
])('%s that is in the way is a conflict', async (_, files, path, message) => {
  const error = await errorOf(() => toDiskWrites(workplace(files).root, writesOf({ [path]: 'x' })));
  expect(error).toMatchObject({ kind: 'conflict', message, hint: 'Move it away, then try again.' });
});

onPosix.each([
  ['640', {}, '640'],
  ['750', {}, '750'],
  ['640', { executable: true }, '750'],
  ['744', { executable: true }, '744'],
  ['751', { executable: false }, '640'],
  ['654', { executable: false }, '654'],
  ['755', { mode: 0o600, executable: true }, '600'],
])('a file of mode %s that is replaced with %j gets %s', (mode, asked, result) => {
  const place = workplace({ a: 'old' });
  fs.chmodSync(place.path('a'), mode);
  const [{ after }] = toDiskWrites(place.root, writesOf({ a: file('new', asked) }));
  expect(after.mode.toString(8)).toBe(result);
});

onPosix('what is new gets the usual permissions, not those of another kind of thing that it replaces', () => {
  const place = workplace({ usual: '', a: {}, b: { text: '', mode: 0o600 } });
  const writes = toDiskWrites(place.root, writesOf({ a: '', b: FOLDER, c: '' }));
  expect(writes.map(({ after }) => after.mode)).toEqual([place.mode('usual'), undefined, place.mode('usual')]);
});

test('a name that Windows does not allow is refused there, unless it is only removed', async () => {
  const { root } = workplace();
  pretendPlatform('win32');
  const error = await errorOf(() => toDiskWrites(root, writesOf({ 'a.': '', 'b.': null })));
  expect(error.details).toEqual(['Windows does not allow the name "a.".']);
});

test.skipIf(process.platform !== 'linux')('where case counts, removing a file leaves its other spelling', () => {
  const { root } = workplace({ readme: 'x', README: 'x' });
  expect(told(toDiskWrites(root, writesOf({ readme: null, README: 'x' })))).toEqual(['readme: file -']);
});

test('where names ignore case, a file that is renamed to another spelling is written again', () => {
  const { root } = workplace({ readme: 'x' });
  for (const name of ['lstatSync', 'openSync'])
    spyOnDisk(name, (real, path, ...rest) => real(String(path).replace(/README$/, 'readme'), ...rest));
  expect(told(toDiskWrites(root, writesOf({ readme: null, README: 'x' })))).toEqual([
    'readme: file -',
    'README: - file',
  ]);
});
