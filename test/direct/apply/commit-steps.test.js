import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Project } from '../../../src/apply/project.ts';
import { ProjectView } from '../../../src/apply/project-view.ts';
import { failure } from '../../../src/base/errors.ts';
import {
  afterAll,
  hash,
  hooksOf,
  recordOf,
  setupOf,
  shell,
  spyOnDisk,
  step,
  workplace,
} from '../../support/applying.js';
import { isWindows, RECORD } from '../../support/sandbox.js';

const KEPT = 'The files were written and are kept.';
const viewOf = ({ root }) => new ProjectView(new Project(root));
const idsOf = (due = []) => due.map(({ steps }) => steps.map(({ id }) => id));
const dueIn = (place, setup = place.setups()[0]) => viewOf(place).dueOf(setup);
const undoable = ({ root }) => new Project(root).lastRun().planUndo().undoes.reversal;
const broken = () => {
  throw failure('Broken', { hint: 'Mend it.' });
};

/** Writes `wanted`, and then runs each of `byTask` as a step. */
function withHooks(place, wanted, byTask, more) {
  const steps = Object.keys(byTask).map((task) => afterAll(task));
  return place.apply(place.transaction(wanted, { steps, ...more }), { hooks: hooksOf(byTask) });
}

test('while steps run, the state folder follows them and the record is final', async () => {
  const [place, seen] = [workplace(), []];
  const look = () => seen.push([idsOf(dueIn(place)), place.read(RECORD)]);
  await withHooks(place, { a: '' }, { one: look, two: look });
  expect(seen).toEqual([
    [[['one', 'two']], place.read(RECORD)],
    [[['two']], place.read(RECORD)],
  ]);
  expect(dueIn(place)).toEqual([]);
});

test('steps are due as soon as the files are written, also if the run gets no further', async () => {
  const place = workplace();
  spyOnDisk('writeFileSync', (real, path, ...rest) =>
    /due.[\da-f]+\.json/.test(path) ? broken() : real(path, ...rest),
  );
  const { error } = await withHooks(place, { a: '' }, { one() {} });
  expect([error.hint, idsOf(dueIn(place))]).toEqual([
    `Mend it.\n${KEPT}\nOnce that is fixed, the same command goes on from here.`,
    [['one']],
  ]);
});

test('when a step fails, the files stay, the record names what is left, and this machine has the commands', async () => {
  const place = workplace();
  const [lint, build] = ['lint', 'build'].map((id) => step(id, { command: shell(id) }));
  const steps = [afterAll('one'), afterAll('two'), lint, build, afterAll('three')];
  const { error, left } = await place.apply(place.transaction({ a: 'new' }, { steps }), {
    hooks: hooksOf({ two: broken }),
  });
  expect(error.hint).toBe(
    `Mend it.\n${KEPT} These commands did not run:\n  the lint\n  the build\nOnce that is fixed, the same command goes on from here. To go on without this step, add --skip two`,
  );
  expect([place.files(), left]).toEqual([{ a: 'new' }, steps.slice(1)]);
  expect(idsOf(place.setups()[0].due)).toEqual([['two', 'lint', 'build', 'three']]);
  expect(dueIn(place)[0].steps[1]).toEqual(lint);
  expect(dueIn(place, setupOf())).toEqual([]);
});

test.skipIf(isWindows)('in a project that was set up before, an update goes on from a failed command', async () => {
  const place = workplace({ [RECORD]: recordOf(setupOf()) });
  const { error, commands } = await place.apply(
    place.transaction({}, { steps: [step('lint', { command: shell('exit 1') })] }),
  );
  expect(commands).toMatchObject([{ status: 'failed' }]);
  expect(error.hint).toBe(
    `${KEPT}\nOnce that is fixed, "projectsetup update" in the project goes on from here. To go on without this step, add --skip lint`,
  );
});

test('a step that has succeeded is not offered for skipping when something fails after it', async () => {
  const place = workplace();
  const hooks = Object.defineProperty(hooksOf(), 'toStore', { get: broken });
  const { error } = await place.apply(place.transaction({}, { steps: [afterAll('one')] }), { hooks });
  expect(error.hint).toBe(`Mend it.\n${KEPT}\nOnce that is fixed, the same command goes on from here.`);
});

test('without a record, only this machine knows what is due', async () => {
  const place = workplace();
  const { error } = await withHooks(
    place,
    { a: '' },
    { one: () => place.write({ a: '\n' }), two: broken },
    { record: undefined },
  );
  expect([error.message, fs.readdirSync(place.root), idsOf(dueIn(place, setupOf()))]).toEqual([
    'Broken',
    ['a'],
    [['two']],
  ]);
});

