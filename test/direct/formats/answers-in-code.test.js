import { describe } from 'vitest';
import { authors, placesIn } from '../../support/formats.js';

const CODE = 'reads as code there';
const RAW = 'does not fit into the raw string that it is in';

describe('JavaScript', () => {
  // biome-ignore format: a table
  placesIn('a.js', [
    ['a string escapes only its own quote', `f('§', "§")`, `'"`, `f('\\'"', "'\\"")`],
    ['backslashes and control characters are escaped', "'§'", '\\ \n\r\t\u001b', "'\\\\ \\n\\r\\t\\u001b'"],
    ['a template keeps line breaks and tabs', '`x\n§`', 'a\n\tb\r', '`x\na\n\tb\\r`'],
    ['a template escapes its quote and expressions', '`§`', '`${a}` $b', '`\\`\\${a}\\` $b`'],
    ['a tagged template is a template', 'css`§`', '`', 'css`\\``'],
    ['strings within an expression are strings', "`§ ${f({ a: 1 }, '§')} §`", "'`", "`'\\` ${f({ a: 1 }, '\\'`')} '\\``"],
    ['an expression is code', '`${§}`', "a'b", "`${a'b}`", CODE],
    ['a plain string holds no expression', "'${§}'", "a'b", "'${a\\'b}'"],
    ['an escaped quote does not end a string', "'it\\'s §'", "'", "'it\\'s \\''"],
    ['an empty string ends at once', `'' + "§" + ""`, '"', `'' + "\\"" + ""`],
    ['a quote that its line does not close opens nothing', "a = ' + 1\nb = '§'", "'", "a = ' + 1\nb = '\\''"],
    ['a template that is never closed opens nothing', "`${a} + '§'", "'", "`${a} + '\\''"],
    ['a closing brace does not end the code', "} '§'", "'", "} '\\''"],
    ['a string may follow a keyword at once', "return'§'", "'", "return'\\''"],
    ['quotes in comments open nothing', "/* ` */ '§' // `\n'§' + `x`", "'", "/* ` */ '\\'' // `\n'\\'' + `x`"],
    ['further lines of a comment are comments', '// §\n', 'a\nb\r\nc\rd\u2028e', '// a\n// b\r\n// c\r// d\u2028// e\n'],
    ['lines that are comments already stay', 'f() //§', 'a\n  // b\n// c', 'f() //a\n  // b\n// c'],
    ['a block comment takes anything', '/* § */', "a'\n/b*", "/* a'\n/b* */"],
    ['the end of a block comment gets a warning', '/* § */', 'a */ b', '/* a */ b */', 'ends the comment that it is in'],
    ['a block comment does not end in its own start', '/*/ § */', "'", "/*/ ' */"],
    ['a string may touch the end of a comment', "/**/'§'", "'", "/**/'\\''"],
    ['quotes in a regular expression open nothing', "f(/a'b/, '§')", "'", "f(/a'b/, '\\'')"],
    ['a regular expression may start the file', "/ '/.test('§')", "'", "/ '/.test('\\'')"],
    ['a regular expression may follow a keyword or an arrow', "return  /'/ && '§' || (() => /'/) && '§'", "'", "return  /'/ && '\\'' || (() => /'/) && '\\''"],
    ['an escaped slash does not end a regular expression', "f(/\\/ '/, '§')", "'", "f(/\\/ '/, '\\'')"],
    ['a slash in a class does not end one', "f(/[ab/\\]/] '/, '§')", "'", "f(/[ab/\\]/] '/, '\\'')"],
    ['a division starts no regular expression', "x = a / f('§') / 2", "'", "x = a / f('\\'') / 2"],
    ['a slash that nothing closes is passed over', "x = /\n'§'", "'", "x = /\n'\\''"],
    ['harmless text outside a string is fine', 'f(§)', 'a.b(1); c / d', 'f(a.b(1); c / d)'],
    ['quotes and comments outside a string may be code', "§ + 'x' + §", ["a'b", 'a // b'], "a'b + 'x' + a // b", CODE, CODE],
    ["the author's code is code", 'f(§)', authors("'a'"), "f('a')"],
    ["the author's quotes and line breaks are escaped", "'§' + '§'", ["O'Neil", 'a\nb'].map(authors), "'O\\'Neil' + 'a\\nb'"],
    ["the author's expression is one", '`§`', authors('${a}\nb'), '`${a}\nb`'],
    ['what looks like an attribute is a string', 'x <a b="§"', '"', 'x <a b="\\""'],
  ]);
});

