import { escapeJson, escapeMarkup, escapeRegExp, quoteCommand } from '../base/escaping.js';
import { isPlainObject } from '../base/objects.js';

export const MASK = '********';

/** The passwords and tokens of one run, in the spellings that files and commands give them. */
export class Secrets {
  private readonly spellings = new Set<string>();
  private pattern: RegExp | undefined;

  get isEmpty(): boolean {
    return this.pattern === undefined;
  }

  add(secret: unknown): void {
    if (typeof secret !== 'string' || secret.trim() === '') return;
    // Output is redacted line by line, so the lines of a key count too.
    const lines = secret.split(/\r?\n/).filter((line) => line.length >= 8);
    for (const spelling of [secret, ...escapedSpellingsOf(secret), ...lines, ...base64SpellingsOf(secret)]) {
      this.spellings.add(spelling);
    }
    const longestFirst = [...this.spellings].sort((a, b) => b.length - a.length);
    this.pattern = new RegExp(longestFirst.map(toPattern).join('|'), 'g');
  }

  appearIn(content: Buffer | string): boolean {
    return this.pattern !== undefined && content.toString().search(this.pattern) !== -1;
  }

  /** Secrets that overlap get one mask, as masking the first would leave the end of the second. */
  redact(text: string): string {
    const { pattern } = this;
    if (!pattern) return text;
    let [redacted, end] = ['', 0];
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      if (match.index >= end) redacted += text.slice(end, match.index) + MASK;
      end = Math.max(end, pattern.lastIndex);
      pattern.lastIndex = match.index + 1;
    }
    return redacted + text.slice(end);
  }

  /** Redacts every string in plain data. */
  redactAll<Data>(data: Data): Data {
    if (this.isEmpty) return data;
    if (typeof data === 'string') return this.redact(data) as Data;
    if (Array.isArray(data)) return data.map((item) => this.redactAll(item)) as Data;
    if (!isPlainObject(data)) return data;
    const redacted = Object.entries(data).map(([key, value]) => [key, key === 'type' ? value : this.redactAll(value)]);
    return Object.fromEntries(redacted);
  }
}

function escapedSpellingsOf(secret: string): string[] {
  const wellFormed = Buffer.from(secret).toString();
  const inUrl = Object.assign(new URL('http://host'), { password: wellFormed }).password;
  const inQuery = String(new URLSearchParams({ '': wellFormed })).slice(1);
  // As the part of an argument that it is when a command is shown.
  const inCommands = (['posix', 'cmd', 'powershell'] as const).map((shell) =>
    quoteCommand([` ${secret} `], shell).slice(2, -2),
  );
  return [escapeJson(secret), escapeMarkup(secret), encodeURIComponent(wellFormed), inUrl, inQuery, ...inCommands];
}

/** Within a longer text, such as `user:password`, it has three spellings, whose ends depend on what stands around it. */
function base64SpellingsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const middles = [0, 1, 2].map((start) =>
    bytes.subarray(start, bytes.length - ((bytes.length - start) % 3)).toString('base64'),
  );
  return [bytes.toString('base64'), ...middles.filter(({ length }) => length >= 4 && bytes.length >= 6)];
}

/** A very short secret only counts as a whole word, or nothing would stay readable. */
function toPattern(spelling: string): string {
  return spelling.length < 4 ? `(?<!\\w)${escapeRegExp(spelling)}(?!\\w)` : escapeRegExp(spelling);
}
