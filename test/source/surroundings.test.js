import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { CLI, isWindows, oneTask, sandbox } from '../support/sandbox.js';

const writing = (content) => oneTask({ actions: [{ type: 'write', to: 'f', content }] });
const ready = (config = writing('x'), files = {}) => {
  const box = sandbox();
  box.config(config, files);
  return Object.assign(box, { first: box.commit() });
};

describe("the caller's variables", () => {
  test("in a git hook, no command of the config acts on the hook's repository", async () => {
    const commit = ['git init', 'git add --all', 'git commit -m first'].map((command) => ({ type: 'exec', command }));
    const hook =
      "import { execSync } from 'node:child_process'; export const afterAll = () => void execSync('git commit --allow-empty -m second');";
    const box = ready(oneTask({ actions: commit, entry: 'e.mjs' }), { 'e.mjs': hook });
    const before = box.commit('host', { mine: 'work' });
    await box.ok('--dir cfg app', {
      env: { GIT_DIR: box.path('host/.git'), GIT_INDEX_FILE: box.path('host/.git/index') },
    });
    expect([box.git('host', 'rev-parse', 'HEAD'), box.git('app', 'log', '--format=%s')]).toEqual([
      before,
      'second\nfirst',
    ]);
  });

  test.each([
    ["a launcher's gives way to the project's .npmrc", { npm_execpath: 'pnpm.cjs' }, 'own'],
    ["the user's own stays", {}, 'given'],
  ])('of two settings, %s', async (_, launcher, expected) => {
    const script = "require('fs').writeFileSync('f', process.env.npm_config_tag ?? 'own')";
    const box = ready(
      oneTask({
        actions: [
          { type: 'write', to: '.npmrc', content: 'tag=own' },
          { type: 'exec', command: ['node', '-e', script] },
        ],
      }),
    );
    await box.ok('--dir cfg app', { env: { ...launcher, npm_config_tag: 'given' } });
    expect(box.read('app/f')).toBe(expected);
  });
});

describe('git', () => {
  test.each(['refs/pull/7/head', 'pull/7/head', 'tags/web-v1.2.0', 'semver:web-v^1', 'semver:web-v1.x'])(
    'takes the ref %s',
    async (ref) => {
      const box = ready();
      box.git('cfg', 'update-ref', 'refs/pull/7/head', 'HEAD');
      box.git('cfg', 'tag', 'web-v1.2.0');
      box.commit();
      for (const tag of ['web-v2.0.0', 'api-v1.9.0', 'v1.9.0']) box.git('cfg', 'tag', tag);
      expect((await box.json([box.url(), 'app', '--branch', ref])).source.commit).toBe(box.first);
    },
  );

  test('takes a short id in a SHA-256 repository', async () => {
    const box = sandbox();
    box.git('.', 'init', '--object-format=sha256', 'cfg');
    box.config(writing('x'));
    const commit = box.commit();
    expect((await box.json([box.url(), 'app', '--branch', commit.slice(0, 8)])).source.commit).toBe(commit);
  });

  test.skipIf(isWindows).each(['gitdir:./work/', 'gitdir/i:WORK/', 'hasconfig:remote.*.url:file:///alias/**'])(
    'applies includeIf "%s"',
    async (condition) => {
      const box = ready(writing('{{ setup.user.name }}'));
      box.write('.', { 'work.inc': `[url "${box.url('.')}/"]\ninsteadOf = file:///alias/\n[user]\nname = At Work\n` });
      box.git('.', 'config', '--global', `includeIf.${condition}.path`, 'work.inc');
      await box.ok('file:///alias/cfg work/app');
      expect(box.read('work/app/f')).toBe(condition.startsWith('gitdir') ? 'At Work' : 'Test User');
      expect((await box.run('file:///alias/cfg private/app')).code === 0).toBe(!condition.startsWith('gitdir'));
    },
  );

  test('a dead submodule stops only the configs that need it', async () => {
    const box = sandbox();
    box.commit('parts', { a: 'a' });
    box.config(writing('x'), {}, 'cfg/web');
    box.config(oneTask({ template: '../vendor' }), {}, 'cfg/api');
    box.config(writing('x'));
    box.commit();
    box.git('cfg', '-c', 'protocol.file.allow=always', 'submodule', 'add', '../parts', 'vendor');
    box.commit();
    fs.renameSync(box.path('parts'), box.path('gone'));
    await box.ok([box.url(), 'a', '--subdir', 'web']);
    expect([(await box.run([box.url(), 'b', '--subdir', 'api'])).code, (await box.run([box.url(), 'c'])).code]).toEqual(
      [2, 1],
    );
    fs.renameSync(box.path('gone'), box.path('parts'));
    await box.ok([box.url(), 'c']);
    await box.ok([box.url(), 'b', '--subdir', 'api']);
    expect(box.files('b')).toEqual({ a: 'a' });
  });
});

