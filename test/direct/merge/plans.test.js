import { describe, expect, test } from 'vitest';
import { FOLDER } from '../../../src/tree/item.ts';
import {
  CODE,
  edited,
  file,
  hash,
  inject,
  link,
  made,
  mergeIn,
  once,
  script,
  update,
  updates,
  versions,
} from '../../support/plan-merging.js';

const [OLD, MINE, NEW, BOTH] = ['a 1|-|b 1|', 'a 2|-|b 1|', 'a 1|-|b 2|', 'a 2|-|b 2|'];
const SAMPLE = 'one two|three four|five six|seven eight|';
const lost = { isBaseLost: true };
const asMade = (first, again, next) => versions('a', again, first, next, { record: { files: { a: hash(first) } } });

describe('a file that the config changed', () => {
  // biome-ignore format: a table
  updates([
    ['is replaced if you left it', versions('a', OLD, OLD, NEW), ['updated a'], { a: NEW }],
    ['keeps the line ends of your checkout', versions('a', 'x|', 'x\r|', 'y|'), ['updated a'], { a: 'y\r|' }],
    ['is replaced if you left it, though the year has changed', asMade('(c) 2025 Old|', '(c) 2026 Old|', '(c) 2026 New|'), ['updated a'], { a: '(c) 2026 New|' }],
    ['is replaced if you left it, though the time has changed', asMade('at 2025-01-02T03:04:05.006Z|', 'at 2026-02-03T04:05:06.007Z|', 'at 2026-02-03T04:05:06.009Z|'), ['updated a'], { a: 'at 2026-02-03T04:05:06.009Z|' }],
    ['is replaced if you left it, though an answer is now quoted otherwise', asMade('t = A &amp; "B"|', 't = "A & \\"B\\""|', 't = C|'), ['updated a'], { a: 't = C|' }],
    ['gets markers if you left it, but it holds a random number', asMade('key 1025|', 'key 1026|', 'key 1027|'), ['conflict a: the config cannot make these lines again as it first did, as with a random value'], { a: '<<|key 1025|==|key 1027|>>|' }],
    ['is merged if you changed it too', versions('a', OLD, MINE, NEW), ['merged a'], { a: BOTH }],
    ['gets markers where both changed one line', versions('a', 'x|', 'y|', 'z|'), ['conflict a: you and the config both changed the same lines'], { a: '<<|y|==|z|>>|' }],
    ['needs nothing if you made the same change', versions('a', OLD, NEW, NEW), []],
    ['needs nothing if you made that change and more', versions('a', OLD, BOTH, NEW), []],
    ['stays deleted', versions('a', OLD, undefined, NEW), ['kept a: you deleted it']],
    ['stays away if the project never had it', versions('a', OLD, undefined, NEW, { record: { asLeft: { a: 'missing' } } }), ['kept a: this project never had it']],
    ['stays away if a command removed it', versions('a', OLD, undefined, NEW, { record: { asLeft: { a: 'removed' } } }), ["kept a: the config's own commands removed it"]],
    ['stays yours if you rewrote it', versions('a', SAMPLE, 'all new|', `${SAMPLE}nine|`), ['kept a: you rewrote it, so it is yours']],
    ['stays yours if it is a lock file', versions('yarn.lock', OLD, MINE, NEW), ['kept yarn.lock: you and the config both changed this lock file; an install brings it up to date']],
    ['is replaced if it is a lock file that you left', versions('yarn.lock', OLD, OLD, NEW), ['updated yarn.lock'], { 'yarn.lock': NEW }],
    ['is replaced if it is binary and you left it', versions('a', '\0a', '\0a', '\0b'), ['updated a'], { a: '\0b' }],
    ['is put beside yours if it is binary', versions('a', '\0a', '\0b', '\0c'), ["conflict a: you and the config both changed it, and it is not text; the config's is in a.from-config", 'created a.from-config'], { a: '\0b', 'a.from-config': '\0c' }],
    ['takes a free name beside yours', { ...versions('a', '\0a', '', '\0c'), ours: { a: '\0b', 'a.from-config': 'x', 'a.from-config-2': 'y' } }, ["conflict a: it is still in conflict; the config's is in a.from-config-3", 'created a.from-config-3'], { a: '\0b', 'a.from-config': 'x', 'a.from-config-2': 'y', 'a.from-config-3': '\0c' }],
    ['is not put beside yours twice', { ...versions('a', '\0a', '', '\0c'), ours: { a: '\0b', 'a.from-config': '\0c' } }, ["conflict a: it is still in conflict; the config's is in a.from-config", 'created a.from-config']],
    ['is replaced if it is a link', versions('a', link('x'), link('x'), link('y')), ['updated a'], { a: link('y') }],
    ['becomes a link', versions('a', script('x'), script('x'), link('y')), ['updated a'], { a: link('y') }],
    ['becomes a file', versions('a', link('y'), link('y'), script('x')), ['updated a'], { a: script('x') }],
    ['is left alone if the project ignores it', versions('a', OLD, OLD, NEW, { record: { ignored: ['a'] } }), ['kept a: this project ignores it']],
    ['is replaced without the earlier version if you left it', versions('a', OLD, OLD, NEW, lost), ['updated a'], { a: NEW }],
    ['is put beside your edited one without the earlier version', versions('a', OLD, MINE, NEW, lost), ["conflict a: you edited it, and the earlier version is not at hand; the config's is in a.from-config", 'created a.from-config'], { a: MINE, 'a.from-config': NEW }],
    ['is replaced if it holds a secret and is as it was made', versions('a', made(OLD, { secret: true }), OLD, made(NEW, { secret: true })), ['updated a'], { a: NEW }],
  ]);

  test('with markers comes with the number of hunks and the versions that were merged', () => {
    const [{ hunks, sides, before }] = update(versions('a', 'x|', 'y|', 'z|')).changes;
    expect([hunks, sides, before]).toEqual([1, { base: file('x|'), theirs: file('z|') }, file('y|')]);
  });

  test('that merges cleanly has no hunks, sides or decisions', () => {
    expect(update(versions('a', OLD, MINE, NEW)).changes).toEqual([
      { path: 'a', status: 'merged', before: file(MINE), after: file(BOTH), secret: false },
    ]);
  });

  test.each([
    ['kept', '^3.0.0', "dependencies.a: your ^3.0.0 stays, as the config's ^2.0.0 is no higher"],
    ['merged', '^1.5.0', "dependencies.a: the config's ^2.0.0 replaces your lower ^1.5.0"],
  ])('is reported as %s, with the decision, when yours is %s', (status, yours, decision) => {
    const files = ['^1.0.0', yours, '^2.0.0'].map((range) => `{"dependencies":{"a":"${range}"}}`);
    expect(update(versions('package.json', ...files)).changes).toMatchObject([{ status, decisions: [decision] }]);
  });
});

