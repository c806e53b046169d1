import { describe, expect, test } from 'vitest';
import { merge, sideOf } from '../support/merging.js';

/** In these tables `|` ends a line, and `<< mine == theirs >>` is a hunk. */
const text = (short) =>
  short
    ?.replaceAll('<<|', '<<<<<<< project|')
    .replaceAll('==|', '=======|')
    .replaceAll('|>>|', '|>>>>>>> config|')
    .replaceAll('|', '\n')
    .replaceAll('¦', '|');
const CLASH = Symbol('a conflict that keeps all of both sides');

function table(cases) {
  test.each(cases)('%s', (_, name, base, ours, theirs, expected) => {
    const merged = merge(name, ...[base, ours, theirs].map(text));
    if (expected !== CLASH) return expect(merged.text).toBe(text(expected));
    expect(merged.conflicts, merged.text).toBeGreaterThan(0);
    return expect(sideOf(merged.text, 'ours')).not.toBe(sideOf(merged.text, 'theirs'));
  });
}

describe('lines', () => {
  // biome-ignore format: a table
  table([
    ['a statement for a deleted function', 'a.py', 'def a():|  one()|def b():|  two()|', 'def a():|  one()|', 'def a():|  one()|def b():|  two()|  three()|', 'def a():|  one()|<<|==|def b():|  two()|  three()|>>|'],
    ['an insertion beside a replaced line', 'a.js', 'x = {|  old: 1,|};|', 'x = {|  old: 1,|  inline: 1,|};|', 'x = {|  inline: 2,|};|', CLASH],
    ['neighbouring lines of code', 'a.js', 'let a = 1;|use(a);|', 'let a = 2;|use(a);|', 'let a = 1;|use(a * 1000);|', CLASH],
    ['neighbouring lines of a sentence', 'a.md', 'It is safe|to run.|', 'It is not safe|to run.|', 'It is safe|to skip.|', CLASH],
    ['neighbouring settings that keep their names', '.tool', 'a=1|b=1|', 'a=2|b=1|', 'a=1|b=3|', 'a=2|b=3|'],
    ['conflicts a few lines apart', 'a.txt', 'a|1|2|b|', 'm|1|2|n|', 't|1|2|u|', '<<|m|1|2|n|==|t|1|2|u|>>|'],
    ['a rule that would overrule an owner', 'CODEOWNERS', '# a|# b|# c|', '# a|/src/ @me|# b|# c|', '# a|# b|# c|* @team|', '# a|/src/ @me|# b|# c|<<|==|* @team|>>|'],
    ['a rule for another folder', 'CODEOWNERS', '# a|# b|', '/src/ @me|# a|# b|', '# a|# b|/docs/ @team|', '/src/ @me|# a|# b|/docs/ @team|'],
  ]);

  test.each([
    ['distinct', (index) => `${index}\n`],
    ['repeated', (index) => `${(index * index) % 7}\n`],
  ])('thousands of edits among %s lines merge', (_, line) => {
    const lines = Array.from({ length: 30_000 }, (_, index) => line(index));
    const mine = lines.map((each, index) => (index < 20_000 && index % 2 ? `mine ${each}` : each));
    const theirs = (all) => all.with(25_000, 'theirs\n').join('');
    expect(merge('a.txt', lines.join(''), mine.join(''), theirs(lines))).toEqual({ text: theirs(mine), conflicts: 0 });
  });
});

