import { describe, expect, test } from 'vitest';
import { requirementName } from '../../../src/merge/versions.ts';
import { merge, merges, sideOf, text } from '../../support/merging.js';

/** A path, and a file in which `%` is the version. */
const PLACES = {
  npm: ['web/package.json', '{|"dependencies": {|"a": "%"|}|}|'],
  'npm, for development': ['package.json', '{|"devDependencies": {|"a": "%"|}|}|'],
  engines: ['package.json', '{|"engines": {|"node": "%"|}|}|'],
  manager: ['package.json', '{|"packageManager": "%"|}|'],
  peers: ['package.json', '{|"peerDependencies": {|"a": "%"|}|}|'],
  'npm, deeper': ['package.json', '{|"dependencies": {|"a": {|"b": "%"|}|}|}|'],
  'other JSON': ['a.json', '{|"dependencies": {|"a": "%"|}|}|'],
  'uses in JSON': ['a.json', '{|"uses": "%"|}|'],
  uses: ['ci.yml', 'steps:|- uses: %|'],
  image: ['ci.yml', 'image: %|'],
  cargo: ['Cargo.toml', '[dependencies]|a = "%"|'],
  'cargo, for a target': ['Cargo.toml', '[target.x.dev-dependencies]|abc = { version = "%" }|'],
  'cargo, a tag': ['Cargo.toml', '[dependencies]|a = { tag = "%" }|'],
  'cargo, a package': ['Cargo.toml', '[package]|version = "%"|'],
  'cargo, another table': ['Cargo.toml', '[my-dependencies]|a = "%"|'],
  'other TOML': ['a.toml', '[dependencies]|a = "%"|'],
  poetry: ['pyproject.toml', '[tool.poetry.dependencies]|a = "%"|'],
  'pyproject, a version': ['pyproject.toml', '[project]|version = "%"|'],
  pip: ['requirements.txt', '%|z|'],
  extras: ['pyproject.toml', '[project.optional-dependencies]|dev = ["%"]|'],
  groups: ['pyproject.toml', '[dependency-groups]|dev = ["%"]|'],
  build: ['pyproject.toml', '[build-system]|requires = ["%"]|'],
  tool: ['pyproject.toml', '[tool.uv]|dev-dependencies = ["%"]|'],
  'a list with a longer name': ['pyproject.toml', '[project]|dependencies-x = ["%"]|'],
  'a list in another table': ['pyproject.toml', '[x.project]|dependencies = ["%"]|'],
  'a list in other TOML': ['a.toml', '[project]|dependencies = ["%"]|'],
};

function merged(place, ...versions) {
  const [path, short] = PLACES[place];
  const fileWith = (version) => version && text(short).replace('%', version);
  return { fileWith, ...merge(path, ...versions.map(fileWith)) };
}

