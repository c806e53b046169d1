import { describe, expect, test } from 'vitest';
import { addedBlocks, markDifferences, mergeLines } from '../../../src/merge/lines.ts';
import { text } from '../../support/merging.js';

const marked = (short) => ({ text: text(short), conflicts: short.split('<<|').length - 1 });

function table(rows) {
  test.each(rows)('%s', (_, base, ours, theirs, expected) => {
    expect(mergeLines(...[base, ours, theirs].map(text))).toEqual(marked(expected));
  });
}

describe('changes', () => {
  // biome-ignore format: a table
  table([
    ['with a line between them both arrive', 'a 1|-|b 1|', 'a 2|-|b 1|', 'a 1|-|', 'a 2|-|'],
    ['arrive whichever comes first', 'a 1|-|b 1|', 'a 1|-|b 2|', '-|b 1|', '-|b 2|'],
    ['that are the same arrive once', 'a|b|', 'a|c|', 'a|c|', 'a|c|'],
    ['to one line conflict', 'a|', 'b|', 'c|', '<<|b|==|c|>>|'],
    ['that insert at one place conflict, as their order is unclear', 'a|b|', 'a|mine|b|', 'a|theirs|b|', 'a|<<|mine|==|theirs|>>|b|'],
    ['that bring one line to neighbouring places conflict', 'a|b|', 'new|b|', 'a|new|', '<<|new|b|==|a|new|>>|'],
    ['that bring one line among others conflict', 'a|b|c|d|', 'm|new|c|d|', 'a|b|new|t|', '<<|m|new|c|d|==|a|b|new|t|>>|'],
    ['inside a block that the other replaced are one conflict', 'a|b|c|d|e|', 'x|', 'a|B|c|D|e|', '<<|x|==|a|B|c|D|e|>>|'],
    ['that insert above a replaced line conflict', 'a|b|', 'a|B|', 'a|new|b|', 'a|<<|B|==|new|b|>>|'],
    ['that insert below a replaced line conflict', 'a|b|', 'A|b|', 'a|new|b|', '<<|A|==|a|new|>>|b|'],
    ['that delete a word beside a replaced one conflict', 'a|b|', 'b|', 'a|B|', '<<|b|==|a|B|>>|'],
    ["that add the config's lines and then more are yours", 'a|', 'a|t|m|', 'a|t|', 'a|t|m|'],
    ["that add more and then the config's lines are yours", 'a|', 'a|m|t|', 'a|t|', 'a|m|t|'],
    ["that end only in part of the config's line conflict", 'a|', 'a|not|', 'a|t|', 'a|<<|not|==|t|>>|'],
    ["that have the config's lines in the middle conflict", 'a|', 'a|m|t|n|', 'a|t|', 'a|<<|m|t|n|==|t|>>|'],
    ['that share only a bracket conflict', 'a|', 'a|m|}|', 'a|}|', 'a|<<|m|==|>>|}|'],
    ['that replace a line by more than the other conflict', 'a|', 't|m|', 't|', 't|<<|m|==|>>|'],
    ['that fill an empty file conflict', '', 't|m|', 't|', 't|<<|m|==|>>|'],
  ]);
});

describe('a change next to another', () => {
  const beside = (old, line) => [
    mergeLines(`${old}\nb\n`, `${line}\nb\n`, `${old}\nc\n`),
    mergeLines(`b\n${old}\n`, `b\n${line}\n`, `c\n${old}\n`),
  ];
  test.each([
    ['node', 'deno'],
    ['@scope/name', '.cache/*.log'],
    ['port=80', 'port=8080'],
    ['my.port = 80', 'my.port = '],
    ['url: a', 'url: https://a.test/b'],
    ['name="a b"', 'name="c d"'],
    ["name='a b'", "name='c d'"],
  ])('merges if it turns %s into %s', (old, line) => {
    expect(beside(old, line).map((merged) => merged.text)).toEqual([`${line}\nc\n`, `c\n${line}\n`]);
  });

  test.each([
    ['word', 'two words'],
    ['two words', 'word'],
    ['word', '  indented'],
    ['port=80', 'host=80'],
    ['port=80', 'port=a + b'],
    ['port=a + b', 'port=a + c'],
    ['let a=1', 'let a=2'],
    ['name="a"', 'name="$b"'],
    ['a\nx y', 'A\nx z'],
  ])('conflicts if it turns %j into %j', (old, line) => {
    expect(beside(old, line).map(({ conflicts }) => conflicts)).toEqual([1, 1]);
  });
});

describe('a hunk', () => {
  // biome-ignore format: a table
  table([
    ['leaves out the lines that both sides start and end with', 'a|', 'p|q|m|y|z|', 'p|q|t|y|z|', 'p|q|<<|m|==|t|>>|y|z|'],
    ['counts a shared line once', 'a|', 'p|p|', 'p|', 'p|<<|p|==|>>|'],
    ['counts it once at either end', 'a|', 'p|m|p|', 'p|', 'p|<<|m|p|==|>>|'],
    ['takes in a conflict three lines on', 'a|1|2|3|b|', 'm|1|2|3|n|', 't|1|2|3|u|', '<<|m|1|2|3|n|==|t|1|2|3|u|>>|'],
    ['ends before one that is four lines on', 'a|1|2|3|4|b|', 'm|1|2|3|4|n|', 't|1|2|3|4|u|', '<<|m|==|t|>>|1|2|3|4|<<|n|==|u|>>|'],
    ['goes on over any lines without words', 'a|)|]|}||b|', 'm|)|]|}||n|', 't|)|]|}||u|', '<<|m|)|]|}||n|==|t|)|]|}||u|>>|'],
  ]);

  test.each([
    ['=======', '======= config follows'],
    ['========', '======='],
    ['a =======', '======='],
  ])('with the line %s has the divider %s', (line, divider) => {
    expect(mergeLines('a\n', `m\n${line}\n`, 't\n').text).toBe(
      `<<<<<<< project\nm\n${line}\n${divider}\nt\n>>>>>>> config\n`,
    );
  });
});

describe('the last line end', () => {
  // biome-ignore format: a table
  table([
    ['stays away if no side adds it', 'a|-|b', 'A|-|b', 'a|-|B', 'A|-|B'],
    ['arrives from the config', 'a|b', 'a|B', 'a|b|', 'a|B|'],
    ['stays if you added it', 'a|b', 'a|b|', 'a|B', 'a|B|'],
    ['goes with the config', 'a|b|', 'a|B|', 'a|b', 'a|B'],
    ['stays away if you took it away', 'a|b|', 'a|b', 'a|B|', 'a|B'],
    ['follows a closing marker', 'a', 'b', 'c', '<<|b|==|c|>>|'],
    ['stays away below a conflict', 'a|z', 'b|z', 'c|z', '<<|b|==|c|>>|z'],
    ['is no part of an empty file', '', '', 'a|', 'a|'],
  ]);
});

test.each([
  ['a|b', 'a|b', 'a|b'],
  ['a|b|c|', 'a|x|y|c|', 'a|<<|b|==|x|y|>>|c|'],
  ['a|1|2|3|4|z|', '1|2|3|4|z|new|', '<<|a|==|>>|1|2|3|4|z|<<|==|new|>>|'],
])('the differences between %j and %j are marked', (ours, theirs, expected) => {
  expect(markDifferences(text(ours), text(theirs))).toEqual(marked(expected));
});

test('added blocks are those that replace nothing', () => {
  expect(addedBlocks(text('a|b|c|'), text('a|x|y|b|C|'))).toEqual([{ text: 'x\ny\n', at: 1 }]);
});
