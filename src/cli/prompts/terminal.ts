import inquirer from 'inquirer';
import { asText } from '../../base/escaping.js';
import { sameData } from '../../base/objects.js';
import { type Asker, choosable, defaultRoutes, type Fork, type Option, type Prompt } from '../../interview/asker.js';
import { matchOption } from '../../interview/convert.js';
import type { Output } from '../output.js';
import { widthOf } from '../wrap.js';
import { type Entry, type LongList, longList } from './long-list.js';
import { clean, Screen } from './screen.js';

type Verdict = (value: unknown) => Promise<string | true>;
type Appearance = Record<string, unknown>;

/** The columns that a prompt needs after its message, besides a default. */
const ROOM: Record<string, number> = { input: 12, password: 18, confirm: 10, editor: 48, search: 12, expand: 20 };

const shortOf = (option: Option | undefined): string => clean(option?.short ?? option?.name ?? '');

/** Asks in a terminal. inquirer only shows and collects: choices go by their index, and checking is the interview's. */
export class Terminal implements Asker {
  readonly screen: Screen;

  constructor(
    private readonly output: Output,
    signal: AbortSignal,
  ) {
    this.screen = new Screen(output, signal);
  }

  async choose(fork: Fork): Promise<string[]> {
    const options = fork.branches.map(({ route, name, description, disabled }) => ({
      value: route,
      name,
      description,
      disabled,
    }));
    const preselected = defaultRoutes(fork);
    if (fork.kind === 'manyOf') return (await this.tick(fork.message, options, preselected)) as string[];
    return [(await this.pick(fork.message, options, preselected[0])) as string];
  }

