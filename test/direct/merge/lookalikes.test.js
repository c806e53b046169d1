// Changes that look like something simpler than they are.
import { describe, expect, test } from 'vitest';
import { merge, merges, text } from '../../support/merging.js';

describe('an item that several new ones resemble', () => {
  const item = (ecosystem, directory) =>
    `- package-ecosystem: ${ecosystem}|  directory: ${directory}|  schedule:|    interval: weekly|`;
  const [base, split] = [item('npm', '/'), item('npm', '/web') + item('pip', '/')];
  const changed = `${base}  ignore: [a]|`;
  const service = (name, port) => `${name}:|  port: ${port}|  image: a|  restart: always|`;

  test.each([
    ['the user', base, split, changed],
    ['the config', base, changed, split],
    [
      'the user, in a map',
      service('web', 1),
      `${service('web2', 2)}${service('api', 1)}`,
      `${service('web', 1)}  user: b|`,
    ],
  ])('is a conflict when %s made those', (_, ...versions) => {
    expect(merge('a.yml', ...versions.map(text)).conflicts).toBeGreaterThan(0);
  });

  merges([
    [
      'while a lone one gets the change',
      'a.yml',
      base,
      item('npm', '/web'),
      changed,
      `${item('npm', '/web')}  ignore: [a]|`,
    ],
  ]);
});

describe('a package that the user moved to another section', () => {
  const json = (main, development) =>
    `${JSON.stringify({ dependencies: main, devDependencies: development }, null, 1)}\n`;
  const npm = (mine) => [
    'package.json',
    json({ a: '^4.0.0', b: '1' }, { c: '1' }),
    json({ b: '1' }, { a: mine, c: '1' }),
    json({ a: '^5.0.0', b: '1' }, { c: '1' }),
  ];

  test.each([
    npm('^4.0.0'),
    ['package.json', json({ a: '^4.0.0' }), json(undefined, { a: '^4.0.0' }), json({ a: '^5.0.0' })],
    [
      'Cargo.toml',
      '[dependencies]|a = "4"|b = "1"|',
      '[dependencies]|b = "1"|[dev-dependencies]|a = { version = "4" }|',
      '[dependencies]|a = "5"|b = "1"|',
    ],
    [
      'pyproject.toml',
      '[project]|dependencies = ["a>=4", "b"]|',
      '[project]|dependencies = ["b"]|[dependency-groups]|dev = ["A>=4"]|',
      '[project]|dependencies = ["a>=5", "b"]|',
    ],
  ])('is a conflict in %s when the config raises it', (path, ...versions) => {
    expect(merge(path, ...versions.map(text)).conflicts).toBe(1);
  });

  test.each(['workspace:*', '*', 'github:acme/a'])('is a conflict when you have it as %s', (version) => {
    expect(merge(...npm(version)).conflicts).toBe(1);
  });

  test('stays when it is as high already', () => {
    expect(merge(...npm('^5.0.0'))).toEqual({
      text: npm('^5.0.0')[2],
      conflicts: 0,
      decisions: ["dependencies.a: you moved it, and the config's version is no higher than yours"],
    });
  });

  test('is only removed if it stood in the other section before', () => {
    const [base, theirs] = ['^4.0.0', '^5.0.0'].map((a) => json({ a, b: '1' }, { a: '^4.0.0' }));
    expect(merge('package.json', base, json({ b: '1' }, { a: '^4.0.0' }), theirs)).toMatchObject({
      conflicts: 0,
      decisions: [expect.stringContaining('you removed it')],
    });
  });
});
