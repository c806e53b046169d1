import { expect, test } from 'vitest';
import { BRANCH, fleet, LINES } from '../support/fleet.js';

const version = (word) => ({ 'a.txt': LINES.replace('two', word) });

async function rolledOut(options) {
  const box = await fleet(options);
  await box.project('app');
  box.evolve(version('TWO'));
  await box.rollout(['app']);
  return box;
}

const parentsOf = (box) => box.inRemote('app', 'log', '-1', '--format=%P', BRANCH).split(' ');

test('a second run changes nothing, and a branch of our own is rebuilt on the default branch', async () => {
  const box = await rolledOut();
  const before = box.snapshot('remotes');
  expect((await box.rollout(['app'], [], { GIT_COMMITTER_DATE: '2030-01-01T00:00:00Z' })).first).toMatchObject({
    status: 'clean',
    pushed: false,
    commit: box.tip('app'),
  });
  expect(box.snapshot('remotes')).toEqual(before);

  const main = box.publish('work/app', 'app', { 'mine.txt': '' });
  box.evolve(version('2'));
  await box.rollout(['app']);
  expect([parentsOf(box), box.onBranch('app', 'a.txt')]).toEqual([[main], LINES.replace('two', '2').trim()]);
});

test.each([
  ['pushed to it', ['commit', '-m', 'Fix'], { fix: 'mine' }],
  ['amended its files', ['commit', '--amend', '--no-edit'], { fix: 'mine' }],
  ['amended its message', ['commit', '--amend', '--no-edit', '--signoff'], {}],
  ['only taken it over', ['commit', '--amend', '--no-edit', '--author=Kim <kim@example.test>'], {}],
])('once a person has %s, commits are only added on top', async (_, command, files) => {
  const box = await rolledOut();
  const folder = box.review('app');
  box.write(folder, files);
  box.git(folder, 'add', '--all');
  box.git(folder, ...command);
  box.git(folder, 'push', '--force', box.address('app'), BRANCH);
  box.inRemote('app', 'config', 'receive.denyNonFastForwards', 'true');
  let tip = box.tip('app');
  expect((await box.rollout(['app'])).first).toMatchObject({ status: 'clean', pushed: false, commit: tip });
  for (const word of ['2', 'II']) {
    box.evolve(version(word));
    expect((await box.rollout(['app'])).statuses).toEqual(['clean']);
    expect([parentsOf(box), box.onBranch('app', 'a.txt')]).toEqual([[tip], LINES.replace('two', word).trim()]);
    tip = box.tip('app');
  }
});

test("a person's push during the run is not overwritten", async () => {
  const box = await rolledOut({ kind: 'gitlab' });
  box.evolve(version('2'));
  let theirs;
  box.forge.onGit = (url) => {
    if (url.endsWith('service=git-receive-pack')) theirs ??= box.publish(box.review('app'), 'app', { fix: '' });
  };
  expect((await box.rollout(['app'])).first).toMatchObject({
    status: 'failed',
    error: { hint: expect.stringContaining('pushed to it meanwhile') },
  });
  expect(box.tip('app')).toBe(theirs);
  expect([(await box.rollout(['app'])).statuses, parentsOf(box)]).toEqual([['clean'], [theirs]]);
});

test.each([
  ['merged', ['merge', '--no-ff', '--no-edit']],
  ['squashed', ['merge', '--squash']],
])(
  "after a person's branch was %s and left standing, the next update starts from the default branch",
  async (_, merge) => {
    const box = await rolledOut();
    const theirs = box.publish(box.review('app'), 'app', { fix: '' });
    box.git('work/app', 'checkout', 'main');
    box.git('work/app', ...merge, BRANCH);
    box.publish('work/app', 'app');
    box.publish('work/app', 'app', { later: '' });
    expect((await box.rollout(['app'])).statuses).toEqual(['current']);
    box.evolve(version('2'));
    expect((await box.rollout(['app'])).statuses).toEqual(['clean']);
    expect(box.inRemote('app', 'diff', '--name-only', `main...${BRANCH}`)).toBe('.projectsetup.json\na.txt');
    expect([
      box.inRemote('app', 'merge-base', theirs, BRANCH),
      box.inRemote('app', 'merge-base', 'main', BRANCH),
    ]).toEqual([theirs, box.tip('app', 'main')]);
  },
);

