import { describe, expect, test } from 'vitest';
import { BRANCH, fleet, LINES } from '../support/fleet.js';
import { oneTask, RECORD } from '../support/sandbox.js';

const NEXT = { 'a.txt': LINES.replace('two', 'TWO') };
const CLASHING = { 'a.txt': LINES.replace('two', 'mine') };

test('every project in a repository is updated in one commit, and only for this config', async () => {
  const box = await fleet();
  box.config(oneTask({ actions: [{ type: 'write', to: 'b.txt', content: 'old' }] }), {}, 'second');
  box.commit('second');
  await box.ok([box.url('second'), 'work/mono/api']);
  await box.ok([box.url('second'), 'work/mono/docs']);
  await box.project('mono', {}, { at: ['api', 'apps/web'] });
  box.config(oneTask({ actions: [{ type: 'write', to: 'b.txt', content: 'new' }] }), {}, 'second');
  box.commit('second');
  const to = box.evolve(NEXT);
  const { first } = await box.rollout(['mono']);
  expect(first.projects.map(({ path, behind, to }) => [path, behind, to])).toEqual([
    ['api', 1, to],
    ['apps/web', 1, to],
  ]);
  expect(box.inRemote('mono', 'diff', '--name-only', `${BRANCH}^`, BRANCH).split('\n')).toEqual([
    `api/${RECORD}`,
    'api/a.txt',
    `apps/web/${RECORD}`,
    'apps/web/a.txt',
  ]);
});

test('a commit that changes nothing for a project pushes nothing, and a pin holds unless --branch moves it', async () => {
  const box = await fleet();
  box.inRemote('config', 'tag', 'v1', 'main');
  await box.project('app');
  await box.project('pinned', {}, { flags: ['--branch', 'v1'] });
  box.evolve({}, { files: { 'README.md': '' } });
  expect([(await box.rollout(['app'])).statuses, box.tip('app')]).toEqual([['current'], '']);
  box.evolve(NEXT);
  expect((await box.rollout(['pinned'])).first).toMatchObject({ status: 'current', projects: [{ pinned: 'v1' }] });
  expect((await box.rollout(['pinned'], ['--branch', 'main'])).statuses).toEqual(['clean']);
  expect(JSON.parse(box.onBranch('pinned', RECORD)).setups[0].source.ref).toBe('main');
});

test('a record may spell the address otherwise, and keeps its spelling', async () => {
  const box = await fleet({ kind: 'github' });
  await box.project('app', { 'a.txt': LINES.replace('five', 'mine') });
  const url = `${box.forge.url}/ACME/config/`;
  box.rewriteRecord('app', ({ source }) => Object.assign(source, { url }));
  box.evolve(NEXT);
  expect((await box.rollout(['app'])).statuses).toEqual(['clean']);
  expect(JSON.parse(box.onBranch('app', RECORD)).setups[0].source.url).toBe(url);
});

