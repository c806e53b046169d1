import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, readText } from '../../src/base/text.ts';
import { sandbox } from '../support/sandbox.js';

const PIECES = [
  'a',
  '\r\n',
  '\0',
  '\xe9',
  '\xc3\xa9',
  '\xef\xbb\xbf',
  '\xef\xbf\xbd',
  '\xff\xfe',
  '\xfe\xff',
  '\xed\xa0\x80',
];

test('a template is read as its bytes decode, whatever its encoding', () => {
  const path = sandbox().path('file');
  const property = fc.property(fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }), (pieces) => {
    const bytes = Buffer.from(pieces.join(''), 'latin1');
    fs.writeFileSync(path, bytes);
    expect(readText(path, bytes.length)).toEqual(decodeText(bytes));
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
