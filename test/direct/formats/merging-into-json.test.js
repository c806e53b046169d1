import { describe, expect, test } from 'vitest';
import { parseData } from '../../../src/formats/data-file.ts';
import { memberAt } from '../../../src/formats/syntax.ts';
import { documentOf, errorOf, lines, mergesInto } from '../../support/formats.js';

describe('new keys follow the layout', () => {
  // biome-ignore format: a table
  mergesInto('a.json', [
    ['of an empty file', '', { a: [1] }, '{|  "a": [|    1|  ]|}|'],
    ['of a blank file', ' ||', [1], '[|  1|]|'],
    ['of a file of comments', '// why||', { a: 1 }, '// why|{|  "a": 1|}|'],
    ['of an empty object', '{}|', { a: 1 }, '{|  "a": 1|}|'],
    ['with four spaces', '{|    "a": 1|}|', { b: { c: 1 } }, '{|    "a": 1,|    "b": {|        "c": 1|    }|}|'],
    ['with tabs', '{|\t"a": {|\t\t"x": 1|\t}|}', { a: { b: [1] } }, '{|\t"a": {|\t\t"x": 1,|\t\t"b": [|\t\t\t1|\t\t]|\t}|}'],
    ['on one line', '{ "a": 1 }', { b: { c: [1, 2], d: 1 } }, '{ "a": 1, "b": {"c": [1, 2], "d": 1} }'],
    ['without spaces', '{"a":1}', { b: { c: [1, 2], d: 1 } }, '{"a":1,"b":{"c":[1,2],"d":1}}'],
    ['of a list on one line', '{|  "a": [1]|}', { a: [2] }, '{|  "a": [1, 2]|}'],
    ['of a list without spaces', '{|  "a": [1,2]|}', { a: [3] }, '{|  "a": [1,2,3]|}'],
    ['of a list with one item', '[1]', [2], '[1, 2]'],
    ['of a list without spaces and with one item', '{"a":[1]}', { a: [2] }, '{"a":[1,2]}'],
    ['of a list with wide spaces', '{|  "a": [1,   2]|}', { a: [3] }, '{|  "a": [1,   2, 3]|}'],
    ['of an object without spaces in a file with them', '{|  "a": {"b":1}|}', { a: { c: 1 } }, '{|  "a": {"b":1,"c":1}|}'],
    ['with a block comment of several lines', '{|  "a": 1 /* x|  y */|}', { b: 2 }, '{|  "a": 1, /* x|  y */|  "b": 2|}'],
    ['with what looks like a block comment', '{|  "a": 1 // x /*|  // */|}', { b: 2 }, '{|  "a": 1, // x /*|  "b": 2|  // */|}'],
    ['with a trailing comma', '{|  "a": 1,|}', { b: 2 }, '{|  "a": 1,|  "b": 2,|}'],
    ['with a comment at the end of a line', '{|  "a": 1 // x, y|}', { b: 2 }, '{|  "a": 1, // x, y|  "b": 2|}'],
    ['with a comment at the end', '{|  "a": 1|  // end|}', { b: 2 }, '{|  "a": 1,|  "b": 2|  // end|}'],
    ['of an empty object within', '{|  "a": {}|}', { a: { b: 1 } }, '{|  "a": {|    "b": 1|  }|}'],
    ['of an empty object on two lines', '{|  "a": {|  }|}', { a: { b: 1 } }, '{|  "a": {|    "b": 1|  }|}'],
    ['of an empty object with a comment', '{|  "a": { // why|  }|}', { a: { b: [1] } }, '{|  "a": { // why|    "b": [|      1|    ]|  }|}'],
  ]);
});

