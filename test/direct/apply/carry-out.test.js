import { expect, test } from 'vitest';
import { carryOut } from '../../../src/apply/carry-out.ts';
import { Project } from '../../../src/apply/project.ts';
import {
  afterAll,
  errorOf,
  hooksOf,
  listening,
  recordOf,
  setupOf,
  shell,
  step,
  workplace,
  writesOf,
} from '../../support/applying.js';
import { RECORD } from '../../support/sandbox.js';

const proposal = (transaction, hooks) => ({ transaction, hooks, about: { action: 'new' } });
const carry = ({ root }, operation, options = {}, reporter = listening()) =>
  carryOut(operation, root, options, reporter);
const pathsOf = ({ files }) => files.map(({ path }) => path);

test.each([
  [undefined, { a: 'new' }],
  [true, {}],
])('a run and its preview list the same files, and only the run writes: dry run %s', async (dryRun, files) => {
  const [place, reporter, hooks] = [workplace(), listening(), hooksOf()];
  const outcome = await carry(place, async () => proposal(place.writing({ a: 'new' }), hooks), { dryRun }, reporter);
  expect(outcome).toEqual({
    action: 'new',
    target: place.root,
    dryRun: dryRun === true,
    files: [{ path: 'a', status: 'created' }],
    commands: [],
    warnings: [],
  });
  expect([place.files(), reporter.project, hooks.close.mock.calls.length]).toEqual([files, place.root, 1]);
  expect(Object.keys(place.stored()).length === 0).toBe(dryRun === true);
});

test.each([[false], [true]])('each proposal sees the project as those before leave it: dry run %s', async (dryRun) => {
  const other = setupOf({}, { source: { dir: 'other' } });
  const place = workplace({ gone: '', [RECORD]: recordOf(other, setupOf()) });
  const [seen, otherDue] = [[], [{ steps: [step('lint')], done: [] }]];
  async function* operation(view) {
    const look = () => seen.push([view.read().list(''), view.setups()]);
    look();
    yield proposal(
      place.transaction(
        { a: 'new', gone: null },
        { setup: setupOf({ a: 'new' }), record: { setups: view.setups(), index: 1 }, otherDue },
      ),
    );
    yield proposal(place.transaction({ b: 'new' }, { record: undefined }));
    look();
  }
  expect(pathsOf(await carry(place, operation, { dryRun }))).toEqual(['a', 'gone', 'b']);
  expect(seen).toEqual([
    [
      [RECORD, 'gone'],
      [other, setupOf()],
    ],
    [
      [RECORD, 'a', 'b'],
      [other, setupOf({ a: 'new' }, { due: otherDue })],
    ],
  ]);
});

test.each([
  [undefined, undefined],
  [false, 'file'],
])('a tree shows what a hook writes by itself only if it does not remember: %s', async (remembers, kind) => {
  const [place, seen] = [workplace(), []];
  await carry(place, async (view) => {
    const tree = view.read(remembers);
    tree.get('a');
    place.write({ a: '' });
    seen.push(tree.get('a')?.kind);
    return proposal(place.writing({}));
  });
  expect(seen).toEqual([kind]);
});

test('a preview sees a killed run as put back, and leaves it', async () => {
  const [place, seen] = [workplace({ a: '' }), []];
  await new Project(place.root).journal.write(writesOf({ a: null, b: '' }));
  const operation = async (view) => {
    seen.push(view.read().list(''), view.writeNow);
    return proposal(place.writing({}));
  };
  await carry(place, operation, { dryRun: true });
  expect([...seen, place.files()]).toEqual([['a'], undefined, { b: '' }]);
});

test('a preview sees a finished run as it is', async () => {
  const place = workplace();
  await place.apply(place.writing({ a: '' }));
  const operation = async (view) => proposal(place.writing({ [`after-${view.read().list('')}`]: '' }));
  expect(pathsOf(await carry(place, operation, { dryRun: true }))).toEqual(['after-a']);
});

test('a preview lists the commands that would run, and the steps that are or would be due', async () => {
  const place = workplace();
  const command = (id, more) => step(id, { command: shell(id), ...more });
  const steps = [
    command('new'),
    command('skipped', { skipped: 'for now' }),
    command('overdue', { isOverdue: true }),
    command('given up', { isOverdue: true, skipped: 'for good' }),
    command('held', { heldBy: 'a conflict' }),
    afterAll('hook'),
  ];
  const { commands, due } = await carry(place, async () => proposal(place.transaction({}, { steps })), {
    dryRun: true,
  });
  expect(commands.map(({ args, status }) => `${args[2]}: ${status}`)).toEqual([
    'new: planned',
    'skipped: skipped',
    'overdue: planned',
    'given up: skipped',
  ]);
  expect(due).toEqual([
    { id: 'overdue', label: 'the overdue' },
    { id: 'held', label: 'the held', reason: 'a conflict' },
  ]);
});

test.each([
  [false, 'failed'],
  [true, undefined],
])('a proposal that is refused writes nothing: dry run %s', async (dryRun, kind) => {
  const place = workplace();
  const review = ({ about }, view) => {
    throw new Error(`No ${about.action} in ${view.root}`);
  };
  const error = await errorOf(() =>
    carry(place, async () => proposal(place.transaction({ a: '' })), { dryRun, review }),
  );
  expect([error.message, error.kind, error.outcome, place.files()]).toEqual([
    `No new in ${place.root}`,
    kind,
    undefined,
    {},
  ]);
});

test('what is written in the middle of a plan is put back if the plan fails', async () => {
  const place = workplace({ a: 'old' });
  const operation = async (view) => {
    await view.writeNow(place.writing({ a: 'new' }));
    throw new Error(`Failed with ${place.read('a')}`);
  };
  await expect(carry(place, operation)).rejects.toThrow('Failed with new');
  expect(place.files()).toEqual({ a: 'old' });
});

test('a step that fails ends the run, with the files in its error', async () => {
  const place = workplace();
  const hooks = hooksOf({ main: () => Promise.reject(new Error('Broken')) });
  async function* operation() {
    yield proposal(place.transaction({ a: 'new' }, { steps: [afterAll('main')] }), hooks);
    yield proposal(place.writing({ b: 'new' }));
  }
  const { message, outcome } = await errorOf(() => carry(place, operation));
  expect([message, pathsOf(outcome), outcome.due]).toEqual(['Broken', ['a'], [{ id: 'main', label: 'the main' }]]);
  expect(place.files()).toEqual({ a: 'new' });
});
