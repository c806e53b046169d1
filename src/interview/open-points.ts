import type { ChoiceData, Missing } from '../base/error-data.js';
import { SetupError } from '../base/errors.js';
import { quoteCommand } from '../base/escaping.js';
import { count } from '../base/wording.js';
import { choosable, defaultRoutes, type Fork, type Option } from './asker.js';
import { spellOption, storable } from './convert.js';
import type { Prepared } from './prepare-question.js';

/** A question or fork that nobody is there to answer. */
export interface OpenPoint {
  flag: string;
  message: string;
  /** `--yes` would settle it. */
  hasDefault: boolean;
  data: Missing;
  /** Its choices were worked out without an answer that they may need. */
  isGuess?: boolean;
}

export class MissingAnswers extends SetupError {
  constructor(readonly points: OpenPoint[]) {
    const width = Math.max(0, ...points.map((point) => point.flag.length).filter((length) => length <= 60));
    const orDefaults = points.some((point) => point.hasDefault) ? ', or add --yes to take the defaults' : '';
    super('usage', `${count(points.length, 'answer')} ${points.length === 1 ? 'is' : 'are'} missing:`, {
      details: points.map(({ flag, message }) => `${flag.padEnd(width)}  ${message}`),
      hint: `Give these flags or an --answers file${orDefaults}. In a terminal, you are asked.`,
    });
    this.missing = points.flatMap(({ data, isGuess }) => (isGuess ? [] : data));
  }
}

export function choiceDataOf(options: Option[]): ChoiceData[] {
  return options.flatMap((option) => {
    const { separator, name, description, disabled } = option;
    return separator ? [] : { value: spellOption(option), name, description, disabled: disabled || undefined };
  });
}

export function openQuestion(prepared: Prepared, hasDefault: boolean): OpenPoint {
  const { name, type, message, options, initial, found, limits } = prepared;
  const offered = found ?? options;
  const all = choosable(options).map(spellOption);
  const choices = all.length > 12 ? [...all.slice(0, 12), '…'] : all;
  const forms: Record<string, string> = { confirm: 'true|false', number: 'number', checkbox: choices.join(',') };
  const form = forms[type] ?? (choices.join('|') || 'text');
  const note = type === 'password' ? ' (a secret: safer through --answers -)' : '';
  const data: Missing = {
    ...{ kind: 'question', name, type, message },
    default:
      hasDefault && !prepared.defaultHoldsSecret && type !== 'password' ? storable(initial ?? '', offered) : undefined,
    choices: offered.length > 0 ? choosable(offered).map(spellOption) : undefined,
    options: offered.length > 0 ? choiceDataOf(offered) : undefined,
    ...limits,
  };
  return { flag: `--set ${quoteCommand([name])}=<${form}>`, message: message + note, hasDefault, data };
}

export function openFork(fork: Fork): OpenPoint {
  const { kind, route, message, branches } = fork;
  const routes = branches.filter((branch) => !branch.disabled).map((branch) => branch.route);
  const listed = routes.length > 8 ? [...routes.slice(0, 8), '…'] : routes;
  const flag = kind === 'oneOf' ? `--select <${listed.join('|')}>` : `--select or --skip <${listed.join(',')}>`;
  const data: Missing = {
    ...{ kind: 'fork', name: route, type: kind, message },
    default: defaultRoutes(fork),
    choices: routes,
    options: choiceDataOf(branches.map((branch) => ({ ...branch, value: branch.route }))),
  };
  return { flag, message, hasDefault: true, data };
}
