import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseData } from '../../src/formats/data-file.ts';
import { DataDocument } from '../../src/formats/document.ts';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';

async function acting(actions, existing = {}, flags = '') {
  const box = sandbox();
  box.config(oneTask({ actions }));
  box.write('app', existing);
  return Object.assign(box, await box.run(`--dir cfg app ${flags}`.trim()));
}

describe('inject', () => {
  test.each([
    [{ after: 'b' }, 'a\nb c\nd\n', 'a\nb c\nnew\nd\n'],
    [{ before: 'c' }, 'a\nb c\n', 'a\nnew\nb c\n'],
    [{ at: 'start' }, 'a\n', 'new\na\n'],
    [{ after: 'a' }, 'a\rb\r', 'a\rnew\rb\r'],
    [{}, 'newer', 'newer\nnew\n'],
    [{ after: 'a' }, 'a\nb\n  new\n', 'a\nb\n  new\n'],
  ])('%j into %j', async (options, before, after) => {
    const box = await acting([{ type: 'inject', to: 'f', content: 'new', ...options }], { f: before });
    expect(box.read('app/f')).toBe(after);
  });

  test('a file in a code page keeps its bytes, and takes only ASCII', async () => {
    const existing = { f: Buffer.from('\xc4\xe0\n', 'latin1') };
    expect((await acting([{ type: 'inject', to: 'f', content: 'x' }], existing)).files()).toEqual({
      f: '\xc4\xe0\nx\n',
    });
    expect((await acting([{ type: 'inject', to: 'f', content: 'é' }], existing)).stderr).toContain('f is not UTF-8');
  });

  test('lines that a generated file holds elsewhere are not doubled, and the author is told', async () => {
    const box = await acting([
      { type: 'write', to: 'f', content: 'a\nx\nb\n' },
      { type: 'inject', to: 'f', content: 'x', after: 'b' },
    ]);
    expect([box.read('app/f'), box.stderr]).toEqual(['a\nx\nb\n', expect.stringContaining('did not inject "x"')]);
  });

  test('a missing anchor is an error', async () => {
    const box = await acting([{ type: 'inject', to: 'f', content: 'x', after: 'zz' }], { f: 'a' });
    expect([box.code, box.stderr]).toEqual([2, expect.stringContaining('f does not hold the anchor "zz"')]);
  });
});

