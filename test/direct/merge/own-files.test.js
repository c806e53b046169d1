import { describe, expect, test } from 'vitest';
import { onlyAdds } from '../../../src/merge/edits.ts';
import { FOLDER } from '../../../src/tree/item.ts';
import {
  CODE,
  edited,
  file,
  inject,
  made,
  mergeIn,
  script,
  update,
  updates,
  versions,
} from '../../support/plan-merging.js';

// Both plans are made over the project's file as it is now, so the earlier one finds its own lines in place.
const EDITED = ['edited a'];
const LINES_GONE = [
  'conflict a: the config changed lines that you removed or edited; if yours still stand outside the markers, keep only one version',
];

describe('an injection into your file', () => {
  const earlier = (content, lines = 'old') => edited(content, [inject(lines)]);
  // biome-ignore format: a table
  updates([
    ['arrives', versions('a', undefined, 'x|', edited('x|new|', [inject('new')])), EDITED, { a: 'x|new|' }],
    ['needs nothing if you have its lines', versions('a', undefined, 'new|', edited('new|', [inject('new', { inserted: false })])), []],
    ['creates a file that you do not have', versions('a', undefined, undefined, edited('new|', [inject('new')])), ['created a'], { a: 'new|' }],
    ['does not bring back a file that you deleted', versions('a', earlier('old|'), undefined, edited('new|', [inject('new')])), []],
    ['replaces the one before it', versions('a', earlier('x|old|y|'), 'x|old|y|', edited('x|old|y|new|', [inject('new')])), EDITED, { a: 'x|y|new|' }],
    ['replaces one with which it overlaps', versions('a', earlier('x|p|q|', 'p|q'), 'x|p|q|', edited('x|p|q|', [inject('q', { inserted: false })])), EDITED, { a: 'x|q|' }],
    ['replaces one in the first line', versions('a', earlier('old|x|'), 'old|x|', edited('old|x|new|', [inject('new')])), EDITED, { a: 'x|new|' }],
    ['replaces the one before it beside an edit by code', versions('a', earlier('x|old|'), 'x|old|', edited('X|old|new|', [inject('new'), CODE])), EDITED, { a: 'X|new|' }],
    ['replaces the one that it is anchored on', versions('a', earlier('x|old|'), 'x|old|', edited('x|old|new|', [inject('new', { place: { after: 'old' } })])), EDITED, { a: 'x|new|' }],
    ['leaves an old one that stands twice', versions('a', earlier('old|x|old|'), 'old|x|old|', edited('old|x|old|new|', [inject('new')])), ['edited a: the config\'s earlier "old" is still there; take it out if it is not yours'], { a: 'old|x|old|new|' }],
    ['conflicts if you edited the old one', versions('a', earlier('old 2|old|'), 'old 2|', edited('old 2|new|', [inject('new')])), LINES_GONE, { a: 'old 2|<<|==|new|>>|' }],
    ['leaves one that the config still makes', versions('a', earlier('old|x|'), 'old|x|', edited('old|x|new|', [inject('old', { inserted: false }), inject('new')])), EDITED, { a: 'old|x|new|' }],
    ['replaces one of two', versions('a', edited('p|q|', [inject('p'), inject('q')]), 'p|q|', edited('p|q|new|', [inject('p', { inserted: false }), inject('new')])), EDITED, { a: 'p|new|' }],
    ['stays when the config drops one of two', versions('a', edited('p|q|', [inject('p'), inject('q')]), 'p|q|', edited('p|q|', [inject('p', { inserted: false })])), []],
    ['stays deleted while another arrives', versions('a', earlier('x|y|old|'), 'x|y|', edited('new|x|y|old|', [inject('old'), inject('new', { place: { at: 'start' } })])), ['merged a'], { a: 'new|x|y|' }],
    ['stays when the config drops it', versions('a', earlier('x|old|'), 'x|old|'), ['kept a: it is your file, so what the config once added stays']],
    ['is not mentioned when its file is gone too', versions('a', earlier('x|old|')), []],
  ]);
});

