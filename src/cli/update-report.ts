import type { Outcome } from '../base/outcome.js';
import { count } from '../base/wording.js';
import { changesDisk } from '../tree/changes.js';
import type { Output } from './output.js';
import { nameOfFolder, nameOfSource, printChanges, tally } from './summary.js';

const MOST_COMMITS = 15;

export function exitCodeOfUpdate({ files, dryRun }: Outcome): number {
  return !dryRun && files.some(({ status }) => status === 'conflict') ? 3 : 0;
}

export function sumUpUpdate({ files, due = [] }: Outcome): string {
  const parts = [files.some(changesDisk) && tally(files), due.length > 0 && `${count(due.length, 'step')} due`];
  return parts.filter(Boolean).join(', ') || 'up to date';
}

export function printUpdate(outcome: Outcome, output: Output): void {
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
  else if (!files.some(changesDisk)) output.say(['green', 'Up to date'], ` with ${nameOfSource(outcome.source)}.`);
  else if (dryRun) output.say(`Dry run: ${tally(files)}. Nothing was written.`);
  else
    output.say(
      [due ? 'yellow' : 'green', `Updated ${folder}: `],
      `${sumUpUpdate(outcome)}. "projectsetup undo" takes it back.`,
    );
  if (offered.length > 0) output.say(`New in the config: ${offered.join(', ')}. Take it with "projectsetup add".`);
  if (outro && !dryRun) output.say(`\n${outro.trimEnd()}`);
  if (exitCodeOfUpdate(outcome) === 0) return;
  const conflicts = files.filter(({ status }) => status === 'conflict').map(({ path }) => path);
  output.tell(['red', 'Resolve by hand: '], conflicts.join(', '));
  const held = due?.filter(({ reason }) => reason).map(({ label }) => label) ?? [];
  if (held.length > 0) output.tell(`Then "projectsetup update" runs what is held back: ${held.join(', ')}`);
}
