import { expect, test } from 'vitest';
import { removeInTurns } from '../../src/rollout/remove-in-turns.ts';
import { isWindows, sandbox } from '../support/sandbox.js';

test.skipIf(isWindows)(
  'a clone goes whole, other work goes on meanwhile, and nothing behind a link is touched',
  async () => {
    const box = sandbox();
    box.write('outside', { kept: 'x' });
    const many = Object.fromEntries(Array.from({ length: 600 }, (_, index) => [`a/b/${index}`, '']));
    box.write('clone', {
      ...many,
      empty: {},
      locked: { text: '', mode: 0o444 },
      'a/link': { link: box.path('outside') },
    });
    const removing = removeInTurns(box.path('clone'));
    expect(box.exists('clone')).toBe(true);
    await removing;
    expect([box.exists('clone'), box.snapshot('outside')]).toEqual([false, { kept: 'x' }]);
  },
);
