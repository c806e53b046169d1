import { resolve } from 'node:path';
import { failure } from '../base/errors.js';
import type { CommandOutcome } from '../base/outcome.js';
import { type Command, describeCommand } from '../plan/command.js';
import type { Reporter } from '../secrets/reporter.js';

export function commandOutcome({ args, cwd }: Command, status: CommandOutcome['status']): CommandOutcome {
  return { args, cwd: cwd || '.', status };
}

/** Runs a plan's commands in the project, and keeps count. */
export class CommandRunner {
  readonly outcomes: CommandOutcome[] = [];

  constructor(
    private readonly project: string,
    private readonly skipsInstall: boolean,
    private readonly reporter: Reporter,
  ) {}

  /** `remaining` are those to list if this one fails. */
  async run(command: Command, remaining: Command[] = []): Promise<void> {
    const { reporter } = this;
    if (command.install && this.skipsInstall) {
      this.outcomes.push(commandOutcome(command, 'skipped'));
      return;
    }
    const { runProgram } = await import('../base/run-program.js');
    reporter.step(`Running ${describeCommand(command)}`);
    const { problem, output } = await runProgram(command.args, {
      cwd: resolve(this.project, command.cwd),
      env: command.env,
      signal: reporter.signal,
      shareTerminal: reporter.sharesOutput,
      onLine: (line) => reporter.report({ type: 'output', text: `${line}\n` }),
    });
    this.outcomes.push(commandOutcome(command, problem ? 'failed' : 'done'));
    if (!problem) return;
    const message = `${describeCommand(command)} ${problem}.`;
    if (command.optional) {
      reporter.log('warn', message);
      return;
    }
    const rest = remaining.map((each) => `\n  ${describeCommand(each)}`).join('');
    throw failure(message, {
      details: output,
      hint: `The files were written and are kept.${rest && ` These commands did not run:${rest}`}`,
    });
  }
}
