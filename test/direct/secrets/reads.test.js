import { expect, test } from 'vitest';
import { SecretReads } from '../../../src/secrets/reads.ts';

function watching(answers, ...names) {
  const reads = new SecretReads();
  for (const name of names) reads.watch(answers, name);
  return reads;
}

test.each([
  ['a secret', { token: 's', name: 'n' }, 'token', (answers) => answers.token, ['s', true]],
  ['another answer', { token: 's', name: 'n' }, 'token', (answers) => answers.name, ['n', false]],
  ['a nested secret', { a: { b: { key: 's' } } }, 'a.b.key', (answers) => answers.a.b.key, ['s', true]],
  ['a secret under one letter', { a: { key: 's' } }, 'a.key', (answers) => answers.a.key, ['s', true]],
  ['its neighbour', { db: { key: 's', host: 'h' } }, 'db.key', (answers) => answers.db.host, ['h', false]],
  ['a secret with a dot in its key', { 'db.key': 's' }, 'db.key', (answers) => answers['db.key'], ['s', true]],
  ['all answers as JSON', { token: 's' }, 'token', JSON.stringify, ['{"token":"s"}', true]],
  ['the names alone', { token: 's' }, 'token', Object.keys, [['token'], false]],
  ['a secret that is not given yet', {}, 'token', (answers) => ({ ...answers }), [{ token: undefined }, true]],
])('whether reading counts: %s', (_, given, name, read, found) => {
  const answers = structuredClone(given);
  expect(watching(answers, name).apart(() => read(answers))).toEqual(found);
});

test('a secret that is given a new value is still watched', () => {
  const answers = { token: 'old' };
  const reads = watching(answers, 'token');
  answers.token = 'new';
  expect(reads.apart(() => answers.token)).toEqual(['new', true]);
});

test('a secret can be deleted', () => {
  const answers = { token: 's' };
  watching(answers, 'token');
  delete answers.token;
  expect(answers).toEqual({});
});

test('only the reads from a point on count', () => {
  const reads = new SecretReads();
  reads.note();
  const hasRead = reads.since();
  expect(hasRead()).toBe(false);
  reads.note();
  expect(hasRead()).toBe(true);
});

test('work that is done apart, and watching again, do not count for the code around them', () => {
  const answers = {};
  const reads = watching(answers, 'token');
  const hasRead = reads.since();
  reads.apart(() => answers.token);
  reads.watch(answers, 'token');
  expect(hasRead()).toBe(false);
});

test('answers are copied without a read, and the copy is watched', () => {
  const answers = { token: 's' };
  const reads = watching(answers, 'token');
  const [copy, hasRead] = reads.apart(() => reads.assign({ name: 'n' }, answers));
  expect(hasRead).toBe(false);
  expect(reads.apart(() => ({ ...copy }))).toEqual([{ name: 'n', token: 's' }, true]);
});

test('without secrets, a copy holds plain values', () => {
  let count = 0;
  const source = Object.defineProperty({}, 'next', { get: () => ++count, enumerable: true });
  const copy = new SecretReads().assign({}, source);
  expect([copy.next, copy.next]).toEqual([1, 1]);
});

test.each([
  ['nothing', () => {}, []],
  ['a text', (answers) => Object.assign(answers, { name: 'x' }), ['name']],
  ['a new answer', (answers) => Object.assign(answers, { url: 'x' }), ['url']],
  ['a key of a map', (answers) => Object.assign(answers.db, { host: 'x' }), ['db']],
  ['an item of a list', (answers) => answers.list.push('x'), ['list']],
])('the answers that a hook changes become secrets: %s', (_, change, secrets) => {
  const answers = { name: 'n', db: { host: 'h', port: 1 }, list: ['a'], none: null };
  const reads = new SecretReads();
  const watchChanged = reads.watchChanges(answers);
  change(answers);
  watchChanged();
  expect(Object.keys(answers).filter((name) => reads.apart(() => answers[name])[1])).toEqual(secrets);
});

test('looking for changed answers is no read', () => {
  const answers = { token: 's' };
  const reads = watching(answers, 'token');
  expect(reads.apart(() => reads.watchChanges(answers)())[1]).toBe(false);
});
