import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PairwiseCover } from '../../src/authoring/pairwise.ts';
import { allWalks } from '../../src/authoring/walks.ts';
import { CLI, EXAMPLE, isWindows, oneTask, sandbox } from '../support/sandbox.js';

const FLAG = [{ name: 'flag', type: 'confirm' }];

test('every combination of the example passes', async () => {
  expect(await sandbox().json(['test', EXAMPLE])).toMatchObject({
    code: 0,
    coverage: 'all',
    passed: 256,
    failed: 0,
    warnings: [],
  });
});

test.skipIf(isWindows)(
  'an error for one pair among millions of combinations is found, and its command reproduces it',
  async () => {
    const box = sandbox();
    const keys = Array.from({ length: 18 }, (_, index) => `x${index}`);
    const deep = {
      key: 'deep',
      name: 'Deep',
      questions: [{ name: 'db', type: 'select', choices: ['a', 'b', 'c'], when: 'gate' }],
    };
    const tasks = [
      { key: 'base', name: 'Base', template: 't' },
      deep,
      ...[...keys, 'kind', 'flat', 'extras'].map((key) => ({ key, name: key })),
    ];
    const kind = { key: 'kind', routes: { oneOf: [{ key: 'flat' }, { key: 'deep' }] } };
    const routes = {
      allOf: [{ key: 'base' }, kind, { key: 'extras', routes: { manyOf: keys.map((key) => ({ key })) } }],
    };
    const questions = [
      { name: 'gate', type: 'confirm', default: false },
      { name: 'some', type: 'checkbox', choices: ['p', 'q'], required: true },
    ];
    box.config({ questions, tasks, routes }, { 't/a.ejs': "\n<% if (db === 'c' && setup.has('x13')) { missing } %>" });
    expect((await box.json('routes cfg')).combinations).toBeGreaterThan(100_000);

    const { code, stdout } = await box.run('test --dir cfg');
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/every pair of choices[\s\S]*t\/a\.ejs:2: "missing" is not declared/),
    ]);
    const command = /\$ projectsetup (.*)/.exec(stdout)[1];
    const again = await box.start('sh', ['-c', `node "$0" ${command}`, CLI]);
    expect([again.code, again.stdout]).toEqual([
      1,
      expect.stringMatching(/the one combination[\s\S]*"missing"[\s\S]*0 passed, 1 failed/),
    ]);

    const names = async (flags = '') => (await box.json(`test cfg${flags}`)).cases.map(({ name }) => name);
    const all = await names();
    expect(all.length).toBeLessThan(60);
    expect([...(await names(' --shard 1/2')), ...(await names(' --shard 2/2 --jobs 2'))].sort()).toEqual(all.sort());
  },
);

