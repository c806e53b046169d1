import { describe, expect, test } from 'vitest';
import { reindent } from '../../../src/formats/graft.ts';
import { lines } from '../../support/formats.js';
import { merge } from '../../support/merging.js';

test.each([
  ['every line but the first moves', 'a|  b|    c', '  ', '\t', undefined, 'a|\tb|\t  c'],
  ['an empty line stays empty', 'a||b|', '', '  ', undefined, 'a||  b|'],
  ['a line that is indented less stays', 'a| b|c', '  ', '    ', undefined, 'a| b|c'],
  ['each level changes its width', 'a|  b|      c', '  ', '  ', ['  ', '\t'], 'a|  b|  \t\tc'],
  ['levels stay if the old width is unknown', 'a|  b', '', ' ', ['', '\t'], 'a|   b'],
  ['levels stay if the new width is unknown', 'a|  b', '', ' ', ['  ', ''], 'a|   b'],
])('in text that is moved, %s', (_, text, from, to, units, expected) => {
  expect(reindent(lines(text), from, to, units)).toBe(lines(expected));
});

describe("what an update brings fits the user's layout", () => {
  // biome-ignore format: a table
  test.each([
    ['tabs for spaces', 'a.json', '{|  "a": 1|}', '{|\t"a": 2|}', '{|  "a": 1,|  // why|  "t": {|    // how|    "b": [|      1|    ]|  }|}', '{|\t"a": 2,|\t// why|\t"t": {|\t\t// how|\t\t"b": [|\t\t\t1|\t\t]|\t}|}'],
    ['the width of the level that it joins', 'a.json', '{|  "a": {|    "x": 1|  }|}', '{|  "a": {|      "x": 2|  }|}', '{|  "a": {|    "x": 1|  },|  "t": {|    "y": 1|  }|}', '{|  "a": {|      "x": 2|  },|  "t": {|      "y": 1|  }|}'],
    ['one line for several', 'a.json', '{|  "a": 1|}', '{"a": 2}', '{|  "a": 1,|  "t": [|    1,|    2|  ]|}', '{"a": 2, "t": [1, 2]}'],
    ['no trailing comma on one line', 'a.json', '{|  "a": 1|}', '{"a": 2}', '{|  "a": 1,|  "t": [ |    1, |  ]|}', '{"a": 2, "t": [1]}'],
    ['a value on one line keeps its spaces', 'a.json', '{|  "a": 1|}', '{"a": 2}', '{|  "a": 1,|  "t": [ 1,2 ]|}', '{"a": 2, "t": [ 1,2 ]}'],
    ['a comment keeps its value on several lines', 'a.json', '{|"a": 1|}', '{"a": 2}', '{|"a": 1,|"t": [|1, // why|2|]|}', '{"a": 2, "t": [|1, // why|2|]}'],
    ['so does one at the bracket', 'a.json', '{|"a": 1|}', '{"a": 2}', '{|"a": 1,|"t": [ // why|1|]|}', '{"a": 2, "t": [ // why|1|]}'],
    ['a comment above a key gets its own line', 'a.json', '{|"a": 1|}', '{"a": 2}', '{|"a": 1,|// why|"t": 1|}', '{"a": 2,|// why|"t": 1}'],
    ['a blank line does not break one line', 'a.json', '{|"a": 1|}', '{"a": 2}', '{|"a": 1,||"t": 1|}', '{"a": 2, "t": 1}'],
    ['no bracket follows a comment on its line', 'a.json', '{|"a": 1|}', '{"a": 2}', '{|"a": 1,|"t": 1 // why|}', '{"a": 2, "t": 1 // why| }'],
    ['a bracket may follow a block comment', 'a.json', '{|"a": 1|}', '{"a": 2}', '{|"a": 1,|"t": 1 /* why */|}', '{"a": 2, "t": 1 /* why */}'],
    ['a comment stays with its line', 'a.json', '{|"a": 1, // a|"b": 1|}', '{|"a": 1, // a|"b": 2|}', '{|"b": 1|}', '{|"b": 2|}'],
    ['dashes for brackets', 'a.yml', 'a: [x]|', 'a:|  - u|  - x|', 'a: [x, t]|', 'a:|  - u|  - x|  - t|'],
    ['brackets for dashes', 'a.yml', 'a:|  - x|', 'a: [u, x]|', 'a:|  - x|  - t|', 'a: [u, x, t]|'],
    ['a deeper block', 'a.yml', 'a:|  x: 1|', 'a:|    x: 2|', 'a:|  x: 1|  t: # why|    # how|    - ¦|      b||      c|', 'a:|    x: 2|    t: # why|      # how|      - ¦|        b||        c|'],
    ['a new first key of an item', 'a.yml', '- id: a|  x: 1|', '- id: a|  x: 1|  u: 1|', '- t: 1|  id: a|  x: 1|  v: 1|', '- t: 1|  id: a|  x: 1|  v: 1|  u: 1|'],
    ['the header stays on top', 'a.yml', '# top|a: 1|b: 1|', '# top|a: 1|b: 2|', '# top|b: 1|', '# top|b: 2|'],
    ['the header stays above a new first key', 'a.yml', '# top||a: 1|', '# top||a: 2|', '# top||t: 1|a: 1|', '# top||t: 1|a: 2|'],
    ['an anchor on its own line stays above the keys', 'a.yml', 'x:|  # why|  &name|  a: 1|  b: 1|', 'x:|  # why|  &name|  a: 1|  b: 2|', 'x:|  # why|  &name|  b: 1|', 'x:|  # why|  &name|  b: 2|'],
    ["the user's comment on a dropped table", 'a.toml', '[a]|x = 1|[[t]]|y = 1|', '[a] # mine|x = 1|[[t]]|y = 1|', '[[t]]|y = 1|', '# mine|[[t]]|y = 1|'],
    ["the user's comment on a dropped key on one line", 'a.json', '{"a": 1, "b": 1, "c": 1}', '{"a": 1, /* mine */ "b": 1, "c": 1}', '{"a": 1, "c": 1}', '{"a": 1,|/* mine */| "c": 1}'],
    ['a continued requirement keeps its lines', 'requirements.txt', 'a|', '  u|  a|', 'a|t \\|  --hash=x|', '  u|  a|  t \\|  --hash=x|'],
    ['the header of a .env file stays on top', '.env', '# top|A=1|B=1|', '# top|A=1|B=2|U=1|', '# top|B=1|T=1|', '# top|B=2|T=1|U=1|'],
    ['a string in TOML keeps its lines', 'a.toml', '[a]|x = 1|', '[a]|  x = 2|', '[a]|x = 1|t = """|b"""|', '[a]|  x = 2|  t = """|b"""|'],
    ['a new table', 'a.toml', '[a]|x = 1|', '[a]|x = 1|u = 1|', '[a]|x = 1||# why|[[t]]|y = 1|', '[a]|x = 1|u = 1||# why|[[t]]|y = 1|'],
    ['a list that both emptied', 'a.yml', 'a: # why|  - x|  - y|b: 1|', 'a: # why|  - x|b: 1|', 'a: # why|  - y|b: 1|', 'a: [] # why|b: 1|'],
    ["the user's comment on a dropped key", 'a.yml', 'a: 1|b: 1|# c|c: 1|', 'a: 1|b: 1 # mine|# c|c: 1|', 'a: 1|# c|c: 1|', 'a: 1|# mine|# c|c: 1|'],
    ["the user's comment on a dropped last key", 'a.yml', 'x:|  a: 1|  b: 1|', 'x:|  a: 1|  b: 1 # mine|', 'x:|  a: 1|', 'x:|  a: 1|  # mine|'],
  ])('%s', (_, name, base, ours, theirs, expected) => {
    expect(merge(name, ...[base, ours, theirs].map(lines))).toMatchObject({ text: lines(expected), conflicts: 0 });
  });
});
