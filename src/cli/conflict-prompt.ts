import { describeConflict } from '../apply/conflicts.js';
import { SetupError } from '../base/errors.js';
import type { Change } from '../tree/changes.js';
import { diffOf } from '../tree/diff.js';
import type { Session } from './session.js';
import { diffColour } from './summary.js';

export async function askAboutConflicts(conflicts: Change[], session: Session): Promise<Set<string>> {
  const terminal = await session.terminal();
  const kept = new Set<string>();
  let forAll: unknown;
  for (const [index, change] of conflicts.entries()) {
    const verb = change.after ? 'Overwrite' : 'Remove';
    const left = conflicts.length - index;
    const forRest = [
      { name: `Keep mine for all ${left}`, value: 'keep all' },
      { name: `Take the config's for all ${left}`, value: 'overwrite all' },
    ];
    const options = [
      { name: 'Keep mine', value: 'keep' },
      { name: `${verb} it`, value: 'overwrite' },
      { name: 'Show the diff', value: 'diff' },
      ...(left > 1 ? forRest : []),
      { name: 'Abort', value: 'abort' },
    ];
    let answer = forAll;
    while (answer === undefined || answer === 'diff') {
      if (answer === 'diff') session.output.content(diffOf(change), diffColour, 'stderr');
      answer = await terminal.pick(`${change.path} exists and ${describeConflict(change)}`, options);
    }
    if (answer === 'abort') throw new SetupError('conflict', 'Aborted. None of these files was touched.');
    if (String(answer).endsWith(' all')) forAll = answer;
    if (String(answer).startsWith('keep')) kept.add(change.path);
  }
  return kept;
}
