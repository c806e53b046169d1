import { expect, test } from 'vitest';
import { hasInstalledNothing, prepareInstall, withInstalledRanges } from '../../../src/apply/package-install.ts';
import { file, workplace } from '../../support/applying.js';

const install = (manager, env) => ({ args: [manager, 'install'], cwd: '', install: true, task: 'main', env });
const workspaceOf = (member) => ({ 'package.json': JSON.stringify({ workspaces: [member] }) });
const installed = (name, version) => ({ [`node_modules/${name}/package.json`]: JSON.stringify({ version }) });

test.each([
  ['npm', undefined, {}],
  ['pnpm', { A: '1' }, { A: '1', npm_config_frozen_lockfile: 'false', pnpm_config_frozen_lockfile: 'false' }],
  ['yarn', undefined, { YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' }],
  ['yarn', { YARN_ENABLE_IMMUTABLE_INSTALLS: 'true' }, { YARN_ENABLE_IMMUTABLE_INSTALLS: 'true' }],
])('%s may change its lock file in CI, unless the command says otherwise: %j', (manager, env, prepared) => {
  expect(prepareInstall(install(manager, env), workplace().root)).toEqual(install(manager, prepared));
});

test.each([
  ['pnpm', 'other', ['--ignore-workspace']],
  ['pnpm', 'web', []],
  ['npm', 'other', []],
])('%s in web, below a workspace of %s, gets %j', (manager, member, added) => {
  const place = workplace({ ...workspaceOf(member), 'web/package.json': '{}' });
  expect(prepareInstall(install(manager), place.path('web')).args).toEqual([manager, 'install', ...added]);
});

test.each([
  ['yarn', 'below another package', { 'package.json': '{}' }, ''],
  ['yarn', 'below a lock file', { 'yarn.lock': '' }, ''],
  ['yarn', 'outside the workspace above it', workspaceOf('other'), ''],
  ['yarn', 'that has a lock file', { 'package.json': '{}', 'a/web/yarn.lock': 'mine' }, 'mine'],
  ['yarn', 'in a workspace', workspaceOf('a/web'), undefined],
  ['yarn', 'that stands alone', {}, undefined],
  [
    'yarn',
    'without a package.json',
    { 'package.json': '{}', 'a/web/package.json': null, 'a/web/other': '' },
    undefined,
  ],
  ['npm', 'below another package', { 'package.json': '{}' }, undefined],
])('the yarn.lock for %s in a project %s', (manager, _, files, lock) => {
  const place = workplace({ 'a/web/package.json': '{}', ...files });
  prepareInstall(install(manager), place.path('a/web'));
  expect(place.files()['a/web/yarn.lock']).toBe(lock);
});

test.each([
  ['lists no packages', {}, {}, false],
  ['has none of its packages', { dependencies: { 'left-out': '1' } }, {}, true],
  ['has its package', { dependencies: { a: '1' } }, installed('a', '1.0.0'), false],
])('whether nothing is installed in a project that %s', (_, manifest, files, isBare) => {
  expect(hasInstalledNothing(workplace({ 'package.json': JSON.stringify(manifest), ...files }).root)).toBe(isBare);
});

test('packages that were asked for by name get the installed range, and all else stays as written', () => {
  const { root } = workplace({
    ...installed('one', '1.2.3'),
    ...installed('@x/two', '2.0.0'),
    ...installed('own', '3.0.0'),
  });
  const manifest = (one, two) =>
    `\ufeff{"one":"${one}",\r\n"@x/two"  :  "${two}", "own": "latest", "left-out": "latest"}`;
  expect(withInstalledRanges(file(manifest('latest', 'latest')), ['one', '@x/two', 'left-out'], root)).toEqual(
    file(manifest('^1.2.3', '^2.0.0')),
  );
});

test.each([[undefined], [file('{"one": "^1.0.0"}')]])('without "latest" there is nothing to write: %#', (manifest) => {
  expect(withInstalledRanges(manifest, ['one'], workplace(installed('one', '1.2.3')).root)).toBeUndefined();
});
