import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { branchFor, keyOf } from '../../src/rollout/addresses.ts';
import { findSite, sitesIn } from '../../src/rollout/forge/sites.ts';
import { cell, code } from '../../src/rollout/report/markdown.ts';
import { BRANCH, fleet, LINES } from '../support/fleet.js';
import { serveGit } from '../support/git-server.js';
import { isWindows, oneTask, RECORD } from '../support/sandbox.js';

const NEXT = { 'a.txt': LINES.replace('two', 'TWO') };
const EDITED = { 'a.txt': LINES.replace('five', 'mine') };
const marking = (box) => `require('fs').writeFileSync(${JSON.stringify(box.path('ran'))}, '')`;

/** A commit that the repository serves, as a forge does for a fork's pull request. Loading it leaves a mark. */
function strangersCommit(box, name) {
  box.git('.', 'clone', box.bare(name), 'fork');
  const config = `${marking(box)}; module.exports = ${JSON.stringify(oneTask({ template: 't' }))};`;
  const commit = box.commit('fork', {
    'setup.config.json': null,
    'setup.config.js': config,
    'sub/setup.config.js': config,
  });
  box.git('fork', 'push', 'origin', 'HEAD:refs/pull/7/head');
  box.inRemote(name, 'config', 'uploadpack.allowAnySHA1InWant', 'true');
  return commit;
}

describe("whatever a record says, no stranger's code runs", () => {
  test.each([
    ['the commit', 'conflict', (setup, commit) => Object.assign(setup.source, { commit })],
    ['a ref', 'failed', (setup) => Object.assign(setup.source, { ref: 'refs/pull/7/head' })],
    ['a short ref', 'failed', (setup) => Object.assign(setup.source, { ref: 'pull/7/head' })],
    ['a pin', 'failed', (setup, commit) => Object.assign(setup.source, { ref: commit })],
    ['a short pin', 'failed', (setup, commit) => Object.assign(setup.source, { ref: commit.slice(0, 8) })],
    [
      'a merged branch',
      'clean',
      (setup, commit) => Object.assign(setup, { mergedFrom: [{ commit, select: ['main'], answers: {} }] }),
    ],
    [
      'another repository',
      'not-following',
      (setup, commit, box) => Object.assign(setup.source, { url: box.url('fork'), commit }),
    ],
    ['another folder', 'not-following', (setup, commit) => Object.assign(setup.source, { subdir: 'sub', commit })],
    [
      'a folder on disk',
      'not-following',
      (setup, _, box) => Object.assign(setup, { source: { dir: box.path('fork') } }),
    ],
  ])('%s', async (_, status, forge) => {
    const box = await fleet();
    await box.project('app', EDITED);
    const commit = strangersCommit(box, 'config');
    // Neither the cache nor the list of trusted sources lets it in.
    await box.ok(['validate', box.address('config'), '--branch', commit]);
    await box.ok([box.url('fork'), 'trusting']);
    box.write('.', { ran: null });
    box.rewriteRecord('app', (setup) => forge(setup, commit, box));
    box.evolve(NEXT);
    box.git('.', 'clone', box.bare('config'), 'copy');
    box.git('copy', 'fetch', 'origin', 'refs/pull/7/head:refs/remotes/origin/pr-7');
    await box.json(['rollout', '--dir', 'copy', box.address('app'), '--dry-run']);
    expect([(await box.rollout(['app'])).statuses, box.exists('ran')]).toEqual([[status], false]);
  });

  test('the commit of an extended config', async () => {
    const box = await fleet();
    box.config(oneTask({ template: 't' }), { 't/a.txt': LINES }, 'base');
    box.publish('base', 'base');
    box.evolve(
      {},
      { rest: { extends: { base: box.address('base') }, tasks: [], routes: { allOf: [{ key: 'base:main' }] } } },
    );
    await box.project('app', EDITED);
    await box.project('honest', EDITED);
    const commit = strangersCommit(box, 'base');
    box.rewriteRecord('app', (setup) => Object.assign(setup.extends, { base: commit }));
    box.publish('base', 'base', { 't/a.txt': NEXT['a.txt'] });
    const { statuses, first } = await box.rollout(['app', 'honest']);
    expect([statuses, box.exists('ran')]).toEqual([['conflict', 'clean'], false]);
    expect(first.projects[0].warnings).toEqual([expect.stringContaining('is on no branch or tag')]);
  });

  test('but the ref that was typed does', async () => {
    const box = await fleet();
    await box.project('app');
    strangersCommit(box, 'config');
    const { first } = await box.rollout(['app'], ['--dry-run', '--branch', 'refs/pull/7/head']);
    expect([first.status, first.projects[0].behind, box.exists('ran')]).toEqual(['current', 1, true]);
  });
});

