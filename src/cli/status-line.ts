import { printable } from '../base/escaping.js';

const BAR_LENGTH = 20;
const [SAVE_CURSOR, RESTORE_CURSOR] = ['\u001b7', '\u001b8'];

/** What a terminal shows while nothing is said: a progress bar, or else the time that has passed. */
export class StatusLine {
  /** The codes that take away what is drawn. */
  private eraser = '';
  private hasBar = false;
  private clock: NodeJS.Timeout | undefined;

  constructor(private readonly write: (text: string) => void) {}

  showBar(message: string, done: number, total: number): void {
    this.erase();
    if (done === total) return;
    const filled = Math.round((BAR_LENGTH * done) / total);
    const amount = total === 100 ? `${done}%` : `${done}/${total}`;
    const text = `${'█'.repeat(filled)}${'░'.repeat(BAR_LENGTH - filled)} ${amount} ${printable(message)}`;
    this.write(text.slice(0, (process.stderr.columns || 80) - 1));
    [this.eraser, this.hasBar] = ['\r\u001b[K', true];
  }

  /** It stands at the right edge and leaves the cursor alone, as git or ssh may be asking for a password on this line. */
  startClock(): void {
    let seconds = 0;
    this.clock = setInterval(() => {
      const text = `still working, ${++seconds} s`;
      const atEdge = `${SAVE_CURSOR}\u001b[${Math.max(1, (process.stderr.columns || 80) - text.length)}G`;
      if (this.hasBar) return;
      this.write(`${atEdge}${text}${RESTORE_CURSOR}`);
      this.eraser = `${atEdge}\u001b[K${RESTORE_CURSOR}`;
    }, 1000).unref();
  }

  clear(): void {
    clearInterval(this.clock);
    this.erase();
  }

  private erase(): void {
    if (this.eraser) this.write(this.eraser);
    [this.eraser, this.hasBar] = ['', false];
  }
}
