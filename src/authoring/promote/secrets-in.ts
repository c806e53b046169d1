import { escapeRegExp } from '../../base/escaping.js';
import type { Plan } from '../../plan/make-plan.js';
import { Secrets } from '../../secrets/secrets.js';
import { STAND_IN } from '../../secrets/stand-ins.js';
import { type Tree, textOf } from '../../tree/item.js';

/** The record holds no secret. So each is read from the project's files, at the places where a plan has its stand-in. */
export function secretsIn(project: Tree, { files }: Plan, placeOf: (path: string) => string): Secrets {
  const secrets = new Secrets();
  for (const [path, { item, secret }] of files) {
    if (!secret) continue;
    const mine = textOf(project.get(placeOf(path)))?.text ?? '';
    for (const line of textOf(item)?.text.split(/\r?\n/) ?? []) {
      const [before = '', ...after] = line.trim().split(STAND_IN);
      if (after.length === 0) continue;
      // The real one may have needed quotes, and the user may have added a comment.
      const start = escapeRegExp(before.replace(/['"]$/, ''));
      const end = after[0]?.replace(/^['"]/, '').slice(0, 3) ?? '';
      const pattern = new RegExp(
        `^\\s*${start}(?:"((?:\\\\.|[^"\\n])+)"|'([^'\\n]+)'|(.+?)(?=${end ? escapeRegExp(end) : '\\s+#|\\s*$'}))`,
        'gm',
      );
      for (const [, ...values] of mine.matchAll(pattern)) for (const value of values) secrets.add(value);
    }
  }
  return secrets;
}
