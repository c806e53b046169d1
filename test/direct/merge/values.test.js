import { describe } from 'vitest';
import { merges } from '../../support/merging.js';

/** Each side of the conflict is that side's file. */
const clash = (name, path, base, ours, theirs) => [name, path, base, ours, theirs, [ours, theirs]];

describe('a value', () => {
  // biome-ignore format: a table
  merges([
    ['that you only respelled takes the change', 'a.yml', 'a: x|', 'a: "x"|', 'a: y|', 'a: y|'],
    ['that the config only respelled keeps your change', 'a.yml', 'a: x|', 'a: y|', 'a: "x"|', 'a: y|'],
    ['that both changed alike keeps your spelling', 'a.yml', 'a: x|', 'a: "w"|', 'a: w|', 'a: "w"|'],
    ['takes a new spelling if you left it', 'a.yml', 'a: x|b: 1|', 'a: x|b: 2|', 'a: "x"|b: 1|', 'a: "x"|b: 2|'],
    ['keeps your distance from its key', 'a.yml', 'a: x|', 'a:   x|', 'a: y|', 'a:   y|'],
    ['takes the new spelling of its key', 'a.yml', 'a: 1|', 'a: 2|', '"a": 1|', '"a": 2|'],
    ['keeps your spelling of its key', 'a.yml', 'a: 1|', '"a": 1|', 'a: 2|', '"a": 2|'],
    ['that is a small number may have two spellings', 'a.json', '{"a":1}', '{"a":2.0}', '{"a":2}', '{"a":2.0}'],
    clash('that is a long number conflicts in its last digit', 'a.json', '{"a":1}|', '{"a":-9007199254740992}|', '{"a":-9007199254740993}|'),
    ['that is a text of digits may have two spellings', 'a.json', '{"a":1}', '{"a":"\\u0039007199254740993"}', '{"a":"9007199254740993"}', '{"a":"\\u0039007199254740993"}'],
    clash('conflicts if both gave it another shape', 'a.yml', 'a: 1|', 'a: [1]|', 'a: { b: 1 }|'),
    ['that both made a map is merged', 'a.yml', 'a: [1]|', 'a:|  m: 1|', 'a:|  t: 1|', 'a:|  t: 1|  m: 1|'],
    ['that was plain is merged as a map', 'a.yml', 'a: 1|', 'a:|  m: 1|', 'a:|  t: 1|', 'a:|  t: 1|  m: 1|'],
    ['takes your indentation', 'a.json', '{|  "a": 1|}', '{|\t"a": 1|}', '{|  "a": {|    "t": 1|  }|}', '{|\t"a": {|\t\t"t": 1|\t}|}'],
    ['stays on your one line', 'a.json', '{|  "a": 1|}', '{"a": 1}', '{|  "a": [|    1,|    2|  ]|}', '{"a": [1, 2]}'],
  ]);
});

