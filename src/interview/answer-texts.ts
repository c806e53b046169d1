export interface AnswerText {
  name: string;
  /** The author wrote it, as a choice or a default. */
  isAuthors: boolean;
}

/** The texts that were given as answers, before any code of the author's has escaped them or made syntax of them. */
export class AnswerTexts {
  private readonly byText = new Map<string, AnswerText & { text: string }>();

  note(name: string, given: unknown, isAuthors: boolean): void {
    for (const text of [given].flat()) {
      if (typeof text === 'string' && text.trim() !== '') this.byText.set(fold(text), { name, isAuthors, text });
    }
  }

  /** The answer that `text` is, also in another case or trimmed, or that it is a piece of, as after a `split`. */
  find(text: string): AnswerText | undefined {
    const folded = fold(text);
    const whole = this.byText.get(folded);
    if (whole || /^[a-z]+$/.test(folded) || !/[\p{L}\p{N}]/u.test(folded)) return whole;
    // `titleCase` keeps an apostrophe and drops all other marks.
    const letters = /^[\p{L}\p{M}\p{N} ]+('\p{L}[\p{L}\p{M}\p{N} ]*)+$/u.test(folded) && lettersOf(folded);
    for (const [answer, each] of this.byText)
      if ((!each.isAuthors && answer.includes(folded)) || (letters && lettersOf(answer) === letters)) return each;
    return undefined;
  }

  /** A user's answer that stands in `text` as it was typed. */
  findWithin(text: string, isRisky: (answer: string) => boolean): (AnswerText & { text: string }) | undefined {
    return [...this.byText.values()].find(
      (each) =>
        !each.isAuthors &&
        each.text.length > 2 &&
        text.includes(each.text) &&
        !text.includes(`\\${each.text}`) &&
        isRisky(each.text),
    );
  }
}

function fold(text: string): string {
  return text.trim().toLowerCase();
}

function lettersOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, '');
}