describe('an injection that you and the config both changed', () => {
  const both = (base, ours, theirs, old = 'run(a, 1)', next = 'run(a, 2)') =>
    versions('a', edited(base, [inject(old)]), ours, edited(theirs, [inject(next)]));
  const SAME_LINES = ['conflict a: you and the config both changed the same lines'];
  // biome-ignore format: a table
  updates([
    ['has your version in the conflict, from below', both('x|run(a, 1)|run(a, 1, b)|y|', 'x|run(a, 1, b)|y|', 'x|run(a, 2)|run(a, 1, b)|y|'), SAME_LINES, { a: 'x|<<|run(a, 1, b)|==|run(a, 2)|>>|y|' }],
    ['and from above', both('x|run(a, 1, b)|run(a, 1)|', 'x|run(a, 1, b)|', 'x|run(a, 1, b)|run(a, 2)|'), SAME_LINES, { a: 'x|<<|run(a, 1, b)|==|run(a, 2)|>>|' }],
    ['marks only the lines that differ', both('x|if (p) {|q(1)|}|if (p) {|q(1, b)|}|y', 'x|if (p) {|q(1, b)|}|y', 'x|if (p) {|q(2)|}|if (p) {|q(1, b)|}|y', 'if (p) {|q(1)|}', 'if (p) {|q(2)|}'), SAME_LINES, { a: 'x|if (p) {|<<|q(1, b)|==|q(2)|>>|}|y' }],
    ['lets another injection arrive', versions('a', edited('x|-|-|run(a, 1)|run(a, 1, b)|', [inject('run(a, 1)')]), 'x|-|-|run(a, 1, b)|', edited('new|x|-|-|run(a, 2)|run(a, 1, b)|', [inject('run(a, 2)'), inject('new', { place: { at: 'start' } })])), SAME_LINES, { a: 'new|x|-|-|<<|run(a, 1, b)|==|run(a, 2)|>>|' }],
    ['takes no line of yours that is only alike', both('x|run(a, 1)|run(b, 1)|', 'x|run(b, 1)|', 'x|run(a, 2)|run(b, 1)|'), LINES_GONE, { a: 'x|<<|==|run(a, 2)|>>|run(b, 1)|' }],
    ['takes no line of yours that has most of its words', both('export * from "./pages/home"|export * from "./pages/mine"|', 'export * from "./pages/mine"|', 'export * from "./views/home"|export * from "./pages/mine"|', 'export * from "./pages/home"', 'export * from "./views/home"'), LINES_GONE, { a: '<<|==|export * from "./views/home"|>>|export * from "./pages/mine"|' }],
    ['takes no line of yours below a block that you shortened', both('p(a, b, 1)|q(c, d)|r|p(a, b, 1)|q(c, d)|mine|', 'p(a, b, 1)|q(c, d)|mine|', 'p(a, b, 1)|q(c, d)|s|p(a, b, 1)|q(c, d)|mine|', 'p(a, b, 1)|q(c, d)|r', 'p(a, b, 1)|q(c, d)|s'), LINES_GONE, { a: 'p(a, b, 1)|q(c, d)|<<|==|s|p(a, b, 1)|q(c, d)|>>|mine|' }],
    ['stays a clean merge', both('p|q(1)|p|q(1) b|', 'p|q(1) b|', 'n|p|q(1)|p|q(1) b|', 'p|q(1)', 'n|p|q(1)'), ['merged a'], { a: 'n|p|q(1) b|' }],
    ['takes neither of two that fit', both('run(a, 1, b)|run(a, 1)|run(a, 1, c)|', 'run(a, 1, b)|run(a, 1, c)|', 'run(a, 1, b)|run(a, 2)|run(a, 1, c)|'), LINES_GONE, { a: 'run(a, 1, b)|<<|==|run(a, 2)|>>|run(a, 1, c)|' }],
    ['takes none that stands elsewhere', both('run(a, 1)|x|run(a, 1, b)|', 'x|run(a, 1, b)|', 'run(a, 2)|x|run(a, 1, b)|'), LINES_GONE, { a: '<<|==|run(a, 2)|>>|x|run(a, 1, b)|' }],
  ]);
});

describe('without the earlier plan', () => {
  const lost = (path, before, ours, theirs) => versions(path, edited(ours, before), ours, theirs, { isBaseLost: true });
  // biome-ignore format: a table
  updates([
    ['a changed injection replaces the old one', lost('a', [inject('old')], 'x|old|', edited('x|old|new|', [inject('new')])), EDITED, { a: 'x|new|' }],
    ['code is not run a second time', lost('a', [CODE], 'x|y|', edited('x|y|y|', [CODE])), []],
    ['an injection beside code stays deleted', lost('a', [CODE, inject('old')], 'x|', edited('x|old|', [CODE, inject('old')])), []],
    ['a new injection arrives without the code beside it', lost('a', [CODE], 'x|y|', edited('x|y|y|new|', [CODE, inject('new')])), EDITED, { a: 'x|y|new|' }],
    ['an injection whose anchor only code would add is left out', lost('a', [CODE], 'x|', edited('x|y|new|', [CODE, inject('new', { place: { after: 'y' } })])), []],
    ['a new key arrives', lost('a.json', [mergeIn({})], '{|  "u": 1|}|', edited('{|  "u": 1,|  "t": 1|}|', [mergeIn({ t: 1 })])), ['edited a.json'], { 'a.json': '{|  "u": 1,|  "t": 1|}|' }],
    ['a new value is put beside your file', lost('.env', [mergeIn({})], 'A=1|', edited('A=2|', [mergeIn({ A: 2 })])), ["conflict .env: the earlier version is not at hand; the config's is in .env.from-config", 'created .env.from-config'], { '.env': 'A=1|', '.env.from-config': 'A=2|' }],
    ['an edit that is new to the file is made', versions('a', undefined, 'x|', edited('y|', [CODE]), { isBaseLost: true }), EDITED, { a: 'y|' }],
  ]);
});

