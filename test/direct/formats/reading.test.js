import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { syntaxProblemIn } from '../../../src/formats/check.ts';
import { decodeData, parseData, readDataText } from '../../../src/formats/data-file.ts';
import { withEndsOf, withPlainEnds } from '../../../src/formats/line-ends.ts';
import { plainDataIn } from '../../../src/formats/plain-data.ts';
import { formatOf } from '../../../src/formats/table.ts';
import { formatYaml } from '../../../src/formats/yaml.ts';
import { errorOf, lines } from '../../support/formats.js';

describe('reading a file', () => {
  function fileWith(content) {
    const folder = fs.mkdtempSync(join(tmpdir(), 'ps-formats-'));
    onTestFinished(() => fs.rmSync(folder, { recursive: true }));
    fs.writeFileSync(join(folder, 'a'), content);
    return join(folder, 'a');
  }

  test('gives its text with plain line ends and no byte-order mark', () => {
    expect(readDataText(fileWith('\ufeffé\r\nb\rc\n'), 'a')).toBe('é\nb\nc\n');
  });

  test('says that it is missing', () => {
    expect(() => readDataText(`${fileWith('')}.yml`, 'a.yml')).toThrow('Cannot read a.yml: there is no such file.');
  });

  test('says that it is a folder', () => {
    expect(() => readDataText(join(fileWith(''), '..'), 'a')).toThrow(/^Cannot read a: EISDIR/);
  });

  test('refuses more than 32 MB', () => {
    const path = fileWith('');
    fs.truncateSync(path, 32 * 2 ** 20 + 1);
    expect(errorOf(() => readDataText(path, 'a')).message).toBe('a is larger than the limit of 32 MB.');
  });

  test.skipIf(process.platform === 'win32')('takes a device, which does not tell its size', () => {
    expect(readDataText('/dev/null', 'a')).toBe('');
  });

  test.skipIf(process.platform === 'win32')('takes a pipe', () => {
    const pipe = `${fileWith('')}.pipe`;
    execFileSync('mkfifo', [pipe]);
    const writer = spawn('sh', ['-c', 'printf "a: 1" > "$0"', pipe], { stdio: 'ignore' });
    onTestFinished(() => writer.kill());
    expect(readDataText(pipe, 'a')).toBe('a: 1');
  });

  test.each([
    ['a\0b\0', 'a is binary, or UTF-16 without a byte-order mark.'],
    ['a\nb\n\xe9\n', 'a:3: this text is not UTF-8.'],
  ])('does not guess the encoding of %j', (bytes, message) => {
    const error = errorOf(() => decodeData(Buffer.from(bytes, 'latin1'), 'a'));
    expect(error).toMatchObject({ message, hint: 'Save it as UTF-8.' });
  });
});

