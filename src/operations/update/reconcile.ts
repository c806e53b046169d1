import { settleConflicts } from '../../apply/conflicts.js';
import { snapshotAnswers } from '../../interview/answers-snapshot.js';
import type { Interview } from '../../interview/interview.js';
import { compare } from '../../merge/compare.js';
import type { Base } from '../../merge/plan-versions.js';
import type { LiveHooks } from '../../plan/live-hooks.js';
import type { Plan } from '../../plan/make-plan.js';
import { Tracked } from '../../record/tracked.js';
import { type Change, changesDisk } from '../../tree/changes.js';
import type { Tree } from '../../tree/item.js';
import { Stage } from '../../tree/stage.js';
import { planBase } from './base-plan.js';
import { type Migrated, planMigrations } from './migrations.js';
import { asFirstFound, planOver, type UpdateContext } from './replan.js';
import { findMissed, followMoves, type Missed, noticeFormatting } from './whereabouts.js';

export interface Reconciled {
  migrated: Migrated;
  /** The project as the new plan saw it. */
  view: Tree;
  plan: Plan;
  hooks: LiveHooks;
  tracked: Tracked;
  /** From the project on disk to the result. */
  changes: Change[];
}

/** Migrates, plans the new and the old config, and merges. Nothing is written. */
export async function reconcile(interview: Interview, context: UpdateContext): Promise<Reconciled> {
  const backToStart = snapshotAnswers(interview.scope);
  const first = await mergeOver(await planMigrations(interview, context), interview, context);
  if (first.places.size === 0) return first;
  const { setup } = context;
  const again = { ...context, setup: { ...setup, moved: { ...setup.moved, ...Object.fromEntries(first.moves) } } };
  // The second run must not see what the first, or the plan, has done to the answers.
  const backToPlanned = snapshotAnswers(interview.scope);
  backToStart();
  const migrated = await planMigrations(interview, again, first.places);
  backToPlanned();
  return mergeOver(migrated, interview, again, first);
}

async function mergeOver(
  migrated: Migrated,
  interview: Interview,
  context: UpdateContext,
  planned?: Pick<Reconciled, 'plan' | 'hooks'>,
): Promise<Reconciled & Missed> {
  const {
    setup,
    disk,
    others,
    options: { onConflict },
  } = context;
  const recorded = new Tracked(setup);
  const migrations = compare(migrated.files, disk, (path) => recorded.isExpendable(path, disk.get(path)));
  const kept = await settleConflicts(migrations, onConflict);
  const ours = new Stage(disk);
  const moves = new Map<string | undefined, string>();
  for (const [path, staged] of migrated.files) {
    if (!kept.has(path)) ours.put(path, staged);
    if (!kept.has(path) && staged.item) moves.set(staged.movedFrom, path);
  }
  const follow = (path: string): string => moves.get(path) ?? path;

  const tracked = new Tracked(setup, follow, others);
  tracked.checkMoves(ours);
  const view = asFirstFound(ours, {
    moved: Object.fromEntries(tracked.moved),
    files: Object.fromEntries(tracked.hashes),
    edited: Object.fromEntries(tracked.edits),
  });
  const { plan, hooks } = planned ?? (await planOver(interview, view, context));
  const paths = tracked.pathsAtStake(plan.files).filter((path) => !plan.skippedEdits.has(path) || plan.files.has(path));

  let merged: Change[] = [];
  let missed: Missed = { places: new Map(), moves: [] };
  const sought = [...new Set([...paths, ...[...migrated.missed.keys()].filter((path) => tracked.hashes.has(path))])];
  if (sought.length > 0) {
    const earlierNames = new Map(
      [...recorded.hashes.keys(), ...recorded.edits.keys()].map((path) => [follow(path), path]),
    );
    const asked = sought.map((path) => earlierNames.get(path) ?? path);
    const found = await planBase([...new Set(asked)], interview.config, context);
    const base: Base = new Map([...found].map(([path, staged]) => [follow(path), staged]));
    await followMoves(sought, { tracked, base, ours, theirs: plan.files }, context);
    const steps = {
      mayFormat: plan.afterAll.length > 0 || plan.commands.some(({ install }) => !install),
      runAgain: plan.commands.some(({ onUpdate }) => onUpdate),
    };
    if (steps.mayFormat) await noticeFormatting(paths, { tracked, base, ours }, context);
    const isSameConfig = interview.config.folder.commit === setup.source.commit || context.options.given.earlier;
    const whyDropped = isSameConfig ? 'these choices no longer make it' : 'the config dropped it';
    const { PlanMerge } = await import('../../merge/plans.js');
    const existing = typeof onConflict === 'string' ? onConflict : undefined;
    const versions = { paths, tracked, base, ours, theirs: plan.files, existing, whyDropped, steps };
    if (!planned && migrated.missed.size > 0) missed = await findMissed([...migrated.missed.keys()], versions);
    merged = new PlanMerge(versions).run();
  }
  return { ...missed, migrated, view, plan, hooks, tracked, changes: combine(migrations, merged) };
}

/** One change per path, from what is on disk to what the last of them leaves. */
function combine(migrations: Change[], merged: Change[]): Change[] {
  const moved = new Set(migrations.filter(changesDisk).map(({ from }) => from));
  const byPath = new Map<string, Change>();
  for (const change of migrations.filter(({ status }) => status !== 'identical')) {
    const isMove = change.from !== undefined && change.status === 'created';
    byPath.set(change.path, {
      ...change,
      status: isMove ? 'renamed' : change.status,
      unlisted: moved.has(change.path) && !change.after,
    });
  }
  const firstNames = new Map(migrations.map(({ path, from }) => [path, from]));
  for (const each of merged) {
    const change = each.from === undefined ? each : { ...each, from: firstNames.get(each.from) ?? each.from };
    const earlier = byPath.get(change.path);
    if (earlier && changesDisk(earlier) && !changesDisk(change)) continue;
    const status =
      earlier?.status === 'renamed' && change.after && change.status !== 'conflict' ? 'renamed' : change.status;
    byPath.set(
      change.path,
      earlier
        ? { ...change, status, before: earlier.before, from: change.from ?? earlier.from, conflict: earlier.conflict }
        : change,
    );
  }
  return [...byPath.values()];
}