test('markers that a person has left on the branch are not merged over', async () => {
  const box = await fleet();
  await box.project('app', version('mine'));
  box.evolve(version('TWO'));
  await box.rollout(['app']);
  const theirs = box.publish(box.review('app'), 'app', { fix: '' });
  box.evolve(version('2'));
  expect([(await box.rollout(['app'])).statuses, box.tip('app')]).toEqual([['conflict'], theirs]);
});

test("the default branch is never pushed to, by its name or by the config's commands", async () => {
  const box = await fleet();
  const main = await box.project('app');
  await box.project('odd');
  box.inRemote('odd', 'branch', '--move', 'main', BRANCH);
  const odd = box.tip('odd');
  const actions = ['git commit --all --message Mine', 'git push origin HEAD:main'].map((command) => ({
    type: 'exec',
    command,
    onUpdate: true,
    optional: true,
  }));
  box.evolve(version('TWO'), { task: { actions } });
  expect((await box.rollout(['app', 'odd'])).statuses).toEqual(['clean', 'failed']);
  expect([box.tip('app', 'main'), parentsOf(box), box.tip('odd')]).toEqual([main, [main], odd]);
});

test('without a git identity, it commits under its own name and knows that commit again', async () => {
  const box = await fleet();
  await box.project('app');
  box.evolve(version('TWO'));
  box.write('.', { gitconfig: '' });
  const pushed = async () => (await box.rollout(['app'])).first;
  expect([(await pushed()).pushed, await pushed()]).toEqual([
    true,
    expect.not.objectContaining({ reason: expect.anything() }),
  ]);
  expect(box.inRemote('app', 'log', '-1', '--format=%an', BRANCH)).toBe('projectsetup');
});

test('an update that a person reverted on the branch is not made again until the config moves on', async () => {
  const box = await rolledOut();
  box.git(box.review('app'), 'revert', '--no-edit', 'HEAD');
  const theirs = box.publish('work/app', 'app');
  expect([(await box.rollout(['app'])).statuses, box.tip('app')]).toEqual([['declined'], theirs]);
  box.evolve(version('2'));
  expect([(await box.rollout(['app'])).statuses, parentsOf(box)]).toEqual([['clean'], [theirs]]);
});

test("a person's branch that no longer merges with the default branch is a conflict", async () => {
  const box = await rolledOut({ kind: 'github' });
  box.publish(box.review('app'), 'app', { fix: '' });
  box.git('work/app', 'checkout', 'main');
  box.publish('work/app', 'app', version('on main'));
  const { first } = await box.rollout(['app']);
  expect([first.status, first.projects[0].files[0].reason, box.forge.requests[0].draft]).toEqual([
    'conflict',
    expect.stringContaining('merge it into this branch'),
    true,
  ]);
});

test('a request for another ref is neither closed nor told to be this update', async () => {
  const box = await fleet({ kind: 'github' });
  await box.project('app');
  box.git('cfg', 'checkout', '-b', 'next');
  box.evolve(version('next'));
  await box.rollout(['app'], ['--branch', 'next']);
  expect([(await box.rollout(['app'])).statuses, box.forge.requests[0].state]).toEqual([['current'], 'open']);
  box.publish(box.review('app'), 'app', { fix: '' });
  box.git('cfg', 'checkout', 'main');
  box.evolve({ 'b.txt': '' });
  expect((await box.rollout(['app'])).first.error.message).toContain('follows another ref');
  expect(box.forge.writes()).toHaveLength(1);
});

test("a change that the config takes back is taken back on a person's branch too", async () => {
  const box = await rolledOut({ kind: 'gitlab' });
  const theirs = box.publish(box.review('app'), 'app', { fix: '' });
  box.evolve(version('two'));
  await box.rollout(['app']);
  expect([parentsOf(box), box.onBranch('app', 'a.txt')]).toEqual([[theirs], LINES.trim()]);
});

