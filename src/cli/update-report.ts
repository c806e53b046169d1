import { quoteCommand } from '../base/escaping.js';
import type { FileOutcome, Outcome } from '../base/outcome.js';
import { count } from '../base/wording.js';
import { changesDisk } from '../tree/changes.js';
import type { Output } from './output.js';
import { commandIn, nameOfFolder, nameOfSources, printChanges, printPin, tally } from './summary.js';

const MOST_COMMITS = 15;

export function exitCodeOfUpdate({ files, dryRun }: Outcome): number {
  return !dryRun && files.some(({ status }) => status === 'conflict') ? 3 : 0;
}

export function sumUpUpdate({ files, due = [] }: Outcome): string {
  const parts = [files.some(changesDisk) && tally(files), due.length > 0 && `${count(due.length, 'step')} due`];
  return parts.filter(Boolean).join(', ') || 'up to date';
}

/** `add` and `remove` stay at the project's commit, so they cannot tell whether it is up to date. */
export function printUpdate(outcome: Outcome, output: Output, staysAtCommit = false): void {
  const { files, commands, dryRun, commits = [], migrations = [], offered = [], due, outro } = outcome;
  if (commits.length > 0) output.say(['bold', `${count(commits.length, 'commit')} in the config since last time:`]);
  for (const { commit, subject } of commits.slice(0, MOST_COMMITS))
    output.say('  ', ['yellow', commit.slice(0, 7)], ` ${subject}`);
  if (commits.length > MOST_COMMITS) output.say(['dim', `  … and ${commits.length - MOST_COMMITS} more`]);
  if (migrations.length > 0) output.say(['bold', 'Migrations: '], migrations.join(', '));
  if (files.length + commands.length > 0 || due) {
    output.say();
    printChanges(outcome, output);
    output.say();
  }

  const folder = nameOfFolder(outcome.target);
  if (!files.some(changesDisk) && due)
    output.say(['yellow', 'Not finished: '], `${sumUpUpdate(outcome)} in ${folder}.`);
  else if (!files.some(changesDisk) && staysAtCommit)
    output.say(dryRun ? 'Dry run: no file would change.' : `Done in ${folder}. No file changed.`);
  else if (!files.some(changesDisk)) output.say(['green', 'Up to date'], ` with ${nameOfSources(outcome)}.`);
  else if (dryRun) output.say(`Dry run: ${tally(files)}. Nothing was written.`);
  else
    output.say(
      [due ? 'yellow' : 'green', `${staysAtCommit ? 'Done in' : 'Updated'} ${folder}: `],
      `${sumUpUpdate(outcome)}. "${undoCommand(outcome)}" takes it back.`,
    );
  if (offered.length > 0)
    output.say(`New in the config: ${offered.join(', ')}. Take it with "${commandIn(outcome.target, 'add')}".`);
  if (files.some(({ status, reason }) => status === 'kept' && /^you deleted|never had/.test(reason ?? '')))
    output.say(['dim', '"projectsetup restore <path>" brings a missing file back.']);
  if (!staysAtCommit) printPin(outcome, output);
  if (outro && !dryRun) output.say(`\n${outro.trimEnd()}`);
  printConflicts(outcome, output);
}

export function undoCommand({ target }: Outcome): string {
  return commandIn(target, '').startsWith('cd')
    ? quoteCommand(['projectsetup', 'undo', nameOfFolder(target)])
    : 'projectsetup undo';
}

export function nameOfConflict({ hunks, reason }: Pick<FileOutcome, 'hunks' | 'reason'>): string {
  return hunks ? count(hunks, 'hunk') : (reason ?? '');
}

/** A report ends with what is left to do. */
export function printConflicts(outcome: Outcome, output: Output): void {
  if (exitCodeOfUpdate(outcome) === 0) return;
  const { files, due = [], target } = outcome;
  const conflicts = files.filter(({ status }) => status === 'conflict');
  output.tell(['red', `\n${count(conflicts.length, 'file')} in conflict:`]);
  for (const file of conflicts) output.tell(`  ${file.path}`, ['dim', `  (${nameOfConflict(file)})`]);
  const held = due.filter(({ reason }) => reason).map(({ label }) => label);
  if (held.length > 0) output.tell(`Until then, held back: ${held.join(', ')}`);
  if (conflicts.every(({ reason }) => reason?.endsWith('update again')))
    output.tell(`Next: ${commandIn(target, 'update')}`);
  else if (outcome.action === 'resolve')
    output.tell(`Edit them, or take one side of every clash: ${commandIn(target, 'resolve')} --mine, or --theirs`);
  else
    output.tell(`Next: ${commandIn(target, 'resolve')}`, [
      'dim',
      '   (--mine or --theirs takes that side of every clash)',
    ]);
}
