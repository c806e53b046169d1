import { describe, expect, test } from 'vitest';
import { asFormatted, mergeOverCommands } from '../../../src/merge/command-changes.ts';
import { text } from '../../support/merging.js';
import { file } from '../../support/plan-merging.js';

function merged(path, versions, runsAgain, isUnsure) {
  const result = mergeOverCommands(path, ...versions.map((each) => file(each)), runsAgain, isUnsure);
  return result && { text: result.item.content.toString(), lost: result.lost ?? false, kind: result.item.kind };
}

describe('in a file that only a command changed', () => {
  // biome-ignore format: a table
  test.each([
    ['changes to other lines both stay', 'a', 'a 1|-|b 1|', 'a 2|-|b 1|', 'a 1|-|b 2|', 'a 2|-|b 2|'],
    ['keys merge', 'a.json', '{"a":1}', '{"a":1,"c":1}', '{"a":1,"t":1}', '{"a":1,"c":1,"t":1}'],
    ["formatted lines give way to the config's", 'a', 'f(a, b)|z|', 'f(|b,|a)|z|', 'f(c)|z|', 'f(c)|z|'],
    ['a line added below a changed one stays', 'a', 'a 1|z|', 'a 1|added|z|', 'a 2|z|', 'a 2|added|z|'],
    ['a line added above a changed one stays', 'a', 'a 1|z|', 'added|a 1|z|', 'a 2|z|', 'added|a 2|z|'],
    ['lines added around a formatted one stay', 'a', 'a=1|', 'top|a = 1|end|', 'a=2|', 'top|a=2|end|'],
    ["lines added at one place follow the config's", 'a', 'a|', 'a|added|', 'a|new|', 'a|new|added|'],
    ["a bracket added at one place follows the config's lines", 'a', 'a|', 'a|}|', 'a|]|', 'a|]|}|'],
    ['other words of one line both change', 'a', 'name NAME, port 80|', 'name shop, port 80|', 'name NAME, port 81|', 'name shop, port 81|'],
    ['a changed word stays beside an added line', 'a', 'a N 1|b 1 x|', 'a shop 1|b 1 x|added|', 'a N 2|b 2 x|', 'a shop 2|b 2 x|added|'],
    ['the line ends stay', 'a', 'a 1|', 'a 1\r|added\r|', 'a 2|', 'a 2\r|added\r|'],
    ['words merge within a value', 'a.json', '{"a":"N x 1"}|', '{"a":"shop x 1"}|', '{"a":"N x 2"}|', '{"a":"shop x 2"}|'],
    ['words merge in data that never parsed', 'a.json', '{ N x 1|', '{ shop x 1|', '{ N x 2|', '{ shop x 2|'],
    ['a text whose words were all put in another order is replaced', 'a', 'a b|c d|e f|g h|', 'h g f e d c b a|', 'a b|c d|e f|g h|i|', 'a b|c d|e f|g h|i|'],
  ])('%s', (_, path, base, ours, theirs, expected) => {
    expect(merged(path, [base, ours, theirs], false)).toEqual({ text: text(expected), lost: false, kind: 'file' });
  });

  // biome-ignore format: a table
  test.each([
    ['one word', 'a', 'a 1|-|b 1|', 'a 2|-|b 2|', 'a 3|-|b 1|', 'a 3|-|b 2|'],
    ['one word, however alike it starts', 'a', 'port|', 'sport|', 'ports|', 'ports|'],
    ['a line that it deleted', 'a', 'a 1|z|', 'z|', 'a 2|z|', 'a 2|z|'],
    ['all of the text', 'a', 'a b|c d|e f|g h|', 'other|', 'a b|c d|e f|g i|', 'a b|c d|e f|g i|'],
    ['a key that would stand twice', '.env', 'A=1|', 'A=1|K=1|C=1|', 'A=1|K=2|', 'A=1|K=2|C=1|'],
    ['data that would not parse', 'a.json', '{|"a":1|}|', '{|"a":1,|"k":1|}|', '{|"a":1,|"k":2|}|', '{|"a":1,|"k":2|}|'],
  ])('a clash over %s goes to the config only if a command runs again', (_, path, base, ours, theirs, expected) => {
    expect(merged(path, [base, ours, theirs], false)).toBe(undefined);
    expect(merged(path, [base, ours, theirs], true)).toEqual({ text: text(expected), lost: true, kind: 'file' });
  });

  test("binary content gives way to the config's if a command runs again", () => {
    expect(merged('a', ['\0a', '\0b', '\0c'], true)).toEqual({ text: '\0c', lost: true, kind: 'file' });
  });
});

// biome-ignore format: a table
test.each([
  ['an operator stays', 'a', 'if a < b then 1|', 'if a > b then 1|', 'if a < b then 2|', 'if a > b then 2|'],
  ['an operator stays beside an added line', 'a', 'a < 1|', 'a > 1|added|', 'a < 2|', 'a > 2|added|'],
  ["Python's indentation stays", 'a.py', 'if a:|  b()|  c(1)|', 'if a:|  b()|c(1)|', 'if a:|  b()|  c(2)|', 'if a:|  b()|c(2)|'],
  ['another order of all words is a clash', 'a', 'a b|c d|e f|g h|', 'h g f e d c b a|', 'a b|c d|e f|g i|', undefined],
  ['layout gives way', 'a', 'f(a,b)|z|', 'f(|a,|b|)|z|', 'f(c)|z|', 'f(c)|z|'],
])('where a person may have made the change, %s', (_, path, base, ours, theirs, expected) => {
  expect(merged(path, [base, ours, theirs], true, true)?.text).toBe(expected && text(expected));
});

describe("the config's versions, as a formatter would have them,", () => {
  // biome-ignore format: a table
  test.each([
    ['take your spaces, quotes and semicolons', 'a.js', "a='x'|b=1|", 'a = "x";|b = 2;|', "a='x'|b=3|", ['a = "x";|b=1|', 'a = "x";|b=3|']],
    ['take your commas and indentation', 'a.js', 'a|', '  a, |', 'new|a|', ['  a, |', 'new|  a, |']],
    ['keep a comma within a line', 'a.js', 'a,b|', 'ab|', 'a,b|', ['a,b|', 'a,b|']],
    ['keep spaces within strings', 'a.js', '"a b"|', '"ab"|', '"a b"|', ['"a b"|', '"a b"|']],
    ['end a line that is your last', 'a.js', 'a=1|b|', 'a = 1', 'a=1|c|', ['a = 1|b|', 'a = 1|c|']],
  ])('%s', (_, path, base, ours, theirs, expected) => {
    const [was, mine, next] = [base, ours, theirs].map((each) => file(each));
    expect(asFormatted(path, was, mine, next)).toEqual(expected.map((each) => file(each)));
  });

  test.each([
    ...['a.py', 'a.pyi', 'a.yml', 'a.yaml', 'Makefile', 'src/Makefile'].map((path) => [path, '  a=1|b = 1|']),
    ...['a.py.js', 'Makefile.js', 'nomakefile'].map((path) => [path, '    a = 1|b = 1|']),
  ])('in %s are %j, as indentation may have a meaning', (path, expected) => {
    const base = file('  a=1|b=1|');
    expect(asFormatted(path, base, file('    a = 1|b = 1|'), base)).toEqual([file(expected), file(expected)]);
  });

  test('stay as they are unless all are UTF-8', () => {
    const [base, theirs] = [file('a=1|'), file('a=2|')];
    const ours = { kind: 'file', content: Buffer.from('a = 1\né\n', 'latin1') };
    expect(asFormatted('a', base, ours, theirs)).toEqual([base, theirs]);
  });
});
