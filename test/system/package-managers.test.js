import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { delimiter } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BRANCH, fleet } from '../support/fleet.js';
import { oneTask, sandbox } from '../support/sandbox.js';
import { listen } from '../support/servers.js';

const cleanUps = [];
const tools = sandbox({ cleanUp: (task) => cleanUps.push(task) });
const MANAGERS = [
  ['npm', 'npm', undefined, 'package-lock.json'],
  ['pnpm', 'pnpm', 'pnpm@10', 'pnpm-lock.yaml'],
  ['yarn 1', 'yarn', 'yarn@1', 'yarn.lock'],
  ['yarn 4', 'yarn', '@yarnpkg/cli-dist@4', 'yarn.lock'],
  ['bun', 'bun', 'bun@1', 'bun.lock'],
];
/** `outer` needs `inner`. Each exports its own version, and those of what it needs. */
const PACKAGES = ['inner', 'outer'].flatMap((name) =>
  ['1.0.0', '1.1.0'].map((version) => ({ name, version, dependencies: name === 'outer' ? { inner: '^1.0.0' } : {} })),
);

beforeAll(async () => {
  for (const [label, , spec] of MANAGERS.filter((each) => each[2])) {
    tools.write(label, { 'package.json': JSON.stringify({ allowScripts: { bun: true } }) });
    await tools.exec('npm', ['install', spec], { cwd: label });
  }
  for (const manifest of PACKAGES) {
    const code = `module.exports = '${manifest.version}'${manifest.name === 'outer' ? " + ' ' + require('inner')" : ''};`;
    tools.write('pack', { 'package.json': JSON.stringify(manifest), 'index.js': code });
    await tools.exec('npm', ['pack', '--pack-destination', tools.root], { cwd: 'pack' });
  }
});
afterAll(() => {
  for (const task of cleanUps) task();
});

/** A sandbox with that package manager, and a registry on loopback that has the packages up to `registry.newest`. */
async function using(label) {
  const box = sandbox();
  const registry = { newest: '1.0.0' };
  const server = createServer(({ url, headers }, response) => {
    if (url.endsWith('.tgz')) return response.end(fs.readFileSync(tools.path(url.split('/').at(-1))));
    const versions = PACKAGES.filter(({ name, version }) => url === `/${name}` && version <= registry.newest).map(
      (manifest) => {
        const file = `${manifest.name}-${manifest.version}.tgz`;
        const shasum = createHash('sha1')
          .update(fs.readFileSync(tools.path(file)))
          .digest('hex');
        return [
          manifest.version,
          { ...manifest, dist: { shasum, tarball: `http://${headers.host}/${manifest.name}/-/${file}` } },
        ];
      },
    );
    response.writeHead(versions.length > 0 ? 200 : 404, {
      'content-type': 'application/json',
      'cache-control': 'no-store',
    });
    const time = Object.fromEntries(versions.map(([version]) => [version, '2020-01-01T00:00:00Z']));
    return response.end(
      JSON.stringify({
        name: url.slice(1),
        'dist-tags': { latest: registry.latest ?? registry.newest },
        versions: Object.fromEntries(versions),
        time,
      }),
    );
  });
  const address = `http://127.0.0.1:${await listen(server)}`;
  const own = box.path('managers');
  Object.assign(box.env, {
    PATH: tools.path(label, 'node_modules/.bin') + delimiter + box.env.PATH,
    ...{
      npm_config_registry: address,
      NPM_CONFIG_REGISTRY: address,
      npm_config_cache: own,
      npm_config_prefer_offline: 'false',
      npm_config_audit: 'false',
    },
    ...{ XDG_DATA_HOME: own, XDG_CACHE_HOME: own, XDG_STATE_HOME: own, BUN_INSTALL_CACHE_DIR: own, CI: '' },
    ...(label === 'yarn 1' && { YARN_REGISTRY: address }),
    ...(label === 'yarn 4' && {
      YARN_NPM_REGISTRY_SERVER: address,
      YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
      YARN_GLOBAL_FOLDER: own,
      YARN_ENABLE_TELEMETRY: '0',
    }),
  });
  return Object.assign(box, { registry });
}

const workspaceOf = (manager, pattern, more = {}) => ({
  'package.json': JSON.stringify({ private: true, ...(manager !== 'pnpm' && { workspaces: [pattern] }), ...more }),
  ...(manager === 'pnpm' && { 'pnpm-workspace.yaml': `packages: ["${pattern}"]\n` }),
});
const READING = { 'e.cjs': "exports.run = ({ files }) => files.write('f', require('outer'));" };

