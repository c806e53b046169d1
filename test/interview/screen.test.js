import fs from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, isWindows, oneTask, sandbox } from '../support/sandbox.js';
import { CTRL_U, DOWN, ENTER, ESC, inTerminal, SPACE } from '../support/terminal.js';

const SMALL = { cols: 80, rows: 24 };
const asking = (questions, content = '') => oneTask({ questions, actions: [{ type: 'write', to: 'f', content }] });

function inFullFolder() {
  const box = sandbox();
  box.config(asking([{ name: 'name', message: 'Name', default: '{{ setup.folder }}' }], '{{ name }}'));
  box.write('full', { 'notes.txt': '', 'old/a': '' });
  return box;
}

test('in a folder that is not empty, it asks where the project goes, and ends with the way there', async () => {
  const box = inFullFolder();
  const terminal = inTerminal(box, '--dir ../cfg', { cwd: 'full', ...SMALL });
  await terminal.seeing('Where should the project go?', ENTER);
  await terminal.seeing('? Folder name', 'notes.txt', ENTER);
  await terminal.seeing('notes.txt is a file', CTRL_U, 'old', ENTER);
  await terminal.seeing('old already has a', CTRL_U, 'shp', ENTER);
  await terminal.seeing(`Setting up in ${box.path('full/shp')}`);
  await terminal.seeing('? Name (shp)', ESC);
  await terminal.seeing('? Folder name (shp)', 'my shop', ENTER);
  await terminal.seeing('? Name (my shop)', ENTER);
  const { code, shown } = await terminal.end();
  expect([code, shown.split('\n').at(-1)]).toEqual([0, expect.stringMatching(/^ {2}cd ['"]my shop['"]$/)]);
  expect([box.read('full/my shop/f'), box.exists('full/shp'), box.exists('full/f')]).toEqual(['my shop', false, false]);
});

test('this folder stays a choice, and is not asked for again once it follows the config', async () => {
  const box = inFullFolder();
  const terminal = inTerminal(box, '--dir ../cfg', { cwd: 'full' });
  await terminal.seeing('In this folder', DOWN, ENTER);
  await terminal.seeing('which is not empty');
  await terminal.seeing('? Name', ENTER);
  expect([(await terminal.end()).shown, box.read('full/f')]).toEqual([expect.not.stringContaining('cd '), 'full']);
  await inTerminal(box, '--dir ../cfg', { cwd: 'full' }).seeing('this is an update');
});

test.each([
  ['an empty repository', 'repo', '--set name=a'],
  ['--yes', 'full', '--yes'],
  ['a named folder', 'full', '. --set name=a'],
  ['--json', 'full', '--json --set name=a'],
])('with %s, the folder is named and not asked for', async (_, cwd, flags) => {
  const box = inFullFolder();
  box.write('repo', { '.git/HEAD': '' });
  const { code, shown } = await inTerminal(box, `--dir ../cfg ${flags}`, { cwd }).end();
  expect([code, shown, box.exists(`${cwd}/f`)]).toEqual([
    0,
    expect.stringContaining(`Setting up in ${box.path(cwd)}`),
    true,
  ]);
});

function withModules(kind) {
  const box = sandbox();
  const keys = [...Array.from({ length: 58 }, (_, index) => `m${index}`), 'ioredis', 'redis'];
  box.config({
    tasks: keys.map((key) => ({ key, name: key, actions: [{ type: 'write', to: key, content: '' }] })),
    routes: { message: 'Modules', [kind]: keys.map((key) => ({ key })) },
  });
  return [box, inTerminal(box, '--dir cfg app', SMALL)];
}

test('a long many-of list filters, counts, and keeps what is ticked out of sight', async () => {
  const [box, terminal] = withModules('manyOf');
  await terminal.seeing('60 choices, 0 ticked', DOWN, SPACE, 'redis');
  await terminal.seeing('❯◯ redis\n  2 of 60 match, 1 ticked', ENTER);
  await terminal.seeing('Space ticks it', SPACE);
  await terminal.seeing('2 ticked', CTRL_U, 'm5');
  await terminal.seeing('9 of 60 match', '\u0001');
  await terminal.seeing('11 ticked', '\u0001');
  await terminal.seeing('2 ticked', ENTER);
  const { shown } = await terminal.end();
  expect([Object.keys(box.files()), shown]).toEqual([
    ['m1', 'redis'],
    expect.stringContaining('✔ Modules m1, redis\n'),
  ]);
});

test('a long one-of list filters, and fits the screen', async () => {
  const [box, terminal] = withModules('oneOf');
  await terminal.seeing('60 choices', 'nothing', ENTER);
  await terminal.seeing('Nothing matches', CTRL_U);
  await terminal.seeing('60 choices');
  expect(terminal.rows().length).toBeLessThan(24);
  await terminal.seeing('', 'RED', ENTER);
  await terminal.end();
  expect(Object.keys(box.files())).toEqual(['redis']);
});

test('a long list scrolls, with a full page around the cursor', async () => {
  const [, terminal] = withModules('oneOf');
  const listed = () => terminal.rows().flatMap((row) => /^[❯ ] (m\d+|\w*redis)\s*$/.exec(row)?.[1] ?? []);
  await terminal.seeing('60 choices');
  const { length } = listed();
  await terminal.seeing('❯ m0', ...Array(30).fill(DOWN));
  await terminal.seeing('❯ m30\n');
  expect(listed()).toEqual(Array.from({ length }, (_, index) => `m${30 - Math.floor(length / 2) + index}`));
  await terminal.seeing('', ...Array(29).fill(DOWN));
  await terminal.seeing('❯ redis\n  60 choices');
  expect([listed().length, length > 10]).toEqual([length, true]);
});

test.each(['select', 'rawlist', 'checkbox'])('in a %s, a choice that is unavailable says why', async (type) => {
  const box = sandbox();
  const choices = ['a', { name: 'b', disabled: 'needs a licence' }, { name: 'c', disabled: true }];
  box.config(asking([{ name: 'v', type, choices }]));
  const terminal = inTerminal(box, '--dir cfg app');
  await terminal.seeing('b (needs a licence)');
  await terminal.seeing('c (not available)');
});

test.skipIf(isWindows)('at 50 columns no word is broken, and the command at the end repeats the run', async () => {
  const box = sandbox();
  const long = (word) => Array(9).fill(word).join(' ');
  const questions = [
    { name: 'text', message: long('message'), default: long('default'), pattern: '^d', patternError: long('refusal') },
    {
      name: 'list',
      type: 'checkbox',
      message: 'Pick',
      choices: [{ name: long('choice'), value: 'a,b', description: long('described') }, 'c'],
    },
    { name: 'id', hidden: true, default: '7' },
  ];
  box.config({
    ...{ intro: long('welcome'), outro: long('farewell'), questions },
    tasks: [
      { key: 'a', name: 'A', actions: [{ type: 'write', to: 'f', content: '{{ json([text, list]) }}' }] },
      { key: 'more', name: 'More' },
      { key: 'x', name: 'X' },
    ],
    routes: {
      allOf: [{ key: 'a' }, { key: 'more', routes: { message: 'Extras', manyOf: [{ key: 'x', default: true }] } }],
    },
  });
  const terminal = inTerminal(box, '--dir cfg app', { cols: 50, rows: 40 });
  const words = new Set();
  const look = async (text, ...keys) => {
    await terminal.seeing(text);
    for (const word of terminal
      .rows()
      .join(' ')
      .match(/[a-z]+/g))
      words.add(word);
    await terminal.seeing(text, ...keys);
  };
  await look('default)', 'x', ENTER);
  await look('refusal', CTRL_U, ENTER);
  await look('submit', SPACE, ENTER);
  await look('? Extras', SPACE, ENTER);
  await look('cd app');
  const whole = ['message', 'default', 'refusal', 'choice', 'described', 'welcome', 'farewell', 'submit', 'invert'];
  expect(
    [...words].filter(
      (word) =>
        word.length > 2 && !whole.includes(word) && whole.some((each) => each.startsWith(word) || each.endsWith(word)),
    ),
  ).toEqual([]);

  const { screen } = await terminal.end();
  const command = /To repeat this run:\s+projectsetup([\s\S]*)Next:/.exec(screen)[1].replaceAll('\r', '');
  const first = box.snapshot('app');
  await box.exec('sh', ['-c', `rm -r app; node ${CLI} ${command}`]);
  expect(box.snapshot('app')).toEqual(first);
});

test.skipIf(isWindows)('a slow fetch shows that it goes on, and leaves nothing behind', async () => {
  const box = sandbox();
  box.config(asking([{ name: 'v', message: 'Value' }]));
  box.commit();
  const git = (await box.exec('sh', ['-c', 'command -v git'])).stdout.trim();
  box.write('bin', {
    git: {
      text: `#!/bin/sh\ncase " $* " in *" fetch "*) until [ -e ${box.path('go')} ]; do sleep .1; done;; esac\nexec ${git} "$@"\n`,
      mode: 0o755,
    },
  });
  const terminal = inTerminal(box, [box.url(), 'app'], { env: { PATH: `${box.path('bin')}:${box.env.PATH}` } });
  await terminal.seeing('still working');
  box.write('.', { go: '' });
  await terminal.seeing('? Value');
  expect(terminal.rows().join('\n')).toMatch(/^Setting up in \S+\nFetching \S+\n\? Value$/);
});

test('--help fits one screen, with the commands in two groups', async () => {
  const { shown } = await inTerminal(sandbox(), '--help', SMALL).end();
  expect(shown.split('\n').length).toBeLessThan(24);
  expect(shown).toMatch(/Using a config:[^:]* update [^:]*Writing a config:[^:]* rollout /);
});

test('a long numbered list still goes by its numbers, and an answer with a tab is repeated from a file', async () => {
  const box = sandbox();
  const choices = Array.from({ length: 60 }, (_, index) => `size ${60 - index}`);
  box.config(asking([{ name: 'v', type: 'rawlist', choices }, { name: 'w' }], '{{ v }}'));
  const terminal = inTerminal(box, ['--dir', 'cfg', 'app', '--set', 'w=a\tb'], SMALL);
  await terminal.seeing('60 choices', '5', ENTER);
  const { screen } = await terminal.end();
  expect([box.read('app/f'), JSON.parse(fs.readFileSync(/--answers (\S+)/.exec(screen)[1])).answers.w]).toEqual([
    'size 56',
    'a\tb',
  ]);
});