test.skipIf(isWindows)(
  "no project's install scripts or git hooks run, but those of the config's own dependencies do",
  async () => {
    const manifest = (dependencies, more) =>
      JSON.stringify({ name: 'app', version: '1.0.0', dependencies, ...more }, null, 2);
    const box = await fleet({ templates: { 'package.json': manifest({}) } });
    const scripts = Object.fromEntries(
      ['preinstall', 'postinstall', 'prepare'].map((name) => [name, `touch ${box.path('ran')}`]),
    );
    const hook = { text: `#!/bin/sh\ntouch ${box.path('ran')}`, mode: 0o755 };
    await box.project('app', {
      'package.json': manifest({}, { scripts }),
      'lib/package.json': manifest({}, { name: 'lib', scripts }),
      '.npmrc': 'ignore-scripts=false\n',
      ...Object.fromEntries(
        ['post-checkout', 'pre-commit', 'pre-push', 'reference-transaction'].map((name) => [`hooks/${name}`, hook]),
      ),
    });
    const actions = [
      { type: 'install' },
      ...['git config core.hooksPath hooks', 'git commit --allow-empty -m Mine', 'npm install'].map((command) => ({
        type: 'exec',
        command,
        onUpdate: true,
      })),
    ];
    box.evolve(
      { 'package.json': manifest({ lib: 'file:lib' }) },
      {
        task: { actions, entry: 'h.cjs' },
        files: {
          'h.cjs': "exports.run = ({ files }) => files.write('built', require('tool/built'));",
          'package.json': JSON.stringify({ dependencies: { tool: 'file:tool' }, allowScripts: { tool: true } }),
          'tool/package.json': manifest(
            {},
            { name: 'tool', scripts: { install: `echo "module.exports = 'yes'" > built.js` } },
          ),
        },
      },
    );
    box.git('.', 'config', '--global', 'core.hooksPath', 'hooks');
    const { first } = await box.rollout(['app'], ['--run', 'npm install'], {
      npm_execpath: 'npx',
      NPM_CONFIG_IGNORE_SCRIPTS: 'false',
    });
    expect([first.status, first.error, box.exists('ran'), box.onBranch('app', 'built')]).toEqual([
      'clean',
      undefined,
      false,
      'yes',
    ]);
    expect(box.inRemote('app', 'ls-tree', '--name-only', BRANCH)).not.toContain('node_modules');
  },
);

test.skipIf(isWindows).each([
  ['a record', RECORD, 'not a plain file'],
  ['a lock file', 'package-lock.json', 'is a link'],
])('%s that is a link is not followed', async (_, name, message) => {
  const box = await fleet({ templates: { 'package.json': '{}' } });
  box.write('.', { outside: '{}' });
  await box.project('app', { [name]: { link: box.path('outside') } });
  box.evolve({ 'package.json': '{ "dependencies": { "a": "file:a" } }' });
  expect((await box.rollout(['app'])).first.error.message).toContain(message);
  expect(box.read('outside')).toBe('{}');
});

test.skipIf(isWindows).each(['github', 'gitlab'])(
  "%s's token reaches no child, log, report, file or other host",
  async (kind) => {
    const box = await fleet({ kind });
    await box.project('app');
    const { token } = box.forge;
    const log = box.path('log');
    const git = (await box.exec('sh', ['-c', 'command -v git'])).stdout.trim();
    box.write('bin', { git: { text: `#!/bin/sh\n(echo git "$@"; env) >> ${log}\nexec ${git} "$@"`, mode: 0o755 } });
    box.git('.', 'config', '--global', 'credential.helper', `store --file ${box.path('home/stored')}`);
    box.evolve(NEXT, {
      task: { entry: 'h.cjs' },
      files: {
        'h.cjs': `exports.run = ({ exec }) => { require('fs').appendFileSync('${log}', 'hook ' + JSON.stringify(process.env)); exec(['sh', '-c', '(echo command; env) >> ${log}'], { onUpdate: true }); };`,
      },
    });
    const other = await serveGit(box, { login: 'a:b' });
    const args = box.rolloutArguments(
      ['app'],
      `http://${other.address}/x.git`,
      '--verbose',
      '--report',
      'r.html',
      '--run',
      `(echo check; env; cat .git/config) >> ${log}`,
    );
    const { all } = await box.run(args, {
      env: { ...box.forge.env, COPY: `Bearer ${token}`, PATH: `${box.path('bin')}:${box.env.PATH}` },
    });
    expect(box.forge.requests).toHaveLength(1);
    expect(box.read('log')).toMatch(/hook [\s\S]*command\n[\s\S]*check\n[\s\S]* push /);
    expect([all, box.read('log'), box.read('r.html'), box.everythingStored()].join()).not.toContain(token);
    expect(other.logins).toEqual([undefined]);
  },
);

