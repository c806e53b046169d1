import { settleConflicts } from '../apply/conflicts.js';
import type { ProjectView } from '../apply/project-view.js';
import { compareStaging, madeBy, type Writing } from '../apply/transaction.js';
import type { LoadedTask } from '../config/model.js';
import type { Interview } from '../interview/interview.js';
import type { LiveHooks } from '../plan/live-hooks.js';
import { makePlan, type Plan, type PlanOptions } from '../plan/make-plan.js';
import type { Staging } from '../plan/workspace.js';
import type { Reporter } from '../secrets/reporter.js';
import type { Change } from '../tree/changes.js';
import type { Tree } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { warnOfFlaws } from './flaws.js';
import type { RunOptions } from './options.js';

/** Plans over the project as it is. In a real run, hooks work in the project itself. */
export async function planOnto(
  project: ProjectView,
  interview: Interview,
  what: Pick<PlanOptions, 'withOutro' | 'moved'> & { tasks: LoadedTask[] },
  { install, templates, onConflict }: RunOptions,
  reporter: Reporter,
): Promise<{ plan: Plan; hooks: LiveHooks; disk: Tree; writing: Writing & { written: Change[]; wasEmpty: boolean } }> {
  const { root, writeNow } = project;
  const wasEmpty = project.read().list('').length === 0;
  const written: Change[] = [];
  const generated = new Map<string, Staged>();
  const toWriting = (staging: Staging, disk: Tree): Writing => {
    for (const [path, staged] of staging.files)
      if (!generated.has(path) || staged.basis === 'own') generated.set(path, staged);
    const made = madeBy(written);
    return compareStaging(staging, disk, (path) => wasEmpty || made.has(path));
  };
  const write = async (take: () => Staging): Promise<void> => {
    const writing = toWriting(take(), project.read());
    if (writing.changes.some(({ conflict }) => conflict)) await settleConflicts(writing.changes, onConflict);
    await writeNow?.(writing);
    written.push(...writing.changes);
  };
  const tree = project.read(!writeNow || what.tasks.every(({ entry }) => entry === undefined));
  const effects = writeNow && { write };
  const { plan, hooks } = await makePlan(interview, {
    ...what,
    project: root,
    tree,
    reporter,
    install,
    templates,
    effects,
  });
  const disk = project.read();
  const writing = toWriting(plan, disk);
  warnOfFlaws(plan, [...plan.files.keys()], reporter);
  await settleConflicts(writing.changes, onConflict);
  return { plan: { ...plan, files: generated }, hooks, disk, writing: { ...writing, written, wasEmpty } };
}
