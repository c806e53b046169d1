import { usageError } from '../base/errors.js';
import { lineAt } from '../base/text.js';
import { writtenIn } from './as-written.js';
import { layOut, type MemberExtent } from './layout.js';
import { plainText } from './sections.js';
import type { Member } from './syntax.js';
import type { Style, Syntax } from './table.js';

const SETTING =
  /^([ \t]*)((?:export[ \t]+)?([\w.-]+)[ \t]*=)([ \t]*)("(?:\\[\s\S]|[^"\\])*"|'[^']*'|`[^`]*`|[^\s#](?:.*?\S)??)?(?=[ \t]*$|[ \t]+#|(?<=[= ])#)|^[ \t]*[^\s#].*/gm;

function parse(text: string, name: string): Member {
  const parts = [...text.matchAll(SETTING)].map(
    ({ 0: whole, 1: indent = '', 2: head, 3: key = '', 5: written = '', index }): MemberExtent => {
      if (head === undefined)
        throw usageError(`${name}:${lineAt(text, index)}: not valid in a .env file: a setting reads NAME=value.`);
      const headEnd = index + indent.length + head.length;
      const end = written === '' ? headEnd : index + whole.length;
      const quoted = /^(["'`])([\s\S]*)\1$/.exec(written);
      const data = quoted?.[1] === '"' ? (quoted[2] as string).replaceAll('\\n', '\n') : (quoted?.[2] ?? written);
      // Quotes decide whether `$` and `\` are text.
      const meaning = /[$\\]/.test(written) ? written : data;
      return {
        keys: [key],
        head: [index + indent.length, headEnd],
        value: { kind: 'scalar', start: end - written.length, end, data, meaning, isRigid: true },
      };
    },
  );
  return layOut(text, { kind: 'map', isFlow: false, start: 0, end: text.length, parts, holdsHeader: true });
}

export function spellEnv(text: string, key: string, quote: string | undefined): string {
  if (!quote && /^[\w@%+=:,./-]*$/.test(text)) return text;
  // Only single quotes mean plain text to shells, dotenv and Docker Compose alike.
  if (!text.includes("'") && (quote !== '"' || /["$\\`]/.test(text))) return `'${text}'`;
  if (!/["$\\`]/.test(text)) return `"${text}"`;
  throw usageError(
    `The value of "${key}" holds a ' and one of " $ \\ \`, which the readers of .env files do not agree on.`,
  );
}

function write(data: object, { sample, quote }: Style): string {
  const prefix = /^export /m.test(sample) && !/^[\w.-]+=/m.test(sample) ? 'export ' : '';
  const lines = Object.entries(data).map(([key, value]) => {
    if (!/^[\w.-]+$/.test(key)) throw usageError(`"${key}" cannot be a name in a .env file.`);
    return `${prefix}${key}=${writtenIn(value) ?? spellEnv(plainText(value, key, 'a .env file'), key, quote)}\n`;
  });
  return lines.join('');
}

export const ENV_SYNTAX: Syntax = { parse, write };