describe('merge', () => {
  const merged = (text, format, addition) => {
    const document = new DataDocument(text, `f.${format}`);
    document.merge(addition);
    return document.toString();
  };
  const rewriteData = (text, format, before, after) => {
    const document = new DataDocument(text, `f.${format}`);
    document.assign(before, after);
    return document.toString();
  };

  test.each([
    [
      '{\n\t"a": [1, 2], // why\n\t"n": 1.0\n}',
      { a: [2, 3], b: { c: 1 } },
      '{\n\t"a": [1, 2, 3], // why\n\t"n": 1.0,\n\t"b": {\n\t\t"c": 1\n\t}\n}',
    ],
    ['{\n    "a": 1, // one\n}\n', { b: 2 }, '{\n    "a": 1, // one\n    "b": 2,\n}\n'],
    ['{\n  "a": 1 /* , */\n  // end\n}', { b: 2 }, '{\n  "a": 1, /* , */\n  "b": 2\n  // end\n}'],
    [
      '{ "dependencies": { "a": "1", "c": "1" } }',
      { dependencies: { b: '2' } },
      '{ "dependencies": { "a": "1", "b": "2", "c": "1" } }',
    ],
    ['{"a":1}', { b: [1] }, '{"a":1,"b":[1]}'],
    ['', { a: 1 }, '{\n  "a": 1\n}\n'],
    ['// nothing yet\n{}', { a: 1 }, '// nothing yet\n{\n  "a": 1\n}'],
  ])('JSON %j with %j', (text, addition, expected) => expect(merged(text, 'json', addition)).toBe(expected));

  test.each([
    [
      '# top\na:   1.10   # odd\n\nlist:\n- x\n',
      { list: ['x', 'z'], b: '1' },
      '# top\na:   1.10   # odd\n\nlist:\n- x\n- z\nb: "1"\n',
    ],
    ["jobs:\n    a: 'x' # why\n", { jobs: { a: 'y', b: { c: 1 } } }, "jobs:\n    a: 'y' # why\n    b:\n        c: 1\n"],
    ['base: &b\n  x: 1\nuse:\n  <<: *b\n', { use: { z: 2 } }, 'base: &b\n  x: 1\nuse:\n  <<: *b\n  z: 2\n'],
    ['on: [push]\nref: !Ref thing\n', { on: ['fork'] }, 'on: [push, fork]\nref: !Ref thing\n'],
    ['on: x\n', { ports: ['22:22'], country: 'NO' }, 'on: x\nports:\n  - "22:22"\ncountry: "NO"\n'],
    ['3.10: x # keep\n0x10: y\nTrue: z\n', { a: 1 }, '3.10: x # keep\n0x10: y\nTrue: z\na: 1\n'],
    ['b: &b\n  k: 1\n  v: 3.10\nd: *b\n', { d: { k: 2 } }, 'b: &b\n  k: 1\n  v: 3.10\nd:\n  k: 2\n  v: 3.10\n'],
    [
      'x: &x\n  a:\n    v: 3.10\n<<: *x\n',
      { a: { k: 1 } },
      'x: &x\n  a:\n    v: 3.10\n<<: *x\na:\n  v: 3.10\n  k: 1\n',
    ],
    ['# only a comment\n', { a: 1 }, '# only a comment\na: 1\n'],
  ])('YAML %j with %j', (text, addition, expected) => expect(merged(text, 'yaml', addition)).toBe(expected));

  test('any data can be rewritten to any other, in any layout', () => {
    const key = fc.constantFrom('a', 'b', 'c', '1', 'x y', 'true', 'dependencies');
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(fc.integer(), fc.string(), fc.boolean(), fc.constant(null)),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(key, tie('value')),
      ),
    }));
    const object = fc.dictionary(key, value).map((each) => JSON.parse(JSON.stringify(each)));
    const property = fc.property(object, object, fc.constantFrom(0, 2, 'comments', 'yaml'), (before, after, layout) => {
      const format = layout === 'yaml' ? 'yaml' : 'json';
      const json =
        layout === 'comments'
          ? JSON.stringify(before, null, 2).replaceAll('\n', ' // a, }\n')
          : JSON.stringify(before, null, layout);
      const text = format === 'yaml' ? rewriteData('', 'yaml', undefined, before) : json;
      expect(parseData(rewriteData(text, format, before, after), format, 'f')).toEqual(after);
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });

  test('a broken file is named, and left as it is', async () => {
    const box = await acting([{ type: 'merge', to: 'a.json', data: { b: 1 } }], { 'a.json': '{\n"a": }' });
    expect([box.code, box.stderr, box.files()]).toEqual([
      2,
      expect.stringContaining('a.json:2: not valid JSON'),
      { 'a.json': '{\n"a": }' },
    ]);
  });
});