describe('by key', () => {
  // biome-ignore format: a table
  table([
    ['tags, quotes and numbers arrive as written', 'a.yml', 'a: B|py: 3.1|c: NO|', 'a: B|py: 3.1|c: NO|u: 1|', 'a: !Ref B|py: 3.10|c: "NO"|t: 1|', 'a: !Ref B|py: 3.10|c: "NO"|t: 1|u: 1|'],
    ['a long number', '.babelrc', '{"a":1}', '{"a":1,"u":-0.0}', '{"a":12345678901234567891}', '{"a":12345678901234567891,"u":-0.0}'],
    ["a pin's comment", 'a.yml', 'uses: x@aaa # v1|', 'uses: x@aaa # v1|u: 1|', 'uses: x@bbb # v2|', 'uses: x@bbb # v2|u: 1|'],
    ['the order of keys', 'a.json', '{|"d": 1,|"t": 1|}', '{|"d": 2,|"t": 1|}', '{|"t": 1,|"d": 1|}', '{|"t": 1,|"d": 2|}'],
    ['a comment in JSONC', 'tsconfig.json', '{|  "a": 1|}', '{|  "a": 1,|  "u": 1|}', '{|  "a": 1,|  // why|  "t": 1|}', '{|  "a": 1,|  // why|  "t": 1,|  "u": 1|}'],
    ['a comment above which both add', 'a.yml', 'x: 1|# group|a: 1|', 'x: 1|# group|u: 1|a: 1|', 'x: 1|# group|t: 1|a: 1|', 'x: 1|t: 1|# group|u: 1|a: 1|'],
    ["the user's comment on a dropped key", 'a.yml', 'a: 1|b: 1|c: 1|', 'a: 1|# mine|b: 1|c: 1|', 'a: 1|c: 1|', 'a: 1|# mine|c: 1|'],
    ['notes under one key', 'package.json', '{|"a": 1|}', '{|"//": "x",|"a": 1,|"//": "y"|}', '{|"a": 2|}', '{|"//": "x",|"a": 2,|"//": "y"|}'],
    ['one new key in two places', 'a.json', '{|"a": 1,|"m": 1,|"z": 1|}', '{|"k": 1,|"a": 1,|"m": 1,|"z": 1|}', '{|"a": 1,|"m": 1,|"k": 1,|"z": 1|}', '{|"k": 1,|"a": 1,|"m": 1,|"z": 1|}'],
    ['one new key with two values, in a later document', 'a.yml', 'kind: A|---|kind: B|x: 1|y: 1|', 'kind: A|---|kind: B|n: 2|x: 1|y: 1|', 'kind: A|---|kind: B|x: 1|y: 1|n: 3|', 'kind: A|---|kind: B|<<|n: 2|==|n: 3|>>|x: 1|y: 1|'],
    ['a new first document', 'a.yml', 'kind: A|', 'kind: A|u: 1|', 'kind: N|---|kind: A|t: 1|', 'kind: N|---|kind: A|t: 1|u: 1|'],
    ['an inherited value', 'a.yml', 'd: &d|  n: 18|j:|  <<: *d|', 'd: &d|  n: 18|j:|  <<: *d|u: 1|', 'd: &d|  n: 20|j:|  <<: *d|t: 1|', 'd: &d|  n: 20|j:|  <<: *d|t: 1|u: 1|'],
    ['an anchor that only the user still needs', 'a.yml', 'd: &d 1|x: 1|y: 1|', 'd: &d 1|x: 1|y: 1|u: *d|', 'x: 1|y: 1|', CLASH],
    ['block text', 'a.yml', 's: ¦|  a b|  c d|  e f|', 's: ¦|  a mine|  c d|  e f|u: 1|', 's: ¦|  a b|  c d|  e new|t: 1|', 's: ¦|  a mine|  c d|  e new|t: 1|u: 1|'],
    ['a renamed key above an edit', 'a.yml', 'build:|  a: 1|  b: 1|', 'build:|  a: 1|  b: 2|', 'compile:|  a: 1|  b: 1|', 'compile:|  a: 1|  b: 2|'],
    ['a deleted key under a new name', 'a.yml', 'in:|  sample:|    about: x|', 'in:|  token:|    about: y|', 'in:|  example:|    needed: true|    about: x|', CLASH],
    ['a deleted key in a new place', 'a.yml', 'timeout: 5|x: 1|y: 1|http:|  a: 1|', 'x: 1|y: 1|http:|  a: 1|', 'x: 1|y: 1|http:|  a: 1|  timeout: 5|', CLASH],
    ['a setting for a deleted table', 'a.toml', '[p]|n = 1|[f]|w = 1|', '[p]|n = 1|', '[p]|n = 1|[f]|w = 1|t = true|', CLASH],
    ['TOML', 'a.toml', '[a]|x = [1]|', '[a]|x = [1, 2]|u = 1|', '[a]|x = [1, 3]||[b]|t = 1 # why|', '[a]|x = [1, 2, 3]|u = 1||[b]|t = 1 # why|'],
    ['one table in two spellings', 'a.toml', '[a]|x = 1|y = 1|', '[a]|b = { u = 1 }|x = 1|y = 1|', '[a]|x = 1|y = 1|[a.b]|t = 1|', CLASH],
    ['INI', 'setup.cfg', '[options]|install_requires =|\ta|', '[options]|install_requires =|\ta|\tmine|u = 1|', '[options]|install_requires =|\ta|\tteam>=1|t = 1|', '[options]|install_requires =|\ta|\tteam>=1|\tmine|t = 1|u = 1|'],
    ['.env', '.env.example', 'A=1|', 'A=1|U="x|y"|', 'A=2|T=1|', 'A=2|T=1|U="x|y"|'],
    ['one variable twice', '.env', 'A=1|B=1|', 'N=1|A=1|B=1|', 'A=1|B=1|N=2|', CLASH],
    ['a file that both added', 'a.json', undefined, '{|"a": 1,|"mine": 1|}', '{|"a": 1,|"team": 1|}', '{|"a": 1,|"mine": 1,|"team": 1|}'],
    ['a workflow that both added', 'a.yml', undefined, 'name: A|', 'name: B|on: push|', '<<|name: A|==|name: B|>>|on: push|'],
    ['steps that both wrote', 'a.yml', undefined, 'steps:|- run: make|', 'steps:|- run: npm run build|', CLASH],
    ['an ignore file', '.gitignore', 'a|', 'a|mine|both|', 'a|both|# why|team|', 'a|mine|both|# why|team|'],
    ['an exception beside a new pattern', '.gitignore', 'a|', 'a|!keep.log|', 'a|*.log|', CLASH],
    ['an exception far above one', '.gitignore', 'a|b|c|', 'a|!keep.log|b|c|', 'a|b|c|*.log|', CLASH],
    ['requirements', 'requirements.txt', 'a|', 'a|mine>=1|', 'a|team|', 'a|mine>=1|team|'],
    ['one requirement twice', 'requirements/dev.txt', 'a|b|c|', 'My_Lib==1|a|b|c|', 'a|b|c|my-lib==2|', CLASH],
  ]);
});

