import fs from 'node:fs';
import ejs from 'ejs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileTemplate } from '../../src/plan/render.ts';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';

const QUESTIONS = [
  { name: 'name', default: 'my shop' },
  { name: 'never', when: 'false' },
  { name: 'db.port', when: 'false' },
];

async function copied(files, options = {}, flags = []) {
  const box = sandbox();
  box.config(oneTask({ actions: [{ type: 'copy', from: 't', ...options }] }, { questions: QUESTIONS }));
  box.write('cfg/t', files);
  return Object.assign(box, await box.run(['--dir', 'cfg', 'app', '--yes', ...flags]));
}

test('only .ejs is rendered, with the helpers', async () => {
  const helpers = ['camelCase', 'pascalCase', 'kebabCase', 'snakeCase', 'constantCase', 'titleCase', 'json'];
  const box = await copied({
    'a.txt': '<%= name %>',
    'b.txt.ejs': helpers.map((helper) => `<%= ${helper}(name + "HTTPApi") %>`).join(' '),
    'c.txt.ejs':
      '<%= never === undefined %> <%= db.port === undefined %> <%= setup.has("main") %> <%= setup.user.name %> 5%> <%% x %>',
  });
  expect(box.files()).toEqual({
    'a.txt': '<%= name %>',
    'b.txt':
      'myShopHttpApi MyShopHttpApi my-shop-http-api my_shop_http_api MY_SHOP_HTTP_API My Shop Http Api "my shopHTTPApi"',
    'c.txt': 'true true true Test User 5%> <% x %>',
  });
});

test('compiling by shape gives what EJS gives', () => {
  const tags = [
    '<%= a %>',
    '<%-a%>',
    '<%= b.c %>',
    '<%- none %>',
    '<%= locals.a %>',
    '<%= missing %>',
    '<%= a -%>',
    '<%%',
    '%%>',
    '<%_ if (a) { _%>x<%_ } _%>',
    '<% if (a) { -%>\n\nx<% } else { %> y <% } %>',
    '<% for (const each of [1, 2]) { %><%= each; %><% } %>',
    '<%# note -%>',
    '<%- a // note %>',
    '<% var a = a || 1 %>',
    '<% const f = () => { %>in<% return 1 } %><%- f() %>',
    '<%-%>',
    '<%_%>',
    '<% %>',
    '<%',
    ' \t',
    '\n',
    '\r',
    '-',
    '_',
    '%>',
    '<',
    '%',
    '\r\n',
    '\\',
    '"',
  ];
  const template = fc
    .array(fc.oneof(fc.constantFrom(...tags), fc.string({ maxLength: 3 })), { maxLength: 7 })
    .map((parts) => parts.join(''));
  const outcome = (render) => {
    try {
      return render();
    } catch {
      return 'an error';
    }
  };
  const property = fc.property(template, fc.jsonValue({ maxDepth: 1 }), (text, a) => {
    const data = () => ({ a, b: { c: '<&>' }, none: null });
    expect(outcome(() => compileTemplate(text, 't', {})(data()))).toBe(outcome(() => ejs.render(text, data(), {})));
  });
  fc.assert(property, { seed: 1, numRuns: 10_000 });
});

test('with render: true, a binary and a Latin-1 file keep their bytes', async () => {
  const files = { 'a.png': Buffer.from('\x89PNG\0<% broken', 'latin1'), 'b.txt': Buffer.from('caf\xe9', 'latin1') };
  const box = await copied({ ...files, 'c.txt': Buffer.from('caf\xe9 <%= name %>', 'latin1') }, { render: true });
  expect(box.files()).toEqual({ 'a.png': '\x89PNG\0<% broken', 'b.txt': 'caf\xe9', 'c.txt': 'caf\xe9 my shop' });
});

test('an answer stays text in a README, JSON, HTML and a command', async () => {
  const box = sandbox();
  const answer = `O'Neil & "Co" <a@b.test> {{ 1 + 1 }} <%= 2 %>`;
  const actions = [
    { type: 'write', to: 'b.json', content: '["{{ name }}", {{ json(name) }}]' },
    {
      type: 'exec',
      command: `node -e "fs.writeFileSync('args', JSON.stringify(process.argv.slice(1)))" {{ name }} x={{ name }}`,
    },
  ];
  box.config(oneTask({ template: 't', actions }, { questions: QUESTIONS }));
  box.write('cfg/t', {
    'README.md.ejs': '<%= name %>',
    'a.json.ejs': '"<%= name %>"',
    'a.html.ejs': '<%= name %>',
    'raw.html.ejs': '<%- name %>',
  });
  await box.ok(['--dir', 'cfg', 'app', '--set', `name=${answer}`]);
  expect([box.read('app/README.md'), box.readJson('app/a.json'), box.read('app/raw.html')]).toEqual([
    answer,
    answer,
    answer,
  ]);
  expect(box.readJson('app/b.json')).toEqual([answer, answer]);
  expect(box.read('app/a.html')).toBe('O&#39;Neil &amp; &#34;Co&#34; &lt;a@b.test&gt; {{ 1 + 1 }} &lt;%= 2 %&gt;');
  expect(box.readJson('app/args')).toEqual([answer, `x=${answer}`]);
});

