import { escapeJson, escapeMarkup, escapeRegExp } from '../base/escaping.js';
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
    const wellFormed = Buffer.from(secret).toString();
    const encoded = [escapeJson(secret), escapeMarkup(secret), encodeURIComponent(wellFormed)];
    // Output is redacted line by line, so the lines of a key count too.
    const lines = secret.split(/\r?\n/).filter((line) => line.length >= 8);
    for (const spelling of [secret, ...encoded, ...lines, Buffer.from(secret).toString('base64')]) {
      this.spellings.add(spelling);
    }
    const longestFirst = [...this.spellings].sort((a, b) => b.length - a.length);
    this.pattern = new RegExp(longestFirst.map(toPattern).join('|'), 'g');
  }

  appearIn(content: Buffer | string): boolean {
    return this.pattern !== undefined && content.toString().search(this.pattern) !== -1;
  }

  redact(text: string): string {
    return this.pattern ? text.replace(this.pattern, MASK) : text;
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

/** A very short secret only counts as a whole word, or nothing would stay readable. */
function toPattern(spelling: string): string {
  return spelling.length < 4 ? `(?<!\\w)${escapeRegExp(spelling)}(?!\\w)` : escapeRegExp(spelling);
}
