import { escapeRegExp } from '../../base/escaping.js';
import { givenAnswer } from '../../interview/given.js';
import type { RunOptions } from '../../operations/options.js';
import type { Plan } from '../../plan/make-plan.js';
import { Secrets } from '../../secrets/secrets.js';
import { STAND_IN, standInsFor } from '../../secrets/stand-ins.js';
import { textOf } from '../../tree/item.js';

export interface ProjectSecrets {
  known: Secrets;
  /** The names of those whose value is not at hand. Any new text could hold one. */
  unknown: string[];
}

/** The record holds no secret. So each is given, or read from the project where a plan has its stand-in, or asked for. */
export async function secretsIn(
  names: string[],
  { files }: Plan,
  textAt: (path: string) => string,
  { given, asker }: Pick<RunOptions, 'given' | 'asker'>,
): Promise<ProjectSecrets> {
  const secrets: ProjectSecrets = { known: new Secrets(), unknown: [] };
  for (const [name, standIn] of Object.entries(standInsFor(names))) {
    const values = [...files].flatMap(([path, { item, secret }]) =>
      secret ? valuesAt(standIn, textOf(item)?.text ?? '', textAt(path)) : [],
    );
    const flagged = givenAnswer(given, name);
    if (flagged !== undefined) values.push(String(flagged));
    if (values.length === 0 && asker) {
      const message = `The project's "${name}", to keep it out of the config (empty if your edits do not hold it)`;
      const prompt = { name, message, initial: '', options: [], appearance: {}, check: async () => undefined };
      values.push(String(await asker.ask({ ...prompt, type: 'password' })));
    }
    if (values.length === 0) secrets.unknown.push(name);
    for (const value of values) secrets.known.add(value);
  }
  return secrets;
}

/** What `mine` has at the places where `planned` has `standIn`. */
function valuesAt(standIn: string, planned: string, mine: string): string[] {
  return planned.split(/\r?\n/).flatMap((line) => {
    const [before = '', after] = line.trim().split(standIn);
    if (after === undefined) return [];
    // The real one may have needed quotes, and the user may have added a comment.
    const start = before.replace(/['"]$/, '').split(STAND_IN).map(escapeRegExp).join('.+?');
    const end = after.split(STAND_IN)[0]?.replace(/^['"]/, '').slice(0, 3) ?? '';
    const pattern = new RegExp(
      `^\\s*${start}(?:"((?:\\\\.|[^"\\n])+)"|'([^'\\n]+)'|(.+?)(?=${end ? escapeRegExp(end) : '\\s+#|\\s*$'}))`,
      'gm',
    );
    return [...mine.matchAll(pattern)].flatMap(([, ...values]) => values.filter(Boolean));
  });
}
