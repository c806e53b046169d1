import inquirer from 'inquirer';
import { cancellation, throwIfCancelled } from '../base/errors.js';
import { asText, printable, withoutColours } from '../base/escaping.js';
import { sameData } from '../base/objects.js';
import { type Asker, choosable, defaultRoutes, type Fork, type Option, type Prompt } from '../interview/asker.js';
import { matchOption } from '../interview/convert.js';
import type { Output } from './output.js';

const PAGE_SIZE = 12;

const clean = (text: string): string => printable(withoutColours(text));

/** Asks in a terminal. inquirer only shows and collects: choices go by their index, and checking is the interview's. */
export class Terminal implements Asker {
  private readonly inquire: ReturnType<typeof inquirer.createPromptModule>;

  constructor(
    private readonly output: Output,
    private readonly signal: AbortSignal,
  ) {
    // stderr keeps questions visible when stdout is redirected.
    this.inquire = inquirer.createPromptModule({
      output: process.stderr.isTTY ? process.stderr : process.stdout,
      signal,
    });
  }

  async choose(fork: Fork): Promise<string[]> {
    const options = fork.branches.map(({ route, disabled, ...branch }) => ({
      ...branch,
      value: route,
      disabled: disabled && `(${disabled})`,
    }));
    const preselected = defaultRoutes(fork);
    if (fork.kind === 'manyOf') return (await this.tick(fork.message, options, preselected)) as string[];
    return [(await this.pick(fork.message, options, preselected[0])) as string];
  }

  async ask(prompt: Prompt): Promise<unknown> {
    const { type, message, options, initial, appearance, check } = prompt;
    const verdict = async (value: unknown): Promise<string | true> => {
      const problem = await check(value);
      return problem === undefined || clean(problem);
    };
    if (type === 'checkbox') return this.tick(message, options, initial as unknown[], appearance, verdict);
    if (['input', 'number', 'password', 'editor'].includes(type)) return this.type(prompt, verdict);
    // These have no `validate` of their own.
    for (;;) {
      const value = await this.askOnce(prompt);
      const problem = await check(value);
      if (problem === undefined) return value;
      if (type !== 'confirm' && type !== 'search' && choosable(options).length === 0) return value;
      this.output.tell(['red', `> ${problem}`]);
    }
  }

  confirm(message: string, initial: boolean, appearance: object = {}): Promise<boolean> {
    return this.show({ ...appearance, type: 'confirm', message, default: initial });
  }

  text(message: string, required = true): Promise<string> {
    return this.show({ type: 'input', message, required });
  }

  edit(message: string, text: string, postfix: string): Promise<string> {
    return this.show({ type: 'editor', message, default: text, postfix, waitForUserInput: false });
  }

  async pick(
    message: string,
    options: Option[],
    initial?: unknown,
    appearance: object = {},
    type = 'select',
  ): Promise<unknown> {
    if (choosable(options).length === 0) return undefined;
    const preselected = initial === undefined ? undefined : matchOption(initial, choosable(options));
    const start = preselected && (type === 'expand' ? preselected.key?.toLowerCase() : options.indexOf(preselected));
    // A numbered list takes the first on Enter, as it did in inquirer 7.
    const shown = type === 'rawlist' ? options.filter((option) => !option.disabled) : options;
    const choices = toChoices(options).filter((_, index) => shown.includes(options[index] as Option));
    const index = await this.show<number>({
      pageSize: PAGE_SIZE,
      ...appearance,
      type,
      message,
      choices,
      default: start,
    });
    return options[index]?.value;
  }

  private async askOnce({ type, message, options, initial, appearance, search }: Prompt): Promise<unknown> {
    if (type === 'confirm') return this.confirm(message, !/^(false|no?|off|0)$/i.test(String(initial)), appearance);
    if (type !== 'search') return this.pick(message, options, initial, appearance, type);
    const found: Option[] = [];
    const source = async (term: string | undefined): Promise<unknown[]> => {
      const matches = (await search?.(term)) ?? [];
      const preselected = term ? undefined : matchOption(initial, matches);
      const ordered = preselected ? [preselected, ...matches.filter((match) => match !== preselected)] : matches;
      return toChoices(ordered, found.push(...ordered) - ordered.length);
    };
    const index = await this.show<number>({ ...appearance, type, message, source });
    return found[index]?.value;
  }

  async tick(
    message: string,
    options: Option[],
    initial: unknown[],
    appearance: object = {},
    verdict?: (value: unknown) => Promise<string | true>,
  ): Promise<unknown[]> {
    const ticked = new Set(initial.map((value) => matchOption(value, options)));
    const valuesAt = (indexes: number[]): unknown[] =>
      options
        .filter((option, index) => (option.disabled ? ticked.has(option) : indexes.includes(index)))
        .map(({ value }) => value);
    if (choosable(options).length === 0) return valuesAt([]);
    const choices = toChoices(options).map((choice, index) =>
      options[index]?.separator ? choice : { ...choice, checked: ticked.has(options[index]) },
    );
    let checked: unknown[] | undefined;
    const validate = (picked: { value: number }[]): Promise<string | true> | true => {
      checked = valuesAt(picked.map(({ value }) => value));
      return verdict?.(checked) ?? true;
    };
    const values = valuesAt(
      await this.show({ pageSize: PAGE_SIZE, ...appearance, type: 'checkbox', message, choices, validate }),
    );
    return checked && sameData(checked, values) ? checked : values;
  }

  private async type(prompt: Prompt, verdict: (value: unknown) => Promise<string | true>): Promise<unknown> {
    const { type, message, initial, appearance, transform } = prompt;
    const isPassword = type === 'password';
    const shownDefault = type === 'editor' ? asText(initial) : clean(asText(initial));
    // Enter gives the default itself, with its own type.
    const toValue = (text: string): unknown =>
      initial !== undefined && text === (isPassword ? '' : shownDefault) ? initial : text;
    const text = await this.show<string>({
      ...(isPassword ? { mask: '*' } : { default: shownDefault || undefined }),
      ...appearance,
      type: type === 'number' ? 'input' : type,
      message,
      validate: (typed: string) => verdict(toValue(typed)),
      transformer: transform && ((typed: string, flags: { isFinal: boolean }) => transform(typed, flags.isFinal)),
    });
    return toValue(text);
  }

  private async show<Answer>(question: { message: string } & Record<string, unknown>): Promise<Answer> {
    throwIfCancelled(this.signal);
    this.output.clearStatus();
    try {
      const { answer } = await this.inquire([
        { ...question, name: 'answer', message: clean(question.message) },
      ] as never);
      return answer as Answer;
    } catch (error) {
      throw /^(Exit|Abort)PromptError$/.test((error as Error).name) ? cancellation() : error;
    }
  }
}

function toChoices(options: Option[], firstIndex = 0): object[] {
  return options.map(({ separator, name, short, description, key, disabled }, index) => {
    if (separator) return new inquirer.Separator(clean(name));
    return {
      name: clean(name),
      value: firstIndex + index,
      short: short && clean(short),
      description: description && clean(description),
      disabled: typeof disabled === 'string' ? clean(disabled) : disabled,
      ...(key === undefined ? {} : { key: key.toLowerCase() }),
    };
  });
}