describe.each(MANAGERS)('with %s', (label, manager, _, lock) => {
  const installing = (dependencies) =>
    oneTask({
      actions: [
        {
          type: 'merge',
          to: 'package.json',
          data: { name: 'app', version: '1.0.0', devEngines: { packageManager: { name: manager } } },
        },
        { type: 'install', dependencies },
      ],
    });
  const load = async (box, cwd, name) =>
    (
      await box.exec(
        ...(label === 'yarn 4'
          ? ['yarn', ['node', '-p', `require('${name}')`]]
          : ['node', ['-p', `require('${name}')`]]),
        { cwd },
      )
    ).stdout.trim();

  test.each([true, false])(
    "a rollout refreshes the lock file, and runs none of the repository's code (install: %s)",
    async (installs) => {
      const box = await using(label);
      const member = (dependencies) => ({
        'package.json': JSON.stringify({ name: 'app', version: '1.0.0', dependencies }, null, 2),
      });
      await fleet({ box, templates: member({ inner: '^1.0.0' }) });
      await box.project('mono', workspaceOf(manager, 'apps/*'), { at: ['apps/app'] });
      await box.exec(manager, ['install'], { cwd: 'work/mono' });
      box.write('work/mono', { node_modules: null, 'apps/app/node_modules': null, '.yarn': null, '.pnp.cjs': null });
      const mark = `require('fs').writeFileSync(${JSON.stringify(box.path('ran'))}, '')`;
      const scripts = Object.fromEntries(
        ['preinstall', 'postinstall', 'prepare'].map((name) => [name, `node ${box.path('mark.cjs')}`]),
      );
      box.write('.', { 'mark.cjs': mark });
      box.publish('work/mono', 'mono', {
        'package.json': `${JSON.stringify({ ...box.readJson('work/mono/package.json'), scripts }, null, 2)}\n`,
        ...{
          '.pnpmfile.cjs': mark,
          'own-yarn.cjs': mark,
          '.npmrc': 'ignore-scripts=false\n',
          '.gitignore': '.pnp.*\n',
        },
        ...(label === 'yarn 4'
          ? { '.yarnrc.yml': 'yarnPath: own-yarn.cjs\nenableScripts: true\n' }
          : { '.yarnrc': 'yarn-path "./own-yarn.cjs"\n' }),
      });
      box.evolve(member({ inner: '^1.0.0', outer: '^1.0.0' }), {
        task: { actions: installs ? [{ type: 'install' }] : [] },
      });
      const { first } = await box.rollout(['mono'], [], { CI: 'true' });
      expect([first.status, first.error, box.exists('ran')]).toEqual(['clean', undefined, false]);
      expect(box.inRemote('mono', 'diff', '--name-only', 'main', BRANCH).split('\n')).toEqual([
        'apps/app/.projectsetup.json',
        'apps/app/package.json',
        lock,
      ]);
      expect(box.onBranch('mono', lock)).toContain('outer');
      if (label !== 'yarn 4') return;
      box.publish('work/mono', 'mono', { '.yarnrc.yml': 'plugins:\n  - own-yarn.cjs\n' });
      expect([(await box.rollout(['mono'])).first.error.message, box.exists('ran')]).toEqual([
        expect.stringContaining('names plugins'),
        false,
      ]);
    },
  );

  test('a project is installed, and updated in CI, and a bare name gets a range', async () => {
    const box = await using(label);
    box.config(installing(['inner']));
    box.commit();
    expect(await box.json([box.url(), 'app'])).toMatchObject({
      code: 0,
      warnings: [],
      commands: [{ args: [manager, 'install'], status: 'done' }],
    });
    box.config(installing(['inner', 'outer@^1']));
    box.commit();
    await box.ok('update app', { env: { CI: 'true' } });
    expect(box.readJson('app/package.json').dependencies).toEqual({ inner: '^1.0.0', outer: '^1' });
    expect([await load(box, 'app', 'outer'), box.read(`app/${lock}`).includes('latest')]).toEqual([
      '1.0.0 1.0.0',
      false,
    ]);
  });

  test.each(['packages', 'examples'])('a project in %s/ of a workspace gets its packages', async (folder) => {
    const box = await using(label);
    box.write('repo', workspaceOf(manager, 'packages/*'));
    await box.exec(manager, ['install'], { cwd: 'repo' });
    box.config(installing({ inner: '^1' }));
    expect(await box.json(`--dir cfg repo/${folder}/app`)).toMatchObject({ code: 0, warnings: [] });
    expect([await load(box, `repo/${folder}/app`, 'inner'), box.exists(`repo/${folder}/app/${lock}`)]).toEqual([
      '1.0.0',
      folder === 'examples',
    ]);
  });

  test("a bare name that a sibling has is that sibling, and not the registry's", async () => {
    const box = await using(label);
    box.write('repo', {
      ...workspaceOf(manager, 'packages/*'),
      'packages/inner/package.json': '{ "name": "inner", "version": "0.0.1" }',
      'packages/inner/index.js': "module.exports = 'own';",
    });
    box.config(installing(['inner']));
    await box.ok('--dir cfg repo/packages/app');
    expect(await load(box, 'repo/packages/app', 'inner')).toBe('own');
  });

  test("a lock file holds for an alias and a tag, and not for another member's higher version", async () => {
    const box = await using(label);
    const dependencies = { outer: 'latest', other: 'npm:inner@^1.0.0' };
    box.write('repo', workspaceOf(manager, '*'));
    box.config(
      oneTask({ entry: 'e.cjs' }),
      {
        'e.cjs': "exports.run = ({ files }) => files.write('f', `${require('outer')} ${require('other')}`);",
        'package.json': JSON.stringify({ name: 'c', version: '1.0.0', dependencies }),
      },
      'repo/cfg',
    );
    await box.exec(manager, ['install'], { cwd: 'repo' });
    // npm follows a tag whenever it changes the lock file, so the tag moves only after that.
    Object.assign(box.registry, { newest: '1.1.0', latest: '1.0.0' });
    box.write('.', { managers: null });
    box.write('repo/z', {
      'package.json': '{ "name": "z", "version": "1.0.0", "dependencies": { "inner": "1.1.0" } }',
    });
    await box.exec(manager, ['install'], { cwd: 'repo' });
    const script = "`${require('outer')} ${require('other')}`";
    const [file, ...args] = [...(label === 'yarn 4' ? ['yarn'] : []), 'node', '-p', script];
    const authors = (await box.exec(file, args, { cwd: 'repo/cfg' })).stdout.trim();
    box.write('repo', { node_modules: null, 'cfg/node_modules': null });
    box.registry.latest = '1.1.0';
    await box.ok('--dir repo/cfg app', { env: { npm_config_cache: box.path('fresh') } });
    expect([box.read('app/f'), authors]).toEqual([authors, expect.stringMatching(/^1\.0\.0 /)]);
  });

  test.each(['repo', 'repo/cfg'])(
    "the lock file holds for a config at %s, down to its dependencies' own",
    async (folder) => {
      const box = await using(label);
      if (folder !== 'repo') box.write('repo', workspaceOf(manager, '*'));
      box.config(
        oneTask({ entry: 'e.cjs' }),
        { ...READING, 'package.json': '{ "name": "c", "version": "1.0.0", "dependencies": { "outer": "^1.0.0" } }' },
        folder,
      );
      await box.exec(manager, ['install'], { cwd: 'repo' });
      for (const each of ['repo', folder]) box.write(each, { node_modules: null });
      box.registry.newest = '1.1.0';
      await box.ok(`--dir ${folder} app`, { env: { npm_config_cache: box.path('fresh') } });
      expect(box.read('app/f')).toBe('1.0.0 1.0.0');
    },
  );
});

