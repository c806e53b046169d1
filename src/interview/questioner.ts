import { usageError } from '../base/errors.js';
import { getDotted, isPlainObject, nestDotted, type PlainObject, sameData, setDotted } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';
import { authorError } from '../config/author-error.js';
import type { Answers } from '../config/hook-types.js';
import type { Origin } from '../config/model.js';
import type { Question } from '../config/types.js';
import type { Reporter } from '../secrets/reporter.js';
import { MASK } from '../secrets/secrets.js';
import { type Accepted, acceptAnswer } from './accept-answer.js';
import { type Asker, choosable, type Option } from './asker.js';
import { callQuestionFunction } from './call-question.js';
import { matchOption, nameOfValue, Refusal, spellAnswer, storable } from './convert.js';
import { type Asking, type Given, givenFor, isApart } from './given.js';
import { namesOf } from './old-names.js';
import { type OpenPoint, openQuestion } from './open-points.js';
import { type Prepared, prepareQuestion, typeOf } from './prepare-question.js';
import type { Scope } from './scope.js';

interface Answered extends Accepted {
  task: string | undefined;
  secret: boolean;
  isPassword: boolean;
  store: boolean;
  isHidden: boolean;
  /** As `--set` takes it. */
  spelled: string;
  /** A search finds its choices by name, so an answers file needs that. */
  isSearch: boolean;
}

const MAX_REPEATS = 1000;

function fallbackOf({ initial }: Prepared): Accepted {
  return { given: initial ?? '', value: initial ?? '' };
}

/** A value that is an object may hold more than the record could keep. */
async function earlierOption(earlier: unknown, { search }: Prepared): Promise<Option> {
  const listed = typeof earlier === 'object' ? await search?.(undefined).catch(() => []) : [];
  return matchOption(earlier, choosable(listed ?? [])) ?? { name: nameOfValue(earlier), value: earlier };
}

/** Gets each question its answer, once: from flags, a file, the record, a default or a person. */
export class Questioner {
  readonly open: OpenPoint[] = [];
  /** The secrets that were not at hand. */
  readonly standInsUsed = new Set<string>();
  /** The names under which given and earlier answers were found. */
  readonly namesUsed = new Set<string>();
  private readonly answered = new Map<string, Answered>();
  private repeats = 0;

  constructor(
    private readonly scope: Scope,
    private readonly given: Given,
    private readonly asker: Asker | undefined,
    private readonly reporter: Reporter,
  ) {}

  /** Gives the answers to these questions alone. */
  async askAll(questions: Question[], asking: Asking): Promise<Answers> {
    const answers: Answers = {};
    for (const question of questions) {
      const { name } = question;
      try {
        this.scope.asking = asking.fromHook ? undefined : name;
        if (!(await this.applies(question, asking.origin))) continue;
        const found = this.answered.get(name);
        const known = isApart(this.given, name, asking) && found?.task !== asking.task ? undefined : found;
        if (known && asking.fromHook && ++this.repeats > MAX_REPEATS) {
          throw usageError('it is asked in a loop, but a name is asked only once.', {
            hint: 'Give each round its own name.',
          });
        }
        const { value, secret } = known ?? (await this.ask(question, asking));
        for (const holder of !known || asking.fromHook ? [answers, this.scope.answers] : [answers]) {
          setDotted(holder, name, value);
          if (secret) this.scope.secretReads.watch(holder, name);
        }
      } catch (error) {
        throw authorError(`Question "${name}"`, error, asking.origin.dir, 'usage');
      } finally {
        this.scope.asking = undefined;
      }
    }
    return answers;
  }

  /** A hook cannot be run again, so a person can only go back among the questions of one call. */
  askForHook(questions: Question[], asking: Asking): Promise<Answers> {
    const { answers } = this.scope;
    const open = questions.flatMap(({ name }) =>
      this.answered.has(name) ? [] : { name, was: getDotted(answers, name) },
    );
    const attempt = (isAgain: boolean): Promise<Answers> => {
      for (const { name, was } of isAgain ? open : []) {
        if (!this.answered.delete(name)) continue;
        setDotted(answers, name, was);
        if (was === undefined) delete answers[name];
      }
      return this.askAll(questions, asking);
    };
    return this.asker?.series && !this.given.yes ? this.asker.series(attempt) : attempt(false);
  }

  /** For an answers file. */
  get repeatable(): PlainObject {
    const answers = this.saved;
    for (const [name, { isSearch, secret, spelled }] of this.answered)
      if (isSearch && !secret) setDotted(answers, name, spelled);
    return answers;
  }

  get flags(): string[] {
    return [...this.answered].flatMap(([name, { secret, isPassword, isHidden, spelled }]) =>
      secret || isPassword || isHidden ? [] : ['--set', `${name}=${spelled}`],
    );
  }

