import { usageError } from './errors.js';

export type PlainObject = Record<string, unknown>;

export function isPlainObject(value: unknown): value is PlainObject {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function own<Value>(object: Record<string, Value> | undefined, key: string): Value | undefined {
  return object && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Equality of JSON-like data, whatever the order of keys. */
export function sameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => sameData(item, b[index]));
  }
  if (!isPlainObject(a) || !isPlainObject(b)) return false;
  return [...Object.keys(a), ...Object.keys(b)].every((key) => sameData(own(a, key), own(b, key)));
}

/** A copy that later changes do not reach. Objects of other classes become what JSON makes of them. */
export function copyData(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyData).filter((item) => item !== undefined);
  if (isPlainObject(value)) {
    const pairs = Object.entries(value).map(([key, item]) => [key, copyData(item)]);
    return Object.fromEntries(pairs.filter(([, item]) => item !== undefined));
  }
  if (value instanceof Date) return new Date(value);
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  return typeof value === 'object' && value ? JSON.parse(JSON.stringify(value)) : value;
}

export function sortKeys<Value>(entries: Iterable<[string, Value]>): Record<string, Value> {
  // Without a prototype, "__proto__" is a key like any other, and V8 adds thousands of keys several times as fast.
  const sorted = Object.create(null);
  for (const [key, value] of [...entries].sort((a, b) => (a[0] < b[0] ? -1 : 1))) sorted[key] = value;
  return Object.setPrototypeOf(sorted, Object.prototype);
}

export function isSafeName(name: string): boolean {
  return name.split('.').every((part) => part !== '' && part !== '__proto__');
}

/** Reads `owner.name` from `{ owner: { name } }` or from `{ 'owner.name' }`. */
export function getDotted(object: PlainObject, name: string): unknown {
  if (Object.hasOwn(object, name)) return object[name];
  return name
    .split('.')
    .reduce<unknown>(
      (parent, key) => (typeof parent === 'object' ? own(parent as PlainObject, key) : undefined),
      object,
    );
}

export function setDotted(object: PlainObject, name: string, value: unknown): void {
  if (!isSafeName(name)) throw usageError(`"${name}" cannot be used as a name.`);
  const keys = name.split('.');
  let parent = object;
  for (const key of keys.slice(0, -1)) {
    if (!isPlainObject(own(parent, key))) parent[key] = {};
    parent = parent[key] as PlainObject;
  }
  parent[keys.at(-1) as string] = value;
}

export function nestDotted(entries: Iterable<[string, unknown]>): PlainObject {
  const nested: PlainObject = {};
  for (const [name, value] of entries) setDotted(nested, name, value);
  return nested;
}

export function groupBy<Each, Key>(items: Iterable<Each>, keyOf: (item: Each) => Key): Map<Key, Each[]> {
  const groups = new Map<Key, Each[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}

export function unlessEmpty<Value extends object>(value: Value): Value | undefined {
  return Object.values(value).some((item) => item !== undefined) ? value : undefined;
}

/** `top` as if the properties of `below` had been copied into it first. Changes only ever go to `top`. */
export function layeredOver(top: object, below: object): object {
  const holderOf = (name: PropertyKey): object =>
    !Object.hasOwn(top, name) && Object.hasOwn(below, name) ? below : top;
  return new Proxy(top, {
    get: (_, name, receiver) => Reflect.get(holderOf(name), name, receiver),
    has: (_, name) => name in holderOf(name),
    ownKeys: () => [...new Set([...Reflect.ownKeys(below), ...Reflect.ownKeys(top)])],
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(holderOf(name), name),
    defineProperty(_, name, descriptor) {
      const copied = holderOf(name) === below ? Reflect.getOwnPropertyDescriptor(below, name) : {};
      return Reflect.defineProperty(top, name, { ...copied, ...descriptor });
    },
  });
}
