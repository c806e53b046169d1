import { describe } from 'vitest';
import { merges } from '../../support/merging.js';

/** Rows of words become files, in which each word is one member. A conflict is given as its two sides. */
function asFiles(path, write, rows) {
  const fileOf = (words) => words && write(words.split(' '));
  const filesOf = (each) => (Array.isArray(each) ? each.map(fileOf) : fileOf(each));
  merges(rows.map(([name, ...versions]) => [name, path, ...versions.map(filesOf)]));
}

/** Each row holds with an item on each line, and with all on one line, where a merge by lines is of no help. */
function asLists(name, itemOf, rows) {
  describe('with dashes', () =>
    asFiles('a.yml', (words) => `${name}:|${words.map((word) => `- ${itemOf(word)}|`).join('')}`, rows));
  describe('in brackets', () => asFiles('a.yml', (words) => `${name}: [${words.map(itemOf).join(', ')}]|`, rows));
}

/** `a` is a key with the value 1, and `a2` one with the value 2. */
const keys = (words) => words.map(([name, value = 1]) => `${name}: ${value}|`).join('');
const step = ([name, value]) => `{ run: ${name}${value ? `, n: ${value}` : ''} }`;

describe('keys', () => {
  // biome-ignore format: a table
  asFiles('a.yml', keys, [
    ["that both add follow each other, the config's first", 'z', 'z m', 'z t', 'z t m'],
    ['that both add at the top do too', 'z', 'm z', 't z', 't m z'],
    ['stay sorted if both sides have them so', 'a b z', 'a b c e z', 'a b d f z', 'a b c d e f z'],
    ['are not sorted if only yours are', 'a b z', 'a b c z', 'a b f d z', 'a b f d c z'],
    ["are not sorted if only the config's are", 'a b z', 'a b e c z', 'a b f z', 'a b f e c z'],
    ['are not sorted if they were only two', 'a z', 'a c z', 'a d z', 'a d c z'],
    ['stay sorted around one that both add', 'a b z', 'a b c k z', 'a b d k n z', 'a b c d k n z'],
    ['keep their sides of one that both add', 'z', 'z m k n', 'z t k u', 'z t m k u n'],
    ['stand once if both add them in the place of a dropped one', 'z b a', 'z k m a', 'z b t k a', 'z t k m a'],
    ['of yours stay above a dropped one that the config replaces', 'z c b a', 'z c m b a', 'z c2 t u a', 'z c2 m t u a'],
    ['stand once if both add them in two places', 'z a', 'k z a', 'z a k t', 'k z a t'],
    ['keep their place beside one that the config drops', 'z b a', 'z m b n a', 'z a', 'z m n a'],
    ['keep their place beside one that you deleted', 'z b a', 'z a', 'z t b u a', 'z t u a'],
    ['keep their order across deleted ones', 'z c b a', 'z m c a', 'z b t a', 'z m t a'],
    ['keep their order across dropped ones', 'z c b a', 'z b m a', 'z t c a', 'z t m a'],
    ['that you put in the place of one come first', 'z b a', 'z m a', 'z b t a', 'z m t a'],
    ['that you put in the place of the last come first', 'z b', 'z m', 'z b t', 'z m t'],
    ['that the config puts in the place of one come first', 'z b a', 'z b m a', 'z t a', 'z t m a'],
    ['take the order of the config', 'c b a', 'c2 b a', 'a c b', 'a c2 b'],
    ['keep your order', 'c b a', 'a c b', 'c2 b a', 'a c2 b'],
    ['follow the one above them when that moves', 'c b a', 'c m b a', 'b a c', 'b a c m'],
    ['that both put in one order take it', 'c b a', 'a2 c b', 'a c2 b', 'a2 c2 b'],
    ['that both put in other orders conflict', 'c b a', 'b c a', 'c a b', ['b c a', 'c a b']],
    ['that both took out are gone', 'z b a', 'z a m', 'z2 a', 'z2 a m'],
    ['conflict if you changed what the config drops', 'z b', 'z b2', 'z', ['z b2', 'z']],
    ['conflict if the config changes what you deleted', 'z b', 'z', 'z b2', ['z', 'z b2']],
    ['conflict only where both changed them', 'z b', 'z2 b m', 'z3 b2', ['z2 b2 m', 'z3 b2 m']],
    ['conflict if one stands where a deleted one stood', 'z b a', 'z a', 'z t a', ['z a', 'z t a']],
    ['arrive if two stand where a deleted one stood', 'z b a', 'z a', 'z t u a', 'z t u a'],
    ['arrive if one stands where two deleted ones stood', 'z c b a', 'z a', 'z t a', 'z t a'],
    ['arrive if one stands elsewhere', 'z b a', 'z a', 'z a t', 'z a t'],
  ]);
});

