import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeFile } from '../../src/merge/file.ts';
import { mergeLines } from '../../src/merge/lines.ts';
import { prefixed } from '../support/following.js';
import { oneTask, sandbox } from '../support/sandbox.js';

const PATHS = ['a.txt', 'b.txt', 'dir/c.txt', 'dir/deep/d.txt', 'e.txt'];
const step = fc.record({
  kind: fc.constantFrom('insert', 'insert', 'replace', 'delete', 'remove', 'rename'),
  path: fc.constantFrom(...PATHS),
  to: fc.constantFrom(...PATHS),
  at: fc.nat(6),
});
const steps = fc.array(step, { minLength: 1, maxLength: 5 });

/** Applies edits to files held as lists of lines. Each new line is unique, and starts with `author`. */
function edit(files, edits, author) {
  const next = structuredClone(files);
  for (const [index, { kind, path, to, at }] of edits.entries()) {
    const lines = next[path] ?? [];
    if (kind === 'remove' || kind === 'rename') {
      if (kind === 'rename' && next[path] && !next[to]) next[to] = lines;
      if (kind === 'remove' || next[to] === lines) delete next[path];
      continue;
    }
    lines.splice(at, kind === 'insert' ? 0 : 1, ...(kind === 'delete' ? [] : [`${author}-${index}`]));
    next[path] = lines;
  }
  return next;
}

const toText = (lines) => lines.map((line) => `${line}\n`).join('');
const toTree = (files) => Object.fromEntries(Object.entries(files).map(([path, lines]) => [path, toText(lines)]));
const START = Object.fromEntries(
  PATHS.slice(0, 3).map((path) => [path, [1, 2, 3, 4, 5].map((number) => `${path} ${number}`)]),
);

test('over random histories and edits: fresh equals updated, no line is lost, twice is once, and undo restores', async () => {
  const property = fc.asyncProperty(
    fc.array(steps, { minLength: 1, maxLength: 2 }),
    steps,
    async (history, userEdits) => {
      const box = sandbox();
      const publish = (files) => box.commit('cfg', { t: null, 't/.keep': '', ...prefixed('t', toTree(files)) });
      box.config(oneTask({ template: 't' }));
      publish(START);
      await Promise.all(['plain', 'edited'].map((app) => box.ok([box.url(), app])));
      const mine = edit(START, userEdits, 'user');
      box.write('edited', { ...Object.fromEntries(Object.keys(START).map((path) => [path, null])), ...toTree(mine) });
      const before = box.snapshot('edited');

      let files = START;
      for (const [index, edits] of history.entries()) {
        files = edit(files, edits, `config${index}`);
        publish(files);
        await box.ok('update plain');
      }
      const [{ code }] = await Promise.all([box.run('update edited'), box.ok([box.url(), 'fresh'])]);
      expect(box.snapshot('plain')).toEqual(box.snapshot('fresh'));

      expect([0, 3]).toContain(code);
      const after = box.snapshot('edited');
      const remaining = Object.values(box.files('edited')).join('').split('\n');
      for (const line of Object.values(mine)
        .flat()
        .filter((each) => each.startsWith('user')))
        expect(remaining).toContain(line);
      await box.run('update edited');
      expect(box.snapshot('edited')).toEqual(after);
      await box.ok('undo edited');
      expect(box.snapshot('edited')).toEqual(before);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 12), endOnFailure: true });
}, 900_000);

test("a line merge keeps both sides' new lines once, and takes a lone side as it is", () => {
  const oneFile = fc.array(
    step.map((each) => ({ ...each, path: 'a.txt' })).filter(({ kind }) => kind !== 'remove' && kind !== 'rename'),
    { maxLength: 5 },
  );
  const repetitive = fc.array(fc.constantFrom('', '}', 'x', 'y'), { maxLength: 8 });
  const property = fc.property(repetitive, oneFile, oneFile, (lines, ourEdits, theirEdits) => {
    const [base, ours, theirs] = [
      lines,
      edit({ 'a.txt': lines }, ourEdits, 'user')['a.txt'],
      edit({ 'a.txt': lines }, theirEdits, 'config')['a.txt'],
    ].map(toText);
    expect([mergeLines(base, ours, base), mergeLines(base, base, ours), mergeLines(base, ours, ours)]).toEqual(
      Array(3).fill({ text: ours, conflicts: 0 }),
    );
    const added = (text) =>
      text
        .split('\n')
        .filter((line) => line.includes('-'))
        .sort();
    // What lies between two conflicts that are joined stands on both sides of their hunk.
    const { text } = mergeLines(base, ours, theirs);
    const sides = [/^=======\n[\s\S]*?^>>>>>>>/gm, /^<<<<<<<[\s\S]*?^=======/gm].map((other) =>
      added(text.replace(other, '')),
    );
    for (const side of sides) expect(side).toEqual([...new Set(side)]);
    expect([...new Set(sides.flat())].sort()).toEqual(added(ours + theirs));
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test('JSON whose sides change different keys always merges cleanly', () => {
  const side = (keys) =>
    fc.dictionary(fc.constantFrom(...keys), fc.oneof(fc.nat(3), fc.array(fc.nat(3), { maxLength: 2 })));
  const [left, right] = [side(['a', 'c', 'e']), side(['b', 'd', 'f'])];
  const file = (data) => ({
    kind: 'file',
    content: Buffer.from(JSON.stringify(Object.fromEntries(Object.entries(data).sort()), null, 2)),
  });
  const property = fc.property(left, left, right, right, (oldLeft, newLeft, oldRight, newRight) => {
    const merged = mergeFile(
      'f.json',
      file({ ...oldLeft, ...oldRight }),
      file({ ...newLeft, ...oldRight }),
      file({ ...oldLeft, ...newRight }),
    );
    expect([merged.conflicts, JSON.parse(merged.content)]).toEqual([0, { ...newLeft, ...newRight }]);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
