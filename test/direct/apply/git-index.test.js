import { expect, test } from 'vitest';
import { GitSync } from '../../../src/apply/git-sync.ts';
import { Project } from '../../../src/apply/project.ts';
import { FOLDER, file, link, listening, withMarkers, workplace } from '../../support/applying.js';
import { writeTree } from '../../support/sandbox.js';

const MARKED = withMarkers('mine\n', 'theirs\n');
const SIDES = { base: file('base\n'), theirs: file('theirs\n') };
const terminal = () => listening({ interactive: true });

function repository(files = { a: 'mine\n' }, isAbove = false) {
  const place = workplace(files, 'repository/app');
  place.commitAll(isAbove ? place.path('..') : place.root);
  const sync = (changes, reporter = terminal()) => new GitSync(new Project(place.root), changes, reporter);
  return {
    ...place,
    sync,
    /** Each entry as `<stage> <path>`. */
    index: () =>
      place
        .git('ls-files', '--stage')
        .replace(/^\w+ \w+ (\d)\t/gm, '$1 ')
        .split('\n'),
    /** Puts markers into `paths`, as an update does. */
    async clash(paths, more, reporter) {
      const marked = Object.fromEntries(paths.map((path) => [path, MARKED]));
      const { changes } = place.writing(marked, { status: 'conflict', sides: SIDES, ...more });
      const git = sync(changes, reporter);
      place.write(marked);
      await git.afterSteps(changes);
    },
  };
}

test('in a terminal a conflict gets its three sides in the index, also in a folder of the repository', async () => {
  const place = repository({ a: 'mine\n', b: 'other' }, true);
  await place.clash(['a']);
  expect(place.index()).toEqual(['1 a', '2 a', '3 a', '0 b']);
  expect(place.git('show', ':1:./a', ':2:./a', ':3:./a')).toBe('base\nmine\ntheirs');
});

test('a conflict without a base has two sides', async () => {
  const place = repository();
  await place.clash(['a'], { sides: { theirs: SIDES.theirs } });
  expect(place.index()).toEqual(['2 a', '3 a']);
});

test.each([
  ["is a script's", {}, listening()],
  ['holds a secret', { secret: true }],
  ['was renamed', { from: 'b' }],
  ['has no sides', { sides: undefined }],
  ['is with a link', { sides: { ...SIDES, theirs: link('b') } }],
  ['has no side of yours', { before: undefined }],
])('the index is left alone for a conflict that %s', async (_, more, reporter) => {
  const place = repository();
  await place.clash(['a'], more, reporter);
  expect([place.index(), place.stored()]).toEqual([['0 a'], {}]);
});

test('a file that is staged or not tracked is not marked', async () => {
  const place = repository({ a: 'mine\n', staged: 'old' });
  place.write({ staged: 'new', untracked: 'new' });
  place.git('add', 'staged');
  await place.clash(['a', 'staged', 'untracked']);
  expect(place.index()).toEqual(['1 a', '2 a', '3 a', '0 staged']);
});

test('a file is found among more than a hundred', async () => {
  const place = repository();
  await place.clash(['a', ...Array.from({ length: 100 }, (_, index) => `new-${index}`)]);
  expect(place.index()).toEqual(['1 a', '2 a', '3 a']);
});

test('the marking goes from the files that are settled, also of an earlier run', async () => {
  const place = repository({ a: 'mine\n', b: 'mine\n', c: 'mine\n' });
  await place.clash(['a', 'b']);
  await place.clash(['c']);
  place.write({ a: 'settled', c: 'settled' });
  const reporter = terminal();
  await place.sync([], reporter).afterWrite(false);
  expect([place.index(), reporter.warnings]).toEqual([['0 a', '1 b', '2 b', '3 b', '0 c'], []]);
  expect(place.git('show', ':a')).toBe('mine');
});

test('what you have staged since stays', async () => {
  const place = repository();
  await place.clash(['a']);
  place.write({ a: 'settled' });
  place.git('add', 'a');
  await place.sync([]).afterWrite(false);
  expect(place.git('show', ':a')).toBe('settled');
});

test('a file that you have taken out of the index stays out', async () => {
  const place = repository({ a: 'mine\n', b: '' });
  await place.clash(['a']);
  place.git('rm', '--force', 'a');
  await place.sync([]).afterWrite(false);
  expect(place.index()).toEqual(['0 b']);
});

test('only an undo in a terminal marks a file again, with its latest sides', async () => {
  const place = repository();
  for (const theirs of ['first', 'latest']) {
    await place.clash(['a'], { sides: { ...SIDES, theirs: file(theirs) } });
    place.git('reset', '--hard');
  }
  place.write({ a: MARKED });
  await place.sync([]).afterWrite(false);
  await place.sync([], listening()).afterWrite(true);
  expect(place.index()).toEqual(['0 a']);
  await place.sync([]).afterWrite(true);
  expect([place.index(), place.git('show', ':3:a')]).toEqual([['1 a', '2 a', '3 a'], 'latest']);
});

test('an index that is in use is only mentioned when it had to change', async () => {
  const [place, reporter] = [repository(), terminal()];
  await place.clash(['a']);
  place.write({ '.git/index.lock': '' });
  await place.sync([], reporter).afterWrite(false);
  expect(reporter.warnings).toEqual([]);
  place.write({ a: 'settled' });
  await place.sync([], reporter).afterWrite(false);
  expect(reporter.warnings).toEqual([
    'git still lists settled files as unmerged, as its index is in use. "git add" them.',
  ]);
});

test('a project needs no repository, also if it had one', async () => {
  const [place, reporter] = [repository(), terminal()];
  await place.clash(['a']);
  place.write({ '.git': null });
  await place.clash(['a'], { after: file(MARKED, { executable: true }) }, reporter);
  await place.sync([], reporter).afterWrite(false);
  expect([place.files(), reporter.warnings]).toEqual([{ a: MARKED }, []]);
});

const [PLAIN, SCRIPT] = [file('', { executable: false }), file('', { executable: true })];
const BITS = [
  { path: 'new', status: 'created', after: SCRIPT },
  { path: 'gained', status: 'updated', before: PLAIN, after: SCRIPT },
  { path: 'renamed', status: 'renamed', from: 'old', before: SCRIPT, after: SCRIPT },
  { path: 'known', status: 'updated', before: PLAIN, after: SCRIPT },
  { path: 'had', status: 'updated', before: SCRIPT, after: SCRIPT },
  { path: 'kept', status: 'kept', before: PLAIN, after: SCRIPT },
  { path: 'plain', status: 'created', after: PLAIN },
  { path: 'folder', status: 'created', after: FOLDER },
];

test.each([
  ['does not look at them', 'fileMode = no', BITS, ['git add --chmod=+x -- new gained renamed']],
  ['has them already', 'fileMode = no', BITS.slice(3), []],
  ['looks at them', 'fileMode = true', BITS, []],
  ['has no such setting', '', BITS, []],
])('the command that keeps new execute bits, where git %s', async (_, setting, changes, commands) => {
  const [place, reporter] = [repository({ known: '', gained: '' }), listening()];
  place.git('update-index', '--chmod=+x', 'known');
  writeTree(place.top, { gitconfig: `[core]\n${setting}\n` });
  await place.sync(changes, reporter).afterSteps(changes);
  expect(reporter.warnings.map((warning) => warning.replaceAll(/["']/g, ''))).toEqual(
    commands.map(
      (command) => `git does not notice execute bits here. To keep the new ones, run in the project: ${command}`,
    ),
  );
});