test('what other runs left due stays so, from the first write on', async () => {
  const [place, seen] = [workplace(), []];
  const otherDue = [{ steps: [step('other')], done: [] }];
  await withHooks(place, {}, { one: () => seen.push(idsOf(place.setups()[0].due)) }, { otherDue });
  expect([...seen, idsOf(place.setups()[0].due), idsOf(dueIn(place))]).toEqual([[['other']], [['other']], [['other']]]);
});

test('the steps of the state that the record leaves are forgotten', async () => {
  const place = workplace();
  await withHooks(place, {}, { one: broken });
  const [earlier] = place.setups();
  await withHooks(place, {}, { one() {} });
  expect(
    Object.keys(place.stored()).filter((path) => path.includes(new Project(place.root).due.nameOf(earlier))),
  ).toEqual([]);
  expect(place.setups()).toEqual([setupOf()]);
});

test.each([
  ['only finishes it', {}, [RECORD, 'a']],
  ['also writes a file', { wanted: { b: '' } }, [RECORD, 'b']],
  ['also changes an answer', { answers: { name: 'x' } }, [RECORD]],
  ['has no step of it', { isOverdue: false }, [RECORD]],
  ['finds another record', { edit: true }, [RECORD]],
])('what one undo takes back after a failed run and one that %s', async (_, story, restored) => {
  const { wanted = {}, answers = {}, isOverdue = true, edit } = story;
  const place = workplace();
  await withHooks(place, { a: '' }, { one: broken });
  if (edit) place.write({ [RECORD]: `${place.read(RECORD)}\n` });
  const steps = [afterAll('one', { isOverdue }), afterAll('two')];
  await place.apply(place.transaction(wanted, { setup: setupOf({ a: '' }, { answers }), steps }), { hooks: hooksOf() });
  expect(undoable(place).restored).toEqual(restored);
});

test('a clone that has had no run finishes the steps that its record names', async () => {
  const place = workplace({ [RECORD]: recordOf(setupOf({}, { due: [{ steps: [step('one')], done: [] }] })) });
  await place.apply(place.transaction({}, { steps: [afterAll('one', { isOverdue: true })] }), { hooks: hooksOf() });
  expect(place.setups()).toEqual([setupOf()]);
});

test('the next step finds in the record what the last one did, and an undo takes back only its formatting', async () => {
  const [place, seen] = [workplace(), []];
  await withHooks(
    place,
    { a: 'a()', b: 'b()' },
    { format: () => place.write({ a: 'a();', b: 'changed' }), next: () => seen.push(place.setups()[0].asLeft) },
  );
  expect(seen).toEqual([{ a: `formatted ${hash('a();')}`, b: `changed ${hash('changed')}` }]);
  expect(undoable(place)).toMatchObject({ restored: [RECORD, 'a'], left: ['b'] });
});

test.skipIf(isWindows)('a command is watched too, also beside steps that do not run', async () => {
  const place = workplace();
  const steps = [step('remove', { command: shell('rm a') }), afterAll('skipped', { skipped: 'for now' })];
  await place.apply(place.transaction({ a: 'x' }, { steps }));
  expect(place.setups()[0].asLeft).toEqual({ a: 'removed' });
});

test.each([
  ['formatted is undone', (text) => JSON.stringify(JSON.parse(text)), []],
  ['changed is left', (text) => text.replace('"select": []', '"select": ["mine"]'), [RECORD]],
])('a record that a step has %s', async (_, change, left) => {
  const place = workplace();
  await withHooks(place, { a: '' }, { format: () => place.write({ [RECORD]: change(place.read(RECORD)) }) });
  expect(undoable(place).left).toEqual(left);
});

test.each([
  ['commits all leaves nothing uncommitted, and this clone notes the change', [], undefined],
  ['commits only some has the change in the record', ['later'], { a: `changed ${hash('later')}` }],
])('a step that changes a file and %s', async (_, afterwards, recorded) => {
  const place = workplace();
  const main = () => {
    place.write({ a: 'changed', staged: '' });
    place.commitAll();
    for (const text of afterwards) place.write({ a: text });
    place.write({ unrelated: '' });
  };
  await withHooks(place, { a: 'made' }, { main });
  expect(place.setups()[0].asLeft).toEqual(recorded);
  expect(viewOf(place).setups()[0].asLeft).toEqual({ a: `changed ${hash(place.read('a'))}` });
});

test.each([
  ['stages all', '', undefined],
  ['stages all but an ignored record', RECORD, { a: `changed ${hash('changed')}` }],
])('the record after a step that changes a file and %s', async (_, ignored, recorded) => {
  const place = workplace({ '.gitignore': ignored });
  place.commitAll();
  const main = () => {
    place.write({ a: 'changed' });
    place.git('add', '--all');
  };
  await withHooks(place, { a: 'made', b: 'made' }, { main });
  expect(place.setups()[0].asLeft).toEqual(recorded);
});
