import { createServer } from 'node:http';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { BRANCH, fleet, LINES } from '../support/fleet.js';
import { CLI, isWindows } from '../support/sandbox.js';
import { listen } from '../support/servers.js';

const version = (word) => ({ 'a.txt': LINES.replace('two', word) });

describe.each(['github', 'gitlab'])('on %s', (kind) => {
  async function behind(edits, options) {
    const box = await fleet({ kind, ...options });
    await box.project('app', edits);
    box.evolve(version('TWO'), { message: 'Shout two' });
    return [box, box.forge];
  }

  test('one request is opened, tells what happened, and is refreshed around what people wrote', async () => {
    const [box, forge] = await behind({ 'b.txt': null }, { templates: { 'a.txt': LINES, 'b.txt': 'b' } });
    const commit = box.evolve({ 'b.txt': 'B' }, { rest: { questions: [{ name: 'team', default: 'core' }] } });
    forge.requests.push({
      path: 'acme/app',
      branch: BRANCH,
      number: 1,
      state: 'open',
      title: 'A fork',
      body: '',
      isFork: true,
    });
    const { code, first } = await box.rollout(['app']);
    expect([code, first.request]).toEqual([
      0,
      { number: 2, url: expect.stringContaining('/acme/app/'), draft: false, action: 'opened' },
    ]);
    const request = forge.requests[1];
    expect(request).toMatchObject({
      branch: BRANCH,
      base: 'main',
      title: `Update from config (${commit.slice(0, 7)})`,
    });
    for (const part of [
      /commits\n\n.*Next version.*\n.*Shout two/,
      /What changed\n\n- `a.txt` updated/,
      /What was kept\n\n- `b.txt`: `you deleted/,
      /`team` took its default, `"core"`/,
    ])
      expect(request.body).toMatch(part);

    const writes = forge.writes().length;
    expect((await box.rollout(['app'])).first).toMatchObject({ pushed: false, request: { action: 'none' } });
    expect((await box.rollout(['app'], ['--dry-run'])).first.request.number).toBe(2);
    expect(forge.writes()).toHaveLength(writes);

    Object.assign(request, {
      title: 'chore: our title',
      draft: true,
      body: `Above\r\n${request.body.replaceAll('\n', '\r\n')}\r\nBelow`,
    });
    box.evolve(version('2'), { message: 'A digit' });
    expect((await box.rollout(['app'])).first.request).toMatchObject({ number: 2, action: 'updated' });
    expect(request).toMatchObject({
      title: 'chore: our title',
      draft: true,
      body: expect.stringMatching(/A digit[\s\S]*Above\s+Below$/),
    });
    expect([forge.requests.length, request.body.match(/Shout two/g).length]).toEqual([2, 1]);
  });

  test('a request with markers is a draft that says so first, before they are pushed, and until they are resolved', async () => {
    const [box, forge] = await behind({ 'a.txt': LINES.replace('five', 'mine') });
    await box.rollout(['app']);
    const [request] = forge.requests;
    box.evolve({ 'a.txt': LINES.replace('five', 'FIVE') });
    const draftAtPush = [];
    forge.onGit = (url) => url.endsWith('/git-receive-pack') && draftAtPush.push(request.draft);
    expect((await box.rollout(['app'])).code).toBe(3);
    expect([draftAtPush, request.title]).toEqual([[true], expect.stringMatching(/^Conflicts: /)]);
    expect(request.body).toMatch(/^## Do not merge yet: conflicts in 1 file.*\n\n- `a.txt`[\s\S]*projectsetup resolve/);

    await box.as('resolve --mine', box.review('app'));
    const theirs = box.publish('work/app', 'app');
    expect([(await box.rollout(['app'])).code, box.tip('app')]).toEqual([0, theirs]);
    expect(request).toMatchObject({
      draft: false,
      title: expect.stringMatching(/^Update/),
      body: expect.not.stringContaining('Do not merge'),
    });
  });

  test('a closed request is declined until the config moves on', async () => {
    const [box, forge] = await behind();
    await box.rollout(['app']);
    forge.end(forge.requests[0], 'closed');
    box.inRemote('app', 'branch', '-D', BRANCH);
    box.publish('work/app', 'app', { other: '' });
    for (const flags of [[], ['--dry-run']])
      expect(await box.rollout(['app'], flags)).toMatchObject({
        code: 0,
        first: { status: 'declined', request: { number: 1 } },
      });
    expect([box.tip('app'), forge.requests.length]).toEqual(['', 1]);
    box.evolve(version('2'));
    expect((await box.rollout(['app'])).first).toMatchObject({
      status: 'clean',
      request: { number: 2, action: 'opened' },
    });
  });

  test('a request for a change that the config took back is closed, which declines nothing', async () => {
    const [box, forge] = await behind();
    await box.rollout(['app']);
    const wanted = box.tip('config', 'main');
    box.evolve(version('two'));
    expect((await box.rollout(['app'], ['--dry-run'])).first).toMatchObject({
      reason: expect.stringContaining('has taken back'),
      request: { action: 'none' },
    });
    expect((await box.rollout(['app'])).first).toMatchObject({ status: 'current', request: { action: 'closed' } });
    box.inRemote('config', 'update-ref', 'refs/heads/main', wanted);
    await box.rollout(['app']);
    expect(forge.requests.map(({ state }) => state)).toEqual(['closed', 'open']);
  });

  test.each(['fails', 'is killed', 'loses its reply'])(
    'a run whose request %s after the push is finished by the next',
    async (how) => {
      const [box, forge] = await behind();
      const running = box.run(box.rolloutArguments(['app']), { env: forge.env });
      forge.intercept = ({ method }, answer) => {
        if (method !== 'POST') return undefined;
        if (how === 'is killed') running.child.kill('SIGKILL');
        if (how === 'loses its reply') answer();
        return [502, { message: 'Down' }];
      };
      expect((await running).code).toBe(how === 'is killed' ? null : 1);
      const tip = box.tip('app');
      forge.intercept = undefined;
      expect((await box.rollout(['app'])).first).toMatchObject({
        status: 'clean',
        pushed: false,
        commit: tip,
        request: { number: 1 },
      });
      expect(forge.requests).toHaveLength(1);
    },
  );

  test('a request that appears during the run is taken over', async () => {
    const [box, forge] = await behind();
    forge.onGit = (url) =>
      url.endsWith('/git-receive-pack') &&
      forge.requests.push({
        path: 'acme/app',
        branch: BRANCH,
        number: 1,
        state: 'open',
        draft: false,
        title: 'Mine',
        body: 'Hello',
      });
    expect((await box.rollout(['app'])).first.request).toMatchObject({ number: 1, action: 'updated' });
    expect(forge.requests).toEqual([
      expect.objectContaining({ title: 'Mine', body: expect.stringMatching(/Shout two[\s\S]*Hello$/) }),
    ]);
  });

  test("--owner takes every page, waits out a rate limit, leaves out what is archived, and finds a person's too", async () => {
    const [box, forge] = await behind();
    const deep = kind === 'gitlab' ? 'acme/team/deep' : 'acme/deep';
    for (const name of ['old', 'zoo', deep, 'kim/own'])
      box.git('.', 'clone', '--bare', box.bare('app'), box.bare(name));
    Object.assign(forge, { archived: ['acme/old'], limited: 1 });
    const { repositories } = await box.rollout([], ['--owner', `${kind}:acme`, '--owner', `${kind}:kim`]);
    expect(repositories.map(({ repository, status }) => [repository, status])).toEqual(
      ['app', 'config', deep, 'zoo', 'kim/own'].map((name) => [
        box.address(name),
        name === 'config' ? 'not-following' : 'clean',
      ]),
    );
    expect([forge.calls[0].status, forge.calls[1].at - forge.calls[0].at >= 990]).toEqual([
      kind === 'github' ? 403 : 429,
      true,
    ]);
    expect(forge.requests).toHaveLength(4);
    expect(await box.rollout([], ['--owner', `${kind}:nobody`])).toMatchObject({
      code: 1,
      error: { message: expect.stringContaining('404') },
    });
  });

  test('a wrong or missing token is named, and nothing is pushed', async () => {
    const [box, forge] = await behind();
    const name = kind === 'github' ? 'GITHUB_TOKEN' : 'GITLAB_TOKEN';
    const withLogin = (each) => box.address(each).replace('//', `//me:${forge.token}@`);
    const attempt = (token) =>
      box.run(['rollout', withLogin('config'), withLogin('app')], { env: { ...forge.env, [name]: token } });
    expect(await attempt('wrong-token')).toMatchObject({
      code: 1,
      all: expect.stringMatching(/answered 401[\s\S]*Check the token in G/),
    });
    expect(await attempt('')).toMatchObject({
      code: 1,
      all: expect.stringContaining('There is no token for 127.0.0.1'),
    });
    expect(box.tip('app')).toBe('');
  });

  test.each(['link', 'location'])('a %s to another origin is not followed', async (header) => {
    const [box, forge] = await behind();
    const heard = [];
    const other = `http://127.0.0.1:${await listen(createServer((request, response) => heard.push(request.url) && response.end('[]')))}/api/v3/x`;
    forge.intercept = () =>
      header === 'link' ? [200, [], { link: `<${other}>; rel="next"` }] : [307, {}, { location: other }];
    expect((await box.rollout(['app'])).first.error.message).toContain('does not get its token');
    expect(heard).toEqual([]);
  });
});

test('a text that would be too long is shortened', async () => {
  const box = await fleet({ kind: 'github' });
  await box.project('app');
  box.evolve(
    Object.fromEntries(
      Array.from({ length: 300 }, (_, index) => [`${'é'.repeat(100)}/${'ü'.repeat(100)}${index}`, '']),
    ),
  );
  expect((await box.rollout(['app'])).code).toBe(0);
  expect(box.forge.requests[0].body).toContain('… and 270 more');
});

test('where GitHub has no drafts, the title tells of the conflicts', async () => {
  const box = await fleet({ kind: 'github' });
  await box.project('app', version('mine'));
  box.forge.hasNoDrafts = true;
  for (const word of ['TWO', '2']) {
    box.evolve(version(word));
    expect(await box.rollout(['app'])).toMatchObject({
      code: 3,
      warnings: [expect.stringContaining('cannot have drafts')],
    });
  }
  expect(box.forge.requests).toEqual([
    expect.objectContaining({ draft: false, title: expect.stringMatching(/^Conflicts: /) }),
  ]);
});

test('a push that lacks the workflow scope says so', async () => {
  const box = await fleet({ kind: 'github' });
  await box.project('app');
  box.evolve({ '.github/workflows/ci.yml': 'on: push\n' });
  box.write(box.bare('app'), {
    'hooks/pre-receive': { text: '#!/bin/sh\necho "refusing to update workflow ci.yml" >&2; exit 1', mode: 0o755 },
  });
  expect((await box.rollout(['app'])).first.error.hint).toContain('"workflow" scope');
});

test('the config is fetched once for each commit, however many repositories there are', async () => {
  const fetchesFor = async (names) => {
    box.forge.gitCalls.length = 0;
    await box.rollout(names, ['--dry-run'], { PROJECTSETUP_HOME: box.path(`home${names.length}`) });
    return box.forge.gitCalls.filter((url) => url.startsWith('/acme/config.git/info/refs')).length;
  };
  const box = await fleet({ kind: 'github' });
  await box.project('a', { 'a.txt': `${LINES}mine\n` });
  for (const name of 'bcde') box.git('.', 'clone', '--bare', box.bare('a'), box.bare(name));
  box.evolve(version('TWO'));
  // Its refs, its history, and the two commits.
  expect([await fetchesFor(['a']), await fetchesFor([...'abcde'])]).toEqual([4, 4]);
});

test.skipIf(isWindows)("the commands in init's workflows report the impact, and roll out", async () => {
  const box = await fleet({ kind: 'github' });
  await box.project('app', version('mine'));
  await box.ok('init starter');
  box.write('bin', { projectsetup: { text: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, mode: 0o755 } });
  const env = {
    ...{
      PATH: `${box.path('bin')}:${box.env.PATH}`,
      GH_TOKEN: box.forge.token,
      GITHUB_SERVER_URL: box.forge.url,
      RUNNER_TEMP: box.root,
    },
    ...{
      GITHUB_REPOSITORY: 'acme/config.git',
      GITHUB_REPOSITORY_OWNER: 'acme',
      GITHUB_STEP_SUMMARY: box.path('summary'),
    },
  };
  const runStep = (job) => {
    const { steps } = parse(box.read(`starter/.github/workflows/${job}.yml`)).jobs[job];
    return box.exec('bash', ['-e', '-c', steps.find(({ run }) => run?.includes('projectsetup rollout')).run], {
      cwd: 'cfg',
      env,
    });
  };
  box.git('cfg', 'remote', 'add', 'origin', box.address('config'));
  box.write('cfg/t', version('TWO'));
  expect((await runStep('impact')).stdout).toContain('::warning::');
  expect([box.read('summary'), box.tip('app')]).toEqual([expect.stringContaining('`a.txt` in 1 project'), '']);
  box.evolve({});
  await runStep('rollout');
  expect([box.forge.requests[0].draft, box.exists('cfg/rollout.html')]).toEqual([true, true]);
});

test.each(['github', undefined])(
  '--limit gives new requests to the first repositories, and --shard parts them (%s)',
  async (kind) => {
    const box = await fleet({ kind });
    await box.project('a');
    const names = [...'abcde'];
    for (const name of names.slice(1)) box.git('.', 'clone', '--bare', box.bare('a'), box.bare(name));
    const pushedWith = async (...flags) =>
      (await box.rollout(names, flags)).repositories
        .map(({ pushed, postponed }) => (postponed ? '-' : Number(pushed)))
        .join('');
    box.evolve(version('TWO'));
    expect([await pushedWith('--limit', '2'), await pushedWith('--limit', '2')]).toEqual(['11---', '0011-']);
    box.evolve(version('2'));
    expect([await pushedWith('--limit', '0'), box.tip('e'), box.forge?.requests.length ?? 4]).toEqual(['1111-', '', 4]);

    const given = kind ? ['--owner', 'github:acme'] : [...names, 'config'].map(box.address);
    const shards = await Promise.all(
      ['1/2', '2/2'].map((shard) => box.rollout([], [...given, '--dry-run', '--shard', shard])),
    );
    expect(shards.flatMap(({ repositories }) => repositories.map(({ repository }) => repository)).sort()).toEqual(
      [...names, 'config'].map(box.address).sort(),
    );
  },
);
