import { describe, expect, test } from 'vitest';
import { dataOf } from '../../../src/formats/data.ts';
import { IDENTITIES, NAMES, textAt } from '../../../src/formats/identity.ts';
import {
  commentsOf,
  meaningOf,
  printFile,
  readsAsMeant,
  repeatedAnchors,
  repeatedKeys,
} from '../../../src/formats/syntax.ts';
import { errorOf, lines, treeOf, valueIn } from '../../support/formats.js';

describe('a file gives its data and its comments, and is printed as it was', () => {
  // biome-ignore format: a table
  test.each([
    ['a.json', '// 1|{ // 2|  /* 3| */ "a": /* 4 */ [1 /* , */ , {}], // 5  |  // 6|} // 7|', { a: [1, {}] }, ['// 1', '// 2', '/* 3\n */', '/* 4 */', '/* , */', '// 5', '// 6', '// 7']],
    ['a.json', '{"a": "// no"|, "b": [1,],}', { a: '// no', b: [1] }, []],
    ['a.json', '|', null, []],
    ['a.yml', '# 1|a: # 2|  # 3|  - x # 4|  # 5|b: "# no"|# 6|', [{ a: ['x'], b: '# no' }], ['# 1', '# 2', '# 3', '# 4', '# 5', '# 6']],
    ['a.yml', 'a: &ab !!str  >2- # 1|  # no|b: x > #2|', [{ a: '# no', b: 'x >' }], ['# 1', '#2']],
    ['a.yml', 'a: ¦|  b > # no|', [{ a: 'b > # no\n' }], []],
    ['a.yml', '{ a, b: , # 1| c: [ x ,y, ] }', [{ a: null, b: null, c: ['x', 'y'] }], ['# 1']],
    ['a.yml', '? a|?  b|: 2|?c: 3|d  : 4|: 5|', [{ a: null, b: 2, '?c': 3, d: 4, null: 5 }], []],
    ['a.yml', 'a: &ab|b: !!null &c|c: !<tag:a,b> x|d: *ab|', [{ a: null, b: null, c: 'x', d: null }], []],
    ['a.yml', 'a:|  # 1|  &x|  # 2|  b: 1|', [{ a: { b: 1 } }], ['# 1', '# 2']],
    ['a.yml', '-|- - a|  -   b: 1|', [[null, ['a', { b: 1 }]]], []],
    ['a.yml', '  # 1||--- # 2|a: 1|--- x|...|b: 1|---', [{ a: 1 }, 'x', { b: 1 }, null], ['# 1', '# 2']],
    ['a.yml', '---a: 1|b: ---|', [{ '---a': 1, b: '---' }], []],
    ['a.yml', '%YAML 1.2|---|a: x---|---|b: 1|', [{ a: 'x---' }, { b: 1 }], []],
    ['a.yml', '? [a, b]|: 1|', [{ '[a, b]': 1 }], []],
    ['a.yml', 'a: !<tag:yaml.org,2002:null> |b: &long-name|c: 1', [{ a: null, b: null, c: 1 }], []],
    ['a.yml', '# 1|', [], ['# 1']],
    ['a.toml', '# 1|a = [ # 2|  1,|]|[t] # 3|b = { c = """|# no""" }|', { '': { a: [1] }, t: { b: { c: '# no' } } }, ['# 1', '# 2', '# 3']],
    ['a.toml', '[[a]]|[a.b]|x = 1|[[a]]|[[a.c]]|[d]|[[e]]|y = 0', { '': {}, a: [{ b: { x: 1 } }, { c: [{}] }], d: {}, e: [{ y: 0 }] }, []],
    ['a.ini', '; 1|A b = x y  |[s]  # 2|  c: d=e|  f|  g =|    h|    [i]|[t]|  j = [k]|', { '': { 'a b': 'x y' }, s: { c: 'd=e', f: '', g: '\nh\n[i]' }, t: { j: '[k]' } }, ['; 1', '# 2']],
    ['a.ini', '[a] = b|c:d=e|', { '': { '[a]': 'b', c: 'd=e' } }, []],
    ['.gitconfig', '[a "b"]|c = d#e  # 1|f = "g ; h"|', { '': {}, 'a "b"': { c: 'd#e', f: '"g ; h"' } }, ['# 1']],
    ['.npmrc', 'a b=c|d', { '': { 'a b': 'c', d: '' } }, []],
    ['.env', '# 1|export  AB =  x y  # 2|B=a#b  |C=#3|D= # 4|E=|F=x|', { AB: 'x y', B: 'a#b', C: '', D: '', E: '', F: 'x' }, ['# 1', '# 2', '#3', '# 4']],
    ['.env', 'A="a #|b\\nc" # 1|B=\'a #|b\\n\'|C=`a #|b`|D=x "y"|E="a\\|b #"', { A: 'a #\nb\nc', B: 'a #\nb\\n', C: 'a #\nb', D: 'x "y"', E: 'a\\\nb #' }, ['# 1']],
    ['requirements.txt', '# 1|  a|b >= 1  # 2|c#d  ||ef==1 \\|  --hash=x \\|  --hash=y|', ['a', 'b >= 1', 'c#d', 'ef==1 \\\n  --hash=x \\\n  --hash=y'], ['# 1', '# 2']],
    ['.gitignore', 'dist|!a', ['dist', '!a'], []],
  ])('%s with %j', (name, text, data, comments) => {
    const tree = treeOf(name, lines(text));
    expect([dataOf(tree.value), commentsOf(tree), printFile(tree)]).toEqual([data, comments, lines(text)]);
  });
});