test('for any conditions, the pairwise cases take every pair that some combination takes', async () => {
  const condition = fc.record({
    any: fc.boolean(),
    terms: fc.array(fc.tuple(fc.nat(20), fc.nat(2)), { maxLength: 2 }),
  });
  const points = fc.array(fc.record({ size: fc.integer({ min: 2, max: 3 }), condition }), {
    minLength: 2,
    maxLength: 8,
  });
  const property = fc.asyncProperty(points, async (tree) => {
    const walker = async (decide) => {
      const decisions = [];
      for (const [
        index,
        {
          size,
          condition: { any, terms },
        },
      ] of tree.entries()) {
        const holds = ([on, value]) =>
          decisions.some((decision) => decision.id === `q${on % index}` && decision.value === String(value));
        if (index > 0 && terms.length > 0 && !(any ? terms.some(holds) : terms.every(holds))) continue;
        const options = ['0', '1', '2'].slice(0, size);
        decisions.push({ id: `q${index}`, options, value: decide(`q${index}`, options, decisions) });
      }
      return { decisions, flags: [], isValid: true };
    };
    const pairsOf = (walks) =>
      new Set(
        walks.flatMap(({ decisions }) =>
          decisions.flatMap((a) => decisions.map((b) => `${a.id}=${a.value} ${b.id}=${b.value}`)),
        ),
      );
    expect([...pairsOf(await new PairwiseCover(walker).find())].sort()).toEqual(
      [...pairsOf(await allWalks(walker, 10_000))].sort(),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each([
  [
    { 't/a.json.ejs': '{ "a": 1<%= flag ? "," : "" %> }', 't/tsconfig.json': '{ /* fine */ }' },
    'a.json: not valid JSON',
  ],
  [{ 't/a.yml.ejs': 'a: <%= flag ? "[" : "" %>' }, 'a.yml:1: not valid YAML'],
  [{ 'hook.js': 'exports.run = ({ answers }) => { if (answers.flag) throw new Error("boom"); }' }, '(hook.js:1): boom'],
  [{ 'hook.js': 'exports.run = ({ answers }) => answers.flag && process.exit(0)' }, 'ended the process'],
  [{ 'hook.js': 'exports.run = ({ answers }) => answers.flag && new Promise(() => {})' }, 'never came'],
])('%j fails one of two cases', async (files, message) => {
  const box = sandbox();
  box.config(oneTask({ template: 't', entry: 'hook.js', questions: FLAG }), {
    't/.keep': '',
    'hook.js': 'exports.run = () => {}',
    ...files,
  });
  const { code, cases } = await box.json('test cfg --junit out/report.xml');
  expect([code, cases.map(({ error }) => error?.message)]).toEqual([1, [expect.stringContaining(message), undefined]]);
  expect(box.read('out/report.xml')).toMatch(/tests="2" failures="1"[\s\S]*name="--set flag=true".*<failure/);
});

test('it warns of two writers and of plans that differ, and cases share no hook state', async () => {
  const box = sandbox();
  const write = { type: 'write', to: 'same', content: '' };
  const tasks = [
    { key: 'a', name: 'A', actions: [write], entry: 'hook.js' },
    { key: 'b', name: 'B', actions: [write, { ...write, to: 'id', content: '{{ Math.random() }}' }] },
  ];
  box.config(
    {
      questions: [...FLAG, { name: 'id', hidden: true, default: '{{ Math.random() }}' }],
      tasks,
      routes: { allOf: [{ key: 'a' }, { key: 'b' }] },
    },
    {
      'state.js': 'exports.runs = 0;',
      'hook.js':
        "exports.run = ({ files, answers }) => { if (require('./state').runs++) throw new Error('shared'); files.write('steady', String(answers.id)); };",
    },
  );
  expect(await box.json('test cfg')).toMatchObject({
    code: 0,
    warnings: ['Tasks "a" and "b" both write same.', expect.stringContaining('differ in id,')],
  });
});

test.each([
  ['a file', { type: 'write', to: 'id', content: '{{ a && b ? Math.random() : 0 }}' }, 'differ in id,'],
  ['a command', { type: 'exec', command: 'echo {{ a && b ? Math.random() : 0 }}' }, 'differ in their commands,'],
])('%s is found to be random also when only the last combination makes it so', async (_, action, warning) => {
  const box = sandbox();
  const questions = ['a', 'b'].map((name) => ({ name, type: 'confirm', default: false }));
  box.config(oneTask({ actions: [action] }, { questions }));
  expect((await box.json('test cfg')).warnings).toEqual([expect.stringContaining(warning)]);
});

test('repeatable tasks are tested too, and typos in setup.has and --set are named', async () => {
  const box = sandbox();
  const config = oneTask({ questions: FLAG, actions: [{ type: 'mkdir', path: 'x', when: "setup.has('mian')" }] });
  const part = {
    key: 'part',
    name: 'Part',
    repeatable: true,
    actions: [{ type: 'write', to: 'a', content: '{{ falg }}' }],
  };
  box.config({ ...config, tasks: [...config.tasks, part] });
  const { code, cases, warnings } = await box.json('test cfg --set falg=1');
  expect([code, cases[0].error.message]).toEqual([1, expect.stringContaining('Task "part"')]);
  expect(warnings).toEqual([
    expect.stringContaining('Did you mean "main"?'),
    expect.stringContaining('Did you mean "flag"?'),
  ]);
});

test('--run really sets each case up, and leaves nothing behind', async () => {
  const box = sandbox();
  box.config(
    oneTask({
      questions: FLAG,
      actions: [{ type: 'exec', command: `node -e "fs.writeFileSync('made', '')"`, when: 'flag' }],
    }),
  );
  const { code, cases } = await box.json(['test', 'cfg', '--run', `node -v && node -e "fs.statSync('made')"`]);
  expect([code, cases.map(({ error }) => error?.details.join())]).toEqual([
    1,
    [undefined, expect.stringContaining('ENOENT')],
  ]);
  expect([box.snapshot('tmp'), box.snapshot('home/state/projects')]).toEqual([{}, {}]);
});