describe('parsing', () => {
  test.each([
    ['json', '{"a": [1]}', { a: [1] }],
    ['json', '// why|{"a": [1, "b", null, {"c": true},],}', { a: [1, 'b', null, { c: true }] }],
    ['json', '// why', undefined],
    ['yaml', '', undefined],
    ['yaml', '~', undefined],
    ['yaml', 'text', 'text'],
    ['yaml', '1e3', 1000],
    ['yaml', '---|---|a: 3.10|---|', { a: 3.1 }],
    ['yaml', 'a: &x {b: 1}|c: {<<: *x}', { a: { b: 1 }, c: { b: 1 } }],
  ])('%s: %j', (format, text, data) => {
    expect(parseData(lines(text), format, 'a')).toEqual(data);
  });

  // biome-ignore format: a table
  test.each([
    ['json', '{"a": [1.0, {"b": 3.10}, "x"], "c": 2.0}', { a: [1, { b: '3.10' }, 'x'], c: 2 }, [[['a', 0], 1, '1.0'], [['a', 1, 'b'], 3.1, '3.10'], [['c'], 2, '2.0']]],
    ['yaml', 'a: [007, {b: TRUE}, x]|c: ~', { a: [7, { b: 'TRUE' }, 'x'], c: null }, [[['a', 0], 7, '007'], [['a', 1, 'b'], true, 'TRUE']]],
    ['yaml', '', undefined, []],
  ])('the caller decides which values of %s keep their spelling', (format, text, data, expected) => {
    const asked = [];
    const keep = (...question) => asked.push(question) > 0 && question[0].at(-1) === 'b';
    expect([parseData(lines(text), format, 'a', keep), asked]).toEqual([data, expected]);
  });

  // biome-ignore format: a table
  test.each([
    ['json', '{|"a": 1|"b": 2}', 'a:3: not valid JSON: comma expected.'],
    ['json', '{“a”: 1}', 'a:1: not valid JSON: invalid symbol. The line holds curly quotes.'],
    ['yaml', 'a: 1|a: 2', 'a:2: not valid YAML: Map keys must be unique.'],
    ['yaml', 'a: 1|---|b: 1', 'a holds several YAML documents, where one is needed.'],
    ['yaml', 'a: *.js', 'a: not valid YAML: a value that starts with "*" needs quotes.'],
    ['yaml', 'a: &x [*x]', 'a: not valid YAML: Converting circular structure to JSON.'],
    ['yaml', `a: &a [x]|b: &b [${'*a,'.repeat(11)}]|c: &c [${'*b,'.repeat(11)}]|d: [${'*c,'.repeat(11)}]`, 'a: not valid YAML: its aliases expand past the limit of 1,000.'],
  ])('a mistake in %s is named: %j', (format, text, message) => {
    expect(errorOf(() => parseData(lines(text), format, 'a')).message).toBe(message);
  });

  test('conflict markers are named as such', () => {
    expect(errorOf(() => parseData('{ // <<<<<<< a\n<<<<<<< HEAD\n}', 'json', 'a'))).toMatchObject({
      message: 'a:2: it holds git conflict markers.',
      hint: 'Resolve the conflict in that file, then try again.',
    });
  });

  test('endless nesting is named as such', () => {
    expect(errorOf(() => parseData('['.repeat(20_000), 'json', 'a')).message).toBe('a is nested too deeply.');
  });

  test('an expression in a config needs quotes', () => {
    expect(errorOf(() => parseData('a: 1\nb: {{ name }}', 'yaml', 'a', () => false)).message).toBe(
      'a:2: a value that starts with "{{" needs quotes around it.',
    );
  });

  test('a map as a key is no expression after a space, or outside a config', () => {
    expect(Object.values(parseData('{ {a: 1}: 2}', 'yaml', 'a', () => false))).toEqual([2]);
    expect(Object.values(parseData('{{a: 1}: 2}', 'yaml', 'a'))).toEqual([2]);
  });

  test('data is written as YAML', () => {
    expect(formatYaml({ a: ['1'] })).toBe('a:\n  - "1"\n');
  });
});

describe('checking a generated file', () => {
  test.each([
    ['a.json', '{"a": }', 'a.json:1: not valid JSON: value expected.'],
    ['a.yml', 'a: 1|a: 2', 'a.yml:2: not valid YAML: Map keys must be unique.'],
    ['a.toml', 'a = 1|a = 2', 'a.toml:2: not valid TOML: Defining a key multiple times is invalid.'],
    ['a.xml', '<a>|<b>|</a>', 'a.xml:3: not valid XML: Missing end tag for element b.'],
    ['a.json', '// why|{}', undefined],
    ['a.yml', 'a: 1|---|a: 2', undefined],
    ['a.toml', 'a = 1\r|b = 2\r|', undefined],
    ['a.xml', '<a>&nbsp;</a>', undefined],
    ['a.xml', ' |', undefined],
    ['a.ini', 'no setting', undefined],
    ['a.txt', '<a>', undefined],
  ])('%s with %j', (name, text, problem) => {
    expect(syntaxProblemIn(name, lines(text))).toBe(problem);
  });
});