describe('JSX', () => {
  // biome-ignore format: a table
  placesIn('a.tsx', [
    ['an attribute takes entities', `<p title="§" id='§'>`, `"'\\`, `<p title="&#34;'\\" id='"&#39;\\'>`],
    ['only an ampersand that starts an entity is escaped', '<p title="§">', 'A & B &amp; &#1;', '<p title="A & B &amp;amp; &amp;#1;">'],
    ['an attribute may follow a handler', '<My.Item on={() => f()}\n  aria-label="§">', '"', '<My.Item on={() => f()}\n  aria-label="&#34;">'],
    ['an attribute may follow an expression', '<p a={b} c="§">', '"', '<p a={b} c="&#34;">'],
    ['an expression in an attribute is code', '<p title={"§"}>', '"', '<p title={"\\""}>'],
    ['a string after a tag is code', '<p id="x" />; let a="§"', '"', '<p id="x" />; let a="\\""'],
    ['a string after a comparison is code', 'if (a <b ) c; d="§"', '"', 'if (a <b ) c; d="\\""'],
    ['plain text between tags is fine', '<p>§</p>', 'Issue #1', '<p>Issue #1</p>'],
    ['a tag or an expression between tags may be meant', '<p>§ §</p>', ['<b>', '{a}'], '<p><b> {a}</p>', CODE, CODE],
  ]);
  for (const path of ['a.vue', 'a.svelte', 'a.astro'])
    placesIn(path, [[`an attribute in ${path} takes entities`, '<p title="§">', '"', '<p title="&#34;">']]);
  placesIn('x.vue/a.js', [['the name of a folder does not count', 'x <a b="§"', '"', 'x <a b="\\""']]);
});

describe('shell', () => {
  // biome-ignore format: a table
  placesIn('a.sh', [
    ['single quotes are left and entered again', "echo 'x\n§'", "O'Neil $A \\", "echo 'x\nO'\\''Neil $A \\'"],
    ['double quotes escape what a shell would run', 'echo "x\n§"', '"a" `b` $(c) $d', 'echo "x\n\\"a\\" \\`b\\` \\$(c) \\$d"'],
    ['a backslash is only escaped where it would escape', 'echo "§"', 'a\\b \\" \\', 'echo "a\\b \\\\\\" \\\\"'],
    ['a dollar before a space is text already', 'echo "§"', '5 $ each', 'echo "5 $ each"'],
    ['a dollar before one capital is text', 'echo "§"', '$Ab ${', 'echo "\\$Ab \\${"'],
    ['a variable may be meant as one', 'echo "§" "§"', ['$HOME', '${name}'], 'echo "$HOME" "${name}"', 'reads as a variable there', 'reads as a variable there'],
    ['a backslash does not escape in single quotes', `echo 'a\\' "§"`, '"', `echo 'a\\' "\\""`],
    ['single quotes end after a backslash', `echo 'a\\' "§" 'b'`, '"', `echo 'a\\' "\\"" 'b'`],
    ['a backslash escapes in double quotes', 'echo "a\\" §"', '"', 'echo "a\\" \\""'],
    ['an escaped quote opens nothing', `echo \\' "§" \\'`, '"', `echo \\' "\\"" \\'`],
    ['a # within a word starts no comment', 'echo $# "§"', '"', 'echo $# "\\""'],
    ['a # after a space starts one', '# §\necho a # §', 'a\nb', '# a\n# b\necho a # a\n# b'],
    ['a string may follow a word', 'echo a"§"', '"', 'echo a"\\""'],
    ['a path is no regular expression', 'a=/x"§"/y', '"', 'a=/x"\\""/y'],
    ['outside quotes, a semicolon may be code', 'echo §', 'a; b', 'echo a; b', CODE],
    ['outside quotes, an address is fine', 'echo §', 'https://a.test/b', 'echo https://a.test/b'],
  ]);
});

