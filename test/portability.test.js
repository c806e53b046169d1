// What differs on Windows, as far as it can be tried on any system.
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { toDiskWrites } from '../src/apply/disk-writes.ts';
import { quoteCommand, usersShell } from '../src/base/escaping.ts';
import { localPath } from '../src/source/package-specs.ts';
import { sandbox } from './support/sandbox.js';

test('a link is made after what it leads to', () => {
  const link = (path, target) => ({ path, item: { kind: 'link', target } });
  const writes = [
    link('a', 'b'),
    link('b', 'c'),
    { path: 'c/file', item: { kind: 'file', content: Buffer.from('') } },
    link('loop', 'loop'),
  ];
  expect(toDiskWrites(sandbox().root, writes).map(({ path }) => path)).toEqual(['c', 'c/file', 'b', 'a', 'loop']);
});

test.each(['.\\lib', 'file:.\\lib', '..\\cfg\\lib', './lib'])('%s is a local dependency', (spec) => {
  expect(localPath(spec, resolve('/cfg'))).toBe(resolve('/cfg/lib'));
});

test.each([
  [{ MSYSTEM: 'MINGW64', PROMPT: '$P$G' }, `x 'C:\\a b\\' a=1,2 @acme 'it'\\''s $5 "%A%"' ''`],
  [{ PROMPT: '$P$G' }, `x "C:\\a b\\\\" "a=1,2" @acme "it's $5 """^%"A"^%"""" ""`],
  [{}, `x 'C:\\a b\\' 'a=1,2' '@acme' 'it''s $5 "%A%"' ''`],
])('with the variables %j, Windows gets a command for that shell', (env, expected) => {
  const args = ['x', 'C:\\a b\\', 'a=1,2', '@acme', `it's $5 "%A%"`, ''];
  expect(quoteCommand(args, usersShell({ platform: 'win32', env }))).toBe(expected);
});
