import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isWindows, RECORD, sandbox, snapshot } from '../support/sandbox.js';
import { ENTER, inTerminal } from '../support/terminal.js';

const PROJECT = {
  'package.json': '{\r\n  "name": "pet-shop",\r\n  "description": "Tom\'s \\"best\\" shop"\r\n}\r\n',
  'package-lock.json': '{ "name": "pet-shop" }',
  'README.md': '# Pet Shop\n\nTom\'s "best" shop. No carpet-shop, no pet-shops.\n',
  'src/pet_shop/PetShop.ts': "export const createPetShopApi = (petShop) => process.env.PET_SHOP_URL + '\\npet-shop';\n",
  'logo.png': '\0pet-shop',
  'views/page.ejs': '<%= theirs %>',
  'views/title.ejs': '<%- a -%> pet-shop 50%> <%% %%>',
  'chart/{{ name }}.yml': 'a: {{ .Values.a }} # pet-shop',
  'routes/$pet-shop.txt': '',
  '.gitignore': '*.log\n.env\n',
  '.gitattributes': '*.bat text eol=crlf\n',
  'kept.log': 'tracked anyway',
  'a.bat': 'echo pet-shop\r\n',
  'notes.txt': Buffer.from('\ufeffpet-shop', 'utf16le'),
  ...(!isWindows && { 'run.sh': { text: '#!/bin/sh\necho pet-shop', mode: 0o755 }, link: { link: 'src/pet_shop' } }),
};
const SET = ['--set', 'name=pet-shop', '--set', 'description=Tom\'s "best" shop'];

/** As a person would, without forcing what git ignores. */
function commitConfig(box) {
  for (const args of [['init'], ['add', '--all'], ['commit', '-m', 'Start']]) box.git('cfg', ...args);
}

test('a config made from a project gives that back once committed, and another for other answers', async () => {
  const box = sandbox();
  box.commit('project', PROJECT);
  const original = snapshot(box.path('project'), ['.git']);
  box.write('project', { '.env': 'SECRET=1', 'untracked.txt': '' });
  box.write('.', { ignore: '*.png\n' });
  box.git('.', 'config', '--global', 'core.excludesFile', box.path('ignore'));
  box.git('.', 'config', '--global', 'core.autocrlf', 'true');
  const { code, replacements } = await box.json(['init', 'cfg', '--from', 'project', ...SET]);
  expect([code, replacements.find(({ text }) => text === 'PET_SHOP')]).toEqual([
    0,
    { name: 'name', text: 'PET_SHOP', expression: 'constantCase(name)', count: 1, files: ['src/pet_shop/PetShop.ts'] },
  ]);
  commitConfig(box);
  await box.ok([box.url(), 'same', '--yes']);
  expect(box.files('same')).toEqual(original);

  await box.ok([box.url(), 'app', '--set', 'name=book-store', '--set', 'description=A & "B"']);
  expect(box.files()).toMatchObject({
    'package.json': '{\r\n  "name": "book-store",\r\n  "description": "A & \\"B\\""\r\n}\r\n',
    'package-lock.json': PROJECT['package-lock.json'],
    'README.md': '# Book Store\n\nA & "B". No carpet-shop, no pet-shops.\n',
    'src/book_store/BookStore.ts':
      "export const createBookStoreApi = (bookStore) => process.env.BOOK_STORE_URL + '\\nbook-store';\n",
    'logo.png': '\0pet-shop',
    'views/title.ejs': '<%- a -%> book-store 50%> <%% %%>',
    'routes/$book-store.txt': '',
    ...(!isWindows && { link: '-> src/book_store' }),
  });
  expect(box.exists(`cfg/${RECORD}`)).toBe(false);
});

test('a value of one word takes the style of its place', async () => {
  const box = sandbox();
  box.write('project', {
    'a.js': "const shop = new Shop('shop', shopApi); // Shop\n",
    'a.py': 'import shop\nshop_db = SHOP\n',
  });
  await box.ok('init cfg --from project --set name=shop');
  await box.ok('--dir cfg app --set name=book-store');
  expect(box.files()).toEqual({
    'a.js': "const bookStore = new BookStore('book-store', bookStoreApi); // Book Store\n",
    'a.py': 'import book_store\nbook_store_db = BOOK_STORE\n',
  });
});

