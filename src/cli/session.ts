import { cancellation, errorAt, failure, toSetupError } from '../base/errors.js';
import { strayError } from '../config/author-error.js';
import type { Asker } from '../interview/asker.js';
import { Reporter } from '../secrets/reporter.js';
import { Output, type OutputMode } from './output.js';
import type { Terminal } from './prompts/terminal.js';
import type { Trail } from './prompts/trail.js';
import { isTerminal, outputFailure } from './streams.js';

const GRACE_MILLISECONDS = 2000;

/** One invocation of the CLI: its output, its terminal if there is one, and how it ends. */
export class Session {
  readonly output: Output;
  readonly reporter: Reporter;
  /** A person can see a question and answer it. */
  readonly interactive: boolean;
  /** Set by a command that outlives errors which the config's code throws from a timer or a promise. */
  onStrayError: ((error: unknown) => void) | undefined;
  private readonly controller = new AbortController();
  private trail: Trail | undefined;
  private loadedTerminal: Promise<Terminal> | undefined;

  constructor(mode: OutputMode) {
    this.output = new Output(mode);
    this.interactive =
      isTerminal('stdin') && (isTerminal('stderr') || (isTerminal('stdout') && !mode.json && !mode.quiet));
    this.reporter = new Reporter({
      onProgress: (event) => this.output.event(event),
      signal: this.controller.signal,
      interactive: this.interactive,
      sharesOutput: this.interactive && isTerminal('stdout') && !mode.json && !mode.quiet,
    });
    this.output.secrets = this.reporter.secrets;
  }

  get asker(): Asker | undefined {
    if (!this.interactive) return undefined;
    this.trail ??= new (importSync(import('./prompts/trail.js')).Trail)(() => this.terminal(), this.reporter);
    return this.trail;
  }

  terminal(): Promise<Terminal> {
    this.loadedTerminal ??= import('./prompts/terminal.js').then(
      ({ Terminal }) => new Terminal(this.output, this.controller.signal),
    );
    return this.loadedTerminal;
  }

  /** Runs a command to its end and exits with its code. A signal or a stray error lets it roll back first. */
  async run(command: () => Promise<number | undefined>): Promise<never> {
    const exit = process.exit.bind(process);
    let reason: unknown;
    const stopped = new Promise<never>((_, reject) => {
      const stop = (why: unknown): void => {
        if (reason !== undefined) reject(reason);
        reason ??= why;
        this.controller.abort();
        setTimeout(() => reject(reason), GRACE_MILLISECONDS);
      };
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK']) process.on(signal, () => stop(cancellation()));
      process.on('uncaughtException', (error) => (this.onStrayError ?? stop)(strayError(error)));
      // A hook that exits would leave no word, and nothing rolled back.
      process.exit = (code) => {
        const error = failure(`The config's code called process.exit(${code ?? ''}).`);
        if (!this.onStrayError) stop(error);
        throw error;
      };
      process.once('beforeExit', () =>
        stop(failure("The config's code is waiting for something that will never happen.")),
      );
    });
    let exitCode: number;
    try {
      exitCode = (await Promise.race([command(), stopped])) ?? 0;
      this.trail?.end(false);
    } catch (thrown) {
      // After a signal, the command's own word on how far it got comes first.
      const [own, why] = [toSetupError(thrown), toSetupError(reason ?? thrown)];
      const error = own.kind === 'cancelled' && why.kind === 'cancelled' ? own : why;
      error.outcome ??= own.outcome;
      // Once the files are written, the record has the answers.
      if ((error.kind === 'cancelled' || error.outcome) && this.trail?.end(!error.outcome))
        this.output.tell(['dim', 'The next run offers the answers that you have given.']);
      this.output.error(error);
      exitCode = error.exitCode;
    }
    this.output.clearStatus();
    if (outputFailure && exitCode !== 130) {
      this.output.explain(errorAt('The output could not be written', outputFailure));
      exitCode = 1;
    }
    return exit(exitCode);
  }
}
