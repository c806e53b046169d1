import { expect, test } from 'vitest';
import { isLocalPath } from '../../src/source/source.ts';
import { portabilityProblems } from '../../src/tree/portability.ts';

test.each([['aux.js'], ['a/NUL'], ['what?'], ['dot./a'], ['a:b']])('Windows cannot hold %s', (path) => {
  expect([portabilityProblems([path], 'win32').length, portabilityProblems([path], 'darwin')]).toEqual([1, []]);
});

test('names and folders that differ only in case clash on macOS and Windows', () => {
  expect(portabilityProblems(['Docs/a', 'docs/b', 'auxiliary.js'], 'win32')).toEqual([
    expect.stringContaining('"Docs" and "docs"'),
  ]);
  expect(portabilityProblems(['a', 'A'], 'linux')).toEqual([]);
});

test('a drive letter is no host', () => {
  expect(['C:\\configs', 'c:/configs', '\\\\server\\share', 'host:configs'].map(isLocalPath)).toEqual([
    true,
    true,
    true,
    false,
  ]);
});
