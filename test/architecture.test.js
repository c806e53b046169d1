import fs from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/sandbox.js';

const LAYERS =
  'base formats tree secrets source config interview plan yeoman record merge apply operations rollout authoring ui cli'.split(
    ' ',
  );
const sources = fs
  .readdirSync(join(ROOT, 'src'), { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => /\.tsx?$/.test(path))
  .map((path) => ({ path, text: fs.readFileSync(join(ROOT, 'src', path), 'utf8') }));

test('imports point one way', () => {
  // The library's files at the top stand between operations/ and the rest.
  const rankOf = (path) =>
    path.includes('/') ? LAYERS.indexOf(path.split('/')[0]) : LAYERS.indexOf('operations') + 0.5;
  const backwards = sources.flatMap(({ path, text }) =>
    [...text.matchAll(/(?:from |import\()'(\.[^']+)'/g)]
      .map(([, specifier]) => posix.join(posix.dirname(path), specifier))
      .filter((target) => rankOf(target) > rankOf(path) || rankOf(target) === -1)
      .map((target) => `${path} -> ${target}`),
  );
  expect(backwards).toEqual([]);
});

test('only the CLI and the processes that it starts print or exit', () => {
  const loud = sources.filter(
    ({ path, text }) => !path.startsWith('cli/') && /console\.|process\.(stdout|stderr|exit\()/.test(text),
  );
  expect(loud.map(({ path }) => path).sort()).toEqual([
    'authoring/case-worker.ts',
    'rollout/forge/credential-helper.ts',
    'rollout/manager-stand-in.ts',
    'rollout/worker/main.ts',
  ]);
});

test.each([
  ['builds a workspace', /new Workspace\(/g, 'plan/make-plan.ts'],
  ['writes to the journal', /journal\.write\(/g, 'apply/commit.ts'],
])('one place %s', (_, call, place) => {
  expect(sources.flatMap(({ path, text }) => [...text.matchAll(call)].map(() => path))).toEqual([place]);
});
