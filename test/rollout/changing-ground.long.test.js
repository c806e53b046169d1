// The repository, its request or the config change between two rollouts.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { BRANCH, fleet, LINES } from '../support/fleet.js';

const version = (word) => ({ 'a.txt': LINES.replace('two', word) });

async function rolledOut(options, edits) {
  const box = await fleet(options);
  await box.project('app', edits);
  box.evolve(version('TWO'));
  await box.rollout(['app']);
  return box;
}

test("a person's work stays on a branch whose request was merged into another branch", async () => {
  const box = await rolledOut({ kind: 'github' });
  const theirs = box.publish(box.review('app'), 'app', { fix: 'mine' });
  box.forge.end(Object.assign(box.forge.requests[0], { base: 'develop' }), 'merged');
  await box.rollout(['app']);
  expect(box.tip('app')).toBe(theirs);
});

test('a branch is not rebuilt under a request that goes into another branch', async () => {
  const box = await rolledOut({ kind: 'gitlab' });
  const tip = box.tip('app');
  box.forge.requests[0].base = 'release';
  box.evolve(version('2'));
  expect([(await box.rollout(['app'])).first.error?.message, box.tip('app')]).toEqual([
    'Its request goes into release, but the default branch is main.',
    tip,
  ]);
});

test("a dry run sees a clash with a person's commit on the branch", async () => {
  const box = await rolledOut();
  const theirs = box.publish(box.review('app'), 'app', version('mine'));
  box.evolve(version('2'));
  expect([(await box.rollout(['app'], ['--dry-run'])).statuses, box.tip('app')]).toEqual([['conflict'], theirs]);
});

test('a working copy is never taken for declined', async () => {
  const box = await rolledOut({ kind: 'github' }, { 'a.txt': LINES.replace('five', 'mine') });
  box.forge.end(box.forge.requests[0], 'closed');
  box.write('cfg', { 't/a.txt': LINES.replace('five', 'FIVE') });
  box.git('cfg', 'remote', 'add', 'origin', box.address('config'));
  const args = ['rollout', '--dir', 'cfg', box.address('app'), '--dry-run'];
  expect((await box.json(args, { env: box.forge.env })).repositories).toMatchObject([{ status: 'conflict' }]);
});

test('a project that a person merges into the branch is updated there', async () => {
  const box = await fleet();
  await box.project('app', {}, { at: ['one'] });
  box.evolve(version('TWO'));
  await box.rollout(['app']);
  fs.cpSync(box.path('work/app/one'), box.path('work/app/two'), { recursive: true });
  box.publish('work/app', 'app');
  box.git(box.review('app'), 'merge', '--no-edit', 'main');
  box.publish('work/app', 'app');
  expect([(await box.rollout(['app'])).statuses, box.onBranch('app', 'two/a.txt')]).toEqual([
    ['clean'],
    version('TWO')['a.txt'].trim(),
  ]);
});

test('a request with markers that somebody marks as ready becomes a draft again, and tells what waits', async () => {
  const box = await rolledOut({ kind: 'gitlab' }, version('mine'));
  const [request] = box.forge.requests;
  request.draft = false;
  await box.rollout(['app']);
  expect(request.draft).toBe(true);
  box.publish(box.review('app'), 'app', { fix: '' });
  box.evolve({ 'b.txt': '' });
  await box.rollout(['app']);
  expect(request.body).toContain('not on this branch yet');
});

test('the request names the answers that the branch has', async () => {
  const asking = (...questions) => ({ rest: { questions } });
  const box = await fleet({ kind: 'github' });
  await box.project('app');
  box.evolve(version('TWO'), asking({ name: 'licence', default: 'GPL' }));
  await box.rollout(['app']);
  box.publish(box.review('app'), 'app', { fix: '' });
  box.evolve(version('2'), asking({ name: 'licence', default: 'MIT' }, { name: 'port', default: '80' }));
  await box.rollout(['app']);
  expect(box.forge.requests[0].body).toMatch(/`licence` has the answer `"GPL"`\n.*`port` has the answer `"80"`/);
});

test('without a forge, a branch whose change the config has taken back is named', async () => {
  const box = await rolledOut();
  box.evolve(version('two'));
  expect((await box.rollout(['app'])).first).toMatchObject({
    status: 'current',
    reason: `${BRANCH} holds an earlier update. Delete that branch; it needs no merging.`,
  });
  expect((await box.ok(box.rolloutArguments(['app'], '--dry-run'))).all).toContain('Delete that branch');
  box.publish(box.review('app'), 'app', { fix: '' });
  expect((await box.rollout(['app'])).first.reason).toContain("Save the other people's commits");
});