describe('where both changed a version', () => {
  test.each([
    ['npm', '1.0.0', '1.0.10', '1.0.9', '1.0.10'],
    ['npm', '~1.0.0', '~1.2.0', '^1.1.0', '~1.2.0'],
    ['npm', '^9.0.0', '>= 10', '^11.0.0', '^11.0.0'],
    ['npm', '=1.0.0', 'v1.2.0', '1.1.0', 'v1.2.0'],
    ['npm', '^1.0.0', '^2', '^2.0.0', '^2'],
    ['npm', undefined, '^1.2.0', '^1.3.0', '^1.3.0'],
    ['npm', undefined, '^0.2.5', '^0.2.1', '^0.2.5'],
    ['npm, for development', '^1.0.0', '^2.0.0', '^3.0.0', '^3.0.0'],
    ['engines', '>=18', '>=22', '>=20', '>=22'],
    ['manager', 'pnpm@9.0.0', 'pnpm@10.11.12+sha512.ab', 'pnpm@9.1.0', 'pnpm@10.11.12+sha512.ab'],
    ['uses', 'a/b@v1.0.0', 'a/b@1.10.1', 'a/b@v1.9.0', 'a/b@1.10.1'],
    ['uses', 'a@v1.1', 'a@v2', 'a@v10', 'a@v10'],
    ['cargo', '1.0.0', '^1.2', '1.1.0', '^1.2'],
    ['cargo', '^1', '1.2.0', '1.3.0', '1.3.0'],
    ['cargo, for a target', '1', '3', '2', '3'],
    ['poetry', '^1.0', '^1.1', '^1.2', '^1.2'],
    ['pip', 'abc==1.0.0.1', 'abc==1.0.0.3', 'abc==1.0.0.20', 'abc==1.0.0.20'],
    ['pip', 'a~=1.0', 'A ~= 10.2', 'a>=1.1', 'A ~= 10.2'],
    ['pip', 'a>=1, <9', 'a>=2, <9', 'a>=3, <9', 'a>=3, <9'],
    ['pip', 'a>=1 ; os=="x"', 'a>=3 ; os=="x"', 'a>=2 ; os=="x"', 'a>=3 ; os=="x"'],
    ...['extras', 'groups', 'build', 'tool'].map((place) => [place, 'a>=1', 'a>=2', 'a>=3', 'a>=3']),
  ])("in %s, from %s, with yours %s and the config's %s, %s stands", (place, base, ours, theirs, expected) => {
    const { fileWith, ...result } = merged(place, base, ours, theirs);
    expect(result).toEqual({ text: fileWith(expected), conflicts: 0, decisions: [expect.any(String)] });
  });

  test.each([
    ['npm', '^1.0.0', '~1.5.0', '^2.0.0'],
    ['npm', '>=1', '^2.0.0', '>=3'],
    ['npm', '^1.0.0', '>=1.0.0', '^2.0.0'],
    ['npm', '^1.0.0', '^1.5.0-beta', '^2.0.0'],
    ['npm', '^1.0.0', 'workspace:^1.5.0', '^2.0.0'],
    ['npm', 'latest', '^1.5.0', '^2.0.0'],
    ['npm', '^1.0.0', '^1.5.0', 'latest'],
    ['npm', undefined, '1.2.0', '1.3.0'],
    ['npm', undefined, '~1.2.0', '^1.3.0'],
    ['npm', undefined, '^0.2.0', '^0.3.0'],
    ['manager', 'npm@9.0.0', 'pnpm@10.0.0', 'npm@11.0.0'],
    ['manager', 'npm@9.0.0', 'npm@10.0.0-rc', 'npm@11.0.0'],
    ['manager', 'x-npm@9.0.0', 'y-npm@10.0.0', 'x-npm@11.0.0'],
    ['uses', 'a@v1', 'a@v2-beta', 'a@v3'],
    ['uses', 'a@v1', 'a@1234567', 'a@v3'],
    ['poetry', '^1.0.0', '1.1.0', '^1.2.0'],
    ['pip', 'a>=1', 'a~=2.0', 'a>=3'],
    ['pip', 'a>=1', 'a>=2rc1', 'a>=3'],
    ['pip', 'a>=1', 'a[x]>=2', 'a>=3'],
    ['pip', 'a<9,>=1', 'a<8,>=2', 'a<9,>=3'],
    ['pip', undefined, 'a[x]>=1.1', 'a>=1.2'],
    ...['uses in JSON', 'image'].map((place) => [place, 'a@v1', 'a@v2', 'a@v3']),
    ...['peers', 'npm, deeper', 'other JSON', 'other TOML'].map((place) => [place, '^1', '^2', '^3']),
    ...['cargo, a tag', 'cargo, a package', 'cargo, another table'].map((place) => [place, '1', '2', '3']),
    ['pyproject, a version', '1', '2', '3'],
    ['a list with a longer name', 'a>=1', 'a>=2', 'a>=3'],
    ['a list in another table', 'a>=1', 'a>=2', 'a>=3'],
    ['a list in other TOML', 'a>=1', 'a>=2', 'a>=3'],
  ])("in %s, from %s, yours %s and the config's %s conflict", (place, base, ours, theirs) => {
    const { fileWith, text: marked } = merged(place, base, ours, theirs);
    expect([sideOf(marked, 'ours'), sideOf(marked, 'theirs')]).toEqual([ours, theirs].map(fileWith));
  });
});

