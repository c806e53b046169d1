import { AsyncResource } from 'node:async_hooks';
import type { LogLevel, ProgressEvent } from '../base/events.js';
import { Secrets } from './secrets.js';

export interface ReporterOptions {
  onProgress?: (event: ProgressEvent) => void;
  signal?: AbortSignal;
  /** A person is at a terminal, so git and commands may prompt there. */
  interactive?: boolean;
  /** Commands may write straight to the terminal. */
  sharesOutput?: boolean;
}

/** Carries all that a run says to whoever started it (the CLI, the page or a program), with its secrets masked. */
export class Reporter {
  readonly secrets = new Secrets();
  readonly warnings: string[] = [];
  readonly signal: AbortSignal | undefined;
  readonly interactive: boolean;
  /** The project that the run is working on. The user's git settings may depend on where it lies. */
  project: string | undefined;
  /** For each call of git that may reach a remote, as `key=value`. */
  gitSettings: string[] = [];
  /** What the listener starts must not be taken for the work of the hook that spoke. */
  private readonly listenersContext = new AsyncResource('Reporter');

  constructor(private readonly options: ReporterOptions = {}) {
    this.signal = options.signal;
    this.interactive = options.interactive ?? false;
  }

  /** Output that might hold a secret has to pass through us. */
  get sharesOutput(): boolean {
    return (this.options.sharesOutput ?? false) && this.secrets.isEmpty;
  }

  report(event: ProgressEvent): void {
    this.listenersContext.runInAsyncScope(() => this.options.onProgress?.(this.secrets.redactAll(event)));
  }

  step(message: string): void {
    this.report({ type: 'step', message });
  }

  log(level: LogLevel, message: string): void {
    if (level === 'warn') {
      const warning = this.secrets.redact(message);
      if (this.warnings.includes(warning)) return;
      this.warnings.push(warning);
    }
    this.report({ type: 'log', level, message });
  }

  /** For plans that are only compared: what their hooks say would be noise. */
  silenced(): Reporter {
    return Object.create(this, { log: { value: () => {} } });
  }
}