test('an install fails when yarn 1 has passed over a member without a version', async () => {
  const box = await using('yarn 1');
  box.write('repo', { ...workspaceOf('yarn', '*'), 'yarn.lock': '' });
  box.config(oneTask({ actions: [{ type: 'install', dependencies: ['inner'] }] }));
  expect(await box.json('--dir cfg repo/app')).toMatchObject({
    code: 1,
    error: { message: expect.stringContaining('needs a "name" and a "version"') },
  });
});

test('a bare name gets its range also where NODE_ENV keeps it from being installed', async () => {
  const box = await using('npm');
  box.config(oneTask({ actions: [{ type: 'install', dependencies: ['inner'], devDependencies: ['outer'] }] }));
  await box.ok('--dir cfg app', { env: { NODE_ENV: 'production' } });
  expect(box.readJson('app/package.json').devDependencies).toEqual({ outer: '^1.0.0' });
});

describe("a config's dependencies", () => {
  async function gives(files, env) {
    const box = await using('npm');
    box.registry.newest = '1.1.0';
    box.config(oneTask({ entry: 'e.cjs' }), READING, 'repo/cfg');
    box.write(
      'repo',
      Object.fromEntries(
        Object.entries(files).map(([path, data]) => [path, typeof data === 'string' ? data : JSON.stringify(data)]),
      ),
    );
    if (env) await box.run('--dir repo/cfg first', { env });
    const { code, stderr } = await box.run('--dir repo/cfg app');
    return code === 0 ? box.read('app/f') : stderr;
  }
  const needing = (spec, more) => ({ 'cfg/package.json': { dependencies: { outer: spec }, ...more } });
  const sibling = (name, more) => ({
    [`${name}/package.json`]: { name, version: '1.0.0', ...more },
    [`${name}/index.js`]: `module.exports = 'own ${name}';`,
  });
  const [NPM, PNPM] = [workspaceOf('npm', '*'), workspaceOf('pnpm', '*')];

  // biome-ignore format: a table
  test.each([
    ['a sibling by its range', { ...NPM, ...sibling('outer'), ...needing('^1') }, 'own outer'],
    ['workspace:', { ...PNPM, ...sibling('outer'), ...needing('workspace:^') }, 'own outer'],
    ['link:', { ...sibling('outer'), ...needing('link:../outer') }, 'own outer'],
    ["a sibling's sibling", { ...PNPM, ...sibling('inner'), ...sibling('outer', { dependencies: { inner: 'workspace:*' } }), 'outer/index.js': "module.exports = require('inner');", ...needing('workspace:*') }, 'own inner'],
    ['catalog:', { 'pnpm-workspace.yaml': 'packages: ["*"]\ncatalog: { outer: 1.0.0 }\n', ...needing('catalog:') }, '1.0.0 1.1.0'],
    ["an override at the workspace's root", { ...workspaceOf('npm', '*', { overrides: { inner: '1.0.0' } }), ...needing('^1') }, '1.1.0 1.0.0'],
    ['an override by $name', needing('^1', { devDependencies: { inner: '1.0.0' }, overrides: { inner: '$inner' } }), '1.1.0 1.0.0'],
    ["yarn's resolutions", needing('^1', { resolutions: { 'outer/inner': '1.0.0' } }), '1.1.0 1.0.0'],
    ["pnpm's overrides", needing('^1', { pnpm: { overrides: { 'outer>inner': '1.0.0', outer: '1.0.0' } } }), '1.0.0 1.0.0'],
    ['a sibling in a dot folder', { 'package.json': { workspaces: ['cfg', '.tools/*'] }, '.tools/a/package.json': { name: 'outer', version: '1.0.0' }, '.tools/a/index.js': "module.exports = 'hidden';", ...needing('^1') }, 'hidden'],
    ["the workspace's root", { ...PNPM, 'package.json': { name: 'outer', version: '1.0.0' }, 'index.js': "module.exports = 'root';", ...needing('workspace:*') }, 'root'],
    ["all of a sibling's files", { ...NPM, ...sibling('outer', { files: ['index.js'] }), 'outer/index.js': "module.exports = require('fs').readdirSync(__dirname + '/t').join();", 'outer/t/.gitignore': 'a', 'outer/t/a': '', ...needing('^1') }, '.gitignore,a'],
    ['an override by a folder', { ...sibling('inner'), ...needing('^1', { pnpm: { overrides: { inner: 'file:../inner' } } }) }, '1.1.0 own inner'],
    ['a sibling that only a public package needs', { ...NPM, ...sibling('inner'), ...needing('^1') }, expect.stringContaining("Add inner to the config's own")],
    ['that sibling, once the config lists it', { ...NPM, ...sibling('inner'), 'cfg/package.json': { dependencies: { outer: '^1', inner: '*' } } }, '1.1.0 own inner'],
    ["a sibling that the public package's range does not fit", { ...NPM, ...sibling('inner', { version: '2.0.0' }), ...needing('^1') }, '1.1.0 1.1.0'],
    ['a sibling that the range does not fit', { ...NPM, ...sibling('outer'), ...needing('1.1.0') }, expect.stringContaining("the workspace's own outer is at 1.0.0")],
    ['a sibling that is not there', { ...PNPM, ...needing('workspace:*') }, expect.stringContaining('no such package')],
  ])('%s', async (_, files, expected) => {
    expect(await gives(files)).toEqual(expected);
  });

  test('are built again once scripts are on, and a script may note its own path', async () => {
    const build =
      "require('fs').writeFileSync('index.js', 'module.exports = require(' + JSON.stringify(__dirname + '/built.json') + ')')";
    const files = {
      ...sibling('outer', { scripts: { postinstall: 'node build.js' } }),
      'outer/build.js': build,
      'outer/built.json': '"built"',
    };
    expect(
      await gives(
        { ...files, ...needing('file:../outer', { allowScripts: { outer: true } }) },
        { npm_config_ignore_scripts: 'true' },
      ),
    ).toBe('built');
  });
});
