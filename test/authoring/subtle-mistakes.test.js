import { expect, test } from 'vitest';
import { oneTask, sandbox } from '../support/sandbox.js';

async function warningsOf(task, files) {
  const box = sandbox();
  const question = "{ name: 'kind', type: 'select', choices: ['api', 'cli'] }";
  box.config(
    `module.exports = { questions: [${question}], tasks: [{ key: 'a', name: 'A', ${task} }], routes: { allOf: [{ key: 'a' }] } };`,
    files,
  );
  return (await box.json('test cfg')).warnings;
}

const when = (condition) => `actions: [{ type: 'mkdir', path: 'a', when: ${condition} }]`;
const hook = (code) => ["entry: 'h.mjs'", { 'h.mjs': code }];

test.each([
  ['a parameter of any name', when("(x) => x.kind === 'apii'"), {}],
  ['a list', when(`"['cli', 'apii'].includes(kind)"`), {}],
  ['a switch', when("(a) => { switch (a.kind) { case 'apii': return true; } }"), {}],
  ['a partial', "template: 't'", { 't/a.ejs': "<%- include('/x') %>", 'x.ejs': "<% if (kind === 'apii') { %><% } %>" }],
  ['an afterAll', ...hook('export const afterAll = ({ answers }) => answers.apii;')],
])('test finds a typo in %s', async (_, task, files) => {
  expect(await warningsOf(task, files)).toEqual([expect.stringContaining('"apii", which')]);
});

test.each([
  ['a comment', ...hook("// was: kind === 'web'\nexport function run() {}")],
  [
    'a variable of that name',
    ...hook("export function run() { for (const { kind } of []) if (kind === 'file') return; }"),
  ],
  [
    "a copy's own data",
    "actions: [{ type: 'copy', from: 't', data: { kind: 'lib' } }]",
    { 't/a.ejs': "<%= kind === 'lib' %>" },
  ],
  ['a fixture that is broken on purpose', "template: 't'", { 't/test/bad.json': '{' }],
])('test has nothing against %s', async (_, task, files) => {
  expect(await warningsOf(task, files)).toEqual([]);
});

test('test --since fails a case that it cannot answer at that commit', async () => {
  const box = sandbox();
  box.config(oneTask({}, { questions: [{ name: 'a', required: true }] }));
  box.commit();
  box.config(oneTask({}, { questions: [{ name: 'b', default: 'x' }] }));
  expect(await box.json('test cfg --since HEAD')).toMatchObject({ code: 1, passed: 0 });
});

test('init --from finds further spellings, leaves all lock files, and gives a config that passes test --strict', async () => {
  const box = sandbox();
  const locks = { 'packages.lock.json': '"pet-shop"', 'gradle.lockfile': 'pet-shop', 'Package.resolved': 'pet-shop' };
  box.commit('shop', {
    'a.md': 'PET SHOP, Pet shop, Pet-Shop, Petshop, PETSHOP_URL, Pet_Shop',
    'run.sh': 'docker run pet-shop',
    ...locks,
  });
  await box.ok('init cfg --from shop --set name=pet-shop');
  await box.ok('--dir cfg app --set name=book-store');
  expect(box.files()).toEqual({
    'a.md': 'BOOK STORE, Book store, Book-Store, Bookstore, BOOKSTORE_URL, Book_Store',
    'run.sh': 'docker run book-store',
    ...locks,
  });
  expect(await box.json('test cfg --strict')).toMatchObject({ code: 0, warnings: [] });
});
