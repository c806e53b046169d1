import { setDotted } from '../base/objects.js';
import { didYouMean } from '../base/wording.js';
import { conditionExpression, evaluate, expandText } from '../config/expressions.js';
import type { Answers, SetupData, TemplateData } from '../config/hook-types.js';
import type { LoadedConfig, Origin } from '../config/model.js';
import type { Condition } from '../config/types.js';
import type { Facts } from './facts.js';
import { BUILT_IN_HELPERS } from './helpers.js';

/** What expressions, templates and the author's functions can see. */
export class Scope {
  readonly answers: Answers = {};
  /** The keys of the tasks chosen so far. */
  readonly chosen = new Set<string>();
  /** Goes up whenever a secret is read: whatever was being made meanwhile may hold it in any form. */
  secretReads = 0;
  private readonly secretNames = new Set<string>();
  private readonly fixedData = new Map<Origin, object>();

  constructor(
    private readonly config: LoadedConfig,
    readonly facts: Facts,
    private readonly warn: (message: string) => void,
  ) {}

  markSecret(name: string): void {
    this.secretNames.add(name);
  }

  /** The answers, for code whose result should count as secret if it reads one. */
  get watchedAnswers(): Answers {
    return this.watch(this.answers, '');
  }

  data(origin: Origin, extra?: object): TemplateData {
    return this.watch(Object.assign(Object.create(this.fixedDataOf(origin)), this.answers, extra), '');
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

  private watch<Data extends object>(data: Data, prefix: string): Data {
    if (this.secretNames.size === 0) return data;
    return new Proxy(data, {
      get: (object, key) => {
        const value = Reflect.get(object, key);
        const name = prefix + String(key);
        if (this.secretNames.has(name)) this.secretReads++;
        const holdsSecret = [...this.secretNames].some((secret) => secret.startsWith(`${name}.`));
        return holdsSecret && typeof value === 'object' && value ? this.watch(value, `${name}.`) : value;
      },
    });
  }

  private fixedDataOf(origin: Origin): object {
    let data = this.fixedData.get(origin);
    if (!data) {
      const declared = {};
      for (const { questions } of [this.config, ...this.config.tasks.values()]) {
        for (const { name } of questions) setDotted(declared, name, undefined);
      }
      const setup = this.setupFor(origin);
      data = Object.assign(Object.create(null), BUILT_IN_HELPERS, declared, origin.helpers, { setup }) as object;
      this.fixedData.set(origin, data);
    }
    return data;
  }

  private setupFor(origin: Origin): SetupData {
    const { facts, chosen } = this;
    return {
      get folder() {
        return facts.folder;
      },
      get now() {
        return facts.now;
      },
      user: {
        get name() {
          return facts.user('name');
        },
        get email() {
          return facts.user('email');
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
