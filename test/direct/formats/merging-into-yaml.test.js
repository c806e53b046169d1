import { describe, expect, test } from 'vitest';
import { DataDocument } from '../../../src/formats/document.ts';
import { documentOf, errorOf, lines, mergesInto } from '../../support/formats.js';

describe('new keys follow the layout', () => {
  const shared = [1];
  // biome-ignore format: a table
  mergesInto('a.yml', [
    ['of an empty file', '', { a: { b: [1] } }, 'a:|  b:|    - 1|'],
    ['of a file of comments', '# wait...|', { a: 1 }, '# wait...|a: 1|'],
    ['of an empty document', '---|...|# end|', { a: 1 }, '---|a: 1|...|# end|'],
    ['of a document that ends the file', '---|...', { a: 1 }, '---|a: 1|...'],
    ['with markers and comments', '%YAML 1.2|# top|---|a: 1 # one|# end|...|', { b: 2 }, '%YAML 1.2|# top|---|a: 1 # one|b: 2|# end|...|'],
    ['beside an empty document', 'a: 1|---|', { b: 2 }, 'a: 1|b: 2|---|'],
    ['without a last line end', 'a: 1', { b: 2 }, 'a: 1|b: 2'],
    ['with four spaces', '# a:|#  b|top:|    x: 1|', { b: { c: { d: 1 } } }, '# a:|#  b|top:|    x: 1|b:|    c:|        d: 1|'],
    ['of an indented file', '  top:|     x: 1|', { b: { c: 1 } }, '  top:|     x: 1|  b:|     c: 1|'],
    ['with lists that are not indented', 'x:|  list:|  - 1|', { b: [1] }, 'x:|  list:|  - 1|b:|- 1|'],
    ['with lists that are', 'list:|  - 1|', { list: [{ a: 1, b: 2 }], b: [1] }, 'list:|  - 1|  - a: 1|    b: 2|b:|  - 1|'],
    ['within an item', '-   id: a|', [{ id: 'a', b: { c: 1 } }], '-   id: a|    b:|      c: 1|'],
    ['of a list in a list', '- - 1|', [[2, 3]], '- - 1|- - 2|  - 3|'],
    ['in brackets', 'a: [x]|b: {c: 1}|', { a: ['y, z', { k: 1 }], b: { d: [1] } }, 'a: [x, "y, z", {k: 1}]|b: {c: 1, d: [1]}|'],
    ['in brackets with spaces', 'a: { c: 1 }|', { a: { d: [1] } }, 'a: { c: 1, d: [ 1 ] }|'],
    ['in brackets, whatever an expression looks like', 'x: ${{ a.b }}|a: [1]|', { a: [[2]] }, 'x: ${{ a.b }}|a: [1, [2]]|'],
    ['of an empty list or map', 'a: []|b: {}|c:|', { a: [1], b: { x: 1 }, c: { x: 1 } }, 'a:|  - 1|b:|  x: 1|c:|  x: 1|'],
    ['of a document that is an empty map', '--- {}|', { a: 1 }, '--- {a: 1}|'],
    ['before the comments at the end', 'a:|  x: 1|# end|', { a: { y: 1 }, b: 1 }, 'a:|  x: 1|  y: 1|b: 1|# end|'],
    ['in brackets without spaces', '{"a":1}', { b: 2 }, '{"a":1,b: 2}'],
    ['after the comments of a deeper level', 'a:|  x: 1||  # more|# next|', { b: 1 }, 'a:|  x: 1||  # more|b: 1|# next|'],
    ['after block text', 'a: ¦|  x|', { b: 1 }, 'a: ¦|  x|b: 1|'],
    ['and write one list twice without an alias', '', { a: shared, b: shared }, 'a:|  - 1|b:|  - 1|'],
  ]);
});

