import { describe, expect, test } from 'vitest';
import { placerFor, quotedFor } from '../../../src/formats/placing/place.ts';
import { filled, slotsIn, wordFor } from '../../../src/formats/placing/slots.ts';
import { authors, place } from '../../support/formats.js';

const RAW = 'does not fit into the raw string that it is in';

// biome-ignore format: a table
const LANGUAGES = [
  // Names, what starts a comment, and `"$a ${b} #{c} @d` within double quotes.
  ['a.js a.cjs a.mts a.jsx a.jsonl a.ipynb a.java a.swift a.c a.cs a.go a.rs', ['//'], '\\"$a ${b} #{c} @d'],
  ['a.toml Pipfile a.py a.pyi BUILD.bazel a.graphql a.R', ['#'], '\\"$a ${b} #{c} @d'],
  ['a.kt a.kts a.groovy build.gradle Jenkinsfile a.dart', ['//'], '\\"\\$a \\${b} #{c} @d'],
  ['a.php', ['//', '#'], '\\"\\$a \\${b} #{c} @d'],
  ['a.rb a.ex a.exs Gemfile', ['#'], '\\"$a ${b} \\#{c} @d'],
  ['a.pl a.pm', ['#'], '\\"\\$a \\${b} #{c} \\@d'],
  ['a.tf a.hcl', ['#', '//'], '\\"$a $${b} #{c} @d'],
  ['a.lua', ['--'], '\\"$a ${b} #{c} @d'],
  ['a.sql', ['--'], '""$a ${b} #{c} @d'],
  ['a.ps1 a.psm1', ['#'], '""`$a `${b} #{c} @d'],
];

describe.each(LANGUAGES)('%s', (names, openers, escaped) => {
  test.each(names.split(' '))('%s escapes what is special in its strings', (name) => {
    expect(place(name, 'v = "§"', '"$a ${b} #{c} @d')).toEqual([`v = "${escaped}"`]);
  });

  test.each(openers)('further lines of a %s comment are comments', (opener) => {
    for (const name of names.split(' '))
      expect(place(name, `${opener} §`, 'a\nb'), name).toEqual([`${opener} a\n${opener} b`]);
  });

  test('a further ending makes it an unknown type', () => {
    for (const name of names.split(' ')) expect(placerFor(`${name}.txt`, '"a"'), name).toBeUndefined();
  });
});

// biome-ignore format: a table
test.each([
  ['a text block holds lines', 'a.java', '"""\n§"""', 'a"\n\\b', '"""\na"\n\\\\b"""'],
  ['a character hides a quote', 'a.java', `f('"', "§")`, '"', `f('"', "\\"")`],
  ['a letter before a string is no prefix', 'a.scala', 'r"§"', '\\', 'r"\\\\"'],
  ['a raw string takes anything', 'a.cs', '"""\n§\n"""', 'a"\\\nb', '"""\na"\\\nb\n"""'],
  ['a verbatim string doubles quotes', 'a.cs', '@"x\n"" §"', 'C:\\"', '@"x\n"" C:\\"""'],
  ['a verbatim string may end in a backslash', 'a.cs', '@"\\" + "§"', '"', '@"\\" + "\\""'],
  ['a backslash does not carry a raw string on', 'a.go', '`\\` + "§" + `x`', '"', '`\\` + "\\"" + `x`'],
  ['an interpolated string doubles braces', 'a.cs', '$"§"', '{a}"', '$"{{a}}\\""'],
  ['a raw string takes lines and a last backslash', 'a.go', '`x\n§`', '"a"\n\\', '`x\n"a"\n\\`'],
  ['a raw string cannot hold its quote', 'a.go', '`§`', 'a`b', '`a`b`', RAW],
  ['a raw string takes quotes', 'a.rs', 'r#"x\n§"#', '"a" \\b', 'r#"x\n"a" \\b"#'],
  ['a raw string cannot hold its end', 'a.rs', 'r#"§"#', 'a"#b', 'r#"a"#b"#', RAW],
  ['a raw string without a # takes backslashes', 'a.rs', 'r"§"', 'a\\b', 'r"a\\b"'],
  ['a lifetime opens nothing', 'a.rs', `f<'a>("§", &'a b)`, '"', `f<'a>("\\"", &'a b)`],
  ['a character hides a quote', 'a.rs', `f('"', "§", 'a')`, '"', `f('"', "\\"", 'a')`],
  ['a string holds lines', 'a.rs', '"x\n§"', 'a\n"', '"x\na\n\\""'],
  ['a raw string takes a price', 'a.kt', '"""\n§"""', '$5 \\a', '"""\n$5 \\a"""'],
  ['a raw string cannot hold a variable', 'a.kt', '"""§"""', 'a$b', '"""a$b"""', RAW],
  ['a string may stand in an expression', 'a.kt', '"${f("§")}"', '"', '"${f("\\"")}"'],
  ['a string may stand in an expression', 'a.gradle', '"${f("§")}"', '"', '"${f("\\"")}"'],
  ['a string may stand in an expression', 'a.dart', '"${f("§")}"', '"', '"${f("\\"")}"'],
  ['a string may stand in an expression', 'a.tf', '"${f("§")}"', '"', '"${f("\\"")}"'],
  ['a dollar is special in double quotes only', 'a.gradle', `"""\n§""" + '''\n§''' + '§'`, '$\\a', `"""\n\\$\\\\a""" + '''\n$\\\\a''' + '$\\\\a'`],
  ['a dollar is special in all but raw strings', 'a.dart', `'''\n§''' + '§' + r'§'`, '$\\a', `'''\n\\$\\\\a''' + '\\$\\\\a' + r'$\\a'`],
  ['a directive is made text', 'a.tf', '"§"', '%{a} 5%', '"%%{a} 5%"'],
  ['single quotes escape only what they must', 'a.php', "'x\\'\n§'", "$a \\b \\' \\", "'x\\'\n$a \\b \\\\\\' \\\\'"],
  ['single quotes escape only what they must', 'a.rb', "'x\n§'", "#{a} \\b '", "'x\n#{a} \\b \\''"],
  ['single quotes escape only what they must', 'a.pl', "'x\n§'", "$a \\b '", "'x\n$a \\b \\''"],
  ['a # that starts nothing stays', 'a.rb', '"x\n§"', '#1 #@a', '"x\n#1 \\#@a"'],
  ['single quotes are doubled', 'a.sql', "'it''s\n§'", "a''b\\", "'it''s\na''''b\\'"],
  ["the author's quotes are doubled once", 'a.sql', "'§', '§'", ["a''b", "c'd"].map(authors), "'a''b', 'c''d'"],
  ['single quotes are doubled', 'a.ps1', "'x\n§'", "$a'", "'x\n$a'''"],
  ['a backtick is escaped', 'a.ps1', '"x\n§"', 'a`b', '"x\na``b"'],
  ['two slashes start no comment', 'a.css', 'url(//a) "§"', '"', 'url(//a) "\\""'],
  ['a block string takes anything', 'a.graphql', '"""\n§\n"""', '"a" \\b', '"""\n"a" \\b\n"""'],
  ['what looks like an attribute is a string', 'a.py', 'x <a b="§"', '"', 'x <a b="\\""'],
])('%s in %s', (_, path, template, answer, ...expected) => {
  expect(place(path, template, answer)).toEqual(expected);
});