describe('permissions', () => {
  const closed = (content) => file(content, { mode: 0o600 });
  // biome-ignore format: a table
  updates([
    ['your execute bit outlives a new text', versions('a', OLD, script(OLD), NEW), ['updated a'], { a: script(NEW) }],
    ['your execute bit outlives a merge', versions('a', OLD, script(MINE), NEW), ['merged a'], { a: script(BOTH) }],
    ['a bit that you took away stays away', versions('a', script(OLD), OLD, script(NEW)), ['updated a'], { a: NEW }],
    ['a new execute bit reaches your edited file', versions('a', OLD, MINE, script(OLD)), ['updated a'], { a: script(MINE) }],
    ['a new execute bit arrives without the earlier version', versions('a', OLD, MINE, script(OLD), lost), ['updated a'], { a: script(MINE) }],
    ['your bit stays without the earlier version', versions('a', OLD, script(OLD), NEW, lost), ['updated a'], { a: script(NEW) }],
    ['a bit that the config takes away goes', versions('a', script(OLD), script(OLD), OLD), ['updated a'], { a: OLD }],
    ['a new bit arrives where the merge changes no text', versions('a', OLD, BOTH, script(NEW)), ['merged a'], { a: script(BOTH) }],
    ['a script that the merge does not change is not reported', versions('a', script(OLD), script(BOTH), script(NEW)), []],
    ['exact permissions arrive where the merge changes no text', versions('a', OLD, BOTH, closed(NEW)), ['merged a'], { a: closed(BOTH) }],
    ['a new bit reaches a file that you rewrote', versions('a', SAMPLE, 'all new|', script(`${SAMPLE}nine|`)), ['updated a: you rewrote it, so it is yours'], { a: script('all new|') }],
  ]);

  test('a bit is taken away in so many words, as leaving it out would keep it', () => {
    expect(update(versions('a', script(OLD), script(OLD), OLD)).changes[0].after.executable).toBe(false);
  });
});

