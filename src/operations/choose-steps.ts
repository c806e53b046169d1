import { type Due, END_EVENT, labelOf, OUTRO, type Step, stepNumbering, WHOLE_SETUP } from '../apply/due.js';
import { hashFile, shortHash } from '../base/hash.js';
import type { PlainObject } from '../base/objects.js';
import { type LoadedConfig, type LoadedTask, sharedModulesOf } from '../config/model.js';
import { isStepId } from '../interview/find-route.js';
import type { Given } from '../interview/given.js';
import type { Command } from '../plan/command.js';
import type { Plan } from '../plan/make-plan.js';
import type { Reporter } from '../secrets/reporter.js';
import type { Secrets } from '../secrets/secrets.js';
import type { RunOptions } from './options.js';

export interface StepChoice {
  /** Whether this run gives rise to the steps of that cause. */
  isNew(cause: string): boolean;
  /** What earlier runs left. */
  earlier?: Due;
  /** The commands of migrations, which come after the install. */
  migrations?: Command[];
  /** The tasks and migrations that the project has now. */
  tasks: LoadedTask[];
  config: LoadedConfig;
  blockers?: Blockers;
}

/** Why the install, and why an `onUpdate` command, cannot run yet. */
export interface Blockers {
  install?: string;
  onUpdate?: string;
}

/** Picks the steps that follow the write: what is new and what is still due, and nothing twice. */
export function chooseSteps(plan: Plan, choice: StepChoice, options: RunOptions, reporter: Reporter): Due {
  const { isNew, earlier = { steps: [], done: [] }, blockers } = choice;
  const originOf = originsOf(choice, plan.choices.answers);
  const owed = new Map(earlier.steps.map((step) => [step.id, step]));
  const changed = earlier.steps.filter(({ task, origin }) => task === undefined || origin !== originOf(task));
  const done = new Set(earlier.done);
  const steps: Step[] = [];
  for (const { causes, ...step } of candidatesOf(plan, choice.migrations ?? [], reporter.secrets)) {
    const { id, task, command, label } = step;
    // Only where its task has changed can a step that no run has seen stand for one that is due.
    const replaces = (old: Step): boolean =>
      (old.task === task && causes.includes(old.cause)) ||
      (old.cause === WHOLE_SETUP && causes[0] !== `migration ${task}`);
    const old = owed.get(id) ?? (done.has(id) || command?.hasRun !== undefined ? undefined : changed.find(replaces));
    const cause = (old?.cause === WHOLE_SETUP ? causes[0] : old?.cause) ?? causes.find(isNew);
    // One install serves the migrations and the plan.
    if (cause === undefined || (command?.install && steps.some((each) => each.label === label))) continue;
    if (command?.hasRun) continue;
    for (const each of done) if (each === id || (!old && each.startsWith(`${id}/`))) done.delete(each);
    steps.push({ ...step, cause, isOverdue: old !== undefined, origin: originOf(task) });
  }

  // A hook may not come to a command again, now that the earlier ones have changed the project.
  for (const [index, old] of earlier.steps.entries()) {
    const { id, task, label } = old;
    if (
      task === undefined ||
      label === END_EVENT ||
      steps.some((step) => step.id === id || (old.command?.install && step.label === label))
    )
      continue;
    const isLater = (step: Step): boolean =>
      !step.command || earlier.steps.slice(index).some((each) => each.id === step.id);
    if (!changed.includes(old))
      steps.splice(steps.some(isLater) ? steps.findIndex(isLater) : steps.length, 0, { ...old, isOverdue: true });
    else if (!steps.some((step) => step.task === task && !owed.has(step.id)))
      reporter.log('warn', `This step never succeeded, and is no longer part of the project: ${label}`);
  }

  return withSkips({ steps, done: [...done] }, options, blockers);
}

/** Marks the steps that flags leave out, and those that a conflict holds back. */
export function withSkips(due: Due, { install, given }: RunOptions, blockers: Blockers = {}): Due {
  const skips = skippedSteps(given);
  let heldBy: string | undefined;
  for (const step of due.steps) {
    if (skips.includes(step.id)) step.skipped = 'for good';
    else if (step.command?.install && install === false) step.skipped = step.isOverdue ? 'for now' : 'for good';
    // The steps after one that waits may need what it makes.
    else if (step.command?.install) heldBy ??= blockers.install;
    else if (step.command?.onUpdate) heldBy ??= blockers.onUpdate;
    if (!step.skipped) step.heldBy = heldBy;
  }
  return { ...due, skipsInstall: install === false };
}

export function skippedSteps({ skip = [] }: Given): string[] {
  return skip.flatMap((list) => list.split(',')).filter(isStepId);
}

function originsOf(
  { tasks, config }: StepChoice,
  answers: PlainObject,
): (key: string | undefined) => string | undefined {
  const known = new Map<string | undefined, string | undefined>();
  const hash = ({ actions, entry, origin }: LoadedTask): string =>
    shortHash(JSON.stringify([actions, answers, entry && [entry, ...sharedModulesOf(config, origin)].map(hashFile)]));
  return (key) => {
    const task = known.has(key) ? undefined : tasks.find((each) => each.key === key);
    if (task) known.set(key, hash(task));
    return known.get(key);
  };
}

/** Every step that the plan could give rise to, in order, each with the causes that would make it due. */
function candidatesOf(
  plan: Plan,
  migrations: Command[],
  secrets: Secrets,
): (Omit<Step, 'cause'> & { causes: string[] })[] {
  const idOf = stepNumbering();
  const step = (label: string, causes: string[], action: Partial<Step>, name = label) => ({
    id: idOf(shortHash(name)),
    label,
    causes,
    ...action,
  });
  const ofPlan = plan.commands.map((command) => {
    const { task, install, onUpdate, args } = command;
    const tasks = [task, ...(install ? plan.installers : [])].map((key) => `task ${key}`);
    // An old hook's `npm install <package>` would reset a version that the user chose.
    const again = install ? args.length === 2 && 'dependencies' : onUpdate && 'update';
    return step(labelOf(command, secrets), [...tasks, ...(again ? [again] : [])], { command, task });
  });
  const ofMigrations = migrations.map((command) => {
    const [label, cause] = [labelOf(command, secrets), `migration ${command.task}`];
    return step(label, [cause], { command, task: command.task }, `${cause} ${label}`);
  });
  const isInstall = ({ command }: Partial<Step>): number => Number(command?.install ?? false);
  return [
    ...[...ofMigrations, ...ofPlan].sort((a, b) => (migrations.length > 0 ? isInstall(b) - isInstall(a) : 0)),
    ...plan.afterAll.map((key) =>
      step(`afterAll of "${key}"`, [`task ${key}`], { hook: 'afterAll', task: key }, `afterAll ${key}`),
    ),
    ...plan.ending.map((key) => step(END_EVENT, [`task ${key}`], { hook: 'end', task: key }, `end ${key}`)),
    ...(plan.outro ? [step(OUTRO, [OUTRO], { outro: plan.outro })] : []),
  ];
}
