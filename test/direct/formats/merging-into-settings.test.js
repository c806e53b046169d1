import { describe, expect, test } from 'vitest';
import { documentOf, errorOf, mergesInto } from '../../support/formats.js';

const DATE = new Date('2020-01-02T03:04:05Z');

describe('TOML', () => {
  // biome-ignore format: a table
  mergesInto('a.toml', [
    ['an empty file is started', '', { t: { u: { b: 1 } }, v: { c: 1 } }, '[t.u]|b = 1||[v]|c = 1|'],
    ['a key goes to the end of its table', 'a = 1||[t]|b = 1 # why||[u]|c = 1|', { x: 1, t: { y: 1 } }, 'a = 1|x = 1||[t]|b = 1 # why|y = 1||[u]|c = 1|'],
    ['a first key goes above the tables', '[t]|b = 1|', { a: 1 }, 'a = 1|[t]|b = 1|'],
    ['a key follows the indentation', '[t]|  b = 1|', { t: { c: 1 } }, '[t]|  b = 1|  c = 1|'],
    ['an empty table is filled', '[t] # why|[u]|', { t: { a: 1 }, u: { b: 1 } }, '[t] # why|a = 1|[u]|b = 1|'],
    ['a new table goes to the end', 'a = 1|', { t: { b: 1, c: 1 } }, 'a = 1||[t]|b = 1|c = 1|'],
    ["a new table follows the last one's comments", '[t]|a = 1|# b = 1|  # c = 1||', { u: { b: 1 } }, '[t]|a = 1|# b = 1|  # c = 1||[u]|b = 1||'],
    ['an empty table gets a header once', '[t.u]|a = 1|', { t: {}, v: {} }, '[t.u]|a = 1||[v]|'],
    ['a table that only its children imply gets a header', '[t.u]|a = 1|', { t: { b: 1, u: { a: 2 } } }, '[t.u]|a = 2||[t]|b = 1|'],
    ['dotted keys stay dotted', '[t]|a.b = 1|x = 1|', { t: { a: { b: 2, c: 1, d: { e: 1 } } } }, '[t]|a.b = 2|x = 1|a.c = 1|a.d.e = 1|'],
    ['keys differ by their case and their dots', 'A = 1|ab = 1|a.b = 1|', { A: 2, ab: 3, a: { b: 4 } }, 'A = 2|ab = 3|a.b = 4|'],
    ['keys are found under any spelling', '[ "t" . u ]|\'a=b\'  = 1|', { t: { u: { 'a=b': 2 } } }, '[ "t" . u ]|\'a=b\'  = 2|'],
    ['keys get quotes where they need them', 'a = 1|', { 'b-c_1': 1, 'd.e': { 'f g': 1 } }, 'a = 1|b-c_1 = 1||["d.e"]|"f g" = 1|'],
    ['an inline table stays inline', 'a = { b = 1 }|', { a: { c: { d: 1, e: {} } } }, 'a = { b = 1, c = { d = 1, e = {} } }|'],
    ['an empty list is filled', 'a = []|', { a: [1, 2] }, 'a = [1, 2]|'],
    ['a list on one line grows', 'a = ["x"]|', { a: ['x', 'y'] }, 'a = ["x", "y"]|'],
    ['a list on several lines grows', 'a = [|  1, # x, y|]|', { a: [2] }, 'a = [|  1, # x, y|  2,|]|'],
    ['each kind of value is spelled', 'a = 0', { b: [true, 1.5, -Infinity, Number.NaN, DATE, 'x"\u007f'] }, 'a = 0|b = [true, 1.5, -inf, nan, 2020-01-02T03:04:05.000Z, "x\\"\\u007f"]'],
    ['single quotes stay where they can', "a = 'x'|b = 'x'|c = 'x'|", { a: 'C:\\', b: "it's", c: 'a\nb' }, `a = 'C:\\'|b = "it's"|c = "a\\nb"|`],
    ["a dependency's options stay on its line", '[x.dev-dependencies]|a = "1"|c = "1"|', { x: { 'dev-dependencies': { b: { version: '1' } } } }, '[x.dev-dependencies]|a = "1"|b = { version = "1" }|c = "1"|'],
    ['a dependency with a table of its own keeps it', '[dependencies]|[dependencies.b]|v = 1|', { dependencies: { b: { w: 1 } } }, '[dependencies]|[dependencies.b]|v = 1|w = 1|'],
    ['other options get a table', '[dependencies-x]|a = 1|', { 'dependencies-x': { b: { v: 1 } } }, '[dependencies-x]|a = 1||[dependencies-x.b]|v = 1|'],
    ['the options of a dependency stay on its line at the top level too', '[dependencies]|', { dependencies: { b: { v: 1 } } }, '[dependencies]|b = { v = 1 }|'],
    ['a requirement replaces that of its name', 'dependencies = ["flask>=2", "fire"]|requires = ["a.b<2"]|', { dependencies: ['flask>=3', 'flake8'], requires: ['a.b'] }, 'dependencies = ["flask>=3", "fire", "flake8"]|requires = ["a.b"]|'],
    ['a requirement with a condition is another', 'dependencies = ["ab<2"]|', { dependencies: ['ab>2; x'] }, 'dependencies = ["ab<2", "ab>2; x"]|'],
    ['other lists hold no requirements', 'requires-x = ["a 1"]|', { 'requires-x': ['a 2'] }, 'requires-x = ["a 1", "a 2"]|'],
    ['a list of tables takes a table', '[[bin]]|name = "a"||[t]|', { bin: [{ name: 'b', x: 1 }] }, '[[bin]]|name = "a"||[[bin]]|name = "b"|x = 1||[t]|'],
    ['a table in a list is found by its name', '[[bin]]|name = "a"|[[bin]]|name = "b"|', { bin: [{ name: 'a', x: 1 }] }, '[[bin]]|name = "a"|x = 1|[[bin]]|name = "b"|'],
    ["an item's keys go above its own tables", '[[a]]|id = 1|[a.b]|c = 1|[[a.d]]|e = 1|', { a: [{ id: 1, x: 1, b: { c: 2 } }] }, '[[a]]|id = 1|x = 1|[a.b]|c = 2|[[a.d]]|e = 1|'],
    ['a table for text is another shape', 'a = "1"|', { a: { v: '1' } }, 'a = { v = "1" }|', ['a']],
  ]);

  test.each([
    ['[t.u]|a = 1', { t: { u: 1 } }, 't.u'],
    ['[t.u]|a = 1|[v]', { t: 1 }, 't'],
    ['t.u = 1|v = 1', { t: [1] }, 't'],
  ])('a table in %j is not replaced by a value', (text, data, key) => {
    expect(errorOf(() => documentOf('a.toml', text, data))).toMatchObject({
      kind: 'conflict',
      message: `"${key}" is a table in a.toml, and the config gives another kind of value.`,
    });
  });
});

