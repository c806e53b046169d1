import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { changeState, readState, sameContentState, sameState } from '../../../src/apply/disk-state.ts';
import { errorOf, FOLDER, hash, link, pretendPlatform, spy, spyOnDisk, workplace } from '../../support/applying.js';
import { isWindows } from '../../support/sandbox.js';

const onPosix = test.skipIf(isWindows);
const state = (text, mode = 0o644, more = {}) => ({ kind: 'file', hash: hash(text), mode, ...more });
const refusal = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

function change(place, to, content = Buffer.from('new')) {
  changeState(place.path('a'), readState(place.path('a')), to, content, place.path('temporary'));
}

onPosix('a file, a link, a folder and nothing are read as what they are', () => {
  const place = workplace({ a: { text: 'one', mode: 0o600 }, b: { link: 'c' }, c: {} });
  fs.utimesSync(place.path('a'), 5, 5);
  fs.chmodSync(place.path('c'), 0o1750);
  expect(['a', 'b', 'c', 'd'].map((name) => readState(place.path(name)))).toEqual([
    state('one', 0o600, { modified: 5000 }),
    link('c'),
    { kind: 'folder', mode: 0o1750 },
    null,
  ]);
});

onPosix('a device is refused', () => {
  expect(() => readState('/dev/null')).toThrow('/dev/null is not a file, a folder or a link.');
});

onPosix.each([
  ['nothing twice', null, null, true, true],
  ['a file at two times', state('a'), state('a', 0o644, { modified: 1 }), true, true],
  ['a file with two modes', state('a'), state('a', 0o755), true, false],
  ['two files', state('a'), state('b'), false, false],
  ['a link twice', link('a'), link('a'), true, true],
  ['two links', link('a'), link('b'), false, false],
  ['a folder and nothing', FOLDER, null, false, false],
  ['nothing and a file', null, state('a'), false, false],
  ['a folder with two modes', { ...FOLDER, mode: 0o700 }, { ...FOLDER, mode: 0o755 }, true, false],
  ['a folder with no rights and one with the usual', { ...FOLDER, mode: 0 }, FOLDER, true, false],
])('content and state are compared for %s', (_, a, b, hasSameContent, isSame) => {
  expect([sameContentState(a, b), sameState(a, b)]).toEqual([hasSameContent, isSame]);
});

const THINGS = [
  ['nothing', null, null, {}],
  ['a file', 'old', state('new'), { a: 'new' }],
  ['a link', { link: 'old' }, link('new'), { a: '-> new' }],
  ['a folder', {}, FOLDER, { 'a/': 'folder' }],
];
describe.each(THINGS)('%s', (_, present) => {
  onPosix.each(THINGS)('becomes %s', (_, __, to, files) => {
    const place = workplace({ a: present });
    change(place, to);
    expect(place.files()).toEqual(files);
  });
});

onPosix.each([
  ['a file', state('new', 0o600)],
  ['a file that all may write', state('new', 0o666)],
  ['a file that runs as its owner', state('new', 0o4700)],
  ['a folder', { ...FOLDER, mode: 0o700 }],
])('%s gets its exact permissions', (_, to) => {
  const place = workplace();
  change(place, to);
  expect(place.mode('a')).toBe(to.mode);
});

onPosix('a copy gets the permissions and the time that are asked for, not those of its source', () => {
  const place = workplace({ source: { text: 'copied', mode: 0o700 } });
  change(place, state('copied', 0o600, { modified: 5000 }), place.path('source'));
  expect(readState(place.path('a'))).toEqual(state('copied', 0o600, { modified: 5000 }));
});

test.each([['bytes'], ['a copy']])('a file that has the temporary name is not overwritten by %s', (kind) => {
  const place = workplace({ a: 'old', temporary: 'mine', source: 'new' });
  expect(() => change(place, state('new'), kind === 'bytes' ? undefined : place.path('source'))).toThrow('EEXIST');
  expect(place.files()).toEqual({ a: 'old', temporary: 'mine', source: 'new' });
});

onPosix.each([
  ["root keeps a user's file that user's", 0, { uid: 7, gid: 0 }, [[7, 0]]],
  ["root keeps a file's group", 0, { uid: 0, gid: 8 }, [[0, 8]]],
  ['root gives no owner to its own file', 0, { uid: 0, gid: 0 }, []],
  ['another user gives no file away', 7, { uid: 8, gid: 8 }, []],
])('%s', (_, user, owner, given) => {
  const place = workplace({ a: 'old' });
  spy(process, 'getuid').mockReturnValue(user);
  spyOnDisk('statSync', (real, ...args) => Object.assign(real(...args), owner));
  const chown = spyOnDisk('chownSync', () => {});
  change(place, state('new'));
  expect(chown.mock.calls).toEqual(given.map((ids) => [place.path('temporary'), ...ids]));
});

onPosix.each([
  ['linux', 0o444, 0o444],
  ['win32', 0o444, 0o644],
  ['win32', 0o600, 0o600],
])('on %s a file of mode %d has %d while it is replaced, and its own if that fails', (platform, mode, meanwhile) => {
  const place = workplace({ a: 'old' });
  fs.chmodSync(place.path('a'), mode);
  pretendPlatform(platform);
  const seen = [];
  spyOnDisk('renameSync', () => {
    seen.push(place.mode('a'));
    throw new Error('EIO');
  });
  expect(() => change(place, state('new'))).toThrow('EIO');
  expect([...seen, place.mode('a'), place.read('a')]).toEqual([meanwhile, mode, 'old']);
});

onPosix.each([
  ['nothing', null],
  ['a link', { link: 'old' }],
  ['a folder', {}],
])('on Windows a file takes the place of %s', (_, present) => {
  const place = workplace({ a: present });
  pretendPlatform('win32');
  change(place, state('new'));
  expect(place.files()).toEqual({ a: 'new' });
});

test('on Windows, permissions only differ in whether a file can be written', () => {
  pretendPlatform('win32');
  expect([0o755, 0o444].map((mode) => sameState(state('a', 0o666), state('a', mode)))).toEqual([true, false]);
});

onPosix.each([
  ['folder', 'dir'],
  ['file', 'file'],
])('a link to a %s is made as such, as Windows needs', (target, type) => {
  const place = workplace({ folder: {}, file: '' });
  const made = spyOnDisk('symlinkSync');
  change(place, link(target));
  expect(made.mock.calls).toEqual([[target, place.path('temporary'), type]]);
});

test.each([
  ['win32', 'EPERM', 'Windows does not let this user make links.', 'Turn on Developer Mode, or run as administrator.'],
  ['win32', 'EIO', 'EIO', undefined],
  ['linux', 'EPERM', 'EPERM', undefined],
])('on %s a link that fails with %s says: %s', async (platform, code, message, hint) => {
  const place = workplace();
  pretendPlatform(platform);
  spyOnDisk('symlinkSync', refusal(code));
  const error = await errorOf(() => change(place, link('b')));
  expect([error.message, error.hint]).toEqual([message, hint]);
});