describe('the impact report', () => {
  async function threeProjects() {
    const box = await fleet({ templates: { 'a.txt': LINES, 'b.txt': 'b\n' } });
    await box.project('p1', CLASHING);
    await box.project('p2', { ...CLASHING, 'b.txt': 'mine\n' });
    await box.project('p3', { 'a.txt': LINES.replace('five', 'mine') });
    return box;
  }
  const NAMES = ['p1', 'p2', 'p3'];

  test('for a branch, it groups the clashes by file and line', async () => {
    const box = await threeProjects();
    box.git('cfg', 'checkout', '-b', 'next');
    box.evolve({ ...NEXT, 'b.txt': 'B\n' });
    const { code, clashes } = await box.rollout(NAMES, ['--dry-run', '--branch', 'next']);
    const projects = (...names) => names.map((name) => ({ repository: box.address(name), path: '.' }));
    expect([code, clashes]).toEqual([
      3,
      [
        { path: 'a.txt', projects: projects('p1', 'p2'), lines: [{ text: 'TWO', count: 2 }] },
        { path: 'b.txt', projects: projects('p2'), lines: [{ text: 'B', count: 1 }] },
      ],
    ]);
    const { stdout } = await box.run(
      box.rolloutArguments(NAMES, '--dry-run', '--branch', 'next', '--report', 'out/r.md'),
    );
    expect(stdout).toMatch(/a\.txt in 2 projects.*\n +in 2, the config wants: TWO/);
    expect(box.read('out/r.md')).toContain('### `a.txt` in 2 projects\n\nIn 2, the config wants:\n\n```\nTWO\n```');
    expect(box.read('out/r.md')).toMatch(/p3\.git` \| clean \| 1 commit \|[\s\S]*-two\n\+TWO/);
  });

  test.each([
    ['a shallow clone', (box) => box.git('.', 'clone', '--depth=1', box.address('config'), 'copy') || []],
    [
      'a copy without a remote, with the source',
      (box) =>
        box.git('.', 'clone', 'cfg', 'copy') ||
        box.git('copy', 'remote', 'remove', 'origin') || [box.address('config')],
    ],
  ])('for uncommitted edits in %s, it merges against the recorded commit', async (_, copy) => {
    const box = await threeProjects();
    box.evolve({}, { files: { 'README.md': '' } });
    const source = copy(box);
    box.write('copy/t', NEXT);
    const args = ['rollout', ...source, ...NAMES.map(box.address), '--dir', 'copy'];
    const { repositories } = await box.json([...args, '--dry-run']);
    expect(repositories.map(({ status, projects }) => [status, projects[0].behind, projects[0].warnings])).toEqual([
      ['conflict', 1, []],
      ['conflict', 1, []],
      ['clean', 1, []],
    ]);
    expect(await box.json(args)).toMatchObject({ code: 2, error: { message: expect.stringContaining('--dry-run') } });
  });

  test('--run checks each updated clone, and nothing that fails it is pushed, or that it writes', async () => {
    const box = await threeProjects();
    await box.project('p4');
    box.evolve(NEXT);
    const check = `node -e "t = fs.readFileSync('a.txt', 'utf8'); fs.writeFileSync('built', ''); console.log('saw', t.length); process.exit(+!/TWO[^]*five/.test(t))"`;
    for (const flags of [['--dry-run'], []]) {
      const { statuses, repositories } = await box.rollout(['p1', 'p3', 'p4'], [...flags, '--run', check]);
      expect([statuses, repositories[1].error.details]).toEqual([['conflict', 'failed', 'clean'], ['saw 24']]);
      expect([box.tip('p3'), box.tip('p4') === '']).toEqual(['', flags.length > 0]);
    }
    expect(box.inRemote('p4', 'ls-tree', '--name-only', BRANCH)).not.toContain('built');
  });

  test("without --run, none of the config's commands run", async () => {
    const box = await fleet();
    await box.project('app');
    const command = [
      'node',
      '-e',
      `fs.writeFileSync(${JSON.stringify(box.path('ran'))}, ''); fs.writeFileSync('made', '')`,
    ];
    box.evolve(NEXT, { task: { actions: [{ type: 'exec', command, onUpdate: true }] } });
    const { first } = await box.rollout(['app'], ['--dry-run']);
    expect([first.projects[0].commands[0].status, box.exists('ran')]).toEqual(['planned', false]);
    expect((await box.rollout(['app'])).first.projects[0].files).toContainEqual({
      path: 'made',
      status: 'edited',
      reason: 'by a command',
    });
  });
});

describe('what is new in the config', () => {
  test.each([
    ['a text', { questions: [{ name: 'team' }] }],
    ['a confirm', { questions: [{ name: 'team', type: 'confirm' }] }],
    ['a select', { questions: [{ name: 'team', type: 'select', choices: ['a', 'b'] }] }],
    ['a password', { questions: [{ name: 'team', type: 'password' }] }],
    [
      'a recorded answer that no longer fits',
      { questions: [{ name: 'old', type: 'select', choices: ['y'], default: 'y' }] },
    ],
    [
      'a oneOf',
      {
        tasks: ['main', 'x', 'y'].map((key) => ({ key, name: key, template: 't' })),
        routes: { allOf: [{ key: 'main', routes: { oneOf: [{ key: 'x' }, { key: 'y' }] } }] },
      },
    ],
  ])('is not guessed without a default: %s', async (_, rest) => {
    const box = await fleet({ rest: { questions: [{ name: 'old', default: 'x' }] } });
    await box.project('app');
    box.evolve(NEXT, { rest });
    const { code, first } = await box.rollout(['app']);
    expect([code, first.status, first.projects[0].unanswered.length, box.tip('app')]).toEqual([
      3,
      'needs-answers',
      1,
      '',
    ]);
  });

  test('is named in the list without the colon of its prompt', async () => {
    const box = await fleet();
    await box.project('app');
    box.evolve(NEXT, { rest: { questions: [{ name: 'db' }, { name: 'team', message: 'Team name:' }] } });
    const { stdout, stderr } = await box.run(box.rolloutArguments(['app'], '--dry-run'));
    expect(stdout + stderr).toMatch(/needs-answers +db, Team name\b(?!:)/);
  });

  test("takes the author's default and not the operator's stored answer, and other choices stay on offer", async () => {
    const tasks = (...keys) => [
      { key: 'main', name: 'Main', template: 't' },
      ...keys.map((key) => ({ key, name: key })),
    ];
    const routes = (...manyOf) => ({ allOf: [{ key: 'main', routes: { manyOf } }] });
    const box = await fleet({ rest: { tasks: tasks('a'), routes: routes({ key: 'a', default: true }) } });
    await box.project('app');
    const questions = [{ name: 'team', default: 'core', store: true }];
    box.evolve(
      { 'team.ejs': '<%= team %>' },
      {
        rest: {
          questions,
          tasks: tasks('a', 'b', 'c'),
          routes: routes({ key: 'a' }, { key: 'b', default: true }, { key: 'c' }),
        },
      },
    );
    await box.project('mine', {}, { flags: ['--set', 'team=private'] });
    const [{ defaults, offered }] = (await box.rollout(['app'])).first.projects;
    expect([defaults.map(({ value }) => value), offered]).toEqual([['core', ['main/b']], ['main/c']]);
    expect(box.onBranch('app', 'team')).toBe('core');
    expect(JSON.parse(box.onBranch('app', RECORD)).setups[0].declined ?? []).toEqual([]);
  });
});

test.each([
  ['exits', 'process.exit(0)', 'ended the process'],
  ['waits for nothing', 'await new Promise(() => {})', 'ended the process'],
  ['spins', 'for (;;);', 'was ended after 5 seconds'],
  ['has a command that fails', "exec(['node', '-e', 'process.exit(1)'], { onUpdate: true })", 'exited with code 1'],
])('a hook that %s fails its own repository alone', async (_, code, message) => {
  const box = await fleet({ rest: { questions: [{ name: 'bad', default: 'no' }] } });
  await box.project('bad', {}, { flags: ['--set', 'bad=yes'] });
  await box.project('good');
  box.evolve(NEXT, {
    task: { entry: 'h.cjs' },
    files: { 'h.cjs': `exports.run = async ({ answers, exec }) => { if (answers.bad === 'yes') { ${code} } };` },
  });
  const env = code.startsWith('for') ? { PROJECTSETUP_ROLLOUT_TIMEOUT: '5' } : {};
  const { statuses, first } = await box.rollout(['bad', 'good'], ['--jobs', '1'], env);
  expect([statuses, first.error.message, box.tip('bad')]).toEqual([
    ['failed', 'clean'],
    expect.stringContaining(message),
    '',
  ]);
  expect(first.error.hint ?? '').not.toMatch(/--skip|files were written/);
});

test('--from reads a list as people save it, and a repository that stands twice is visited once', async () => {
  const box = await fleet();
  await box.project('a');
  await box.project('b');
  const list = `\ufeff# ours\r\n\r\n  ${box.address('b')}  # billing\r\n"${box.bare('a')}"\r\n${box.address('b')}#dev\r\n`;
  box.write('.', { 'list.txt': Buffer.from(list, 'utf16le'), 'empty.txt': '# none\n' });
  const { repositories } = await box.rollout(['a'], ['--from', 'list.txt']);
  expect(repositories.map(({ repository, status }) => [repository, status])).toEqual([
    [box.address('a'), 'current'],
    [box.address('b'), 'current'],
    [`${box.address('b')}#dev`, 'failed'],
  ]);
  for (const [flags, message] of [
    [[], 'Name the repositories'],
    [['--from', 'empty.txt'], 'empty.txt lists no repository'],
    [['--owner', 'acme'], '--owner takes'],
    [[box.address('a'), '--report', 'r.pdf'], '--report takes'],
    [[box.address('a'), '--branch', 'none'], 'no branch or tag "none"'],
  ])
    expect(await box.rollout([], flags)).toMatchObject({
      code: 2,
      error: { message: expect.stringContaining(message) },
    });
});

test.each([
  ['markers', { 'a.txt': LINES }, CLASHING, NEXT],
  ['a binary file', { a: '\0old' }, { a: '\0mine' }, { a: '\0new' }],
])('check fails on a branch with a conflict in %s, until it is resolved', async (_, templates, mine, next) => {
  const box = await fleet({ templates });
  await box.project('app', mine);
  box.evolve(next);
  expect([(await box.rollout(['app'])).statuses, (await box.rollout(['app'])).statuses]).toEqual([
    ['conflict'],
    ['conflict'],
  ]);
  const folder = box.review('app');
  expect((await box.as('check', folder)).code).toBe(3);
  expect([(await box.as('resolve --mine', folder)).code, (await box.as('check', folder)).code]).toEqual([0, 0]);
});

test("a dependency's change refreshes the lock file, also without an install in the config", async () => {
  const manifest = (dependencies) => JSON.stringify({ name: 'app', dependencies }, null, 2);
  const box = await fleet({
    templates: {
      'package.json': manifest({}),
      'lib/package.json': '{ "name": "lib", "version": "1.0.0" }',
      'Cargo.toml': 'a = 1\n',
    },
  });
  await box.project('locked', { 'Cargo.lock': '' });
  await box.exec('npm', ['install'], { cwd: 'work/locked' });
  box.publish('work/locked', 'locked');
  await box.project('unlocked');
  box.evolve({ 'package.json': manifest({ lib: 'file:lib' }), 'Cargo.toml': 'a = 2\n' });
  const { statuses, first } = await box.rollout(['locked', 'unlocked']);
  expect([statuses, first.projects[0].warnings]).toEqual([
    ['clean', 'clean'],
    ['Cargo.toml has changed. Check that Cargo.lock still fits it.'],
  ]);
  await box.exec('npm', ['ci'], { cwd: box.review('locked') });
  expect(box.exists('work/locked/node_modules/lib')).toBe(true);
  expect(box.inRemote('unlocked', 'ls-tree', '--name-only', BRANCH)).not.toContain('lock');

  const tip = box.tip('locked');
  box.evolve({ 'package.json': manifest({ lib: 'file:gone.tgz' }) });
  expect((await box.rollout(['locked'])).first).toMatchObject({
    status: 'failed',
    error: { message: expect.stringContaining('lock file could not be refreshed') },
  });
  expect(box.tip('locked')).toBe(tip);
});

test("the operator's own ignore list hides nothing, and a file that the repository ignores is named", async () => {
  const box = await fleet();
  await box.project('app', { '.gitignore': '.env\n' });
  box.write('.', { ignore: '.vscode\n' });
  box.git('.', 'config', '--global', 'core.excludesFile', box.path('ignore'));
  box.evolve({ '.vscode/a.json': '{}', '.env': 'A=1' });
  expect((await box.rollout(['app'])).first.projects[0].warnings).toEqual([
    'git ignores .env, so it is not in the commit.',
  ]);
  expect(box.onBranch('app', '.vscode/a.json')).toBe('{}');
});