describe('a comment on a version', () => {
  const raised = (comment) => merge('ci.yml', 'uses: a@v2\n', `uses: a@v2 # ${comment}\n`, 'uses: a@v4\n');
  test.each(['Pinned', 'pin', 'keep', 'locked', 'we need it', 'do not raise', 'the next is broken', 'only v2'])(
    'holds it if it says "%s"',
    (comment) => {
      expect(raised(comment).text).toBe(text(`<<|uses: a@v2 # ${comment}|==|uses: a@v4 # ${comment}|>>|`));
    },
  );

  test.each(['checks out', 'spinning', 'keeper', 'see v20'])('does not if it says "%s"', (comment) => {
    expect(raised(comment).text).toBe(`uses: a@v4 # ${comment}\n`);
  });

  // biome-ignore format: a table
  merges([
    ['holds it among other comments', 'ci.yml', 'a: 1|uses: a@v2|', 'a: 1|# why|# keep|uses: a@v2|', 'a: 1|uses: a@v4|', 'a: 1|# why|# keep|<<|uses: a@v2|==|uses: a@v4|>>|'],
    ['holds nothing if the config wrote it', 'ci.yml', 'uses: a@v2 # keep|', 'uses: a@v2 # keep|m: 1|', 'uses: a@v4 # keep|', 'uses: a@v4 # keep|m: 1|'],
    ['holds nothing but a version', 'ci.yml', 'a: 1|', 'a: 1 # keep|', 'a: 2|', 'a: 2 # keep|'],
    ['lets the config respell it', 'ci.yml', 'uses: a@v2|', 'uses: a@v2 # keep|', 'uses: "a@v2"|', 'uses: "a@v2" # keep|'],
    ["goes with the config's higher version", 'ci.yml', 'uses: a@v1 # one|', 'uses: a@v2 # two|', 'uses: a@v3 # three|', 'uses: a@v3 # three|'],
    ['goes with your higher version', 'ci.yml', 'uses: a@v1 # one|', 'uses: a@v3 # three|', 'uses: a@v2 # two|', 'uses: a@v3 # three|'],
  ]);
});

describe('a decision is listed', () => {
  const [ONLY_RAISED, STAYS] = [
    'you removed it, and the config only raised its version',
    'the config dropped it, but it stays, as you raised its version',
  ];
  // biome-ignore format: a table
  test.each([
    ['by its keys', 'Cargo.toml', '[dependencies]|a = { version = "1", x = 1 }|z = "1"|', '[dependencies]|z = "1"|', '[dependencies]|a = { version = "2", x = 1 }|z = "1"|', `dependencies.a: ${ONLY_RAISED}`],
    ['by the name of a step', 'a.yml', 's:|- name: N|  uses: a@v1|- z|', 's:|- name: N|  uses: a@v2|- z|', 's:|- z|', `s.N: ${STAYS}`],
    ['by the action of a step without one', 'a.yml', 's:|- uses: a@v1|- z|', 's:|- z|', 's:|- uses: a@v2|- z|', `s.a@v2: ${ONLY_RAISED}`],
    ['by its list if it has neither', 'a.yml', 's:|- id: i|  w: { uses: a@v1 }|- z|', 's:|- z|', 's:|- id: i|  w: { uses: a@v2 }|- z|', `s: ${ONLY_RAISED}`],
    ['by a requirement', 'requirements.txt', 'a>=1|z|', 'a>=2|z|', 'z|', `a>=2: ${STAYS}`],
    ['by the file if there is no key', 'requirements.txt', 'a>=1|', 'a>=3|', 'a>=2|', "requirements.txt: your a>=3 stays, as the config's a>=2 is no higher"],
    ['for a package that only moved', 'package.json', '{"dependencies":{"a":"1","z":"1"},"devDependencies":{"y":"1"}}', '{"dependencies":{"z":"1"},"devDependencies":{"y":"1"}}', '{"dependencies":{"z":"1"},"devDependencies":{"a":"2","y":"1"}}', 'devDependencies.a: you removed it, and the config only moved it'],
    ['in a later document', 'a.yml', 'kind: A|---|kind: B|uses: a@v1|', 'kind: A|---|kind: B|uses: a@v3|', 'kind: A|---|kind: B|uses: a@v2|', "uses: your a@v3 stays, as the config's a@v2 is no higher"],
    ['for a key above the first table', 'Cargo.toml', 'dependencies.a = "1"|', 'dependencies.a = "3"|', 'dependencies.a = "2"|', "dependencies.a: your 3 stays, as the config's 2 is no higher"],
  ])('%s', (_, path, base, ours, theirs, decision) => {
    expect(merge(path, ...[base, ours, theirs].map(text))).toEqual({ text: text(ours), conflicts: 0, decisions: [decision] });
  });
});

