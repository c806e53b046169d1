import { escapeRegExp } from '../base/escaping.js';
import { shortHash } from '../base/hash.js';
import { splitLines } from '../base/text.js';

export const STAND_IN = /standin[\da-f]{16}/;

/** Made-up values for the secrets, which the record does not hold. */
export function standInsFor(names: string[] = []): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, `standin${shortHash(name)}`]));
}

/** As unlike those as can be. What differs between plans made with the two depends on a secret. */
export function otherStandInsFor(names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, `Z9_${shortHash(`other ${name}`).slice(0, 9).toUpperCase()}`]));
}

// Nothing that could start a comment, another argument or another value, as those would be the user's own words.
const LONE_VALUE = '[\\w.+/=@!$%^*~-]+';

/**
 * For each line of `planned` that holds a stand-in, that line as it was really written, where this is beyond doubt.
 * `theirs` may have been planned with the real secret.
 */
export function realLines(planned: string, ours: string, theirs: string): Map<string, string> {
  const real = new Map<string, string>();
  if (!STAND_IN.test(planned)) return real;
  for (const line of splitLines(planned).filter((each) => STAND_IN.test(each))) {
    const pieces = line.trim().split(STAND_IN).map(escapeRegExp);
    const matchesIn = (text: string, value: string): RegExpExecArray[] => {
      const pattern = new RegExp(`^\\s*${pieces.join(`(${value})`)}\\s*$`);
      return [...new Set(splitLines(text))].map((each) => pattern.exec(each)).filter((match) => match !== null);
    };
    // The same secret, given again.
    const given = matchesIn(theirs, '.+').filter(
      ([whole, ...values]) =>
        !STAND_IN.test(whole) &&
        values.every((value, index) => holdsAfter(ours, pieces[index] ?? '', value, pieces[index + 1] ?? '')),
    );
    const [match, another] = given.length === 1 ? given : matchesIn(ours, LONE_VALUE);
    if (match && !another) real.set(line, match[0]);
  }
  return real;
}

/** Whether a line has all of `value` after the last word of `before`. The user may have respelled the rest of that line. */
function holdsAfter(text: string, before: string, value: string, after: string): boolean {
  const word = /(\w+)\W*$/.exec(before)?.[1] ?? '';
  const whole = `(?<![\\w-])${escapeRegExp(value)}${/^\w/.test(after) ? '' : '(?![\\w-])'}`;
  return new RegExp(/\w$/.test(before) ? word + escapeRegExp(value) : `${word}.*${whole}`).test(text);
}

export function withRealLines(text: string, real: Map<string, string>): string {
  return splitLines(text)
    .map((line) => real.get(line) ?? line)
    .join('');
}
