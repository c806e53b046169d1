import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Project } from '../../src/apply/project.ts';
import { SetupError } from '../../src/base/errors.ts';
import { undo } from '../../src/operations/undo.ts';
import { Reporter } from '../../src/secrets/reporter.ts';
import { isWindows, oneTask, ROOT, sandbox, until } from '../support/sandbox.js';

const MINE = {
  replaced: 'mine',
  'dir/gone': 'mine',
  edited: 'mine\n',
  moved: 'mine',
  script: 'mine',
  link: { link: 'edited' },
};

function busyRun() {
  const box = sandbox();
  const actions = [
    { type: 'remove', path: 'dir' },
    { type: 'inject', to: 'edited', content: 'x' },
    { type: 'move', from: 'moved', to: 'new/place' },
    { type: 'chmod', path: 'script', mode: '755' },
    { type: 'symlink', path: 'link', target: 'replaced' },
  ];
  box.config(oneTask({ template: 't', actions }), { 't/replaced': 'ours', 't/deep/er/file.ejs': '<%= 1 %>' });
  box.write('app', MINE);
  const sabotage = (how, at) => {
    const preload = `--require ${JSON.stringify(join(ROOT, 'test/support/sabotage.cjs'))}`;
    const env = {
      NODE_OPTIONS: preload,
      SABOTAGE_HOW: how,
      SABOTAGE_AT: String(at),
      SABOTAGE_PATHS: '/(app|runs)(/|$)',
    };
    return box.run('--dir cfg app --force', { env });
  };
  return { box, before: box.snapshot(), sabotage };
}

describe.skipIf(isWindows)('writing is all or nothing', () => {
  test.each([
    ['fail', 1],
    ['SIGKILL', null],
  ])('%s at each write in turn', async (how, exitCode) => {
    const { box, before, sabotage } = busyRun();
    let halfWritten = 0;
    for (let at = 1; ; at++) {
      const { code, stderr } = await sabotage(how, at);
      if (!stderr.includes('[sabotaged]')) {
        expect([code, at > 30, halfWritten > 15]).toEqual([0, true, how === 'SIGKILL']);
        return;
      }
      expect(code).toBe(exitCode);
      if (JSON.stringify(box.snapshot()) !== JSON.stringify(before)) halfWritten++;
      // In turn: undo, and a next run that itself gets no further than its questions.
      if (how === 'SIGKILL') await box.run(at % 2 ? 'undo app' : '--dir cfg app --select nothing');
      expect(box.snapshot(), `write ${at}`).toEqual(before);
    }
  });

  test('a signal while writing rolls back', async () => {
    const { box, before, sabotage } = busyRun();
    expect([(await sabotage('SIGINT', 25)).code, box.snapshot()]).toEqual([130, before]);
  });

  test('what the user edits after a kill is not rolled over', async () => {
    const { box, sabotage } = busyRun();
    for (let at = 20; box.read('app/edited') === 'mine\n'; at++) await sabotage('SIGKILL', at);
    box.write('app', { edited: 'newer work' });
    expect((await box.json('undo app')).left).toEqual(['edited']);
    expect(box.read('app/edited')).toBe('newer work');
  });

  test('the journal is private, and old ones are pruned', async () => {
    const { box } = busyRun();
    box.config(oneTask({ actions: [{ type: 'write', to: 'n', content: '{{ Math.random() }}' }] }));
    await box.ok('--dir cfg old');
    const longAgo = new Date(Date.now() - 40 * 24 * 3600 * 1000);
    const projects = () =>
      fs.readdirSync(box.path('home/state/projects')).map((name) => box.path('home/state/projects', name));
    for (const path of [box.path('home/state/pruned'), join(projects()[0], 'runs'), join(projects()[0], 'claims')])
      fs.utimesSync(path, longAgo, longAgo);
    for (let run = 0; run < 12; run++) await box.ok('--dir cfg app --force --no-record');
    expect(projects()).toHaveLength(1);
    expect(fs.readdirSync(join(projects()[0], 'runs'))).toHaveLength(10);
    expect(fs.statSync(projects()[0]).mode & 0o777).toBe(0o700);
  });
});

test('two runs in one folder take turns', async () => {
  const box = sandbox();
  const hook = `const fs = require('fs');
    exports.run = async () => {
      fs.appendFileSync('../trace', '(');
      while (!fs.existsSync('../go')) await new Promise((done) => setTimeout(done, 10));
    };
    exports.afterAll = () => fs.appendFileSync('../trace', ')');`;
  box.config(oneTask({ entry: 'hook.js' }), { 'hook.js': hook });
  const runs = [1, 2].map(() => box.run('--dir cfg app --no-record'));
  await until(() => runs.some(({ result }) => result.stderr.includes('Waiting for another run')), 'one to wait');
  box.write('.', { go: '' });
  expect((await Promise.all(runs)).map(({ code }) => code)).toEqual([0, 0]);
  expect(box.read('trace')).toBe('()()');
});

test.skipIf(isWindows)('for any changes over any folder, undo restores it and nothing outside is touched', async () => {
  const box = sandbox();
  vi.stubEnv('PROJECTSETUP_HOME', box.path('home'));
  const path = fc
    .array(fc.constantFrom('a', 'b', '[c]'), { minLength: 1, maxLength: 3 })
    .map((names) => names.join('/'));
  const item = fc.oneof(
    fc.record({
      kind: fc.constant('file'),
      content: fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.from(bytes)),
      executable: fc.boolean(),
    }),
    fc.record({
      kind: fc.constant('link'),
      target: fc.constantFrom('a', 'nowhere', box.path('outside'), box.path('outside/a')),
    }),
    fc.constant({ kind: 'folder' }),
  );
  const writes = (value) =>
    fc.uniqueArray(fc.record({ path, item: value }), { selector: (write) => write.path, maxLength: 6 });
  box.write('outside', { a: 'outside', 'b/a': 'outside' });
  const outside = box.snapshot('outside');
  const reporter = new Reporter();
  let applied = 0;
  const apply = (changes) => {
    const project = new Project(box.path('app'));
    const work = async () => {
      await project.journal.write(changes);
      project.journal.commit();
    };
    return project.change(reporter, work).catch((error) => expect(error).toBeInstanceOf(SetupError));
  };

  const property = fc.asyncProperty(
    writes(item),
    writes(fc.option(item, { nil: undefined, freq: 3 })),
    async (existing, changes) => {
      box.write('.', { app: {} });
      for (const write of existing) await apply([write]);
      box.write('.', { home: null });
      const before = box.snapshot();
      await apply(changes);
      expect(box.snapshot('outside')).toEqual(outside);
      if (JSON.stringify(box.snapshot()) !== JSON.stringify(before)) {
        applied++;
        expect((await undo(new Project(box.path('app')), reporter)).left).toEqual([]);
      }
      expect([box.snapshot(), box.snapshot('outside')]).toEqual([before, outside]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
  expect(applied).toBeGreaterThan(80);
});
