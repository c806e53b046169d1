import { describe, expect, test } from 'vitest';
import { plainDataIn } from '../../../src/formats/plain-data.ts';
import { formatOf } from '../../../src/formats/table.ts';
import { authors, documentOf, lines, mergesInto, place } from '../../support/formats.js';

describe('a merge', () => {
  // biome-ignore format: a table
  mergesInto('a.yml', [
    ['replaces the command of another program', 'command: [node, app.js]|', { command: ['python', 'app.py'] }, 'command:|  - python|  - app.py|', ['command']],
    ["adds a flag with its value, though the list has that value", 'args: [--a, x]|', { args: ['--b', 'x'] }, 'args: [--a, x, --b, x]|'],
    ['adds no flag twice', 'args: [serve, --a, x, -v]|', { args: ['serve', '-v', '--a', 'x'] }, 'args: [serve, --a, x, -v]|'],
    ['gives an alias its own value when its anchor has changed', 'a: &x 1|b: *x|', { a: 2, b: 1 }, 'a: &x 2|b: 1|'],
  ]);
  // biome-ignore format: a table
  mergesInto('pyproject.toml', [
    ["knows a requirement in any of Python's spellings", 'dependencies = ["Flask>=2", "my_lib==1"]|', { dependencies: ['flask>=3', 'my-lib==2'] }, 'dependencies = ["flask>=3", "my-lib==2"]|'],
    ['fills an empty inline table', 'a = {}|', { a: { b: 1, c: 2 } }, 'a = { b = 1, c = 2 }|'],
  ]);
  mergesInto('.npmrc', [['quotes what npm would take for a comment', 'a=1|', { b: 'x;y' }, 'a=1|b="x;y"|']]);

  test.each([
    [{ a: 'x\n#y' }, 'would be a comment'],
    [{ 'c:d': 1 }, 'cannot be a key'],
  ])('refuses %j for an INI file', (data, message) => {
    expect(() => documentOf('setup.cfg', 'b = 1|', data)).toThrow(message);
  });
});

describe('a layer', () => {
  const dataIn = (name, text, into = name) => plainDataIn(lines(text), formatOf(name, ''), name, formatOf(into, ''));

  test.each([
    ['a.toml', '[[a]]|x = 1|[b]|[[a]]|x = 2|', { a: [{ x: 1 }, { x: 2 }], b: {} }],
    ['a.ini', 'Key = 1|[Part]|Other: 2|', { Key: '1', Part: { Other: '2' } }],
    ['.env', "A='$B'|", { A: '$B' }],
  ])('in %s keeps all of %s', (name, text, expected) => {
    expect(dataIn(name, text)).toEqual(expected);
  });

  test.each([
    ['.npmrc', 'a[]=1|a[]=2|', '.npmrc', 'twice'],
    ['a.yml', 'a: [b: 1]|', 'a.yml', 'would lose'],
    ['a.json', '[12345678901234567891]', 'a.json', 'would write as'],
    ['a.toml', 'a = [2020-01-01]|', 'a.toml', 'would mean something else'],
    ['.env', 'A=$B|', 'a.json', 'would mean something else'],
  ])('in %s is refused for %s', (name, text, into, message) => {
    expect(() => dataIn(name, text, into)).toThrow(message);
  });

  test.each([
    ['a.toml', 'day = 2020-01-01|'],
    ['.env', 'A="x${B}"|'],
  ])('in %s hands %s on as written', (name, text) => {
    expect(documentOf(name, '', dataIn(name, text)).toString().trim()).toBe(lines(text).trim());
  });
});

// biome-ignore format: a table
test.each([
  ['a.py', '# §', 'a\n// b\r\n# c', ['# a\n# // b\r\n# c']],
  ['a.js', '// §', 'a\n#b', ['// a\n// #b']],
  ['a.yml', 'v: "§"', authors('a" #b'), ['v: "a\\" #b"']],
  ['a.yml', 'v: §', 'off', ['v: off', 'reads as a switch or a number, to readers of YAML 1.1, there']],
  ['a.js', '`$§`', '{a}', ['`${a}`', 'starts an expression there']],
  ['a.js', '`§{b}`', 'a$', ['`a${b}`', 'starts an expression there']],
  ['Dockerfile', 'CMD ["a", "§"]\nENV A="§"', '$a\\', ['CMD ["a", "$a\\\\"]\nENV A="\\$a\\\\"']],
  ['a.jsx', "a = <><p b='§'>'§' {f('§')}<br/>'§'</p>'§'</>; c = '§';", "a'b", ["a = <><p b='a&#39;b'>'a'b' {f('a\\'b')}<br/>'a'b'</p>'a'b'</>; c = 'a\\'b';"]],
  ['a.tsx', "a = use<b>('§'); c = <T,>(d) => '§'; e = <i></i>;", "a'b", ["a = use<b>('a\\'b'); c = <T,>(d) => 'a\\'b'; e = <i></i>;"]],
  ['a.svelte', "<p><br>{#if a}'§'{/if}</p>\n<script>a = '§'</script>", "a'b", ["<p><br>{#if a}'a'b'{/if}</p>\n<script>a = 'a\\'b'</script>"]],
  ['a.sh', "cat <<-END | tr '§' x\n'§'\n\tEND\necho '§' <<<a\n'§'", "a'b", ["cat <<-END | tr 'a'\\''b' x\n'a'b'\n\tEND\necho 'a'\\''b' <<<a\n'a'\\''b'", 'reads as code there']],
  ['a.html', `<p title="§">§</p><script id="§">'§'</script><script type="module">'§'</script><script type="text/x">§</script>`, "<'", [`<p title="&lt;&#39;">&lt;&#39;</p><script id="&lt;&#39;">'\\u003c\\''</script><script type="module">'\\u003c\\''</script><script type="text/x">&lt;&#39;</script>`]],
])('in %s, the answer at %j stays text', (path, template, answer, expected) => {
  expect(place(path, template, answer)).toEqual(expected);
});
