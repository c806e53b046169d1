import { describe, expect, test } from 'vitest';
import { mergeFile } from '../../../src/merge/file.ts';
import { isRewritten } from '../../../src/merge/rewritten.ts';
import { standInsFor } from '../../../src/secrets/stand-ins.ts';
import { merge, merges, text } from '../../support/merging.js';

describe('how a file is saved', () => {
  const [OLD, MINE, NEW, BOTH] = ['é 1|-|b 1|', 'é 2|-|b 1|', 'é 1|-|b 2|', 'é 2|-|b 2|'].map(text);
  const WAYS = {
    plain: (content) => Buffer.from(content),
    CRLF: (content) => Buffer.from(content.replaceAll('\n', '\r\n')),
    BOM: (content) => Buffer.from(`\ufeff${content}`),
    'UTF-16': (content) => Buffer.from(`\ufeff${content}`, 'utf16le'),
    'Latin-1': (content) => Buffer.from(content, 'latin1'),
  };
  const saved = (way, content) => ({ kind: 'file', content: WAYS[way](content) });

  test.each([
    ['plain', 'CRLF', 'plain', 'CRLF'],
    ['plain', 'plain', 'CRLF', 'CRLF'],
    ['CRLF', 'CRLF', 'plain', 'plain'],
    ['plain', 'BOM', 'plain', 'BOM'],
    ['plain', 'plain', 'BOM', 'BOM'],
    ['plain', 'plain', 'UTF-16', 'UTF-16'],
    ['plain', 'Latin-1', 'plain', 'Latin-1'],
    ['BOM', 'Latin-1', 'UTF-16', 'Latin-1'],
  ])("from %s, with yours %s and the config's %s, is %s", (base, ours, theirs, expected) => {
    const { content } = mergeFile('a', saved(base, OLD), saved(ours, MINE), saved(theirs, NEW));
    expect(content).toEqual(WAYS[expected](BOTH));
  });

  test('is your way if both added it', () => {
    expect(merge('.env', undefined, 'A=1\n', 'A=1\r\nB=1\r\n').text).toBe('A=1\nB=1\n');
  });

  test('stops a merge if your code page cannot hold the new text', () => {
    expect(mergeFile('a', saved('plain', OLD), saved('Latin-1', MINE), saved('plain', `${OLD}→\n`))).toBe(undefined);
  });

  test.each([0, 1, 2])('stops a merge if version %i is binary', (binary) => {
    const items = [0, 1, 2].map((index) => saved('plain', index === binary ? '\0' : 'a'));
    expect(mergeFile('a', ...items)).toBe(undefined);
  });
});

describe('a whole file', () => {
  const { key } = standInsFor(['key']);
  // biome-ignore format: a table
  merges([
    ['keeps its password while the next line changes', 'a.sh', `use ${key}|run a|`, 'use hunter2|run a|', `use ${key}|run b|`, 'use hunter2|run b|'],
    ['that does not parse merges by lines', 'a.json', '{ a|-|b|', '{ A|-|b|', '{ a|-|B|', '{ A|-|B|'],
    ['that only you broke merges by lines', 'a.json', '{|"a":1,|"m":1,|"z":1|}', '{|"a" 1,|"m":1,|"z":1|}', '{|"a":1,|"m":1,|"z":2|}', '{|"a" 1,|"m":1,|"z":2|}'],
    ['that only the config broke merges by lines', 'a.json', '{|"a":1,|"m":1,|"z":1|}', '{|"a":2,|"m":1,|"z":1|}', '{|"a":1,|"m":1,|"z" 1|}', '{|"a":2,|"m":1,|"z" 1|}'],
    ['whose base did not parse merges by lines', 'a.json', '{|"a" 1,|"m":1,|"n":1,|"z":1|}', '{|"a":1,|"m":1,|"z":1|}', '{|"a":1,|"m":1,|"n":1,|"z":1|}', '{|"a":1,|"m":1,|"z":1|}'],
    ['whose base did not parse conflicts by lines', 'a.json', '{|"a" 1,|"m":1,|"n":1,|"z":1|}', '{|"a":2,|"m":1,|"n":1,|"z":1|}', '{|"a":3,|"m":1,|"n":1,|"z":2|}', '{|<<|"a":2,|==|"a":3,|>>|"m":1,|"n":1,|"z":2|}'],
    ['whose lines would hold a key twice has all its differences marked', 'a.json', '{|"a" 1,|"m":1,|"z":1|}', '{|"a":1,|"k":1,|"m":1,|"z":1|}', '{|"a":1,|"m":1,|"z":1,|"k":2|}', ['{|"a":1,|"k":1,|"m":1,|"z":1|}|', '{|"a":1,|"m":1,|"z":1,|"k":2|}|']],
    ['that only the config changed arrives as written', 'a.json', '{"a":1}', '{"a":1}', '{ "a": 1.0 }', '{ "a": 1.0 }'],
    ['that was strict JSON gains no comma at its end', 'a.json', '{|"a":1,|"b":1,|"c":1|}', '{|"a":1,|"b":1|}', '{|"a":1,|"c":1|}', '{|"a":1|}'],
    ['that was strict JSON stays so when lines merge below a renamed key', 'a.json', '{|"old": {|"a":1|},|"z":1|}', '{|"old": {|"a":1|},|"z":2|}', '{|"new": {|"a":1|},|"z":1|}', '{|"new": {|"a":1|},|"z":2|}'],
    ['with your comments merges as JSON', 'a.json', '{"a":1}', '{"a":1} // m', '{"a":2}', '{"a":2} // m'],
    ["takes the config's layout where lines merge too", 'a.json', '{|"a":1,|"m":1,|"z":1|}', '{|"a":2,|"m":1,|"z":1|}', '{|"a":1,|"m":1,|"z":   1|}', '{|"a":2,|"m":1,|"z":   1|}'],
    ['that only you changed stays as written', 'a.yml', 'a: 1|', 'a: &x 1|b: &x 2|b: 3|', 'a: 1|', 'a: &x 1|b: &x 2|b: 3|'],
    ['has one anchor of a name in each side of a conflict', 'a.yml', 'a: 1|b: 2|c: 3|', 'm: &x 1|a: 1|b: 2|c: 3|', 'a: 1|b: 2|c: 3|t: &x 2|', 'm: &x 1|a: 1|b: 2|c: 3|<<|==|t: &x 2|>>|'],
    ['may repeat an anchor that you repeated already', 'a.yml', 'a: &x 1|', 'a: &x 1|m: &x 2|', 'a: &x 1|t: 1|', 'a: &x 1|t: 1|m: &x 2|'],
    ['may repeat a key that you repeated already', 'a.json', '{|"old": {|"a":1,|"b":1|}|}', '{|"old": {|"a":1,|"b":1,|"b":2|}|}', '{|"new": {|"a":1,|"b":1|}|}', '{|"new": {|"a":1,|"b":1,|"b":2|}|}'],
    ['conflicts where the config drops an anchor that you use', 'a.yml', 'd: &d 1|x: 1|y: 1|', 'd: &d 1|x: 1|y: 1|u: *d|', 'x: 1|y: 1|', ['d: &d 1|x: 1|y: 1|u: *d|', 'x: 1|y: 1|']],
  ]);

  test('of YAML above 2 MB merges by lines', () => {
    const filler = `# ${'x'.repeat(2 * 2 ** 20)}\n`;
    expect(merge('a.yml', 'a: 1\n', 'a: 1\nm: 1\n', `a: 1\nt: 1\n${filler}`).conflicts).toBe(1);
  });
});

