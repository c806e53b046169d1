import { sameData } from '../../base/objects.js';
import {
  type Asker,
  choosable,
  defaultRoutes,
  type Fork,
  type Option,
  type Prompt,
  WentBack,
} from '../../interview/asker.js';
import { matchOption, spellOption, storable } from '../../interview/convert.js';
import type { Reporter } from '../../secrets/reporter.js';
import { readDraft, writeDraft } from './drafts.js';
import type { Terminal } from './terminal.js';

/** An answer as data, as the config may have been loaded anew when it is needed again. */
interface Said {
  value: unknown;
  /** The name of a choice that a search found. */
  name?: string;
  isSecret?: boolean;
  /** What there was to tick. Any other choice keeps its default. */
  shown?: string[];
}

interface Series {
  steps: { key: string; said: Said }[];
  /** How many steps this attempt has passed. */
  position: number;
  /** Going back from its first step leads into the series around it. */
  hasWayOut: boolean;
}

const LISTS = ['select', 'rawlist', 'expand', 'checkbox'];

/** Remembers what a person has answered, so that they can go back, or start again after Ctrl-C. */
export class Trail implements Asker {
  private current: Series | undefined;
  /** By subject and question: the answers that were not just the default. One that was follows the answers before it. */
  private readonly offers = new Map<string, Map<string, Said>>();
  private subject: string | undefined;
  private draftsRead = 0;

  constructor(
    private readonly terminal: () => Promise<Terminal>,
    private readonly reporter: Reporter,
  ) {}

  /** A series that starts within another is its continuation, and the other ends with it. */
  async series<Result>(attempt: (isAgain: boolean) => Promise<Result>, subject = this.subject): Promise<Result> {
    const series: Series = { steps: [], position: 0, hasWayOut: Boolean(this.current?.steps.length) };
    for (let isAgain = false; ; isAgain = true) {
      [this.current, this.subject, series.position] = [series, subject, 0];
      try {
        return await attempt(isAgain);
      } catch (error) {
        if (!(error instanceof WentBack) || !series.steps.pop()) throw error;
      } finally {
        this.current = undefined;
      }
    }
  }

  async choose(fork: Fork): Promise<string[]> {
    const open = fork.branches.flatMap(({ route, disabled }) => (disabled ? [] : route));
    const stillOpen = ({ value }: Said): string[] => open.filter((route) => (value as string[]).includes(route));
    const key = JSON.stringify([fork.kind, fork.route]);
    const replayed = this.replay(key);
    if (replayed) return stillOpen(replayed);
    const offer = this.offerFor(key);
    const routes = offer && stillOpen(offer);
    const branches =
      routes && (routes.length > 0 || fork.kind === 'manyOf')
        ? fork.branches.map((branch) => ({
            ...branch,
            preselected:
              fork.kind === 'manyOf' && !offer.shown?.includes(branch.route)
                ? branch.preselected
                : routes.includes(branch.route),
          }))
        : fork.branches;
    const chosen = await this.inTerminal((terminal) => terminal.choose({ ...fork, branches }));
    this.note(key, { value: chosen, shown: open }, sameData(chosen, defaultRoutes(fork)));
    return chosen;
  }

  async ask(prompt: Prompt): Promise<unknown> {
    const { type, options, found, initial } = prompt;
    // Nothing is shown for it, so it is no place to go back to.
    if (LISTS.includes(type) && choosable(options).length === 0) return (await this.terminal()).ask(prompt);
    const key = JSON.stringify([type, prompt.name, prompt.task]);
    const replayed = this.replay(key);
    if (replayed) {
      const value = valueFor(prompt, replayed);
      if ((await prompt.check(value)) === undefined) return value;
      this.current?.steps.splice(--this.current.position);
    }
    const offer = this.offerFor(key);
    const offered = offer && valueFor(prompt, offer);
    const message = offered && type === 'password' ? `${prompt.message} (Enter keeps what you typed)` : prompt.message;
    const value = await this.inTerminal((terminal) =>
      terminal.ask({ ...prompt, message, initial: offered === undefined ? initial : offered }),
    );
    const name = found?.find((option) => option.value === value)?.name;
    const shown = type === 'checkbox' ? choosable(options).map(spellOption) : undefined;
    const said = { value: storable(value, options), name, shown, isSecret: type === 'password' };
    this.note(key, said, sameData(value, initial ?? ''));
    return value;
  }

  /** Keeps the answers for the next run, or forgets those of the last. Tells whether any are kept. */
  end(keepsAnswers: boolean): boolean {
    const { secrets } = this.reporter;
    const isSafe = ({ isSecret, value }: Said): boolean => !isSecret && sameData(secrets.redactAll(value), value);
    const kept = [...this.offers].map(
      ([subject, offers]) =>
        subject !== '' && writeDraft(subject, keepsAnswers ? [...offers].filter(([, said]) => isSafe(said)) : []),
    );
    return kept.includes(true);
  }

  private replay(key: string): Said | undefined {
    const series = this.current;
    const step = series?.steps[series.position];
    if (series && step?.key !== key) series.steps.splice(series.position);
    else if (series) series.position++;
    return step?.key === key ? step.said : undefined;
  }

  private offerFor(key: string): Said | undefined {
    const { current, subject = '', offers } = this;
    if (!current) return undefined;
    if (!offers.has(subject)) {
      const draft = subject === '' ? [] : readDraft<Said>(subject);
      offers.set(subject, new Map(draft));
      if (draft.length > 0 && this.draftsRead++ === 0)
        this.reporter.step('The answers of the run that you cancelled are offered again.');
    }
    return offers.get(subject)?.get(key);
  }

  private note(key: string, said: Said, isDefault: boolean): void {
    const { current } = this;
    if (!current) return;
    current.position = current.steps.push({ key, said });
    const offers = this.offers.get(this.subject ?? '');
    if (isDefault) offers?.delete(key);
    else offers?.set(key, said);
  }

  private async inTerminal<Result>(ask: (terminal: Terminal) => Promise<Result>): Promise<Result> {
    const [terminal, series] = [await this.terminal(), this.current];
    terminal.screen.canGoBack = series !== undefined && (series.steps.length > 0 || series.hasWayOut);
    try {
      return await ask(terminal);
    } finally {
      terminal.screen.canGoBack = false;
    }
  }
}

/** What was said, as far as this question still offers it. */
function valueFor({ type, options, found, initial }: Prompt, { value, name, shown }: Said): unknown {
  if (type === 'checkbox') {
    const [ticked, usual] = [value, initial].map((values) =>
      (values as unknown[]).map((each) => matchOption(each, options)),
    );
    const isTicked = (option: Option): unknown =>
      option.disabled ? option.checked : (shown?.includes(spellOption(option)) ? ticked : usual)?.includes(option);
    return options.filter(isTicked).map((each) => each.value);
  }
  if (options.length > 0 && type !== 'input') return matchOption(value, choosable(options))?.value;
  const known = found && matchOption(value, choosable(found));
  if (found && !known) found.push({ name: name ?? String(value), value });
  return known ? known.value : value;
}