describe('values', () => {
  const long = 'word '.repeat(20).trim();
  // biome-ignore format: a table
  mergesInto('a.yml', [
    ['keep their quotes', `a: 'x'|b: "x"|c: it's|`, { a: 'v', b: 'v', c: 'v' }, `a: 'v'|b: "v"|c: v|`],
    ['get no quotes if they are no text', "a: 'x'|", { a: 1 }, 'a: 1|'],
    ['get quotes where older readers would misread them', 'a: 1|', { b: 'no', on: 'push' }, 'a: 1|b: "no"|on: push|'],
    ['are not wrapped', 'a: 1|', { a: long }, `a: ${long}|`],
    ['keep their distance and comment', 'a:   1 # why|', { a: 2 }, 'a:   2 # why|'],
    ['fill a key that had none', 'a: # why|b: 1|', { a: 2 }, 'a: 2 # why|b: 1|'],
    ['of several lines become block text', "x:|  a: 'x' # why|", { x: { a: 'b\n\nc' } }, 'x:|  # why|  a: ¦-|    b||    c|'],
    ['replace block text, and keep its comment', 'a: ¦- # why|  x|  y|b: 1|', { a: 'z' }, '# why|a: z|b: 1|'],
    ['that become a block move their comment up', 'x: 1|a: 1 # why|', { a: [1] }, 'x: 1|# why|a:|  - 1|', ['a']],
    ['replace a block', 'a:|  # why|  b: 1|c: 1|', { a: 1 }, '# why|a: 1|c: 1|', ['a']],
    ['are found under any spelling of their key', '"a": 1|1: x|? b|: 1|', { a: 2, 1: 'z', b: 2 }, '"a": 2|1: z|? b|: 2|'],
    ['do not join a tagged list', 'a: !reference [x, y]|', { a: ['z'] }, 'a:|  - z|', ['a']],
    ['that replace a call have another shape', 'a: !reference [x, y]|', { a: 'z' }, 'a: z|', ['a']],
    ['follow a pair in a list', 'a: [ b: 1 ]|', { a: ['c'] }, 'a: [ b: 1, c ]|'],
    ['replace block text at the very end', 'a: ¦|  xy', { a: 'z' }, 'a: z'],
    ['that are empty leave an empty list alone', 'a: !!seq []|b:  {}|', { a: [], b: {} }, 'a: !!seq []|b:  {}|'],
    ['move up from the line below their key', 'a:|  x|', { a: 'z' }, 'a: z|'],
    ['join a list that is tagged as one', 'a: !!seq [x]|', { a: ['z'] }, 'a: !!seq [x, z]|'],
    ['join a tagged map', 'a: !T|  b: 1|', { a: { c: 1 } }, 'a: !T|  b: 1|  c: 1|'],
  ]);
});

describe('anchors', () => {
  // biome-ignore format: a table
  mergesInto('a.yml', [
    ['stay on a new value', 'a: &x 1|b: *x|', { a: 2 }, 'a: &x 2|b: *x|'],
    ['stay on a new block', 'a: &x 1|b: *x|', { a: { c: 1 } }, 'a: &x|  c: 1|b: *x|', ['a']],
    ['stay on a new value in brackets', '{a: &x 1, b: *x}', { a: [1] }, '{a: &x [1], b: *x}', ['a']],
    ['an alias that holds the data stays', 'a: &x {k: [1, 2], l: 1}|b: *x|', { b: { k: [2] } }, 'a: &x {k: [1, 2], l: 1}|b: *x|'],
    ['an alias within an alias that holds it stays', 'n: &n [1]|a: &x {k: *n}|b: *x|', { b: { k: [1] } }, 'n: &n [1]|a: &x {k: *n}|b: *x|'],
    ['an alias in a list counts as its value', 'a: &x v|b: [*x]|', { b: ['v'] }, 'a: &x v|b: [*x]|'],
    ['an alias of an equal value stays', 'a: &x 1|b: *x|', { b: 1 }, 'a: &x 1|b: *x|'],
    ['an alias of a list that holds the items stays', 'a: &x [1, 2]|b: *x|', { b: [2] }, 'a: &x [1, 2]|b: *x|'],
    ['a key that is there wins over an inherited one', 'a: &x {k: 1}|b: {<<: *x, k: 2}|', { b: { k: 1 } }, 'a: &x {k: 1}|b: {<<: *x, k: 1}|'],
    ['an alias gives way to another value', 'a: &x 1|b: *x|', { b: 2 }, 'a: &x 1|b: 2|'],
    ['an alias of a block is changed in a copy', 'a: &x|  k: &y 1|  l: 1|c:|  b: *x|', { c: { b: { l: 1, m: 2 } } }, 'a: &x|  k: &y 1|  l: 1|c:|  b:|    k: 1|    l: 1|    m: 2|'],
    ['an alias of a list is changed in a copy', 'a: &x [1]|b: *x|', { b: [1, 2] }, 'a: &x [1]|b: [1, 2]|'],
    ['an alias of a list does not hold a map', 'a: &x [1]|b: *x|', { b: {} }, 'a: &x [1]|b: {}|', ['b']],
    ['an inherited value is not repeated', 'a: &x {k: 1}|b:|  <<: *x|', { b: { k: 1 } }, 'a: &x {k: 1}|b:|  <<: *x|'],
    ['an inherited value is overridden', 'a: &x {k: 1}|b:|  <<: *x|', { b: { k: 2, l: 1 } }, 'a: &x {k: 1}|b:|  <<: *x|  k: 2|  l: 1|'],
    ['an inherited list keeps its items', 'a: &x|  k:|    - 1|b:|  <<: *x|', { b: { k: [2] } }, 'a: &x|  k:|    - 1|b:|  <<: *x|  k:|    - 1|    - 2|'],
    ['values are inherited from several maps', 'a: &x {k: 1}|b: &y {<<: *x}|c: {<<: [{l: 1}, *y]}|', { c: { k: 1, l: 1 } }, 'a: &x {k: 1}|b: &y {<<: *x}|c: {<<: [{l: 1}, *y]}|'],
    ['an alias holds what its map inherits', 'a: &x {k: 1}|b: &y {<<: *x}|c: *y|', { c: { k: 1 } }, 'a: &x {k: 1}|b: &y {<<: *x}|c: *y|'],
  ]);
});

