import { join } from 'node:path';
import fc from 'fast-check';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { recordItem } from '../../src/record/print.ts';
import { following } from '../support/following.js';
import { RECORD, ROOT } from '../support/sandbox.js';

const BIOME = join(ROOT, 'node_modules/@biomejs/biome/bin/biome');
const PRETTIER = join(ROOT, 'node_modules/prettier/bin/prettier.cjs');
const QUESTIONS = {
  questions: [
    {
      name: 'list',
      type: 'checkbox',
      choices: ['a'.repeat(40), 'b'.repeat(40)],
      default: ['a'.repeat(40), 'b'.repeat(40)],
    },
  ],
};

test('Prettier leaves the record as it is, whatever the answers', async () => {
  const word = fc.stringMatching(/^[a-zé漢 ]{0,25}$/);
  const plain = fc.oneof(word, fc.integer(), fc.boolean());
  const value = fc.oneof(
    plain,
    fc.array(fc.integer(), { maxLength: 30 }),
    fc.array(word),
    fc.array(fc.array(plain)),
    fc.array(fc.dictionary(word, plain)),
  );
  const property = fc.asyncProperty(fc.dictionary(word, value), fc.array(word), async (answers, select) => {
    const text = recordItem([{ source: { dir: '.' }, select, answers, files: {} }], {
      get: () => undefined,
      list: () => [],
    }).content.toString();
    expect(await format(text, { parser: 'json' })).toBe(text);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ['biome.json', '{}', [BIOME, 'format']],
  ['biome.json', '{ "formatter": { "indentStyle": "space", "indentWidth": 4, "lineWidth": 120 } }', [BIOME, 'format']],
  ['.prettierrc', 'useTabs: true\nprintWidth: 120\n', [PRETTIER, '--check']],
  ['prettier.config.mjs', 'export default { tabWidth: 4 };\n', [PRETTIER, '--check']],
  [
    '.editorconfig',
    '[*]\nindent_style = tab\n[*.{json,yml}]\nindent_style = space\nindent_size = 3\n',
    [PRETTIER, '--check'],
  ],
])('the record passes the formatter that %s sets up as %j', async (name, settings, command) => {
  const box = await following({ [name]: settings }, { rest: QUESTIONS });
  expect(await box.start(process.execPath, [...command, RECORD], { cwd: 'app' })).toMatchObject({ code: 0 });
});

test.each([
  ['four spaces', (text) => `${JSON.stringify(JSON.parse(text), null, 4)}\n`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['spaces in brackets', (text) => text.replace('["main"]', '[ "main" ]')],
])('a record that was given %s keeps that', async (_, layOut) => {
  const box = await following({ a: 'one' });
  const given = layOut(box.read(`app/${RECORD}`));
  box.write('app', { [RECORD]: given });
  box.evolve({ a: 'two' });
  await box.update();
  const withoutHashes = (text) => text.replace(/[\da-f]{40,}/g, '');
  expect(box.read(`app/${RECORD}`)).not.toBe(given);
  expect(withoutHashes(box.read(`app/${RECORD}`))).toBe(withoutHashes(given));
});