describe.skipIf(isWindows)('the machine', () => {
  test('a full disk is called that, also while the earlier commit is fetched', async () => {
    const box = await following({ a: 'one\n1\n2\n' });
    box.write('.', { 'app/a': 'one\n1\nmine\n', 'home/cache/configs': null });
    const { commit } = box.record().source;
    box.evolve({ a: 'two\n1\n2\n' });
    const script = `#!/bin/sh\ncase "$*" in *fetch*${commit}*) echo "fatal: write error: No space left on device" >&2; exit 128;; esac\nPATH=\${PATH#*:} exec git "$@"\n`;
    box.write('bin', { git: { text: script, mode: 0o755 } });
    const result = await box.run('update app', { env: { PATH: `${box.path('bin')}:${box.env.PATH}` } });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('The disk is full') });
  });

  test('with a read-only home a dry run works, and a real one names PROJECTSETUP_HOME', async () => {
    const box = ready();
    box.write('.', { locked: {}, tool: {} });
    fs.cpSync(join(CLI, '..'), box.path('tool'), { recursive: true });
    // Nothing is read-only for root.
    const asOther = process.getuid() === 0 ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] : [];
    if (asOther.length > 0) await box.exec('chown', ['-R', '65534', box.root]);
    fs.chmodSync(box.path('locked'), 0o555);
    const run = (...args) =>
      box.start('env', [...asOther, process.execPath, 'tool/cli.cjs', box.url(), 'app', ...args], {
        env: { PROJECTSETUP_HOME: box.path('locked/home') },
      });
    expect(await run('--dry-run')).toMatchObject({ code: 0 });
    expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining('Set PROJECTSETUP_HOME') });
    expect([box.exists('app'), box.snapshot('tmp')]).toEqual([false, {}]);
  });

  test('an answers file that is a pipe has the same size limit', async () => {
    const box = ready();
    const piping = (size) =>
      box.start('bash', [
        '-c',
        `"$0" "$1" --dir cfg app --answers <(echo {}; head -c ${size} /dev/zero | tr '\\0' ' ')`,
        process.execPath,
        CLI,
      ]);
    expect(await piping(34_000_000)).toMatchObject({ code: 2, stderr: expect.stringContaining('32 MB') });
    expect((await piping(100_000)).code).toBe(0);
  });
});

test('in a template, locals can be spread and listed', async () => {
  const rest = { questions: [{ name: 'title', default: 'Owl' }] };
  const box = await following(
    {
      'f.ejs':
        '<%- JSON.stringify({ ...locals }) %> <%= locals.hasOwnProperty("title") %> <%= locals.kebabCase("a b") %>',
    },
    { rest },
  );
  expect(box.read('app/f')).toBe('{"title":"Owl"} true a-b');
});

test('an install that installs nothing says so', async () => {
  const box = sandbox();
  box.write('lib', { 'package.json': '{ "name": "lib", "version": "1.0.0" }' });
  box.config(oneTask({ actions: [{ type: 'install', devDependencies: { lib: `file:${box.path('lib')}` } }] }));
  const { warnings } = await box.json('--dir cfg app', { env: { NODE_ENV: 'production' } });
  expect(warnings).toEqual([expect.stringContaining('installed none of the packages in package.json')]);
  expect((await box.json('--dir cfg other')).warnings).toEqual([]);
});
