import { describe, expect, test } from 'vitest';
import { mergeLayout } from '../../../src/merge/comments.ts';
import { merges, text } from '../../support/merging.js';

describe('the comments and blank lines at one place', () => {
  // biome-ignore format: a table
  test.each([
    ['are yours if only you changed them', '|# a', '|# m', '|# a', '|# m'],
    ["are the config's if only it changed them", '|# a', '|# a', '|# t', '|# t'],
    ['take a blank line from the config', '|# a', '|# a', '||# a', '||# a'],
    ['keep your indentation if nothing else differs', '|# a', '|  # a', '|    # a  ', '|  # a'],
    ['keep your indentation if both wrote the same', '|# a', '|  # b', '|# b', '|  # b'],
    ["keep your blank lines against the config's", '|# a', '||# a', '|||# a', '||# a'],
    ["keep your words against the config's blank line", '|# a', '|# m', '||# a', '|# m'],
    ['keep your blank line if both wrote the same', '|# a', '||# b', '|# b', '||# b'],
    ["take the config's words against your blank line", '|# a', '|# a|', '|# t', '|# t'],
    ['keep your layout at an opening bracket', '{', '{', '{|', '{'],
    ['keep your layout at a closing bracket', '|]', '|]', '||]', '|]'],
    ['take a comment at a bracket', '{', '{', '{ // t', '{ // t'],
    ['take a blank line at a comment that holds a closing bracket', '|# a] b', '|# a] b', '||# a] b', '||# a] b'],
    ['clash if both changed one comment', '|# a', '|# m', '|# t', undefined],
    ['clash if you changed what the config dropped', '|# a', '|# m', '', undefined],
    ['merge if each changed another', '|# a|# -|# b', '|  # m|  # -|  # b', '|# a|# -|   # t', '|  # m|  # -|   # t'],
    ['hold what both add, each line once', '|# a', '|# a|# k|# m', '|# a|# t|# k', '|# a|# k|# m|# t'],
    ['keep a blank line while both add', '|# a', '||# a|# m', '|# a|# t', '||# a|# m|# t'],
    ["are the config's in a new file if you have no comment", undefined, '|', '|# t', '|# t'],
    ['are yours in a new file if the config has no comment', undefined, '|# m', '||', '|# m'],
    ['are your blank lines in a new file without comments', undefined, '', '|', ''],
    ["are the config's if you deleted only blank lines", '||', '', '|||# t', '|||# t'],
    ['clash if you deleted what the config changed', '|# a', '', '|# t', undefined],
    ['hold both comments in a new file', undefined, '|# m', '|# t', '|# m|# t'],
  ])('%s', (_, base, ours, theirs, expected) => {
    expect(mergeLayout(...[base, ours, theirs].map(text))).toBe(text(expected));
  });
});

