import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { CTRL_C, DOWN, ENTER, inTerminal, SPACE } from '../support/terminal.js';

const task = (key, extra) => ({
  key,
  name: key.toUpperCase(),
  actions: [{ type: 'inject', to: 'order', content: key }],
  ...extra,
});

function tree() {
  const box = sandbox();
  const store = { message: 'Which store?', oneOf: [{ key: 'pg' }, { key: 'lite', default: true }] };
  const api = { message: 'With what?', manyOf: [{ key: 'db', routes: store }, { key: 'lint' }] };
  const extras = [
    { key: 'lint', default: true },
    { key: 'ci', default: true },
    { key: 'docker' },
    { key: 'proxy', when: 'port > 1000' },
  ];
  box.config(
    {
      tasks: [
        ...['kind', 'lib', 'db', 'pg', 'lite', 'extras', 'lint', 'node', 'proxy'].map((key) => task(key)),
        task('api', { questions: [{ type: 'number', name: 'port', message: 'Port', default: 3000 }], template: 't' }),
        task('ci', { requires: ['node'] }),
        task('docker', { requires: ['api'] }),
      ],
      routes: {
        allOf: [
          { key: 'kind', routes: { message: 'Which kind?', oneOf: [{ key: 'lib' }, { key: 'api', routes: api }] } },
          { key: 'extras', routes: { message: 'Add what?', manyOf: extras } },
        ],
      },
    },
    { 't/port.ejs': '<%= port %>' },
  );
  return box;
}

describe('flags', () => {
  test.each([
    ['--yes', 'kind lib extras lint node ci'],
    ['--yes --skip ci', 'kind lib extras lint'],
    ['--select lib --skip extras/lint,ci', 'kind lib extras'],
    ['--yes --skip lib', 'kind api extras lint node ci'],
    ['--yes --select pg --select extras/lint', 'kind api db pg extras lint'],
    ['--yes --select kind/api/db,api/lint', 'kind api db lite lint extras node ci'],
    ['--yes --select docker', 'kind api extras docker'],
    ['--yes --select api,proxy', 'kind api extras proxy'],
  ])('%s runs %s', async (flags, order) => {
    const box = tree();
    await box.ok(`--dir cfg app ${flags}`);
    expect(box.read('app/order').trim().replaceAll('\n', ' ')).toBe(order);
  });

  test.each([
    ['--select lint', 'Name one: kind/api/lint, extras/lint'],
    ['--select dokcer', 'Did you mean "docker"?'],
    ['--select lib,api', 'Only one of kind/lib and kind/api'],
    ['--select lib,docker', '"docker" requires "kind/api"'],
    ['--select lib,proxy', '"extras/proxy" is not offered'],
    ['--select ci --skip ci', 'both selected and skipped'],
    ['--skip kind', 'always included'],
  ])('%s is refused: %s', async (flags, message) => {
    const box = tree();
    expect(await box.run(`--dir cfg app --yes ${flags}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect(box.exists('app')).toBe(false);
  });

  test("an answers file's selection is whole, and flags beat it", async () => {
    const box = tree();
    box.write('.', { 'a.yaml': 'select: [kind/api]\nanswers: { port: 1 }' });
    expect(await box.json('--dir cfg one --answers a.yaml')).toMatchObject({
      select: ['kind/api', 'extras'],
      answers: { port: 1 },
    });
    const beaten = await box.json('--dir cfg two --answers - --select ci --set port=2', { input: box.read('a.yaml') });
    expect(beaten).toMatchObject({ select: ['kind/api', 'extras/ci'], answers: { port: 2 } });
  });

  test.each(['ignore', 'pipe'])('with stdin as %s, what is open is listed at once with its flags', async (stdin) => {
    const box = tree();
    const { code, stderr } = await box.run('--dir cfg app --select api', { stdin });
    expect(code).toBe(2);
    expect(stderr).toMatch(
      /--set port=<number> +Port\n.*kind\/api\/db.*With what\?\n.*extras\/lint.*Add what\?\n.*--yes/,
    );
  });
});

describe('a terminal', () => {
  test('walks three levels to the same files as flags, a saved answers file and the record give', async () => {
    const box = tree();
    const terminal = inTerminal(box, '--dir cfg app --save-answers saved.yaml');
    await terminal.answer('Which kind?', DOWN, ENTER);
    await terminal.answer('Port', 'abc', ENTER);
    await terminal.answer('is not a number', '\u0015', '8080', ENTER);
    await terminal.answer('With what?', SPACE, ENTER);
    await terminal.answer('Which store?', DOWN, ENTER);
    await terminal.answer('Add what?', SPACE, DOWN, DOWN, SPACE, ENTER);
    expect((await terminal.end()).code).toBe(0);
    expect(box.files()).toEqual({ order: 'kind\napi\ndb\npg\nextras\nnode\nci\ndocker\n', port: '8080' });

    await box.ok('--dir cfg flags --select pg,ci,docker --set port=8080');
    await box.ok('--dir cfg filed --answers saved.yaml');
    await box.ok('--dir cfg recorded --answers app/.projectsetup.json');
    for (const other of ['flags', 'filed', 'recorded']) expect(box.snapshot(other)).toEqual(box.snapshot());
  });

  test('shows what a choice lacks, and Ctrl-C ends with one line, the cursor and nothing left behind', async () => {
    const box = tree();
    const terminal = inTerminal(box, '--dir cfg app');
    await terminal.answer('Which kind?', ENTER);
    await terminal.answer('DOCKER (needs API)', CTRL_C);
    const { code, raw, screen } = await terminal.end();
    expect(code).toBe(130);
    expect(screen.trimEnd().split('\n').at(-1).trim()).toBe('Cancelled.');
    expect(raw.lastIndexOf('\u001b[?25h')).toBeGreaterThan(raw.lastIndexOf('\u001b[?25l'));
    expect([box.exists('app'), box.snapshot('tmp')]).toEqual([false, {}]);
  });
});