describe('a file that the config added', () => {
  const added = (ours, theirs, more) => versions('a', undefined, ours, theirs, more);
  // biome-ignore format: a table
  updates([
    ['is created', added(undefined, NEW), ['created a'], { a: NEW }],
    ['needs nothing if yours is the same', added(NEW, NEW), ['identical a']],
    ['gets markers if you have another', added('x|', 'y|'), ['conflict a: you and the config both added it'], { a: '<<|x|==|y|>>|' }],
    ['is merged by key if it holds data', versions('.env', undefined, 'A=1|', 'A=1|B=1|'), ['merged .env'], { '.env': 'A=1|B=1|' }],
    ['replaces yours with --force', added('x|', 'y|', { existing: 'overwrite' }), ['overwritten a'], { a: 'y|' }],
    ['leaves yours with --skip-existing', added('x|', 'y|', { existing: 'keep' }), ['kept a: you chose to keep yours']],
    ['leaves yours if it is made once', added('x|', once('y|'), { existing: 'overwrite' }), ['kept a: you have your own']],
    ['does not replace a folder, even with --force', { ours: { 'a/b': 'x' }, theirs: { a: 'y' }, existing: 'overwrite' }, ["conflict a: you and the config both added it, and it is not text; the config's is in a.from-config", 'created a.from-config'], { 'a/b': 'x', 'a.from-config': 'y' }],
    ['is not written below a file of yours', { ours: { a: 'x' }, theirs: { 'a/b/c': 'y' } }, ['conflict a/b/c: not written, as a is no folder; move that away and update again']],
    ['is written once the way is free', added(undefined, NEW, { base: { a: NEW }, record: { files: {}, conflicts: ['a'] } }), ['created a'], { a: NEW }],
    ['stays away if it was yours and you deleted it', added(undefined, NEW, { record: { edited: { a: {} } } }), ['kept a: you deleted it']],
    ['is not created if the project ignores it', added(undefined, NEW, { record: { ignored: ['a'] } }), ['kept a: this project ignores it']],
    ['is not mentioned if it is an ignored folder', added(undefined, FOLDER, { record: { ignored: ['a'] } }), []],
    ['is merged if the record lacks it but the earlier plan has it', versions('a', OLD, MINE, NEW, { record: { files: {} } }), ['merged a'], { a: BOTH }],
    ['gets markers if the config only edited yours before', versions('a', edited('x|', [inject('x')]), 'x|', 'y|'), ['conflict a: you and the config both added it'], { a: '<<|x|==|y|>>|' }],
  ]);

  test('is left for the next update when it cannot be written', () => {
    expect(update({ ours: { a: 'x' }, theirs: { 'a/b': 'y' } }).changes).toMatchObject([{ blocked: true }]);
  });
});