describe('code that edits your file', () => {
  const again = (base, ours, theirs, ...more) =>
    versions('a', edited(base, [CODE]), ours, edited(theirs, [CODE, ...more]));
  const hook = (content, more) => made(content, { basis: 'rewrite', edits: [CODE], ...more });
  // biome-ignore format: a table
  updates([
    ['does not append twice', again('x|y|y|', 'x|y|', 'x|y|y|'), []],
    ['replaces what it appended before', again('x|old|old|', 'x|old|', 'x|old|new|'), EDITED, { a: 'x|new|' }],
    ['replaces several lines', again('x|p|q|z|p|q|', 'x|p|q|z|', 'x|p|q|z|new|'), EDITED, { a: 'x|z|new|' }],
    ['appends only the lines that are new', again('old|x|old|', 'old|x|', 'old|x|one|two|old|three|'), EDITED, { a: 'old|x|one|two|three|' }],
    ['appends only the lines behind the old ones', again('old|x|old|', 'old|x|', 'old|x|old|new|'), EDITED, { a: 'old|x|new|' }],
    ['does not take the end of a longer line for the old one', again('old|x|old|', 'old|x|', 'old|x|bold|'), EDITED, { a: 'x|bold|' }],
    ['leaves what it no longer appends', again('old|x|y|old|', 'old|x|y|', 'old|X|y|'), EDITED, { a: 'old|X|y|' }],
    ['leaves lines that an injection now finds in place', again('old|x|old|', 'old|x|', 'old|x|new|', inject('old|', { inserted: false })), EDITED, { a: 'old|x|new|' }],
    ['replaces its lines whatever other lines are found in place', again('old|x|old|', 'old|x|', 'old|x|new|', inject('x', { inserted: false })), EDITED, { a: 'x|new|' }],
    ['conflicts if its old lines stand twice', again('old|x|old|y|old|', 'old|x|old|y|', 'old|x|old|y|new|'), LINES_GONE, { a: 'old|x|old|y|<<|==|new|>>|' }],
    ['conflicts if you deleted its old lines', again('x|old|', 'x|', 'x|new|'), LINES_GONE, { a: 'x|<<|==|new|>>|' }],
    ['needs nothing when it no longer appends', again('old|x|old|', 'old|x|', 'old|x|'), []],
    ['takes no blank line of yours for its own', again('x||y||', 'x||y|', 'new|x||y|'), ['merged a'], { a: 'new|x||y|' }],
    ['needs nothing while it makes the same of a file that you changed', again('y|', 'x|', 'y|'), []],
    ['sets an execute bit', versions('a', undefined, 'x|', edited(script('x|'), [{ op: 'chmod', mode: '+x' }])), EDITED, { a: script('x|') }],
    ['may add lines as a hook', versions('a', undefined, 'x|', hook('x|y|')), EDITED, { a: 'x|y|' }],
    ['gets markers if a hook takes lines away', versions('a', undefined, 'x\r|y\r|', hook('x\r|z\r|')), ['conflict a: a hook rewrites it'], { a: 'x\r|<<<<<<< project\r|y\r|=======\r|z\r|>>>>>>> config\r|' }],
    ['may take lines away with --force', versions('a', undefined, 'x|', hook('z|'), { existing: 'overwrite' }), EDITED, { a: 'z|' }],
    ['is put beside a binary file', versions('a', undefined, '\0', hook('z|')), ["conflict a: a hook rewrites it; the config's is in a.from-config", 'created a.from-config'], { a: '\0', 'a.from-config': 'z|' }],
    ['is put beside yours if it makes it binary', versions('a', undefined, 'x|', hook('\0')), ["conflict a: a hook rewrites it; the config's is in a.from-config", 'created a.from-config'], { a: 'x|', 'a.from-config': '\0' }],
    ['is merged with what the hook did before', versions('a', hook('x|-|old|'), 'x|-|mine|', hook('y|-|old|')), ['merged a'], { a: 'y|-|mine|' }],
    ['is put beside yours if a hook wrote it by itself', versions('a', undefined, 'x|', hook('y|', { direct: true })), ["conflict a: a hook writes to it by itself; the config's is in a.from-config", 'created a.from-config'], { a: 'x|', 'a.from-config': 'y|' }],
    ['needs nothing then if you have those lines', versions('a', undefined, 'x|y|', hook('y|', { direct: true })), []],
  ]);

  test('with markers comes with the number of hunks and no base', () => {
    const [{ hunks, sides }] = update(versions('a', undefined, 'x|', hook('z|'))).changes;
    expect([hunks, sides]).toEqual([1, { theirs: file('z|') }]);
  });
});

