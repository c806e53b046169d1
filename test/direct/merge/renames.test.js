import { describe, expect, test } from 'vitest';
import { findRenames, similarity, tellingLinesOf } from '../../../src/merge/renames.ts';
import { file, hash } from '../../support/plan-merging.js';

/** From each new name to the old one. */
function renames(dropped, added) {
  const old = Object.entries(dropped).map(([path, short]) => ({ path, hash: hash(short), content: file(short) }));
  const next = Object.entries(added).map(([path, short]) => [path, file(short)]);
  return Object.fromEntries(findRenames(old, next));
}

describe('a dropped and an added file', () => {
  // biome-ignore format: a table
  test.each([
    ['are one if only the case of the name differs', { readme: 'a' }, { README: 'b' }, { README: 'readme' }],
    ['go by that name before their content', { readme: 'a', b: 'b' }, { README: 'b' }, { README: 'readme' }],
    ['are one if they are equal', { a: 'x' }, { b: 'x' }, { b: 'a' }],
    ['are one if they are equal and binary', { a: '\0' }, { b: '\0' }, { b: 'a' }],
    ['are not one just for being empty', { a: '' }, { b: '' }, {}],
    ['are not one for being empty and having one name', { 'x/a': '' }, { 'y/a': '' }, {}],
    ['are one if they are empty and move with another', { 'x/a': '', 'x/b': 'p|q|' }, { 'y/a': '', 'y/b': 'p|q|r|' }, { 'y/a': 'x/a', 'y/b': 'x/b' }],
    ['are one if the other has changed past recognition', { 'x/a': '', 'x/s/b': 'p' }, { 'y/a': '', 'y/s/b': 'q' }, { 'y/a': 'x/a' }],
    ['are not if the other goes elsewhere', { 'x/a': '', 'x/b': 'p' }, { 'y/a': '', 'z/b': 'p' }, { 'z/b': 'x/b' }],
    ['are not if the empty one has another name', { 'x/a': '', 'x/b': 'p' }, { 'y/c': '', 'y/b': 'p' }, { 'y/b': 'x/b' }],
    ['pair in their order if several are equal', { a: 'x', b: 'x' }, { c: 'x', d: 'x', e: 'x' }, { c: 'a', d: 'b' }],
    ['pair by their folder if their names are equal too', { 'x/p/i': '', 'x/q/i': '' }, { 'y/q/i': '', 'y/p/i': '' }, { 'y/q/i': 'x/q/i', 'y/p/i': 'x/p/i' }],
    ['pair by the folder above that', { 'x/p/s/i': '', 'x/q/s/i': '' }, { 'y/q/s/i': '' }, { 'y/q/s/i': 'x/q/s/i' }],
    ['are one if they share half of their lines', { a: 'p|q|r|s|' }, { b: 'p|q|x|y|' }, { b: 'a' }],
    ['are not if they share less', { a: 'p|q|r|s|' }, { b: 'p|q|x|y|z|' }, {}],
    ['are not for one name alone', { 'x/a': 'p|' }, { 'y/a': 'q|' }, {}],
    ['pair with the most alike of the new', { a: 'p|q|r|s|' }, { b: 'p|q|x|y|', c: 'p|q|r|y|' }, { c: 'a' }],
    ['pair with the most alike of the old', { a: 'p|q|x|y|', b: 'p|q|r|y|' }, { c: 'p|q|r|s|' }, { c: 'b' }],
    ['pair by name if they are about as alike', { 'x/a': 'p|q|r|s|t|u|' }, { b: 'p|q|r|s|t|z|', 'y/a': 'p|q|r|s|y|z|' }, { 'y/a': 'x/a' }],
    ['stay paired if another is nearly equal', { a: 'p|q|', b: 'p|q|r|' }, { c: 'p|q|' }, { c: 'a' }],
  ])('%s', (_, dropped, added, expected) => {
    expect(renames(dropped, added)).toEqual(expected);
  });

  test('are not one just for being an empty module', () => {
    expect(findRenames([{ path: 'a', hash: hash('export {};|') }], [['b', file('export {};|')]])).toEqual(new Map());
  });

  test.each([
    [8, 'new', { new: 'old/0/f0' }],
    [9, 'new', {}],
    [9, 'new/f3', { 'new/f3': 'old/3/f3' }],
  ])('with a line that %i dropped files have, and the name %s, give %j', (count, path, expected) => {
    const dropped = Array.from({ length: count }, (_, at) => [`old/${at}/f${at}`, `shared|own${at}|`]);
    expect(renames(Object.fromEntries(dropped), { [path]: 'shared|other|' })).toEqual(expected);
  });

  test('pair by their folder if many have that line and that name', () => {
    const dropped = Array.from({ length: 9 }, (_, at) => [`old/deep/${at}/index`, `shared|own${at}|`]);
    expect(renames(Object.fromEntries(dropped), { 'new/3/index': 'shared|other|' })).toEqual({
      'new/3/index': 'old/deep/3/index',
    });
  });
});

test.each([
  ['layout and lines without words', 'Call(a,  b);|}||', ['call a b']],
  ['a block comment at the top', '|/* one| * two */|code|/* late */', ['code', 'late']],
  ['an HTML comment at the top', '<!-- one|two -->|code|', ['code']],
  ['line comments at the top', '// one|  // two|code|// late|', ['code', 'late']],
  ['a shebang and a licence', '#!/bin/sh|# one two|# The licence is MIT|code|', ['code']],
  ['a copyright', '# (c) Copyright me|code|', ['code']],
  ['nothing of a heading', '# Title|text|', ['title', 'text']],
  ['nothing of a file that is all comment', '// one|', ['one']],
])('the lines that tell a file leave out %s', (_, short, expected) => {
  expect([...tellingLinesOf(file(short))]).toEqual(expected);
});

test.each([
  [['aa', 'bb'], ['aa', 'bb'], 1],
  [['aa'], ['aa', 'bb', 'cc', 'dd'], 0.25],
  [['a', 'b'], ['a', 'long line'], 0.125],
  [['long line', 'a', 'b', 'c'], ['long line'], 0.25],
  [[], [], 0],
])('%j and %j are alike by %d', (one, other, expected) => {
  expect(similarity(new Set(one), new Set(other))).toBe(expected);
});

test('a file with edits is followed before a closer one that only has its own permissions', () => {
  const dropped = (path, short, canYield) => ({ path, hash: hash(short), content: file(short), canYield });
  const old = [dropped('closer', 'a|b|c|d|', true), dropped('edited', 'a|b|c|x|', false)];
  expect([...findRenames(old, [['new', file('a|b|c|d|e|')]])]).toEqual([['new', 'edited']]);
});
