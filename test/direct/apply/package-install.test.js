import { expect, test } from 'vitest';
import {
  hasInstalledNothing,
  installedRange,
  prepareInstall,
  siblingRanges,
  whySkipped,
  withRanges,
} from '../../../src/apply/package-install.ts';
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
  expect(
    withRanges(file(manifest('latest', 'latest')), (name) => (name === 'own' ? undefined : installedRange(name, root))),
  ).toEqual(file(manifest('^1.2.3', '^2.0.0')));
});

test.each([[undefined], [file('{"one": "^1.0.0"}')]])('without "latest" there is nothing to write: %#', (manifest) => {
  expect(withRanges(manifest, () => '^1.2.3')).toBeUndefined();
});

const PNP_LOCK = '"one@npm:^1.0.0":\n  version: 1.0.0\n\n"one@npm:^2.0.0, one@npm:latest":\n  version: 2.0.0\n';

test.each([
  ['a folder above', installed('one', '1.2.3'), '^1.2.3'],
  [
    "npm's lock file",
    { 'web/package-lock.json': '{ "packages": { "node_modules/one": { "version": "1.1.0" } } }' },
    '^1.1.0',
  ],
  ["yarn's lock file, without node_modules", { '.pnp.cjs': '', 'yarn.lock': PNP_LOCK }, '^2.0.0'],
  ['nowhere, as yarn has installed nothing', { 'yarn.lock': PNP_LOCK }, undefined],
])('the range of a package comes from %s', (_, files, range) => {
  expect(installedRange('one', workplace({ web: {}, ...files }).path('web'))).toBe(range);
});

test.each([
  ['npm', '*', ['^0.1.0', '*', undefined, undefined]],
  ['pnpm', '*', ['workspace:*', 'workspace:*', undefined, undefined]],
  ['npm', 'lib', [undefined, undefined, undefined, undefined]],
])('with %s in a workspace of %s, the siblings of a project have the ranges %j', (manager, members, ranges) => {
  const manifests = Object.entries({ lib: '0.1.0', bare: undefined, web: '1.0.0' }).map(([name, version]) => [
    `${name}/package.json`,
    JSON.stringify({ name, version }),
  ]);
  const place = workplace({ ...workspaceOf(members), ...Object.fromEntries(manifests) });
  expect(['lib', 'bare', 'web', 'other'].map(siblingRanges(install(manager), place.path('web')))).toEqual(ranges);
});

test.each([
  ['yarn', 'web', { name: 'web' }, '# yarn lockfile v1', true],
  ['yarn', 'web', { version: '1.0.0' }, null, true],
  ['yarn', 'web', { name: 'web', version: '1.0.0' }, '', false],
  ['yarn', 'web', {}, '__metadata:\n', false],
  ['yarn', 'other', {}, '', false],
  ['npm', 'web', {}, '', false],
])('whether %s in a workspace of %s skips a project with %j', (manager, member, manifest, lock, isSkipped) => {
  const place = workplace({ ...workspaceOf(member), 'web/package.json': JSON.stringify(manifest), 'yarn.lock': lock });
  expect([whySkipped(install(manager), place.path('web')), whySkipped(install(manager), place.root)]).toEqual([
    isSkipped ? expect.stringContaining('needs a "name" and a "version"') : undefined,
    undefined,
  ]);
});
