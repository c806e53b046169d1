import { resolve } from 'node:path';
import { failure, SetupError } from '../base/errors.js';
import { shortHash } from '../base/hash.js';
import type { CommandOutcome } from '../base/outcome.js';
import { holdsMarkers } from '../merge/markers.js';
import { type Command, describeCommand } from '../plan/command.js';
import { idOfEdit } from '../plan/edits.js';
import type { LiveHooks } from '../plan/live-hooks.js';
import type { Effects, Staging } from '../plan/workspace.js';
import type { Reporter } from '../secrets/reporter.js';
import { DiskTree } from '../tree/disk-tree.js';
import { hashOfItem, joinPath } from '../tree/item.js';
import type { Staged } from '../tree/stage.js';
import { type Due, labelOf, type Step, stepNumbering } from './due.js';

export interface StepEffects {
  root: string;
  hooks?: LiveHooks;
  reporter: Reporter;
  write(staging: Staging): Promise<void>;
  /** Called whenever something more is done. */
  note(): void;
  /** Called after all that may have changed files. */
  look(command?: Command): Promise<void>;
}

export function commandOutcome({ args, cwd }: Command, status: CommandOutcome['status']): CommandOutcome {
  return { args, cwd: cwd || '.', status };
}

/** Runs the steps after the write in order, up to one that fails or that a conflict holds back. */
export class StepRunner {
  readonly commands: CommandOutcome[] = [];
  current: Step | undefined;
  private readonly done: Set<string>;
  /** An old hook's install does not fail the run, but its step stays due. */
  private lacksInstall = false;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly due: Due,
    private readonly effects: StepEffects,
  ) {
    this.done = new Set([...due.done, ...due.steps.flatMap(({ id, skipped }) => (skipped === 'for good' ? id : []))]);
  }

  get left(): Due {
    return { ...this.due, steps: this.due.steps.filter(({ id }) => !this.done.has(id)), done: [...this.done] };
  }

  async run(): Promise<void> {
    const { hooks } = this.effects;
    const steps = this.due.steps.filter(({ heldBy }) => !heldBy);
    const lastHook = steps.findLast(({ hook, skipped }) => hook && !skipped);
    // Only running such a hook again brings back the listener that it has added.
    const awaitingEnd = new Map<string | undefined, string>();
    for (const step of steps) {
      const { id, task, command, hook, outro, skipped } = step;
      if (skipped && command) this.commands.push(commandOutcome(command, 'skipped'));
      if (skipped) continue;
      const listeners = hooks?.endListenerCount;
      this.current = step;
      this.lacksInstall = false;
      if (command) await this.runCommand(command);
      else if (hook) await hooks?.run(task, hook, this.effectsOf(id), step === lastHook);
      else if (outro === undefined)
        throw failure(
          `${step.label} is due, but the config does not come to it again here. Run it yourself if it is still needed.`,
        );
      if (hook) await this.effects.look();
      if (this.lacksInstall) continue;
      if (hook === 'afterAll' && hooks?.endListenerCount !== listeners) awaitingEnd.set(task, id);
      else this.finish(id, ...(hook === 'end' ? [awaitingEnd.get(task) ?? id] : []));
    }
  }

  private finish(...ids: string[]): void {
    for (const id of ids) this.done.add(id);
    this.effects.note();
  }

  /** A hook that failed half way runs again from its start, but repeats no command and no edit. */
  private effectsOf(step: string): Effects {
    const idOf = stepNumbering();
    const write = async (take: () => Staging): Promise<void> => {
      const staging = take();
      const ids = [...staging.files].map(([path, { item, basis, edits, secret }]) => {
        const what = secret ? '' : basis === 'own' ? item && hashOfItem(item) : edits.map(idOfEdit);
        const id = `${step}/${idOf(shortHash(this.effects.reporter.secrets.redact(`${path} ${what}`)))}`;
        if (this.done.has(id)) staging.files.delete(path);
        return id;
      });
      await this.effects.write(staging);
      await this.effects.look();
      if (ids.length > 0) this.finish(...ids);
    };
    const run = async (command: Command, take: () => Staging): Promise<void> => {
      const id = `${step}/${idOf(shortHash(labelOf(command, this.effects.reporter.secrets)))}`;
      await write(take);
      if (command.install && this.due.skipsInstall) this.commands.push(commandOutcome(command, 'skipped'));
      else if (!this.done.has(id) && !(await this.runCommand(command)) && command.install) return;
      this.finish(id);
    };
    return { write: (take) => this.inTurn(() => write(take)), run: (...args) => this.inTurn(() => run(...args)) };
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }

  /** False when an optional one fails. */
  private async runCommand(command: Command): Promise<boolean> {
    const { root, reporter } = this.effects;
    const manifest = joinPath(command.cwd, 'package.json');
    if (command.install && holdsMarkers(new DiskTree(root, true).get(manifest)))
      throw new SetupError('conflict', `${describeCommand(command)} waits for the conflict in ${manifest}.`);
    const { runProgram } = await import('../base/run-program.js');
    reporter.step(`Running ${describeCommand(command)}`);
    const cwd = resolve(root, command.cwd);
    const installing = command.install ? await import('./package-install.js') : undefined;
    const { args, env } = installing?.prepareInstall(command, cwd) ?? command;
    if (installing && command.bareNames) await this.replaceLatest(command, installing.siblingRanges(command, cwd));
    const { problem: ending, output } = await runProgram(args, {
      cwd,
      env,
      programs: command.programs,
      signal: reporter.signal,
      shareTerminal: reporter.sharesOutput,
      onLine: (line) => reporter.report({ type: 'output', text: `${line}\n` }),
    });
    await this.effects.look(command);
    const problem = ending ?? installing?.whySkipped(command, cwd);
    const rangeOf = (name: string): string | undefined => {
      const range = installing?.installedRange(name, cwd);
      if (!range) reporter.log('warn', `${name} stays at "latest" in ${manifest}, as it was not installed.`);
      return range;
    };
    // The lock file has to follow.
    if (!problem && command.bareNames && (await this.replaceLatest(command, rangeOf)))
      return this.runCommand({ ...command, bareNames: undefined });
    this.commands.push(commandOutcome(command, problem ? 'failed' : 'done'));
    if (!problem && installing?.hasInstalledNothing(cwd))
      reporter.log(
        'warn',
        `${describeCommand(command)} ended well, but installed none of the packages in ${manifest}. Check its settings, and NODE_ENV.`,
      );
    if (problem && !command.optional) throw failure(`${describeCommand(command)} ${problem}.`, { details: output });
    if (problem) reporter.log('warn', `${describeCommand(command)} ${problem}.`);
    if (problem && command.install) this.lacksInstall = true;
    return !problem;
  }

  /** Gives ranges to the packages that the config names without one. False if package.json stays as it is. */
  private async replaceLatest(command: Command, rangeOf: (name: string) => string | undefined): Promise<boolean> {
    const { withRanges } = await import('./package-install.js');
    const manifest = joinPath(command.cwd, 'package.json');
    const present = new DiskTree(this.effects.root, true).get(manifest);
    const item = withRanges(present, (name) => (command.bareNames?.includes(name) ? rangeOf(name) : undefined));
    if (!item) return false;
    const staged: Staged = { item, task: command.task, basis: 'edit', edits: [] };
    await this.effects.write({ files: new Map([[manifest, staged]]), seen: new Map([[manifest, present]]) });
    return true;
  }
}
