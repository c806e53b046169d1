import type { ProjectView } from '../apply/project-view.js';
import { type Proposal, writingOf } from '../apply/transaction.js';
import { inspect } from '../base/disk.js';
import { usageError } from '../base/errors.js';
import { compare } from '../merge/compare.js';
import { makePlan } from '../plan/make-plan.js';
import { describeSetup } from '../record/describe.js';
import type { Reporter } from '../secrets/reporter.js';
import { rememberSource } from '../source/history.js';
import type { Source } from '../source/source.js';
import { findFollowed } from './followed.js';
import { openConfig } from './open-config.js';
import type { RunOptions } from './options.js';
import { aboutPlan, storeOf } from './proposal.js';
import { interviewFor } from './set-up.js';

/** Records an existing project as made by a config. Whatever differs then counts as the user's own edits. */
export async function adopt(
  source: Source,
  project: ProjectView,
  options: RunOptions,
  reporter: Reporter,
): Promise<Proposal> {
  const { root } = project;
  if (!inspect(root)) throw usageError(`There is no project at ${root}.`, { hint: 'To make one, leave out "adopt".' });
  if (findFollowed(project, source))
    throw usageError('This project already follows that config.', { hint: 'Use "projectsetup update".' });
  const interview = await interviewFor(await openConfig(source, options, reporter), root, options, reporter);
  const tree = project.read();
  const { plan, hooks } = await makePlan(interview, { project: root, tree, reporter });
  if (!options.dryRun) rememberSource(source);

  const setup = describeSetup(plan, { root }, reporter.secrets);
  // Nothing was injected, so nothing may later be taken for ours.
  for (const edits of Object.values(setup.edited ?? {})) Object.assign(edits, { injected: undefined, from: undefined });
  const changes = compare(plan.files, tree, () => true);
  for (const change of changes)
    if (change.status !== 'identical') change.status = change.before ? 'differs' : 'missing';
  const setups = project.setups(tree);
  const record = { setups, index: setups.length };
  const transaction = { ...writingOf(changes, tree), setup, record, store: storeOf(interview, options) };
  return { transaction, about: aboutPlan('adopt', plan, root), hooks };
}
