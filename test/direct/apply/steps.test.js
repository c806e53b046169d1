import { expect, test } from 'vitest';
import { StepRunner } from '../../../src/apply/steps.ts';
import {
  afterAll,
  errorOf,
  hooksOf,
  listening,
  shell,
  stagingOf,
  step,
  withMarkers,
  workplace,
} from '../../support/applying.js';
import { isWindows } from '../../support/sandbox.js';

const onPosix = test.skipIf(isWindows);
const saying = (word, more) => shell(`echo ${word}`, more);
const command = (id, more) => step(id, { command: saying(id), ...more });
const nothing = () => stagingOf({});

/** `calls` lists the effects in order. */
function running(steps, { files, hooks, due, reporter = listening() } = {}) {
  const [place, calls] = [workplace(files), []];
  const write = async (staging) => {
    if (staging.files.size > 0) calls.push(`write ${[...staging.files.keys()]}`);
    for (const [path, { item }] of staging.files) place.write({ [path]: item?.content ?? null });
    place.staging = staging;
  };
  const look = async (after) => calls.push(after ? `look ${after.args.at(-1)}` : 'look');
  const effects = { root: place.root, hooks, reporter, write, look, note: () => calls.push('note') };
  const runner = new StepRunner({ steps, done: [], ...due }, effects);
  return Object.assign(place, {
    runner,
    calls,
    reporter,
    left: () => runner.left.steps.map(({ id }) => id),
    statuses: () => runner.commands.map(({ status }) => status),
    output: () => reporter.events.flatMap(({ text }) => text ?? []).join(''),
  });
}

async function ran(steps, options) {
  const place = running(steps, options);
  await place.runner.run();
  return place;
}

onPosix('steps run in order, each in its folder, and are noted one by one', async () => {
  const second = shell('ls; echo $WORD', { cwd: 'web', env: { WORD: 'two' } });
  const steps = [command('one'), step('two', { command: second }), afterAll('three'), step('outro', { outro: '' })];
  const place = await ran(steps, { files: { 'web/here': '' }, hooks: hooksOf() });
  expect(place.reporter.events).toEqual([
    { type: 'step', message: "Running sh -c 'echo one'" },
    { type: 'output', text: 'one\n' },
    { type: 'step', message: "Running sh -c 'ls; echo $WORD' (in web)" },
    { type: 'output', text: 'here\n' },
    { type: 'output', text: 'two\n' },
  ]);
  expect(place.calls).toEqual(['look echo one', 'note', 'look ls; echo $WORD', 'note', 'look', 'note', 'note']);
  expect(place.runner.commands).toEqual([
    { args: ['sh', '-c', 'echo one'], cwd: '.', status: 'done' },
    { args: second.args, cwd: 'web', status: 'done' },
  ]);
  expect(place.runner.left).toEqual({ steps: [], done: ['one', 'two', 'three', 'outro'] });
});

onPosix('a command that fails stays due with those after it, and shows its output', async () => {
  const place = running([step('bad', { command: shell('echo why; exit 3') }), command('next')]);
  expect(await errorOf(() => place.runner.run())).toMatchObject({
    kind: 'failed',
    message: "sh -c 'echo why; exit 3' exited with code 3.",
    details: ['why'],
  });
  expect([place.left(), place.statuses(), place.runner.current.id]).toEqual([['bad', 'next'], ['failed'], 'bad']);
});

onPosix.each([
  ['command is not due', false, []],
  ['install stays due', true, ['bad']],
])('an optional %s after it fails, and the run goes on', async (_, install, left) => {
  const bad = step('bad', { command: shell('exit 3', { optional: true, install }) });
  const files = { 'package.json': '{"dependencies":{"left-out":"1"}}' };
  const place = await ran([bad, step('outro', { outro: 'Bye' })], { files });
  expect([place.left(), place.statuses()]).toEqual([left, ['failed']]);
  expect(place.reporter.warnings).toEqual(["sh -c 'exit 3' exited with code 3."]);
});

test('steps that are skipped or held back do not run, and only one skipped for good is done', async () => {
  const place = await ran([
    command('now', { skipped: 'for now' }),
    command('good', { skipped: 'for good' }),
    afterAll('hook', { skipped: 'for now' }),
    command('held', { heldBy: 'a conflict' }),
  ]);
  expect([place.left(), place.statuses(), place.calls]).toEqual([['now', 'hook', 'held'], ['skipped', 'skipped'], []]);
});

test('a step that the config no longer has fails the run', async () => {
  await expect(ran([step('lint')])).rejects.toThrow(
    'the lint is due, but the config does not come to it again here. Run it yourself if it is still needed.',
  );
});

onPosix('only an install waits for a conflict in its package.json', async () => {
  const steps = [{}, { install: true }].map((more, id) => step(id, { command: saying('x', { cwd: 'web', ...more }) }));
  const place = running(steps, { files: { 'web/package.json': withMarkers('a\n', 'b\n') } });
  expect(await errorOf(() => place.runner.run())).toMatchObject({
    kind: 'conflict',
    message: "sh -c 'echo x' (in web) waits for the conflict in web/package.json.",
  });
  expect(place.left()).toEqual([1]);
});

onPosix.each([
  [
    true,
    [
      "sh -c 'echo x' ended well, but installed none of the packages in package.json. Check its settings, and NODE_ENV.",
    ],
  ],
  [false, []],
])('an install that installs nothing is warned of: %s', async (install, warnings) => {
  const files = { 'package.json': '{"dependencies":{"left-out":"1"}}' };
  const place = await ran([step('install', { command: saying('x', { install }) })], { files });
  expect([place.reporter.warnings, place.left()]).toEqual([warnings, []]);
});

