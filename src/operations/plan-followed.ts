import type { ProjectView } from '../apply/project-view.js';
import type { LoadedConfig } from '../config/model.js';
import { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import type { Interview } from '../interview/interview.js';
import type { Plan } from '../plan/make-plan.js';
import type { RecordedSetup } from '../record/format.js';
import { Tracked } from '../record/tracked.js';
import type { Reporter } from '../secrets/reporter.js';
import { standInsFor } from '../secrets/stand-ins.js';
import type { ConfigPool } from './config-pool.js';
import type { UpdateRunOptions } from './options.js';
import { convertAnswers, withCurrentKeys } from './update/carry-over.js';
import { asFirstFound, earlierOf, interviewAgain, planOver } from './update/replan.js';

/** What `config` makes with a project's own choices. Secrets are stand-ins, unless `needsSecrets` says otherwise of that plan. */
export async function planFollowed(
  project: ProjectView,
  recorded: RecordedSetup,
  config: LoadedConfig,
  options: UpdateRunOptions & { pool: ConfigPool },
  reporter: Reporter,
  needsSecrets: (plan: Plan, tracked: Tracked) => boolean = () => false,
): Promise<{ plan: Plan; tracked: Tracked; interview: Interview }> {
  const [{ root }, disk, setup] = [project, project.read(), withCurrentKeys(recorded, config)];
  const context = {
    root,
    disk,
    setup,
    others: [],
    facts: new Facts(root, structuredClone(setup.setup)),
    pool: options.pool,
    options,
    reporter,
  };
  const tracked = new Tracked(setup, undefined, project.setups(disk));
  tracked.checkMoves(disk);
  const view = asFirstFound(disk, { ...setup, moved: Object.fromEntries(tracked.moved) });
  const earlier = { ...earlierOf(setup), answers: (await convertAnswers(setup, config)).answers };
  const conduct = async (loaded: LoadedConfig, given: Given) =>
    interviewAgain(loaded, { earlier, ...options.given, ...given }, context, options.asker);
  const interview = await conduct(config, { standIns: standInsFor(setup.secrets) });
  const { plan } = await planOver(interview, view, context);
  const { standInsUsed, saved } = interview.questioner;
  if (standInsUsed.size === 0 || !needsSecrets(plan, tracked)) return { plan, tracked, interview };
  const again = await conduct(await config.fresh(), {
    neededSecrets: [...standInsUsed],
    earlier: { select: interview.select, answers: saved },
  });
  return { plan: (await planOver(again, view, context)).plan, tracked, interview: again };
}
