// Random data files, written in untidy ways, and readers that share no code with ours.
import dotenv from 'dotenv';
import fc from 'fast-check';
import ini from 'ini';
import yaml from 'js-yaml';
import * as toml from 'smol-toml';

const isMap = (value) => typeof value === 'object' && !Array.isArray(value);
const plain = (data) => JSON.parse(JSON.stringify(data));
const inline = (value, equals) => {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, equals)).join(', ')}]`;
  if (!isMap(value)) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, inner]) => `${key}${equals} ${inline(inner, equals)}`)
    .join(', ')} }`;
};
/** Layout goes by a key's name, so that all versions of a file write it alike. */
const habit = (key, seed, kinds) =>
  ([...key].reduce((sum, letter) => sum * 7 + letter.charCodeAt(0), seed) % 1009) % kinds;
const above = (key, seed, indent, mark) => ['', '', '\n', `${indent}${mark} about ${key}\n`][habit(key, seed, 4)];
const behind = (key, seed, mark) => (habit(key, seed + 1, 5) === 0 ? `   ${mark} on ${key}` : '');

function writeJson(value, seed, comments, indent = '') {
  if (typeof value !== 'object') return JSON.stringify(value);
  const inner = indent + ['  ', '\t', '    '][seed % 3];
  const entries = Object.entries(value);
  const lines = entries.map(([key, each], index) => {
    const isNoted = comments && isMap(value);
    const text =
      Array.isArray(each) && habit(key, seed, 2) && !each.some(isMap)
        ? inline(each)
        : writeJson(each, seed, comments, inner);
    const comma = index < entries.length - 1 ? ',' : '';
    return `${isNoted ? above(key, seed, inner, '//') : ''}${inner}${isMap(value) ? `"${key}": ` : ''}${text}${comma}${isNoted ? behind(key, seed, '//') : ''}\n`;
  });
  return isMap(value) ? `{\n${lines.join('')}${indent}}` : `[\n${lines.join('')}${indent}]`;
}

function writeYaml(data, seed, indent = '') {
  const lines = Object.entries(data).map(([key, value]) => {
    const head = `${above(key, seed, indent, '#')}${indent}${key}:`;
    const inner = indent + ' '.repeat(2 + 2 * habit(key, seed, 2));
    if (typeof value === 'string' && habit(key, seed, 3) === 0) return `${head} |-\n${inner}${value}\n`;
    if (typeof value !== 'object')
      return `${head}${habit(key, seed, 2) ? ' ' : '   '}${habit(key, seed, 3) === 1 ? inline(value) : value}${behind(key, seed, '#')}\n`;
    if (Object.keys(value).length === 0 || habit(key, seed, 7) === 0)
      return `${head} ${inline(value, ':')}${behind(key, seed, '#')}\n`;
    if (isMap(value)) return `${head}\n${writeYaml(value, seed, inner)}`;
    const dash = habit(key, seed, 3) ? inner : indent;
    const item = (each) =>
      isMap(each) ? writeYaml(each, seed, `${dash}  `).replace(/^(\s*#.*\n|\s)*/, '') : `${each}\n`;
    return `${head}\n${value.map((each) => `${dash}- ${item(each)}`).join('')}`;
  });
  return lines.join('');
}

function writeSections(data, seed, spell, path = []) {
  const isSection = ([key, value]) => isMap(value) && (path.length === 0 || habit(key, seed, 2) === 0);
  const isTables = ([key, value]) => Array.isArray(value) && value.some(isMap) && habit(key, seed, 2) === 0;
  const entries = Object.entries(data);
  const pairs = entries.filter((each) => !isSection(each) && !isTables(each));
  return [
    ...pairs.map(
      ([key, value]) => `${above(key, seed, '', '#')}${key}${habit(key, seed, 3) ? ' = ' : '='}${spell(value)}\n`,
    ),
    ...entries
      .filter(isTables)
      .flatMap(([key, list]) =>
        list.map((item) => `\n[[${[...path, key].join('.')}]]\n${writeSections(item, seed, spell, [...path, key])}`),
      ),
    ...entries
      .filter(isSection)
      .map(([key, value]) => `\n[${[...path, key].join('.')}]\n${writeSections(value, seed, spell, [...path, key])}`),
  ].join('');
}

const word = fc.constantFrom('red', 'green', 'blue', 'two words');
const key = fc.constantFrom('alpha', 'beta', 'gamma', 'delta', 'omega', 'sigma');
const mapOf = (value) => fc.dictionary(key, value, { minKeys: 1, maxKeys: 4 }).map(plain);
const scalar = fc.oneof(word, fc.nat(9), fc.boolean());
const named = fc.uniqueArray(fc.tuple(key, mapOf(scalar)), { minLength: 1, maxLength: 3, selector: ([name]) => name });
const leaf = fc.oneof(
  scalar,
  fc.uniqueArray(word, { minLength: 1 }),
  named.map((items) => items.map(([name, rest]) => ({ name, ...rest }))),
);
const nested = mapOf(fc.oneof(leaf, mapOf(fc.oneof(leaf, mapOf(leaf)))));
const withoutComments = (text) => text.replace(/\/\/.*/g, '');
/** JSON is YAML too, whose reader refuses a key that stands twice. */
const readJson = (text) => yaml.load(text.replaceAll('\t', ' ')) && JSON.parse(text);
function once(text, data) {
  for (const section of text.split(/^\[/m)) {
    const keys = section.match(/^\w+(?= ?=)/gm) ?? [];
    if (new Set(keys).size < keys.length) throw new Error('A key stands twice.');
  }
  return plain(data);
}

export const FORMATS = {
  'a.json': { data: nested, write: (data, seed) => `${writeJson(data, seed, false)}\n`, read: readJson },
  'a.jsonc': {
    data: nested,
    write: (data, seed) => `${writeJson(data, seed, true)}\n`,
    read: (text) => readJson(withoutComments(text)),
  },
  'a.yml': {
    data: nested,
    write: (data, seed) => `# header\n${writeYaml(data, seed)}`,
    read: (text) => yaml.load(text),
  },
  'a.toml': {
    data: nested,
    write: (data, seed) => writeSections(data, seed, (value) => inline(value, ' =')),
    read: (text) => plain(toml.parse(text)),
  },
  'a.ini': {
    data: mapOf(mapOf(word)),
    write: (data, seed) => writeSections(data, seed, String),
    read: (text) => once(text, ini.parse(text)),
  },
  '.env': {
    data: mapOf(word),
    write: (data, seed) => writeSections(data, seed, JSON.stringify).replaceAll(' = ', '='),
    read: (text) => once(text, dotenv.parse(text)),
  },
};
