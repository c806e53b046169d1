import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isWindows, RECORD, ROOT, sandbox } from './support/sandbox.js';

// These files were written by the first release. They must never be edited to make a test pass.
function stored() {
  const box = sandbox();
  fs.cpSync(join(ROOT, 'test/fixtures/format-1'), box.root, { recursive: true });
  box.write('project', { logs: {} });
  return box;
}

test('a version 1 record opens whole', async () => {
  const box = stored();
  const [record, files] = [box.readJson(`project/${RECORD}`), box.files('project')];
  await box.ok('check project --trust');
  await box.ok('update project --trust');
  expect([box.readJson(`project/${RECORD}`), box.files('project')]).toEqual([record, files]);
  await box.ok('update project --trust --set name=other');
  expect(box.read('project/run.sh')).toBe(`other 5432 a,b project ${record.setups[0].setup.now}\n`);
});

test('a version 2 record opens whole', async () => {
  const box = sandbox();
  fs.cpSync(join(ROOT, 'test/fixtures/format-2'), box.root, { recursive: true });
  const status = await box.json('status project');
  expect(status).toMatchObject({ ignored: ['notes.txt'], due: [{ label: 'node -e 0' }] });
  expect(status.files).toEqual([
    { path: 'kept/list.txt', status: 'moved', from: 'list.txt' },
    { path: 'notes.txt', status: 'ignored' },
  ]);
  const record = box.record('project');
  box.write('config/t', { 'notes.txt': 'ignored\n', 'list.txt': 'moved\n' });
  await box.ok('update project --trust');
  expect(box.files('project')).toEqual({ 'kept/list.txt': 'moved\n', 'notes.txt': 'one\n' });
  expect(box.record('project')).toEqual({ ...record, files: expect.anything(), due: undefined });
});

test('a version 1 answers file opens whole', async () => {
  const box = stored();
  expect(await box.json('--dir config app --answers answers.json --set token=x')).toMatchObject({
    ...box.readJson('answers.json'),
    warnings: [],
  });
});

test.skipIf(isWindows).each(['finished', 'cut short'])(
  'a version 1 journal of a run that was %s is reversed',
  async (ending) => {
    const box = stored();
    const name = createHash('sha256').update(box.path('project')).digest('hex').slice(0, 16);
    const journal = JSON.stringify({ ...box.readJson('journal/journal.json'), project: box.path('project') });
    box.write('journal', { 'journal.json': journal, ...(ending === 'finished' ? {} : { committed: null }) });
    fs.cpSync(box.path('journal'), box.path('home/state/projects', name, 'runs/00000001'), { recursive: true });
    await box.ok('undo project');
    expect(box.snapshot('project')).toEqual({ 'notes.txt': 'mine\n', 'replaced.txt': 'mine\n' });
  },
);

test.each([
  ['{ "version": 3, "other": true }', 'Upgrade projectsetup'],
  ['{\n<<<<<<< HEAD\n"version": 1\n=======\n>>>>>>> theirs\n}', `${RECORD}:2: it holds git conflict markers`],
  ['', 'is empty'],
  ['{ "version": 1, "setups": [{}] }', 'setups[0].source: is missing'],
])('the record %j is refused: %s', async (text, message) => {
  const box = stored();
  box.write('project', { [RECORD]: text });
  for (const command of ['update project', '--dir config project --yes']) {
    expect(await box.run(command)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  }
  expect(box.read(`project/${RECORD}`)).toBe(text);
});
