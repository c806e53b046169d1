import { describe, expect, test } from 'vitest';
import { originalOf } from '../../../src/merge/beside.ts';
import { piecesOf, SIDES, withSide } from '../../../src/merge/hunks.ts';
import { countHunks, holdsMarkers, markedByGit, refuseLeftMarkers } from '../../../src/merge/markers.ts';
import { text } from '../../support/merging.js';
import { file, treeOf } from '../../support/plan-merging.js';

const HUNK = '<<|m|==|t|>>|';
const BY_GIT = 'a|<<<<<<< HEAD|m|==|t|>>>>>>> other|';

function thrownBy(action) {
  try {
    action();
  } catch ({ kind, message, details, hint }) {
    return { kind, message, details, hint };
  }
}

describe('reading hunks', () => {
  test('gives each with its line, and the text around them', () => {
    expect(piecesOf(text(`a|b|${HUNK}c|<<|==|x|y|>>|d`), 'a')).toEqual([
      'a\nb\n',
      { ours: 'm\n', theirs: 't\n', text: text(HUNK), line: 3 },
      'c\n',
      { ours: '', theirs: 'x\ny\n', text: text('<<|==|x|y|>>|'), line: 9 },
      'd',
    ]);
  });

  test.each([
    ['no hunk', 'a\n=======\n', ['a\n=======\n', 'a\n=======\n']],
    ['CRLF', text(`a|${HUNK}`).replaceAll('\n', '\r\n'), ['a\r\nm\r\n', 'a\r\nt\r\n']],
    ['a named divider', text('<<|m|==|======= config follows|t|==|>>|'), ['m\n=======\n', 't\n=======\n']],
    ['no last line end', text(HUNK).trimEnd(), ['m\n', 't\n']],
  ])('takes either side of a text with %s', (_, marked, expected) => {
    expect(SIDES.map((side) => withSide(marked, side, 'a'))).toEqual(expected);
  });

  test.each([
    ['no end', 'a|<<|m|==|t|z|'],
    ['no divider', 'a|<<|m|>>|'],
    ['no start', 'a|>>|'],
    ['no start, above a whole one', `a|>>|${HUNK}`],
    ['two dividers', 'a|<<|m|==|x|==|t|>>|'],
    ['another inside it', 'a|<<|m|<<|==|t|>>|'],
  ])('refuses one with %s', (_, short) => {
    expect(thrownBy(() => piecesOf(text(short), 'a.txt'))).toEqual({
      kind: 'conflict',
      message: 'a.txt:2: there is no telling where the two sides of this conflict end.',
      details: [],
      hint: 'Edit that place by hand, then run "projectsetup resolve" again.',
    });
  });
});

test.each([
  ['two hunks', file(`a|${HUNK}b|${HUNK}`), 2],
  ['CRLF', file(text(HUNK).replaceAll('\n', '\r\n')), 1],
  ['only an opening marker', file('<<|m|'), 1],
  ['one whose opening marker is gone', file(`m|==|t|>>|${HUNK}`), 2],
  ['indented markers', file(text(HUNK).replace(/^/gm, '  ')), 0],
  ["git's markers", file(BY_GIT), 0],
  ['binary content', file(`\0|${HUNK}`), 0],
  ['no file', undefined, 0],
])('hunks are counted with %s', (_, item, count) => {
  expect([countHunks(item), holdsMarkers(item)]).toEqual([count, count > 0]);
});

describe('markers that were left', () => {
  const setup = (more) => ({ source: {}, files: { a: '', b: '', gone: '' }, edited: { c: {} }, ...more });
  const merged = { mergedFrom: [{}] };
  const refusal = (more, files) => thrownBy(() => refuseLeftMarkers(setup(more), treeOf(files)));
  const HINT =
    'In the project, settle them with "projectsetup resolve". If that update ran in this folder, "projectsetup undo" takes it back.';

  test.each([
    ["the config's files and those that it edits", merged, { a: BY_GIT, b: 'x', c: BY_GIT, d: BY_GIT }, ['a', 'c']],
    ['no file with markers of an update', merged, { a: HUNK }, []],
    ['no file with markers inside its lines', merged, { a: ' <<<<<<< a|>>>>>>> b|', b: '<<<<<<< a| >>>>>>> b|' }, []],
    ['no file unless branches were merged', {}, { a: BY_GIT }, []],
  ])('by git are looked for in %s', (_, more, files, expected) => {
    expect(markedByGit(setup(more), treeOf(files))).toEqual(expected);
  });

  test('by git stop an update', () => {
    expect(refusal(merged, { a: BY_GIT })).toEqual({
      kind: 'conflict',
      message: 'git has left conflict markers in 1 file:',
      details: ['a'],
      hint: 'Finish that merge first.',
    });
  });

  test('by an update stop the next', () => {
    expect(refusal({ conflicts: ['a', 'b', 'c'] }, { a: HUNK, b: 'settled', c: HUNK })).toEqual({
      kind: 'conflict',
      message: 'Conflict markers from the last update are still in 2 files:',
      details: ['a', 'c'],
      hint: HINT,
    });
  });

  test('come with the steps that wait for them', () => {
    const due = [{ steps: [{ label: 'install' }] }, { steps: [{ label: 'format' }] }];
    expect(refusal({ conflicts: ['a'], due }, { a: HUNK }).hint).toBe(
      `${HINT}\nResolving also runs what is still due: install, format.`,
    );
  });

  test('stop nothing in a file that had no conflict', () => {
    expect(refusal({}, { a: HUNK })).toBe(undefined);
  });
});

test.each([
  ['a.png.from-config', 'a.png'],
  ['a.png.from-config-12', 'a.png'],
  ['a.from-config/b', 'a.from-config/b'],
])('%s belongs to %s', (path, original) => {
  expect(originalOf(path)).toBe(original);
});

describe('the search for the markers of a file that is gone', () => {
  const setup = { files: { gone: 'hash' }, conflicts: ['gone'] };

  test("passes over another config's conflicts", () => {
    const project = treeOf({ b: HUNK });
    expect(thrownBy(() => refuseLeftMarkers(setup, project)).details).toEqual(['b']);
    expect(thrownBy(() => refuseLeftMarkers(setup, project, [{ conflicts: ['b'] }]))).toBeUndefined();
  });

  test('goes on past a folder that may not be read', () => {
    const project = treeOf({ 'data/x': '', z: HUNK });
    const list = (folder) => {
      if (folder === 'data') throw Object.assign(new Error('Denied'), { code: 'EACCES' });
      return project.list(folder);
    };
    expect(thrownBy(() => refuseLeftMarkers(setup, { get: (path) => project.get(path), list })).details).toEqual(['z']);
  });
});
