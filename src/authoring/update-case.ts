// One case of `test --since`: set up with the config as it was, and update. Nothing is written, and no command runs.

import { carryOut, type Operation } from '../apply/carry-out.js';
import type { ProjectView } from '../apply/project-view.js';
import type { Proposal } from '../apply/transaction.js';
import { failure, messageOf, toSetupError } from '../base/errors.js';
import { getDotted, type PlainObject } from '../base/objects.js';
import { listSome } from '../base/wording.js';
import { allQuestionsOf, type LoadedConfig } from '../config/model.js';
import type { Asker } from '../interview/asker.js';
import { Facts } from '../interview/facts.js';
import { type Given, givenAnswer } from '../interview/given.js';
import { Interview } from '../interview/interview.js';
import type { ConfigPool } from '../operations/config-pool.js';
import { setUp } from '../operations/set-up.js';
import { updateFollowed } from '../operations/update/update-project.js';
import { makePlan } from '../plan/make-plan.js';
import type { RecordedSetup } from '../record/format.js';
import { ONCE } from '../record/record.js';
import type { Reporter } from '../secrets/reporter.js';
import { EMPTY_TREE } from '../tree/disk-tree.js';
import { modeOf, sameContent, type Tree, walkTree } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';

/** The warnings of an update that mean a loss. */
const LOSS = /^(Nothing asks for|The config no longer has "|The earlier answer to)/;

export interface UpdateCase {
  earlier: LoadedConfig;
  current: LoadedConfig;
  given: Given;
  asker: Asker & { varies: boolean };
  /** A folder that does not exist. */
  project: string;
  pool: ConfigPool;
  reporter: Reporter;
}

/** Throws when a project that nobody has touched would not come through whole. */
export async function tryUpdate({
  earlier,
  current,
  given,
  asker,
  project,
  pool,
  reporter,
}: UpdateCase): Promise<void> {
  const interviews: Interview[] = [];
  const onInterview = (interview: Interview): void => {
    asker.varies = false;
    interviews.push(interview);
  };
  const options = { dryRun: true, stores: false, pool, onInterview };
  let [view, once, isUpdating] = [undefined as ProjectView | undefined, [] as string[], false];
  // People had an answer for a question that has no default, so such a case cannot be left out.
  let lacksAnswer = false;
  const checking: Asker = {
    choose: (fork) => asker.choose(fork),
    async ask(prompt) {
      const answer = await asker.ask(prompt);
      lacksAnswer ||= (await prompt.check(answer)) !== undefined;
      return answer;
    },
  };
  const operation: Operation = async function* (seen) {
    view = seen;
    yield await setUp(
      await earlier.fresh(),
      seen,
      { ...options, given: { ...given, stored: {} }, asker: checking },
      reporter.silenced(),
    );
    const setup = seen.setups()[0] as RecordedSetup;
    once = Object.keys(setup.files).filter((path) => setup.files[path] === ONCE);
    isUpdating = true;
    const again = {
      yes: true,
      stored: {},
      set: { ...newAnswers(given, setup, current), ...interviews[0]?.questioner.realSecrets },
    };
    yield* updateFollowed(
      seen,
      { index: 0, setup, source: current.folder.source },
      await current.fresh(),
      { ...options, given: again },
      reporter,
    );
  };
  const conflicts: string[] = [];
  const review = ({ transaction }: Proposal): void => {
    for (const { path, status, conflict } of transaction.changes)
      if (conflict || status === 'conflict') conflicts.push(path);
  };
  try {
    await carryOut(operation, project, { dryRun: true, review }, reporter);
  } catch (error) {
    if (isUpdating || lacksAnswer || toSetupError(error).kind === 'cancelled') throw error;
    // Then no project can have come from there.
    return reporter.log(
      'warn',
      `A case could not be set up at the earlier commit, and is left out: ${messageOf(error)}`,
    );
  }

  const updated = interviews[1] as Interview;
  const reached = new Set([...updated.reached].map(({ route }) => route));
  const lostRoutes = [...updated.selection.earlier].filter((route) => !reached.has(route));
  const losses = [
    ...reporter.warnings.filter((warning) => LOSS.test(warning)),
    ...lostRoutes.map((route) => `"${route}" is no longer offered with these answers.`),
  ];
  reporter.warnings.splice(0, Number.POSITIVE_INFINITY, ...reporter.warnings.filter((warning) => !LOSS.test(warning)));
  if (losses.length > 0)
    throw failure('An update would lose an answer or a choice.', {
      details: losses,
      hint: 'Use "renamedFrom", or for an answer a migration with "answers". If you mean to drop it, merge anyway: this only fails against commits that still have it.',
    });
  if (conflicts.length > 0)
    throw failure(`An update of an untouched project would conflict in ${listSome(conflicts, 5)}.`);

  const setup = view?.setups()[0] as RecordedSetup;
  const same = {
    file: { select: setup.select, answers: setup.answers },
    set: updated.questioner.realSecrets,
    yes: true,
    stored: {},
  };
  const quiet = reporter.silenced();
  const fresh = await new Interview(await current.fresh(), {
    given: same,
    facts: new Facts(project, setup.setup),
    reporter: quiet,
  }).conduct();
  const { plan } = await makePlan(fresh, { project, tree: EMPTY_TREE, reporter: quiet });
  const released = once.filter((path) => plan.files.get(path)?.item && !plan.files.get(path)?.once);
  if (released.length > 0)
    reporter.log(
      'warn',
      `${listSome(released, 5)} is no longer "once", but projects that have it will still get no updates to it.`,
    );
  const unlike = differences(view?.read() as Tree, plan.files, once);
  if (unlike.length > 0) throw failure('An updated project would differ from a fresh one.', { details: unlike });
}

/** What the flags give for questions that the project has not been asked yet. */
function newAnswers(given: Given, { answers }: RecordedSetup, current: LoadedConfig): PlainObject {
  return Object.fromEntries(
    allQuestionsOf(current).flatMap(({ name }) => {
      const value = givenAnswer(given, name);
      return value !== undefined && getDotted(answers, name) === undefined ? [[name, value]] : [];
    }),
  );
}

function differences(updated: Tree, fresh: Map<string, Staged>, once: string[]): string[] {
  const paths = new Set([...walkTree(updated, ''), ...fresh.keys()]);
  return [...paths].sort().flatMap((path) => {
    const [has, wanted] = [updated.get(path), fresh.get(path)];
    if (has?.kind === 'folder' || wanted?.once || once.includes(path)) return [];
    if (!has || !wanted?.item) return has === wanted?.item ? [] : `${path} ${has ? 'is left over' : 'is missing'}`;
    return sameContent(has, wanted.item) && modeOf(has) === modeOf(wanted.item) ? [] : `${path} differs`;
  });
}