describe('lists', () => {
  // biome-ignore format: a table
  table([
    ['new steps keep their place', 'a.yml', '- run: fetch|- run: deploy|', '- run: fetch|- run: warm|- run: deploy|', '- run: fetch|- run: audit|- run: deploy|', '- run: fetch|- run: audit|- run: warm|- run: deploy|'],
    ['a step is known by its action', 'a.yml', '- uses: a@1|  with: { n: 18 }|', '- run: first|- uses: a@1|  with: { n: 20 }|', '- uses: a@2|  with: { n: 18 }|', '- run: first|- uses: a@2|  with: { n: 20 }|'],
    ['and not by its index', 'a.json', '[{"name":"a","n":1},{"name":"b","n":1}]', '[{"name":"b","n":1},{"name":"a","n":1}]', '[{"name":"a","n":2},{"name":"b","n":1}]', '[{"name":"b","n":1},{"name":"a","n":2}]'],
    ['one name for two new items', 'a.yml', '- run: a|- run: b|', '- name: Lint|  run: x|- run: a|- run: b|', '- run: a|- run: b|- name: Lint|  run: y|', CLASH],
    ['nearly one command', 'a.yml', '- run: a|- run: b|', '- run: npm ci|- run: a|- run: b|', '- run: a|- run: b|- run: npm ci --quiet|', CLASH],
    ['a step whose neighbours have parted', 'a.yml', '- run: a|- run: b|- run: c|', '- run: b|- run: c|- run: a|', '- run: a|- run: audit|- run: b|- run: c|', CLASH],
    ['a step among deleted ones', 'a.yml', '- run: a|- run: b|- run: c|', '- run: c|', '- run: a|- run: x|- run: b|- run: c|', CLASH],
    ['two folders for one ecosystem', 'a.yml', 'u:|- x: 1|', 'u:|- x: 1|- package-ecosystem: npm|  directory: /a|', 'u:|- x: 1|- package-ecosystem: npm|  directory: /b|', 'u:|- x: 1|- package-ecosystem: npm|  directory: /b|- package-ecosystem: npm|  directory: /a|'],
    ["a rule's options", 'a.json', '{"r":["error"]}', '{"r":["error",2]}', '{"r":["error",4]}', CLASH],
    ['one item replaced by two others', 'a.json', '["a","b"]', '["a","x"]', '["a","y"]', CLASH],
  ]);
});

