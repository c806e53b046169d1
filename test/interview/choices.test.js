import { expect, test } from 'vitest';
import { oneTask, sandbox } from '../support/sandbox.js';
import { CTRL_C, DOWN, ENTER, ESC, inTerminal, SPACE, UP } from '../support/terminal.js';

const SMALL = { cols: 80, rows: 24 };

/** `questions` is code. The file `f` gets the answer `v`. */
function asking(questions) {
  const box = sandbox();
  const config = JSON.stringify(oneTask({ actions: [{ type: 'write', to: 'f', content: '{{ json(v) }}' }] }));
  box.config(`export default { ...${config}, questions: [${questions}] };`);
  return box;
}

test.each([
  [
    'two objects of one name',
    "{ name: 'v', type: 'select', choices: [15, 16].map((n) => ({ name: 'Postgres', value: { n } })) }",
    ['Postgres', DOWN, ENTER],
    'Postgres ({"n":16})',
    { n: 16 },
  ],
  [
    'two people of one name in a search',
    "{ name: 'v', type: 'search', source: (term = '') => ['a1', 'a2'].map((value) => ({ name: 'Alex', value })).filter(({ name }) => name.includes(term)) }",
    ['Alex', DOWN, ENTER],
    'Alex (a2)',
    'a2',
  ],
])('of %s, the command that repeats the run takes the same', async (_, question, keys, spelled, expected) => {
  const box = asking(question);
  const terminal = inTerminal(box, '--dir cfg first');
  await terminal.seeing(...keys);
  expect((await terminal.end()).shown).toContain(`v=${spelled}`);
  await box.ok(['--dir', 'cfg', 'app', '--set', `v=${spelled}`]);
  expect([box.readJson('first/f'), box.readJson('app/f')]).toEqual([expected, expected]);
});

test('a search takes a label that holds more than its source searches in', async () => {
  const box = asking(
    "{ name: 'v', type: 'search', source: (term) => (term && 'redis'.startsWith(term) ? [{ name: 'redis (latest)', value: 'r' }] : []) }",
  );
  await box.ok(['--dir', 'cfg', 'app', '--set', 'v=redis (latest)']);
  expect(box.readJson('app/f')).toBe('r');
});

test('after going back, choices that were not shown before keep their defaults', async () => {
  const box = asking(`{ name: 'lang', type: 'select', choices: ['js', 'py'] },
    { name: 'v', type: 'checkbox', choices: ({ lang }) => [{ value: 'lint-' + lang, checked: true }, 'format-' + lang] },
    { name: 'last' }`);
  const terminal = inTerminal(box, '--dir cfg app');
  await terminal.seeing('❯ js', ENTER);
  await terminal.seeing('◯ format-js', DOWN, SPACE, ENTER);
  await terminal.seeing('? last', ESC);
  await terminal.seeing('◉ format-js', ESC);
  await terminal.seeing('❯ js', DOWN, ENTER);
  await terminal.seeing('format-py', ENTER);
  await terminal.seeing('? last', ENTER);
  await terminal.end();
  expect(box.readJson('app/f')).toEqual(['lint-py']);
});

test('a choice whose value is null is offered again', async () => {
  const box = asking(
    "{ name: 'v', type: 'select', default: 'one', choices: [{ name: 'Auto', value: null }, 'one'] }, { name: 'last' }",
  );
  const terminal = inTerminal(box, '--dir cfg app');
  await terminal.seeing('❯ one', UP, ENTER);
  await terminal.seeing('? last', ESC);
  await terminal.seeing('❯ ', ENTER);
  await terminal.seeing('? last', ENTER);
  await terminal.end();
  expect(box.readJson('app/f')).toBe(null);
});

test('a list that only its wrapped labels make too long filters, and a name with a space can be typed', async () => {
  const names = ['Redis cluster', 'Redis sentinel', ...'abcdefghijkl'];
  const choices = names.map((value) => ({ name: `${value} ${'_ '.repeat(45)}`, value }));
  const box = asking(JSON.stringify({ name: 'v', type: 'checkbox', choices }));
  const terminal = inTerminal(box, '--dir cfg app', SMALL);
  await terminal.seeing('14 choices', ...'redis sen');
  await terminal.seeing('1 of 14 match, 0 ticked', SPACE, ENTER);
  await terminal.end();
  expect(box.readJson('app/f')).toEqual(['Redis sentinel']);
});

test("after Ctrl-C, the folder's name is offered again", async () => {
  const box = asking("{ name: 'v' }");
  for (const [prompt, ...keys] of [['? Folder name (my-project)', 'shop'], ['? Folder name (shop)']]) {
    const terminal = inTerminal(box, '--dir cfg');
    await terminal.seeing('Where should the project go?', ENTER);
    await terminal.seeing(prompt, ...keys, ENTER);
    await terminal.seeing('? v', CTRL_C);
    expect((await terminal.end()).code).toBe(130);
  }
});

test('choices that need a missing answer are listed once that is given', async () => {
  const box = asking(
    "{ name: 'a', required: true, pattern: /^x$/i }, { name: 'v', type: 'select', choices: ({ a }) => [a + 1] }",
  );
  expect((await box.json('--dir cfg app')).error.missing).toMatchObject([
    { name: 'a', pattern: '^x$', patternFlags: 'i' },
  ]);
  expect((await box.json('--dir cfg app --set a=X')).error.missing).toMatchObject([{ name: 'v', choices: ['X1'] }]);
});
