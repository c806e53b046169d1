import { expect, test } from 'vitest';
import { Secrets } from '../../../src/secrets/secrets.ts';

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