// biome-ignore format: a table
test.each([
  ['.env', 'A=1|  no setting|', '.env:2: not valid in a .env file: a setting reads NAME=value.'],
  ['.env', 'x A=1', '.env:1: not valid in a .env file: a setting reads NAME=value.'],
  ['a.ini', '[a]|no setting|', 'a.ini:2: not valid INI: the line is neither a section nor a setting.'],
  ['a.yml', 'a: 1|b: *x|', 'a.yml:2: not valid YAML: there is no anchor "x".'],
  ['a.yml', `a: &a [x]|b: &b [${'*a,'.repeat(32)}]|c: &c [${'*b,'.repeat(32)}]|d: *c`, 'a.yml: not valid YAML: its aliases expand past the limit of 1,000.'],
])('a mistake in %s is named: %j', (name, text, message) => {
  expect(errorOf(() => treeOf(name, lines(text))).message).toBe(message);
});

test('aliases may expand to 1,000', () => {
  const text = `a: &a x|b: &b [${'*a,'.repeat(24)}]|c: &c [${'*b,'.repeat(40)}]|d: *c`;
  expect(valueIn('a.yml', text).members[3].value.target.members.length).toBe(40);
});

describe('two spellings', () => {
  const many = (last) => `[${'1, '.repeat(40)}${last}]`;
  // biome-ignore format: a table
  const SAME = [
    ['a.json', '{"a": ["\\u0041", 1.0]}', '{ "a": [ "A", 1 ] } // why'],
    ['a.json', many(2), many(' 2')],
    ['a.yml', 'a: [x, ~, nod, v1, 1 a, piano]', 'a:|- "x"|-|- "nod"|- "v1"|- "1 a"|- "piano"'],
    ['a.toml', `a = "x"`, `a = 'x'`],
    ['a.ini', 'a=x', 'A = x'],
    ['.env', 'A=x', "export A='x'"],
  ];
  // biome-ignore format: a table
  const DIFFERENT = [
    ['a.json', '[1, 2]', '[2, 1]'], ['a.json', '[]', '{}'], ['a.json', '[1]', '["1"]'], ['a.json', '{"a": 1}', '{"b": 1}'],
    ['a.json', '[1]', '[1, 2]'], ['a.json', '[1, 2]', '[1, 3]'], ['a.json', '[[]]', '[1]'], ['a.json', many(2), many(3)],
    ['a.yml', '3.1', '3.10'], ['a.yml', 'no', '"no"'], ['a.yml', '12:30', '"12:30"'], ['a.yml', '-1_000', '"-1_000"'],
    ['a.yml', '!a x', '!b x'], ['a.yml', '&a x', 'x'], ['a.yml', '!a {}', '{}'], ['a.yml', '&a {}', '{}'],
    ['a.yml', '[&a 1, &b 1, *a]', '[&a 1, &b 1, *b]'], ['a.yml', '[a: 1]', '[a: 2]'], ['a.yml', '!f [1]', '!f [2]'],
    ['a.toml', 'a = 1.0', 'a = 1'], ['a.toml', 'a = "1"', 'a = 1'], ['a.ini', 'a = 1', 'a = 2'],
    ['.env', 'A="$x"', "A='$x'"], ['.gitignore', 'a', 'b'],
  ];
  const compare = (name, ...texts) => {
    const [a, b] = texts.map((text) => valueIn(name, text));
    return [meaningOf(a) === meaningOf(b), readsAsMeant(a, b), readsAsMeant(b, a)];
  };

  test.each(SAME)('mean the same in %s: %j and %j', (...row) => {
    expect(compare(...row)).toEqual([true, true, true]);
  });

  test.each(DIFFERENT)('differ in %s: %j and %j', (...row) => {
    expect(compare(...row)).toEqual([false, false, false]);
  });

  test('with another order of keys mean the same, but are not what was written', () => {
    expect(compare('a.json', '{"a": 1, "b": 2}', '{"b": 2, "a": 1}')).toEqual([true, false, false]);
  });
});

