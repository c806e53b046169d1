import fc from 'fast-check';
import { expect, test } from 'vitest';
import { oneTask, sandbox } from '../support/sandbox.js';
import { CTRL_C, DOWN, ENTER, ESC, inTerminal, SPACE, UP } from '../support/terminal.js';

// A counter and a fact would show whether a way that was given up has left a trace.
const CONFIG = `let asked = 0;
const writing = (key) => [{ type: 'write', to: key, content: (data) => JSON.stringify([{ ...data }.name, data.db, data.port, data.tls, data.colour, asked]) }];
const task = (key, questions = []) => ({ key, name: key, questions, actions: writing(key) });
export default {
  questions: [{ name: 'name', message: 'Name', default: () => 'app' + asked++ }, { name: 'db', message: 'Database', default: '{{ name }}_db' }],
  tasks: [
    task('kind'), task('extras'), task('lint'), task('json'),
    task('api', [{ name: 'port', type: 'number', message: 'Port', default: () => 3000 + asked++ }]),
    task('html', [{ name: 'colour', type: 'select', message: 'Colour', choices: ['red', 'blue'] }]),
    task('cli', [{ name: 'author', message: 'Author', default: '{{ setup.user.name }}' }]),
    task('docker', [{ name: 'tls', type: 'confirm', message: 'TLS' }]),
  ],
  routes: { allOf: [
    { key: 'kind', routes: { message: 'Kind', oneOf: [{ key: 'api', routes: { message: 'Serves', oneOf: [{ key: 'json' }, { key: 'html' }] } }, { key: 'cli' }] } },
    { key: 'extras', routes: { message: 'Extras', manyOf: [{ key: 'lint' }, { key: 'docker' }] } },
  ] },
};`;
const LISTS = { Kind: ['api', 'cli'], Serves: ['json', 'html'], Colour: ['red', 'blue'] };

/** The questions that these answers lead through. An answer is 0 or 1. */
const pathOf = (answers) => [
  ...['Name', 'Database', 'Kind'],
  ...(answers.Kind ? ['Author'] : ['Port', 'Serves', ...(answers.Serves ? ['Colour'] : [])]),
  ...['Extras', ...(answers.Extras ? ['TLS'] : [])],
];

async function give(terminal, question, answer) {
  await terminal.seeing(`? ${question}`);
  const shown = terminal.rows().join('\n');
  const text = {
    Name: ['one', 'two'],
    Author: ['Kim', 'Lee'],
    Port: ['80', '81'],
    TLS: ['y', 'n'],
    Database: ['', ''],
  };
  const keys = LISTS[question]
    ? [shown.includes(`❯ ${LISTS[question][answer]}`) ? '' : DOWN]
    : question === 'Extras'
      ? [UP, shown.includes('◉ docker') === Boolean(answer) ? '' : SPACE]
      : [text[question][answer]];
  await terminal.seeing('', ...keys.filter(Boolean), ENTER);
}

async function walk(box, target, answers, detours = []) {
  const terminal = inTerminal(box, ['--dir', 'cfg', `${target}/app`], { cols: 80, rows: 24 });
  let position = 0;
  for (const { others, forward, back } of detours) {
    // It may only differ from where it then goes back to.
    const start = position;
    const mixed = {
      ...others,
      ...Object.fromEntries(
        pathOf(answers)
          .slice(0, start)
          .map((each) => [each, answers[each]]),
      ),
    };
    const path = pathOf(mixed);
    for (; position < Math.min(start + forward, path.length - 1); position++)
      await give(terminal, path[position], mixed[path[position]]);
    for (; position > Math.max(0, start - back); position--) await terminal.seeing(`? ${path[position]}`, ESC);
    for (const end = Math.min(position + 2, pathOf(answers).length - 1); position < end; position++)
      await give(terminal, pathOf(answers)[position], answers[pathOf(answers)[position]]);
  }
  for (const question of pathOf(answers).slice(position)) await give(terminal, question, answers[question]);
  const { code, shown } = await terminal.end();
  return { code, project: box.snapshot(`${target}/app`), answered: shown.match(/^✔.*/gm) };
}

const bit = fc.integer({ min: 0, max: 1 });
const answerSets = fc.record(
  Object.fromEntries(
    ['Name', 'Database', 'Kind', 'Author', 'Port', 'Serves', 'Colour', 'Extras', 'TLS'].map((each) => [each, bit]),
  ),
);
const detour = fc.record({ others: answerSets, forward: fc.integer({ min: 1, max: 7 }), back: fc.nat(2) });