describe('a value of yours that the config gives another shape', () => {
  const reshaping = (content, ...reshaped) => edited(content, [mergeIn({ content }, { reshaped })]);
  const reshaped = (existing) => versions('a', undefined, 'k: [1]|', reshaping('k: 2|', 'k'), { existing });
  // biome-ignore format: a table
  updates([
    ['gets markers', reshaped(), ['conflict a: the config gives a value of yours another shape'], { a: '<<|k: [1]|==|k: 2|>>|' }],
    ['stays with --skip-existing', reshaped('keep'), ['kept a: you chose to keep yours']],
    ['goes with --force', reshaped('overwrite'), EDITED, { a: 'k: 2|' }],
    ['stays if you chose it over the earlier edit', versions('a', reshaping('k: 2|-|', 'k'), 'k: [1]|-|', reshaping('k: 2|-|t: 1|', 'k')), ['merged a'], { a: 'k: [1]|-|t: 1|' }],
    ['gets markers if it is another than before', versions('a', reshaping('k: 2|j: []|', 'k'), 'k: []|j: []|', reshaping('k: 2|j: 2|', 'k', 'j')), ['conflict a: the config gives a value of yours another shape'], { a: '<<|k: []|j: []|==|k: 2|j: 2|>>|' }],
    ['is all that --skip-existing holds back', versions('a', undefined, 'x|', edited('x|y|', [inject('y')]), { existing: 'keep' }), EDITED, { a: 'x|y|' }],
  ]);
});

describe('a file of yours that the config removes or moves', () => {
  const GONE = edited(undefined, [{ op: 'remove' }]);
  const from = (movedFrom, content, ...more) => edited(content, [{ op: 'move' }, ...more], { movedFrom });
  // biome-ignore format: a table
  updates([
    ['is kept', versions('a', undefined, 'x', GONE), ['kept a: the config removes it, but it is your file']],
    ['is removed with --force', versions('a', undefined, 'x', GONE, { existing: 'overwrite' }), ['removed a'], {}],
    ['needs nothing if it is not there', versions('a', undefined, undefined, GONE), []],
    ['stays if it is a folder', versions('a', undefined, FOLDER, GONE, { existing: 'overwrite' }), []],
    ['stays if you made it anew', versions('a', undefined, 'x', GONE, { existing: 'overwrite', record: { edited: { a: {} } } }), []],
    ['moves', { ours: { 'x/a': 'x' }, theirs: { 'x/a': GONE, b: from('x/a', 'x') } }, ['renamed b from x/a', '(removed x/a)', 'removed x'], { b: 'x' }],
    ['moves with the edits of the config', { ours: { a: 'x' }, theirs: { a: GONE, b: from('a', 'y', CODE) } }, ['renamed b from a', '(removed a)'], { b: 'y' }],
    ['stays if you have both', { ours: { a: 'x', b: 'y' }, theirs: { a: GONE, b: from('a', 'x') } }, ['kept b: the config moves a here, but you have both']],
    ['stays if a file is in the way', { ours: { a: 'x', b: 'y' }, theirs: { a: GONE, 'b/c': from('a', 'x') } }, ['conflict b/c: not written, as b is no folder; move that away and update again', 'kept a: b/c could not be written']],
    ['moves on from where it was moved to', { base: { b: from('a', 'x') }, ours: { b: 'x' }, theirs: { c: from('a', 'y', CODE) } }, ['renamed c from b', '(removed b)'], { c: 'y' }],
    ['moves on without a new file of its old name', { base: { b: from('a', 'x') }, ours: { a: 'new', b: 'x' }, theirs: { a: GONE, c: from('a', 'new') } }, ['renamed c from b', '(removed b)'], { a: 'new', c: 'x' }],
    ['stays deleted when it would move on', { base: { b: from('a', 'x') }, ours: { a: 'new' }, theirs: { a: GONE, c: from('a', 'new') } }, []],
    ['takes new edits where it was moved to', { base: { b: from('a', 'x|') }, ours: { b: 'x|' }, theirs: { b: from('a', 'x|y|', inject('y')) } }, ['edited b'], { b: 'x|y|' }],
  ]);
});

test.each([
  ['a line that gains a comma and indentation', 'a|', '  a, |b|', true],
  ['a comma within a line', 'a,b|', 'ab|', false],
  ['a line that is gone', 'a|b|', 'a|c|', false],
  ['a binary file', '\0', 'a|', false],
  ['a file that becomes binary', 'a|', '\0', false],
])('whether an edit only adds, with %s', (_, before, after, expected) => {
  expect(onlyAdds(file(before), file(after))).toBe(expected);
});
