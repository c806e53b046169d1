import { isPlainObject } from '../base/objects.js';
import type { Scope } from './scope.js';

/** Gives a function that puts the answers back as they are now. It works in place, as hooks hold on to them. */
export function snapshotAnswers({ answers, secretReads }: Scope): () => void {
  const holders = new Set<object>([answers]);
  const states: { holder: object; descriptors: PropertyDescriptorMap; values: [string, unknown][] }[] = [];
  secretReads.apart(() => {
    for (const holder of holders) {
      const values = Object.entries(holder);
      states.push({ holder, descriptors: Object.getOwnPropertyDescriptors(holder), values });
      for (const [, value] of values) if (isPlainObject(value) || Array.isArray(value)) holders.add(value);
    }
  });
  return () => {
    for (const { holder, descriptors, values } of states) {
      for (const key of Object.keys(holder)) if (!Object.hasOwn(descriptors, key)) Reflect.deleteProperty(holder, key);
      for (const [key, descriptor] of Object.entries(descriptors)) Reflect.defineProperty(holder, key, descriptor);
      // A secret is kept behind a setter.
      for (const [key, value] of values) descriptors[key]?.set?.(value);
    }
  };
}
