import { describe, expect, test } from 'vitest';
import { YAML_SYNTAX } from '../../../src/formats/yaml-syntax.ts';
import { likeness, pairNew, pairWithBase, undoesRemoval } from '../../../src/merge/pairing.ts';
import { requirementName } from '../../../src/merge/versions.ts';
import { parsed } from '../../support/merging.js';

/** For each member of `second`, the index of its partner in `first`, or `-`. */
const partners = (pairs, first, second) =>
  second.members.map((member) => (pairs.has(member) ? first.members.indexOf(pairs.get(member)) : '-')).join(' ');

describe('an item continues one of the base', () => {
  // biome-ignore format: a table
  test.each([
    ['with its key', '{"a":1,"b":1}', '{"b":2,"c":1,"a":2}', '1 - 0'],
    ['with its value, if its key stood twice', '{"a":1,"a":2}', '{"a":2}', '1'],
    ['with its value, if its key now stands twice', '{"a":2}', '{"a":1,"a":2}', '- 0'],
    ['that is equal, wherever it stood', '[1,2,3]', '[3,4,1,2]', '2 - 0 1'],
    ['at its place among equal ones', '[1,2,1]', '[2,1]', '1 2'],
    ['with its package', '["a>=1","b>=1"]', '["b>=2","a>=2"]', '1 0'],
    ['with its package and platform', '["a>=1;x","a>=1;y"]', '["a>=2;y","a>=2;x"]', '1 0'],
    ['with its package, when it gains a platform', '["a>=1"]', '["a>=2; os"]', '0'],
    ['not if two had its package', '["a>=1","a<5"]', '["a>=2"]', '-'],
    ['not if two now have its package', '["a>=2"]', '["a>=1","a<5"]', '- -'],
    ['not if it is another plain value', '[1,"x y"]', '[2,"x z"]', '- -'],
    ['with its name, whatever else changed', '[{"name":"a","x":1,"y":1}]', '[{"name":"a","x":2,"y":2}]', '0'],
    ['with its id before its name', '[{"id":1,"name":"a"},{"id":2,"name":"b"}]', '[{"id":2,"name":"a"}]', '1'],
    ['not with its name if the ids differ', '[{"id":1,"name":"a"}]', '[{"id":2,"name":"a"}]', '-'],
    ['with its action', '[{"uses":"a@1","x":1,"y":1}]', '[{"uses":"a@2","x":2,"y":2}]', '0'],
    ['not with its action if all inputs differ', '[{"uses":"a","with":{"x":1,"y":1}}]', '[{"uses":"a","with":{"x":2,"y":2}}]', '-'],
    ['with its action if one input stays', '[{"uses":"a","with":{"x":1,"y":1,"z":1,"w":1}}]', '[{"uses":"a","with":{"x":1}}]', '0'],
    ['with its action if its only input differs', '[{"uses":"a","with":{"x":1}}]', '[{"uses":"a","with":{"x":2,"y":2}}]', '0'],
    ['with its action if it loses its inputs', '[{"uses":"a","with":{"x":1,"y":1}}]', '[{"uses":"a"}]', '0'],
    ['with its action if it gains inputs', '[{"uses":"a"}]', '[{"uses":"a","with":{"x":1,"y":1}}]', '0'],
    ['with its name if all inputs differ', '[{"name":"a","with":{"x":1,"y":1}}]', '[{"name":"a","with":{"x":2,"y":2}}]', '0'],
    ['not by a name that only it has', '[{"uses":"a","with":{"x":1,"y":1}}]', '[{"name":"n","uses":"a","with":{"x":2,"y":2}}]', '-'],
    ['not by a name that it has lost', '[{"name":"n","uses":"a","with":{"x":1,"y":1}}]', '[{"uses":"a","with":{"x":2,"y":2}}]', '-'],
    ['in its order, if only the versions differ', '[{"uses":"a@1"},{"uses":"a@1"}]', '[{"uses":"a@2"},{"uses":"a@2"}]', '0 1'],
    ['that shares half of its values', '[{"x":1,"y":1}]', '[{"x":1,"y":2}]', '0'],
    ['not one that shares less', '[{"x":1,"y":1,"z":1}]', '[{"x":1,"y":2,"z":2}]', '-'],
    ['that is the most alike', '[{"x":1,"y":2,"z":2,"w":1},{"x":1,"y":1,"z":2,"w":1}]', '[{"x":1,"y":1,"z":1,"w":1}]', '1'],
    ['not if two were as alike', '[{"x":1,"y":1},{"x":1,"y":2}]', '[{"x":1,"y":3}]', '-'],
    ['not if two are now as alike', '[{"x":1,"y":3}]', '[{"x":1,"y":1},{"x":1,"y":2}]', '- -'],
    ['not one with another name', '[{"name":"a","x":1,"y":1}]', '[{"name":"b","x":1,"y":1}]', '-'],
    ['with another name if it runs the same', '[{"name":"a","run":"x"}]', '[{"name":"b","run":"x"}]', '0'],
    ['with another name if it uses the same', '[{"name":"a","uses":"x@1"}]', '[{"name":"b","uses":"x@2"}]', '0'],
    ['not with another name and action', '[{"name":"a","uses":"x","p":1,"q":1}]', '[{"name":"b","uses":"y","p":1,"q":1}]', '-'],
  ])('%s', (_, before, after, expected) => {
    const [base, side] = [before, after].map(parsed);
    expect(partners(pairWithBase(base.members, side, requirementName), base, side)).toBe(expected);
  });

  test.each([
    ['a: 1\n', 'b: 2\n', '0'],
    ['a: 1\n', 'b: 2\n---\nc: 3\n', '- -'],
    ['a: 1\n---\nc: 3\n', 'b: 2\n', '-'],
  ])('as a document, from %j to %j: %s', (before, after, expected) => {
    const [base, side] = [before, after].map((each) => YAML_SYNTAX.parse(each, 'a.yml').value);
    expect(partners(pairWithBase(base.members, side), base, side)).toBe(expected);
  });

  test('not by likeness alone among hundreds of changed ones', () => {
    const [base, side] = [1, 2].map((y) => parsed(JSON.stringify(Array.from({ length: 201 }, (_, x) => ({ x, y })))));
    expect(pairWithBase(base.members, side).size).toBe(0);
  });
});

