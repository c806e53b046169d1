import { type Due, ENDING, labelOf, type Step, stepNumbering, WHOLE_SETUP } from '../apply/due.js';
import { hashFile, shortHash } from '../base/hash.js';
import type { LoadedTask } from '../config/model.js';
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
  /** The conflict that keeps the install from running. */
  blocker?: string;
}

/** Picks the steps that follow the write: what is new and what is still due, and nothing twice. */
export function chooseSteps(plan: Plan, choice: StepChoice, { install, given }: RunOptions, reporter: Reporter): Due {
  const { isNew, earlier = { steps: [], done: [] }, tasks, blocker } = choice;
  const [owed, done] = [new Set(earlier.steps.map(({ cause }) => cause)), new Set(earlier.done)];
  if (owed.has(WHOLE_SETUP)) owed.add(ENDING);
  const originOf = (key: string | undefined): string | undefined => {
    const task = tasks.find((each) => each.key === key);
    return task && shortHash(JSON.stringify(task.actions) + (task.entry ? hashFile(task.entry) : ''));
  };
  const steps: Step[] = [];
  for (const { causes, ...step } of candidatesOf(plan, choice.migrations ?? [], reporter.secrets)) {
    const owedCause = done.has(step.id) ? undefined : causes.find((cause) => owed.has(cause));
    const cause = owedCause ?? causes.find(isNew);
    if (cause === undefined) continue;
    if (step.command?.hasRun) done.add(step.id);
    // One install serves the migrations and the plan.
    else if (!step.command?.install || !steps.some(({ label }) => label === step.label)) {
      done.delete(step.id);
      steps.push({ ...step, cause, isOverdue: owedCause !== undefined, origin: originOf(step.command?.task) });
    }
  }

  // A hook may not come to a command again, now that the earlier ones have changed the project.
  const known = new Set(earlier.steps.map(({ id }) => id));
  const corrected = new Set(steps.flatMap(({ id, cause }) => (known.has(id) ? [] : cause)));
  for (const [index, step] of earlier.steps.entries()) {
    if (corrected.has(step.cause) || step.cause === ENDING || step.id === '' || steps.some(({ id }) => id === step.id))
      continue;
    const isLater = ({ id, command }: Step): boolean =>
      !command || earlier.steps.slice(index).some((each) => each.id === id);
    if (step.command && step.origin === originOf(step.command.task))
      steps.splice(steps.some(isLater) ? steps.findIndex(isLater) : steps.length, 0, { ...step, isOverdue: true });
    else reporter.log('warn', `The config no longer has this step, which never ran: ${step.label}`);
  }

  const skips = given.skip?.flatMap((list) => list.split(',')) ?? [];
  let heldBy: string | undefined;
  for (const step of steps) {
    if (skips.includes(step.id)) step.skipped = 'for good';
    else if (step.command?.install && install === false) step.skipped = step.isOverdue ? 'for now' : 'for good';
    // The steps after an install may need what it installs.
    else if (step.command?.install) heldBy = blocker;
    if (!step.skipped) step.heldBy = heldBy;
  }
  return { steps, done: [...done], skipsInstall: install === false };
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
    return step(labelOf(command, secrets), [WHOLE_SETUP, ...tasks, ...(again ? [again] : [])], { command });
  });
  const ofMigrations = migrations.map((command) => {
    const [label, cause] = [labelOf(command, secrets), `migration ${command.task}`];
    return step(label, [cause], { command }, `${cause} ${label}`);
  });
  const isInstall = ({ command }: Partial<Step>): number => Number(command?.install ?? false);
  return [
    ...[...ofMigrations, ...ofPlan].sort((a, b) => (migrations.length > 0 ? isInstall(b) - isInstall(a) : 0)),
    ...plan.afterAll.map((key) =>
      step(`afterAll of "${key}"`, [WHOLE_SETUP, `task ${key}`], { afterAll: key }, `afterAll ${key}`),
    ),
    ...(plan.hasEnd ? [step('the "end" event', [ENDING], {})] : []),
    ...(plan.outro ? [step('the outro', [ENDING], { outro: plan.outro })] : []),
  ];
}