describe('a file that the config dropped', () => {
  const dropped = (ours, more) => versions('a', OLD, ours, undefined, more);
  // biome-ignore format: a table
  updates([
    ['is removed if you left it', dropped(OLD), ['removed a'], {}],
    ['is removed without the earlier version too', dropped(OLD, lost), ['removed a'], {}],
    ['is kept if you may have changed it while a command ran', dropped(MINE, { record: { asLeft: { a: `changed ${hash(MINE)} unsure` } } }), ['kept a: the config dropped it, but you or one of its commands changed it']],
    ['is removed if only a command changed it', dropped(MINE, { record: { asLeft: { a: `changed ${hash(MINE)}` } } }), ['removed a'], {}],
    ['is kept if you edited it', dropped(MINE), ['kept a: the config dropped it, but you edited it']],
    ['is kept if you edited it and the earlier version is gone', dropped(MINE, lost), ['kept a: the config dropped it, but you edited it']],
    ['needs nothing if you deleted it', dropped(undefined), []],
    ['is kept if you had it first', dropped(OLD, { record: { found: ['a'] } }), ['kept a: the config dropped it, but it was there before or another config has it']],
    ['is kept if the project ignores it', dropped(OLD, { record: { ignored: ['a'] } }), ['kept a: the config dropped it, but this project ignores it']],
    ['is not mentioned if it is ignored and gone', dropped(undefined, { record: { ignored: ['a'] } }), []],
    ['is kept if it holds a secret', dropped(MINE, { base: { a: made(OLD, { secret: true }) } }), ['kept a: the config dropped it, but it holds a secret']],
    ['is removed with its secret if it is known to be as it was made', dropped(OLD, { base: { a: made(OLD, { secret: true }) } }), ['removed a'], {}],
    ['is left if the earlier plan did not make it either', { ours: { a: OLD }, record: { files: { a: hash(OLD) } } }, []],
    ['takes its empty folders along', versions('x/y/a', OLD, OLD), ['removed x/y/a', 'removed x/y', 'removed x'], {}],
    ['leaves a folder that holds a file of yours', { base: { 'x/a': OLD }, ours: { 'x/a': OLD, 'x/b': '' } }, ['removed x/a'], { 'x/b': '' }],
    ['leaves a folder that the config still makes', { base: { x: FOLDER, 'x/a': OLD }, ours: { 'x/a': OLD }, theirs: { x: FOLDER } }, ['removed x/a'], { x: FOLDER }],
    ['goes before its folder, which goes once', { base: { x: FOLDER, 'x/a': OLD }, ours: { 'x/a': OLD } }, ['removed x/a', 'removed x'], {}],
    ['is removed if it is an empty folder', versions('x', FOLDER, FOLDER), ['removed x'], {}],
    ['stays if it is a folder that you filled', { base: { x: FOLDER }, ours: { 'x/b': '' } }, []],
    ['makes room for a file in place of its folder', { base: { 'x/a': OLD }, ours: { 'x/a': OLD }, theirs: { x: 'new' } }, ['removed x/a', 'removed x', 'created x'], { x: 'new' }],
    ['makes room for a folder', { base: { x: OLD }, ours: { x: OLD }, theirs: { 'x/a': 'new' } }, ['removed x', 'created x/a'], { 'x/a': 'new' }],
  ]);
});

describe('a file that is made once', () => {
  const later = { task: 'later' };
  const extended = (ours, ...edits) => versions('a', once(OLD), ours, once(NEW, { edits }));
  const refused = ['kept a: it is your file, and the edit by "later" could not be made in it'];
  // biome-ignore format: a table
  updates([
    ['is never updated', extended(OLD), []],
    ['stays when the config drops it', versions('a', once(OLD), OLD), []],
    ["takes the edits of a new task, and not an old one's", extended('x|', inject('old'), inject('new', later)), ['edited a'], { a: 'x|new|' }],
    ['takes the keys of a new task', versions('a.json', once('{}'), '{"u":1}', once('{}', { edits: [mergeIn({ u: 2 }, later)] })), ['edited a.json'], { 'a.json': '{"u":2}' }],
    ['needs nothing if it holds the new lines', extended('new|', inject('new', later)), []],
    ['stays as it is if it lacks the anchor', extended('x|', inject('new', { ...later, place: { after: 'gone' } })), refused],
    ['stays as it is if one of the edits is code', extended('x|', inject('new', later), { ...CODE, ...later }), refused],
    ['stays deleted', extended(undefined, inject('new', later)), refused],
  ]);
});

