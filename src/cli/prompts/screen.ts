import { emitKeypressEvents, type Key } from 'node:readline';
import { styleText } from 'node:util';
import { makeTheme } from '@inquirer/core';
import { cancellation, throwIfCancelled } from '../../base/errors.js';
import { printable, withoutColours } from '../../base/escaping.js';
import { WentBack } from '../../interview/asker.js';
import type { Output } from '../output.js';
import { rowsOf, widthOf, wrap } from '../wrap.js';

export const clean = (text: string): string => printable(withoutColours(text));

export interface Showing<Answer> {
  message: string;
  /** The author's. */
  theme?: unknown;
  /** The columns that the prompt needs after its message. */
  room: number;
  run(message: string, theme: object, context: Context): Promise<Answer>;
  /** The answer as it stays on the screen. */
  describe(answer: Answer): string;
}

interface Context {
  output: NodeJS.WriteStream;
  signal: AbortSignal;
  clearPromptOnDone: true;
}

/** Rows around a list: the way back, the message, a gap, a description, the keys and some air. */
const ROWS_AROUND = 7;
/** A lone Esc is told from the start of an arrow key by waiting, by default for half a second. */
const ESCAPE_MILLISECONDS = 60;

/** Puts one prompt at a time on the screen, fitted to its width, and keeps the lines of those that are answered. */
export class Screen {
  /** Whether Esc leaves the open prompt. */
  canGoBack = false;
  // stderr keeps questions visible when stdout is redirected.
  private readonly stream = process.stderr.isTTY ? process.stderr : process.stdout;
  /** The heights of the answered questions that stand right above the cursor. */
  private answered: number[] = [];
  private writes = 0;

  constructor(
    private readonly output: Output,
    private readonly signal: AbortSignal,
  ) {
    emitKeypressEvents(process.stdin, { escapeCodeTimeout: ESCAPE_MILLISECONDS } as never);
  }

  get columns(): number {
    return this.stream.columns || 80;
  }

  get listRows(): number {
    return Math.max(5, (this.stream.rows || 24) - ROWS_AROUND);
  }

  /** For text that starts in column `indent`. */
  fit(text: string, indent = 0): string {
    const room = this.columns - 1;
    // A character takes two columns at most.
    return indent + text.length * 2 <= room ? text : wrap(text, room, ' '.repeat(indent), indent);
  }

  show<Answer>(showing: Showing<Answer>): Promise<Answer> {
    throwIfCancelled(this.signal);
    if (this.output.writes !== this.writes) this.answered = [];
    return this.output.whileAsking(async () => {
      const back = new AbortController();
      const onKey = (_: unknown, key?: Key): unknown => this.canGoBack && key?.name === 'escape' && back.abort();
      const signal = AbortSignal.any([this.signal, back.signal]);
      const theme = makeTheme(showing.theme as object);
      const message = clean(showing.message);
      process.stdin.on('keypress', onKey);
      try {
        const context: Context = { output: this.stream, signal, clearPromptOnDone: true };
        const answer = await showing.run(message, this.fitted(theme, showing.room), context);
        const prefix = typeof theme.prefix === 'string' ? theme.prefix : theme.prefix.done;
        const line = `${prefix} ${theme.style.message(message, 'done')} ${theme.style.answer(showing.describe(answer))}`;
        const text = wrap(line, this.columns - 1, '  ');
        this.stream.write(`${text}\n`);
        this.answered.push(rowsOf(text, this.columns));
        return answer;
      } catch (error) {
        if (!/^(Exit|Abort)PromptError$/.test((error as Error).name)) throw error;
        if (!back.signal.aborted) {
          this.stream.write('\n');
          throw cancellation();
        }
        const rows = this.answered.pop();
        if (rows) this.stream.write(`\u001b[${rows}A\u001b[J`);
        throw new WentBack();
      } finally {
        process.stdin.off('keypress', onKey);
        this.writes = this.output.writes;
      }
    });
  }

  /** inquirer itself breaks lines wherever the screen ends. */
  private fitted(theme: ReturnType<typeof makeTheme<object>>, room: number): object {
    const { prefix, style } = theme;
    const idle = typeof prefix === 'string' ? prefix : prefix.idle;
    const wayBack = this.canGoBack ? `${styleText('dim', '↑ Esc goes back')}\n` : '';
    const message = (text: string, status: string): string => {
      const lines = this.fit(text, 2);
      const used = widthOf(lines.slice(lines.lastIndexOf('\n') + 1)) + (lines.includes('\n') ? 0 : 2);
      return style.message(lines, status) + (room > 0 && used + room >= this.columns ? '\n ' : '');
    };
    const keysHelpTip = (keys: [string, string][]): string | undefined => {
      const tip = style.keysHelpTip(keys);
      const half = Math.ceil(keys.length / 2);
      const fits = keys.length < 2 || widthOf(tip ?? '') < this.columns;
      return fits ? tip : `${keysHelpTip(keys.slice(0, half))}\n${keysHelpTip(keys.slice(half))}`;
    };
    return {
      ...theme,
      prefix: { idle: wayBack + idle },
      style: {
        ...style,
        ...{ message, keysHelpTip },
        error: (text: string) => style.error(this.fit(text, 2)),
        defaultAnswer: (text: string) => style.defaultAnswer(this.fit(text, 4)),
      },
    };
  }
}