test.each([
  ['a: [1, 1]|b: {a: 1}', 0],
  ['a: 1|a: 2|b: [{c: 1, c: 1, c: 1}]', 3],
])('the repeated keys of %j are counted', (text, count) => {
  expect(repeatedKeys(treeOf('a.yml', lines(text)).value)).toBe(count);
});

test.each([
  ['a: &x 1|b: &y 1|c: 1', 0],
  ['a: &x [&x 1]|b: &x 1', 2],
  ['a: &x 1|---|a: &x 1', 0],
])('the repeated anchors of %j are counted', (text, count) => {
  expect(repeatedAnchors(treeOf('a.yml', lines(text)).value)).toBe(count);
});

describe('items of a list', () => {
  const first = (ways, text) => {
    const item = valueIn('a.yml', text);
    const index = ways.findIndex((way) => way(item) !== undefined);
    return index === -1 ? undefined : [index, ways[index](item)];
  };
  const field = (key) => [`{${key}: a, x: 1}`, `{${key}: a, x: 2}`, `{${key}: b, x: 1}`];

  // biome-ignore format: a table
  test.each([
    ...['id', 'name', 'repo', 'label', 'job'].map(field),
    ['{id: a, name: a}', '{id: a, name: b}', '{id: b, name: a}'],
    ['{name: a, in: path}', '{name: a, in: path, x: 1}', '{name: a, in: query}'],
    ['{kind: A, metadata: {name: a}}', '{kind: A, metadata: {name: a, x: 1}}', '{kind: B, metadata: {name: a}}'],
    ['{metadata: {name: a}}', '{metadata: {name: a}, x: 1}', '{metadata: {name: b}}'],
    ['{metadata: {name: a}}', '{metadata: {name: a}, x: 1}', '{metadata: {name: a, namespace: b}}'],
    field('package-ecosystem'),
    ...['directory: /a', 'directories: [/a]', 'target-branch: a'].map((more) => [`{package-ecosystem: npm, ${more}}`, `{package-ecosystem: npm, ${more}, x: 1}`, `{package-ecosystem: npm, ${more.replace(/a(]?)$/, 'b$1')}}`]),
  ])('%s has the name of %s, and not that of %s', (item, same, other) => {
    expect(first(NAMES, same)).toEqual(first(NAMES, item));
    expect(first(NAMES, other)).not.toEqual(first(NAMES, item));
  });

  test.each([
    ...['id', 'run', 'key', 'path', 'mountPath', 'containerPort', 'port', 'host', 'url', 'kind', 'files'].map(field),
    ['{uses: a@v1.0}', '{uses: a}', '{uses: b@v1.0}'],
    ['[a, {x: 1}]', '[a, {x: 2}]', '[b, {x: 1}]'],
  ])('%s is recognised in %s, and not in %s', (item, same, other) => {
    expect(first(IDENTITIES, same)).toEqual(first(IDENTITIES, item));
    expect(first(IDENTITIES, other)).not.toEqual(first(IDENTITIES, item));
  });

  test.each(['a', '{x: 1}', '{id: ~}', '{id: [a]}', '{id: !f [a]}', '[a]', '[a, b]', '{a: 1, b: {}}'])(
    'nothing identifies %s',
    (item) => {
      expect(first(IDENTITIES, item)).toBeUndefined();
    },
  );

  test('resources of one kind with other names have nothing in common', () => {
    const [a, b] = ['a', 'b'].map((name) => valueIn('a.yml', `{kind: A, metadata: {name: ${name}}}`));
    expect(IDENTITIES.filter((way) => way(a) !== undefined && way(a) === way(b))).toEqual([]);
  });

  test('a field is read as text, and of a repeated one the last', () => {
    expect(textAt(valueIn('a.json', '{"id": 1, "id": 2}'), 'id')).toBe('2');
  });
});
