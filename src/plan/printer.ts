import { asText, type Escape, escapeFor } from '../base/escaping.js';
import { lineAt } from '../base/text.js';
import { filled, SLOT, type Slot, wordFor } from '../formats/placing/slots.js';
import type { AnswerTexts } from '../interview/answer-texts.js';

const YAML_WORD = /^(null|true|false|yes|no|on|off)$/i;
/** Every value is escaped in these, but an answer may stand where that is the wrong way: in a script, or in single quotes. */
const HAS_OTHER_PLACES = /\.(html?|json5)$/i;

/** Words that mean themselves in every file. An expression with Unicode classes takes a millisecond, which most runs can spare. */
const isHarmless = (text: string): boolean =>
  !YAML_WORD.test(text) &&
  (/^[a-z][\w-]*$/i.test(text) ||
    /^(\p{L}([\p{L}\p{N}_ ./-]*[\p{L}\p{N}_./-])?|[1-9]\d{0,14}|\d+\.\d+\.\d+|0|)$/iu.test(text));

/** What `quote()` gives. It is complete, so nothing escapes it again. */
class Quoted extends String {}

export interface Printing {
  answers: AnswerTexts;
  warn(message: string): void;
}

/**
 * Prints the values of `<%= %>` and `{{ }}` for one file. An answer is first printed as a placeholder, as only the finished
 * text tells whether it stands in a string, a comment or by itself.
 */
export class Printer {
  /** Off while text is made that the template's own code goes on to work with. */
  marks = true;
  private readonly escape: Escape;
  private readonly slots: (Slot & { name: string; isPart: boolean })[] = [];

  constructor(
    private readonly path: string,
    private readonly printing?: Printing,
  ) {
    this.escape = escapeFor(path);
  }

  readonly quote = (value: unknown): Quoted =>
    new Quoted(importSync(import('../formats/placing/place.js')).quotedFor(this.path, asText(value)));

  readonly print = (value: unknown): string => {
    if (value instanceof Quoted) return String(value);
    const { answers } = this.printing ?? {};
    if (!answers || !this.marks || typeof value !== 'string' || isHarmless(value)) return this.escape(value);
    const answer = (this.escape === asText || HAS_OTHER_PLACES.test(this.path)) && answers.find(value);
    const isAuthors = this.escape === asText && !!answer && answer.isAuthors;
    if (answer) return wordFor(this.slots.push({ ...answer, isAuthors, text: value, isPart: false }) - 1);
    if (this.escape !== asText) return this.escape(value);
    // The author's code has put something around it, which may be syntax. So it can only be warned of.
    const part = answers.findWithin(value, (text) => !isHarmless(text));
    return part && !isJsonOf(value, part.text)
      ? value.replace(part.text, () => wordFor(this.slots.push({ ...part, isPart: true }) - 1))
      : value;
  };

  finish(marked: string): string {
    const { slots, path } = this;
    if (slots.length === 0) return marked;
    const place = importSync(import('../formats/placing/place.js')).placerFor(path, marked);
    if (!place) return filled(marked, slots);
    const withPartsFilled = (): string =>
      marked.replace(SLOT, (word, index) => (slots[index]?.isPart ? slots[index].text : word));
    const hasParts = slots.some(({ isPart }) => isPart);
    const text = place(hasParts ? withPartsFilled() : marked, slots, path);
    if (hasParts && place(marked, structuredClone(slots), path) !== text)
      for (const slot of slots)
        if (slot.isPart) slot.doubt = "is a part of a longer value, which may be the author's syntax";
    for (const [index, { name, doubt }] of slots.entries()) {
      if (!doubt) continue;
      const line = lineAt(marked, marked.indexOf(wordFor(index)));
      this.printing?.warn(
        `Check ${path}:${line}. The answer "${name}" ${doubt}, and is written as it is. For text, a template can use quote(${name}).`,
      );
    }
    return text;
  }
}

/** As `json()` gives it: the author has already made it a string. */
function isJsonOf(value: string, text: string): boolean {
  return value.includes(JSON.stringify(text));
}