describe('the data of a layer', () => {
  const dataIn = (name, text) => plainDataIn(lines(text), formatOf(name, ''), name);

  // biome-ignore format: a table
  test.each([
    ['a.json', '{"a": [1.0, "!b", null], "<<": {"c": {}}}', { a: [1, '!b', null], '<<': { c: {} } }],
    ['a.json', '[1]', [1]],
    ['a.json', '', {}],
    ['a.yml', 'a: &ab 1|b: *ab|c: hi!|d: a &b !c', { a: 1, b: 1, c: 'hi!', d: 'a &b !c' }],
    ['a.yml', 'a: &x {k: 1, l: 1}|b: {l: 3, <<: [*x, {k: 2, m: 2}]}', { a: { k: 1, l: 1 }, b: { k: 1, l: 3, m: 2 } }],
    ['a.toml', 'n = 1_000|a.b = 1|a.c = 2|[t.u]|x = 1|[t]|y = 1|[[l]]|z = 1', { n: 1000, a: { b: 1, c: 2 }, t: { u: { x: 1 }, y: 1 }, l: [{ z: 1 }] }],
    ['a.ini', 'a = 1|[s]|b = !x', { a: '1', s: { b: '!x' } }],
    ['.env', 'A=1', { A: '1' }],
  ])('%s with %j', (name, text, data) => {
    expect(dataIn(name, text)).toEqual(data);
  });

  test('cannot set a prototype', () => {
    expect(Object.getPrototypeOf(dataIn('a.json', '{"__proto__": {"a": 1}}'))).toBe(Object.prototype);
  });

  const [INJECT, QUOTE] = ['Use "inject" for that part.', 'Put it in quotes if it is text, or use "inject".'];
  test.each([
    ['a.yml', 'a: !Ref b', 'a.yml holds the tag !Ref, which a merge would lose.', INJECT],
    ['a.yml', 'a: &ab !Ref b', 'a.yml holds the tag !Ref, which a merge would lose.', INJECT],
    ['a.yml', 'a: !T {b: 1}', 'a.yml holds the tag !T, which a merge would lose.', INJECT],
    ['a.yml', 'a: 3.10', 'a.yml holds 3.10, which a merge would write as 3.1.', QUOTE],
    ['a.toml', 'a = 0xff', 'a.toml holds 0xff, which a merge would write as 255.', QUOTE],
    ['a.json', 'null', 'a.json holds neither an object nor a list, so it cannot be merged.', undefined],
    ['a.yml', 'text', 'a.yml holds neither an object nor a list, so it cannot be merged.', undefined],
  ])('%s with %j is refused', (name, text, message, hint) => {
    expect(errorOf(() => dataIn(name, text))).toMatchObject({ message, hint });
  });
});

describe('line ends', () => {
  test.each([
    ['a\r\nb\rc\n', 'a\nb\rc\n'],
    ['a\rb\r', 'a\nb\n'],
  ])('%j is read as %j', (text, plain) => {
    expect(withPlainEnds(text)).toBe(plain);
  });

  test.each([
    ['a\n', 'a\nb\n', 'a\nb\n'],
    ['a', 'a\nb\n', 'a\nb\n'],
    ['a\r', 'a\nb\n', 'a\rb\r'],
    ['a\r\n', 'a\nb\n', 'a\r\nb\r\n'],
    ['a\r\nb\nc\r\nd\r\ne\n', 'a\nb\nx\ny\nd\ne\n', 'a\r\nb\nx\r\ny\r\nd\r\ne\n'],
    ['a\nb\r\nc\n', 'x\na\nb\nc\n', 'x\na\nb\r\nc\n'],
  ])('those of %j are given to %j', (original, changed, expected) => {
    expect(withEndsOf(original, changed)).toBe(expected);
  });
});
