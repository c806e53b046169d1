import { expect, test } from 'vitest';
import { mayBeData } from '../../../src/formats/check.ts';
import { dataFormatOf, guessFormat } from '../../../src/formats/data-file.ts';
import { ALL_NPM_SECTIONS, NPM_SECTIONS } from '../../../src/formats/npm-sections.ts';
import { formatOf, isXml } from '../../../src/formats/table.ts';

// biome-ignore format: a table
test.each([
  ['JSON', 8, 'a.json A.JSONC .babelrc a.webmanifest a.json.dist a.dist.json a.sublime-project'],
  ['YAML', 2, 'a.yml a/b.yaml CITATION.cff .clang-format'],
  ['TOML', 2, 'a.toml a/Pipfile'],
  ['INI', 8, 'a.ini setup.cfg .editorconfig .npmrc pylintrc .pylintrc'],
  ['.env', 8, '.env .env.local name.env .env.example .env.js.local .env.tests'],
  ['ignore', 8, '.gitignore .prettierignore _gitignore node.gitignore'],
  ['requirements', 8, 'requirements.txt dev-requirements.in constraints_test.txt requirements/dev.txt app/requirements/dev.txt'],
])('%s is known by its name, and merged by key up to %i MB', (format, megabytes, names) => {
  for (const name of names.split(' ')) {
    const found = formatOf(name, '');
    expect([found?.name, found?.megabytes[0]], name).toEqual([format, megabytes]);
  }
});

test.each([
  ['a further ending', 'a.json.gz a.yml.j2 a.toml.bak Pipfile.lock a.ini.bak pylintrc.py requirements.txt.bak'],
  ['a name that only ends alike', 'mypipfile mypylintrc myrequirements.txt myrequirements/a.txt a.prettierrc'],
  ['code about the environment', '.env.js .env.d.mts .env.sh .env.local.md a.env.local .envrc'],
  ['a name with "ignore" in it', 'ignore a.ignore .gitignore.bak'],
  ['a linter that is set up in code', '.eslintrc.js'],
])('%s is no data file', (_, names) => {
  for (const name of names.split(' ')) expect(formatOf(name, ''), name).toBeUndefined();
});

test.each([
  ['{}', 'json'],
  ['\n [1]', 'json'],
  ['// why', 'json'],
  ['/* why */', 'json'],
  ['a: [1]', 'yaml'],
  ['a:{', 'yaml'],
  ['/a: 1', 'yaml'],
])('where the name allows both, %j is %s', (text, format) => {
  expect([formatOf('.prettierrc', text).name, guessFormat(text)]).toEqual([format.toUpperCase(), format]);
});

test('an empty file that may be both is JSON', () => {
  expect(formatOf('.eslintrc', '\n').name).toBe('JSON');
});

test.each([
  ['a.yml', 'yaml'],
  ['a.YAML', 'yaml'],
  ['a.json', 'json'],
  ['a.jsonc', 'json'],
  ['a.yml.js', undefined],
  ['a.json.js', undefined],
])('%s is read as %s', (name, format) => {
  expect(dataFormatOf(name)).toBe(format);
});

test.each([
  ['a.csproj', '', true],
  ['a.xaml', '', true],
  ['a.xsl', '', true],
  ['phpunit.xml.dist', '', true],
  ['a.xml.js', '', false],
  ['a', '\n<?xml version="1.0"?>', true],
  ['a', 'print("<?xml version")', false],
  ['a', '<a/>', false],
  ['web.config', '\n<a/>', true],
  ['web.config', 'a=<b>', false],
  ['web.config.js', '<a/>', false],
])('whether %s with %j is XML: %s', (name, text, expected) => {
  expect(isXml(name, text)).toBe(expected);
});

test('a name tells whether a file is worth checking', () => {
  expect(['a.json', 'a.svg', 'web.config', 'a.js'].map(mayBeData)).toEqual([true, true, true, false]);
});

test('a package may be a peer beside standing in one other section', () => {
  expect(NPM_SECTIONS).toEqual(['dependencies', 'devDependencies', 'optionalDependencies']);
  expect(ALL_NPM_SECTIONS).toEqual([...NPM_SECTIONS, 'peerDependencies']);
});
