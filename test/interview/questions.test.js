import { describe, expect, test } from 'vitest';
import { isWindows, oneTask, sandbox } from '../support/sandbox.js';
import { DOWN, ENTER, inTerminal, SPACE } from '../support/terminal.js';

/** A config that asks `questions` (JavaScript) and writes the answers to out.json. */
function asking(questions, task = '') {
  const box = sandbox();
  box.config(
    `module.exports = { questions: ${questions}, tasks: [{ key: 'a', name: 'A', entry: 'dump.js', ${task} }], routes: { allOf: [{ key: 'a' }] } };`,
    { 'dump.js': "exports.run = ({ files, answers }) => files.write('out.json', JSON.stringify(answers));" },
  );
  return Object.assign(box, { answers: (folder = 'app') => box.readJson(`${folder}/out.json`) });
}

describe('conversion', () => {
  const CHOICES =
    "choices: [{ name: 'One', value: 1 }, { name: 'Object', value: { a: 1 } }, 'x,y', { name: 'off', disabled: true }]";

  test.each([
    ["type: 'confirm'", 'false', false],
    ["type: 'confirm'", 'Yes', true],
    ["type: 'input'", '3.10', '3.10'],
    ["type: 'input'", 'a=b,{{ c }}', 'a=b,{{ c }}'],
    ["type: 'number'", '-1.5', -1.5],
    [`type: 'select', ${CHOICES}`, '1', 1],
    [`type: 'list', ${CHOICES}`, 'Object', { a: 1 }],
    [`type: 'checkbox', ${CHOICES}`, 'Object, 1', [1, { a: 1 }]],
    [`type: 'checkbox', ${CHOICES}`, '["x,y"]', ['x,y']],
    [`type: 'checkbox', ${CHOICES}`, '', []],
    ["type: 'search', source: (term) => ['red', 'green'].filter((c) => c.includes(term ?? ''))", 'green', 'green'],
  ])('{ %s } takes %j as %j', async (fields, given, expected) => {
    const box = asking(`[{ name: 'q', ${fields} }]`);
    await box.ok(['--dir', 'cfg', 'app', '--set', `q=${given}`]);
    expect(box.answers()).toEqual({ q: expected });
    await box.ok('--dir cfg again --answers app/.projectsetup.json');
    expect(box.answers('again')).toEqual({ q: expected });
  });

  test('YAML keeps the spelling of text, and converts the rest', async () => {
    const box = asking(
      "[{ name: 'a' }, { name: 'b' }, { name: 'c.d' }, { name: 'n', type: 'number' }, { name: 'f', type: 'confirm' }]",
    );
    box.write('.', { 'a.yaml': 'answers:\n  a: 3.10\n  b: 007\n  c: { d: True }\n  n: 1.50\n  f: FALSE\n' });
    await box.ok('--dir cfg app --answers a.yaml');
    expect(box.answers()).toEqual({ a: '3.10', b: '007', c: { d: 'True' }, n: 1.5, f: false });
  });

  test.each([
    ["type: 'confirm'", 'banana', 'neither true nor false'],
    ["type: 'number'", '1,000', 'without grouping'],
    ["type: 'number', max: 5", '6', 'at most 5'],
    ["validate: (v) => v === 'ok' || 'Say ok'", 'no', 'Say ok'],
    ["type: 'select', choices: ['red', 'green']", 'gren', 'Did you mean "green"'],
    ["type: 'checkbox', choices: ['red']", 'blue', 'not a choice'],
  ])('{ %s } refuses %j by flag, by file and as a default', async (fields, value, message) => {
    const box = asking(`[{ name: 'q', ${fields}, default: ${JSON.stringify(value)} }]`);
    box.write('.', { 'a.json': JSON.stringify({ answers: { q: value } }) });
    for (const flags of [`--set q=${value}`, '--answers a.json', '--yes']) {
      const { code, stderr } = await box.run(`--dir cfg app ${flags}`);
      expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`Question "q".*${message}`))]);
      expect(box.exists('app')).toBe(false);
    }
  });
});

test('answers are filtered, then validated, and recorded as given; computed values are not recorded', async () => {
  const box = asking(
    "[{ name: 'a', filter: (v) => v + '!', validate: (v) => v.endsWith('!') }, { name: 'b', default: '{{ a }}{{ setup.folder }}' }, { name: 'c', when: 'a === 1' }]",
    "questions: [{ name: 'a', default: 'asked twice' }], compute: ({ a, c }) => ({ long: a.length, unasked: typeof c })",
  );
  await box.ok('--dir cfg app --set a=hi --yes');
  expect(box.answers()).toEqual({ a: 'hi!', b: 'hi!app', long: 3, unasked: 'undefined' });
  expect(box.record()).toMatchObject({ answers: { a: 'hi', b: 'hi!app' }, setup: { folder: 'app' } });
  expect(Object.keys(box.record().answers)).toEqual(['a', 'b']);
});

test('`store` offers the last answer, and `hidden` is never asked', async () => {
  const box = asking(
    "[{ name: 'who', store: true, default: 'nobody' }, { name: 'id', hidden: true, default: () => String(Math.random()) }]",
  );
  await box.ok('--dir cfg first --set who=me');
  await box.ok('--dir cfg app --yes');
  expect(box.answers()).toEqual({ who: 'me', id: box.record().answers.id });
  expect(box.answers().id).not.toBe(box.answers('first').id);
});

