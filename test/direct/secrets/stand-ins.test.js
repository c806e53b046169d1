import { expect, test } from 'vitest';
import { otherStandInsFor, realLines, STAND_IN, standInsFor, withRealLines } from '../../../src/secrets/stand-ins.ts';

const { a: A, b: B } = standInsFor(['a', 'b']);

test('a stand-in is the same in every run, and differs by name', () => {
  expect([A, B]).toEqual(['standinca978112ca1bbdca', 'standin3e23e8160039594a']);
  expect(standInsFor()).toEqual({});
});

test.each([
  [`key=${A}0`, A],
  ['standin', undefined],
  ['standin0123', undefined],
  ['standing in the long queue', undefined],
])('the stand-in in %s is %s', (text, found) => {
  expect(STAND_IN.exec(text)?.[0]).toBe(found);
});

test('the other stand-ins differ by name too, and from the first in length, case and kind of character', () => {
  const others = otherStandInsFor(['a', 'b']);
  const unlike = expect.stringMatching(/^Z9_[\dA-F]{9}$/);
  expect(others).toEqual({ a: unlike, b: unlike });
  expect(others.a).not.toBe(others.b);
});

test.each([
  ['a plain value', `x=1\nKEY=${A}\n`, 'x=1\nKEY=p@ss.1\n', '', 'KEY=p@ss.1\n'],
  ['an indented one', `  key: "${A}"\n`, '\t\tkey: "abc"  \r\n', '', '\t\tkey: "abc"  \r\n'],
  ['two in one line', `url(${A}:${B})\n`, 'url(me:pw)\n', '', 'url(me:pw)\n'],
  ['a line that stands twice', `KEY=${A}\n`, 'KEY=abc\nKEY=abc\n', '', 'KEY=abc\n'],
  ['one beside longer keys', `KEY=${A}\n`, 'MY_KEY=x\nKEY=abc\n', '', 'KEY=abc\n'],
  ['one whose stand-in the new plan has too', `KEY=${A}\n`, `KEY=abc\n# ${A}\n`, `KEY=${A}\n`, 'KEY=abc\n'],
  ['a secret with spaces that is given again', `KEY=${A}\n`, 'KEY=a b # mine\n', 'KEY=a b\n', 'KEY=a b\n'],
  ['the old secret when a new one is given', `KEY=${A}\n`, 'KEY=old\n', 'KEY=new\n', 'KEY=old\n'],
  ['the old secrets when one of two is new', `${A}:${B}\n`, 'me:old\n', 'me:new\n', 'me:old\n'],
  ['yours when several of the new plan fit', `KEY=${A}\n`, 'KEY=abc\n', 'KEY=a\nKEY=b\n', 'KEY=abc\n'],
])('the real line is found for %s', (_, planned, ours, theirs, real) => {
  expect([...realLines(planned, ours, theirs)]).toEqual([[planned.replace('x=1\n', ''), real]]);
});

test.each([
  ['the plan has no stand-in', 'KEY=abc\n', 'KEY=abc\n'],
  ['the line is gone', `KEY=${A}\n`, 'OTHER=abc\n'],
  ['two lines fit', `KEY=${A}\n`, 'KEY=abc\nKEY=def\n'],
  ['a comment follows the value', `KEY=${A}\n`, 'KEY=abc # mine\n'],
  ['another argument follows it', `connect(${A})\n`, 'connect(abc,true)\n'],
  ['the value is empty', `KEY=${A}\n`, 'KEY=\n'],
])('no real line is guessed when %s', (_, planned, ours) => {
  expect([...realLines(planned, ours, '')]).toEqual([]);
});

test('real lines replace the planned ones, and all others stay', () => {
  const real = new Map([[`KEY=${A}\n`, 'KEY=abc\n']]);
  expect(withRealLines(`a\r\nKEY=${A}\nb`, real)).toBe('a\r\nKEY=abc\nb');
});
