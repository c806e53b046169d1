import { expect, test } from 'vitest';
import { quoteCommand } from '../../../src/base/escaping.ts';
import { SecretReads } from '../../../src/secrets/reads.ts';
import { Secrets } from '../../../src/secrets/secrets.ts';
import { realLines, standInsFor } from '../../../src/secrets/stand-ins.ts';

const SECRET = `hun'ter "2" %p@ss$&(1)`;

function redacted(text, secret = SECRET) {
  const secrets = new Secrets();
  secrets.add(secret);
  return secrets.redact(text);
}

test.each([
  ['posix', "a '--key=********'"],
  ['cmd', 'a "--key=********"'],
  ['powershell', "a '--key=********'"],
])('a secret is masked in a command for %s', (shell, expected) => {
  expect(redacted(quoteCommand(['a', `--key=${SECRET}`], shell))).toBe(expected);
});

test("a secret is masked in a URL's query and as its password", () => {
  const url = Object.assign(new URL(`db://me@host/?${new URLSearchParams({ key: SECRET })}`), { password: SECRET });
  expect(redacted(url.href)).toBe('db://me:********@host/?key=********');
});

test.each([
  ['me:', 'bWU6********Mgo='],
  ['you:', 'eW91Omh1********cjIK'],
  ['user:', 'dXNlcjpo********Cg=='],
])('a secret is masked in the base64 of %s and itself', (before, expected) => {
  expect(redacted(btoa(`${before}hunter2\n`), 'hunter2')).toBe(expected);
});

test('a part of the base64 of a short secret says too little to be masked', () => {
  expect(redacted(btoa('abcdX'), 'abcde')).toBe(btoa('abcdX'));
});

test.each([
  ['another line holds', 'USER=postgres\nPASSWORD=hunter2\n', 'postgres', 'PASSWORD=hunter2\n'],
  ['the old one starts with', 'PASSWORD=hunter2-old\n', 'hunter2', 'PASSWORD=hunter2-old\n'],
  ['the old one ends with', 'PASSWORD=old-hunter2\n', 'hunter2', 'PASSWORD=old-hunter2\n'],
  ['a respelled line holds', 'export PASSWORD = "hunter2" # mine\n', 'hunter2', 'PASSWORD=hunter2\n'],
])('the line as it was written, for a password that %s', (_, ours, given, expected) => {
  const planned = `PASSWORD=${standInsFor(['pw']).pw}\n`;
  expect(realLines(planned, ours, `PASSWORD=${given}\n`).get(planned)).toBe(expected);
});

test('an answer that changes deep inside counts as holding a secret', () => {
  const [reads, answers] = [new SecretReads(), { db: { auth: { token: '' } } }];
  answers.db.self = answers.db;
  const watchChanged = reads.watchChanges(answers);
  answers.db.auth.token = 'encoded';
  watchChanged();
  expect(reads.apart(() => answers.db)[1]).toBe(true);
});