test.each([
  ['UTF-8', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('%s files with a BOM and CRLF keep both, rendered, injected into and merged', async (_, save) => {
  const box = sandbox();
  const actions = [
    { type: 'inject', to: 'i.txt', content: 'x\ny', at: 'start' },
    { type: 'merge', to: 'm.json', data: { b: 2 } },
    { type: 'merge', to: 'm.yml', data: { b: 2 } },
  ];
  box.config(oneTask({ template: 't', actions }), { 't/r.txt.ejs': save('<% if (true) { -%>\r\né\r\n<% } -%>\r\n') });
  box.write('app', { 'i.txt': save('a\r\n'), 'm.json': save('{\r\n  "a": 1\r\n}\r\n'), 'm.yml': save('a: 1\r\n') });
  await box.ok('--dir cfg app');
  box.write('expected', {
    'r.txt': save('é\r\n'),
    'i.txt': save('x\r\ny\r\na\r\n'),
    'm.json': save('{\r\n  "a": 1,\r\n  "b": 2\r\n}\r\n'),
    'm.yml': save('a: 1\r\nb: 2\r\n'),
  });
  expect(box.files()).toEqual(box.files('expected'));
});

test.skipIf(isWindows)('move, remove, mkdir, chmod and symlink, from YAML', async () => {
  const box = sandbox();
  box.write('cfg', {
    'setup.config.yaml': `routes: { allOf: [{ key: a }] }
tasks:
  - key: a
    name: A
    actions:
      - { type: write, to: old/run.sh, content: x }
      - { type: write, to: a.log, content: x }
      - { type: write, to: skipped, content: x, when: 1 > 2 }
      - { type: move, from: old, to: bin }
      - { type: move, from: mine.txt, to: docs/ }
      - { type: remove, path: '*.log' }
      - { type: mkdir, path: logs }
      - { type: chmod, path: 'bin/*', mode: 0755 }
      - { type: symlink, path: run, target: bin/run.sh }`,
  });
  box.write('app', { 'mine.txt': 'mine' });
  await box.ok('--dir cfg app');
  expect(box.files()).toEqual({
    'bin/run.sh': '[x]x',
    'docs/mine.txt': 'mine',
    'logs/': 'folder',
    run: '-> bin/run.sh',
  });
});

test('modify gets JSON parsed and keeps its comments', async () => {
  const box = sandbox();
  box.config(`module.exports = { routes: { allOf: [{ key: 'a' }] }, tasks: [{ key: 'a', name: 'A', actions: [
    { type: 'modify', path: 'a.json', handler: (data) => { data.n++; } },
    { type: 'modify', path: 'a.json', handler: (data) => (data.list = []) },
    { type: 'modify', path: 'a.json', handler: (data) => data.list.push('x') },
    { type: 'modify', path: 'a.json', handler: (data) => (data.list[0] = 'y') },
    { type: 'modify', path: '*.txt', handler: (text, path) => text + path },
    { type: 'write', to: 'w', content: ({ setup }) => setup.folder },
  ] }] };`);
  box.write('app', { 'a.json': '{ "n": 1 } // mine', 'b.txt': '>' });
  await box.ok('--dir cfg app');
  expect(box.files()).toEqual({ 'a.json': '{ "n": 2, "list": ["y"] } // mine', 'b.txt': '>b.txt', w: 'app' });
});

test('an empty value never widens a remove', async () => {
  const box = await acting([{ type: 'remove', path: 'src/{{ "" }}' }], { 'src/a': 'mine' }, '--force');
  expect([box.code, box.files()]).toEqual([2, { 'src/a': 'mine' }]);
});

describe('install', () => {
  const actions = [
    { type: 'exec', command: 'node --version' },
    { type: 'install', dependencies: { b: 'file:b' } },
    { type: 'install', dependencies: ['a@file:a'] },
  ];

  test('puts the packages in package.json, and installs once, before the commands', async () => {
    const packages = {
      'a/package.json': '{"name":"a","version":"1.0.0"}',
      'b/package.json': '{"name":"b","version":"1.0.0"}',
    };
    const box = await acting(actions, packages, '--json');
    expect(JSON.parse(box.stdout).commands.map(({ args }) => args.join(' '))).toEqual([
      'npm install',
      'node --version',
    ]);
    expect(Object.keys(box.readJson('app/package.json').dependencies)).toEqual(['a', 'b']);
    expect(box.exists('app/node_modules/a')).toBe(true);
  });

  test.each([
    [{ 'pnpm-lock.yaml': '' }, 'pnpm'],
    [{ 'yarn.lock': '' }, 'yarn'],
    [{ 'bun.lock': '' }, 'bun'],
    [{ 'package.json': '{ "packageManager": "yarn@4.0.0" }', 'package-lock.json': '' }, 'yarn'],
    [{ '../yarn.lock': '' }, 'npm'],
    [{ '../pnpm-workspace.yaml': '' }, 'pnpm'],
  ])('%j means %s', async (files, manager) => {
    const box = await acting(actions, files, '--json --no-install');
    expect(JSON.parse(box.stdout).commands[0]).toEqual({ args: [manager, 'install'], cwd: '.', status: 'skipped' });
  });
});
