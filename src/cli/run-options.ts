import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { OnConflict } from '../apply/conflicts.js';
import { errorAt } from '../base/errors.js';
import type { AnswerSet } from '../interview/given.js';
import type { RunOptions } from '../operations/options.js';
import type { Source } from '../source/source.js';
import type { Flags } from './flags.js';
import { givenFromFlags } from './given-from-flags.js';
import type { Session } from './session.js';

export async function runOptionsFrom(flags: Flags, session: Session, source?: Source): Promise<RunOptions> {
  const { diff, install, record, offline } = flags;
  const given = await givenFromFlags(flags, source);
  const dryRun = flags.dryRun || diff;
  return {
    given,
    asker: session.asker,
    onConflict: onConflictFrom({ ...flags, dryRun }, session),
    dryRun,
    diff,
    install,
    record,
    offline,
  };
}

function onConflictFrom({ force, skipExisting, yes, dryRun }: Flags, session: Session): OnConflict | undefined {
  if (force || skipExisting) return force ? 'overwrite' : 'keep';
  // `--yes` promises that nothing is asked, and that nothing is overwritten.
  if (!session.interactive || yes || dryRun) return undefined;
  return async (conflicts) => (await import('./conflict-prompt.js')).askAboutConflicts(conflicts, session);
}

export async function saveAnswers(path: string, answerSet: AnswerSet): Promise<void> {
  const { formatAnswers } = await import('../interview/answers-file.js');
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, await formatAnswers(answerSet, path));
  } catch (error) {
    throw errorAt(`Could not save the answers to ${path}`, error);
  }
}