describe('plain items', () => {
  // biome-ignore format: a table
  asLists('list', (word) => `"${word}"`, [
    ['that both add follow each other, yours first', 'a', 'a m', 'a t', 'a m t'],
    ['stand once if both add them', 'a b', 'k a b', 'a b k', 'k a b'],
    ['arrive if both wrote the list', undefined, 'm', 't', 'm t'],
    ['arrive among deleted ones', 'a b c', 'c', 'a t b c', 't c'],
    ['follow the one above them when that moves', 'a b c', 'a m b c', 'b c a', 'b c a m'],
    ['that both took out are gone', 'a b c', 'a c m', 't a c', 't a c m'],
    ['conflict if you replaced what the config drops', 'a b', 'a m', 'a', ['a m', 'a']],
    ['conflict if the config replaces what you deleted', 'a b', 'a', 'a t', ['a', 'a t']],
    ['conflict if yours is an exception', 'a', 'a m !n', 'a t', ['a m !n', 'a m t']],
    ["conflict if the config's is an exception", 'a', 'a m', 'a !t', ['a m', 'a m !t']],
    ['take an exception where only one side adds', 'a b', 'a !m b', 'a b !t', 'a !m b !t'],
    ['conflict if both set one variable', 'a', 'a N=1', 'a N=2', ['a N=1', 'a N=2']],
    ['conflict if a deleted one returns under a like name', 'a-b-c x', 'x', 'x a-b-d', ['x', 'x a-b-d']],
  ]);

  // biome-ignore format: a table
  asFiles('.gitignore', (words) => `${words.join('|')}|`, [
    ['of an ignore file arrive in the place of one that both took out', 'a b', 'a m', 'a t', 'a m t'],
  ]);
});

describe('arguments', () => {
  // biome-ignore format: a table
  asLists('args', (word) => word, [
    ['conflict if both add at one place', 'a b', 'a m b', 'a t b', ['a m b', 'a t b']],
    ['conflict if one adds beside what the other took out', 'a b c', 'a c', 'a b t c', ['a c', 'a b t c']],
    ['conflict if both take out neighbours', 'a b c d', 'a c d', 'a b d', ['a c d', 'a b d']],
    ['conflict if both replace one', 'a b c', 'a m c', 'a t c', ['a m c', 'a t c']],
  ]);
});

describe('steps', () => {
  // biome-ignore format: a table
  asLists('steps', step, [
    ['stand once if both add them at one place', 'a b', 'a k m b', 'a t k b', 'a t k m b'],
    ['conflict if both add them at two places', 'a b', 'a b k', 'a k b', ['a b k', 'a k b']],
    ['conflict if both add them with other options', 'a', 'a k1', 'a k2', ['a k1', 'a k2']],
    ['conflict if only one of them has an option', 'a', 'a k', 'a k2', ['a k', 'a k2']],
    ['take your order and the changes of the config', 'a b c', 'c a b', 'a2 b c', 'c a2 b'],
    ['arrive between two that stay together', 'a b c', 'c a b', 'a t b c', 'c a t b'],
    ['of yours stay between two that stay together', 'a b c', 'a m b c', 'c a b', 'c a m b'],
    ['conflict if you parted their neighbours', 'a b c', 'b c a', 'a t b c', ['b c a t', 'a t b c']],
    ['of yours conflict if the config parted their neighbours', 'a b c', 'a m b c', 'b c a', ['a m b c', 'b c a m']],
    ['conflict at the top if another is first now', 'a b', 'b a', 't a b', ['t b a', 't a b']],
    ['go from between two that you parted', 'a x b c', 'b c a x', 'a b c', 'b c a'],
    ['conflict if both put them in other orders', 'a b c d e', 'b a c d e', 'a b c e d', ['b a c d e', 'a b c e d']],
    ['conflict between two deleted ones', 'a b c d', 'a d', 'a b t c d', ['a d', 'a t d']],
    ['conflict above a deleted first one', 'a b', 'b', 't a b', ['b', 't b']],
    ['conflict below a deleted last one', 'a b', 'a', 'a b t', ['a', 'a t']],
    ['that both took out are gone', 'a b c', 'a c m', 'a2 c', 'a2 c m'],
    ['go if each side takes out another', 'a b c d', 'a c d', 'a b d', 'a d'],
    ['of yours stay beside a dropped one', 'a b c', 'a m b n c', 'a c', 'a m n c'],
    ['that both add keep what each put around them', 'a', 'a m k n', 'a t k u', 'a t m k u n'],
    ['arrive between a kept one and a deleted one', 'a b c', 'a c', 'a t u b c', 'a t u c'],
    ['arrive between a deleted one and a kept one', 'a b c', 'a c', 'a b t u c', 'a t u c'],
    ['conflict if both wrote the list', undefined, 'm', 't', ['m', 't']],
    ["arrive if both wrote the list and yours are among the config's", undefined, 'k', 'k t', 'k t'],
    ["stay if both wrote the list and the config's are among yours", undefined, 'k m', 'k', 'k m'],
  ]);
});

