import { describe, expect, test } from 'vitest';
import { hash, link, made, once, update, updates } from '../../support/plan-merging.js';

const [OLD, MINE, NEW, BOTH] = ['a 1|one|two|b 1|', 'a 2|one|two|b 1|', 'a 1|one|two|b 2|', 'a 2|one|two|b 2|'];
const RENAMED = ['(removed a)', 'renamed b from a'];
const EDITED = 'kept a: the config dropped it, but you edited it';
/** The config made `a`, and now makes `b`. */
const renamed = (base, ours, theirs, more) => ({ base: { a: base }, ours, theirs: { b: theirs }, ...more });

describe('a file that the config renamed', () => {
  const from = (source, content) => made(content, { source });
  // biome-ignore format: a table
  updates([
    ['moves', renamed(OLD, { a: OLD }, OLD), RENAMED, { b: OLD }],
    ['takes your edits along', renamed(OLD, { a: MINE }, OLD), RENAMED, { b: MINE }],
    ['takes them along without the earlier version', renamed(OLD, { a: MINE }, OLD, { isBaseLost: true }), RENAMED, { b: MINE }],
    ['is merged if both changed it', renamed(OLD, { a: MINE }, NEW), RENAMED, { b: BOTH }],
    ['is known by the earlier version, whatever you added', renamed(OLD, { a: `v|w|x|y|z|${OLD}` }, NEW), RENAMED, { b: `v|w|x|y|z|${NEW}` }],
    ['is known by yours without the earlier version', renamed(OLD, { a: MINE }, NEW, { isBaseLost: true }), ['(removed a)', "conflict b from a: you edited it, and the earlier version is not at hand; the config's is in b.from-config", 'created b.from-config'], { b: MINE, 'b.from-config': NEW }],
    ['gets markers under its new name', renamed(OLD, { a: 'a 1|one|two|b 3|' }, NEW), ['(removed a)', 'conflict b from a: you and the config both changed the same lines'], { b: 'a 1|one|two|<<|b 3|==|b 2|>>|' }],
    ['is simply replaced if it changed and you left it', renamed(OLD, { a: OLD }, NEW), ['removed a', 'created b'], { b: NEW }],
    ['stays deleted', renamed(OLD, {}, OLD), ['kept b: you deleted it as a']],
    ['is another file if it shares too little', renamed(OLD, { a: MINE }, 'other|'), [EDITED, 'created b'], { a: MINE, b: 'other|' }],
    ['is known by its template, however it changed', renamed(from('t', 'x|'), { a: 'y|' }, from('t', 'z|')), ['(removed a)', 'conflict b from a: you and the config both changed the same lines'], { b: '<<|y|==|z|>>|' }],
    ['is not known by a template that now makes two', { base: { a: from('t', 'x|') }, ours: { a: 'y|' }, theirs: { b: from('t', 'v|'), c: from('t', 'w|') } }, [EDITED, 'created b', 'created c'], { a: 'y|', b: 'v|', c: 'w|' }],
    ['is not known by a template that made two', { base: { a: from('t', 'x|'), c: from('t', 'w|') }, ours: { a: 'y|' }, theirs: { b: from('t', 'v|') } }, [EDITED, 'created b'], { a: 'y|', b: 'v|' }],
    ['does not take the place of a file of yours', renamed(OLD, { a: MINE, b: OLD }, OLD), [EDITED, 'identical b']],
    ['does not become a link', renamed(from('t', OLD), { a: MINE }, from('t', link('x'))), [EDITED, 'created b'], { a: MINE, b: link('x') }],
    ['is not one that the config had all along', { base: { a: OLD, b: 'x|' }, ours: { a: MINE }, theirs: { b: OLD } }, [EDITED, 'kept b: you deleted it']],
    ['stays if you had it first', renamed(OLD, { a: OLD }, OLD, { record: { found: ['a'] } }), ['kept a: the config dropped it, but it was there before or another config has it', 'created b'], { a: OLD, b: OLD }],
    ['takes its empty folder along', { base: { 'x/a': OLD }, ours: { 'x/a': MINE }, theirs: { b: OLD } }, ['(removed x/a)', 'removed x', 'renamed b from x/a'], { b: MINE }],
    ['stays where it is if a file of yours is in the way', { base: { a: OLD }, ours: { a: MINE, x: '' }, theirs: { 'x/a': OLD } }, ['conflict x/a: not written, as x is no folder; move that away and update again', 'kept a: x/a could not be written']],
    ['stays where it is if the project ignores it', renamed(OLD, { a: OLD }, OLD, { record: { ignored: ['a'] } }), ['kept a: the config dropped it, but this project ignores it', 'kept b: this project ignores it']],
    ['stays where it is if the new name is ignored', renamed(OLD, { a: OLD }, OLD, { record: { ignored: ['b'] } }), ['kept a: the config dropped it, but this project ignores it', 'kept b: this project ignores it']],
    ['moves with its content if it is made once', renamed(once(OLD), { a: 'mine|' }, once(OLD)), RENAMED, { b: 'mine|' }],
    ['moves if it is made once and binary', renamed(once('\0a'), { a: '\0b' }, once('\0a')), RENAMED, { b: '\0b' }],
    ['stays put while other removals go ahead', { base: { a: OLD, z: 'z|' }, ours: { a: MINE, x: '', z: 'z|' }, theirs: { 'x/a': OLD } }, ['removed z', 'conflict x/a: not written, as x is no folder; move that away and update again', 'kept a: x/a could not be written'], { a: MINE, x: '' }],
    ['gets no update on the way if it is made once', renamed(once(OLD), { a: MINE }, once(NEW)), RENAMED, { b: MINE }],
    ['stays deleted if it is made once', renamed(once(OLD), {}, once(OLD)), ['kept b: you deleted it as a']],
    ['does not move from once to a file that is updated', renamed(once(OLD), { a: MINE }, OLD), ['created b'], { a: MINE, b: OLD }],
    ['does not move if you kept your own', renamed(OLD, { a: MINE }, once(OLD), { record: { files: { a: 'once' } } }), ['created b'], { a: MINE, b: OLD }],
    ['is mentioned if it is made once and only its name fits', { base: { a: once(OLD) }, ours: { a: MINE }, theirs: { 'x/a': once('other|') } }, ['kept a: it stays where it is, though the config now makes x/a', 'created x/a'], { a: MINE, 'x/a': 'other|' }],
    ['is not mentioned then if you deleted it', { base: { a: once(OLD) }, theirs: { 'x/a': once('other|') } }, ['created x/a'], { 'x/a': 'other|' }],
  ]);

  test.each([
    ['a', ['a', 'b']],
    ['b', ['b']],
  ])('with %s ignored, is ignored as %j from then on', (path, expected) => {
    expect(update(renamed(OLD, { a: OLD }, OLD, { record: { ignored: [path] } })).tracked.ignored).toEqual(expected);
  });

  test('takes along what the record says that a command did to it', () => {
    const { tracked } = update(renamed(OLD, {}, OLD, { record: { asLeft: { a: 'removed' } } }));
    expect(tracked.asLeft.get('b')).toEqual({ how: 'removed', isMoved: false, isUnsure: false });
  });
});

