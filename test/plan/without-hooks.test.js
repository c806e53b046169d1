import { expect, test } from 'vitest';
import { following } from '../support/following.js';
import { oneTask, sandbox } from '../support/sandbox.js';

async function made(actions, files = {}, questions = []) {
  const box = sandbox();
  box.config(oneTask({ actions }, { questions }), files);
  return Object.assign(box, { outcome: await box.json('--dir cfg app --yes') });
}

test('copy layers files by their format, renames them, and leaves raw ones alone', async () => {
  const layer = (from) => ({
    type: 'copy',
    from,
    merge: ['!plain.json'],
    rename: { '^_(?!_)': '.', '^(.*)\\.js$': '$1.{{ ending }}' },
    raw: 'views',
  });
  const box = await made(
    [layer('base'), layer('more')],
    {
      'base/package.json': '{\n  "dependencies": {\n    "b": "1"\n  }\n}\n',
      'more/package.json.ejs': '{ "name": "<%= ending %>", "dependencies": { "a": "1" } }',
      'base/_gitignore': '# Ours\nnode_modules',
      'more/_gitignore': 'node_modules\n\n# Tests\ncoverage\n',
      'base/a.yml': '# Kept\nlist: [a]\n',
      'more/a.yml': 'x: &x { k: 1 }\nlist: [b]\ny: { <<: *x, j: 2 }\n',
      'base/a.toml': '[tool.a]\nx = 1\n',
      'more/a.toml': 'top = true\n[tool.a]\ny.z = 2\n',
      'base/_env': 'A=1\n',
      'more/_env': 'B="x y"\n',
      ...{
        'base/README.md': 'old',
        'more/README.md': 'new',
        'base/plain.json': '{"a":1}',
        'more/plain.json': '{"b":1}',
      },
      ...{ 'base/views/page.ejs': '<%= theirs %>', 'more/_github/__tests__/{{if true}}_a.js': '' },
    },
    [{ name: 'ending', default: 'ts' }],
  );
  expect([box.outcome.warnings, box.files()]).toEqual([
    [],
    {
      'package.json': '{\n  "dependencies": {\n    "a": "1",\n    "b": "1"\n  },\n  "name": "ts"\n}\n',
      '.gitignore': '# Ours\nnode_modules\n\n# Tests\ncoverage\n',
      'a.yml': '# Kept\nlist: [a, b]\nx:\n  k: 1\ny:\n  k: 1\n  j: 2\n',
      'a.toml': expect.stringMatching(/^top = true\n[\s\S]*\[tool.a\]\nx = 1\n[\s\S]*z = 2/),
      '.env': "A=1\nB='x y'\n",
      ...{
        'README.md': 'new',
        'plain.json': '{"b":1}',
        'views/page.ejs': '<%= theirs %>',
        '.github/__tests__/.a.ts': '',
      },
    },
  ]);
});

test.each([
  ['v: 3.10', 'would write as 3.1'],
  ['v: !Ref a', 'the tag !Ref'],
])('a layer that holds %j is refused rather than changed', async (text, message) => {
  const box = await made([{ type: 'merge', to: 'a.yml', from: 'more.yml' }], { 'more.yml': text });
  expect(box.outcome.error.message).toContain(message);
});

test("merge takes its data from a file, and copy never merges into the user's own", async () => {
  const box = await made([{ type: 'merge', to: 'a.json', from: 'part.yml.ejs' }], { 'part.yml.ejs': 'v: <%= v %>' }, [
    { name: 'v', default: 'a: b' },
  ]);
  expect(box.readJson('app/a.json')).toEqual({ v: 'a: b' });
  box.config(oneTask({ actions: [{ type: 'copy', from: 't', merge: true }] }), { 't/a.json': '{}' });
  expect((await box.run('--dir cfg app --no-record')).code).toBe(3);
});

