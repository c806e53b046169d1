import { describe, expect, test } from 'vitest';
import { isNegation, mayBeRenamed, rulesFor } from '../../../src/merge/list-rules.ts';
import { parsed } from '../../support/merging.js';

const rulesAt = (path, ...lists) =>
  rulesFor(
    [0, 1, 2].map((index) => (index in lists ? lists[index] && parsed(lists[index]) : parsed(lists[0]))),
    path.split('.'),
    'JSON',
    false,
  );
const kindOf = ({ isSequence, isSet }) => [isSequence && 'sequence', isSet && 'set'].filter(Boolean).join() || 'plain';

describe('what the order means', () => {
  test.each([
    ['a.args', '["a"]', 'sequence'],
    ['command', '["a"]', 'sequence'],
    ['Commands', '["a"]', 'sequence'],
    ['script', '["a"]', 'sequence'],
    ['before_script', '["a"]', 'sequence'],
    ['myargs', '["a"]', 'set'],
    ['argsx', '["a"]', 'set'],
    ['args', '[{"a":1}]', 'plain'],
    ['x', '["warn",{"a":1}]', 'sequence'],
    ['x', '["errors"]', 'set'],
    ['x', '["cutoff"]', 'set'],
    ['rules.x', '[2,"always"]', 'sequence'],
    ['x', '["a","-v"]', 'sequence'],
    ['x', '["a","--all"]', 'sequence'],
    ['x', '["CMD","a"]', 'sequence'],
    ['x', '["a-b","-1"]', 'set'],
    ['x', '["a",1]', 'set'],
    ['x', '["a",{"b":1}]', 'plain'],
    ['x', '["a","a",{"b":1}]', 'plain'],
    ['exports', '{"import":"a"}', 'sequence'],
    ['imports.x', '{"#a":"a","node":"a"}', 'sequence'],
    ['exports', '{".":"a","./b":"b"}', 'plain'],
    ['exports', '{"a.b":"a"}', 'sequence'],
    ['myexports', '{"import":"a"}', 'plain'],
    ['exportsx', '{"import":"a"}', 'plain'],
  ])('at %s, %s is a %s', (path, list, expected) => {
    expect(kindOf(rulesAt(path, list))).toBe(expected);
  });

  test.each([
    ['[1,2]', '[1,3]', '[4,2]', 'sequence'],
    ['[1,2]', '[1,2,3]', '[4,2]', 'set'],
    ['["a"]', '["a","a"]', '["b"]', 'sequence'],
    [undefined, '["a"]', '["b"]', 'set'],
    [undefined, '[1]', '[2]', 'set'],
  ])('the versions %s, %s and %s are a %s', (base, ours, theirs, expected) => {
    expect(kindOf(rulesAt('x', base, ours, theirs))).toBe(expected);
  });

  test.each([
    ['ignore', false],
    ['TOML', true],
  ])('in %s, with requirements %s, lines that look like options are a set of names', (format, listsRequirements) => {
    const list = parsed('["-e a"]');
    const rules = rulesFor([list, list, list], [], format, listsRequirements);
    expect(rules).toMatchObject({ isSequence: false, isSet: true, isCatalogue: true });
  });

  test.each([
    ['a.b.steps', true],
    ['tasks', true],
    ['substeps', false],
    ['tasksx', false],
  ])('the list at %s holds steps: %s', (path, expected) => {
    expect(rulesAt(path, '[{}]').holdsSteps).toBe(expected);
  });
});

describe('two plain items name the same thing', () => {
  test.each([
    ['x', 'PORT=1', 'PORT=2', true],
    ['x', 'PORT=1', 'HOST=1', false],
    ['x', 'a b=1', 'a b=2', false],
    ['x', 'lib@1', 'lib@^2', true],
    ['x', '@my/lib@1', '@my/lib@v2', true],
    ['x', 'me@a.test', 'me@b.test', false],
    ['x', 'a b@1', 'a b@2', false],
    ['a.b.volumes', 'a:/data', 'b:/data:ro', true],
    ['a.b.volumes', 'a:/data', 'a:/cache', false],
    ['ports', 'a:/data', 'b:/data', false],
    ['args', 'PORT=1', 'PORT=2', false],
  ])('at %s, %s and %s: %s', (path, one, other, expected) => {
    const { nameOf } = rulesAt(path, '["a"]');
    expect(nameOf?.(one) !== undefined && nameOf(one) === nameOf(other)).toBe(expected);
  });
});

test('only a text that starts with ! is an exception', () => {
  expect(parsed('["!a","a!",1,["!a"]]').members.map(isNegation)).toEqual([true, false, false, false]);
});

test.each([
  ['{"maxLineLength":1}', '{"max-line-width":2}', true],
  ['{"lineLength":1}', '{"lineWidth":2}', false],
  ['{"line":1}', '{"line-width-max":2}', false],
  ['{"timeOut":1}', '{"TIMEOUT":2}', true],
  ['{"*":1}', '{"+":2}', false],
  ['["a-b-c"]', '["a-b-d"]', true],
  ['["a"]', '["b"]', false],
  ['[{"x":1}]', '[{"y":1}]', false],
  ['{"a":{"p":1,"q":1,"r":1,"s":1,"t":1}}', '{"b":{"p":1,"q":1}}', true],
  ['{"a":{"p":1,"q":1,"r":1}}', '{"b":{"p":1}}', false],
  ['{"a":"text"}', '{"b":{"p":1}}', false],
  ['{"lint":"eslint ."}', '{"lint:js":"eslint . --cache"}', true],
  ['{"lint":"eslint ."}', '{"lint:css":"stylelint ."}', false],
  ['{"lint":"eslint ."}', '{"fix":"eslint . --fix"}', false],
  ['{"*":"eslint ."}', '{"fix":"eslint . --fix"}', false],
  ['{"lint":"eslint"}', '{"lint:js":"eslint-x"}', false],
  ['{"lint":1}', '{"lint:js":1}', false],
  ['{"a":"dist"}', '{"b":"dist"}', true],
  ['{"a":"dist"}', '{"b":"build"}', false],
  ['{"a":true}', '{"b":true}', false],
  ['{"a":"v1.0"}', '{"b":"v1.0"}', false],
  ['{"a":"off"}', '{"b":"off"}', false],
  ['{"a":"office"}', '{"b":"office"}', true],
  ['{"a":"cutoff"}', '{"b":"cutoff"}', true],
])('%s may have been renamed to %s: %s', (gone, added, expected) => {
  expect(mayBeRenamed(parsed(gone).members[0], parsed(added).members[0], false)).toBe(expected);
});
