import { describe, expect, test } from 'vitest';
import { EXAMPLE, isWindows, oneTask, ROOT, sandbox } from '../support/sandbox.js';

const KIND = "{ name: 'kind', type: 'select', choices: ['api', 'cli'] }";
const asCode = (task, questions = "{ name: 'name', default: 'app', pattern: '^[a-z]+$' }") =>
  `module.exports = { questions: [${questions}], tasks: [{ key: 'a', name: 'A', ${task} }], routes: { allOf: [{ key: 'a' }] } };`;
const copying = (options) => asCode(`actions: [{ type: 'copy', from: 't', ${options} }]`);
const T = { 't/a.txt.ejs': 'a' };

test.each([
  [
    'test',
    asCode("actions: [{ type: 'write', to: 'a', content: (data) => String(data.nmae) }]"),
    {},
    'setup.config.js:1 reads "nmae", which no question, hook or helper gives. Did you mean "name"?',
  ],
  [
    'test',
    asCode("entry: 'h.ts'"),
    { 'h.ts': 'export function run({ answers, setup }) {\n  if (answers.dokcer) return;\n}' },
    'h.ts:2 reads "dokcer"',
  ],
  [
    'test',
    asCode("entry: 'h.ts'"),
    { 'h.ts': 'export const run = ({ setup }) => setup.foldr;' },
    'Did you mean "setup.folder"?',
  ],
  [
    'test',
    asCode('', "{ name: 'db', default: '{{ name }}_db' }, { name: 'name', default: 'a' }"),
    {},
    'Question "db" reads "name", which is only answered after it',
  ],
  [
    'test',
    asCode("actions: [{ type: 'remove', path: 'src/*.jss' }]"),
    {},
    '"src/*.jss" in "remove" matches nothing on any route',
  ],
  ['test', asCode("template: 't'"), { 't/a.toml': 'a = b' }, 'a.toml:1: not valid TOML'],
  [
    'test',
    asCode("template: 't'", "{ name: 'v', default: 'a' }"),
    { 't/a.json.ejs': '["<%- v %>"]' },
    'With an answer such as “O\'Neil & "Sons"',
  ],
  [
    'validate',
    asCode(`actions: [{ type: 'mkdir', path: 'a', when: "kind === 'apii'" }]`, KIND),
    {},
    'Task "a" compares "kind" with "apii", which is not one of its choices. Did you mean "api"?',
  ],
  [
    'validate',
    asCode("template: 't'", KIND),
    { 't/a.ejs': "kind === 'text' <% if ('web' != kind) { %><% } %>" },
    't/a.ejs compares "kind" with "web"',
  ],
  [
    'validate',
    asCode("entry: 'h.js'", KIND.replace('select', 'checkbox')),
    { 'h.js': "exports.run = ({ answers }) => answers.kind.includes('CLI');" },
    'h.js compares "kind" with "CLI"',
  ],
  [
    'validate',
    asCode(`actions: [{ type: 'mkdir', path: 'a', when: "kind = 'api'" }]`, KIND),
    {},
    'Task "a" has "kind =" in a condition',
  ],
  ['validate', asCode("template: 't'"), { 't/a.ejs': "<% if (name = 'b') { } %>" }, 't/a.ejs has "name ="'],
  [
    'validate',
    asCode("actions: [{ type: 'write', to: 'a.md', content: '<%= name %>' }]"),
    {},
    'an answer is written {{ name }}',
  ],
  [
    'validate',
    asCode("template: 't'"),
    { 't/a.md': '<%= name %>', 't/b.erb': '<%= name %>', 't/c.md': '<%= other %>' },
    't/a.md holds <%= name %>, but is only copied',
  ],
  [
    'validate',
    asCode("template: 't'"),
    { 't/a.md.ejs': '{{ name }}', 't/b.vue.ejs': '{{ name }} <%= name %>', 't/c.vue': '{{ name }}' },
    't/a.md.ejs holds {{ name }}',
  ],
  [
    'test',
    asCode("template: 't'", `${KIND}, { name: 'port', type: 'number', default: 80, when: "kind === 'api'" }`),
    { 't/a.js.ejs': '\r\nlisten(<%= port %>);\r\n' },
    't/a.js.ejs:2 prints "port" on a route that has no answer for it',
  ],
  [
    'test',
    asCode("actions: [{ type: 'write', to: 'z', content: '{{ item }}', each: ['a', 'b'] }]"),
    {},
    'several items of "each" make z',
  ],
  ['validate', copying("filters: { 'doc/**': true }"), T, '"doc/**" in "filters" matches nothing in "t"'],
  ['validate', copying("once: ['a.txt', 'b.txt']"), T, '"b.txt" in "once" matches nothing'],
  ['validate', copying("rename: { '^_': '.' }"), T, '"^_" in "rename" matches no name'],
  ['validate', copying('render: false'), T, 'Use "raw"'],
  [
    'validate',
    asCode("entry: 'h.mjs'"),
    { 'h.mjs': "import './gone.mjs';" },
    "(h.mjs:1): Cannot find module './gone.mjs'",
  ],
  [
    'validate',
    asCode(''),
    { 'package.json': '{ "dependencies": { "a": "file:gone.tgz" } }' },
    "Could not install the config's dependencies",
  ],
  [
    'validate',
    asCode("entry: 'h.mjs'"),
    { 'h.mjs': "import 'mine';", 'node_modules/mine/index.js': '' },
    '"mine" comes from your own node_modules',
  ],
  [
    'test',
    asCode("entry: 'h.js'"),
    { 'h.js': "exports.run = () => require('mine');", 'node_modules/mine/index.js': '' },
    '"mine" comes from your own node_modules',
  ],
  [
    'validate',
    asCode("template: 't'"),
    { 't/.gitignore': '.env*\n', 't/.env.example.ejs': '' },
    'is ignored by git: t/.env.example.ejs',
  ],
  [
    'test',
    asCode("template: 't'"),
    { 't/a.ejs': "<%- include('/tmp/part') %>", 'tmp/part.ejs': '', '.gitignore': 'tmp\n' },
    'is ignored by git: tmp/part.ejs',
  ],
  [
    'validate',
    asCode("template: 't'"),
    { 't/.gitattributes': '*.bat text eol=crlf\n', 't/a.bat': 'a\n' },
    'gets other line ends from .gitattributes: t/a.bat',
  ],
  ['validate', asCode("template: 't'"), { ...T, 't/empty': {} }, 'is an empty folder'],
  ['validate', asCode("template: '../t'"), { '../t/a': '' }, 'lies outside its repository'],
  ...(isWindows
    ? []
    : [['validate', asCode("template: 't'"), { 't/{{if name || true}}a': '' }, 'cannot be checked out everywhere']]),
])('%s warns once, and fails with --strict (%#)', async (command, config, files, message) => {
  const box = sandbox();
  box.config(config, files);
  expect(await box.json(`${command} cfg`)).toMatchObject({ code: 0, warnings: [expect.stringContaining(message)] });
  expect(await box.json(`${command} cfg --strict`)).toMatchObject({ code: 1, ok: false });
});

