import { describe, expect, test } from 'vitest';
import { merge, sideOf, text } from '../../support/merging.js';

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

describe('what only looks unrelated', () => {
  // biome-ignore format: a table
  table([
    ['places in a tuple', 'a.json', '[800, 600]', '[600, 600]', '[800, 800]', CLASH],
    ['a deleted key that moves and changes', 'a.yml', 'x: 0|a: 1|b: 2|c: 3|', 'x: 0|a: 1|c: 3|', 'x: 0|b: 9|a: 1|c: 3|', CLASH],
    ['a deleted script under a longer name', 'package.json', '{|"lint": "eslint .",|"b": "x",|"c": "y"|}', '{|"b": "x",|"c": "y"|}', '{|"b": "x",|"c": "y",|"lint:js": "eslint . --cache"|}', CLASH],
    ['a removed package in another group', 'pyproject.toml', '[a.dependencies]|black = "^22"|x = "1"|y = "1"|', '[a.dependencies]|x = "1"|y = "1"|', '[a.dependencies]|x = "1"|y = "1"|[b.dependencies]|z = "1"|black = "^23"|', '[a.dependencies]|x = "1"|y = "1"|[b.dependencies]|z = "1"|<<|==|black = "^23"|>>|'],
    ['a removed requirement in another group', 'pyproject.toml', '[project]|dependencies = ["black", "x"]|[dependency-groups]|dev = ["y"]|', '[project]|dependencies = ["x"]|[dependency-groups]|dev = ["y"]|', '[project]|dependencies = ["x"]|[dependency-groups]|dev = ["y", "black"]|', CLASH],
    ['a pattern that moves below an exception', '.gitignore', 'a|*.log|b|c|', 'a|*.log|b|!keep.log|c|', 'a|b|c|*.log|', CLASH],
    ["a pattern below the config's exception", '.gitignore', 'a|b|c|', 'a|b|c|.env*|', '.env*|!.env.example|a|b|c|', CLASH],
    ['an attribute for all files', '.gitattributes', '# a|# b|', '*.bat eol=crlf|# a|# b|', '# a|# b|* eol=lf|', CLASH],
    ['an attribute for other files', '.gitattributes', '# a|# b|', '*.bat eol=crlf|# a|# b|', '# a|# b|*.sh eol=lf|', '*.bat eol=crlf|# a|# b|*.sh eol=lf|'],
    ['an indentation for all files', '.editorconfig', undefined, '[*.py]|indent_size = 4|', '[*.py]|charset = utf-8|[*]|indent_size = 2|', CLASH],
    ['a variable that another uses', '.env', 'A=1|B=2|', 'A=1|B=2|HOST=db|', 'HOST=db|URL=$HOST/x|A=1|B=2|', CLASH],
    ['one step in two places', 'a.yml', 'steps:|- run: a|- run: b|', 'steps:|- run: a|- run: b|- run: build|', 'steps:|- run: a|- run: build|- run: b|', CLASH],
    ['one anchor twice', 'a.yml', 'a: 1|b: 2|c: 3|', 'm: &x 1|a: 1|b: 2|c: 3|u: *x|', 'a: 1|b: 2|t: &x 2|c: 3|', CLASH],
    ['one action for two ends', 'a.yml', '- uses: up@1|  with: { name: cov, path: cov }|- run: x|', '- run: x|- uses: up@1|  with: { name: site, path: dist }|', '- uses: up@1|  with: { name: cov, path: cov, days: 1 }|- run: x|', CLASH],
    ['a requirement that gains a condition', 'requirements.txt', 'flask==2.0|x|', 'flask==2.5|x|', 'flask==3.0; python_version>"3.8"|x|', CLASH],
    ['two indexes', 'requirements.txt', '-i https://a.test|x|', '-i https://b.test|x|', '-i https://c.test|x|', '<<|-i https://b.test|==|-i https://c.test|>>|x|'],
    ['an INI key in two spellings', 'setup.cfg', '[f]|a = 1|', '[f]|a = 1|Exclude = a|', '[f]|exclude = b|a = 1|', CLASH],
    ['an INI key with a colon', 'tox.ini', '[t]|a = 1|', '[t]|setenv:A=1|a = 1|', '[t]|a = 1|setenv = A=2|', CLASH],
    ['a requirement at both ends of a list', 'setup.cfg', '[options]|install_requires =|  a|  b|', '[options]|install_requires =|  six>=1|  a|  b|', '[options]|install_requires =|  a|  b|  six>=2|', CLASH],
    ['a plugin with and without options', '.babelrc', '{"plugins":["a"]}', '{"plugins":["a","x"]}', '{"plugins":["a",["x",{"loose":true}]]}', CLASH],
    ['two volumes in one place', 'a.yml', 'volumes:|- a:/a|', 'volumes:|- a:/a|- ./mine:/cache|', 'volumes:|- a:/a|- cache:/cache|', CLASH],
    ['a table far below its list', 'a.toml', '[[p]]|n = "a"|[x]|y = 1|', '[[p]]|n = "a"|[x]|y = 1|[p.meta]|k = 1|', '[[p]]|n = "b"|z = 1|[[p]]|n = "a"|[[p]]|n = "c"|[x]|y = 1|', CLASH],
    ["the first key's comment", '.env', 'A=1|# Old flag|OLD=1|Z=1|', '# Old flag|OLD=1|Z=1|', 'A=1|Z=1|', 'Z=1|'],
    ['a comment on block text', 'a.yml', 'run: ¦|  a|z: 1|', 'run: ¦ # mine|  a|z: 1|', 'z: 1|', '# mine|z: 1|'],
  ]);

  test.each([
    [
      'Dockerfile',
      'FROM node:18|WORKDIR /app|RUN npm ci|CMD npm start|',
      'FROM node:20|WORKDIR /srv|RUN pnpm install|CMD yarn go|',
    ],
    [
      'a.sql',
      'CREATE TABLE U (|ID SERIAL,|NAME TEXT,|MAIL TEXT);|',
      'create table u (|id serial,|name text,|mail text);|',
    ],
    [
      'README.md',
      '项目模板|用于快速开始|请先安装依赖|欢迎提交问题|',
      '新项目模板|可用于快速开始|务请先安装依赖|也欢迎提交问题|',
    ],
  ])('%s with every line edited is not rewritten', (name, base, ours) => {
    expect(merge(name, ...[base, ours, `${base}More|`].map(text)).isRewritten).toBe(undefined);
  });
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
