import { usageError } from '../base/errors.js';
import { asText, quoteCommand } from '../base/escaping.js';
import { evaluate, type Part, parseParts } from '../config/expressions.js';

export interface Command {
  args: string[];
  /** From the project's root. */
  cwd: string;
  env?: Record<string, string>;
  /** The folder with the programs of the config's dependencies, which is searched after the PATH. */
  programs?: string;
  optional?: boolean;
  onUpdate?: boolean;
  /** A package install, which `--no-install` skips. */
  install?: boolean;
  /** For an install: the packages that were asked for by name alone, and get their range from what it installs. */
  bareNames?: string[];
  /** Set when it was made after reading a secret: its arguments, without those that may hold one. */
  harmlessArgs?: string[];
  /** Set for what an old hook spawns: whether that ran while the plan was made. */
  hasRun?: boolean;
  task: string;
}

/** The same on every system, as the record may hold it. */
export function describeCommand({ args, cwd }: Command): string {
  return quoteCommand(args, 'posix') + (cwd === '' ? '' : ` (in ${cwd})`);
}

/**
 * Splits a command at spaces, with single and double quotes to group. With `data`, `{{ }}` is expanded, and each value
 * stays within one argument whatever it holds.
 */
export function splitCommand(command: string, data?: object): string[] {
  const parts: Part[] = data ? parseParts(command) : [command];
  const args: string[] = [];
  let current: string | undefined;
  let quote: string | undefined;
  for (const part of parts) {
    if (typeof part !== 'string') {
      current = (current ?? '') + asText(evaluate(part.expression, data as object));
      continue;
    }
    for (let index = 0; index < part.length; index++) {
      let character = part[index] as string;
      const next = part[index + 1];
      // Any other backslash is text, as in a Windows path.
      if (character === '\\' && quote !== "'" && next !== undefined && (quote ? '"' : `"' `).includes(next)) {
        character = part[++index] as string;
      } else if (character === quote || (!quote && `"'`.includes(character))) {
        quote = quote ? undefined : character;
        character = '';
      } else if (!quote && /\s/.test(character)) {
        if (current !== undefined) args.push(current);
        current = undefined;
        continue;
      } else if (
        !quote &&
        current === undefined &&
        /^(&&?|\|\|?|;|\d?>>?|<)(\s|$)/.test(part.slice(index, index + 4))
      ) {
        throw usageError(`"${command}" uses "${character}" as a shell would, but commands run without one.`, {
          hint: 'Give each command its own exec, or put the character in quotes.',
        });
      }
      current = (current ?? '') + character;
    }
  }
  if (quote) throw usageError(`A ${quote} is never closed in "${command}".`);
  return current === undefined ? args : [...args, current];
}
