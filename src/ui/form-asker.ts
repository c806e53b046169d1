import { usageError } from '../base/errors.js';
import { asText } from '../base/escaping.js';
import { getDotted, own } from '../base/objects.js';
import { forkOf, type LoadedConfig, lineageOf } from '../config/model.js';
import {
  type Asker,
  choosable,
  defaultRoutes,
  type Fork,
  forkFlags,
  type Option,
  type Prompt,
} from '../interview/asker.js';
import { matchOption, spellFound, spellOption } from '../interview/convert.js';
import { findRoutes } from '../interview/find-route.js';
import type { AnswerSet } from '../interview/given.js';
import type { Field, FormState } from './protocol.js';

const TEXT_CONTROLS = {
  input: 'text',
  number: 'number',
  password: 'password',
  editor: 'textarea',
} as const;

/** Answers the interview from the form, and notes what was asked, which is what the form shows next. */
export class FormAsker implements Asker {
  readonly fields: Field[] = [];
  /** The flags that give the same answers, each with the answer's name. */
  readonly flags: { name?: string; args: string[] }[] = [];
  readonly unseen: Prompt[] = [];
  private readonly routesTaken = new Set<string>();

  constructor(
    private readonly config: LoadedConfig,
    private readonly state: FormState,
    /** In a real run: the names that the page has shown. Any other question is noted in `unseen`, and refused. */
    private readonly shown?: Set<string>,
  ) {}

  async choose(fork: Fork): Promise<string[]> {
    const { kind, route, message, branches } = fork;
    const wanted = own(this.state.routes, route);
    const valid = branches
      .filter((branch) => !branch.disabled && wanted?.includes(branch.route))
      .map((branch) => branch.route);
    const chosen = wanted && (kind === 'manyOf' || valid.length === 1) ? valid : defaultRoutes(fork);
    const options = branches.map(({ route: value, name, description, disabled }) => ({
      value,
      label: name,
      description: disabled ?? description,
      disabled: !!disabled,
    }));
    this.fields.push({
      part: 'routes',
      name: route,
      control: kind === 'oneOf' ? 'radios' : 'checkboxes',
      label: message,
      ...this.placeOf(route),
      options,
      value: chosen,
    });
    for (const each of chosen) this.routesTaken.add(each);
    this.flags.push({ args: forkFlags(fork, chosen) });
    return chosen;
  }

  async offerToReplace(prompt: Omit<Prompt, 'check'>): Promise<unknown> {
    const message = `${prompt.message} (empty keeps the current one)`;
    return (await this.ask({ ...prompt, message, initial: undefined, check: async () => undefined })) || undefined;
  }

  async ask(prompt: Prompt): Promise<unknown> {
    const { name, type, message, initial, task } = prompt;
    if (this.shown?.has(name) === false) {
      this.unseen.push(prompt);
      throw usageError(`"${message}" needs your answer.`, {
        hint: 'It is now in the form. Answer it, and go on from there.',
      });
    }
    const typed = getDotted(this.state.answers, name);
    const options = type === 'search' ? await suggestionsFor(prompt, typed) : prompt.options;
    const spell = (value: unknown): string[] => {
      const option = matchOption(value, options);
      return option && (!option.disabled || option.checked) ? [spellOption(option)] : [];
    };
    let answer = typed ?? initial;
    let shown: Pick<Field, 'control' | 'value'>;
    if (type === 'confirm')
      shown = { control: 'switch', value: /^(true|yes|y|on|1)$/i.test(String(answer)) ? ['true'] : [] };
    else if (type === 'checkbox') {
      const ticked = typeof answer === 'string' ? answer.split(',').filter(Boolean) : [answer].flat();
      // Ticks that another answer has all taken away give way to the default.
      const isGone = ticked.length > 0 && ticked.every((each) => spell(each).length === 0);
      answer = (isGone ? [initial].flat() : ticked).flatMap(spell);
      shown = { control: 'checkboxes', value: answer as string[] };
    } else if (type === 'search') {
      // The page goes by names, as a search does.
      const option = matchOption(answer, choosable([...options, ...(prompt.found ?? [])]));
      shown = { control: 'suggest', value: option ? spellFound(option) : asText(answer) };
      if (option) answer = option.value;
    } else if (type in TEXT_CONTROLS) {
      // As in a terminal, an empty password means its default.
      if (type === 'password' && answer === '') answer = initial;
      shown = { control: TEXT_CONTROLS[type as 'input'], value: type === 'password' ? '' : asText(answer) };
    } else {
      // A choice that another answer has taken away gives way to the default.
      if (spell(answer).length === 0) answer = initial;
      shown = { control: 'radios', value: spell(answer) };
    }
    const route = [...this.config.nodes.values()].find(
      (node) => node.task.key === task && this.isTaken(node.route),
    )?.route;
    const offered = options
      .filter((option) => !option.separator)
      .map((option) => ({
        value: type === 'search' ? spellFound(option) : spellOption(option),
        label: option.name,
        description: option.disabled === true ? 'not available' : option.disabled || option.description,
        disabled: !choosable([option]).length,
      }));
    // An update asks again for a secret that it needs after all.
    const earlier = this.fields.findIndex((field) => field.part === 'answers' && field.name === name);
    this.fields.splice(earlier === -1 ? this.fields.length : earlier, 1, {
      part: 'answers',
      name,
      label: message,
      ...shown,
      ...this.placeOf(route ?? ''),
      options: offered,
      error: await prompt.check(answer),
    });
    const flagged =
      type === 'confirm'
        ? String(shown.value.length > 0)
        : type === 'checkbox'
          ? JSON.stringify(shown.value)
          : String(shown.value);
    if (type !== 'password') this.flags.push({ name, args: ['--set', `${name}=${flagged}`] });
    return answer;
  }

  private isTaken(route: string): boolean {
    return this.chosenAlong(route).every((node) => this.routesTaken.has(node.route));
  }

  private chosenAlong(route: string) {
    const node = this.config.nodes.get(route);
    return (node ? lineageOf(node) : []).filter((each) => forkOf(this.config, each).kind !== 'allOf');
  }

  private placeOf(route: string): Pick<Field, 'depth' | 'section'> {
    const chosen = this.chosenAlong(route);
    return { depth: chosen.length, section: chosen.at(-1)?.task.name };
  }
}

/** What fits the text so far. An answer that the project has is no search term. */
async function suggestionsFor({ search, found = [] }: Prompt, typed: unknown): Promise<Option[]> {
  const isTerm = typeof typed === 'string' && typed !== '' && !found.some(({ value }) => value === typed);
  const fitting = isTerm ? ((await search?.(typed)) ?? []) : [];
  return fitting.length > 0 ? fitting : ((await search?.(undefined)) ?? []);
}

/** The form that an answers file stands for. Without `isWhole`, only the forks on the selected routes are set. */
export function stateFrom(config: LoadedConfig, { select, answers }: AnswerSet, isWhole: boolean): FormState {
  const chosen = new Set(findRoutes(config, select).flatMap(lineageOf));
  const routes = new Map<string, string[]>();
  for (const node of config.nodes.values()) {
    const fork = node.parent?.route ?? '';
    const isReached = !node.parent || chosen.has(node.parent);
    if (chosen.has(node) || (select && isWhole && isReached))
      routes.set(fork, [...(routes.get(fork) ?? []), ...(chosen.has(node) ? [node.route] : [])]);
  }
  return { routes: Object.fromEntries(routes), answers };
}