describe('two new items are the same', () => {
  const runs = (...commands) => commands.map((run) => JSON.stringify([{ run }]));
  // biome-ignore format: a table
  test.each([
    ['with one key', '{"a":1,"b":1}', '{"b":2,"c":1}', '1 -'],
    ['with one value under a key that stands twice', '{"a":1,"a":2}', '{"a":2}', '1'],
    ['if they are equal', '[[1],2]', '[2,3,[1]]', '1 - 0'],
    ['if they are equal before one is alike', '[{"name":"a","x":1},{"name":"a"}]', '[{"name":"a"}]', '1'],
    ['with one package', '["a>=1;x","a>=1;y"]', '["a>=2;y"]', '1'],
    ['with one package if only yours has a platform', '["a>=1;x"]', '["a>=2"]', '0'],
    ['not with one package for two platforms', '["a>=1;x"]', '["a>=1;y"]', '-'],
    ['if one is a plugin with options', '[["p",{"x":1}]]', '["q","p"]', '- 0'],
    ['not if one is a list that starts with the other', '[["p","x"],["p"]]', '["p"]', '-'],
    ['with one name in any case', '[{"name":"Lint","x":1}]', '[{"name":"lint","x":2}]', '0'],
    ['with one action under two names', '[{"name":"a","uses":"x@1"}]', '[{"name":"b","uses":"x@2"}]', '0'],
    ['with one action before one with a like input', '[{"p":1,"q":1},{"name":"a","uses":"x@v10"}]', '[{"name":"b","uses":"x@v2","p":1,"q":1}]', '1'],
    ['each only once', '[1,1]', '[1]', '0'],
    ['with one action before one is alike', '[{"run":"x y"},{"name":"a","run":"x"}]', '[{"name":"b","run":" x "}]', '1'],
    ['not with two actions', '[{"uses":"x","p":1,"q":1}]', '[{"uses":"y","p":1,"q":1}]', '-'],
    ['with one port', '[{"port":1,"x":1,"y":1}]', '[{"port":1,"x":2,"y":2}]', '0'],
    ['not with one port and two names', '[{"name":"a","port":1}]', '[{"name":"b","port":1}]', '-'],
    ['if they share half of their values', '[{"x":1,"y":1}]', '[{"x":1,"y":2}]', '0'],
    ['in their order if several are as alike', '[{"x":1,"y":1},{"x":1,"y":2}]', '[{"x":1,"y":3},{"x":1,"y":4}]', '0 1'],
    ['not if only one runs something', '[{"run":"x"}]', '[{"y":1}]', '-'],
    ["if the config's command is longer", ...runs('make', 'make all now'), '0'],
    ['if yours is longer', ...runs('make all now', 'make'), '0'],
    ['not if a word of yours is longer', ...runs('makefile', 'make'), '-'],
    ["not if a word of the config's is longer", ...runs('make', 'makefile'), '-'],
    ['not if they differ behind an @', ...runs('a@x', 'a@y'), '-'],
    ['if half of their lines are', ...runs('a\nb', 'a  \n  c'), '0'],
    ['not if less are', ...runs('a\nb', 'a\nc\nd'), '-'],
    ['if three of four words are', ...runs('a b  c d', 'a x c d'), '0'],
    ['not if two of three are', ...runs('a b c', 'a x c'), '-'],
  ])('%s', (_, mine, other, expected) => {
    const [ours, theirs] = [mine, other].map(parsed);
    expect(partners(pairNew(ours.members, theirs.members, ours.kind, true, requirementName), ours, theirs)).toBe(expected);
  });

  test.each([
    [true, 1],
    [false, 0],
  ])('as documents, if each is all of its file: %s', (isWhole, size) => {
    const [ours, theirs] = ['a: 1\n', 'b: 2\n'].map((each) => YAML_SYNTAX.parse(each, 'a.yml').value.members);
    expect(pairNew(ours, theirs, 'list', isWhole).size).toBe(size);
  });
});

test.each([
  ['{"a":1,"b":{"c":2}}', '{"a":1,"c":2}', 0.5],
  ['{"a":"x"}', '{"b":"x"}', 0],
  ['{"uses":"a@v1"}', '{"uses":"a@v2"}', 1],
  ['{"image":"a@v1"}', '{"image":"a@v2"}', 0],
  ['{"a":"x y\\nz\\n"}', '{"a":"x y  \\n  w"}', 0.5],
  ['{}', '{}', 0],
])('%s and %s are alike by %d', (one, other, expected) => {
  expect(likeness(parsed(one), parsed(other))).toBe(expected);
});

test.each([
  ['{"a":1,"b":1}', '{"a":1}', '{"a":1,"b":2}', true],
  ['{"a":1,"b":1}', '{"a":1}', '{"a":2,"c":1}', false],
  ['{"a":[1,2]}', '{"a":[1]}', '{"a":[1,2]}', true],
  ['{"a":[1,2]}', '{"a":1}', '{"a":[1,2]}', false],
  ['{"a":[1,2]}', '{"a":[1]}', '{"a":1}', false],
])('of %s, what %s took out is back in %s: %s', (base, side, merged, expected) => {
  expect(undoesRemoval(...[base, side, merged].map(parsed))).toBe(expected);
});