describe('a comment', () => {
  // biome-ignore format: a table
  merges([
    ['that both changed above a key conflicts', 'a.yml', 'z: 1|# a|a: 1|', 'z: 1|# m|a: 1|', 'z: 1|# t|a: 2|', 'z: 1|<<|# m|==|# t|>>|a: 2|'],
    ['that both changed behind a key conflicts', 'a.yml', 'a: 1 # a|', 'a: 1 # m|', 'a: 1 # t|', '<<|a: 1 # m|==|a: 1 # t|>>|'],
    ['goes with its value in a conflict', 'a.yml', 'a: 1 # a|', 'a: 2 # m|', 'a: 3 # t|', '<<|a: 2 # m|==|a: 3 # t|>>|'],
    ['of the config arrives beside your value', 'a.yml', 'z: 1|a: 1|', 'z: 1|a: 2|', 'z: 1|# above|a: 1 # behind|', 'z: 1|# above|a: 2 # behind|'],
    ['of the config takes your indentation', 'a.yml', 'k:|  z: 1|  a: 1|', 'k:|    z: 1|    a: 2|', 'k:|  z: 1|  # t|  a: 1|', 'k:|    z: 1|    # t|    a: 2|'],
    ['of the config puts its key on a new line', 'a.jsonc', '{"z": 1, "a": 1}', '{"z": 1, "a": 2}', '{"z": 1,|// t|"a": 1}', '{"z": 1,|// t|"a": 2}'],
    ['at the top and at the end arrives', 'a.yml', 'a: 1|', 'a: 2|', '# top||a: 1|# end|', '# top||a: 2|# end|'],
    ['within braces arrives', 'a.jsonc', '{|  "a": 1|}', '{|  "a": 2|}', '{ // top|  "a": 1|  // end|}', '{ // top|  "a": 2|  // end|}'],
    ['of yours on a dropped key goes above those of the next', 'a.yml', 'z: 1|b: 1|c: 1|# d|d: 1|e: 1|', 'z: 1|b: 1 # one|c: 1 # two|# d|d: 1|e: 1|', 'z: 1|# d|d: 1|e: 1|', 'z: 1|# one|# two|# d|d: 1|e: 1|'],
    ['of yours on a dropped last key stays at the end', 'a.yml', 'z: 1|b: 1|', 'z: 1|b: 1 # m|', 'z: 1|', 'z: 1|# m|'],
    ['of the config goes with its dropped key', 'a.yml', 'z: 1|# b|b: 1|', 'z: 2|# b|b: 1|', 'z: 1|', 'z: 2|'],
    ['of yours outlives the value that it was in', 'a.yml', 'z: 1|k:|  # old|  a: 1|', 'z: 1|# above|k:|  # old|  a: 1 # m|', 'z: 1|k: 2|', 'z: 1|# above|# m|k: 2|'],
    ['in your side of a conflict is not in the other', 'a.yml', 'z: 1|k:|  a: 1|', 'z: 1|k:|  a: 2 # m|', 'z: 1|k: 2|', 'z: 1|<<|k:|  a: 2 # m|==|k: 2|>>|'],
    ['that both add above two keys stands once', 'a.yml', 'z: 1|', 'z: 1|# new|m: 1|', 'z: 1|# new|t: 1|', 'z: 1|t: 1|# new|m: 1|'],
    ['that the config has twice stands twice', 'a.yml', 'z: 1|# c|a: 1|', 'z: 1|# c|a: 1|m: 1|', 'z: 1|# c|a: 1|# c|t: 1|', 'z: 1|# c|a: 1|# c|t: 1|m: 1|'],
    ['that you have twice stands twice', 'a.yml', 'z: 1|# c|a: 1|', 'z: 1|# c|a: 1|# c|m: 1|', 'z: 1|a: 1|# c|t: 1|', 'z: 1|a: 1|# c|t: 1|# c|m: 1|'],
    ['that you moved and the config put above a new key stands once', 'a.yml', 'z: 1|# c|a: 1|b: 1|', 'z: 1|a: 1|# c|b: 1|', 'z: 1|# c|t: 1|a: 1|b: 1|', 'z: 1|t: 1|a: 1|# c|b: 1|'],
    ['that both add above two old keys stands once', 'a.yml', 'z: 1|a: 1|b: 1|', 'z: 1|# c|a: 1|b: 2|', 'z: 1|a: 1|# c|b: 1|', 'z: 1|# c|a: 1|b: 2|'],
    ['that the config adds twice and you once stands twice', 'a.yml', 'z: 1|', 'z: 1|# c|m: 1|', 'z: 1|# c|t: 1|# c|u: 1|', 'z: 1|t: 1|# c|u: 1|# c|m: 1|'],
    ['at the top stays there if another key has the same', 'a.yml', '# c|a: 1|# c|z: 1|y: 1|', '# c|a: 1|# c|z: 1|y: 2|', '# c|t: 1|a: 1|# c|z: 1|y: 1|', '# c|t: 1|a: 1|# c|z: 1|y: 2|'],
    ['at the top goes with its key below a blank line', 'a.yml', '# a|a: 1|z: 1|', 'm: 1||# a|a: 1|z: 1|', 'z: 2|', 'm: 1|z: 2|'],
    ['that you deleted does not return above a new key', 'a.yml', 'z: 1|# c|a: 1|', 'z: 1|a: 2|', 'z: 1|# c|t: 1|a: 1|', 'z: 1|t: 1|a: 2|'],
    ['that is new stays beside one that would stand twice', 'a.yml', 'k:|  z: 1|', 'k:|  z: 1|  # (both)|  m: 1|', 'k:|  z: 1|  # (both)  |  # own|  t: 1|', 'k:|  z: 1|  # own|  t: 1|  # (both)|  m: 1|'],
    ['keeps its frame of dashes', 'a.yml', 'z: 1|', 'z: 1|# --|# m|m: 1|', 'z: 1|# --|# t|t: 1|', 'z: 1|# --|# t|t: 1|# --|# m|m: 1|'],
    ['of dashes alone stands once', 'a.yml', 'z: 1|', 'z: 1|# --|m: 1|', 'z: 1|# --|t: 1|', 'z: 1|t: 1|# --|m: 1|'],
    ['at the top stays there when its key goes', 'a.yml', '# top|a: 1|z: 1|', '# top|a: 1|z: 2|', '# top|z: 1|', '# top|z: 2|'],
    ['at the top stays above new keys', '.env', '# top|A=1|', '# top|M=1|A=1|', '# top|T=1|A=1|', '# top|T=1|M=1|A=1|'],
    ['at the top goes with its key if the config shows it to be of that', 'a.yml', '# a|a: 1|', '# a|a: 2|', 't: 1|# a|a: 1|', 't: 1|# a|a: 2|'],
    ['at the top changes with its key below your new one', 'a.toml', '# top||# a|# more|a = 1|', '# top||m = 1|# a|# more|a = 1|', '# top||# t|# more|a = 2|', '# top||m = 1|# t|# more|a = 2|'],
    ['at the top goes with its dropped key', 'a.ini', '; top||; a|a = 1|z = 1|', '; top||m = 1|; a|a = 1|z = 1|', '; top||z = 1|', '; top||m = 1|z = 1|'],
  ]);
});