describe('a dependency that you removed conflicts', () => {
  const removed = (name, base, theirs) => {
    const [was, mine, other] = [`a = ${base}|`, '', `a = ${theirs}|`].map((line) => `[dependencies]|${line}z = "1"|`);
    return [name, 'Cargo.toml', was, mine, other, [mine, other]];
  };
  merges([
    removed('if the config lowered it', '"2"', '"1"'),
    removed('if the config also gave it an option', '{ version = "1" }', '{ version = "2", x = 1 }'),
    removed('if the config also changed an option', '{ version = "1", x = 1 }', '{ version = "2", x = 2 }'),
    removed('if the config also renamed an option', '{ version = "1", x = 1 }', '{ version = "2", y = 1 }'),
    removed('if the config made it a table', '"1"', '{ version = "2" }'),
    removed('if the config made it plain', '{ version = "1" }', '"2"'),
    removed('if it had no version before', '"*"', '"2"'),
  ]);
});

describe('a package in package.json', () => {
  const pack = (sections) => `${JSON.stringify(sections, null, 1)}\n`;
  const [a, y, z] = [{ a: '1' }, { y: '1' }, { z: '1' }];
  const both = (main, dev) => pack({ dependencies: { ...main, ...z }, devDependencies: dev && { ...dev, ...y } });
  const peers = (main, peer) => pack({ dependencies: { ...main, ...z }, peerDependencies: { ...peer, ...y } });
  // biome-ignore format: a table
  merges([
    ['that you have in another section conflicts', 'web/package.json', both({}, {}), both(a, {}), both({}, a), [both(a, {}), both(a, a)]],
    ['that the config moves follows', 'package.json', both(a, {}), both({ ...a, m: '1' }, {}), both({}, a), both({ m: '1' }, a)],
    ['that the config moves after you changed it conflicts', 'package.json', both(a, {}), both({ a: 'x' }, {}), both({}, a), [both({ a: 'x' }, {}), both({}, a)]],
    ['that the config has in both sections arrives', 'package.json', both({}, {}), both(a, {}), both(a, a), both(a, a)],
    ['may also be a peer', 'package.json', peers({}, {}), peers(a, {}), peers({}, a), peers(a, a)],
    ['conflicts alone in a new section', 'package.json', both({}), both(a), both({}, a), [both(a, {}), both(a, a)]],
    ['conflicts with a new section that holds nothing else', 'package.json', both({}), both(a), pack({ dependencies: z, devDependencies: a }), [both(a), pack({ dependencies: { ...a, ...z }, devDependencies: a })]],
    ['is no obstacle to a new section without it', 'package.json', both({}), both(a), both({}, {}), both(a, {})],
    ['may stand in two sections of another file', 'a.json', both({}, {}), both(a, {}), both({}, a), both(a, a)],
  ]);
});

test.each([
  ['My_Lib.._x', 'my-lib-x'],
  ['abc [x, y] >= 1', 'abc'],
  ['abc @ https://a.test', 'abc'],
  [`a==1; os == 'x y'`, 'a;os==xy'],
  ['-i https://a.test', '--index-url'],
  ['--index-url=https://a.test', '--index-url'],
  ['a-i', 'a-i'],
  ['3to2', '3to2'],
  ['-r other.txt', undefined],
  ['two words', undefined],
  ['git+https://a.test', undefined],
])('the requirement %s is named %s', (requirement, name) => {
  expect(requirementName(requirement)).toBe(name);
});
