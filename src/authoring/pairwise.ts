import { type Decider, type Decision, following, valuesOf, type Walk, type Walker } from './walks.js';

/** One option of one decision. */
interface Choice {
  id: string;
  value: string;
  /** The decisions of the walk that first offered it. */
  witness: Map<string, string>;
  /** The choices that, made in that walk, kept it from being offered. */
  blockers: Set<Choice>;
  /** One bit per random walk that took it. */
  samples: bigint;
  /** The choices that some case has taken together with it. */
  partners: Set<Choice>;
}

const RANDOM_WALKS = 200;

/**
 * Picks few walks that between them take every two choices that can go together. Which those are depends on the
 * author's `when` functions, so it is found by walking: no walk is random in a way that differs between runs.
 */
export class PairwiseCover {
  private readonly choices = new Map<string, Choice>();
  private readonly unexamined: { walk: Walk; discovered: Choice[] }[] = [];
  private readonly samples: Walk[] = [];
  /** Answers that `validate` refuses, such as a checkbox with nothing ticked. */
  private readonly refusals = new Map<string, Decision[]>();
  private readonly cases: Walk[] = [];

  constructor(private readonly walker: Walker) {}

  async find(): Promise<Walk[]> {
    this.keep(await this.walk(following(new Map())));
    let seed = 1;
    for (let index = 0; index < RANDOM_WALKS; index++) {
      const sample = await this.walk((_, options) => {
        seed = (seed * 48_271) % 2_147_483_647;
        return options[Math.floor(seed / 64) % options.length] as string;
      });
      this.samples.push(sample);
      for (const choice of this.takenBy(sample)) choice.samples |= 1n << BigInt(index);
    }
    // Covering may itself come upon choices that only show for one pair.
    const all: Choice[] = [];
    while (all.length < this.choices.size) {
      await this.findBlockers();
      const known = all.length;
      all.push(...[...this.choices.values()].slice(known));
      for (const [index, later] of all.entries()) {
        for (const earlier of index < known ? [] : all.slice(0, index + 1)) {
          if (!later.partners.has(earlier) && (earlier === later || earlier.id !== later.id))
            await this.cover(earlier, later);
        }
      }
    }
    return this.cases;
  }

  private async walk(decider: Decider): Promise<Walk> {
    const walk = await this.walker(decider);
    if (walk.refused) this.refusals.set(JSON.stringify(walk.refused), walk.refused);
    const discovered: Choice[] = [];
    let witness: Map<string, string> | undefined;
    for (const { id, options } of walk.decisions) {
      for (const value of options.filter((option) => !this.choiceOf(id, option))) {
        witness ??= valuesOf(walk);
        const choice: Choice = { id, value, witness, blockers: new Set(), samples: 0n, partners: new Set() };
        this.choices.set(`${id}\0${value}`, choice);
        discovered.push(choice);
      }
    }
    if (discovered.length > 0) this.unexamined.push({ walk, discovered });
    return walk;
  }

  private choiceOf(id: string, value: string): Choice | undefined {
    return this.choices.get(`${id}\0${value}`);
  }

  private takenBy({ decisions, isValid }: Walk): Choice[] {
    return isValid ? decisions.flatMap(({ id, value }) => this.choiceOf(id, value) ?? []) : [];
  }

  /** Changes each decision of a walk in turn, to see which of its discoveries depend on it. */
  private async findBlockers(): Promise<void> {
    for (let next = this.unexamined.shift(); next; next = this.unexamined.shift()) {
      const { walk, discovered } = next;
      for (const { id, options, value } of walk.decisions) {
        for (const other of options.filter((option) => option !== value)) {
          const changed = await this.walk(following(valuesOf(walk).set(id, other)));
          const offered = new Map(changed.decisions.map((decision) => [decision.id, decision.options]));
          const gone = changed.isValid
            ? discovered.filter((choice) => !offered.get(choice.id)?.includes(choice.value))
            : [];
          for (const choice of gone) choice.blockers.add(this.choiceOf(id, other) as Choice);
        }
      }
    }
  }

  private async cover(a: Choice, b: Choice): Promise<void> {
    const steer =
      (pick: Decider): Decider =>
      (id, options, earlier) => {
        const wanted = [a, b].find((choice) => choice.id === id && options.includes(choice.value));
        const harmless = options.filter(
          (option) =>
            ![a, b].some(({ blockers }) => blockers.has(this.choiceOf(id, option) as Choice)) &&
            !this.completesRefusal([...earlier, { id, value: option }]),
        );
        return wanted?.value ?? pick(id, harmless.length > 0 ? harmless : options, earlier);
      };
    const mostNewPairs: Decider = (id, options, earlier) => {
      const others = [a, b, ...earlier.map((decision) => this.choiceOf(decision.id, decision.value))];
      const gainOf = (option: string): number => {
        const partners = this.choiceOf(id, option)?.partners ?? new Set();
        // Of equal gains, the choice with the fewest partners so far has the most to gain later in the walk.
        return others.filter((other) => other && !partners.has(other)).length - partners.size / (this.choices.size + 1);
      };
      return options
        .map((option) => ({ option, gain: gainOf(option) }))
        .reduce((best, each) => (each.gain > best.gain ? each : best)).option;
    };
    const witnesses = [new Map([...a.witness, ...b.witness]), new Map([...b.witness, ...a.witness])];
    const areOpposed = a.blockers.has(b) || b.blockers.has(a);
    for (const pick of areOpposed ? [] : [mostNewPairs, ...witnesses.map(following)]) {
      const walk = await this.walk(steer(pick));
      const taken = this.takenBy(walk);
      if (taken.includes(a) && taken.includes(b)) return this.keep(walk);
    }
    const shared = a.samples & b.samples;
    if (shared !== 0n) this.keep(this.samples[shared.toString(2).length - 1] as Walk);
  }

  private completesRefusal(decisions: Pick<Decision, 'id' | 'value'>[]): boolean {
    const endsWith = (refused: Decision[]): boolean =>
      refused.every(({ id, value }, index) => {
        const made = decisions.at(index - refused.length);
        return made?.id === id && made.value === value;
      });
    return [...this.refusals.values()].some(endsWith);
  }

  private keep(walk: Walk): void {
    if (walk.isValid) this.cases.push(walk);
    const taken = this.takenBy(walk);
    for (const choice of taken) for (const partner of taken) choice.partners.add(partner);
  }
}