test('two configs of one repository each get a branch', async () => {
  const box = await fleet();
  const publishBoth = (text) =>
    box.publish(
      'cfg',
      'config',
      Object.fromEntries(
        ['web', 'api'].flatMap((name) => [
          [`${name}/setup.config.json`, box.read('cfg/setup.config.json')],
          [`${name}/t/a.txt`, text],
        ]),
      ),
    );
  publishBoth('old');
  for (const name of ['web', 'api']) await box.project('mono', {}, { at: [name], flags: ['--subdir', name] });
  publishBoth('new');
  for (const name of ['web', 'api']) {
    expect((await box.rollout(['mono'], ['--subdir', name])).first.branch).toBe(`${BRANCH}-${name}`);
    expect(box.inRemote('mono', 'diff', '--name-only', 'main', `${BRANCH}-${name}`)).toBe(
      `${name}/.projectsetup.json\n${name}/a.txt`,
    );
  }
});

test('a moved file is committed also where git ignores it, and an untouched one keeps its line ends', async () => {
  const box = await fleet();
  await box.project('app', { 'old.txt': 'a\r\nb\r\n', ...version('mine') });
  box.write('work/app', { '.gitignore': 'build/\n', '.gitattributes': '*.txt text\n' });
  box.git('work/app', 'add', '.gitignore', '.gitattributes');
  box.git('work/app', 'commit', '-m', 'Settings');
  box.git('work/app', 'push', box.address('app'), 'main');
  box.evolve(
    { 'a.txt': null, 'build/a.txt': LINES },
    {
      task: { actions: [{ type: 'exec', command: ['node', '-e', "fs.utimesSync('old.txt', 1, 1)"], onUpdate: true }] },
    },
  );
  await box.rollout(['app']);
  expect(box.inRemote('app', 'diff', '--name-status', 'main', BRANCH)).toBe(
    'M\t.projectsetup.json\nR100\ta.txt\tbuild/a.txt',
  );
});

test('a change to a file that git ignores is named, also by the run that finishes the request', async () => {
  const box = await fleet({ kind: 'github', templates: { '.env': 'A=1\n', 'a.txt': LINES } });
  await box.project('app', { '.gitignore': '.env\nlocal\n', '.env': null });
  box.evolve({ '.env': 'A=1\nB=2\n', local: '', ...version('TWO') });
  box.forge.intercept = ({ method }) => (method === 'POST' ? [500, {}] : undefined);
  await box.rollout(['app']);
  box.forge.intercept = undefined;
  await box.rollout(['app']);
  expect(box.forge.requests[0].body).toMatch(/has changed .env, which git ignores[\s\S]*git ignores local/);
  expect((await box.rollout(['app'], ['--run', 'exit 1'])).statuses).toEqual(['failed']);
});

test('the lock file is refreshed once a conflict in package.json is resolved', async () => {
  const manifest = (dependencies) => JSON.stringify({ dependencies }, null, 2);
  const packages = Object.fromEntries(
    ['a', 'b', 'c'].map((name) => [`${name}/package.json`, '{ "name": "lib", "version": "1.0.0" }']),
  );
  const box = await fleet({ templates: { 'package.json': manifest({ lib: 'file:a' }), ...packages } });
  await box.project('app', { 'package.json': manifest({ lib: 'file:b' }) });
  await box.exec('npm', ['install', '--package-lock-only'], { cwd: 'work/app' });
  box.publish('work/app', 'app');
  box.evolve({ 'package.json': manifest({ lib: 'file:c' }) });
  expect((await box.rollout(['app'])).statuses).toEqual(['conflict']);
  await box.as('resolve --theirs', box.review('app'));
  box.publish('work/app', 'app');
  expect([(await box.rollout(['app'])).first.pushed, (await box.rollout(['app'])).first.pushed]).toEqual([true, false]);
  expect(box.onBranch('app', 'package-lock.json')).toContain('file:c');
});
