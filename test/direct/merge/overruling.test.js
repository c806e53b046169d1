import { expect, test } from 'vitest';
import { mergeOverCommands } from '../../../src/merge/command-changes.ts';
import { merge, text } from '../../support/merging.js';

// biome-ignore format: a table
test.each([
  ['arguments that both changed at different places', 'a.yml', 'args: [serve, app]|', 'args: [serve, --port=81, app]|', 'args: [serve, app, --port=82]|'],
  ['a command of which each changed a word', 'a.yml', 'command: [npm, run, dev]|', 'command: [deno, run, dev]|', 'command: [npm, run, start]|'],
  ['a pinned table whose version the config raises', 'Cargo.toml', '[dependencies]|a = { version = "1" }|', '[dependencies]|a = { version = "1" } # pinned|', '[dependencies]|a = { version = "2" }|'],
  ['a pinned step whose version the config raises', 'ci.yml', 'steps:|  - run: a|  - uses: a@v1|', 'steps:|  - run: a|  # pinned|  - uses: a@v1|', 'steps:|  - run: a|  - uses: a@v2|'],
  ['a pinned requirement that the config drops', 'requirements.txt', 'a>=1|b|', 'a>=1 # keep|b|', 'b|'],
  ['a rule that would make text of binary files', '.gitattributes', '# a|# b|', '*.png binary|# a|# b|', '# a|# b|* text eol=lf|'],
  ['a pattern that would ignore an exception again', '.gitignore', 'a|b|', '!important.*|a|b|', 'a|b|*.log|'],
  ['a setting in another case that a later section would overrule', '.editorconfig', '[*.md]|a = 1|', '[*.py]|Indent_Size = 4||[*.md]|a = 1|', '[*.md]|a = 1||[**]|indent_size = 2|'],
])('there is a conflict for %s', (_, path, ...versions) => {
  expect(merge(path, ...versions.map(text)).conflicts).toBe(1);
});

test('a pinned step takes a change that leaves its version alone', () => {
  const step = (comment, name) => text(`steps:|  - run: a|${comment}  - uses: a@v1|    if: ${name}|`);
  expect(merge('ci.yml', step('', 'a'), step('  # pinned|', 'a'), step('', 'b')).text).toBe(step('  # pinned|', 'b'));
});

test('a binary file that a command has changed is only replaced if a command runs again', () => {
  const versions = ['a', 'b', 'c'].map((letter) => ({ kind: 'file', content: Buffer.from(`\0${letter}`) }));
  expect([true, false].map((runsAgain) => mergeOverCommands('a.png', ...versions, runsAgain))).toEqual([
    { item: versions[2], lost: true },
    undefined,
  ]);
});
