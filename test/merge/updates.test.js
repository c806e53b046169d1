import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { oneTask, sandbox } from '../support/sandbox.js';

test('an update reports its decisions on versions, and a file that it keeps whole', async () => {
  const manifest = (range) => `{ "dependencies": { "a": "${range}" } }\n`;
  const readme = '# Starter\nAbout the starter.\nInstall it.\nRun it.\n';
  const box = await following({ 'package.json': manifest('^1.0.0'), 'README.md': readme });
  box.write('app', { 'package.json': manifest('^1.5.0'), 'README.md': '# Shop\nSells hats.\n' });
  box.evolve({ 'package.json': manifest('^1.2.0'), 'README.md': `${readme}More.\n` });
  const [before, decision] = [box.files(), "dependencies.a: your ^1.5.0 stays, as the config's ^1.2.0 is no higher"];
  expect((await box.ok('update app --dry-run')).stdout).toContain(decision);
  expect(await box.update()).toMatchObject({
    code: 0,
    files: [
      { path: 'README.md', status: 'kept', reason: 'you rewrote it, so it is yours' },
      { status: 'kept', decisions: [decision] },
    ],
  });
  expect(box.files()).toEqual(before);
});

describe('renames', () => {
  const LICENCE = '/*\n * Copyright the authors.\n * Licensed under the MIT licence.\n * See the file LICENSE.\n */\n';
  test.each([
    ['braces', '{\n  "semi": false\n}\n', '{\n  "schedule": "weekly"\n}\n'],
    ['a header', `${LICENCE}export const one = 1;\n`, `${LICENCE}start();\n`],
    ['having no words', '{}\n', '{}\n'],
  ])('two files are not one for sharing %s', async (_, old, added) => {
    const box = await following({ old });
    box.write('app', { old: `${old}mine\n` });
    box.evolve({ old: null, added });
    expect((await box.update()).statuses).toEqual({ added: 'created', old: 'kept' });
  });

  test('edits follow 600 files that move and change', async () => {
    const files = (folder, top, end) =>
      Object.fromEntries(
        Array.from({ length: 600 }, (_, n) => [`${folder}/${n}.txt`, `${top}shared\nb ${n}\nc ${n}\nd ${n}\n${end}`]),
      );
    const box = await following(files('old', '', ''));
    box.write('app', files('old', 'mine\n', ''));
    box.evolve({ old: null, ...files('new', '', 'more\n') });
    await box.ok('update app');
    expect(box.files()).toEqual({ '.keep': '', ...files('new', 'mine\n', 'more\n') });
  });
});

