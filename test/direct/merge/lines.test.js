import { expect, test } from 'vitest';
import { mergeLines } from '../../../src/merge/lines.ts';

const text = (words) =>
  words
    .split(' ')
    .map((word) => `${word}\n`)
    .join('');
const merged = (...versions) => mergeLines(...versions.map(text));

test('two insertions at one place conflict, as their order is unclear', () => {
  expect(merged('a b', 'a mine b', 'a theirs b')).toEqual({
    text: 'a\n<<<<<<< project\nmine\n=======\ntheirs\n>>>>>>> config\nb\n',
    conflicts: 1,
  });
});

test('neighbouring changes that both bring one line conflict, so that it does not stand twice', () => {
  expect(merged('a b', 'new b', 'a new').conflicts).toBe(1);
});
