import type { ProjectView } from '../apply/project-view.js';
import { type Proposal, type Transaction, writingOf } from '../apply/transaction.js';
import type { Outcome } from '../base/outcome.js';
import type { Interview } from '../interview/interview.js';
import type { Plan } from '../plan/make-plan.js';
import type { RecordedSetup } from '../record/format.js';
import { recordedSource } from '../record/record.js';
import type { Change } from '../tree/changes.js';
import type { RunOptions } from './options.js';

/** What every operation says of a plan. */
export function aboutPlan(action: Outcome['action'], { choices }: Plan, root: string): Proposal['about'] {
  return { action, source: recordedSource(choices.folder, root), select: choices.select, answers: choices.answers };
}

/** Changes files and the record's entry at `index`, without a plan. What is due stays so. */
export function amending(
  project: ProjectView,
  index: number,
  action: Outcome['action'],
  changes: Change[],
  fields: Partial<RecordedSetup>,
  disk = project.read(),
): Proposal {
  const setups = project.setups(disk);
  const earlier = setups[index] as RecordedSetup;
  const setup = { ...earlier, ...fields };
  const { source, select, answers } = setup;
  return {
    transaction: { ...writingOf(changes, disk), setup, record: { setups, index }, otherDue: project.dueOf(earlier) },
    about: { action, source, select, answers },
  };
}

export function storeOf({ config, questioner }: Interview, { stores }: RunOptions): Transaction['store'] {
  return stores === false ? undefined : { source: config.folder.source, answers: questioner.toStore };
}