describe('actions', () => {
  async function acting(action, name, text, flags = '') {
    const box = sandbox();
    box.config(
      `module.exports = { tasks: [{ key: 'a', name: 'A', actions: [${typeof action === 'string' ? action : JSON.stringify(action)}] }], routes: { allOf: [{ key: 'a' }] } };`,
    );
    box.write('app', { [name]: text });
    const { code, stderr } = await box.run(`--dir cfg app --no-install ${flags}`.trim());
    return { code, stderr, text: box.exists(`app/${name}`) ? box.read(`app/${name}`) : null };
  }

  // biome-ignore format: a table
  test.each([
    ['.env', '# settings\n', { PORT: 80, NAME: 'a $b' }, "# settings\nPORT=80\nNAME='a $b'\n"],
    ['.env.local', 'export A="x" # why\n', { A: 'y', B: '' }, 'export A="y" # why\nexport B=\n'],
    ['pyproject.toml', null, { name: 'a', tool: { ruff: { 'line-length': 100 } } }, 'name = "a"\n\n[tool.ruff]\nline-length = 100\n'],
    ['Cargo.toml', '[dependencies]\na = "1" # why\nz.version = "1"\n\n[[bin]]\nname = "x"\n', { dependencies: { b: { version: '2' }, z: { optional: true } }, bin: [{ name: 'y' }] }, '[dependencies]\na = "1" # why\nb = { version = "2" }\nz.version = "1"\nz.optional = true\n\n[[bin]]\nname = "x"\n\n[[bin]]\nname = "y"\n'],
    ['.npmrc', '@a:registry=https://a.test\n', { 'save-exact': true }, '@a:registry=https://a.test\nsave-exact=true\n'],
    ['.editorconfig', '', { root: true, '*.md': { trim: false } }, 'root = true\n\n[*.md]\ntrim = false\n'],
    ['pyproject.toml', '[project]\ndependencies = ["flask>=2", "x"]\n', { project: { dependencies: ['flask>=3'] } }, '[project]\ndependencies = ["flask>=3", "x"]\n'],
    ['a.yml', 'environment:\n  - A=1\n', { environment: ['A=2', 'B=1'] }, 'environment:\n  - A=2\n  - B=1\n'],
    ['a.yml', 'steps:\n  - uses: a@v3\n  - run: x\n    if: y\n', { steps: [{ uses: 'a@v4' }, { run: 'x' }] }, 'steps:\n  - uses: a@v4\n  - run: x\n    if: y\n'],
    ['a.yml', '---\n...\n', { a: 1 }, '---\na: 1\n...\n'],
    ['.npmrc', 'p[]=a\nb=1 ; why\n', { 'p[]': 'c', b: 2 }, 'p[]=a\nb=2 ; why\np[]=c\n'],
    ['setup.cfg', '[f]\nExclude = a\n', { f: { exclude: 'b' } }, '[f]\nExclude = b\n'],
    ['.prettierrc', 'semi: false\n', { tabs: true }, 'semi: false\ntabs: true\n'],
    ['a.yml', 'name: {{app}}\nnote: >\n  one\n  two\nl:\n    - a\n\n\n---\n# later\n', { l: ['b'], z: 1 }, 'name: {{app}}\nnote: >\n  one\n  two\nl:\n    - a\n    - b\nz: 1\n\n\n---\n# later\n'],
    ['a.yml', 'd: &d\n  n: 18\nj:\n  <<: *d\n', { j: { n: 18 } }, 'd: &d\n  n: 18\nj:\n  <<: *d\n'],
    ['a.yml', 'c:\n- name: app\n  image: x\n', { c: [{ name: 'app', port: 80 }] }, 'c:\n- name: app\n  image: x\n  port: 80\n'],
    ['a.json', '{\r\n  "//": "one",\n  "x": -0.0,\r\n  "//": "two"\r\n}\r\n', { z: 1 }, '{\r\n  "//": "one",\n  "x": -0.0,\r\n  "//": "two",\r\n  "z": 1\r\n}\r\n'],
  ])('merge into %s holding %j', async (to, text, data, expected) => {
    expect(await acting({ type: 'merge', to, data }, to, text)).toEqual({ code: 0, stderr: '', text: expected });
  });

  test.each([
    ['notes', '{}', { a: 1 }, 2, 'notes is not named as a JSON, YAML'],
    [
      'a.json',
      '{"rules":{"q":["error","single"]}}',
      { rules: { q: ['warn', 'double'] } },
      3,
      'would lose its "rules.q"',
    ],
    ['a.yml', 'command: [node, -p, "80"]\n', { command: ['node', '-p', '81'] }, 3, 'would lose its "command"'],
    ['a.cfg', '[o]\nr =\n  a\n  b\n', { o: { r: 'c' } }, 3, 'would lose its "o.r"'],
    ['.env', '', { a: [1] }, 2, '"a" is a list, which a .env file cannot hold'],
    ['a.yml', 'env:\n  - KEEP=1\n', { env: { NEW: 2 } }, 3, 'a.yml (would lose its "env"'],
    ['a.json', '{ "extends": "./base.json" }', { extends: ['./strict.json'] }, 3, 'would lose its "extends"'],
    ['a.yml', 'script: !reference [.setup, script]\n', { script: ['npm test'] }, 3, 'would lose its "script"'],
  ])('merge into %s holding %j is refused', async (to, text, data, code, message) => {
    expect(await acting({ type: 'merge', to, data }, to, text)).toEqual({
      code,
      stderr: expect.stringContaining(message),
      text,
    });
  });

  test('modify keeps the text of an item that it moves and changes', async () => {
    const box = sandbox();
    const handler = '(list) => { list.unshift({ n: 0 }); list[1].z = 1; }';
    box.config(
      `export default { tasks: [{ key: 'a', name: 'A', actions: [{ type: 'modify', path: 'a.json', handler: ${handler} }] }], routes: { allOf: [{ key: 'a' }] } }`,
    );
    box.write('app', { 'a.json': '[\n  // one\n  {"n": 1, "id": 12345678901234567890}\n]\n' });
    await box.ok('--dir cfg app');
    expect(box.read('app/a.json')).toContain('// one\n  {"n": 1, "id": 12345678901234567890, "z": 1}');
  });

  test('another shape takes --force, and in an update gets markers', async () => {
    const action = { type: 'merge', to: 'ci.yml', data: { on: { fork: {} } } };
    expect((await acting(action, 'ci.yml', 'on: [push]\n', '--force')).text).toBe('on:\n  fork: {}\n');
    const box = await following({}, { existing: { 'ci.yml': 'on: [push]\n' } });
    box.evolve({}, { actions: [action] });
    expect([(await box.update()).code, box.read('app/ci.yml')]).toEqual([
      3,
      '<<<<<<< project\non: [push]\n=======\non:\n  fork: {}\n>>>>>>> config\n',
    ]);
  });

  test.each([
    [{ devDependencies: { a: '^3.2.0' } }, { devDependencies: { a: '^1.0.0' } }, { devDependencies: { a: '^3.2.0' } }],
    [{ devDependencies: { a: '^3.2.0' } }, { devDependencies: ['a'] }, { devDependencies: { a: '^3.2.0' } }],
    [{ dependencies: { a: '^1.0.0' } }, { devDependencies: { a: '^2' } }, { dependencies: { a: '^2' } }],
    [
      { devDependencies: { a: '^2' } },
      { dependencies: { a: '^1' } },
      { devDependencies: {}, dependencies: { a: '^2' } },
    ],
    [{ dependencies: { a: 'workspace:*' } }, { dependencies: { a: '^2' } }, { dependencies: { a: 'workspace:*' } }],
  ])('install into %j of %j', async (manifest, packages, expected) => {
    const { text } = await acting({ type: 'install', ...packages }, 'package.json', JSON.stringify(manifest, null, 2));
    expect(JSON.parse(text)).toEqual(expected);
  });

  test.each([
    [
      String.raw`{ type: 'modify', path: 'a', handler: (text) => text.replace('x\n', 'X\n') + 'z\n' }`,
      'X\r\ny\r\nz\r\n',
    ],
    [String.raw`{ type: 'inject', to: 'a', after: /x\n/, content: 'z' }`, 'x\r\nz\r\ny\r\n'],
  ])('%s works on a CRLF file', async (action, expected) => {
    expect((await acting(action, 'a', 'x\r\ny\r\n')).text).toBe(expected);
  });

  test('a copy of a file does not get its later merges', async () => {
    const box = sandbox();
    box.config(oneTask({ entry: 'h.js' }), {
      'h.js':
        "exports.run = ({ files, generator }) => { files.merge('a.json', [1]); generator.fs.copy('a.json', 'b.json'); files.merge('a.json', [2]); };",
    });
    await box.ok('--dir cfg app');
    expect([box.readJson('app/a.json'), box.readJson('app/b.json')]).toEqual([[1, 2], [1]]);
  });
});