test('an answer that nothing asks for gives a warning with the nearest name', async () => {
  const { stderr } = await asking("[{ name: 'title' }]").ok('--dir cfg app --yes --set titel=x');
  expect(stderr).toMatch(/Warning: Nothing on this route asks for "titel".*Did you mean "title"/);
});

test('intro and outro are shown', async () => {
  const box = sandbox();
  box.config(oneTask({}, { intro: 'Hello', outro: 'cd {{ setup.folder }}' }));
  expect((await box.ok('--dir cfg app')).stdout).toMatch(/^Hello\n[\s\S]*\ncd app\n$/);
});

test.skipIf(isWindows)('every type of question works in a terminal', async () => {
  const box = asking(`[
    { name: 'input', message: 'Q-input', transformer: (v) => v.toUpperCase() },
    { name: 'number', type: 'number', message: 'Q-number' },
    { name: 'confirm', type: 'confirm', message: 'Q-confirm' },
    { name: 'select', type: 'select', message: 'Q-select', choices: ['a', { type: 'separator' }, 'b'], validate: (v) => v === 'b' || 'Take b' },
    { name: 'raw', type: 'rawlist', message: 'Q-raw', choices: ['a', 'b'] },
    { name: 'expand', type: 'expand', message: 'Q-expand', choices: [{ key: 'a', value: 'all' }, { key: 'n', value: 'none' }] },
    { name: 'checkbox', type: 'checkbox', message: 'Q-checkbox', choices: ['a', 'b'], required: true },
    { name: 'password', type: 'password', message: 'Q-password' },
    { name: 'editor', type: 'editor', message: 'Q-editor' },
    { name: 'search', type: 'search', message: 'Q-search', source: (term) => ['red', 'green'].filter((c) => c.includes(term ?? '')) },
  ]`);
  box.write('.', { edit: { text: '#!/bin/sh\nprintf edited > "$1"\n', mode: 0o755 } });
  const terminal = inTerminal(box, '--dir cfg app', { env: { VISUAL: box.path('edit') } });
  await terminal.answer('Q-input', 'text', ENTER);
  await terminal.answer('Q-number', '1.5', ENTER);
  await terminal.answer('Q-confirm', 'n', ENTER);
  await terminal.answer('Q-select', ENTER);
  await terminal.answer('Take b', DOWN, ENTER);
  await terminal.answer('Q-raw', '2', ENTER);
  await terminal.answer('Q-expand', 'n', ENTER);
  await terminal.answer('Q-checkbox', ENTER);
  await terminal.answer('required', SPACE, ENTER);
  await terminal.answer('Q-password', 'hunter2', ENTER);
  await terminal.answer('Q-editor', ENTER);
  await terminal.answer('Q-search', 'gr', '', ENTER);
  const { screen } = await terminal.end();
  expect(box.answers()).toEqual({
    ...{ input: 'text', number: 1.5, confirm: false, select: 'b', raw: 'b', expand: 'none' },
    ...{ checkbox: ['a'], password: 'hunter2', editor: 'edited', search: 'green' },
  });
  expect(screen).toContain('TEXT');
  expect(screen).not.toContain('hunter2');
});

test('a password is in no output and no file of ours', async () => {
  const box = sandbox();
  const secret = 'p@ss "w<0>rd"';
  const questions = [
    { name: 'token', type: 'password', store: true },
    { name: 'url', default: 'db://{{ token }}' },
  ];
  const actions = [
    {
      type: 'exec',
      command: 'node -e "console.log(process.argv[1]); process.exit(Number(process.env.CODE))" {{ token }}',
    },
  ];
  box.config(oneTask({ template: 't', entry: 'hook.js', actions }, { questions }), {
    't/a.json.ejs': '"<%= token %>"',
    't/reversed.ejs': '<%= [...token].reverse().join("") %>',
    't/plain.ejs': 'plain',
    'hook.js':
      "exports.run = ({ answers, log, files }) => { log(answers.token); console.log(answers.token); files.write('hook', answers.token); };",
  });
  let output = '';
  for (const [folder, code, ...flags] of [
    ['a', '0', '--diff'],
    ['b', '0', '--diff', '--json'],
    ['c', '3', '--json'],
    ['app', '0', '--save-answers', 'home/saved.json'],
  ]) {
    const result = await box.run(['--dir', 'cfg', folder, '--yes', '--verbose', '--set', `token=${secret}`, ...flags], {
      env: { CODE: code },
    });
    expect(result.code).toBe(code === '0' ? 0 : 1);
    output += result.all;
  }
  expect(box.readJson('app/a.json')).toBe(secret);
  expect(output + box.everythingStored() + box.read('app/.projectsetup.json')).not.toMatch(/p@ss|ss@p/);
  expect(box.record().files).toEqual({
    'a.json': 'secret',
    hook: 'secret',
    reversed: 'secret',
    plain: expect.stringMatching(/^[\da-f]{64}$/),
  });
});

test.each([
  [1, 0],
  [9, 0],
  [0, 2],
  [10, 2],
])('min 1 and max 9 include their own values: %d exits %d', async (value, code) => {
  const box = asking("[{ name: 'n', type: 'number', min: 1, max: 9 }]");
  expect((await box.run(`--dir cfg app --set n=${value}`)).code).toBe(code);
});
