import { expect, test } from 'vitest';
import { following } from '../support/following.js';
import { sandbox } from '../support/sandbox.js';

const QUESTIONS = [
  { name: 'name', default: 'pet-shop' },
  { name: 'port', type: 'number', default: 3000 },
  { name: 'docs', type: 'confirm', default: true },
];

async function project(templates, { questions = QUESTIONS, ...options } = {}) {
  const box = await following(templates, { rest: { questions }, ...options });
  return Object.assign(box, {
    edit: (path, ...pairs) =>
      box.write('app', { [path]: pairs.reduce((text, [from, to]) => text.replace(from, to), box.read(`app/${path}`)) }),
    promote: (args = '.') => box.json(`promote ${args} --dir ../cfg`, { cwd: 'app' }),
  });
}

test('edits reach the templates with answers as expressions, and from there another project, and can be undone', async () => {
  const template =
    '# <%= titleCase(name) %>\r\n\r\nListens on <%= port + 1 %>.\r\n<% if (docs) { -%>\r\nSee the docs.\r\n<% } -%>\r\nThe end.\r\n';
  const box = await project({ 'README.md.ejs': template, 'run.sh': 'echo 50%>\n', 'logo.png': '\0old' });
  await box.ok([box.url(), 'other', '--set', 'name=book-store', '--set', 'port=80', '--set', 'docs=false']);
  const before = box.snapshot('cfg/t');
  box.edit(
    'README.md',
    ['Listens on 3001.', 'It listens on port 3001.'],
    ['See the docs.\r\n', 'See the docs.\r\nSet PET_SHOP_URL, not <% this %>.\r\n'],
  );
  box.edit('run.sh', [/$/, 'docker run pet-shop\n']);
  box.write('app', { 'logo.png': '\0new' });

  expect((await box.promote('. --diff')).files.find(({ path }) => path === 't/README.md.ejs').diff).toContain(
    '+It listens on port <%= port + 1 %>.',
  );
  expect(box.snapshot('cfg/t')).toEqual(before);
  expect(await box.promote()).toMatchObject({ code: 0, left: [], action: 'promote' });
  const promoted = box.snapshot('cfg/t');
  expect(promoted).toMatchObject({ 'run.sh.ejs': 'echo 50%%>\ndocker run <%= name %>\n', 'logo.png': '\0new' });
  expect(await box.promote()).toMatchObject({ code: 0, files: [] });
  await box.ok('undo cfg');
  expect(box.snapshot('cfg/t')).toEqual(before);

  await box.promote();
  box.commit();
  await box.ok('update other');
  expect(box.files('other')).toMatchObject({
    'README.md': '# Book Store\r\n\r\nIt listens on port 81.\r\nSet BOOK_STORE_URL, not <% this %>.\r\nThe end.\r\n',
    'run.sh': 'echo 50%>\ndocker run book-store\n',
  });
  const mine = box.files();
  expect([(await box.update()).code, box.files()]).toEqual([0, mine]);
});

test('what cannot be placed is left alone and shown, and the rest is promoted', async () => {
  const template =
    'top\n\nport: <%= port %>\n\n<% for (const each of [name]) { -%>\nitem <%= each %>\n<% } -%>\nbottom\n';
  const actions = [
    { type: 'write', to: 'written', content: 'a\n' },
    { type: 'inject', to: 'a.txt', content: 'injected' },
  ];
  const box = await project({ 'a.txt.ejs': template }, { task: { actions } });
  box.edit('a.txt', ['top', 'TOP'], ['3000', '4000'], ['item', 'entry'], ['injected', 'changed']);
  box.write('app', { written: 'b\n', own: '' });
  const { code, left } = await box.promote('a.txt written own');
  expect([code, left.map(({ path, reason, diff }) => [path, reason, diff])]).toEqual([
    3,
    [
      ['own', expect.stringContaining('no template'), undefined],
      ['written', expect.stringContaining('a hook or an action makes it'), undefined],
      ['a.txt', expect.stringContaining('what <%= port %> gives'), '-port: 3000\n+port: 4000\n'],
      ['a.txt', 'it is inside a loop', '-item pet-shop\n+entry pet-shop\n'],
      ['a.txt', expect.stringContaining('an action'), '-injected\n+changed\n'],
    ],
  ]);
  expect(box.read('cfg/t/a.txt.ejs')).toBe(template.replace('top', 'TOP'));
});

test("the config's own later changes stay", async () => {
  const box = await project({ 'a.txt': 'one\ntwo\nthree\nfour\nfive\n' });
  box.evolve({ 'a.txt': 'ONE\ntwo\nthree\nfour\nfive\n' });
  box.write('cfg/t', { 'a.txt': 'ONE\ntwo\nTHREE\nfour\nfive\n' });
  box.edit('a.txt', ['three', 'mine'], ['five', 'FIVE']);
  expect((await box.promote()).left).toEqual([
    expect.objectContaining({ reason: expect.stringContaining('update the project first') }),
  ]);
  expect(box.read('cfg/t/a.txt')).toBe('ONE\ntwo\nTHREE\nfour\nFIVE\n');
});

