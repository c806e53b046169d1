import { expect, test } from 'vitest';
import { Secrets } from '../../../src/secrets/secrets.ts';

function knowing(...all) {
  const secrets = new Secrets();
  for (const secret of all) secrets.add(secret);
  return secrets;
}

test.each([
  ['as it is', 'p@ss "w<0>rd"'],
  ['in JSON', 'p@ss \\"w<0>rd\\"'],
  ['in HTML', 'p@ss &#34;w&lt;0&gt;rd&#34;'],
  ['in a URL', 'p%40ss%20%22w%3C0%3Erd%22'],
  ['in base64', 'cEBzcyAidzwwPnJkIg=='],
])('a secret is masked %s', (_, spelling) => {
  const secrets = new Secrets();
  secrets.add('p@ss "w<0>rd"');
  expect(secrets.redact(`token: ${spelling}.`)).toBe('token: ********.');
});

test.each([
  ['each time that it stands', ['hunter2'], 'hunter2 hunter2', '******** ********'],
  ['inside a word', ['abcd'], 'xabcdx', 'x********x'],
  ['only as a whole word if it is very short', ['abc'], 'abc, xabc, abcx (abc)', '********, xabc, abcx (********)'],
  ['as text, not as a pattern', ['a.c+d'], 'abccd a.c+d', 'abccd ********'],
  ['whole when an earlier one is its start', ['pass', 'password1'], 'password1 pass', '******** ********'],
  ['whole when a later one is its start', ['password1', 'pass'], 'password1 pass', '******** ********'],
  ['whole when it overlaps another', ['abcd12', '12wxyz'], 'a abcd12wxyz b', 'a ******** b'],
  ['whole in a chain of overlaps', ['abcd', 'cdef', 'efgh'], '.abcdefgh.abcd', '.********.********'],
  ['whole when it overlaps itself', ['abab'], 'x ababab', 'x ********'],
  ['whole when another lies within it', ['1pass2', 'pass'], '1pass2.', '********.'],
  ['by itself when another follows at once', ['abcd', 'wxyz'], 'abcdwxyz', '****************'],
  ['line by line', ['12345678\nabcdefghi'], 'a 12345678 b abcdefghi', 'a ******** b ********'],
  ['line by line with Windows line ends', ['12345678\r\nabcdefghi'], 'a 12345678 b', 'a ******** b'],
  ['without its short lines, which are ordinary words', ['12345678\nprivate'], 'a private key', 'a private key'],
  ['although it holds half a surrogate pair', ['abc\ud800'], 'abc\ud800 abc%EF%BF%BD', '******** ********'],
])('a secret is masked %s', (_, all, text, masked) => {
  expect(knowing(...all).redact(text)).toBe(masked);
});

test.each([[''], [' \n'], [undefined], [null], [true]])('%j is no secret', (value) => {
  const secrets = knowing(value);
  expect(secrets.isEmpty).toBe(true);
  expect(secrets.redact('true \n undefined')).toBe('true \n undefined');
  expect(secrets.appearIn('true \n undefined')).toBe(false);
});

test.each([
  ['hunter2', true],
  [' hunter2', true],
  [Buffer.from('key=aHVudGVyMg=='), true],
  ['hunter3', false],
])('whether a secret appears in %s is the same each time', (content, appears) => {
  const secrets = knowing('hunter2');
  expect([secrets.appearIn(content), secrets.appearIn(content)]).toEqual([appears, appears]);
});

test('data is masked at any depth, in a copy', () => {
  const data = { args: ['-p', 'hunter2'], more: { text: 'a hunter2', count: 2, none: null, when: new Date(0) } };
  expect(knowing('hunter2').redactAll(data)).toEqual({
    args: ['-p', '********'],
    more: { text: 'a ********', count: 2, none: null, when: new Date(0) },
  });
  expect(data.args).toEqual(['-p', 'hunter2']);
});

test('an event keeps its type when a secret is spelled the same', () => {
  expect(knowing('step').redactAll({ type: 'step', message: 'step' })).toEqual({ type: 'step', message: '********' });
});

test('data is not copied while there is no secret', () => {
  const data = { args: ['a'] };
  expect(knowing().redactAll(data)).toBe(data);
});
