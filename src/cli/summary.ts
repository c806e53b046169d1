import { relative } from 'node:path';
import { pathInside } from '../base/disk.js';
import { quoteCommand, usersShell } from '../base/escaping.js';
import type { FileOutcome, FileStatus, Outcome } from '../base/outcome.js';
import { count } from '../base/wording.js';
import { hasRecord } from '../operations/find-projects.js';
import { changesDisk } from '../tree/changes.js';
import type { Colour, Output, Span } from './output.js';

const STATUS_COLOURS: Record<FileStatus, Colour> = {
  created: 'green',
  updated: 'green',
  merged: 'cyan',
  renamed: 'cyan',
  edited: 'cyan',
  overwritten: 'yellow',
  removed: 'yellow',
  kept: 'yellow',
  conflict: 'red',
  differs: 'yellow',
  missing: 'yellow',
  resolved: 'green',
  restored: 'green',
  ignored: 'yellow',
  identical: 'dim',
};
const MOST_LISTED = 25;

export function diffColour(line: string): Colour | undefined {
  if (/^(\+\+\+|---) /.test(line)) return 'bold';
  return ({ '+': 'green', '-': 'red', '@': 'cyan' } as const)[line[0] as '+'];
}

export function nameOfFolder(path: string): string {
  const near = relative(process.cwd(), path);
  if (/^\.\.([\\/]\.\.)*$/.test(near)) return path;
  return near === '' ? 'this folder' : near.startsWith('..') && near.length > path.length ? path : near;
}

/** The command as it has to be typed from here, for one that only works within its project. */
export function commandIn(target: string, command: string): string {
  const isInside =
    pathInside(target, process.cwd()) !== undefined && (target === process.cwd() || !hasRecord(process.cwd()));
  // The PowerShell that comes with Windows has no &&.
  const then = usersShell() === 'powershell' ? ';' : ' &&';
  return `${isInside ? '' : `${quoteCommand(['cd', nameOfFolder(target)])}${then} `}projectsetup ${command}`;
}

type Followed = Pick<Outcome, 'source' | 'pinned' | 'otherConfigs'>;

export function printPin(first: Followed, output: Output, hasOthers = first.otherConfigs !== undefined): void {
  for (const { pinned, source } of [first, ...(first.otherConfigs ?? [])]) {
    if (!pinned) continue;
    const which = hasOthers
      ? ['--source', source.url ?? '', ...(source.subdir ? ['--subdir', source.subdir] : [])]
      : [];
    output.say(
      ['yellow', 'This project is pinned'],
      ` to ${pinned}, so later commits of ${hasOthers ? source.url : 'the config'} do not arrive. To move on:`,
    );
    const command = quoteCommand(['projectsetup', 'update', ...which, '--branch', 'HEAD']);
    output.say(`  ${command}   (or a branch, a later tag, or a range such as semver:^1)`);
  }
}

export function nameOfSources({ source, otherConfigs = [] }: Followed): string {
  return [source, ...otherConfigs.map((each) => each.source)].map(nameOfSource).join(' and ');
}

export function nameOfSource({ url, ref, dir, commit }: Outcome['source']): string {
  return url === undefined ? `${dir}` : `${url}${ref && ref !== commit ? `#${ref}` : ''} (${commit?.slice(0, 7)})`;
}

/** "12 created, 1 kept". */
export function tally(files: FileOutcome[]): string {
  const counted = Object.keys(STATUS_COLOURS).flatMap((status) => {
    const { length } = files.filter((file) => file.status === status);
    return length === 0 ? [] : [`${length} ${{ conflict: 'in conflict', differs: 'different' }[status] ?? status}`];
  });
  return counted.join(', ');
}

/** Lists files and commands. After a real run, a long list of plain creations is cut short. */
export function printChanges({ files, commands, dryRun, due = [] }: Outcome, output: Output): void {
  const print = (...spans: Span[]): void => (dryRun ? output.show(...spans) : output.say(...spans));
  const listsAll = dryRun || output.mode.verbose;
  const isRoutine = ({ status }: FileOutcome): boolean => status === 'created' || status === 'updated';
  const listed = files.filter((file) => listsAll || file.status !== 'identical');
  const routine = listed.filter(isRoutine);
  const hidden = new Set(listsAll || routine.length <= MOST_LISTED ? [] : routine.slice(MOST_LISTED - 5));
  for (const { path, status, reason, from, decisions = [] } of listed.filter((file) => !hidden.has(file))) {
    const notes = [from && `from ${from}`, reason].filter(Boolean).join('; ');
    print('  ', [STATUS_COLOURS[status], status.padEnd(12)], path, ['dim', notes && `  (${notes})`]);
    for (const decision of decisions) print(['dim', `${' '.repeat(16)}${decision}`]);
  }
  if (hidden.size > 0) print(['dim', `  … and ${hidden.size} more (--verbose lists all)`]);
  const labels = { planned: 'run', done: 'ran', failed: 'failed', skipped: 'skipped' };
  for (const { args, cwd, status } of commands) {
    print('  ', [status === 'failed' ? 'red' : 'cyan', labels[status].padEnd(12)], quoteCommand(args), [
      'dim',
      cwd === '.' ? '' : `  (in ${cwd})`,
    ]);
  }
  for (const { label, reason } of due)
    print('  ', ['yellow', 'due'.padEnd(12)], label, ['dim', reason ? `  (${reason})` : '']);
  for (const { diff } of files) if (diff) output.content(`\n${diff}`, diffColour);
}

export function printSetup(outcome: Outcome, output: Output): void {
  const { files, dryRun, target, outro, due } = outcome;
  const folder = nameOfFolder(target);
  output.say();
  if (dryRun) output.show(['bold', `Dry run: this is what would happen in ${folder}.`]);
  printChanges(outcome, output);
  if (files.length > 0) output.say();
  if (dryRun) {
    const hasConflicts = files.some((file) => file.status === 'conflict');
    output.say(
      'Nothing was written.',
      hasConflicts ? ' For the conflicts, a real run asks, or takes --force or --skip-existing.' : '',
    );
    return;
  }
  const result = files.some(changesDisk) ? `${count(files.length, 'file')}: ${tally(files)}.` : 'No file changed.';
  const isPlain = files.length > 0 && files.every((file) => file.status === 'created');
  output.say(
    due ? ['yellow', `Not finished in ${folder}. `] : ['green', `Done in ${folder}. `],
    isPlain ? `${count(files.length, 'file')} created.` : result,
  );
  if (outro) output.say(`\n${outro.trimEnd()}`);
}