test('any text comes through', async () => {
  const text = fc.array(
    fc.constantFrom(
      '<%',
      '%>',
      '%',
      '<',
      '>',
      '-',
      '_',
      '=',
      ' ',
      '\n',
      '\r\n',
      'pet-shop',
      'PetShop',
      '{{',
      '\\',
      '"',
    ),
    { maxLength: 12 },
  );
  const files = Object.fromEntries(
    fc
      .sample(text, { seed: 17, numRuns: 300 })
      .map((parts, index) => [`${index}.${['txt', 'ejs', 'json', 'html'][index % 4]}`, parts.join('')]),
  );
  const box = sandbox();
  box.write('project', files);
  await box.ok('init cfg --from project --set name=pet-shop');
  await box.ok('--dir cfg app --yes');
  expect(box.files()).toEqual(files);
});

test.each([
  ['--from project --set name=pet-shpo', 'stands nowhere'],
  ['--from project --set class=pet-shop', 'cannot be the name'],
  ['--from project --set a=pet-shop --set b=pet-shop', 'the same value'],
  ['--from none', 'There is no project'],
  ['--set name=a', '--from'],
])('init %s is refused, and writes nothing', async (flags, message) => {
  const box = sandbox();
  box.write('project', { a: 'pet-shop' });
  expect(await box.json(`init cfg ${flags}`)).toMatchObject({
    code: 2,
    error: { message: expect.stringContaining(message) },
  });
  expect(box.exists('cfg')).toBe(false);
});

test('in a terminal, it suggests the values and shows the replacements', async () => {
  const box = sandbox();
  box.write('project', {
    'package.json': '{ "name": "pet-shop", "description": "Sells pets" }',
    'a.js': 'PetShop; listen(8080)',
  });
  const terminal = inTerminal(box, ['init', 'cfg', '--from', 'project']);
  await terminal.answer('description: Sells pets (1 place)', ENTER);
  await terminal.answer('Another one', `port=8080${ENTER}`);
  await terminal.answer('Another one', ENTER);
  await terminal.answer('Make the config', ENTER);
  const ended = await terminal.end();
  expect(ended.code).toBe(0);
  expect(ended.screen).toContain('pascalCase(name)');
  expect(box.read('cfg/templates/base/a.js.ejs')).toBe('<%= pascalCase(name) %>; listen(<%= port %>)');
});

test('with a value of one word, modules get the names by which the code finds them', async () => {
  const box = sandbox();
  box.write('project', {
    'shop/__init__.py': "import shop\nload('shop.cart')\n",
    'shop/data.txt': '',
    'java/shop/Shop.java': 'package shop;\nclass Shop {}\n',
    'docs/shop.md': '',
  });
  expect((await box.json('init cfg --from project --set name=shop')).warnings).toEqual([
    expect.stringContaining('is one word'),
  ]);
  await box.ok('--dir cfg app --set name=pet-store');
  expect(box.files()).toEqual({
    'pet_store/__init__.py': "import pet_store\nload('pet_store.cart')\n",
    'pet_store/data.txt': '',
    'java/petStore/PetStore.java': 'package petStore;\nclass PetStore {}\n',
    'docs/pet-store.md': '',
  });
});

test('a config from a project with its name as a TOML key, or with tags of its own, passes test --strict', async () => {
  const box = sandbox();
  box.commit('project', { 'Cargo.toml': '[dependencies]\nkit = "1"\n', 'notes.md': 'Write <%= name %>.\n' });
  await box.ok('init cfg --from project --set name=kit');
  expect(await box.json('test cfg --strict')).toMatchObject({ code: 0, warnings: [] });
  expect((await box.json('--dir cfg app --set name=@acme/kit')).error.message).toContain('TOML keys');
});
