import { expect, test } from 'vitest';
import { oneTask, sandbox } from '../support/sandbox.js';
import { DOWN, ENTER, inTerminal } from '../support/terminal.js';

const MINE = { a: 'mine\n', b: 'mine\n', c: 'mine\n', same: 'same', edited: 'mine\n', old: 'mine' };

function occupied() {
  const box = sandbox();
  const actions = [
    { type: 'inject', to: 'edited', content: 'ours' },
    { type: 'remove', path: 'old' },
  ];
  box.config(oneTask({ template: 't', actions }));
  box.write('cfg/t', { a: 'ours\n', b: 'ours\n', c: 'ours\n', same: 'same', new: 'new' });
  box.write('app', MINE);
  return box;
}

test('without a terminal, conflicts are listed and nothing is written, even with --yes', async () => {
  const box = occupied();
  const { code, error } = await box.json('--dir cfg app --yes');
  expect(code).toBe(3);
  expect(error.details).toEqual([
    'a (would be replaced)',
    'b (would be replaced)',
    'c (would be replaced)',
    'old (would be removed)',
  ]);
  expect(box.snapshot()).toEqual(MINE);
  expect((await box.ok('--dir cfg app --dry-run')).stdout).toMatch(/conflict +a/);
});

test('--skip-existing keeps, --force overwrites, and undo brings all back', async () => {
  const box = occupied();
  await box.ok('--dir cfg app --skip-existing');
  expect(box.files()).toEqual({ ...MINE, edited: 'mine\nours\n', new: 'new' });
  await box.ok('undo app');
  await box.ok('--dir cfg app --force');
  expect(box.files()).toEqual({
    a: 'ours\n',
    b: 'ours\n',
    c: 'ours\n',
    same: 'same',
    edited: 'mine\nours\n',
    new: 'new',
  });
  await box.ok('undo', { cwd: 'app' });
  expect(box.snapshot()).toEqual(MINE);
  expect((await box.run('undo app')).code).toBe(2);
});

test('a terminal asks per file, with a diff and the same for all', async () => {
  const box = occupied();
  const terminal = inTerminal(box, '--dir cfg app');
  await terminal.answer('a exists', DOWN, DOWN, ENTER);
  await terminal.answer('+ours', DOWN, ENTER);
  await terminal.answer('b exists', ENTER);
  await terminal.answer('c exists', DOWN, DOWN, DOWN, DOWN, ENTER);
  expect((await terminal.end()).code).toBe(0);
  expect(box.files()).toEqual({
    a: 'ours\n',
    b: 'mine\n',
    c: 'ours\n',
    same: 'same',
    edited: 'mine\nours\n',
    new: 'new',
  });
});

test('aborting writes nothing', async () => {
  const box = occupied();
  const terminal = inTerminal(box, '--dir cfg app');
  await terminal.answer('a exists', DOWN, ENTER);
  await terminal.answer('b exists', '\u001b[A', ENTER);
  expect([(await terminal.end()).code, box.snapshot()]).toEqual([3, MINE]);
});

test('a move never loses either file', async () => {
  const box = sandbox();
  box.config(oneTask({ actions: [{ type: 'move', from: 'a', to: 'b' }] }));
  box.write('app', { a: 'first', b: 'second' });
  expect((await box.run('--dir cfg app')).code).toBe(3);
  await box.ok('--dir cfg app --skip-existing --no-record');
  expect(box.snapshot()).toEqual({ a: 'first', b: 'second' });

  box.config(
    oneTask({
      actions: [
        { type: 'move', from: 'a', to: 'c' },
        { type: 'write', to: 'c', content: 'ours' },
      ],
    }),
  );
  expect((await box.json('--dir cfg app')).error.details).toEqual(['a (would be removed)']);
});

test('a folder that holds files is never replaced by a file', async () => {
  const box = sandbox();
  box.config(oneTask({ actions: [{ type: 'write', to: 'docs', content: '' }] }));
  box.write('app', { 'docs/mine': 'mine' });
  expect([(await box.run('--dir cfg app --force')).code, box.snapshot()]).toEqual([3, { 'docs/mine': 'mine' }]);
});

test('undo leaves alone and names what was edited since, and removes a folder that we made', async () => {
  const box = occupied();
  await box.ok('--dir cfg made/app');
  await box.ok('undo made/app');
  expect(box.exists('made')).toBe(false);

  await box.ok('--dir cfg app --force');
  box.write('app', { a: 'edited since', new: 'edited since' });
  expect((await box.json('undo app')).left).toEqual(['a', 'new']);
  expect(box.snapshot()).toEqual({ ...MINE, a: 'edited since', new: 'edited since' });
});

test('calling off one move calls off the move onto its source', async () => {
  const box = sandbox();
  box.config(
    oneTask({
      actions: [
        { type: 'move', from: 'b', to: 'c' },
        { type: 'move', from: 'a', to: 'b' },
      ],
    }),
  );
  box.write('app', { a: 'A', b: 'B', c: 'C' });
  await box.ok('--dir cfg app --skip-existing');
  expect(box.files()).toEqual({ a: 'A', b: 'B', c: 'C' });
});

test('undo keeps what an overwritten file was, when it has to leave the file alone', async () => {
  const box = occupied();
  await box.ok('--dir cfg app --force');
  box.write('app', { a: 'edited since' });
  expect((await box.run('--diff undo app')).stderr).toContain('"undo" does not take --diff');
  expect(box.read((await box.json('undo app')).earlierVersions.a)).toBe('mine\n');
});

test.each([
  ["exports.run = () => require('fs').appendFileSync('f', 'saved meanwhile\\n');", 'mine\nsaved meanwhile\n'],
  ["exports.afterAll = ({ files }) => files.write('f', 'replaced');", 'mine\nours\n'],
])("%s does not cost the user's text", async (hook, expected) => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js', actions: [{ type: 'inject', to: 'f', content: 'ours' }] }), { 'h.js': hook });
  box.write('app', { f: 'mine\n' });
  expect([(await box.run('--dir cfg app')).code, box.read('app/f')]).toEqual([3, expected]);
});

test('what else lands in a folder that we made is set aside on a rollback, and stays after a failed command', async () => {
  const box = sandbox();
  box.config(oneTask({ entry: 'h.js' }), {
    'h.js': "exports.run = () => { require('fs').writeFileSync('x', 'X'); throw new Error('no'); };",
  });
  const { stderr } = await box.run('--dir cfg app');
  expect([box.exists('app'), box.snapshot(/now in (.*)\.$/m.exec(stderr)[1])]).toEqual([false, { x: 'X' }]);

  box.config(
    oneTask({ actions: [{ type: 'exec', command: `node -e "fs.writeFileSync('x', 'X'); process.exit(1)"` }] }),
  );
  await box.run('--dir cfg app --no-record');
  expect(box.files()).toEqual({ x: 'X' });
});