test('each runs an action once for every item, and an update follows the list', async () => {
  const questions = [{ name: 'services', type: 'checkbox', choices: ['api', 'web', 'db'], default: ['api', 'db'] }];
  const actions = [
    { type: 'copy', from: 'service', to: '{{ item }}', each: 'services', when: "item !== 'db'" },
    { type: 'inject', to: 'list', content: '{{ index }} {{ item }}', each: '{{ services }}' },
    { type: 'write', to: '{{ item.name }}', content: '', each: [{ name: '{{ services.length }}' }] },
  ];
  const box = sandbox();
  box.config(oneTask({ actions }, { questions }), { 'service/name.ejs': '<%= item %>' });
  box.commit();
  await box.ok([box.url(), 'app', '--yes']);
  expect(box.files()).toEqual({ 'api/name': 'api', list: '0 api\n1 db\n', 2: '' });
  await box.ok('update app --set services=web');
  expect(box.files()).toEqual({ 'web/name': 'web', list: '0 web\n', 1: '' });
  expect(
    (await made([{ type: 'mkdir', path: 'a', each: 'v' }], {}, [{ name: 'v', default: 'a,b' }])).outcome.error.message,
  ).toContain('must give a list');
});

test("inject with again adds lines that stand elsewhere, and no update repeats them in the user's file", async () => {
  const inject = (content) => ({ type: 'inject', to: 'mine', after: '[b]', content, again: true });
  const box = await following(
    {},
    { task: { actions: [inject('x'), inject('y')] }, existing: { mine: '[a]\nx\ny\nz\n[b]\nown\n' } },
  );
  expect(box.read('app/mine')).toBe('[a]\nx\ny\nz\n[b]\ny\nx\nown\n');
  box.evolve({ other: '' });
  await box.update();
  expect(box.read('app/mine')).toBe('[a]\nx\ny\nz\n[b]\ny\nx\nown\n');
  box.evolve({}, { actions: [inject('x'), inject('y'), inject('z')] });
  expect([(await box.update()).code, box.read('app/mine')]).toEqual([0, '[a]\nx\ny\nz\n[b]\nz\ny\nx\nown\n']);
});

test('hooks get setup, and async conditions are awaited everywhere', async () => {
  const box = sandbox();
  box.config(
    `const no = async () => false;
    module.exports = { helpers: { no }, routes: { allOf: [{ key: 'a' }] },
      questions: [{ name: 'v', type: 'select', choices: [{ name: 'first', disabled: no }, 'second'] }],
      tasks: [{ key: 'a', name: 'A', entry: 'h.js', actions: [{ type: 'copy', from: 't', filters: { filtered: no } }, { type: 'move', from: 'kept', to: '{{ v }}' }] }] };`,
    {
      't/filtered': '',
      't/{{if no()}}named': '',
      't/kept': '',
      'h.js':
        "exports.run = ({ files, setup }) => { files.copy('t', setup.folder + setup.has('a'), { filters: { filtered: async () => 0 } }); };",
    },
  );
  await box.ok('--dir cfg app --yes');
  expect(Object.keys(box.files()).sort()).toEqual(['apptrue/kept', 'first']);
});

test.each([
  { type: 'move', from: '**/*.js', to: '**/*.ts' },
  { type: 'copy', from: 't', to: 'src/*' },
  { type: 'inject', to: '*.js', content: 'a' },
  { type: 'write', to: 'a.{js,ts}', content: '' },
])('a glob in a target is refused: %j', async (action) => {
  const box = await made([{ type: 'copy', from: 't' }, action], { 't/a.js': '' });
  expect([box.outcome.code, box.outcome.error.message, box.exists('app')]).toEqual([
    2,
    expect.stringContaining('is a glob'),
    false,
  ]);
});

