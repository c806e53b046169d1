import { SetupError } from '../base/errors.js';
import { quoteCommand } from '../base/escaping.js';
import { count } from '../base/wording.js';
import { choosable, type Fork } from './asker.js';
import { spellOption } from './convert.js';
import type { Prepared } from './prepare-question.js';

/** A question or fork that nobody is there to answer. */
export interface OpenPoint {
  flag: string;
  message: string;
  /** `--yes` would settle it. */
  hasDefault: boolean;
}

export class MissingAnswers extends SetupError {
  constructor(readonly points: OpenPoint[]) {
    const width = Math.max(0, ...points.map((point) => point.flag.length).filter((length) => length <= 60));
    const orDefaults = points.some((point) => point.hasDefault) ? ', or add --yes to take the defaults' : '';
    super('usage', `${count(points.length, 'answer')} ${points.length === 1 ? 'is' : 'are'} missing:`, {
      details: points.map(({ flag, message }) => `${flag.padEnd(width)}  ${message}`),
      hint: `Give these flags or an --answers file${orDefaults}. In a terminal, you are asked.`,
    });
  }
}

export function openQuestion({ name, type, message, options }: Prepared, hasDefault: boolean): OpenPoint {
  const choices = choosable(options).map(spellOption);
  const forms: Record<string, string> = { confirm: 'true|false', number: 'number', checkbox: choices.join(',') };
  const form = forms[type] ?? (choices.join('|') || 'text');
  const note = type === 'password' ? ' (a secret: safer through --answers -)' : '';
  return { flag: `--set ${quoteCommand([name])}=<${form}>`, message: message + note, hasDefault };
}

export function openFork({ kind, message, branches }: Fork): OpenPoint {
  const routes = branches.filter((branch) => !branch.disabled).map((branch) => branch.route);
  const listed = routes.length > 8 ? [...routes.slice(0, 8), '…'] : routes;
  const flag = kind === 'oneOf' ? `--select <${listed.join('|')}>` : `--select or --skip <${listed.join(',')}>`;
  return { flag, message, hasDefault: true };
}
