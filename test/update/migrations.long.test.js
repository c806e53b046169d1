import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';

const CODE = 'import old\nfirst line\nsecond line\nthird line\nfourth line\n';
const migrating = (...actions) => ({ migrations: [{ id: 'm', actions }] });
const addingTo = (to) => migrating({ type: 'inject', to, after: 'second line', content: 'migrated' });
const MIGRATED = CODE.replace('third', 'migrated\nthird');

test.each([
  ['that the record knows of', true],
  ['that no update has seen yet', false],
])('a migration follows a move %s', async (_, isKnown) => {
  const box = await following({ 'a.js': isKnown ? CODE.replace('import', 'require') : CODE });
  box.write('app', { 'a.js': null, 'mine.js': `${box.read('app/a.js')}mine\n` });
  if (isKnown) {
    box.evolve({ 'a.js': CODE });
    await box.update();
  }
  box.evolve({}, {}, addingTo('a.js'));
  expect(await box.update()).toMatchObject({ code: 0, warnings: [] });
  expect(box.files()).toEqual({ '.keep': '', 'mine.js': `${MIGRATED}mine\n` });
  expect(box.record().moved).toEqual({ 'a.js': 'mine.js' });
});

test.each([
  ['its old name', 'a.js', 'b.js'],
  ['a name that the project gave it', 'mine.js', 'mine.js'],
])('a migration reaches a file that this update renames, under %s', async (_, before, after) => {
  const box = await following({ 'a.js': CODE });
  box.write('app', { 'a.js': null, [before]: `${CODE}mine\n` });
  box.evolve({ 'a.js': null, 'b.js': CODE });
  box.evolve({}, {}, addingTo('b.js'));
  expect((await box.update()).code).toBe(0);
  expect(box.files()).toEqual({ '.keep': '', [after]: `${MIGRATED}mine\n` });
});

test('a migration leaves a moved file alone that is ignored under its old name', async () => {
  const box = await following({ 'a.js': CODE });
  await box.ok('ignore a.js', { cwd: 'app' });
  box.write('app', { 'a.js': null, 'mine.js': CODE });
  box.evolve({}, {}, addingTo('a.js'));
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', 'mine.js': CODE });
});

test("a migration makes no stub of a config's file that was deleted, and still starts other files", async () => {
  const box = await following({ 'a.json': '{"a":1}', b: 'b\n' });
  box.write('app', { 'a.json': null, b: null });
  box.evolve(
    {},
    {},
    migrating(
      { type: 'merge', to: 'a.json', data: { z: 1 } },
      { type: 'inject', to: 'b', content: 'z' },
      { type: 'inject', to: 'new', content: 'z' },
    ),
  );
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', new: 'z\n' });
});

test('what cannot reach a file because git ignores it and this clone lacks it is named', async () => {
  const box = await following({ '.gitignore.ejs': '*.env\n', 'a.env': 'A=1\n', deleted: '1' });
  box.write('app', { 'a.env': null, deleted: null });
  box.git('app', 'init');
  box.evolve({ 'a.env': 'A=2\n', deleted: '2' }, {}, addingTo('own.env'));
  expect((await box.update()).warnings).toEqual([
    expect.stringMatching(/^The config has changed a.env, which git ignores/),
    expect.stringMatching(/^The migration "m" edits own.env, which git ignores/),
  ]);
});

test('a project that git ignores as a whole gets no such warning', async () => {
  const box = await following({ deleted: '1' });
  box.write('.', { '.gitignore': 'app\n', 'app/deleted': null });
  box.git('.', 'init');
  box.evolve({ deleted: '2' });
  expect(await box.update()).toMatchObject({ warnings: [], files: [{ reason: 'you deleted it' }] });
});

test('a project that has not had a migration is behind, even if no file would change', async () => {
  const box = await following({});
  box.evolve({}, {}, migrating({ type: 'exec', command: 'git --version' }));
  expect(await box.run('check app')).toMatchObject({ code: 4, stdout: expect.stringContaining('run 1 migration') });
  await box.update();
  await box.ok('check app');
});

test('a sum with an answer that the project never gave makes no answer', async () => {
  const box = await following({});
  box.write('cfg', {
    'setup.config.json': null,
    'setup.config.js': `module.exports = {
      questions: [{ name: 'timeout', type: 'number', default: 5000 }],
      migrations: [{ id: 'm', answers: ({ timeout }) => ({ timeout: timeout * 1000 }) }],
      tasks: [{ key: 'main', name: 'A', template: 't' }],
      routes: { allOf: [{ key: 'main' }] },
    };`,
  });
  box.commit();
  expect(await box.update('--yes')).toMatchObject({ code: 0, answers: { timeout: 5000 }, warnings: [] });
});

