import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type ConflictSolver, keepAll, overwriteAll, refuseConflicts } from '../apply/conflicts.js';
import { errorAt } from '../base/errors.js';
import type { AnswerSet } from '../interview/given.js';
import type { RunOptions } from '../operations/set-up.js';
import type { Source } from '../source/source.js';
import type { Flags } from './flags.js';
import { givenFromFlags } from './given-from-flags.js';
import type { Session } from './session.js';

export async function runOptionsFrom(flags: Flags, session: Session, source?: Source): Promise<RunOptions> {
  const { diff, install, record, offline } = flags;
  const given = await givenFromFlags(flags, source);
  const solveConflicts = solverFrom(flags, session);
  return { given, asker: session.asker, solveConflicts, dryRun: flags.dryRun || diff, diff, install, record, offline };
}

function solverFrom({ force, skipExisting, yes }: Flags, session: Session): ConflictSolver {
  if (force) return overwriteAll;
  if (skipExisting) return keepAll;
  // `--yes` promises that nothing is asked, and that nothing is overwritten.
  if (!session.interactive || yes) return refuseConflicts;
  return async (conflicts) => (await import('./conflict-prompt.js')).askAboutConflicts(session)(conflicts);
}

export async function saveAnswers(path: string | undefined, answerSet: AnswerSet): Promise<void> {
  if (path === undefined) return;
  const { formatAnswers } = await import('../interview/answers-file.js');
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, await formatAnswers(answerSet, path));
  } catch (error) {
    throw errorAt(`Could not save the answers to ${path}`, error);
  }
}