const LATEST = {
  'package.json': '{"dependencies":{"a":"latest"}}',
  'node_modules/a/package.json': '{"version":"1.2.3"}',
};

onPosix('an install writes the ranges of packages that were only named, and runs again for the lock file', async () => {
  const place = running([step('install', { command: saying('x', { install: true, bareNames: ['a'] }) })], {
    files: LATEST,
  });
  const before = place.disk().get('package.json');
  await place.runner.run();
  expect(place.read('package.json')).toBe('{"dependencies":{"a":"^1.2.3"}}');
  expect([place.output(), place.statuses(), place.reporter.warnings]).toEqual(['x\nx\n', ['done'], []]);
  expect(place.staging.files.get('package.json')).toMatchObject({ task: 'main', basis: 'edit', edits: [] });
  expect([...place.staging.seen]).toEqual([['package.json', before]]);
});

onPosix('an install that fails writes no ranges', async () => {
  const failing = shell('exit 1', { install: true, optional: true, bareNames: ['a'] });
  expect((await ran([step('install', { command: failing })], { files: LATEST })).files()).toEqual(LATEST);
});

test('the last hook that runs is told so', async () => {
  const hooks = hooksOf();
  await ran(
    [
      afterAll('a'),
      afterAll('b', { hook: 'end' }),
      afterAll('c', { skipped: 'for now' }),
      step('outro', { outro: '' }),
    ],
    { hooks },
  );
  expect(hooks.run.mock.calls.map(([task, kind, , isLast]) => [task, kind, isLast])).toEqual([
    ['a', 'afterAll', false],
    ['b', 'end', true],
  ]);
});

test.each([
  ['stays due while that has not run', true, ['a', 'end']],
  ['is done with that', false, []],
])('an afterAll that listens for the end %s', async (_, fails, left) => {
  const listen = (_effects, kind, hooks) => {
    hooks.endListenerCount++;
    if (kind === 'end' && fails) throw new Error('Broken');
  };
  const steps = [
    afterAll('a'),
    step('other', { task: 'a', outro: '' }),
    afterAll('b'),
    step('end', { task: 'a', hook: 'end' }),
  ];
  const place = running(steps, { hooks: hooksOf({ a: listen }) });
  await place.runner.run().catch(() => {});
  expect(place.left()).toEqual(left);
});

/** Runs a hook that fails after `first`, and then the same step with `second`. */
async function retried(first, second) {
  const failing = async (effects) => {
    await first(effects);
    throw new Error('Broken');
  };
  const withSecret = () => {
    const reporter = listening();
    reporter.secrets.add('hunter2');
    return reporter;
  };
  const { runner } = running([afterAll('a')], { hooks: hooksOf({ a: failing }), reporter: withSecret() });
  await expect(runner.run()).rejects.toThrow('Broken');
  return ran(runner.left.steps, { hooks: hooksOf({ a: second }), due: runner.left, reporter: withSecret() });
}

const injecting = (text) => ({ basis: 'edit', edits: [{ op: 'inject', text }] });

test.each([
  ['the same file', [{ a: 'x' }], [{ a: 'x', b: 'x' }], ['write b']],
  ['a file with other content', [{ a: 'x' }], [{ a: 'y' }], ['write a']],
  ['the same removal', [{ a: null }], [{ a: null }], []],
  ['the same edit of another text', [{ a: 'x' }, injecting('x')], [{ a: 'xx' }, injecting('x')], []],
  ['another edit', [{ a: 'x' }, injecting('x')], [{ a: 'x' }, injecting('y')], ['write a']],
  ['a secret, of which no hash is kept', [{ a: 'x' }, { secret: true }], [{ a: 'y' }, { secret: true }], []],
])('what a hook writes when it runs again and stages %s', async (_, first, second, writes) => {
  const writing = (staged) => (effects) => effects.write(() => stagingOf(...staged));
  const { calls } = await retried(writing(first), writing(second));
  expect(calls.filter((call) => call.startsWith('write'))).toEqual(writes);
});

onPosix('a hook that runs again repeats no command that succeeded', async () => {
  const queue =
    (...words) =>
    (effects) =>
      Promise.all(words.map((word) => effects.run(saying(word), nothing)));
  expect((await retried(queue('one'), queue('two', 'one', 'one'))).output()).toBe('two\none\n');
});

onPosix("a hook's files are written before its command, and one that fails does not block the next", async () => {
  const hook = (effects) =>
    Promise.allSettled([
      effects.run(shell('exit 1'), nothing),
      effects.run(shell('cat a'), () => stagingOf({ a: 'staged' })),
    ]);
  const place = await ran([afterAll('a')], { hooks: hooksOf({ a: hook }) });
  expect(place.output()).toBe('staged\n');
  expect(place.calls).toEqual(['look', 'look exit 1', 'write a', 'look', 'note', 'look cat a', 'note', 'look', 'note']);
});

onPosix.each([
  ['an install is skipped under --no-install', saying('x', { install: true }), true, 'skipped', [], 2],
  ['another command runs under --no-install', saying('x'), true, 'done', [], 2],
  ['an install runs', saying('x', { install: true }), false, 'done', [], 2],
  ['an optional command is not tried again', shell('exit 1', { optional: true }), false, 'failed', [], 2],
  [
    'an install that fails keeps the hook due',
    shell('exit 1', { optional: true, install: true }),
    false,
    'failed',
    ['a'],
    0,
  ],
])('in a hook, %s', async (_, queued, skipsInstall, status, left, done) => {
  const hooks = hooksOf({ a: (effects) => effects.run(queued, nothing) });
  const place = await ran([afterAll('a')], { hooks, due: { skipsInstall } });
  expect([place.statuses(), place.left(), place.runner.left.done.length]).toEqual([[status], left, done]);
});