test("the config's version of a binary file is pushed also where git ignores its name", async () => {
  const image = (byte) => ({ 'logo.png': Buffer.from([0, byte]) });
  const box = await fleet({ templates: image(1) });
  await box.project('app', { ...image(2), '.gitignore': '*.from-config\n' });
  box.evolve(image(3));
  await box.rollout(['app']);
  expect((await box.as('check', box.review('app'))).code).toBe(3);
});

test('a repository that refuses the push leaves its place under --limit to the next', async () => {
  const box = await fleet();
  for (const name of ['a', 'b', 'c']) await box.project(name);
  box.inRemote('a', 'config', 'receive.hideRefs', `refs/heads/${BRANCH}`);
  box.evolve(version('TWO'));
  const { repositories } = await box.rollout(['a', 'b', 'c'], ['--limit', '1']);
  expect(repositories.map(({ status, pushed }) => [status, pushed])).toEqual([
    ['failed', false],
    ['clean', true],
    ['clean', false],
  ]);
});

test.each([
  ['--run', ['--run', 'npm test'], []],
  ["a config's command", [], [{ type: 'exec', command: 'npm test', onUpdate: true }]],
])('npm test fails with its pretest in %s', async (_, flags, actions) => {
  const box = await fleet();
  await box.project('app', { 'package.json': '{ "scripts": { "pretest": "exit 1", "test": "exit 0" } }' });
  box.evolve(version('TWO'), { task: { actions } });
  expect((await box.rollout(['app'], flags)).first.error?.message).toMatch(/npm test"? exited with code 1/);
});

const manifest = (folder) => ({ 'package.json': JSON.stringify({ dependencies: { lib: `file:${folder}` } }, null, 2) });

async function locked() {
  const packages = ['a', 'b', 'c'].map((name) => [`${name}/package.json`, '{ "name": "lib", "version": "1.0.0" }']);
  const box = await fleet({ templates: { ...manifest('a'), ...Object.fromEntries(packages) } });
  await box.project('app');
  await box.exec('npm', ['install', '--package-lock-only'], { cwd: 'work/app' });
  box.publish('work/app', 'app');
  return box;
}

test('the lock file follows a dependency that a command changes', async () => {
  const box = await locked();
  const command = [
    'node',
    '-e',
    `fs.writeFileSync('package.json', '${JSON.stringify({ dependencies: { lib: 'file:c' } })}')`,
  ];
  box.evolve(version('TWO'), { task: { actions: [{ type: 'exec', command, onUpdate: true }] } });
  await box.rollout(['app']);
  expect(box.onBranch('app', 'package-lock.json')).toContain('file:c');
});

test('the lock file follows a conflict that only the branch had', async () => {
  const box = await locked();
  box.evolve(version('TWO'));
  await box.rollout(['app']);
  box.publish(box.review('app'), 'app', manifest('b'));
  box.evolve(manifest('c'));
  await box.rollout(['app']);
  await box.as('resolve --theirs', box.review('app'));
  box.publish('work/app', 'app');
  await box.rollout(['app']);
  expect(box.onBranch('app', 'package-lock.json')).toContain('file:c');
});

test("the repository's history tells a file that was moved from a copy, and a shallow clone says that it lacks that", async () => {
  const lines = (word) => Array.from({ length: 10 }, (_, index) => `${word} line ${index}\n`).join('');
  const box = await fleet({ templates: { 'example.js': lines('route'), 'log.js': lines('log') } });
  await box.project('app', { 'orders.js': `${lines('route')}orders\n` });
  box.publish('work/app', 'app', { 'example.js': null, 'log.js': null, 'log.ts': lines('log') });
  box.publish('work/app', 'app', { later: '' });
  box.evolve({ 'example.js': `new\n${lines('route')}`, 'log.js': `new\n${lines('log')}` });
  const { first } = await box.rollout(['app']);
  expect([first.status, first.projects[0].warnings]).toEqual(['clean', []]);
  expect(box.inRemote('app', 'diff', '--name-only', 'main', BRANCH)).toBe('.projectsetup.json\nlog.ts');

  box.git('.', 'clone', '--depth=1', box.address('app'), 'shallow');
  expect((await box.as('update --dry-run', 'shallow')).warnings).toEqual([
    expect.stringContaining('shallow clone, so git cannot tell what became of example.js'),
  ]);
});

test('--branch pins a project that is at that tag already', async () => {
  const box = await fleet();
  await box.project('app');
  box.inRemote('config', 'tag', 'v1');
  expect((await box.rollout(['app'], ['--branch', 'v1'])).first).toMatchObject({ status: 'clean', pushed: true });
  expect(JSON.parse(box.onBranch('app', '.projectsetup.json')).setups[0].source.ref).toBe('v1');
});

test("a conflict in one member of a workspace holds back the others' install, and is pushed", async () => {
  const manifest = (script) => ({
    'package.json.ejs': `{\n"name": "<%= setup.folder %>",\n"scripts": { "test": "${script}" }\n}\n`,
  });
  const box = await fleet({ templates: manifest('old') });
  const root = {
    'package.json': '{ "workspaces": ["packages/*"] }',
    'package-lock.json': '{}',
    'x/package.json': '{ "name": "x" }',
  };
  await box.project('app', root, { at: ['packages/a', 'packages/b'] });
  box.publish('work/app', 'app', {
    'packages/a/package.json': box.read('work/app/packages/a/package.json').replace('old', 'mine'),
  });
  box.evolve(manifest('new'), { task: { actions: [{ type: 'install', dependencies: { x: 'file:../../x' } }] } });
  expect((await box.rollout(['app'])).first).toMatchObject({
    status: 'conflict',
    pushed: true,
    projects: [{ status: 'conflict' }, { status: 'clean', due: ['npm install'] }],
  });
});

test('the advice for a branch that clashes with the default one is to merge that', async () => {
  const box = await rolledOut();
  box.publish('work/app', 'app', version('on main'));
  box.publish(box.review('app'), 'app', { fix: '' });
  const { all } = await box.run(box.rolloutArguments(['app']));
  expect([all.includes('merge the default branch into it'), all.includes('projectsetup resolve')]).toEqual([
    true,
    false,
  ]);
});

test.each([
  ['changed', [{ id: 'm', actions: [{ type: 'inject', to: 'notes', content: 'right' }] }]],
  ['dropped', []],
])("a migration that was %s after it ran on a branch with people's work is named", async (_, migrations) => {
  const box = await fleet();
  await box.project('app', { notes: 'mine\n' });
  box.evolve({}, { rest: { migrations: [{ id: 'm', actions: [{ type: 'inject', to: 'notes', content: 'wrong' }] }] } });
  await box.rollout(['app']);
  box.publish(box.review('app'), 'app', { fix: '' });
  const warnings = async (...flags) => (await box.rollout(['app'], flags)).first.projects[0].warnings;
  expect(await warnings()).toEqual([]);
  box.evolve({ more: '' }, { rest: { migrations } });
  for (const flags of [['--dry-run'], [], []])
    expect(await warnings(...flags)).toEqual([expect.stringContaining('This branch had the migration m from')]);
});

test('a choice that is gone needs an answer, even if another is the default', async () => {
  const box = await fleet();
  const offering = (...keys) => {
    const oneOf = keys.map((key, index) => ({ key, default: index === 0 }));
    box.evolve({}, { rest: { tasks: keys.map((key) => ({ key, name: key, template: 't' })), routes: { oneOf } } });
  };
  offering('api', 'lib', 'cli');
  await box.project('app');
  offering('lib', 'cli');
  expect((await box.rollout(['app'])).first).toMatchObject({ status: 'needs-answers', pushed: false });
});

test('a migration that would lose a file names it in the terminal and the report', async () => {
  const box = await fleet();
  await box.project('app', { 'a.txt': 'mine' });
  box.evolve(
    { 'a.txt': null, b: '' },
    { rest: { migrations: [{ id: 'm', actions: [{ type: 'remove', path: 'a.txt' }] }] } },
  );
  const { all } = await box.run(box.rolloutArguments(['app'], '--report', 'r.md'));
  for (const text of [all, box.read('r.md')]) expect(text).toMatch(/a\.txt \(would be removed\)\s+Nothing was changed/);
});

test("a migration that the newest commit brought to a branch with people's work is not in doubt", async () => {
  const box = await rolledOut();
  box.publish(box.review('app'), 'app', { fix: '' });
  box.evolve({}, { rest: { migrations: [{ id: 'm', actions: [{ type: 'inject', to: 'notes', content: 'z' }] }] } });
  await box.rollout(['app']);
  expect((await box.rollout(['app'])).first.projects[0]).toMatchObject({ migrations: ['m'], warnings: [] });
});
