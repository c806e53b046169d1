import { SetupError } from '../base/errors.js';
import type { LoadedConfig } from '../config/model.js';
import { type Asker, choosable, defaultRoutes, type Fork, forkFlags, type Prompt } from '../interview/asker.js';
import { matchOption, spellOption } from '../interview/convert.js';
import type { Facts } from '../interview/facts.js';
import type { Given } from '../interview/given.js';
import { Interview, NotOffered } from '../interview/interview.js';
import type { Reporter } from '../secrets/reporter.js';

/** One point at which a walk could have gone another way. A checkbox or manyOf is one such point per entry. */
export interface Decision {
  id: string;
  /** With the default first. */
  options: string[];
  value: string;
}

export type Decider = (id: string, options: string[], earlier: Decision[]) => string;

export interface Walk {
  decisions: Decision[];
  /** The command-line flags that make the same decisions. */
  flags: string[];
  /** False when the config's own `validate` refuses this combination, so that no user can get it. */
  isValid: boolean;
  /** The decisions that made up the refused answer. */
  refused?: Decision[];
}

export function following(values: Map<string, string>): Decider {
  return (id, options) => {
    const wanted = values.get(id);
    return wanted !== undefined && options.includes(wanted) ? wanted : (options[0] as string);
  };
}

export function valuesOf({ decisions }: Walk): Map<string, string> {
  return new Map(decisions.map(({ id, value }) => [id, value]));
}

/** Answers an interview by a Decider, and notes the flags that would do the same. */
export class DecidingAsker implements Asker, Walk {
  readonly decisions: Decision[] = [];
  readonly flags: string[] = [];
  isValid = true;
  refused: Decision[] | undefined;
  /** Off for the questions of hooks, which the walk through the tree does not know. */
  varies = true;

  constructor(private readonly decider: Decider) {}

  async choose(fork: Fork): Promise<string[]> {
    const routes = fork.branches.filter((branch) => !branch.disabled).map((branch) => branch.route);
    const defaults = defaultRoutes(fork);
    const chosen =
      fork.kind === 'oneOf'
        ? [this.decide(`route ${fork.route}/`, routes, defaults[0])]
        : routes.filter((route) => this.decideWhether(`route ${route}`, defaults.includes(route)));
    this.flags.push(...forkFlags(fork, chosen));
    return chosen;
  }

  async ask(prompt: Prompt): Promise<unknown> {
    const first = this.decisions.length;
    const spelled = this.varies ? this.vary(prompt) : undefined;
    if (spelled === undefined) return prompt.initial;
    this.flags.push('--set', `${prompt.name}=${spelled}`);
    if ((await prompt.check(spelled)) !== undefined) {
      this.isValid = false;
      this.refused = this.decisions.slice(first);
    }
    return spelled;
  }

  private vary({ name, type, options, initial }: Prompt): string | undefined {
    const id = `answer ${name}`;
    const open = choosable(options);
    if (type === 'confirm') return String(this.decideWhether(id, initial !== false));
    if (type === 'checkbox') {
      const ticked = new Set((initial as unknown[]).map((value) => matchOption(value, options)));
      const isTicked = (option: (typeof options)[number]): boolean =>
        open.includes(option)
          ? this.decideWhether(`${id} ${spellOption(option)}`, ticked.has(option))
          : ticked.has(option);
      return JSON.stringify(options.filter(isTicked).map(spellOption));
    }
    if (open.length === 0 || !['select', 'rawlist', 'expand', 'search'].includes(type)) return undefined;
    const preferred = matchOption(initial, open);
    // A default that is no choice is the config's mistake, and has to show.
    if (!preferred && initial !== undefined && type !== 'search') return undefined;
    return this.decide(id, open.map(spellOption), preferred && spellOption(preferred));
  }

  private decideWhether(id: string, byDefault: boolean): boolean {
    return this.decide(id, ['yes', 'no'], byDefault ? 'yes' : 'no') === 'yes';
  }

  private decide(id: string, values: string[], byDefault: string | undefined): string {
    const options = [...new Set(byDefault === undefined ? values : [byDefault, ...values])];
    const value = this.decider(id, options, this.decisions);
    this.decisions.push({ id, options, value });
    return value;
  }
}

export type Walker = (decider: Decider) => Promise<Walk>;

/** Walks the tree without planning. An error only ends the walk: its case will report it. */
export function walkerFor(config: LoadedConfig, given: Given, facts: Facts, reporter: Reporter): Walker {
  return async (decider) => {
    const asker = new DecidingAsker(decider);
    // A route that the flags name wrongly throws here, for all walks alike.
    const interview = new Interview(config, { given, facts, asker, reporter });
    try {
      await interview.conduct();
    } catch (error) {
      if (error instanceof SetupError && error.kind === 'cancelled') throw error;
      if (error instanceof NotOffered) asker.isValid = false;
    }
    return { decisions: asker.decisions, flags: asker.flags, isValid: asker.isValid, refused: asker.refused };
  };
}

/** Every valid walk, or undefined when there are more than `most`. */
export async function allWalks(walk: Walker, most: number): Promise<Walk[] | undefined> {
  const walks: Walk[] = [];
  let values = new Map<string, string>();
  for (let tried = 0; tried < most * 20; tried++) {
    const current = await walk(following(values));
    if (current.isValid && walks.push(current) > most) return undefined;
    // As an odometer: the last decision that has another option moves on, and those after it start over.
    const turning = current.decisions.findLastIndex(({ options, value }) => value !== options.at(-1));
    if (turning === -1) return walks;
    const { id, options, value } = current.decisions[turning] as Decision;
    values = valuesOf({ ...current, decisions: current.decisions.slice(0, turning) }).set(
      id,
      options[options.indexOf(value) + 1] as string,
    );
  }
  return undefined;
}
