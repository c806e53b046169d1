import { type Matcher, matcherFor } from '../tree/globs.js';
import type { RecordedSetup } from './format.js';

/** The paths at which a project takes no updates. The last glob that matches decides, and one with `!` lifts. */
export function ignoredBy({ ignored = [], files }: Pick<RecordedSetup, 'ignored' | 'files'>): Matcher {
  const rules = ignored.map((rule) => ({
    lifts: rule.startsWith('!'),
    matches: matcherFor(rule.replace(/^!+|(?<=\])\/\*\*$/g, ''), () => Object.keys(files)),
  }));
  return (path) => rules.findLast(({ matches }) => matches(path))?.lifts === false;
}
