import type { CommandOutcome, FileOutcome, Outcome } from '../base/outcome.js';
import type { Interview } from '../interview/interview.js';
import type { Command } from '../plan/command.js';
import { recordedSource } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { type Change, changesDisk } from '../tree/changes.js';
import { parentOf } from '../tree/item.js';
import { commandOutcome } from './command-runner.js';
import { describeConflict } from './conflicts.js';

/** One line per path. Of two changes to it, the first says how the project differs from before the run. */
export async function fileOutcomes(changes: Change[], withDiffs: boolean): Promise<FileOutcome[]> {
  const diffOf = withDiffs ? (await import('../tree/diff.js')).diffOf : undefined;
  const outcomes = new Map<string, FileOutcome>();
  const parents = new Set(changes.map(({ path }) => parentOf(path)));
  for (const change of changes) {
    const { path, status, reason, from, before, after, conflict } = change;
    if (change.unlisted || (after?.kind === 'folder' && status === 'created' && parents.has(path))) continue;
    const isFolder = (after ?? before)?.kind === 'folder';
    const earlier = outcomes.get(path);
    if (
      (isFolder && status !== 'created' && status !== 'conflict') ||
      (earlier && changesDisk(earlier) && status !== 'removed')
    )
      continue;
    if (earlier?.status === 'created' && status === 'removed') {
      outcomes.delete(path);
      continue;
    }
    outcomes.set(path, {
      path: isFolder ? `${path}/` : path,
      status: conflict ? 'conflict' : status,
      reason: conflict ? `exists, and ${describeConflict(change)}` : reason,
      from,
      diff: changesDisk(change) && !isFolder ? diffOf?.(change) : undefined,
    });
  }
  return [...outcomes.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

export function plannedCommands(commands: Command[], skipsInstall: boolean): CommandOutcome[] {
  return commands.map((command) => commandOutcome(command, command.install && skipsInstall ? 'skipped' : 'planned'));
}

type Results = Omit<Outcome, 'source' | 'select' | 'answers' | 'warnings'>;

export function outcomeOf(interview: Interview, results: Results, reporter: Reporter): Outcome {
  const { action, target, dryRun, files, commands, ...rest } = results;
  const source = recordedSource(interview.config.folder, target);
  return {
    action,
    target,
    dryRun,
    source,
    ...interview.answerSet,
    files: files.map((file) => ({ ...reporter.secrets.redactAll(file), status: file.status })),
    commands: commands.map((command) => ({ ...reporter.secrets.redactAll(command), status: command.status })),
    warnings: reporter.warnings,
    ...reporter.secrets.redactAll(rest),
  };
}