describe("what the config's commands did", () => {
  const left = (how, content, more) => ({ record: { asLeft: { a: `${how} ${hash(content)}` } }, ...more });
  // biome-ignore format: a table
  updates([
    ['a file that was only formatted is replaced', versions('a', OLD, 'a  1|-|b 1|', NEW, left('formatted', 'a  1|-|b 1|')), ['updated a'], { a: NEW }],
    ['a change by a command stays', versions('a', OLD, MINE, NEW, left('changed', MINE)), ['updated a'], { a: BOTH }],
    ['a change to the same word conflicts', versions('a', 'x|', 'y|', 'z|', left('changed', 'y|')), ['conflict a: you and the config both changed the same lines'], { a: '<<|y|==|z|>>|' }],
    ['it gives way if a command runs again', versions('a', 'x|', 'y|', 'z|', left('changed', 'y|', { steps: { runAgain: true } })), ["updated a: in place of lines that the config's own commands had changed"], { a: 'z|' }],
    ['your own change never gives way', versions('a', 'x|', 'u|', 'z|', left('changed', 'y|', { steps: { runAgain: true } })), ['conflict a: you and the config both changed the same lines'], { a: '<<|u|==|z|>>|' }],
    ['a line that a formatter changed does not clash', versions('a', 'a=(1)|-|b=(1)|', 'a = (1)|-|b = (2)|', 'a=(3)|-|b=(1)|', left('formatted', 'other')), ['merged a'], { a: 'a=(3)|-|b = (2)|' }],
    ['nor does one that a step may have formatted', versions('a', 'a=(1)|-|b=(1)|', 'a = (1)|-|b = (2)|', 'a=(3)|-|b=(1)|', { steps: { mayFormat: true } }), ['merged a'], { a: 'a=(3)|-|b = (2)|' }],
    ['without such a step, the layout is your edit', versions('a', 'a=(1)|', 'a = (1)|', 'a=(3)|'), ['conflict a: you and the config both changed the same lines'], { a: '<<|a = (1)|==|a=(3)|>>|' }],
    ['a binary file is still put beside yours', versions('a', '\0a', '\0b', '\0c', { steps: { mayFormat: true } }), ["conflict a: you and the config both changed it, and it is not text; the config's is in a.from-config", 'created a.from-config'], { a: '\0b', 'a.from-config': '\0c' }],
  ]);

  test.each([
    ['has the new hash of a file that you did not edit', [OLD, MINE, NEW], MINE, hash(BOTH)],
    ['has no hash of a file that you edited', [OLD, MINE, NEW], 'other', undefined],
    ['has no hash of a file with markers', ['x|', 'y|', 'z|'], 'y|', undefined],
  ])('the record then %s', (_, texts, asLeft, expected) => {
    const { tracked } = update(versions('a', ...texts, left('changed', asLeft)));
    expect([...tracked.asLeft]).toEqual([['a', { how: 'changed', hash: expected, isMoved: false, isUnsure: false }]]);
  });

  test('the record notes nothing of a file that no command touched', () => {
    const { tracked } = update(versions('a', OLD, OLD, NEW));
    expect([...tracked.asLeft, ...tracked.moved]).toEqual([]);
  });
});

describe('a change counts as secret', () => {
  const secret = { record: { secretFiles: ['a'] } };
  test.each([
    ['if the new version holds one', versions('a', OLD, OLD, made(NEW, { secret: true })), [true]],
    ['if the record says so', versions('a', OLD, OLD, NEW, secret), [true]],
    ['when the file is removed', versions('a', OLD, OLD, undefined, secret), [true]],
    ['under its new name', { base: { a: OLD }, ours: { a: OLD }, theirs: { b: OLD }, ...secret }, [true, true]],
    ['in the copy beside it', versions('a', OLD, MINE, NEW, { ...secret, ...lost }), [true, true]],
    [
      'where you moved it',
      {
        ...versions('a', OLD, '', made(NEW, { secret: true })),
        ours: { b: MINE },
        record: { moved: { a: 'b' } },
        ...lost,
      },
      [true, true],
    ],
    ['not otherwise', versions('a', OLD, OLD), [false]],
  ])('%s', (_, situation, expected) => {
    expect(update(situation).changes.map((change) => change.secret)).toEqual(expected);
  });
});

test.each([
  ['', 'updated'],
  [' unsure', 'conflict'],
])(
  'a clash with words that were changed during a command that runs again, noted as "changed%s", is %s',
  (note, status) => {
    const record = { asLeft: { a: `changed ${hash('run shop|')}${note}` } };
    const { changes } = update(
      versions('a', 'run NAME|', 'run shop|', 'run OTHER|', { record, steps: { runAgain: true } }),
    );
    expect(changes).toMatchObject([{ status }]);
  },
);