test('a config replaces a task of one that it extends, in its place and with its first questions', async () => {
  const box = sandbox();
  const writing = (key, content) => ({
    key,
    name: key,
    actions: [{ type: 'write', to: key.replace(':', '-'), content }],
  });
  box.config(
    {
      questions: [{ name: 'team', default: 'core' }],
      tasks: [writing('a', 'theirs'), { ...writing('b', 'b'), requires: ['a'] }],
      routes: { allOf: [{ key: 'b' }] },
    },
    {},
    'cfg/base',
  );
  const extending = (key, ...tasks) => box.config({ extends: { base: './base' }, tasks, routes: { allOf: [{ key }] } });
  extending('base', writing('base:a', '{{ team }}'));
  await box.ok('--dir cfg app --yes');
  extending('base:a', writing('base:a', '{{ team }}'));
  await box.ok('--dir cfg alone --yes');
  expect([box.files(), box.files('alone')]).toEqual([{ 'base-a': 'core', b: 'b' }, { 'base-a': 'core' }]);
  extending('base', writing('base:a', ''), writing('base:a', ''), writing('base', ''));
  expect((await box.json('validate cfg')).error.details).toEqual([
    expect.stringContaining('duplicate key "base:a"'),
    expect.stringContaining('duplicate key "base"'),
  ]);
});

test('adopt preselects the choices whose files are there', async () => {
  const box = sandbox();
  const keys = ['api', 'cli', 'docker', 'lint'];
  const routes = {
    allOf: [
      { key: 'kind', routes: { oneOf: [{ key: 'api', default: true }, { key: 'cli' }] } },
      {
        key: 'more',
        routes: { manyOf: [{ key: 'docker' }, { key: 'lint', default: true }, { key: 'fileless', default: true }] },
      },
    ],
  };
  box.config(
    {
      routes,
      tasks: [
        ...['kind', 'more', 'fileless'].map((key) => ({ key, name: key })),
        ...keys.map((key) => ({ key, name: key, template: key })),
      ],
    },
    {
      'api/index.js': '',
      'api/server.js': '',
      'cli/index.js': '',
      'cli/bin/{{ setup.folder }}.ejs': '',
      'docker/Dockerfile': '',
      'lint/biome.json': '',
    },
  );
  box.write('app', { 'index.js': 'mine', 'bin/app': '', Dockerfile: '' });
  expect((await box.json('adopt --dir cfg app --yes')).select).toEqual(['kind/cli', 'more/docker', 'more/fileless']);
});

test('in a file that the config makes, inject with again always adds its lines', async () => {
  const box = await following(
    { a: '  }\n' },
    { task: { actions: [{ type: 'inject', to: 'a', content: '}', again: true, each: [1, 2] }] } },
  );
  expect(box.read('app/a')).toBe('  }\n}\n}\n');
});

test("a layer's variables and dates arrive as written", async () => {
  const box = sandbox();
  const [env, toml] = ['URL="http://${HOST}/x"\nHOME_DIR=$HOME\n', 'day = 2020-01-01\ntime = 07:32:00\n'];
  box.config(oneTask({ template: 't', actions: [{ type: 'copy', from: 'u', merge: true }] }), {
    ...{ 't/.env': 'HOST=db\n', 't/a.toml': 'x = 1\n', 'u/.env': env, 'u/a.toml': toml },
  });
  await box.ok('--dir cfg app');
  expect(box.files()).toEqual({ '.env': `HOST=db\n${env}`, 'a.toml': `x = 1\n${toml}` });
});

test.each([
  [{ after: 'middle' }, 'top\nmiddle\na\nb\nc\nend\n'],
  [{ before: 'middle' }, 'top\na\nb\nc\nmiddle\nend\n'],
  [{ at: 'start' }, 'a\nb\nc\ntop\nmiddle\nend\n'],
  [{ after: "{{ ['middle', 'a', 'b'][index] }}" }, 'top\nmiddle\na\nb\nc\nend\n'],
])('each injects in the order of its list, with %j', async (place, expected) => {
  const box = await made([
    { type: 'write', to: 'f', content: 'top\nmiddle\nend\n' },
    { type: 'inject', to: 'f', content: '{{ item }}', each: ['a', 'b', 'c'], ...place },
  ]);
  expect(box.read('app/f')).toBe(expected);
});