  /** As given, before `filter`, and without secrets. */
  get saved(): PlainObject {
    return this.pick((answer) => !answer.secret);
  }

  /** After `filter`, whatever a hook has made of the answers since. */
  answerTo(name: string): unknown {
    return this.answered.get(name)?.value;
  }

  savedBy(task: string): PlainObject {
    return this.pick((answer) => !answer.secret && answer.task === task);
  }

  get toStore(): PlainObject {
    return this.pick((answer) => answer.store && !answer.secret);
  }

  /** For planning again within this run. Never written anywhere. */
  get realSecrets(): PlainObject {
    return this.pick((answer, name) => answer.secret && answer.isPassword && !this.standInsUsed.has(name));
  }

  get savedNames(): string[] {
    return [...this.answered].filter(([, answer]) => !answer.secret).map(([name]) => name);
  }

  get secretNames(): string[] {
    return [...this.answered].filter(([, answer]) => answer.secret).map(([name]) => name);
  }

  warnAboutUnused(declared: string[]): void {
    const asked = [...this.answered.keys()];
    const visit = (answers: PlainObject, prefix: string): void => {
      for (const [key, value] of Object.entries(answers)) {
        const name = prefix + key;
        if (this.answered.has(name) || this.namesUsed.has(name)) continue;
        if (isPlainObject(value)) visit(value, `${name}.`);
        else {
          const advice = declared.includes(name) ? '' : didYouMean(name, [...asked, ...declared]);
          this.reporter.log('warn', `Nothing on this route asks for "${name}", so its answer was not used.${advice}`);
        }
      }
    };
    visit({ ...this.given.file?.answers, ...this.given.set }, '');
  }

  private pick(wanted: (answer: Answered, name: string) => boolean): PlainObject {
    const picked = [...this.answered].filter(([name, answer]) => wanted(answer, name));
    return nestDotted(picked.map(([name, answer]) => [name, structuredClone(answer.given)]));
  }

  private async applies({ when }: Question, origin: Origin): Promise<unknown> {
    if (typeof when !== 'function') return this.scope.test(when, origin);
    return callQuestionFunction(when, this.scope.answers, this.scope.data(origin));
  }

  private async ask(written: Question, asking: Asking): Promise<Answered> {
    const { name } = written;
    const { scope } = this;
    const given = givenFor(this.given, name, asking);
    const isPassword = typeOf(written) === 'password';
    let question = written;
    const names = namesOf(written);
    const find = (answers: PlainObject = {}): unknown => {
      const found = names.find((each) => getDotted(answers, each) !== undefined);
      if (found !== undefined) this.namesUsed.add(found);
      return found === undefined ? undefined : getDotted(answers, found);
    };
    if (isPassword && given.neededSecrets?.includes(name))
      question = { ...written, required: true, default: undefined, hidden: false };
    if (!isPassword && names.some((each) => given.earlierSecrets?.includes(each)))
      question = { ...written, ...(written.default === undefined ? { required: true } : { hidden: true }) };
    const flagged = find(given.set);
    let supplied = flagged === undefined ? find(given.file?.answers) : flagged;
    const earlier = find(given.earlier?.answers);

    const hasReadSecret = scope.secretReads.since();
    const stored = question.store ? find(given.stored) : undefined;
    const literal = asking.fromHook ?? false;
    const prepared = await prepareQuestion(question, asking.origin, scope, { preferred: earlier ?? stored, literal });
    if (question.hidden && given.hiddenAnswers) {
      const key = JSON.stringify([name, this.saved]);
      if (!given.hiddenAnswers.has(key)) given.hiddenAnswers.set(key, prepared.initial);
      prepared.initial = given.hiddenAnswers.get(key);
    }
    const defaultHoldsSecret =
      earlier === undefined &&
      (hasReadSecret() || (literal && this.reporter.secrets.appearIn(String(prepared.initial ?? ''))));

    let standIn = supplied === undefined && isPassword ? (find(given.standIns) as string | undefined) : undefined;
    if (standIn !== undefined) supplied = await this.asker?.offerToReplace?.({ ...prepared, task: asking.task });
    if (supplied !== undefined) standIn = undefined;
    if (isPassword && supplied !== undefined && supplied !== null) this.reporter.secrets.add(String(supplied));
    if (standIn !== undefined) this.standInsUsed.add(name);
    const accepted =
      standIn === undefined
        ? await this.obtain(question, { ...prepared, task: asking.task, defaultHoldsSecret }, supplied, earlier)
        : { given: standIn, value: standIn };
    const isStoredTaken = given.yes && stored !== undefined && supplied === undefined && earlier === undefined;
    if (isStoredTaken && !isPassword && sameData(storable(accepted.given, prepared.options), stored))
      this.reporter.log(
        'warn',
        `--yes took ${name}=${spellAnswer(accepted.given, prepared)}, your answer in an earlier project. To change it: --set ${name}=<value>`,
      );
    const isDerived = defaultHoldsSecret && typeof accepted.given === 'string' && accepted.given === prepared.initial;
    const secret = standIn !== undefined || ((isPassword || isDerived) && accepted.given !== '');
    for (const value of secret ? [accepted.given, accepted.value] : []) this.reporter.secrets.add(value);
    const answer = {
      given: storable(accepted.given, prepared.options),
      value: accepted.value,
      task: asking.task,
      secret,
      isPassword,
      isHidden: Boolean(question.hidden),
      spelled: spellAnswer(accepted.given, prepared),
      isSearch: prepared.found?.some(({ value }) => value === accepted.given) ?? false,
      // What an update only takes over from the record is not this user's last answer.
      store: !!question.store && (supplied !== undefined || !sameData(accepted.given, earlier)),
    };
    const isAuthors =
      prepared.options.length > 0 || (accepted.given === written.default && !String(written.default).includes('{{'));
    scope.texts.note(name, accepted.given, isAuthors);
    this.answered.set(name, answer);
    return answer;
  }

