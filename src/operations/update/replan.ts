import { type Due, OUTRO, WHOLE_SETUP } from '../../apply/due.js';
import type { LoadedConfig } from '../../config/model.js';
import type { Asker } from '../../interview/asker.js';
import { conductInterview } from '../../interview/conduct.js';
import type { Facts } from '../../interview/facts.js';
import type { Earlier, Given } from '../../interview/given.js';
import type { Interview } from '../../interview/interview.js';
import { makePlan } from '../../plan/make-plan.js';
import type { RecordedSetup } from '../../record/format.js';
import type { Reporter } from '../../secrets/reporter.js';
import { identityOf } from '../../source/source.js';
import type { Tree } from '../../tree/item.js';
import { Stage } from '../../tree/stage.js';
import type { ConfigPool } from '../config-pool.js';
import type { UpdateRunOptions } from '../options.js';

/** What the plans of one update have in common. */
export interface UpdateContext {
  root: string;
  disk: Tree;
  /** With the keys of its tasks and migrations as the config has them now. */
  setup: RecordedSetup;
  /** The record's other configs. */
  others: RecordedSetup[];
  /** What earlier runs left. */
  due?: Due;
  /** The passwords that the project was made with, as far as they have been typed again. A hook's are only known once it has run. */
  earlierSecrets?: () => Record<string, string>;
  facts: Facts;
  pool: ConfigPool;
  options: UpdateRunOptions;
  reporter: Reporter;
}

export function earlierOf({
  select,
  declined,
  answers,
}: Pick<RecordedSetup, 'select' | 'declined' | 'answers'>): Earlier {
  return { select, declined, answers };
}

export function interviewAgain(
  config: LoadedConfig,
  given: Given,
  { setup, facts, reporter }: Pick<UpdateContext, 'setup' | 'facts' | 'reporter'>,
  asker?: Asker,
): Promise<Interview> {
  const options = { given: { ...given, earlierSecrets: setup.secrets }, facts, asker, reporter };
  const subject = JSON.stringify([identityOf(config.folder.source), facts.target, given.extraTasks]);
  return conductInterview(config, options, subject);
}

/** The project as the config first found it: without the files that we made, and with those that we moved put back. */
export function asFirstFound(
  project: Tree,
  { files, edited = {}, moved = {} }: Pick<RecordedSetup, 'files' | 'edited' | 'moved'>,
): Tree {
  const view = new Stage(project);
  for (const path of [...Object.keys(files), ...Object.values(moved)])
    if (project.get(path)?.kind !== 'folder') view.set(path, undefined);
  for (const [path, { from }] of Object.entries(edited)) {
    if (from === undefined || project.get(from)) continue;
    view.set(from, project.get(path));
    view.set(path, undefined);
  }
  return view;
}

export function planOver(
  interview: Interview,
  tree: Tree,
  context: UpdateContext,
  only?: string[],
): ReturnType<typeof makePlan> {
  const {
    root: project,
    setup,
    reporter,
    due,
    options: { install, templates },
  } = context;
  const editedBefore = new Set(Object.keys(setup.edited ?? {}));
  const withOutro = !only && due?.steps.some(({ cause }) => cause === OUTRO || cause === WHOLE_SETUP);
  return makePlan(interview, { project, tree, reporter, install, editedBefore, templates, only, withOutro });
}