test.skipIf(isWindows)('dotfiles, empty things, links and modes arrive, writable and without .git', async () => {
  const box = await copied({
    ...{ '.env': 'a', empty: {}, nothing: '', '.git/HEAD': 'x', link: { link: '.env' }, dangling: { link: 'nowhere' } },
    ...{ 'run.sh.ejs': { text: '<%= 1 %>', mode: 0o755 }, locked: { text: 'r', mode: 0o444 } },
  });
  expect(box.files()).toEqual({
    '.env': 'a',
    'empty/': 'folder',
    nothing: '',
    link: '-> .env',
    dangling: '-> nowhere',
    'run.sh': '[x]1',
    locked: 'r',
  });
  expect(fs.statSync(box.path('app/locked')).mode & 0o200).toBe(0o200);
});

test('brackets in paths are literal, and globs still work beside them', async () => {
  const box = sandbox();
  const actions = [
    { type: 'copy', from: 't' },
    { type: 'copy', from: 't/app/(shop)/[id]/*.tsx', to: 'globbed' },
    { type: 'remove', path: '[id].tsx' },
  ];
  box.config(
    oneTask({ actions }),
    { 't/app/(shop)/[id]/page.tsx': 'p', 't/[id].tsx': '', 't/i.tsx': 'i' },
    'Work (Acme) [1]',
  );
  await box.ok(['--dir', 'Work (Acme) [1]', 'app']);
  expect(box.files()).toEqual({ 'app/(shop)/[id]/page.tsx': 'p', 'globbed/page.tsx': 'p', 'i.tsx': 'i' });
});

test('names take expressions and conditions', async () => {
  const box = await copied({
    '{{ kebabCase(name) }}/{{if name}}yes.txt': '',
    '{{if never}}gone/a.txt': '',
    '{{if name}}/up.txt': '',
    '{{ never }}/hoisted.txt': '',
    '{{ never }}.ejs': '',
    '${{ kept }}': '',
  });
  expect(Object.keys(box.files()).sort()).toEqual(['${{ kept }}', 'hoisted.txt', 'my-shop/yes.txt', 'up.txt']);
});

test('render, filters, delimiters, data and includes', async () => {
  const options = {
    to: 'x',
    render: '*.md',
    delimiters: ['[%', '%]'],
    data: { n: '{{ name.length }}' },
    filters: { 'docs/**': 'never', parts: false },
  };
  const box = await copied(
    {
      'a.md': '[%= n + 1 %] <%= n %> [%- include("parts/p", { m: 2 }) %]',
      'b.txt': '[%= n %]',
      'docs/c': '',
      'parts/p.ejs': '[%= m %] [%= name %]',
    },
    options,
  );
  expect(box.files()).toEqual({ 'x/a.md': '8 <%= n %> 2 my shop', 'x/b.txt': '[%= n %]' });
});

test.each([
  ['one\n\n<%= nmae %>', 't/z.ejs:3: "nmae" is not declared by any question or helper. Did you mean "name"?'],
  ['one\n<%= name. %>\nthree', 't/z.ejs:2: '],
  ['one\ntwo\n<% if (name) {', 't/z.ejs:3: Could not find matching close tag'],
  ['\n<%- include("../../gitconfig") %>', 't/z.ejs:2: "../../gitconfig" lies outside the config'],
  ['<% if (name) { %>\ntwo\n', 't/z.ejs:2: it ends inside a block'],
  ['<%- include("z") %>', 'includes itself'],
])('the template %j fails with task, file and line, and leaves no folder', async (template, message) => {
  const box = await copied({ 'a.txt': '', 'z.ejs': template });
  expect(box.stderr).toContain('Task "main": ');
  expect(box.stderr).toContain(message);
  expect([box.code, box.exists('app')]).toEqual([2, false]);
});

test.each(['../x', '/tmp/x', 'a/../../x', 'C:\\x'])('the answer %s cannot be a path', async (name) => {
  const box = await copied({ 'src/{{ name }}.txt': '' }, {}, ['--set', `name=${name}`]);
  expect([box.code, box.exists('app')]).toEqual([2, false]);
  expect(box.stderr).toContain('lead out');
});

test.skipIf(isWindows).each(['out/a.txt', '../x', 'made/a.txt'])('writing to %s is refused', async (to) => {
  const box = sandbox();
  box.config(
    oneTask({
      actions: [
        { type: 'symlink', path: 'made', target: '../outside' },
        { type: 'write', to, content: 'x' },
      ],
    }),
  );
  box.write('.', {
    'outside/file': 'mine',
    'app/out': { link: '../outside' },
  });
  const before = box.snapshot();
  expect(await box.run('--dir cfg app --force')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/out(side)? (of )?the project/),
  });
  expect([box.snapshot(), box.snapshot('outside')]).toEqual([before, { file: 'mine' }]);
});

test('with very many questions, templates and expressions see the same data', async () => {
  const seen = async (amount) => {
    const box = sandbox();
    const fillers = Array.from({ length: amount }, (_, index) => ({ name: `q${index}`, when: 'false' }));
    const questions = [
      { name: 'a', default: 'x' },
      { name: 'b', default: '{{ a }}y' },
      { name: 'key', type: 'password', default: 'hunter2' },
      ...fillers,
    ];
    const actions = [
      { type: 'copy', from: 't', data: { b: 'own' } },
      { type: 'write', to: 'after', content: '{{ a }} {{ b }}' },
    ];
    box.config(oneTask({ actions }, { questions }), {
      't/keys.ejs': "<% a = 'changed' %><%= a %> <%= b %> <%= Object.keys(locals).sort() %> <%= typeof q0 %>",
      't/secret.ejs': '<%= btoa(key) %>',
    });
    await box.ok('--dir cfg app --yes');
    return [box.files(), box.readJson('app/.projectsetup.json').setups[0].secretFiles];
  };
  expect(await seen(300)).toEqual(await seen(1));
});
