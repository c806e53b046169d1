import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { following } from '../support/following.js';
import { isWindows, RECORD, ROOT, sandbox } from '../support/sandbox.js';

const sabotage = (how, at, paths) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/sabotage.cjs'))}`,
  ...{ SABOTAGE_HOW: how, SABOTAGE_AT: String(at), SABOTAGE_PATHS: paths },
});

/** Gives a function that puts the project and our state back as they are now. */
function checkpoint(box) {
  const copy = (from, to) => {
    box.write('.', { [to]: null });
    fs.cpSync(box.path(from), box.path(to), { recursive: true, verbatimSymlinks: true });
  };
  for (const name of ['app', 'home/state']) copy(name, `saved/${name}`);
  return () => {
    for (const name of ['app', 'home/state']) copy(`saved/${name}`, name);
  };
}

describe.skipIf(isWindows).each(['fail', 'SIGKILL'])('%s at each write in turn', (how) => {
  test('an undo is finished or reversed by the next run, and goes back one run only', async () => {
    const text = 'a\nb\nc\nd\n';
    const box = await following({ 'old/file': text, changed: 'v1', link: { link: 'changed' } });
    box.write('app', { 'old/file': `${text}mine\n` });
    const before = box.snapshot();
    box.evolve({ old: null, 'new/file': text, changed: 'v2', link: { link: 'new' } });
    await box.ok('update app');
    const [after, restore] = [box.snapshot(), checkpoint(box)];
    const endings = new Set();
    for (let at = 1; ; at++) {
      restore();
      const { code, stderr } = await box.run('undo app', { env: sabotage(how, at, '/(app|runs)(/|$)') });
      if (!stderr.includes('[sabotaged]')) break;
      if (code !== 0) await box.run(at % 2 ? 'undo app' : 'update app --select nothing');
      const ending = at % 2 || box.exists('app/old') ? 'finished' : 'reversed';
      expect(box.snapshot(), `write ${at}`).toEqual(ending === 'finished' ? before : after);
      endings.add(ending);
    }
    expect([box.snapshot(), endings.size]).toEqual([before, 2]);
  });

  test('the steps of a repeatable task are due just when its files are written', async () => {
    const box = sandbox();
    const actions = [
      { type: 'write', to: 'part', content: '' },
      { type: 'exec', command: ['node', '-e', "fs.writeFileSync('ran', fs.readFileSync('part'))"] },
    ];
    box.config({
      tasks: [
        { key: 'a', name: 'A' },
        { key: 'part', name: 'P', repeatable: true, actions },
      ],
      routes: { allOf: [{ key: 'a' }] },
    });
    await box.ok('--dir cfg app');
    const restore = checkpoint(box);
    const endings = new Set();
    for (let at = 1; ; at++) {
      restore();
      const { stderr } = await box.run('add part', { cwd: 'app', env: sabotage(how, at, '/(app|runs|due)(/|$)') });
      if (!stderr.includes('[sabotaged]')) break;
      await box.ok('update app');
      endings.add(Object.keys(box.files()).sort().join());
    }
    expect([...endings]).toEqual(['', 'part,ran']);
  });
});

test.each([
  [
    'other edits',
    (box) => box.commit('app', { a: 'other', '.projectsetup.json': `${box.read('app/.projectsetup.json')}\n` }),
  ],
  ['the files as they were before', () => {}],
])('on a branch with %s, an undo is refused and not used up', async (_, change) => {
  const box = await following({ a: 'old' });
  box.commit('app');
  box.git('app', 'checkout', '-b', 'other');
  change(box);
  box.git('app', 'checkout', 'main');
  box.evolve({ a: 'new' });
  await box.ok('update app');
  box.commit('app');
  box.git('app', 'checkout', 'other');
  expect(await box.run('undo app')).toMatchObject({ code: 3, stderr: expect.stringContaining('nothing was undone') });
  box.git('app', 'checkout', 'main');
  await box.ok('undo app');
  expect(box.read('app/a')).toBe('old');
});

test.skipIf(isWindows)('a dry run after a kill shows what the next run does, and writes nothing', async () => {
  const box = await following({ a: 'v1', b: 'v1' });
  box.evolve({ a: 'v2', b: 'v2' });
  await box.run('update app', { env: sabotage('SIGKILL', 2, '/app/b$') });
  const killed = box.snapshot();
  const { files } = await box.update('--dry-run');
  expect([killed.a, box.snapshot(), files.length]).toEqual(['v2', killed, 2]);
  expect((await box.update()).files).toEqual(files);
});

test('an undo is refused when the record has changed since, as the files would never get the update again', async () => {
  const box = await following({ a: 'one\n' });
  box.evolve({ a: 'two\n' });
  await box.update();
  box.write('app', { [RECORD]: box.read(`app/${RECORD}`).replace('"select"', '"ignored": ["x"], "select"') });
  const before = box.snapshot();
  for (const flag of ['', ' --dry-run'])
    expect(await box.json(`undo app${flag}`)).toMatchObject({
      code: 3,
      error: { hint: expect.stringContaining('--force') },
    });
  expect(box.snapshot()).toEqual(before);
  expect((await box.ok('undo app --force')).stderr).toContain('counts as your edit');
  expect(box.read('app/a')).toBe('one\n');
});

test('an undo says that its change stays in a file that was edited since', async () => {
  const box = await following({ a: 'one\n' });
  box.evolve({ a: 'two\n' });
  await box.update();
  box.write('app', { a: 'two\nmine\n' });
  expect((await box.ok('undo app')).stdout).toContain('stays, and counts as your edit');
});