describe('steps', () => {
  // biome-ignore format: a table
  mergesInto('a.yml', [
    ['an action gets its new version', 'job:|  steps:|  - uses: x@v1|  - uses: a@v1.0|    if: b|', { job: { steps: [{ uses: 'a@v2' }] } }, 'job:|  steps:|  - uses: x@v1|  - uses: a@v2|    if: b|'],
    ['a command that a step runs already is not added', 'steps:|- name: a|  run: x|', { steps: [{ run: 'x' }, { run: 'z' }] }, 'steps:|- name: a|  run: x|- run: z|'],
    ['an action with options is another step', 'steps:|- uses: a@v1|', { steps: [{ uses: 'a@v1', if: 'b' }] }, 'steps:|- uses: a@v1|- uses: a@v1|  if: b|'],
    ['other lists hold no steps', 'tools:|- uses: a@v1|', { tools: [{ uses: 'a@v2' }] }, 'tools:|- uses: a@v1|- uses: a@v2|'],
    ['text is a step too', 'steps:|- a|', { steps: ['b', null] }, 'steps:|- a|- b|- null|'],
  ]);
});

test.each([
  ['a:\n  b: 1\nc: 1\n', { a: {}, c: 1 }, 'a: {}|c: 1|'],
  ['a:\n  - 1\nc: 1\n', { a: [], c: 1 }, 'a: []|c: 1|'],
])('an emptied block gets brackets: %j', (text, data, expected) => {
  const document = new DataDocument(text, 'a.yml');
  document.assign({ a: Array.isArray(data.a) ? [1] : { b: 1 }, c: 1 }, data);
  expect(document.toString()).toBe(lines(expected));
});

test('several documents are refused', () => {
  expect(errorOf(() => documentOf('a.yml', 'a: 1|---|b: 1|', { c: 1 })).message).toBe(
    'a.yml holds several YAML documents, so there is no telling which to merge into.',
  );
});

test('a merge that would change other data is refused', () => {
  const document = documentOf('a.yml', 'a: 1||b: 1|', { a: 'kept\n\n' });
  expect(errorOf(() => document.toString())).toMatchObject({
    message: 'a.yml is written in a way that this merge would change its other data, so it is left as it is.',
    hint: 'Use "modify" or "inject" for this file.',
  });
});

test.each([
  ['a.yml', 'YAML'],
  ['a.toml', 'TOML'],
])('%s is refused above 4 MB', (name, format) => {
  expect(errorOf(() => new DataDocument('#'.repeat(4 * 2 ** 20 + 1), name))).toMatchObject({
    message: `${name} is larger than the limit of 4 MB for merging into ${format}.`,
    hint: 'Use "inject" for this file.',
  });
});