describe('values', () => {
  // biome-ignore format: a table
  mergesInto('a.json', [
    ['what is there already stays as written', '{"a" : 1.0, "b":[ 1 ], "c":{}, "d":"\\u0041"}', { a: 1, b: [1], c: {}, d: 'A' }, '{"a" : 1.0, "b":[ 1 ], "c":{}, "d":"\\u0041"}'],
    ['a value is replaced in its place', '{|  // a|  "a" :  1, // b|  "b": 2|}', { a: 'x' }, '{|  // a|  "a" :  "x", // b|  "b": 2|}'],
    ['text is not the number that it spells', '{"a": "1"}', { a: 1 }, '{"a": 1}'],
    ['of a repeated key, the last is changed', '{"a": 1, "a": 2}', { a: 3 }, '{"a": 1, "a": 3}'],
    ['null takes any shape', '{"a": null}', { a: [1, 2] }, '{"a": [1, 2]}'],
    ['an empty list takes any shape', '{"a": []}', { a: 1 }, '{"a": 1}'],
    ['a map for text is another shape', '{"x":{"a":"b"}}', { x: { a: { c: 1, d: 2 } } }, '{"x":{"a":{"c":1,"d":2}}}', ['x.a']],
    ['a map for a list is another shape', '{"a": [1]}', { a: {} }, '{"a": {}}', ['a']],
    ['comments outlive the value around them', '{|  // 0|  "a": [ // 1|    1 // 2|  ], // 3|  "b": 1|}', { a: 1 }, '{|  // 0|  // 1|  // 2|  "a": 1, // 3|  "b": 1|}', ['a']],
  ]);
});

describe('lists', () => {
  // biome-ignore format: a table
  mergesInto('a.json', [
    ['are joined, with each item once', '["a", "b"]', ['b', 'c', 'c'], '["a", "b", "c"]'],
    ['hold an object whatever the order of its keys', '[{"a": 1, "b": 2}]', [{ b: 2, a: 1 }], '[{"a": 1, "b": 2}]'],
    ['merge an item into that of its name', '[{"name": "a"}, {"name": "b"}]', [{ name: 'a', x: 1 }], '[{"name": "a", "x": 1}, {"name": "b"}]'],
    ['do not take an id for a name', '[{"id": "a,"}]', [{ name: 'a' }], '[{"id": "a,"}, {"name": "a"}]'],
    ['merge an item into one that was just added', '[0, 1]', [{ id: 1 }, { id: 1, x: 1 }], '[0, 1, {"id": 1, "x": 1}]'],
    ['keep objects without a name apart', '[{"a": 1, "b": 1}]', [{ a: 1 }], '[{"a": 1, "b": 1}, {"a": 1}]'],
    ['do not join two settings of a rule', '{"rules": {"a": ["warn", "x"]}}', { rules: { a: [2, 'y'] } }, '{"rules": {"a": [2, "y"]}}', ['rules.a']],
    ['leave an equal rule alone', '{"rules": {"a": [ "off" ]}}', { rules: { a: ['off'] } }, '{"rules": {"a": [ "off" ]}}'],
    ['join what only one side starts as a rule', '{"rules": {"a": ["errors"], "b": ["off"]}}', { rules: { a: ['off'], b: ['no-error'] } }, '{"rules": {"a": ["errors", "off"], "b": ["off", "no-error"]}}'],
    ['join levels that are no rule', '{"log": ["warn"]}', { log: ['error'] }, '{"log": ["warn", "error"]}'],
    ['do not join two calls of a program', '{"x": {"cmd": ["node", "a"]}}', { x: { cmd: ['node', 'b'] } }, '{"x": {"cmd": ["node", "b"]}}', ['x.cmd']],
    ['do not join two health checks', '{"test": ["CMD", "a"]}', { test: ['CMD', 'b'] }, '{"test": ["CMD", "b"]}', ['test']],
    ['take a flag for a command', '{"cmd": ["node", "a"]}', { cmd: ['--port', '1'] }, '{"cmd": ["node", "a", "--port", "1"]}'],
    ['hold the program of a command already', '{"cmd": ["node", "a"]}', { cmd: ['node'] }, '{"cmd": ["node", "a"]}'],
    ['join the packages for tests', '{"test": ["x-CMD", "a"]}', { test: ['x-CMD', 'b'] }, '{"test": ["x-CMD", "a", "b"]}'],
    ['join what is only named like a command', '{"commands": ["x", "a"], "precmd": ["x", "a"]}', { commands: ['x', 'b'], precmd: ['x', 'b'] }, '{"commands": ["x", "a", "b"], "precmd": ["x", "a", "b"]}'],
    ['replace a variable of the same name', '{"env": ["AB=1", "CB=1"], "environment": ["A=1"]}', { env: ['CB=2', 'D=1'], environment: ['A=2'] }, '{"env": ["AB=1", "CB=2", "D=1"], "environment": ["A=2"]}'],
    ['see no variables elsewhere', '{"env": ["-e A=1"], "envs": ["A=1"]}', { env: ['-f A=2'], envs: ['A=2'] }, '{"env": ["-e A=1", "-f A=2"], "envs": ["A=1", "A=2"]}'],
    ['see no requirements outside TOML', '{"dependencies": ["a b"]}', { dependencies: ['a c'] }, '{"dependencies": ["a b", "a c"]}'],
  ]);
});