describe('a list or map', () => {
  // biome-ignore format: a table
  merges([
    ['in your brackets takes an item with a dash', 'a.yml', 'l:|- a|', 'l: [a, m]|', 'l:|- a|- t|', 'l: [a, m, t]|'],
    ['with your dashes takes an item from brackets', 'a.yml', 'l: [a]|', 'l:|- a|- m|', 'l: [a, t]|', 'l:|- a|- m|- t|'],
    ["that you only put in brackets takes the config's form", 'a.yml', 'l:|- a|', 'l: [a]|', 'l:|- a|- t|', 'l:|- a|- t|'],
    ['that both added in two forms keeps yours', 'a.yml', undefined, 'l: [m]|', 'l:|- t|', 'l: [m, t]|'],
    clash('in your brackets cannot take a block', 'a.yml', 'l: [a]|', 'l: [a, m]|', 'l:|- a|- t: 1|'),
    clash('in your brackets cannot take block text', 'a.yml', 'k: { a: 1 }|', 'k: { a: 2 }|', 'k:|  a: 1|  t: ¦|    x|'),
    ['in your brackets takes brackets from a block', 'a.yml', 'k: { a: 1 }|', 'k: { a: 2 }|', 'k:|  a: 1|  t: [x]|', 'k: { a: 2, t: [x] }|'],
    clash('of numbers that both added conflicts', 'a.json', undefined, '["a", 1]|', '["a", 2]|'),
    ['of equal numbers that both added keeps your layout', 'a.json', undefined, '[1, 2]', '[1,2]', '[1, 2]'],
    ['of numbers takes what both add to it', 'a.json', '[1]', '[1, 2]', '[1, 3]', '[1, 2, 3]'],
    ['takes a new anchor', 'a.yml', 'k:|  a: 1|', 'k:|  a: 2|', 'k: &x|  a: 1|', 'k: &x|  a: 2|'],
    ['takes a new tag', 'a.yml', 'k:|  a: 1|', 'k:|  a: 2|', 'k: !t|  a: 1|', 'k: !t|  a: 2|'],
    ['leaves other keys to merge when its anchors conflict', 'a.yml', 'k: [a]|z: 1|', 'k: &m [a]|z: 1|', 'k: &t [a]|z: 2|', '<<|k: &m [a]|==|k: &t [a]|>>|z: 2|'],
    ['leaves other keys to merge when it cannot take a block', 'a.yml', 'l: [a]|z: 1|', 'l: [a, m]|z: 1|', 'l:|- a|- t: 1|z: 2|', '<<|l: [a, m]|==|l:|- a|- t: 1|>>|z: 2|'],
    ['that you deleted stays so if the config only respells it', 'a.json', '{"a":[1],"z":1}', '{"z":1}', '{"a":[ 1 ],"z":2}', '{"z":2}'],
    ['that you emptied takes only the new item', 'a.json', '{"z":1,"l":["a"]}', '{"z":2,"l":[]}', '{"z":1,"l":["a","t"]}', '{"z":2,"l":["t"]}'],
    ['keeps your anchor', 'a.yml', 'k:|  a: 1|', 'k: &x|  a: 1|', 'k:|  a: 2|', 'k: &x|  a: 2|'],
    ['keeps an anchor that both gave it', 'a.yml', 'k: [a]|', 'k: &x [a, m]|', 'k: &x [a, t]|', 'k: &x [a, m, t]|'],
    clash('conflicts if both gave it other anchors', 'a.yml', 'k: [a]|', 'k: &m [a]|', 'k: &t [a]|'),
    clash('that both added conflicts over a tag', 'a.yml', undefined, 'k: [a]|', 'k: !t [a]|'),
    clash('in another form conflicts over a tag', 'a.yml', 'k: [a]|', 'k:|- a|- m|', 'k: !t [a]|'),
    ["that you emptied takes the config's layout for a new key", 'a.json', '{|  "k": {|    "a": 1|  }|}', '{|  "k": {}|}', '{|  "k": {|    "a": 1,|    "t": 1|  }|}', '{|  "k": {|    "t": 1|  }|}'],
    ['that you emptied takes a new key as a block', 'a.yml', 'k:|  a: 1|', 'k: {}|', 'k:|  a: 1|  t: 1|', 'k:|  t: 1|'],
    ['that you emptied stays so if the config drops a key', 'a.yml', 'k:|  a: 1|  b: 1|', 'k: { }|', 'k:|  a: 1|', 'k: { }|'],
    ['that you emptied keeps your comment', 'a.toml', '[k]|a = 1|', '[k] # m|', '[k]|a = 1|t = 1|', '[k] # m|t = 1|'],
    ['that both emptied together is empty', 'a.json', '{"k":{"a":1,"b":1}}', '{"k":{"a":1}}', '{"k":{"b":1}}', '{"k":{}}'],
    ['takes a comma at its end', 'a.toml', 'l = [|  "a"|]|', 'l = [|  "a",|  "m"|]|', 'l = [|  "a",|]|', 'l = [|  "a",|  "m",|]|'],
    ['keeps your comma at its end', 'a.toml', 'l = [|  "a"|]|', 'l = [|  "a",|]|', 'l = [|  "a",|  "t"|]|', 'l = [|  "a",|  "t",|]|'],
    ['takes no comma on one line', 'a.toml', 'l = ["a"]|', 'l = ["a", "m"]|', 'l = [|  "a",|]|', 'l = ["a", "m"]|'],
    ['keeps its comma if the config empties it', 'a.toml', 'l = [|  "a",|]|', 'l = [|  "a",|  "m",|]|', 'l = []|', 'l = [|  "m",|]|'],
    ['gives a new key your indentation', 'a.json', '{|  "a": 1|}', '{|    "a": 1|}', '{|  "a": 1,|  "t": [|    1|  ]|}', '{|    "a": 1,|    "t": [|        1|    ]|}'],
    ['of TOML tables takes a new one', 'a.toml', '[[p]]|name = "a"|', '[[p]]|name = "a"|m = 1|', '[[p]]|name = "a"|[[p]]|name = "t"|', '[[p]]|name = "a"|m = 1|[[p]]|name = "t"|'],
    ['of TOML tables conflicts if a new one would take your sub-table', 'a.toml', '[[p]]|name = "a"|[x]|', '[[p]]|name = "a"|[x]|[p.meta]|', '[[p]]|name = "a"|[[p]]|name = "t"|[x]|', '[[p]]|name = "a"|<<|==|[[p]]|name = "t"|>>|[x]|[p.meta]|'],
  ]);
});