describe('other lists and maps', () => {
  // biome-ignore format: a table
  merges([
    ['named items arrive if both wrote the list', 'a.yml', undefined, 'l:|- name: m|', 'l:|- name: t|', 'l:|- name: t|- name: m|'],
    ['named steps conflict if both wrote the list', 'a.yml', undefined, 'steps:|- name: m|', 'steps:|- name: t|', ['steps:|- name: m|', 'steps:|- name: t|']],
    ['items conflict if both wrote the list and one has no name', 'a.yml', undefined, 'l:|- name: m|', 'l:|- name: t|- x: 1|', ['l:|- name: m|', 'l:|- name: t|- x: 1|']],
    ['an item that is no step stands once if both add it', 'a.yml', 'l:|- name: a|', 'l:|- name: k|- name: a|', 'l:|- name: a|- name: k|', 'l:|- name: k|- name: a|'],
    ['a variable in a list conflicts if another needs it earlier', 'a.yml', 'env:|- name: A|', 'env:|- name: A|- name: HOST|', 'env:|- name: HOST|- name: URL|  value: $(HOST)|- name: A|', ['env:|- name: URL|  value: $(HOST)|- name: A|- name: HOST|', 'env:|- name: HOST|- name: URL|  value: $(HOST)|- name: A|']],
    ['a variable conflicts if another needs it earlier', '.env', 'A=1|', 'A=1|HOST=x|', 'HOST=x|URL=$HOST|A=1|', ['URL=$HOST|A=1|HOST=x|', 'HOST=x|URL=$HOST|A=1|']],
    ['a variable that both add at one place may be used', '.env', 'A=1|', 'A=1|HOST=x|M=1|', 'A=1|HOST=x|URL=${HOST}|', 'A=1|HOST=x|URL=${HOST}|M=1|'],
    ['a raised step conflicts if the config replaces it', 'a.yml', '- uses: a@v1|- z|', '- uses: a@v2|- z|', '- uses: b@v1|- z|', ['- uses: a@v2|- uses: b@v1|- z|', '- uses: b@v1|- z|']],
    ['a raised requirement stays if the config replaces it', 'requirements.txt', 'a>=1|z|', 'a>=2|z|', 'b>=1|z|', 'a>=2|b>=1|z|'],
    ['a raised package stays if the config replaces it', 'Cargo.toml', '[dependencies]|a = "1"|', '[dependencies]|a = "2"|', '[dependencies]|b = "1"|', '[dependencies]|a = "2"|b = "1"|'],
    ['conditions of an export conflict if both add one', 'package.json', '{"exports":{"default":"d"}}|', '{"exports":{"node":"n","default":"d"}}|', '{"exports":{"types":"t","default":"d"}}|', ['{"exports":{"node":"n","default":"d"}}|', '{"exports":{"types":"t","default":"d"}}|']],
    ['a condition that both add stands once', 'package.json', '{"exports":{"a":"a","b":"b"}}', '{"exports":{"k":"k","a":"a","b":"b"}}', '{"exports":{"a":"a","k":"k","b":"c"}}', '{"exports":{"k":"k","a":"a","b":"c"}}'],
    ['keys in braces stay sorted, however few', 'a.json', '{"a":1}', '{"a":1,"b":1}', '{"a":1,"c":1}', '{"a":1,"b":1,"c":1}'],
    ['a map that both add is merged', 'a.yml', 'z: 1|', 'z: 1|k:|  m: 1|', 'z: 1|k:|  t: 1|', 'z: 1|k:|  t: 1|  m: 1|'],
    ['arguments that both changed alike keep your layout', 'a.yml', 'args: [a]|', 'args: [a,  k]|', 'args: [a, k]|', 'args: [a,  k]|'],
    ['arguments that you only laid out anew take the change', 'a.yml', 'args: [a, b]|', 'args: [a,  b]|', 'args: [a, b, t]|', 'args: [a,  b, t]|'],
    ['arguments that the config only laid out anew keep yours', 'a.yml', 'args: [a, b]|', 'args: [a, b, m]|', 'args: [a,  b]|', 'args: [a, b, m]|'],
    ['documents that both add are both there', 'a.yml', 'kind: A|', 'kind: A|---|kind: M|', 'kind: A|---|kind: T|', 'kind: A|---|kind: T|---|kind: M|'],
    ['an item that both add keeps your spelling', 'a.yml', '- z|', '- z|- { id: k }|', '- z|- id: k|', '- z|- { id: k }|'],
    ['a requirement that both add takes the higher version', 'requirements.txt', 'z|', 'z|a>=1.1|', 'z|a>=1.2|', 'z|a>=1.2|'],
  ]);
});