test('an edit that a new plan does not bear out is left alone', async () => {
  const actions = [{ type: 'merge', to: 'a.json', data: { fixed: 1 } }];
  const box = await project({ 'a.json': '{\n  "fixed": 1,\n  "gap": 0,\n  "free": 1\n}\n' }, { task: { actions } });
  box.edit('a.json', ['"fixed": 1', '"fixed": 2'], ['"free": 1', '"free": 2']);
  expect((await box.promote()).left.map(({ diff }) => diff)).toEqual(['-  "fixed": 1,\n+  "fixed": 2,\n']);
  expect(box.readJson('cfg/t/a.json')).toEqual({ fixed: 1, gap: 0, free: 2 });
});

test.each([
  ['stays where it is', [[/$/, 'NEW=1\n']], 'NEW=1'],
  ['is copied', [[/$/, 'COPY=hunter2#x\n']]],
  ['moves in another encoding', [[/(B64=.*\n)(GAP=1\nEND=1\n)/, '$2$1']]],
])('a secret that %s is never carried or shown', async (_, pairs, arrives = 'END=1') => {
  const template = 'KEY=<%= key %>\nB64=<%= btoa(key + 1) %>\nGAP=1\nEND=1\n';
  const box = await project(
    { '.env.ejs': template, 'notes.md': 'a\n' },
    { questions: [{ name: 'key', type: 'password' }], flags: ['--set', 'key=hunter2#x'] },
  );
  box.edit('.env', ...pairs);
  box.edit('notes.md', [/$/, 'The key is hunter2#x\n']);
  const { code, all } = await box.run('promote . --dir ../cfg', { cwd: 'app' });
  expect([code, box.read('cfg/t/.env.ejs')]).toEqual([3, expect.stringContaining(arrives)]);
  expect(all + JSON.stringify(box.snapshot('cfg/t'))).not.toMatch(/hunter2|aHVudGVyMi/);
});

test('it needs the config, and a path that is there', async () => {
  const box = await project({ 'a.txt': '' });
  expect((await box.run('promote a.txt', { cwd: 'app' })).stderr).toContain('--dir <config>');
  expect((await box.promote('a.tx')).error.message).toContain('Did you mean "a.txt"?');
});

const WITH_PASSWORD = { questions: [{ name: 'pw', type: 'password' }], flags: ['--set', 'pw=hunter2'] };

test('a secret that no file gives away has to be given before anything is promoted', async () => {
  const box = await project({ '.env.ejs': 'PW=<%= pw %>\n', 'notes.md': 'a\nb\nc\n' }, WITH_PASSWORD);
  box.write('app', { '.env': null, 'notes.md': 'A\nb\nc\nlog in with hunter2\n' });
  const unknown = await box.promote('notes.md');
  expect([unknown.code, unknown.files, JSON.stringify(unknown).includes('hunter2')]).toEqual([3, [], false]);
  await box.promote('notes.md --set pw=hunter2');
  expect(box.read('cfg/t/notes.md')).toBe('A\nb\nc\n');
});

test('an edit on the line of a secret is named as left alone', async () => {
  const box = await project({ '.env.ejs': 'URL=db://app:<%= pw %>@localhost/db\n' }, WITH_PASSWORD);
  box.edit('.env', ['/db\n', '/shop\n']);
  expect(await box.promote()).toMatchObject({ code: 3, left: [{ path: '.env', reason: 'it may hold a secret' }] });
});

test('an answer becomes an expression also as it is escaped, and so does the folder', async () => {
  const box = await project(
    { 'a.js.ejs': "// <%= setup.folder %>\na = '<%= author %>';\n" },
    { questions: [{ name: 'author' }], flags: ['--set', "author=Pat O'Neil"] },
  );
  box.edit('a.js', [/$/, "b = 'Pat O\\'Neil in app';\n"]);
  await box.promote();
  expect(box.read('cfg/t/a.js.ejs')).toContain("b = '<%= author %> in <%= setup.folder %>';");
});