test.each(fc.sample(fc.tuple(answerSets, fc.array(detour, { minLength: 2, maxLength: 3 })), { seed: 18, numRuns: 6 }))(
  'a walk with steps back gives the project and the screen of the straight walk (%#)',
  async (answers, detours) => {
    const box = sandbox();
    box.config(CONFIG);
    const straight = await walk(box, 'straight', answers);
    expect([straight.code, straight.answered.length]).toEqual([0, pathOf(answers).length]);
    expect(await walk(box, 'winding', answers, detours)).toEqual(straight);
  },
);

test('what was typed is offered again, a default follows the new answer, and the first question has no way back', async () => {
  const box = sandbox();
  box.config(CONFIG);
  const terminal = inTerminal(box, '--dir cfg app --select json,lint');
  await terminal.seeing('? Name (app0)');
  expect(terminal.rows().join()).not.toContain('Esc');
  await terminal.seeing('? Name', 'shop', ENTER);
  await terminal.seeing('Esc goes back\n? Database (shop_db)', ENTER);
  await terminal.seeing('? Port', ESC);
  await terminal.seeing('? Database', ESC);
  await terminal.seeing('? Name (shop)', 'store', ENTER);
  await terminal.seeing('? Database (store_db)', ENTER);
  await terminal.seeing('? Port', ENTER);
  await terminal.end();
  expect(box.readJson('app/json')).toEqual(['store', 'store_db', 3001, null, null, 2]);
});

test('after Ctrl-C, the next run offers the answers but no secret, and the run after that does not', async () => {
  const box = sandbox();
  const questions = [
    { name: 'name', message: 'Name', default: 'app' },
    { name: 'key', type: 'password', message: 'Key' },
    { name: 'parts', type: 'checkbox', message: 'Parts', choices: ['a', 'b'] },
    { name: 'last', message: 'Last' },
  ];
  box.config(oneTask({ questions, actions: [{ type: 'write', to: 'f', content: '{{ [name, key, parts] }}' }] }));
  const first = inTerminal(box, '--dir cfg app');
  await first.seeing('? Name', 'shop', ENTER);
  await first.seeing('? Key', 'hunter2', ENTER);
  await first.seeing('? Parts', DOWN, SPACE, ENTER);
  await first.seeing('? Last', CTRL_C);
  expect(await first.end()).toMatchObject({ code: 130, shown: expect.stringContaining('The next run offers') });
  expect([box.exists('app'), JSON.stringify(box.snapshot(box.env.PROJECTSETUP_HOME))]).toEqual([
    false,
    expect.not.stringContaining('hunter2'),
  ]);

  const second = inTerminal(box, '--dir cfg app');
  await second.seeing('? Name (shop)', ENTER);
  await second.seeing('? Key', 'other1', ENTER);
  await second.seeing('◉ b', ESC);
  await second.seeing('Enter keeps what you typed', ENTER);
  await second.seeing('◉ b', ENTER);
  await second.seeing('? Last', ENTER);
  await second.end();
  expect(box.read('app/f')).toBe('shop,other1,b');
  await inTerminal(box, '--dir cfg third').seeing('? Name (app)');
});

test("a hook's questions can be gone back in, and the hook runs once", async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js', questions: [{ name: 'first', message: 'First' }] }), {
    'h.js': `let runs = 0;
      exports.run = async ({ prompt, files, answers }) => {
        runs++;
        const own = await prompt([{ name: 'a', type: 'confirm', message: 'Aye' }, { name: 'b', message: 'Bee', when: 'a' }, { name: 'c', message: 'Sea' }]);
        files.write('f', JSON.stringify([runs, own, answers]));
      };`,
  });
  const terminal = inTerminal(box, '--dir cfg app');
  await terminal.seeing('? First', ENTER);
  await terminal.seeing('? Aye', ENTER);
  await terminal.seeing('? Bee', 'b', ENTER);
  await terminal.seeing('? Sea', ESC);
  await terminal.seeing('? Bee', ESC);
  await terminal.seeing('✔ First\n? Aye', 'n', ENTER);
  await terminal.seeing('? Sea', 'c', ENTER);
  await terminal.end();
  expect(box.readJson('app/f')).toEqual([1, { a: false, c: 'c' }, { first: '', a: false, c: 'c' }]);
  expect(box.readJson('app/.projectsetup.json').setups[0].answers).toEqual({ first: '', a: false, c: 'c' });
});

test('an update that asks again can be gone back in', async () => {
  const box = sandbox();
  box.config(CONFIG);
  await box.ok('--dir cfg app --yes --select cli');
  const terminal = inTerminal(box, 'update app --ask');
  await terminal.seeing('? Name', 'wrong', ENTER);
  await terminal.seeing('? Database', ESC);
  await terminal.seeing('? Name (wrong)', 'right', ENTER);
  for (const question of ['Database', 'Kind', 'Author', 'Extras']) await terminal.seeing(`? ${question}`, ENTER);
  expect([(await terminal.end()).code, box.readJson('app/cli').slice(0, 2)]).toEqual([0, ['right', 'app0_db']]);
});
