import { describe, expect, test } from 'vitest';
import { formatOf } from '../../../src/formats/table.ts';
import { overrulesUser } from '../../../src/merge/precedence.ts';
import { merges, text } from '../../support/merging.js';

function overrules(path, ...shorts) {
  const [base, ours, theirs, merged] = shorts.map(text);
  return overrulesUser({ base, ours, theirs }, merged, path, formatOf(path, ''));
}

/** Each row is your new rule, the config's new one below it, and whether that could overrule yours. */
function table(path, rows) {
  test.each(rows)(`in ${path}, below %j, %j: %s`, (ours, theirs, expected) => {
    expect(overrules(path, undefined, ours, theirs, `${ours}|${theirs}`)).toBe(expected);
  });
}

describe('whether a new rule could overrule yours', () => {
  table('.github/CODEOWNERS', [
    ['/src/ @me', '* @team', true],
    ['/src/ @me', '* @me', false],
    ['  /src/ \t @me ', '* @me', false],
    ['/src/ @me @you', '* @me', true],
    ['/src/ @me', '/docs/ @team', false],
    ['/src/ @me', '/src/lib/ @team', true],
    ['/src/lib/ @me', 'src/l* @team', true],
    ['/src/*.js @me', '/src/lib/a* @team', true],
    ['/src/ @me', 'docs/ @team', true],
    ['docs/ @me', '/src/ @team', true],
    ['/src/ @me', '**/docs/x @team', true],
    ['/a/b/ @me', 'ab/c/ @team', false],
    ['*.js @me', '*.css @team', false],
    ['*.test.js @me', '*.js @team', true],
    ['*.js @me', 'src/a.js @team', true],
    ['src/a.js @me', 'a.js @team', true],
    ['lib/a.js @me', '**/x*.js @team', true],
    ['*.js @me', 'Dockerfile @team', false],
    ['*.js @me', 'docs @team', true],
    ['docs @me', '*.js @team', true],
    ['*.js @me', '.github @team', true],
    ['*.js @me', 'conf.d/ @team', true],
    ['*.js @me', 'nginx.conf/ @team', true],
    ['*.js @me', 'files @team', true],
    ['*.js @me', 'user-profile @team', true],
    ['# mine', '* @team', false],
    ['* @me # mine', '* @team', true],
    ['[Section] @me', '* @team', false],
    ['^[Section] @me', '* @team', false],
  ]);

  table('.gitattributes', [
    ['*.bat eol=crlf', '* eol=lf', true],
    ['*.bat eol=crlf', '* text', false],
    ['*.bat eol=crlf', '*.bat text eol=lf', true],
    ['*.bat eol=lf', '* eol=lf', false],
    ['*.png -text', '* text', true],
    ['*.png !text', '* text=auto', true],
    ['*.js a-b', '* ab', false],
  ]);

  table('.editorconfig', [
    ['[*.py]|size = 4', '[*]|size = 2', true],
    ['[*.py]|size=4', '[*]|size=2', true],
    ['[*.py]|size=4', '[*]|size = 4', false],
    ['[*.py]|size = 14', '[*]|size = 12', true],
    ['[*.py]|tab_size = 4', '[*]|indent_size = 2', false],
    ['[*.py]|size = 4', '[*.js]|size = 2', false],
    ['[*.py]|size = 4', '[*.{js,py}]|size = 2', true],
    ['[*.{md,py}]|size = 4', '[*.py]|size = 2', true],
    ['[*.py]|size = 4', '[*.{js,ts}]|size = 2', false],
    ['[*.py]|size = 4', '[{a,b}.js]|size = 2', false],
    ['[lib/*]|size = 4', '[src/{a,b}/*]|size = 2', false],
    ['[*.py]|a = [x]|size = 4', '[*.js]|size = 2', false],
    ['[*.py]|; size = 4', '[*]|size = 2', false],
    ['[*.py]|my-size = 4', '[*]|size = 2', false],
    ['root = true', '[*]|root = false', false],
  ]);

  table('.gitignore', [
    ['!keep.log', '*.log', true],
    ['!keep.log', '*.tmp', false],
    ['*.log', '!keep.log', true],
    ['*.log', 'a.log', false],
    ['!*.log', '!a.log', false],
    ['!dist/keep', '/dist/', true],
    ['!a/dist/keep', 'dist', true],
    ['!a/dist/keep', 'd*t', true],
    ['!distant', 'dist', false],
    ['!redist', 'dist', false],
    ['!a/b', 'ab', false],
    ['!ab', 'a!b', false],
  ]);

  table('a.txt', [['/src/ @me', '* @team', false]]);
});

describe('the order of two rules that oppose', () => {
  const [A, B, X] = ['/a/ @a|', '* @b|', '/x/ @b|'];
  test.each([
    ['is fine if the base had both', A + B, A + B, A + B, A + B, false],
    ['is fine if you wrote both', '', A + B, '', A + B, false],
    ['is fine if the config wrote both', '', '', A + B, A + B, false],
    ['is fine if yours comes last', '', B, A, A + B, false],
    ["is fine if the config's follows an old one", A, A, A + B, A + B, false],
    ['is fine if yours is above an old one', B, A + B, B, A + B, false],
    ['is fine if the config brought back an old one that you deleted', B, A, B, A + B, false],
    ['is fine if one side swapped them', B + A, B + A, A + B, A + B, false],
    ['must not be another than you wrote', '', B + A, '', A + B, true],
    ['must not be another than the config wrote', '', '', B + A, A + B, true],
    ['must not have changed from the base and yours', A + B, B + A, A + B, A + B, true],
    ['goes by the last place of a rule that stands twice', '', A, B, A + B + A, false],
    ['counts whatever stands between them', X, A + X, X + B, A + X + B, true],
  ])('%s', (_, base, ours, theirs, merged, expected) => {
    expect(overrules('CODEOWNERS', base, ours, theirs, merged)).toBe(expected);
  });

  // biome-ignore format: a table
  merges([
    ["is put to you with the config's rule as the hunk", '.gitignore', 'a|b|c|', '!k.log|a|b|c|', 'a|b|c|*.log|', '!k.log|a|b|c|<<|==|*.log|>>|'],
    ['is fine if your exception comes last', '.gitignore', 'a|b|c|', 'a|b|c|!k.log|', '*.log|a|b|c|', '*.log|a|b|c|!k.log|'],
    ['puts your section last where both added one', '.editorconfig', 'root = true|', 'root = true|[*.py]|a = 4|', 'root = true|[*.js]|b = 1|[*]|a = 2|', 'root = true|[*.js]|b = 1|[*]|a = 2|[*.py]|a = 4|'],
  ]);
});