test("names from another route, from compute or from a hook are no mistake, nor is a template's optional value", async () => {
  const box = sandbox();
  box.config(
    `module.exports = { routes: { manyOf: [{ key: 'a' }, { key: 'b' }] }, tasks: [
      { key: 'a', name: 'A', questions: [{ name: 'port', default: '80' }], compute: () => ({ computed: 1 }), entry: 'a.js' },
      { key: 'b', name: 'B', template: 't', entry: 'b.js' }] };`,
    {
      'a.js': 'exports.run = ({ answers }) => { answers.set = 1; };',
      'b.js':
        "exports.run = ({ answers, files }) => files.merge('a.json', { ...structuredClone(answers), all: [answers.port, answers.computed, answers.set], json: JSON.stringify(answers) });",
      't/a.yml.ejs': 'port: <%= port ?? 80 %> # <%= locals.note %>\n<% if (port) { %>\nagain: <%= port %>\n<% } %>',
    },
  );
  expect(await box.json('test cfg --strict')).toMatchObject({ code: 0, warnings: [] });
});

test('a pattern that layers share only has to match in one of them', async () => {
  const box = sandbox();
  const actions = ['t', 'u'].map((from) => ({ type: 'copy', from, rename: { '^_': '.' }, raw: '*.ejs' }));
  box.config(oneTask({ actions }), { 't/_a': '', 'u/b.ejs': '' });
  expect(await box.json('validate cfg --strict')).toMatchObject({ code: 0, warnings: [] });
});

test.each([EXAMPLE, `${ROOT}examples/minimal`])('%s passes test --strict', async (example) => {
  expect(await sandbox().json(['test', example, '--strict', '--max', '8'])).toMatchObject({ code: 0, warnings: [] });
});

test('a setup with --dir warns when it copies what git ignores', async () => {
  const box = sandbox();
  box.config(oneTask({ template: 't' }), { 't/a': '', '.gitignore': '.env.local\nnode_modules\n' });
  box.commit();
  box.write('cfg', { 't/.env.local': '', 't/node_modules/a/b': '', 'other/.env.local': '' });
  expect((await box.json('--dir cfg app')).warnings).toEqual([
    expect.stringMatching(/git ignores them.*: t\/.env.local, t\/node_modules\/$/),
  ]);
});

