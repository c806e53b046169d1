import { getDotted, isPlainObject, type PlainObject } from '../base/objects.js';

/** Notices when code reads a secret: whatever it makes afterwards may hold that in any form. */
export class SecretReads {
  private count = 0;
  private isWatching = false;

  note(): void {
    this.count++;
  }

  /** From now on, reading the answer of that dotted name from `answers` counts. */
  watch(answers: PlainObject, name: string): void {
    const dot = Object.hasOwn(answers, name) ? -1 : name.lastIndexOf('.');
    const [holder, key] = [dot === -1 ? answers : getDotted(answers, name.slice(0, dot)), name.slice(dot + 1)];
    let [value] = this.apart(() => (holder as PlainObject)[key]);
    const get = (): unknown => {
      this.note();
      return value;
    };
    const set = (next: unknown): void => {
      value = next;
    };
    Object.defineProperty(holder, key, { get, set, enumerable: true, configurable: true });
    this.isWatching = true;
  }

  /** As Object.assign, but without reading a secret. */
  assign<Target extends object>(target: Target, source: object): Target {
    if (!this.isWatching) return Object.assign(target, source);
    return Object.defineProperties(target, Object.getOwnPropertyDescriptors(source));
  }

  /** Gives a function that tells whether a secret has been read since. */
  since(): () => boolean {
    const start = this.count;
    return () => this.count > start;
  }

  /** Tells whether `work` reads a secret, which then does not count for the code around it. */
  apart<Result>(work: () => Result): [Result, boolean] {
    const start = this.count;
    const found: [Result, boolean] = [work(), this.count > start];
    this.count = start;
    return found;
  }

  /** Gives a function that watches whichever of `answers` has changed since. */
  watchChanges(answers: PlainObject): () => void {
    const partsOf = (value: unknown): unknown[] => {
      const parts = new Set([value]);
      for (const part of parts)
        if (isPlainObject(part) || Array.isArray(part)) for (const inner of Object.values(part)) parts.add(inner);
      return [...parts];
    };
    const look = () => this.apart(() => new Map(Object.keys(answers).map((name) => [name, partsOf(answers[name])])))[0];
    const before = look();
    return () => {
      for (const [name, parts] of look())
        if (parts.some((part, index) => part !== before.get(name)?.[index])) this.watch(answers, name);
    };
  }
}