describe('block text', () => {
  const listed = (name, key, base, ours, theirs, expected) => {
    const fileOf = (words) => `${key} =|${words.replace(/(\S+) ?/g, '  $1|')}`;
    const result = Array.isArray(expected) ? expected.map(fileOf) : fileOf(expected);
    return [name, 'setup.cfg', fileOf(base), fileOf(ours), fileOf(theirs), result];
  };
  const REQUIRES = '[options]|install_requires';
  // biome-ignore format: a table
  merges([
    ['merges by lines in your indentation', 'a.yml', 'k:|  s: ¦|    a 1|    -|    b 1|', 'k:|    s: ¦|      a 2|      -|      b 1|', 'k:|  s: ¦|    a 1|    -|    b 2|', 'k:|    s: ¦|      a 2|      -|      b 2|'],
    ['conflicts only in the line that both changed', 'a.yml', 's: ¦|  a|  -|  b|', 's: ¦|  m|  -|  b|', 's: ¦|  t|  -|  u|', 's: ¦|<<|  m|==|  t|>>|  -|  u|'],
    clash('conflicts if you made it one line', 'a.yml', 's: ¦|  a|', 's: m|', 's: ¦|  a|  t|'),
    clash('conflicts if the config made it one line', 'a.yml', 's: ¦|  a|  -|  b|', 's: ¦|  a|  -|  m|', 's: t|'),
    ['takes requirements with a blank line between them', 'setup.cfg', '[x]|deps =|  a|', '[x]|deps =|  a||  m|', '[x]|deps =|  a|  t|', '[x]|deps =|  a|  t||  m|'],
    clash('conflicts if both added it', 'a.yml', undefined, 's: ¦|  m|', 's: ¦|  t|'),
    listed('takes the requirements that both add', REQUIRES, 'a', 'a m', 'a t', 'a t m'),
    listed('takes them with their comments', REQUIRES, 'a', 'a #why m', 'a t', 'a t #why m'),
    listed('takes them in tox', '[testenv]|deps', 'a', 'a m', 'a t', 'a t m'),
    listed('takes them in an extra', '[options.extras_require]|dev', 'a', 'a m', 'a t', 'a t m'),
    listed('conflicts if both add one requirement', REQUIRES, 'a', 'a k>1', 'a k>2', ['a k>1', 'a k>2']),
    listed('conflicts if both add it at two places', REQUIRES, 'a b', 'k>1 a b', 'a b k>2', ['k>1 a b', 'a b k>2']),
    listed('conflicts if a line is no requirement', REQUIRES, 'a', 'a ./m#egg', 'a t', ['a ./m#egg', 'a t']),
    listed('conflicts if both replace a requirement', REQUIRES, 'a b', 'a m', 'a t', ['a m', 'a t']),
    listed('keeps a requirement that you have twice', REQUIRES, 'a b', 'a b k>1 k<2', 't a b', 't a b k>1 k<2'),
    listed('takes other lines at two places', REQUIRES, 'a b', './m a b', 'a b ./t', './m a b ./t'),
    listed('conflicts if both add to another setting', '[x]|commands', 'a', 'a m', 'a t', ['a m', 'a t']),
    listed('conflicts if that only ends like requirements', '[x]|nodeps', 'a', 'a m', 'a t', ['a m', 'a t']),
    listed('conflicts if that only starts like requirements', '[x]|deps_x', 'a', 'a m', 'a t', ['a m', 'a t']),
    listed('takes one line twice in another setting', '[x]|commands', 'a b', 'k a b', 'a b k', 'k a b k'),
  ]);
});