describe('a text counts as rewritten', () => {
  const lines = (word, count) => Array.from({ length: count }, (_, at) => `${word}${at} and${word}${at}\n`).join('');
  const SAMPLE = lines('old', 4);
  const wrapped = (content) => content.replaceAll('\n', ' ');
  // biome-ignore format: a table
  test.each([
    ['if all four lines are gone', SAMPLE, 'mine\n', true],
    ['if a quarter of the lines is left', SAMPLE, lines('old', 1) + lines('my', 1), true],
    ['not if half of them are left', SAMPLE, lines('old', 2) + lines('my', 9), false],
    ['if that half is a small part of yours', SAMPLE, lines('old', 2) + lines('my', 20), true],
    ['if it is 12% of yours', lines('old', 6), lines('old', 3) + lines('my', 22), true],
    ['not if more than half is left', SAMPLE, lines('old', 3) + lines('my', 40), false],
    ['not if a third of the lines is left', lines('old', 6), lines('old', 2) + lines('my', 3), false],
    ['not if it had only three lines', lines('old', 3), lines('my', 9), false],
    ['if three lines became ten', lines('old', 3), lines('my', 10), true],
    ['not if it had no words', '---\n', lines('my', 10), false],
    ['not if it was wrapped anew', SAMPLE, wrapped(SAMPLE), false],
    ['not if its single words were put on one line', 'a\nb\nc\nd\n', 'd c b a\n', false],
    ['if its single words are gone', 'a\nb\nc\nd\n', 'mine\n', true],
    ['if its words only turn up in other sentences', 'a b\nc d\ne f\ng h\n', 'h g f e d c b a\n', true],
    ['if 70% of its phrases are left in other lines', lines('old', 10), wrapped(lines('old', 7)), true],
    ['not if 80% are', lines('old', 10), wrapped(lines('old', 8)), false],
    ['not if each line only has another value', 'a 1\nb 1\nc 1\nd 1\n', 'a 2\nb 2\nc 2\nd 2\n', false],
    ['not if three of five lines start as they did', 'a 1\nb 1\nc 1\nd 1\ne 1\n', 'a 2\nb 2\nc 2\nx 2\ny 2\n', false],
    ['if only two of five do', 'a 1\nb 1\nc 1\nd 1\ne 1\n', 'a 2\nb 2\nw 2\nx 2\ny 2\n', true],
    ['not if lines with other values are half of yours', 'a 1\nb 1\nc 1\nd 1\n', `a 2\nb 2\nc 2\nd 2\n${lines('my', 4)}`, false],
    ['if they are less', 'a 1\nb 1\nc 1\nd 1\n', `a 2\nb 2\nc 2\nd 2\n${lines('my', 5)}`, true],
  ])('%s', (_, base, ours, expected) => {
    expect(isRewritten({ base, ours, theirs: `${base}more\n` }, 'a.md')).toBe(expected);
  });

  test.each([
    ["not if yours is the config's next version", lines('my', 4), false],
    ['if the config has emptied it', '', true],
  ])('%s', (_, theirs, expected) => {
    expect(isRewritten({ base: SAMPLE, ours: lines('my', 4), theirs }, 'a.md')).toBe(expected);
  });

  test.each([
    ...['pom.xml', 'App.csproj', 'a.csv', 'CODEOWNERS', '.github/CODEOWNERS'].map((path) => [path, false]),
    ...['a.xml.md', 'CODEOWNERS.md', 'NOCODEOWNERS'].map((path) => [path, true]),
  ])('under the name %s: %s', (path, expected) => {
    expect(isRewritten({ base: SAMPLE, ours: 'mine\n', theirs: SAMPLE }, path)).toBe(expected);
  });

  test('and is then kept byte for byte', () => {
    expect(merge('a.md', SAMPLE, 'mine\r\n', `${SAMPLE}more\n`)).toEqual({
      text: 'mine\r\n',
      conflicts: 0,
      isRewritten: true,
    });
  });
});