test('a merge or an inject reaches a file that this update renames, also one that nobody edited', async () => {
  const box = await following({ 'a.json': '{\n  "a": 1\n}\n', 'a.js': CODE });
  box.write('app', { 'a.json': '{\n  "a": "mine"\n}\n' });
  box.evolve(
    { 'a.json': null, 'b.json': '{\n  "a": 1\n}\n', 'a.js': null, 'b.js': CODE.replace('old', 'new') },
    {},
    migrating({ type: 'merge', to: 'b.json', data: { z: 1 } }, { type: 'inject', to: 'b.js', content: 'z' }),
  );
  expect((await box.update()).code).toBe(0);
  expect(box.files()).toEqual({
    '.keep': '',
    'b.json': '{\n  "a": "mine",\n  "z": 1\n}\n',
    'b.js': `${CODE.replace('old', 'new')}z\n`,
  });
});

test('a migration that follows a move starts with fresh variables, and fails as it would in place', async () => {
  const box = await following({ 'a.js': CODE });
  box.write('app', { 'a.js': null, 'mine.js': CODE, own: '' });
  box.evolve({}, {}, migrating({ type: 'inject', to: 'a.js', after: 'nowhere', content: 'z' }));
  expect((await box.update()).code).toBe(2);
  box.write('cfg', {
    'm.js':
      "const left = ['own', 'a.js']; exports.run = ({ files }) => left.splice(0).forEach((path) => files.inject(path, 'z'));",
  });
  box.evolve({}, {}, { migrations: [{ id: 'm', entry: 'm.js' }] });
  await box.update();
  expect(box.files()).toEqual({ '.keep': '', 'mine.js': `${CODE}z\n`, own: 'z\n' });
});

test('a moved file keeps its password out of the diff of a migration', async () => {
  const rest = { questions: [{ name: 'word', type: 'password' }] };
  const box = await following({ 'a.js.ejs': `${CODE}<%= word %>\n` }, { rest, flags: ['--set', 'word=swordfish'] });
  box.write('app', { 'a.js': null, 'mine.js': box.read('app/a.js') });
  box.evolve({}, {}, { ...rest, ...addingTo('a.js') });
  expect((await box.ok('update app --diff')).all).not.toContain('swordfish');
  await box.update();
  expect([box.read('app/mine.js'), box.record().secretFiles]).toEqual([`${MIGRATED}swordfish\n`, ['a.js', 'mine.js']]);
});

describe('a migration that follows a file', () => {
  const withEntry = (box, run, rest) => {
    box.write('cfg', { 'm.js': `exports.run = ({ files, answers }) => { ${run} };` });
    box.evolve({}, {}, { ...rest, migrations: [{ id: 'm', entry: 'm.js' }] });
  };
  const adding = (path, line) => `files.modify('${path}', (text) => text + '${line}\\n');`;

  test.each([
    ['once, if it has both names', [adding('a.js', 'x'), adding('lib/a.js', 'x')], 'x\n'],
    ['once, if a glob finds it too', [adding('lib/*.js', 'x'), adding('a.js', 'x')], 'x\n'],
    ['with each of two changes', [adding('a.js', 'x'), adding('lib/*.js', 'y')], 'x\ny\n'],
    ['twice, if it says so under one name', [adding('a.js', 'x'), adding('a.js', 'x')], 'x\nx\n'],
  ])('changes it %s', async (_, edits, added) => {
    const box = await following({ 'a.js': CODE });
    box.write('app', { 'a.js': null, 'lib/a.js': CODE });
    withEntry(box, edits.join(''));
    await box.update();
    expect(box.files()).toEqual({ '.keep': '', 'lib/a.js': CODE + added });
  });

  test('reads and writes it under the name by which it has edited it', async () => {
    const box = await following({ 'a.js': CODE });
    box.evolve({ 'a.js': null, 'b.js': CODE });
    const rewrite = "if (files.exists('b.js')) files.write('b.js', files.read('b.js') + 'y\\n');";
    withEntry(box, `files.inject('b.js', 'x'); ${rewrite}`);
    expect((await box.update()).code).toBe(0);
    expect(box.files()).toEqual({ '.keep': '', 'b.js': `${CODE}x\ny\n` });
  });

  test('changes the answers once', async () => {
    const questions = [
      { name: 'time', type: 'number', default: 5 },
      { name: 'list', type: 'checkbox', choices: ['a'], default: ['a'] },
    ];
    const box = await following({ 'a.js': CODE }, { rest: { questions } });
    box.write('app', { 'a.js': null, 'mine.js': CODE });
    const change = "answers.time *= 10; answers.list.push('b'); answers.runs = (answers.runs ?? 0) + 1;";
    withEntry(box, `${change} files.inject('a.js', [answers.time, answers.list, answers.runs].join());`, { questions });
    await box.update();
    expect(box.read('app/mine.js')).toBe(`${CODE}50,a,b,1\n`);
  });
});
