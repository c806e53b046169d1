import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InjectedText, injectLines } from '../../src/plan/inject.ts';

test('injects into a text in pieces give what they give in the whole text', () => {
  const line = fc.constantFrom('a', ' a', 'b', '', 'end', ...['x', 'y', 'z'].map((letter) => letter.repeat(7000)));
  const anchor = fc.constantFrom('end', 'yy', 'a\nb', /^b$/m);
  const place = fc.oneof(
    fc.record({ at: fc.constantFrom('start', 'end') }),
    fc.record({ before: anchor, again: fc.boolean() }),
    fc.record({ after: anchor }),
  );
  const content = fc
    .tuple(fc.array(line, { maxLength: 2 }), fc.nat(20))
    .map(([lines, id]) => [...lines, ...(id ? [`n${id}`] : [])].join('\n'));
  const property = fc.property(fc.array(fc.tuple(content, place), { minLength: 8, maxLength: 25 }), (injects) => {
    let whole = 'a\nb\nyy\nend';
    const text = new InjectedText(whole);
    const outcome = (work) => {
      try {
        return work();
      } catch (error) {
        return error.message;
      }
    };
    for (const [added, options] of injects) {
      const [before, earlier] = [whole, text.snapshot()];
      const expected = outcome(() => {
        whole = injectLines(whole, added, options, 'f');
        return whole !== before;
      });
      expect([
        outcome(() => text.inject(added, options, 'f')),
        text.snapshot()() === whole,
        earlier() === before,
      ]).toEqual([expected, true, true]);
    }
  });
  fc.assert(property, { seed: 19, numRuns: 200 });
});