describe('a file that you moved', () => {
  const moved = (ours, theirs, more) => ({ base: { a: OLD }, ours, theirs, record: { moved: { a: 'm' }, ...more } });
  // biome-ignore format: a table
  updates([
    ['gets the change where it is now', moved({ m: MINE }, { a: NEW }), ["merged m: the config's a"], { m: BOTH }],
    ['gets markers there', moved({ m: 'a 1|one|two|b 3|' }, { a: NEW }), ["conflict m: the config's a; you and the config both changed the same lines"], { m: 'a 1|one|two|<<|b 3|==|b 2|>>|' }],
    ['stays there when the config renames it', moved({ m: OLD }, { b: NEW }), ["updated m: the config's b"], { m: NEW }],
    ['needs nothing when the config only renames it', moved({ m: MINE }, { b: OLD }), []],
    ['is merged when the config makes the same move', moved({ m: MINE }, { m: NEW }), ['merged m'], { m: BOTH }],
    ['is yours there if you had kept your own', moved({ m: MINE }, { m: once(NEW) }, { files: { a: 'once' } }), ['kept m: you have your own']],
    ['is kept when the config drops it', moved({ m: OLD }, {}), ['kept m: the config dropped it, but you moved it']],
    ['needs nothing if it is made once and the config makes the same move', { ...moved({ m: MINE }, { m: once(NEW) }), base: { a: once(OLD) } }, []],
    ['is named by its place when it is ignored', moved({ m: OLD }, { a: NEW }, { ignored: ['m'] }), ['kept m: this project ignores it']],
    ['is no longer followed once the config has a file in its place', moved({ m: 'x|' }, { a: NEW, m: 'x|' }), ['kept a: you deleted it', 'identical m']],
  ]);

  test.each([
    ['under the new name that the config gives it', { b: NEW }, 'b', 'm'],
    ['no longer once the config has it there too', { m: NEW }, 'm', undefined],
  ])('is recorded as moved %s', (_, theirs, path, place) => {
    const { tracked, changes } = update(moved({ m: MINE }, theirs));
    expect(tracked.describe({ [path]: hash(NEW) }).moved).toEqual(place && { [path]: place });
    expect(changes.map(({ planned }) => planned)).toEqual([place && path]);
  });
});