describe('INI', () => {
  // biome-ignore format: a table
  mergesInto('setup.cfg', [
    ['an empty file is started', '', { root: true, '*.js': { size: 2, tabs: false } }, 'root = true||[*.js]|size = 2|tabs = false|'],
    ['a key goes to the end of its section', '[a] ; why|x = 1||[b]|', { a: { 'y z': 2 } }, '[a] ; why|x = 1|y z = 2||[b]|'],
    ['a key is written without spaces, as the others are', '[a]|\tkey=1|# old = 1|', { a: { y: 2 } }, '[a]|\tkey=1|\ty=2|# old = 1|'],
    ['a key is written with spaces if any other is', '[a]|x=1|  |key = 1|', { a: { y: 2 } }, '[a]|x=1|  |key = 1|y = 2|'],
    ['a setting in a comment tells nothing of the style', '[a]|; x=1|', { a: { y: 2 } }, '[a]|y = 2|; x=1|'],
    ['a key is found in any case, and before a colon', '[a]|Key: 1|', { a: { KEY: 2 } }, '[a]|Key: 2|'],
    ['a number equals its text', '[a]|x =  1|', { a: { x: 1 } }, '[a]|x =  1|'],
    ['null is no text, and a date is written in full', '[a]|', { a: { x: null, y: DATE } }, '[a]|x =|y = 2020-01-02T03:04:05.000Z|'],
    ['further lines are indented', '[a]|', { a: { x: '\nb\nc' } }, '[a]|x =|    b|    c|'],
    ['lines that are there stay as written', '[a]|x =|\tb|\tc|', { a: { x: '\nb\nc' } }, '[a]|x =|\tb|\tc|'],
    ['a value may gain lines', '[a]|x =|  b|  c|', { a: { x: '\nb \n c\nd' } }, '[a]|x =|    b|     c|    d|'],
    ['a value that loses a line has another shape', '[a]|x = bb|  bc|', { a: { x: 'bb' } }, '[a]|x = bb|', ['a.x']],
    ['what looks like a comment is part of the value', '[a]|x = 1 # y|', { a: { x: 1 } }, '[a]|x = 1|'],
  ]);
  // biome-ignore format: a table
  mergesInto('.npmrc', [
    ['a key may hold a colon', '@a:registry=x|@a:b = x|', { '@a:registry': 'y', '@a:b': 'y' }, '@a:registry=y|@a:b = y|'],
    ['a comment stays behind its value', 'a=1  ; why not|', { a: 2 }, 'a=2  ; why not|'],
    ['a list gets a line for each new item', 'x=c|a[]=b|', { 'a[]': 'c' }, 'x=c|a[]=b|a[]=c|'],
    ['a list holds each item once', 'a[]=b|a[]=c|', { 'a[]': 'b' }, 'a[]=b|a[]=c|'],
  ]);
});