describe('test --since', () => {
  const config = ({ question = {}, key = 'docker', actions = [], when, migrations } = {}) => ({
    questions: [{ name: 'port', default: '80', ...question }],
    tasks: [
      { key: 'base', name: 'Base', template: 't', actions },
      { key, name: 'Docker' },
    ],
    routes: { allOf: [{ key: 'base', routes: { manyOf: [{ key, when }] } }] },
    migrations,
  });
  async function changedTo(next, files) {
    const box = sandbox();
    box.config(config({ actions: [{ type: 'write', to: 'notes', content: 'old', once: true }] }), {
      't/a.txt': 'old\n',
    });
    box.commit();
    box.config(config(next), files);
    return box.json('test --since HEAD', { cwd: 'cfg' });
  }

  test('passes for changed and renamed files, a once file and a renamed question, and runs no command', async () => {
    const actions = [
      { type: 'write', to: 'notes', content: 'new', once: true },
      { type: 'exec', command: 'no-such-program', onUpdate: true },
    ];
    const result = await changedTo(
      { actions, question: { name: 'listen', renamedFrom: 'port' } },
      { 't/a.txt': null, 't/b.txt.ejs': 'old\n<%= listen %>' },
    );
    expect(result).toMatchObject({ code: 0, passed: 2, warnings: [] });
  });

  test.each([
    [{ question: { name: 'listen' } }, 2, 'the record drops port'],
    [{ question: { type: 'select', choices: ['443'], default: '443' } }, 2, 'no longer fits'],
    [{ key: 'container' }, 1, 'no longer has "base/docker"'],
    [{ when: "port === '1'" }, 1, '"base/docker" is no longer offered'],
    [{ migrations: [{ id: 'm', actions: [{ type: 'write', to: 'extra', content: '' }] }] }, 2, 'extra is left over'],
    [
      {
        migrations: [{ id: 'm', actions: [{ type: 'write', to: 'b.txt', content: 'other\n' }] }],
        actions: [{ type: 'write', to: 'b.txt', content: 'new\n' }],
      },
      2,
      'would conflict in b.txt',
    ],
  ])('fails for %j', async (next, failed, message) => {
    const result = await changedTo(next);
    expect([result.code, result.failed]).toEqual([1, failed]);
    const { error, command } = result.cases.find((each) => each.error);
    expect([[error.message, ...error.details].join(), command]).toEqual([
      expect.stringContaining(message),
      expect.stringContaining('--since HEAD'),
    ]);
  });

  test('takes the answer to a new question from --set or --answers, and fails without', async () => {
    const box = sandbox();
    box.config(oneTask({}));
    box.commit();
    box.config(oneTask({}, { questions: [{ name: 'owner', required: true }] }));
    box.write('.', { 'a.json': '{ "answers": { "owner": "acme" } }' });
    const codes = [];
    for (const flags of [' --set owner=acme', ' --answers a.json', ''])
      codes.push((await box.json(`test cfg --since HEAD${flags}`)).code);
    expect(codes).toEqual([0, 0, 1]);
  });

  test('names a ref that is not there', async () => {
    const box = sandbox();
    box.config(oneTask({}));
    box.commit();
    expect(await box.json('test cfg --since v9')).toMatchObject({
      code: 2,
      error: { message: expect.stringContaining('no commit "v9"') },
    });
  });
});

test('a merge that throws out a value of another kind is reported, and one that only builds on it is not', async () => {
  const box = sandbox();
  const data = { on: { a: 1 }, extends: ['b'], kept: ['c', 'd'], off: { e: 1 }, plain: 'f', rules: { g: ['warn', 1] } };
  const start = { on: ['push'], extends: 'a', kept: 'c', off: false, plain: [1], rules: { g: 'error' } };
  box.config(oneTask({ template: 't', actions: [{ type: 'merge', to: 'a.json', data }] }), {
    't/a.json': JSON.stringify(start),
  });
  const { all } = await box.ok('test cfg');
  expect(all.match(/throws out "\w+" in a.json/g)).toEqual([
    'throws out "on" in a.json',
    'throws out "extends" in a.json',
  ]);
});

test("an extended config's templates are no flaw, and a replacement for a task that it has renamed is refused", async () => {
  const box = sandbox();
  box.config(oneTask({ template: 't', renamedFrom: 'ci' }), { 't/a': '' }, 'base');
  box.commit('base');
  const extending = (...tasks) =>
    box.config({ extends: { co: box.url('base') }, tasks, routes: { allOf: [{ key: 'co' }] } });
  extending();
  expect(await box.json('test cfg --strict')).toMatchObject({ code: 0, warnings: [] });
  extending({ key: 'co:ci', name: 'Ours' });
  expect(await box.json('validate cfg')).toMatchObject({
    code: 2,
    error: { details: [expect.stringContaining('now called "co:main"')] },
  });
});

test('taking `once` off a file is reported, as projects do not follow', async () => {
  const box = sandbox();
  const writing = (once) =>
    box.config(
      oneTask({ actions: ['a', 'b'].map((to) => ({ type: 'write', to, content: '', once: once || to === 'b' })) }),
    );
  writing(true);
  box.commit();
  writing(false);
  expect((await box.ok('test cfg --since HEAD')).all).toContain('Warning: a is no longer "once"');
});
