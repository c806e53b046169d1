import { layeredOver, setDotted } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';
import { conditionExpression, evaluate, expandText } from '../config/expressions.js';
import type { Answers, SetupData, TemplateData } from '../config/hook-types.js';
import { allQuestionsOf, type LoadedConfig, type Origin } from '../config/model.js';
import type { Condition } from '../config/types.js';
import { SecretReads } from '../secrets/reads.js';
import { AnswerTexts } from './answer-texts.js';
import type { Facts } from './facts.js';
import { BUILT_IN_HELPERS } from './helpers.js';

/** Copying is quicker to read from, but doing it for every question costs the square of their number. */
const MOST_COPIED_ANSWERS = 200;

/** What expressions, templates and the author's functions can see. */
export class Scope {
  readonly answers: Answers = {};
  /** The keys of the tasks chosen so far. */
  readonly chosen = new Set<string>();
  readonly secretReads = new SecretReads();
  readonly texts = new AnswerTexts();
  /** The question that is being worked out. */
  asking: string | undefined;
  private readonly hasManyAnswers: boolean;
  private readonly fixedData = new Map<Origin, object>();

  constructor(
    private readonly config: LoadedConfig,
    readonly facts: Facts,
    private readonly warn: (message: string) => void,
    /** Told of each name that is read while it has no value. */
    private readonly onMiss?: (name: string, asking: string | undefined) => void,
  ) {
    this.hasManyAnswers = allQuestionsOf(config).length > MOST_COPIED_ANSWERS;
    // Not a proxy of the answers themselves, which could not be cloned.
    if (onMiss) Object.setPrototypeOf(this.answers, this.watched(Object.create(null), Object.prototype));
  }

  private watched<Holder extends object>(holder: Holder, fallback: object = holder, prefix = ''): Holder {
    if (!this.onMiss) return holder;
    return new Proxy(holder, {
      get: (_, name, receiver) => {
        const value = Reflect.get(fallback, name, receiver);
        // A template reads `locals.x` just because there may be no x.
        const isOptional = Object.hasOwn(receiver, 'hasOwnProperty');
        if (value === undefined && typeof name === 'string' && !isOptional) this.onMiss?.(prefix + name, this.asking);
        return value;
      },
    });
  }

  data(origin: Origin, extra?: object): TemplateData {
    if (!this.hasManyAnswers) return this.copiedData(origin, extra);
    const own = this.secretReads.assign(Object.create(this.fixedDataOf(origin)), extra ?? {});
    return layeredOver(own, this.answers) as TemplateData;
  }

  /** For what is read later, when a hook may have changed the answers. */
  copiedData(origin: Origin, extra?: object): TemplateData {
    const { secretReads } = this;
    return secretReads.assign(secretReads.assign(Object.create(this.fixedDataOf(origin)), this.answers), extra ?? {});
  }

  /** In a legacy config `{{ }}` is just text. */
  text(text: string, origin: Origin): string {
    return origin.legacy || !text.includes('{{') ? text : expandText(text, this.data(origin));
  }

  /** May give a promise, when the author's function does. */
  test(when: Condition | undefined, origin: Origin, extra?: object): unknown {
    if (typeof when === 'string') return evaluate(conditionExpression(when), this.data(origin, extra));
    return typeof when === 'function' ? when(this.answers, this.data(origin, extra)) : (when ?? true);
  }

  private fixedDataOf(origin: Origin): object {
    let data = this.fixedData.get(origin);
    if (!data) {
      const declared = {};
      for (const { name } of allQuestionsOf(this.config)) setDotted(declared, name, undefined);
      const setup = this.watched(this.setupFor(origin), undefined, 'setup.');
      data = this.watched(
        Object.assign(Object.create(null), BUILT_IN_HELPERS, declared, origin.helpers, { setup }) as object,
      );
      this.fixedData.set(origin, data);
    }
    return data;
  }

  private setupFor(origin: Origin): SetupData {
    const { facts, chosen, texts } = this;
    const noted = (name: string, text: string): string => {
      texts.note(`setup.${name}`, text, false);
      return text;
    };
    return {
      get folder() {
        return noted('folder', facts.folder);
      },
      get now() {
        return facts.now;
      },
      user: {
        get name() {
          return noted('user.name', facts.user('name'));
        },
        get email() {
          return noted('user.email', facts.user('email'));
        },
      },
      has: (key) => {
        const { tasks } = this.config;
        if (!tasks.has(origin.prefix + key))
          this.warn(`setup.has("${key}"): no task has that key.${didYouMean(String(key), tasks.keys())}`);
        return chosen.has(origin.prefix + key);
      },
    };
  }
}