  private async obtain(question: Question, prepared: Prepared, supplied: unknown, earlier: unknown): Promise<Accepted> {
    const { asker, given } = this;
    const tryAnswer = (raw: unknown): Promise<Accepted | Refusal> =>
      acceptAnswer(raw, question, prepared, this.scope.answers).catch((error) => {
        if (error instanceof Refusal) return error;
        throw error;
      });
    const insist = (result: Accepted | Refusal, what: string): Accepted => {
      if (!(result instanceof Refusal)) return result;
      if (given.lenient) return fallbackOf(prepared);
      const reason = prepared.type === 'password' ? this.reporter.secrets.redact(result.message) : result.message;
      throw usageError(`${what} was refused: ${reason}`, { hint: `Give another with --set ${prepared.name}=<value>.` });
    };
    if (supplied !== undefined) return insist(await tryAnswer(supplied), 'the answer');

    // A source that has once offered an answer need not find it again.
    if (question.source && earlier !== undefined) prepared.found?.push(await earlierOption(earlier, prepared));

    const canAsk = asker !== undefined && !given.yes && !question.hidden;
    if (earlier !== undefined && !(given.askAgain && canAsk)) {
      const result = await tryAnswer(earlier);
      if (!(result instanceof Refusal)) return result;
      this.reporter.log(
        'warn',
        `The earlier answer to "${prepared.name}" no longer fits: ${result.message} It was ${JSON.stringify(earlier)}.`,
      );
      if (!canAsk && (!given.yes || given.onDefault)) return this.leaveOpen(prepared, false);
    }
    if (canAsk) {
      // The answer that passed the check is not put through the author's functions a second time.
      let last: { raw: unknown; result: Accepted | Refusal } | undefined;
      const check = async (raw: unknown): Promise<string | undefined> => {
        if (prepared.type === 'password') this.reporter.secrets.add(raw);
        last = { raw, result: await tryAnswer(raw) };
        return last.result instanceof Refusal ? last.result.message : undefined;
      };
      const raw = await asker.ask({ ...prepared, check });
      return insist(last && last.raw === raw ? last.result : await tryAnswer(raw), 'the answer');
    }

    const result = await tryAnswer(prepared.initial);
    const isRefused = result instanceof Refusal;
    if (given.onDefault && !question.hidden) {
      if (isRefused || !(prepared.hasDefault || prepared.options.some(({ checked }) => checked)))
        return this.leaveOpen(prepared, false);
      given.onDefault({ name: prepared.name, value: prepared.type === 'password' ? MASK : result.given });
    }
    if (given.yes && given.earlier && !question.hidden && !prepared.hasDefault && !isRefused && result.given === '')
      this.reporter.log(
        'warn',
        `"${prepared.name}" has no default, so --yes leaves it empty. To answer it, add --set ${prepared.name}=<text>`,
      );
    if (question.hidden || (given.yes && (prepared.hasDefault || !isRefused)))
      return insist(
        result,
        earlier !== undefined && sameData(earlier, prepared.initial) ? 'the earlier answer' : 'its default',
      );
    return this.leaveOpen(prepared, !isRefused, isRefused ? undefined : result, question);
  }

  /** Goes on with the default, to find whatever else is missing. */
  private leaveOpen(prepared: Prepared, hasDefault: boolean, fallback?: Accepted, question?: Question): Accepted {
    const { choices } = question ?? {};
    const isGuess =
      this.open.some((point) => !point.hasDefault) &&
      (typeof choices === 'function' ||
        [choices].flat().some((each) => String((each as Option)?.value ?? each).includes('{{')));
    this.open.push({ ...openQuestion(prepared, hasDefault), isGuess });
    return fallback ?? fallbackOf(prepared);
  }
}