describe('a setting that you deleted', () => {
  // biome-ignore format: a table
  merges([
    clash('conflicts in a new map', 'a.yml', 'a:|  s: 5|  x: 1|z: 1|', 'a:|  x: 1|z: 1|', 'a:|  x: 1|z: 1|b:|  s: 5|  t: 1|'),
    ['does not hold back another new key', 'a.yml', 's: 5|z: 1|k:|  a: 1|', 'z: 1|k:|  a: 1|', 'z: 1|k:|  a: 1|  s: 5|  t: 1|', 'z: 1|k:|  a: 1|<<|==|  s: 5|>>|  t: 1|'],
    ['is another one with another value', 'a.yml', 's: 5|z: 1|k:|  a: 1|', 'z: 1|k:|  a: 1|', 'z: 1|k:|  a: 1|  s: 6|', 'z: 1|k:|  a: 1|  s: 6|'],
    ['is another one if the config has it twice now', 'a.yml', 's: 5|z: 1|k:|  a: 1|', 'z: 1|k:|  a: 1|', 's: 5|z: 1|k:|  a: 1|  s: 5|', 'z: 1|k:|  a: 1|  s: 5|'],
    ['may move if you still have it elsewhere', 'a.yml', 's: 5|j:|  s: 5|k:|  a: 1|', 'j:|  s: 5|k:|  a: 1|', 'j:|  s: 5|k:|  a: 1|  s: 5|', 'j:|  s: 5|k:|  a: 1|  s: 5|'],
    ['is not one that you only changed', 'a.yml', 's: 5|k:|  a: 1|', 's: 6|k:|  a: 1|', 'k:|  a: 1|  s: 5|', ['s: 6|k:|  a: 1|  s: 5|', 'k:|  a: 1|  s: 5|']],
    ['is not looked for in lists', 'a.yml', 'l:|- s: 5|- x|k:|  a: 1|', 'l:|- x|k:|  a: 1|', 'l:|- x|k:|  a: 1|  s: 5|', 'l:|- x|k:|  a: 1|  s: 5|'],
    ['is no package outside a list of them', 'a.yml', 'b: 1|z: 1|k:|  a: 1|l: []|', 'z: 1|k:|  a: 1|l: []|', 'z: 1|k:|  a: 1|  b: 2|l: []|', 'z: 1|k:|  a: 1|  b: 2|l: []|'],
    clash('conflicts in another group of requirements', 'pyproject.toml', '[dependency-groups]|a = ["b>=1", "x"]|c = ["y"]|', '[dependency-groups]|a = ["x"]|c = ["y"]|', '[dependency-groups]|a = ["x"]|c = ["y", "b>=2"]|'),
    ['is no package in a table with a longer name', 'a.toml', '[dependencies-a]|b = "1"|x = "1"|[dependencies-b]|y = "1"|', '[dependencies-a]|x = "1"|[dependencies-b]|y = "1"|', '[dependencies-a]|x = "1"|[dependencies-b]|y = "1"|b = "2"|', '[dependencies-a]|x = "1"|[dependencies-b]|y = "1"|b = "2"|'],
  ]);
});