test.each([
  ['an inject', { actions: [{ type: 'inject', to: 'index.js', content: "import './{{ kebabCase(page) }}.js';" }] }],
  ['a merge', { actions: [{ type: 'merge', to: 'pages.json', data: { '{{ page }}': 'pages/{{ page }}' } }] }],
  ['a hook', { entry: 'page.js' }],
])('lines that a repeatable task has added by %s stay in the project', async (_, work) => {
  const box = sandbox();
  const page = { key: 'page', name: 'Page', repeatable: true, questions: [{ name: 'page', required: true }], ...work };
  box.config(
    { tasks: [{ key: 'base', name: 'Base', template: 't' }, page], routes: { allOf: [{ key: 'base' }] } },
    {
      't/index.js': 'start();\nend();\n',
      't/pages.json': '{\n  "home": "/"\n}\n',
      'page.js': "exports.run = ({ files, answers }) => files.inject('index.js', `use(${answers.page});`);",
    },
  );
  box.commit();
  await box.ok([box.url(), 'app']);
  await box.ok('add page --set page=billing', { cwd: 'app' });
  box.write('app', { 'index.js': `// Mine\n${box.read('app/index.js')}` });
  const { code, left } = await box.json('promote . --dir ../cfg', { cwd: 'app' });
  expect([code, left]).toMatchObject([
    3,
    [{ reason: expect.stringContaining('"projectsetup add page" makes such lines') }],
  ]);
  expect(box.snapshot('cfg/t')).toEqual({
    'index.js': '// Mine\nstart();\nend();\n',
    'pages.json': '{\n  "home": "/"\n}\n',
  });
});

test('an answer becomes an expression only in files whose every project is asked for it', async () => {
  const box = sandbox();
  const tasks = [
    { key: 'base', name: 'Base', template: 'base', questions: [{ name: 'owner', default: 'acme' }] },
    { key: 'lib', name: 'Lib' },
    { key: 'api', name: 'API', template: 'api', questions: [{ name: 'port', type: 'number', default: 3000 }] },
  ];
  const routes = { allOf: [{ key: 'base', routes: { oneOf: [{ key: 'lib' }, { key: 'api' }] } }] };
  box.config({ tasks, routes }, { 'base/all.txt': 'a\n', 'api/api.txt': 'b\n' });
  box.commit();
  await box.ok([box.url(), 'app', '--select', 'api', '--yes']);
  box.write('app', { 'all.txt': 'by acme\na\nport 3000\n', 'api.txt': 'b\nacme on 3000\n' });
  const { code, left } = await box.json('promote . --dir ../cfg', { cwd: 'app' });
  expect([code, left]).toMatchObject([
    3,
    [{ path: 'all.txt', reason: expect.stringContaining('"3000" may be the answer "port"') }],
  ]);
  expect([box.read('cfg/base/all.txt.ejs'), box.read('cfg/api/api.txt.ejs')]).toEqual([
    'by <%= owner %>\na\n',
    'b\n<%= owner %> on <%= port %>\n',
  ]);
});

test('a file with a secret that nobody has edited is not named', async () => {
  const box = await project(
    {},
    {
      questions: [{ name: 'token', type: 'password' }],
      task: { actions: [{ type: 'merge', to: '.env', data: { TOKEN: '{{ token }}' } }] },
      flags: ['--set', 'token=s3cretvalue'],
    },
  );
  expect(await box.promote()).toMatchObject({ code: 0, left: [] });
});

test("a line that is indented under a condition's lines joins them, and any other at its edge is pointed out", async () => {
  const template = (inside, outside) => `web:\n<% if (docs) { -%>\ndb:\n  image: a\n${inside}<% } -%>\n${outside}`;
  const box = await project({ 'in.ejs': template('', ''), 'out.ejs': template('', '') });
  box.edit('in', [/$/, '  user: b\n']);
  box.edit('out', [/$/, 'cache:\n  size: 1\n']);
  expect((await box.promote()).warnings).toEqual([expect.stringContaining('edge of a condition in t/out.ejs')]);
  expect(box.files('cfg/t')).toMatchObject({
    'in.ejs': template('  user: b\n', ''),
    'out.ejs': template('', 'cache:\n  size: 1\n'),
  });
});

test("a file that gets no updates does not take the config's later changes back unasked", async () => {
  const options = { existing: { kept: 'my own\n' }, flags: ['--skip-existing'] };
  const box = await project({ ignored: 'a\n', kept: 'a\n' }, options);
  await box.ok('ignore ignored', { cwd: 'app' });
  box.evolve({ ignored: 'fix\na\n' });
  await box.update();
  box.edit('ignored', [/$/, 'mine\n']);
  const warnings = [expect.stringMatching(/^Left out, as they get no updates: ignored, kept/)];
  expect(await box.promote()).toMatchObject({ code: 0, files: [], warnings });
  expect(await box.promote('ignored')).toMatchObject({ code: 3, files: [], left: [{ path: 'ignored' }] });
  expect((await box.promote('kept')).warnings).toEqual([expect.stringContaining('kept gets no updates')]);
  expect(box.read('cfg/t/kept')).toBe('my own\n');
});

test('a line that moves out of its condition is left alone', async () => {
  const template = 'a\n<% if (docs) { -%>\nSee the docs.\n<% } -%>\nb\nc\nd\n';
  const box = await project({ 'a.ejs': template });
  box.write('app', { a: 'a\nb\nc\nSee the docs.\nd\n' });
  expect([(await box.promote()).code, box.read('cfg/t/a.ejs')]).toEqual([3, template]);
});