describe('.env', () => {
  // biome-ignore format: a table
  mergesInto('.env', [
    ['an empty file is started', '', { A: 1, 'b.c-d': 'https://u@a.test/b,c=+%' }, 'A=1|b.c-d=https://u@a.test/b,c=+%|'],
    ['comments stay on top of a file that has no settings', '# why|', { A: '' }, '# why|A=|'],
    ['a value is replaced in its place', ' export A = 1 # why|B=2|', { A: 2, B: 2 }, ' export A = 2 # why|B=2|'],
    ['export is used if all others use it', '# x|export A=1|', { B: 2 }, '# x|export A=1|export B=2|'],
    ['export is not used if some do without', 'export A=1|CD=1|', { B: 2 }, 'export A=1|CD=1|B=2|'],
    ['export in a comment does not count', '# export A=1|', { B: 2 }, '# export A=1|B=2|'],
    ['text gets single quotes, or else double ones', 'A=1|', { B: 'a b', C: '$a', D: "it's" }, `A=1|B='a b'|C='$a'|D="it's"|`],
    ['quotes stay where they can', `A="x"|B='x'|C="x"|`, { A: 'y', B: 'y', C: '$y' }, `A="y"|B='y'|C='$y'|`],
    ['an equal value stays as written', 'A="1"|B="a\\nb"|', { A: 1, B: 'a\nb' }, 'A="1"|B="a\\nb"|'],
    ['a number equals its text', 'A=`1`|', { A: 1 }, 'A=`1`|'],
    ['a value of several lines is not indented', '  A=1|', { B: 'a\nb' }, "  A=1|  B='a|b'|"],
  ]);
});

// biome-ignore format: a table
test.each([
  ['a.toml', '', { a: null }, '"a" is null, which TOML cannot hold.'],
  ['a.toml', '', { a: [undefined] }, '"a" is null, which TOML cannot hold.'],
  ['a.toml', '[[t.a]]', { t: { a: [1] } }, '"t.a" in a.toml is a list of tables, and only takes tables.'],
  ['a.ini', '', { a: [1] }, '"a" is a list, which an INI file cannot hold there.'],
  ['a.ini', '', { a: { b: { c: 1 } } }, '"a.b" cannot be a section of an INI file.'],
  ['a.ini', '', { 'a\nb': { c: 1 } }, '"a\nb" cannot be a section of an INI file.'],
  ['a.ini', '', { 'a=b': 1 }, '"a=b" cannot be a key in an INI file.'],
  ['a.ini', '', { '#a': 1 }, '"#a" cannot be a key in an INI file.'],
  ['a.ini', '', { 'a ': 1 }, '"a " cannot be a key in an INI file.'],
  ['.env', '', { A: {} }, '"A" is a map, which a .env file cannot hold there.'],
  ['.env', '', { 'A B': 1 }, '"A B" cannot be a name in a .env file.'],
  ['.env', '', { A: "'$" }, 'The value of "A" holds a \' and one of " $ \\ `, which the readers of .env files do not agree on.'],
])('%s with %j refuses %j', (name, text, data, message) => {
  expect(errorOf(() => documentOf(name, text, data)).message).toBe(message);
});