describe('the type of a file', () => {
  const [SHELL, ESCAPED, AS_IS] = ["'a'\\''b'", "'a\\'b'", "'a'b'"];
  test.each([
    ['a.sh', SHELL],
    ['.envrc', SHELL],
    ['docker/Dockerfile', SHELL],
    ['Containerfile.dev', SHELL],
    ['a.sh.example', SHELL],
    ['a.example.js', ESCAPED],
    ['a.dist.js.dist', ESCAPED],
    ['a.scss', ESCAPED],
    ['a.css.map', AS_IS],
    ['a.sh.txt', AS_IS],
    ['a.csv.txt', AS_IS],
    ['dockerfiles', AS_IS],
    ['my-dockerfile', AS_IS],
    ['my-jenkinsfile', AS_IS],
    ['my-gemfile', AS_IS],
    ['a.ini', AS_IS],
    ['a.md', AS_IS],
  ])('goes by the name %s', (path, expected) => {
    expect(place(path, "'§'", "a'b")).toEqual([expected]);
  });

  test.each([
    ['#!/bin/sh', `'\\''\${a}' # x`],
    ['#!/usr/bin/env bash', `'\\''\${a}' # x`],
    ['#!/usr/bin/env node', `\\'\${a}' # x`],
    ['#!/usr/bin/python3.12', `\\'\${a}' # x`],
    ['#!/usr/bin/fish', `'\${a}' # x`],
    ['see #!/bin/sh', `'\${a}' # x`],
  ])('goes by the first line %s', (line, expected) => {
    expect(place('run', `${line}\n'§' # x`, "'${a}")).toEqual([`${line}\n'${expected}`]);
  });

  test.each([
    ['a.mdx', '"a #1"'],
    ['a.markdown', '"a #1"'],
    ['a.md.txt', 'a #1'],
  ])('tells whether %s has front matter', (path, expected) => {
    expect(place(path, '---\nv: §\n---\n', 'a #1')).toEqual([`---\nv: ${expected}\n---\n`]);
  });
});

test.each([
  ['a.json', 'a "b"', '"a \\"b\\""'],
  ['a.yml', 'a\nb', '"a\\nb"'],
  ['a.txt', 'a "b"', '"a \\"b\\""'],
  ['a.html.txt', '<"', '"<\\""'],
  ['.env', 'a', "'a'"],
  ['.env', 'a b', "'a b'"],
  ['.env', "O'Neil", '"O\'Neil"'],
  ['a.csv', '="a"', '"\'=""a"""'],
  ['a.props', '<"', '"&lt;&#34;"'],
  ['a.html', '<"', '"&lt;&#34;"'],
  ['a.htm', '<"', '"&lt;&#34;"'],
  ['a.xhtml', '<"', '"&lt;&#34;"'],
  ['a.sh', "O'Neil", "'O'\\''Neil'"],
  ['a.sql', "O'Neil", "'O''Neil'"],
  ['a.kt', '$a', '"\\$a"'],
  ['a.js', 'a\\b', '"a\\\\b"'],
])('quote() gives a whole string for %s: %j', (path, value, expected) => {
  expect(quotedFor(path, value)).toBe(expected);
});

test('a file may hold more than ten answers', () => {
  expect(place('a.py', `${"'§' ".repeat(11)}r'§'`, 'a\\')).toEqual([`${"'a\\\\' ".repeat(11)}r'a\\'`, RAW]);
});

test('a word that only looks like the place of an answer stays', () => {
  const [text, slots] = [`${wordFor(0)} ${wordFor(7)}`, [authors('a')]];
  expect([filled(text, slots), slotsIn(text, slots)]).toEqual([`a ${wordFor(7)}`, slots]);
});