describe('dependencies', () => {
  // biome-ignore format: a table
  mergesInto('package.json', [
    ['stay sorted', '{"devDependencies": {|  "b": 1,|  "d": 1|}}', { devDependencies: { c: 1, a: 1, e: 1 } }, '{"devDependencies": {|  "a": 1,|  "b": 1,|  "c": 1,|  "d": 1,|  "e": 1|}}'],
    ['stay sorted on one line', '{"dependencies": {"b": 1, "c": 1}}', { dependencies: { a: 1, b: 2 } }, '{"dependencies": {"a": 1, "b": 2, "c": 1}}'],
    ['that are not sorted grow at the end', '{"dependencies": {"b": 1, "d": 1, "c": 1}}', { dependencies: { a: 1 } }, '{"dependencies": {"b": 1, "d": 1, "c": 1, "a": 1}}'],
    ['are all that is sorted', '{"dependenciesMeta": {"b": 1}}', { dependenciesMeta: { a: 1 }, a: 1 }, '{"dependenciesMeta": {"b": 1, "a": 1}, "a": 1}'],
  ]);
});

describe('giving a file other data', () => {
  // biome-ignore format: a table
  test.each([
    ['equal data changes nothing', '{"a":1.0 , "b":[ ]}', { a: 1, b: [] }, '{"a":1.0 , "b":[ ]}'],
    ['only the changed value is written', '{"a": 1.0, "b": {"c": 1, "d": 2.0}}', { a: 1, b: { c: 'x', d: 2 } }, '{"a": 1.0, "b": {"c": "x", "d": 2.0}}'],
    ['a new key follows the one before it', '{|  "a": 1,|  "b": 1|}', { x: 1, a: 1, y: 1, z: 1, b: 1 }, '{|  "x": 1,|  "a": 1,|  "y": 1,|  "z": 1,|  "b": 1|}'],
    ['a new first key takes the place at the bracket', '{"a": 1, "b": 1}', { x: 1, a: 1, b: 1 }, '{"x": 1, "a": 1, "b": 1}'],
    ['the next key moves up to the bracket', '{"a": 1, "b": 1}', { b: 1 }, '{"b": 1}'],
    ['the comments of a dropped key stay', '{|  // 1|  "a": 1, // 2|  // 3|  "b": 1|}', { b: 1 }, '{|  // 3|  "b": 1|  // 1|  // 2|}'],
    ['a comment that stays gets a line of its own', '{"a": 1, /* why */ "b": 1}', { a: 1 }, '{"a": 1|/* why */|}'],
    ['a comment before a key moves with it', '{"a": 1, /* why */ "b": 1}', { b: 1 }, '{ /* why */ "b": 1}'],
    ['the only key makes room for a new first one', '{ "a": 1 }', { x: 1, a: 1 }, '{ "x": 1, "a": 1 }'],
    ['an emptied object loses the spaces in it', '{ |  "a": 1|}', {}, '{}'],
    ['an emptied object closes up', '{|  "a": {|    "b": 1|  }|}', { a: {} }, '{|  "a": {}|}'],
    ['an emptied object keeps its comment', '{ // why|  "a": 1|}', {}, '{ // why|}'],
    ['an empty object is filled', '{|  "a": {}|}', { a: { b: 1 } }, '{|  "a": {|    "b": 1|  }|}'],
    ['a list becomes an object', '{"a": [1]}', { a: { b: 1 } }, '{"a": {"b": 1}}'],
    ['the whole file changes its shape', '// why|[1]|', { a: 1 }, '// why|{|  "a": 1|}|'],
    ['an empty file is started', '', { a: 1 }, '{|  "a": 1|}|'],
    ['items move with their comments', '[|  1, // one|  2 // two|]', [2, 3, 1], '[|  2, // two|  3,|  1 // one|]'],
    ['items change places on one line', '[1, 2, 3]', [3, 1, 2], '[3, 1, 2]'],
    ['equal items keep their order', '[|  1, // a|  1 // b|]', [0, 1, 1], '[|  0,|  1, // a|  1 // b|]'],
    ['a changed item continues the one in its place', '[|  1, // a|  2 // b|]', [1, 5], '[|  1, // a|  5 // b|]'],
    ['a changed object continues the one that it shares most with', '[|  {"a": 1, "b": 1}, // x|  {"c": 1, "d": 1, "e": 1} // y|]', [{ a: 1, c: 1, d: 1 }, { b: 1 }], '[|  {"a": 1, "c": 1, "d": 1}, // y|  {"b": 1} // x|]'],
    ['an object is continued only once', '[|  {"a": 1, "b": 1, "c": 1} // x|]', [{ a: 1 }, { b: 1, c: 1 }], '[|  {|    "a": 1|  },|  {"b": 1, "c": 1} // x|]'],
    ['what several objects share tells nothing', '[|  {"a": 1, "n": 1}, // x|  {"a": 1, "n": 2} // y|]', [{ n: 3 }, { a: 1, n: 4 }], '[|  {"n": 3}, // x|  {"a": 1, "n": 4} // y|]'],
    ['an object that stays is no rival', '[|  {"a": 1, "n": 1}, // x|  {"a": 1, "n": 2} // y|]', [{ a: 1, n: 3 }, { a: 1, n: 1 }], '[|  {"a": 1, "n": 3}, // y|  {"a": 1, "n": 1} // x|]'],
  ])('%s', (_, before, data, after) => {
    const document = documentOf('a.json', before);
    document.assign(parseData(lines(before), 'json', 'a.json'), data);
    expect(document.toString()).toBe(lines(after));
  });

  test('an empty file stays empty if its data does', () => {
    const document = documentOf('a.json', '');
    document.assign({}, {});
    expect(document.toString()).toBe('');
  });
});

test('a key can be removed', () => {
  const document = documentOf('a.json', '{"x": {"a": 1, "b": 2}}');
  document.remove(memberAt(document.content.value, 'x'), 'a');
  expect(document.toString()).toBe('{"x": {"b": 2}}');
});

test('a later merge builds on an earlier one', () => {
  const document = documentOf('a.json', '{"a": 1}', { b: [1] }, { b: [2] });
  expect(document.toString()).toBe('{"a": 1, "b": [1, 2]}');
});

test.each([
  ['[1]', { a: 1 }, 'a.json does not hold an object to merge into.'],
  ['{}', [1], 'a.json does not hold a list to merge into.'],
  ['null', { a: 1 }, 'a.json does not hold an object to merge into.'],
])('%s refuses %j', (text, data, message) => {
  expect(errorOf(() => documentOf('a.json', text, data)).message).toBe(message);
});

test.each(['a.txt', '.gitignore'])('nothing can be merged into %s', (name) => {
  expect(errorOf(() => documentOf(name, ''))).toMatchObject({
    message: `${name} is not named as a JSON, YAML, TOML, INI or .env file is, so nothing can be merged into it.`,
    hint: 'Use "inject" to add lines, or "modify".',
  });
});