describe('Python', () => {
  // biome-ignore format: a table
  placesIn('a.py', [
    ['braces are doubled in a format string only', `f'§' + F"§" + '§'`, '{a}', `f'{{a}}' + F"{{a}}" + '{a}'`],
    ['a name that ends like a prefix is none', `if'§' in f + '§'`, '{a}', `if'{a}' in f + '{a}'`],
    ['a raw string takes backslashes', "r'§' + br'§'", 'a\\b', "r'a\\b' + br'a\\b'"],
    ['a raw format string doubles braces', "rf'§'", '\\d{2}', "rf'\\d{{2}}'"],
    ['a raw string cannot hold its quote', "r'§'", "O'Neil", "r'O'Neil'", RAW],
    ['a raw string cannot hold a line break', "r'§'", 'a\nb', "r'a\nb'", RAW],
    ['a raw string cannot end in a backslash', "r'§'", 'a\\', "r'a\\'", RAW],
    ['a backslash may come before more text', "r'§b'", 'a\\', "r'a\\b'"],
    ['three quotes hold one or two, and line breaks', `"""x\n§""" + '''x\n§'''`, `"" ''\nb`, `"""x\n"" ''\nb""" + '''x\n"" ''\nb'''`],
    ['three quotes in a row are escaped', "'''§'''", "a'''b", "'''a\\'\\'\\'b'''"],
    ['a quote that touches the closing ones is escaped', '"""§"""', 'a "b"', '"""a \\"b\\""""'],
    ['a quote before more text is not', '"""§."""', 'a "b"', '"""a "b"."""'],
    ['a comment may touch the code', 'a=1# §', 'a\nb', 'a=1# a\n# b'],
    ['a backslash outside a string hides nothing', 'a = \\\n"§"', '"', 'a = \\\n"\\""'],
  ]);
});

describe('TOML', () => {
  // biome-ignore format: a table
  placesIn('a.toml', [
    ['a basic string takes escapes', 'v = "§"', 'a "b" \\', 'v = "a \\"b\\" \\\\"'],
    ['a literal string takes backslashes', "v = '§'", 'C:\\a "b"', `v = 'C:\\a "b"'`],
    ['an apostrophe makes a literal string a basic one', "v = '\\ § §'", ['a', "O'Neil"], `v = "\\\\ a O'Neil"`],
    ['so does a line break', "v = '§'", 'a\nb', 'v = "a\\nb"'],
    ["a basic string keeps the template's escapes", 'v = "\\t§"', "O'Neil", `v = "\\tO'Neil"`],
    ['a long literal string takes apostrophes and lines', "v = '''\n§'''", "O'Neil\n\\a", "v = '''\nO'Neil\n\\a'''"],
    ['a long literal string cannot hold its end', "v = '''§'''", "a'''b", "v = '''a'''b'''", RAW],
    ['quotes outside a string may be meant', 'v = [§]', '"a"', 'v = ["a"]', CODE],
  ]);
});

describe('JSON under other names', () => {
  // biome-ignore format: a table
  placesIn('.eslintrc', [
    ['a string takes escapes', '{ "v": "§" }', 'a "b"', '{ "v": "a \\"b\\"" }'],
    ['outside a string, a value is data', '{ "v": § }', '{ "a": 1 }', '{ "v": { "a": 1 } }'],
  ]);
});
