import type { Proposal, Transaction } from '../apply/transaction.js';
import type { Outcome } from '../base/outcome.js';
import type { Interview } from '../interview/interview.js';
import type { Plan } from '../plan/make-plan.js';
import { recordedSource } from '../record/record.js';
import type { RunOptions } from './options.js';

/** What every operation says of a plan. */
export function aboutPlan(action: Outcome['action'], { choices }: Plan, root: string): Proposal['about'] {
  return { action, source: recordedSource(choices.folder, root), select: choices.select, answers: choices.answers };
}

export function storeOf({ config, questioner }: Interview, { stores }: RunOptions): Transaction['store'] {
  return stores === false ? undefined : { source: config.folder.source, answers: questioner.toStore };
}
