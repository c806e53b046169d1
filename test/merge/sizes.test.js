import { expect, test } from 'vitest';
import { merge } from '../support/merging.js';

test.each([
  ['distinct', (index) => `${index}\n`],
  ['repeated', (index) => `${(index * index) % 7}\n`],
])('thousands of edits among %s lines merge', (_, line) => {
  const lines = Array.from({ length: 30_000 }, (_, index) => line(index));
  const mine = lines.map((each, index) => (index < 20_000 && index % 2 ? `mine ${each}` : each));
  const theirs = (all) => all.with(25_000, 'theirs\n').join('');
  expect(merge('a.txt', lines.join(''), mine.join(''), theirs(lines))).toEqual({ text: theirs(mine), conflicts: 0 });
});