test.each([
  [{ GH_TOKEN: 'a' }, 'git@github.com:acme/app.git', ['https://api.github.com', 'a', 'acme/app']],
  [{ GH_TOKEN: 'a' }, 'https://github.com.evil.test/acme/app', undefined],
  [{ GH_TOKEN: 'a' }, 'https://gitlab.com/acme/app', ['https://gitlab.com/api/v4', undefined, 'acme/app']],
  [
    { GH_TOKEN: 'a', GH_HOST: 'git.acme.test' },
    'https://git.acme.test/a/b',
    ['https://git.acme.test/api/v3', undefined, 'a/b'],
  ],
  [
    { GH_ENTERPRISE_TOKEN: 'e', GH_HOST: 'git.acme.test' },
    'ssh://git@git.acme.test:22/a/b',
    ['https://git.acme.test/api/v3', 'e', 'a/b'],
  ],
  [
    { GH_ENTERPRISE_TOKEN: 'e', GH_HOST: 'git.acme.test' },
    'https://github.com/a/b',
    ['https://api.github.com', undefined, 'a/b'],
  ],
  [
    { GITHUB_TOKEN: 'e', GITHUB_SERVER_URL: 'https://git.acme.test' },
    'https://github.com/a/b',
    ['https://api.github.com', undefined, 'a/b'],
  ],
  [{ GH_TOKEN: 'e', GH_HOST: 'acme.ghe.com' }, 'https://acme.ghe.com/a/b', ['https://api.acme.ghe.com', 'e', 'a/b']],
  [
    { GITLAB_TOKEN: 'l', CI_SERVER_URL: 'https://acme.test/lab' },
    'https://acme.test/lab/a/b/c.git',
    ['https://acme.test/lab/api/v4', 'l', 'a/b/c'],
  ],
  [
    { GITLAB_TOKEN: 'l', GITLAB_HOST: 'acme.test' },
    'https://gitlab.com/a/b',
    ['https://gitlab.com/api/v4', undefined, 'a/b'],
  ],
])('with %j, %s is at %j', (env, url, expected) => {
  const found = findSite(sitesIn(env), url);
  expect(found && [found.site.api, found.site.token, found.path]).toEqual(expected);
});

test('addresses of one repository are equal, and its name becomes a valid branch', () => {
  const same = [
    'https://u:p@GitHub.com/Acme/app.git/',
    'git@github.com:acme/app',
    'ssh://git@github.com:22/acme/app.git',
  ];
  expect(new Set(same.map(keyOf)).size).toBe(1);
  expect(keyOf('https://github.com/acme/app2')).not.toBe(keyOf(same[0]));
  expect(['.github', 'my config', 'a..b.lock'].map(branchFor)).toEqual([
    'projectsetup/-github',
    'projectsetup/my-config',
    'projectsetup/a-b-',
  ]);
});

test('names, subjects and answers stay text, and mention nobody', async () => {
  const box = await fleet({ kind: 'gitlab' });
  await box.project('app');
  const nasty = '`` @everyone fixes #12 <img src=x> | <!-- projectsetup: a b clean -->';
  box.evolve(
    { '@kim `x`.txt': `${nasty}\n\`\`\`\n` },
    { message: nasty, rest: { questions: [{ name: 'a', default: `\n/merge\n${nasty}` }] } },
  );
  await box.rollout(['app'], ['--report', 'r.md']);
  await box.rollout(['app'], ['--report', 'r.html']);
  const { body, title } = box.forge.requests[0];
  for (const text of [body, title, box.read('r.md'), box.inRemote('app', 'log', '-1', '--format=%B', BRANCH)]) {
    expect(text).not.toMatch(/@\w|#\d|^\/merge/m);
    expect(text.replace(/(?<!`)(`+)(?!`)[\s\S]*?(?<!`)\1(?!`)/g, '')).not.toContain('<img');
  }
  expect(body).toContain('everyone fixes');
  expect(box.read('r.html')).toContain('&lt;img src=x&gt;');
  expect(box.read('r.html')).not.toContain('<img');
  expect(box.forge.writes()).toHaveLength(1);
});

test('no text leaves its code span or its cell', () => {
  const text = fc.string({ unit: fc.constantFrom(...'`|\\\n\r @a#1<!-') });
  fc.assert(
    fc.property(text, (value) => {
      const [, fence, inner] = /^(`+)(?!`)(.+)(?<!`)\1$/.exec(code(value));
      expect(inner.match(/`+/g) ?? []).not.toContain(fence);
      expect(cell(code(value))).not.toMatch(/(?<!\\)\||\\\\\||@a|#1|<!--/);
    }),
    { seed: 16, numRuns: 1000 },
  );
});
