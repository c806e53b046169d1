import { describe, expect, test } from 'vitest';
import { asGitMerged } from '../../../src/merge/branches.ts';
import { merges, text } from '../../support/merging.js';
import { file } from '../../support/plan-merging.js';

const requiring = (packages) => `[options]|install_requires =|${packages.replace(/(\S+) ?/g, '    $1|')}`;
const steps = (middle) => `steps:|  - uses: checkout|${middle}  - run: npm test|`;
const MIDDLE = 'm: 1|n: 1|o: 1|p: 1|';
const anchored = (name, top, job, end) =>
  `top: ${top}|${MIDDLE}a: &${name}|  b: 1|c: *${name}|q: 1|${job}r: 1|s: ${end}|`;

describe('either side of a conflict keeps what did not clash', () => {
  // biome-ignore format: a table
  merges([
    ['patterns beside an exception of yours', '.gitignore', 'a|', 'a|.env|!keep.log|secrets/|', 'a|*.log|coverage|', ['a|.env|!keep.log|secrets/|coverage|', 'a|.env|secrets/|*.log|coverage|']],
    ["patterns beside an exception of the config's", '.gitignore', 'a|', 'a|.env|*.log|', 'a|!keep.log|coverage|', ['a|.env|*.log|coverage|', 'a|.env|!keep.log|coverage|']],
    ['your patterns, where it is not known what the exception is to', '.gitignore', 'a|', 'a|.env|!x/*|', 'a|*.log|', ['a|.env|!x/*|', 'a|.env|*.log|']],
    ["no exception of the config's on your side", '.gitignore', 'a|', 'a|*.pem|c/*.json|', 'a|!d.pem|!c/d.*|b|', ['a|*.pem|c/*.json|b|', 'a|c/*.json|!d.pem|!c/d.*|b|']],
    ["no pattern of the config's below an exception of yours that may match anything", '.gitignore', 'a|', 'a|!x/*|!k.pem|', 'a|*.pem|*.log|', ['a|!x/*|!k.pem|', 'a|!x/*|*.pem|*.log|']],
    ["no pattern of the config's without its exceptions", '.gitignore', 'a|', 'a|secrets/|', 'a|.yarn/*|!.yarn/releases|b|', ['a|secrets/|b|', 'a|secrets/|.yarn/*|!.yarn/releases|b|']],
    ['no pattern of yours without its exceptions', '.gitignore', 'a|', 'a|data/*|!data/.keep|.env|', 'a|b|', ['a|data/*|!data/.keep|.env|', 'a|.env|b|']],
    ['a package that stood twice on each side', 'setup.cfg', requiring('f==1 a b c'), requiring('f==1 a b f[x] c'), requiring('f==2 a b c f[y]'), [requiring('f==1 a b f[x] c'), requiring('f==2 a b c f[y]')]],
    ['a key that moves beside an anchor that is renamed', 'a.yml', `a: &d 1|b: *d|${MIDDLE}k: 1|z: 1|`, `a: &d 1|b: *d|${MIDDLE}k: 1|z: 1|j: *d|`, `a: &e 1|b: *e|k: 1|${MIDDLE}z: 1|`, [`a: &d 1|b: *d|${MIDDLE}k: 1|z: 1|j: *d|`, `a: &e 1|b: *e|k: 1|${MIDDLE}z: 1|`]],
    ['packages beside one that both add', 'setup.cfg', requiring('a b'), requiring('a b c==1 mine'), requiring('c>=2 cfg a b'), [requiring('cfg a b c==1 mine'), requiring('c>=2 cfg a b mine')]],
    ['the same, added in one place', 'setup.cfg', requiring('a'), requiring('a c==1 mine'), requiring('a c>=2 cfg'), [requiring('a cfg c==1 mine'), requiring('a c>=2 cfg mine')]],
    ['nothing clashes if both add it alike', 'setup.cfg', requiring('a b'), requiring('a b c mine'), requiring('c cfg a b'), requiring('c cfg a b mine')],
    ['changes beside an anchor that is renamed', 'a.yml', anchored('d', 1, '', 1), anchored('d', 1, 'job: *d|', 'mine'), anchored('e', 2, '', 1), [anchored('d', 2, 'job: *d|', 'mine'), anchored('e', 2, '', 'mine')]],
  ]);
});

describe('a conflict takes in', () => {
  // biome-ignore format: a table
  merges([
    ['the step that replaces one which you edited', 'a.yml', steps('  - run: npm ci|'), steps('  - run: npm ci|    shell: sh|'), steps('  - uses: install|'), [steps('  - run: npm ci|    shell: sh|'), steps('  - uses: install|')]],
    ['a raised package that you split by platform', 'requirements.txt', 'a>=1|b|', 'a>=1.5; os_name=="nt"|a>=2; os_name!="nt"|b|', 'a>=1.8|b|', ['a>=1.5; os_name=="nt"|a>=2; os_name!="nt"|b|', 'a>=1.8|a>=1.5; os_name=="nt"|a>=2; os_name!="nt"|b|']],
  ]);
});

test.each([
  ['both versions, where both have arrived', 'A|b|mine|d|E|', 'A|b|c|d|E|'],
  ['not one that the project lacks', 'A|b|mine|d|e|', 'A|b|c|d|e|'],
  ['not one that the project has changed', 'mine|b|c|d|E|', 'a|b|c|d|E|'],
])('after a merge of branches, the config counts as having made %s', (_, ours, expected) => {
  const made = asGitMerged('a.txt', file('a|b|c|d|e|'), [file('A|b|c|d|e|'), file('a|b|c|d|E|')], file(ours));
  expect(made.content.toString()).toBe(text(expected));
});
