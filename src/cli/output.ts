import { describeError, type SetupError } from '../base/errors.js';
import { printable, quoteCommand, usersShell, withoutColours } from '../base/escaping.js';
import type { ProgressEvent } from '../base/events.js';
import type { Secrets } from '../secrets/secrets.js';
import { StatusLine } from './status-line.js';
import { interceptStream, isTerminal, type StreamName } from './streams.js';

export interface OutputMode {
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Colour = keyof typeof COLOURS;

/** Text, or text in a colour. Whatever control characters it holds are shown, not obeyed. */
export type Span = string | [Colour, string];

type Writer = (chunk: string | Uint8Array) => void;

/** Everything that the CLI prints goes through here. */
export class Output {
  secrets: Secrets | undefined;
  private readonly writers = { stdout: this.guard('stdout'), stderr: this.guard('stderr') };
  private readonly terminals = { stdout: isTerminal('stdout'), stderr: isTerminal('stderr') };
  /** How often anything has been written, which tells whether a line is still the last on the screen. */
  writes = 0;
  private readonly status =
    this.terminals.stderr && process.env.TERM !== 'dumb' ? new StatusLine(this.writers.stderr) : undefined;
  /** What was said while a question is open. */
  private held: [StreamName, string][] | undefined;
  private lastCommandLine: string | undefined;

  constructor(readonly mode: OutputMode) {}

  /** A result, for stdout. `--json` and `--quiet` leave it out. */
  say(...spans: Span[]): void {
    if (!this.mode.json && !this.mode.quiet) this.line('stdout', spans);
  }

  /** A result that was asked for, which `--quiet` does not hide. */
  show(...spans: Span[]): void {
    if (!this.mode.json) this.line('stdout', spans);
  }

  /** For the person, whatever the mode. */
  tell(...spans: Span[]): void {
    this.line('stderr', spans);
  }

  /** File content for stdout. It is exact when it goes to a pipe, so that a diff can be applied. */
  content(text: string, colourOf: (line: string) => Colour | undefined, stream: StreamName = 'stdout'): void {
    if (this.mode.json && stream === 'stdout') return;
    for (const line of text.replace(/\n$/, '').split('\n')) {
      const colour = colourOf(line);
      const end = line.endsWith('\r') && !this.terminals[stream] ? '\r\n' : '\n';
      const bare = line.replace(/\r$/, '');
      this.write(stream, this.paint(stream, [colour ? [colour, bare] : bare]) + end);
    }
  }

  json(document: object): void {
    // JSON escapes most control characters, but not those that `printable` also knows.
    const escapeAll = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const text = JSON.stringify(document, null, 2).replace(/[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, escapeAll);
    if (this.mode.json) this.write('stdout', `${text}\n`);
  }

  event(event: ProgressEvent): void {
    const { quiet, verbose, json } = this.mode;
    if (event.type === 'log') {
      const message = withoutColours(event.message);
      if (event.level === 'warn') this.tell(['yellow', 'Warning: '], message);
      else if (event.level === 'debug' && verbose) this.tell(['dim', message]);
      else if (event.level === 'info' && !quiet) this.line(json ? 'stderr' : 'stdout', [message]);
    }
    if (quiet) return;
    if (event.type === 'step') this.tell(['dim', event.message]);
    if (event.type === 'step' && event.message.startsWith('Fetching') && !this.held) this.status?.startClock();
    if (event.type === 'progress' && !this.held) this.status?.showBar(event.message, event.done, event.total);
    if (event.type === 'output') {
      this.lastCommandLine = event.text.replace(/\n$/, '');
      this.write('stderr', this.paint('stderr', [withoutColours(event.text).replace(/^.*\r(?!\n)/gm, '')]));
    }
  }

  /** Ends the command's output with an error. */
  error(error: SetupError): void {
    this.json({ ok: false, ...error.outcome, error: describeError(error, this.secrets) });
    this.explain(error);
  }

  explain(error: SetupError): void {
    const { kind, message, details, hint } = describeError(error, this.secrets);
    if (kind === 'cancelled') {
      this.tell(message);
      return;
    }
    this.tell(['red', 'Error: '], message);
    // A command's output has just been on the screen.
    if (details.at(-1) !== this.lastCommandLine) for (const detail of details) this.tell(`  ${detail}`);
    if (hint) this.tell(hint);
    const origin = error.cause instanceof Error ? error.cause : error;
    if (this.mode.verbose) this.tell(['dim', origin.stack ?? '']);
  }

  /** Hooks may print by themselves. That must not break `--json` or `--quiet`, or show a secret. */
  private guard(name: StreamName): Writer {
    return interceptStream(name, (chunk) => {
      const text = this.secrets?.isEmpty === false ? this.secrets.redact(Buffer.from(chunk).toString()) : chunk;
      this.clearStatus();
      this.writes++;
      if (name === 'stderr' || !this.mode.quiet) this.writers[this.mode.json ? 'stderr' : name](text);
    });
  }

  clearStatus(): void {
    this.status?.clear();
  }

  /** Work in the background draws nothing while a question is open. What it says comes afterwards. */
  async whileAsking<Result>(ask: () => Promise<Result>): Promise<Result> {
    const held: [StreamName, string][] = [];
    this.clearStatus();
    this.held = held;
    try {
      return await ask();
    } finally {
      this.held = undefined;
      for (const [stream, text] of held) this.write(stream, text);
    }
  }

  /** A command to copy. A narrow terminal would break it within a word, so there it goes over several lines. */
  command(args: string[]): void {
    const columns = this.columnsOf('stdout') ?? 80;
    const mayBreak = columns < 80 && usersShell() === 'posix';
    const lines = [' '];
    for (const word of args.map((arg) => quoteCommand([arg]))) {
      const line = lines.pop() as string;
      const breaks = mayBreak && line.trim() !== '' && line.length + word.length + 3 > columns;
      lines.push(...(breaks ? [`${line} \\`, `    ${word}`] : [`${line} ${word}`]));
    }
    if (!this.mode.json && !this.mode.quiet)
      this.write('stdout', `${this.paint('stdout', [['cyan', lines.join('\n')]])}\n`);
  }

  /** Undefined when it is no terminal. */
  columnsOf(stream: StreamName): number | undefined {
    return (this.terminals[stream] && process[stream].columns) || undefined;
  }

  private line(stream: StreamName, spans: Span[]): void {
    const [text, columns] = [this.paint(stream, spans), this.columnsOf(stream)];
    // A character takes two columns at most.
    const mayOverflow = columns !== undefined && text.length * 2 > columns;
    this.write(stream, `${mayOverflow ? importSync(import('./wrap.js')).wrapOutput(text, columns) : text}\n`);
  }

  private paint(stream: StreamName, spans: Span[]): string {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    const isColoured = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : this.terminals[stream] && TERM !== 'dumb');
    const clean = (text: string): string => printable(this.secrets?.redact(text) ?? text);
    const paint = (span: Span): string => {
      if (typeof span === 'string') return clean(span);
      return isColoured ? `\u001b[${COLOURS[span[0]]}m${clean(span[1])}\u001b[0m` : clean(span[1]);
    };
    return spans.map(paint).join('');
  }

  private write(stream: StreamName, text: string): void {
    if (this.held) return void this.held.push([stream, text]);
    this.clearStatus();
    this.writes++;
    this.writers[stream](text);
  }
}