  async ask(prompt: Prompt): Promise<unknown> {
    const { type, message, options, initial, appearance, check } = prompt;
    const verdict: Verdict = async (value) => {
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

  confirm(message: string, initial: boolean, appearance: Appearance = {}): Promise<boolean> {
    return this.show({ ...appearance, type: 'confirm', message, default: initial }, (yes) => (yes ? 'Yes' : 'No'));
  }

  text(message: string, required = true): Promise<string> {
    return this.show({ type: 'input', message, required }, clean);
  }

  edit(message: string, text: string, postfix: string): Promise<string> {
    return this.show({ type: 'editor', message, default: text, postfix, waitForUserInput: false }, () => '');
  }

  async pick(
    message: string,
    options: Option[],
    initial?: unknown,
    appearance: Appearance = {},
    type = 'select',
  ): Promise<unknown> {
    if (choosable(options).length === 0) return undefined;
    const preselected = initial === undefined ? undefined : matchOption(initial, choosable(options));
    const start = preselected && options.indexOf(preselected);
    const entries = this.entriesOf(options);
    const describe = (index: number | undefined): string => shortOf(options[index as number]);
    if (type !== 'expand' && this.isLong(entries)) {
      const list = {
        ...appearance,
        message,
        entries: type === 'rawlist' ? numbered(entries) : entries,
        isMany: false,
        default: start,
      };
      return options[(await this.showLong(list, ([index]) => describe(index)))[0] as number]?.value;
    }
    // Lists that go by numbers or letters cannot disable a choice, so there it is only text.
    const choices = entries.map((entry) =>
      toChoice(entry.disabled && type !== 'select' ? { ...entry, separator: ` - ${entry.name}` } : entry),
    );
    const first = type === 'expand' ? preselected?.key?.toLowerCase() : start;
    const question = { pageSize: this.screen.listRows, ...appearance, type, message, choices, default: first };
    return options[await this.show<number>(question, describe)]?.value;
  }

  private async askOnce({ type, message, options, initial, appearance, search, found = [] }: Prompt): Promise<unknown> {
    if (type === 'confirm') return this.confirm(message, !/^(false|no?|off|0)$/i.test(String(initial)), appearance);
    if (type !== 'search') return this.pick(message, options, initial, appearance, type);
    const listed: Option[] = [];
    const source = async (term: string | undefined): Promise<unknown[]> => {
      const matches = (await search?.(term)) ?? [];
      // An earlier answer may be one that only a search term brings up.
      const preselected = term ? undefined : (matchOption(initial, matches) ?? matchOption(initial, found));
      const ordered = preselected ? [preselected, ...matches.filter((match) => match !== preselected)] : matches;
      return this.entriesOf(ordered, listed.push(...ordered) - ordered.length).map(toChoice);
    };
    const question = { ...appearance, type, message, source };
    return listed[await this.show(question, (index: number) => shortOf(listed[index]))]?.value;
  }

  async tick(
    message: string,
    options: Option[],
    initial: unknown[],
    appearance: Appearance = {},
    verdict?: Verdict,
  ): Promise<unknown[]> {
    const ticked = new Set(initial.map((value) => matchOption(value, options)));
    const optionsAt = (indexes: number[]): Option[] =>
      options.filter((option, index) => (option.disabled ? ticked.has(option) : indexes.includes(index)));
    const valuesAt = (indexes: number[]): unknown[] => optionsAt(indexes).map(({ value }) => value);
    if (choosable(options).length === 0) return valuesAt([]);
    const entries = this.entriesOf(options).map((entry, index) => ({ ...entry, checked: ticked.has(options[index]) }));
    let checked: unknown[] | undefined;
    const validate = (picked: { value: number }[]): Promise<string | true> | true => {
      checked = valuesAt(picked.map(({ value }) => value));
      return verdict?.(checked) ?? true;
    };
    const describe = (indexes: number[]): string => optionsAt(indexes).map(shortOf).join(', ') || 'none';
    const common = { pageSize: this.screen.listRows, ...appearance, message, validate };
    const values = valuesAt(
      this.isLong(entries)
        ? await this.showLong({ ...common, entries, isMany: true }, describe)
        : await this.show({ ...common, type: 'checkbox', choices: entries.map(toChoice) }, describe),
    );
    return checked && sameData(checked, values) ? checked : values;
  }

  private async type(prompt: Prompt, verdict: Verdict): Promise<unknown> {
    const { type, message, initial, appearance, transform } = prompt;
    const isPassword = type === 'password';
    const shownDefault = type === 'editor' ? asText(initial) : clean(asText(initial));
    // Enter gives the default itself, with its own type.
    const toValue = (text: string): unknown =>
      initial !== undefined && text === (isPassword ? '' : shownDefault) ? initial : text;
    const mask = appearance.mask === undefined || appearance.mask === true ? '*' : appearance.mask || '';
    const describe = (text: string): string =>
      isPassword ? String(mask).repeat(text.length) : type === 'editor' ? '' : (transform?.(text, true) ?? clean(text));
    const question = {
      ...(isPassword ? { mask: '*' } : { default: shownDefault || undefined }),
      ...appearance,
      type: type === 'number' ? 'input' : type,
      message,
      validate: (typed: string) => verdict(toValue(typed)),
      transformer: transform && ((typed: string, flags: { isFinal: boolean }) => transform(typed, flags.isFinal)),
    };
    return toValue(await this.show(question, describe));
  }

  private isLong(entries: Entry[]): boolean {
    const { listRows } = this.screen;
    return entries.slice(0, listRows + 1).flatMap(({ name }) => name.split('\n')).length > listRows;
  }

  private entriesOf(options: Option[], firstIndex = 0): Entry[] {
    const { screen } = this;
    return options.map(({ separator, name, description, key, disabled }, index) => {
      const text = screen.fit(clean(disabled ? `${name} (${reasonFor(disabled)})` : name), 5);
      return {
        value: firstIndex + index,
        name: text,
        separator: separator ? text : undefined,
        description: description && screen.fit(clean(description)),
        // The reason is a part of the name, where it can be wrapped.
        disabled: disabled ? ' ' : false,
        key: key?.toLowerCase(),
      };
    });
  }

  private show<Answer>(
    question: { message: string; type: string } & Appearance,
    describe: (answer: Answer) => string,
  ): Promise<Answer> {
    const defaultWidth = question.type === 'input' ? widthOf(asText(question.default)) + 4 : 0;
    return this.screen.show({
      ...{ message: question.message, theme: question.theme, describe },
      room: Math.max(ROOM[question.type] ?? 0, defaultWidth),
      run: async (message, theme, context) => {
        const questions = [{ ...question, name: 'answer', message, theme }];
        return (await inquirer.createPromptModule(context)(questions as never)).answer as Answer;
      },
    });
  }

  private showLong(
    list: Omit<LongList, 'theme' | 'pageSize'> & Appearance,
    describe: (indexes: number[]) => string,
  ): Promise<number[]> {
    const pageSize = Math.min(Number(list.pageSize ?? Number.POSITIVE_INFINITY), this.screen.listRows - 1);
    return this.screen.show({
      ...{ message: list.message, theme: list.theme, describe, room: ROOM.search as number },
      run: (message, theme, context) => longList({ ...list, message, theme, pageSize }, context),
    });
  }
}

function reasonFor(disabled: string | true): string {
  return disabled === true ? 'not available' : String(disabled).replace(/^\((.*)\)$/, '$1');
}

/** Typing a number then finds its entry, as in a short list. */
function numbered(entries: Entry[]): Entry[] {
  let number = 0;
  return entries.map((entry) => {
    if (entry.separator !== undefined || entry.disabled) return entry;
    number++;
    return { ...entry, name: `${entry.key ?? number}) ${entry.name}` };
  });
}

function toChoice({ separator, key, ...choice }: Entry): object {
  if (separator !== undefined) return new inquirer.Separator(separator);
  return key === undefined ? choice : { ...choice, key };
}