describe('versions', () => {
  const FILES = {
    'package.json': (range) => `{\n  "dependencies": {\n${range ? `    "a": "${range}",\n` : ''}    "z": "1"\n  }\n}\n`,
    'Cargo.toml': (range) => `[dependencies]\n${range ? `a = { version = "${range}" }\n` : ''}z = "1"\n`,
    'pyproject.toml': (range) => `[project]\ndependencies = [${range ? `"a${range}", ` : ''}"z"]\n`,
    'ci.yml': (range) => `steps:\n${range ? `  - uses: a@${range}\n` : ''}  - run: z\n`,
  };
  test.each([
    ['package.json', '^1.0.0', '^1.5.0', '^1.2.0', '^1.5.0'],
    ['package.json', '^1.0.0', '^1.9.0', '^1.10.0', '^1.10.0'],
    ['package.json', '^1.0.0', '', '^2.0.0', ''],
    ['package.json', '^1.0.0', '^2.0.0', '', '^2.0.0'],
    ['Cargo.toml', '1.0', '1.4', '2', '2'],
    ['Cargo.toml', '1.0', '', '1.1', ''],
    ['pyproject.toml', '>=1', '>=3', '>=2.5', '>=3'],
    ['pyproject.toml', '>=1', '>=3', '', '>=3'],
    ['ci.yml', 'v2', 'v3', 'v4', 'v4'],
    ['ci.yml', 'v2', '', 'v4', ''],
  ])("in %s, from %j, with yours %j and the config's %j, %j stands and is reported", (name, ...ranges) => {
    const [base, ours, theirs, expected] = ranges.map(FILES[name]);
    expect(merge(name, base, ours, theirs)).toEqual({
      text: expected,
      conflicts: 0,
      decisions: [expect.stringMatching(/\ba\b/)],
    });
  });

  test.each([
    ['package.json', '^1.0.0', '1.5.0', '^2.0.0'],
    ['package.json', '^1.0.0', '^1.5.0', '2.0.0'],
    ['package.json', '^2.0.0', '^1.0.0', '^3.0.0'],
    ['package.json', '^2.0.0', '^3.0.0', '^1.0.0'],
    ['package.json', '^1.0.0', 'workspace:*', '^2.0.0'],
    ['package.json', '^1.0.0', '1.5.0', ''],
    ['package.json', '', '^1.0.0', '^2.0.0'],
    ['Cargo.toml', '1.0', '=1.4', '2'],
    ['pyproject.toml', '>=1', '==1.5', '>=2'],
    ['pyproject.toml', '>=1', '>=1.5,<2', '>=2'],
    ['ci.yml', 'v2', 'v2.1.0', 'v4'],
    ['ci.yml', 'v2', '1234567890123456789012345678901234567890', 'v4'],
    ['ci.yml', 'v2', 'v2 # needs v2 for now', 'v4'],
  ])("in %s, from %j, yours %j and the config's %j clash", (name, ...ranges) => {
    expect(merge(name, ...ranges.map(FILES[name])).conflicts).toBe(1);
  });

  // biome-ignore format: a table
  table([
    ['a package in two sections', 'package.json', '{|"dependencies": {},|"x": 1,|"devDependencies": {}|}', '{|"dependencies": {"a": "1"},|"x": 1,|"devDependencies": {}|}', '{|"dependencies": {},|"x": 1,|"devDependencies": {"a": "1"}|}', CLASH],
    ["the project's own version", 'package.json', '{"version":"1.0.0"}', '{"version":"1.1.0"}', '{"version":"2.0.0"}', CLASH],
  ]);
});

describe('a rewritten file', () => {
  const sample = ['# Starter', 'About the starter.', 'Install it with care.', 'Run it at once.', 'Licence: MIT'];
  const next = sample.toSpliced(2, 0, 'It needs a compiler.').join('\n');
  test.each([
    ['is kept whole', 'README.md', ['# Shop', 'Sells hats.', 'Ships fast.', 'Licence: MIT'], true],
    ['is not one that a formatter changed', 'README.md', sample.map((line) => `  ${line};`), undefined],
    ['is not one that was wrapped anew', 'README.md', [sample.join(' ')], undefined],
    [
      'is not one that only grew',
      'README.md',
      [...sample, ...Array.from({ length: 90 }, (_, index) => `More ${index}`)],
      undefined,
    ],
    ['is no data file', '.gitignore', ['other'], undefined],
  ])('%s', (_, name, lines, isRewritten) => {
    expect(merge(name, sample.join('\n'), lines.join('\n'), next).isRewritten).toBe(isRewritten);
  });
});
